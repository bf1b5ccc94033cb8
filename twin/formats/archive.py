"""Opens zip files from strangers: workbooks and GTFS feeds."""

import copy
import io
import zipfile
import zlib

from twin.errors import ProblemCode
from twin.formats.text import UnreadableError, check_size

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_MEMBERS = 10_000
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")

_DIRECTORY_ENTRY = b"PK\x01\x02"
_ENCRYPTED = 0x1
_CHUNK_BYTES = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)


def open_archive(data: bytes, max_unpacked_bytes: int = MAX_UNPACKED_BYTES) -> zipfile.ZipFile:
    """A zip within the limits, every member of which has been unpacked once and found sound."""
    archive = list_archive(data)
    members = archive.infolist()
    if sum(member.file_size for member in members) > max_unpacked_bytes:
        raise UnreadableError.of(
            ProblemCode.UNPACKED_TOO_LARGE, limit_mb=max_unpacked_bytes // 10**6
        )
    for member in members:
        if member.flag_bits & _ENCRYPTED:
            raise UnreadableError.of(ProblemCode.PASSWORD_PROTECTED)
        try:
            _check_member(archive, member)
        except _DAMAGE as error:
            detail = str(error) or f"{member.filename} is cut short"
            raise UnreadableError.of(ProblemCode.DAMAGED_FILE, detail=detail) from None
    return archive


def list_archive(data: bytes) -> zipfile.ZipFile:
    """A zip whose names may be looked at. Nothing is unpacked, so its members are unchecked."""
    check_size(data)
    if data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:  # before a huge directory is built
        raise UnreadableError.of(ProblemCode.TOO_MANY_FILES, limit=MAX_MEMBERS)
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        detail = "the zip's directory is missing or broken"
        raise UnreadableError.of(ProblemCode.DAMAGED_FILE, detail=detail) from None


def _check_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Counts the real bytes, since a declared size can lie."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile would unpack the other methods with no bound on memory.
        raise zipfile.BadZipFile(f"{member.filename} is not packed with the usual Deflate")
    unbounded = copy.copy(member)
    unbounded.file_size += 4 * _CHUNK_BYTES  # zipfile stops silently at the declared size
    size = 0
    with archive.open(unbounded) as file:
        while size <= member.file_size and (chunk := file.read(_CHUNK_BYTES)):
            size += len(chunk)
    if size != member.file_size:
        raise zipfile.BadZipFile(f"{member.filename} is not of the size that it declares")
