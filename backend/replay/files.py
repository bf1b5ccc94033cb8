"""The incident file: lines of JSON, packed with Zstandard.

The first line names the format and its version, and the second is the dossier. Each further one
is an entry of a stream, and the last says that the file is whole.
"""

import io
from collections.abc import Iterable, Iterator
from typing import Any, Literal

import msgspec
import zstandard
from msgspec import Raw, Struct

from backend.core import bodies
from backend.live.frames import Frame
from backend.replay.models import Stream
from backend.replay.records import Dossier, Second
from backend.replay.streams import Entry, packer
from backend.replay.tables import tables_of
from twin.errors import InputError, Problem, ProblemCode
from twin.network.health import NetworkHealth
from twin.timetable import Timetable

NAME, VERSION = "beamtwin-incident", 1
SUFFIX, MEDIA_TYPE = ".incident", "application/zstd"
MAX_HOURS = 2
MAX_MB = 19  # a request may have 20
MAX_UNPACKED_MB = 500
MAX_ENTRIES = 50_000
MAX_LINE_MB = 30
MAX_ENTRY_MB = {Stream.FRAMES: 1, Stream.NETWORK: 2, Stream.PLAN: MAX_LINE_MB}
MAX_WINDOW_BYTES = 2**25

_END = b'{"end":true}\n'


class _Label(Struct):
    format: Literal["beamtwin-incident"]
    version: int


class _Line(Struct):
    stream: Stream
    t: Second
    entry: Raw


def write(dossier: Dossier, entries: Iterable[tuple[Stream, Entry]]) -> bytes:
    """Raises InputError rather than make a file too large to be opened."""
    stream, packed, unpacked = packer(checksum=True).compressobj(), bytearray(), 0
    for number, line in enumerate(_lines_of(dossier, entries)):
        packed += stream.compress(line)
        unpacked += len(line)
        if unpacked > MAX_UNPACKED_MB * 10**6 or number > MAX_ENTRIES:
            break
    else:
        if len(data := bytes(packed + stream.flush())) <= MAX_MB * 10**6:
            return data
    raise too_large("stretch")


def _lines_of(dossier: Dossier, entries: Iterable[tuple[Stream, Entry]]) -> Iterator[bytes]:
    yield msgspec.json.encode({"format": NAME, "version": VERSION}) + b"\n"
    yield msgspec.json.encode(dossier) + b"\n"
    for stream, (t, text) in entries:
        yield msgspec.json.encode(_Line(stream, t, Raw(text))) + b"\n"
    yield _END


def refusal(code: ProblemCode, place: str = "file", **params: Any) -> InputError:
    return InputError([Problem.about(place, code, **params)])


def too_large(place: str = "file") -> InputError:
    limits = {"limit_mb": MAX_MB, "unpacked_mb": MAX_UNPACKED_MB, "records": MAX_ENTRIES}
    return refusal(ProblemCode.INCIDENT_TOO_LARGE, place, **limits)


def too_long(place: str = "file") -> InputError:
    return refusal(ProblemCode.INCIDENT_TOO_LONG, place, hours=MAX_HOURS)


class Reader:
    """Checks a user's file as it is read, a line at a time. Any step may raise InputError."""

    def __init__(self, data: bytes) -> None:
        if not data:
            raise refusal(ProblemCode.EMPTY_FILE)
        if len(data) > MAX_MB * 10**6:
            raise too_large()
        if not data.startswith(zstandard.FRAME_HEADER):
            raise refusal(ProblemCode.NOT_AN_INCIDENT)
        unpacker = zstandard.ZstdDecompressor(max_window_size=MAX_WINDOW_BYTES)
        self._text = io.BufferedReader(unpacker.stream_reader(data))
        self._number = self._unpacked = 0
        self._read_label()
        self.dossier = self._read_dossier()
        try:
            self.line = tables_of(self.dossier.line).line
        except InputError as error:
            raise self._damaged(f"its line: {error.problems[0]}") from None
        self._trains = {train.id for train in self.line.trains}
        self._tracks = {segment.id for segment in self.line.segments}
        self._stations = {station.id for station in self.line.stations}

    def entries(self) -> Iterator[tuple[Stream, Entry]]:
        reached: dict[Stream, float] = {}
        (from_t, _), (_, until_t) = self.dossier.spans[0], self.dossier.spans[-1]
        while (text := self._next()) != _END:
            line: _Line = self._decode(text, _Line)
            stream, entry = line.stream, Entry(line.t, bytes(line.entry))
            in_order = reached[stream] < entry.t if stream in reached else entry.t <= from_t
            if not in_order or entry.t > until_t:
                raise self._damaged("its time is out of order")
            self._check(stream, entry)
            reached[stream] = entry.t
            yield stream, entry
        if self._readline():  # this also tests the checksum
            raise self._damaged("something follows its end")
        if missing := [stream for stream in Stream if stream not in reached]:
            raise self._damaged(f"it has no {missing[0]}")

    def _read_label(self) -> None:
        try:
            version = msgspec.json.decode(self._next(), type=_Label).version
        except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError):
            raise refusal(ProblemCode.NOT_AN_INCIDENT) from None
        if version != VERSION:
            raise refusal(ProblemCode.INCIDENT_VERSION, found=version, known=VERSION)

    def _read_dossier(self) -> Dossier:
        dossier: Dossier = self._decode(self._next(), Dossier)
        times = [t for span in dossier.spans for t in span]
        if times != sorted(times):
            raise self._damaged("its spans are out of order")
        if times[-1] - times[0] > MAX_HOURS * 3600 + 60:  # its first frame may be from before
            raise too_long()
        dossier.name = bodies.clean_name(dossier.name, "file, name")
        return dossier

    def _check(self, stream: Stream, entry: Entry) -> None:
        if len(entry.text) > MAX_ENTRY_MB[stream] * 10**6:
            raise self._damaged(f"it has more than {MAX_ENTRY_MB[stream]} MB")
        unknown: set[str] = set()
        if stream == Stream.FRAMES:
            frame: Frame = self._decode(entry.text, Frame)
            if (frame.line, frame.day, frame.t) != (self.line.id, self.dossier.day, entry.t):
                raise self._damaged("its frame is of another line or time")
            unknown = {train.id for train in frame.trains} - self._trains
            unknown |= {train.track for train in frame.trains} - self._tracks
        elif stream == Stream.PLAN:
            plan: Timetable = self._decode(entry.text, Timetable)
            if any(len(trip.calls) < 2 for trip in plan.trips):
                raise self._damaged("a trip has fewer than two calls")
            unknown = {call.station for trip in plan.trips for call in trip.calls} - self._stations
        else:
            self._decode(entry.text, NetworkHealth)
        if unknown:
            raise self._damaged(f"its line has no {min(unknown)[:50]!r}")

    def _next(self) -> bytes:
        self._number += 1
        text = self._readline()
        self._unpacked += len(text)
        too_much = self._unpacked > MAX_UNPACKED_MB * 10**6 or len(text) > MAX_LINE_MB * 10**6
        if too_much or self._number > MAX_ENTRIES + 1:
            raise too_large()
        if not text:
            raise self._damaged("the file ends too soon")
        return text

    def _readline(self) -> bytes:
        try:
            return self._text.readline(MAX_LINE_MB * 10**6 + 1)
        except zstandard.ZstdError as error:
            raise refusal(ProblemCode.DAMAGED_FILE, detail=str(error)) from None

    def _decode(self, text: bytes, kind: Any) -> Any:
        try:
            return msgspec.json.decode(text, type=kind)
        except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
            raise self._damaged(str(error)[:300]) from None

    def _damaged(self, cause: str) -> InputError:
        return refusal(ProblemCode.DAMAGED_FILE, detail=f"record {self._number}: {cause}")
