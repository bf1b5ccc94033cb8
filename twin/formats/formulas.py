"""Keeps a spreadsheet from running a name in a CSV file as a formula."""

_GUARDED = tuple("=+-@\t\r'")


def as_text(name: str) -> str:
    """A name that would run gets an apostrophe before it, and so does one that begins with one."""
    return f"'{name}" if name.startswith(_GUARDED) else name


def from_text(cell: str) -> str:
    """Undoes `as_text`, and the other way to keep leading zeros: `="0101"`."""
    if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') and cell[2:-1].isdecimal():
        return cell[2:-1]
    return cell.removeprefix("'")
