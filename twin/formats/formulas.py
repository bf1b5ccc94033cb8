"""Keeps a spreadsheet from running a name in a CSV file as a formula."""

_GUARDED = tuple("=+-@\t\r'")
_DASHES = "-–—"


def as_text(name: str) -> str:
    """A name that would run gets an apostrophe before it, and so does one that begins with one."""
    return f"'{name}" if name.startswith(_GUARDED) else as_cell(name)


def as_cell(name: str) -> str:
    """For a text cell, which never runs: only a name that reading would change is guarded."""
    return f"'{name}" if name.startswith(("'", '="')) or is_dashes(name) else name


def is_dashes(cell: str) -> bool:
    """How a sheet says that there is nothing, as for a trip with no service."""
    return bool(cell) and not cell.strip(_DASHES)


def from_text(cell: str) -> str:
    """Undoes `as_text`, and the other way to keep leading zeros: `="0101"`."""
    if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') and cell[2:-1].isdecimal():
        return cell[2:-1]
    return cell.removeprefix("'")
