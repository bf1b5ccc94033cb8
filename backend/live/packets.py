"""A message for many sockets, framed and compressed once (RFC 6455 5.2, RFC 7692 7.2).

A receiver's window ends with the last compressed message that it got. So a message that is
deflated with that one as its dictionary suits every socket that has had the same one last.
"""

import struct
import zlib
from itertools import count
from typing import Protocol

OUTLET = "beamtwin.outlet"  # the ASGI extension under which our server offers a socket's `Outlet`
_WHOLE_TEXT, _COMPRESSED = 0x81, 0x40
_FLUSH_MARK = b"\x00\x00\xff\xff"

_serials = count()


class Packet:
    """Keeps each form that has been asked for, but no other packet."""

    def __init__(self, text: str, *, stands_alone: bool = False) -> None:
        """One that `stands_alone` goes to sockets with all sorts of pasts, so it builds on none."""
        self.data = text.encode()
        self._stands_alone = stands_alone
        self._serial = next(_serials)
        self._plain = b""
        self._deflated: dict[tuple[int, int | None], bytes] = {}

    def plain(self) -> bytes:
        self._plain = self._plain or _framed(_WHOLE_TEXT, self.data)
        return self._plain

    def deflated(self, window_bits: int, after: "Packet | None") -> bytes:
        basis = None if self._stands_alone else after
        form = window_bits, basis._serial if basis else None
        if form not in self._deflated:
            packer = zlib.compressobj(wbits=-window_bits, zdict=basis.data if basis else b"")
            payload = packer.compress(self.data) + packer.flush(zlib.Z_SYNC_FLUSH)
            payload = payload.removesuffix(_FLUSH_MARK)
            self._deflated[form] = _framed(_WHOLE_TEXT | _COMPRESSED, payload)
        return self._deflated[form]


class Outlet(Protocol):
    def __call__(self, packet: Packet, /) -> bool:
        """Sends it at once. False if the socket is closed, or still busy with an earlier one."""


def _framed(flags: int, payload: bytes) -> bytes:
    size = len(payload)
    if size < 126:
        return struct.pack("!BB", flags, size) + payload
    if size < 2**16:
        return struct.pack("!BBH", flags, 126, size) + payload
    return struct.pack("!BBQ", flags, 127, size) + payload
