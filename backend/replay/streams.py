"""Timed JSON documents, packed so that they can be appended to cheaply and read from any time.

A *chunk* is one Zstandard stream of lines, each a second of the day, a space and a document. One
frame differs little from the last, so a chunk packs well. It is stored in pieces as it grows, and
no row is ever rewritten.
"""

from collections.abc import Iterator
from typing import NamedTuple

import zstandard

from backend.replay.models import Piece, Stream

CHUNK_ENTRIES = {Stream.FRAMES: 120, Stream.NETWORK: 30, Stream.PLAN: 1}
PIECES_PER_QUERY = 40


class Entry(NamedTuple):
    t: float
    text: bytes


def packer(*, checksum: bool = False) -> zstandard.ZstdCompressor:
    """Its window holds a few entries, which is all that it needs."""
    packing = zstandard.ZstdCompressionParameters.from_level(
        9, window_log=19, hash_log=18, write_checksum=checksum
    )
    return zstandard.ZstdCompressor(compression_params=packing)


class Writer:
    """Packs one stream of one recording. Its pieces must be saved in the order given."""

    def __init__(self, recording_id: int, stream: Stream) -> None:
        self._recording_id, self._stream = recording_id, stream
        self._packer = packer()
        self._chunk = self._packer.compressobj()
        self._entries = 0  # of the chunk
        self._open: Piece | None = None
        self._packed = bytearray()
        self._closed: list[Piece] = []

    def add(self, entry: Entry) -> None:
        if self._entries == CHUNK_ENTRIES[self._stream]:
            self._close()
            self._chunk, self._entries = self._packer.compressobj(), 0
        self._open = self._open or Piece(
            recording_id=self._recording_id, stream=self._stream, t=entry.t, opens=not self._entries
        )
        self._packed += self._chunk.compress(b"%r %s\n" % entry)
        self._entries += 1

    def take(self) -> list[Piece]:
        """The unsaved pieces that hold all that was added since the last call."""
        self._close()
        pieces, self._closed = self._closed, []
        return pieces

    def _close(self) -> None:
        if self._open:
            ending = self._chunk.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK)
            self._open.data = bytes(self._packed + ending)
            self._closed.append(self._open)
            self._open, self._packed = None, bytearray()


def read(recording_id: int, stream: Stream, t: float) -> Iterator[Entry]:
    """The entry in force at `t`, if there is one, and all later ones."""
    held: Entry | None = None
    for entry in _from_chunk_at(recording_id, stream, t):
        if held and entry.t > max(t, held.t):  # of several at one time, the last counts
            yield held
        held = entry
    if held:
        yield held


def at(recording_id: int, stream: Stream, t: float) -> Entry | None:
    entry = next(read(recording_id, stream, t), None)
    return entry if entry and entry.t <= t else None


def cut(recording_id: int, stream: Stream, t: float) -> None:
    """Deletes the entries from `t` on. The chunk that reaches up to there is packed anew."""
    pieces = Piece.objects.filter(recording_id=recording_id, stream=stream)
    pieces.filter(t__gte=t).delete()
    writer = Writer(recording_id, stream)
    for entry in _from_chunk_at(recording_id, stream, t):
        if entry.t < t:
            writer.add(entry)
    if last := pieces.filter(opens=True).order_by("t", "pk").only("pk").last():
        pieces.filter(pk__gte=last.pk).delete()
    Piece.objects.bulk_create(writer.take())


def _from_chunk_at(recording_id: int, stream: Stream, t: float) -> Iterator[Entry]:
    pieces = Piece.objects.filter(recording_id=recording_id, stream=stream).order_by("t", "pk")
    start = pieces.filter(opens=True, t__lte=t).values_list("t", "pk").last()
    from_t, from_id = start or (-1e9, 0)
    chunk = zstandard.ZstdDecompressor().decompressobj()
    while found := list(pieces.filter(t__gte=from_t, pk__gte=from_id)[:PIECES_PER_QUERY]):
        for piece in found:
            if piece.opens:
                chunk = zstandard.ZstdDecompressor().decompressobj()
            for line in chunk.decompress(piece.data).split(b"\n")[:-1]:
                time, _, text = line.partition(b" ")
                yield Entry(float(time), text)
        from_t, from_id = found[-1].t, found[-1].pk + 1
