"""What every part of a line has in common."""

from msgspec import Struct


class Element(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    id: str
