"""The ids in the feeds that Beamtwin writes, and the columns that it adds to GTFS."""

import re
from urllib.parse import quote

# In trips.txt: the service, where it cannot be the block. The column also marks a feed as ours.
SERVICE_COLUMN = "beamtwin_service"
# In stop_times.txt: the one time that the timetable gives, where GTFS demands both.
ONLY_COLUMN = "beamtwin_only"
# In trips.txt, if any trip is coupled: the fields of its `Coupling`.
COUPLING_COLUMNS = {
    "how": "beamtwin_coupling",
    "leader": "beamtwin_leader",
    "join": "beamtwin_join",
    "part": "beamtwin_part",
    "joins": "beamtwin_joins",
    "parts": "beamtwin_parts",
}

_UNSAFE = re.compile(r"[%\x00-\x1f\x7f]|^\s|\s$|^[=+@-]|^(?:trip|stop|route)_id$")


def feed_id(name: str) -> str:
    """Percent-encodes what GTFS forbids in a field, and what a spreadsheet would run."""
    return _UNSAFE.sub(lambda found: _encoded(found[0]), name)


def _encoded(text: str) -> str:
    return "".join(f"%{byte:02X}" for byte in text[0].encode()) + quote(text[1:])
