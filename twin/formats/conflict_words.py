"""The instant checks' findings as sentences, for the command line."""

from twin.plan.conflicts import Conflict
from twin.timetable import clock_text

_SENTENCES = {
    "no_route": "{trips} cannot be run: {detail}",
    "running_time": "{trips} has {given} s from {station} to {to_station} and needs {needed} s",
    "dwell": "{trips} stops {given} s at {station}, and the doors need {needed} s",
    "headway": "{trips} have {given} s from departure to arrival at {station} and need {needed} s",
    "overtaking": "{trips} change order between {station} and {to_station}",
    "platform": "{trips} are both at platform {place} for {overlap} s",
    "turnback": "{trips} have {given} s to turn at {station} and need {needed} s",
    "fleet": "the timetable needs {needed} trains of type {place}, and the line has {given}",
    "no_formation": "{trips} would run as one unit: two do not fit its platforms or the depot",
    "coupled_times": "{trips} are coupled at {station}, but their times are {given} s apart",
    "coupled_length": "{trips} need {needed} m together, and platform {place} has {given} m",
    "coupled_order": "{trips} leave {station} in the wrong order, the follower {overlap} s first",
    "closing_up": "{trips} arrive {given} s apart at {station}, and closing up needs {needed} s",
    "parting": "{trips} reach switch {place} {given} s apart, and it needs {needed} s between them",
}


def describe(conflict: Conflict) -> str:
    problem = conflict.problem
    overtakes = conflict.kind == "headway" and conflict.to_station
    trips = "trip" + "s" * (len(conflict.trips) > 1) + " " + " and ".join(conflict.trips)
    sentence = _SENTENCES["overtaking" if overtakes else conflict.kind].format(
        trips=trips if conflict.trips else "the timetable",
        station=conflict.station,
        to_station=conflict.to_station,
        place=conflict.place,
        detail=problem and (problem.cause if conflict.trips else problem),
        given=round(conflict.given or 0),
        overlap=round(-(conflict.given or 0)),
        needed=round(conflict.needed or 0),
    )
    return f"{clock_text(conflict.time_s)} {conflict.kind.replace('_', ' ')}: {sentence}"
