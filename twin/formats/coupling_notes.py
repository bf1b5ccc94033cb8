"""A trip's coupling as the words in a cell: `couple 0101 moving; uncouple at C`."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from twin.errors import InputError, Problem, ProblemCode
from twin.timetable import Coupling, CouplingPlace, Trip

_PLACES: dict[CouplingPlace, str] = {
    "moving": r"moving|on the move|区间|动态",
    "depot": r"(?:in (?:the )?)?depot|车辆基地|车辆段",
    "platform": r"platform|站台",
}
_PLACE = "|".join(f"(?P<{place}>{words})" for place, words in _PLACES.items())
_COUPLE = r"couple(?:d(?= ))?|(?:虚拟)?(?:编组|联挂|连挂)"
_MECHANICAL = re.compile(r"mechanical(?: coupling)?|机械 ?(?:编组|联挂|连挂)?", re.I)
_STEP = re.compile(
    rf"(?:{_PLACE})? ?(?:(?P<uncouple>uncouple|解编)|{_COUPLE})[ :]*(?P<rest>.*)", re.I
)
_PLACE_LAST = re.compile(rf"(?P<rest>.*?)[ ,(]*(?:{_PLACE})\)?", re.I)
_STATION_LAST = re.compile(r"(?P<rest>.*?)[ ,]*(?:(?<!\S)at |@|在) ?(?P<station>.+)", re.I)
_QUOTED = re.compile(r'"((?:[^"]|"")*)"|“([^”]*)”')
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9_./-]*")
_CHINESE = {
    "couple": "编组",
    "uncouple": "解编",
    "moving": "区间",
    "depot": "车辆基地",
    "mechanical": "机械",
}
_LONGEST = 1000
_HELD = "\0{}\0"  # stands for a quoted name while the words round it are read


class Step(NamedTuple):
    action: Literal["couple", "uncouple", "mechanical"]
    place: CouplingPlace | None = None
    leader: str = ""
    station: str = ""  # as written; empty for that of its row


def _write_steps(
    coupling: Coupling, language: str = "en", *, with_stations: bool = False
) -> tuple[str, str]:
    """The words for where a virtual pair joins, and for where it parts."""
    words = _CHINESE if language == "zh" else {word: word for word in _CHINESE}

    def where(place: CouplingPlace, station: str) -> str:
        at = f" at {_quoted(station)}" if with_stations and station else ""
        return ("" if place == "platform" else f" {words[place]}") + at

    return (
        f"{words['couple']} {_quoted(coupling.leader)}{where(coupling.joins, coupling.join)}",
        f"{words['uncouple']}{where(coupling.parts, coupling.part)}",
    )


def write_note(coupling: Coupling) -> str:
    """One cell for the whole trip."""
    if coupling == Coupling("mechanical"):
        return "mechanical"
    steps = _write_steps(coupling, with_stations=True)
    return "; ".join(("mechanical", *steps) if coupling.how == "mechanical" else steps)


def write_notes(trip: Trip, language: str = "en") -> list[str]:
    """The cell of each call."""
    notes, coupling = [""] * len(trip.calls), trip.coupling
    if coupling is None or not notes:
        return notes
    if coupling.how == "mechanical":
        return [_CHINESE["mechanical"] if language == "zh" else "mechanical", *notes[1:]]
    if (span := trip.coupled_calls) is None:
        code, stations = ProblemCode.COUPLING_OFF_TRIP, f"{coupling.join}, {coupling.part}"
        raise InputError([Problem.about(f"trip {trip.id}", code, stations=stations)])
    for index, words in zip(span, _write_steps(coupling, language), strict=True):
        notes[index] += f"; {words}" if notes[index] else words
    return notes


def _quoted(name: str) -> str:
    plain = _PLAIN.fullmatch(name) and not re.search(rf"(?:{_PLACE}|^at|^to|^with)$", name, re.I)
    return name if plain else '"{}"'.format(name.replace('"', '""'))


def speaks_of_coupling(cell: str) -> bool:
    """Unlike `6 cars` or `6节编组`, which may stand under the same heading."""
    text = _tidy(cell[:_LONGEST])
    return bool(_MECHANICAL.match(text) or _STEP.match(text))


def read_steps(cell: str, is_trip: Callable[[str], bool]) -> list[Step] | None:
    """None if the cell cannot be understood. `is_trip` tells where a leader's number ends."""
    if len(cell) > _LONGEST or "\0" in cell:
        return None
    names: list[str] = []

    def hold(match: re.Match[str]) -> str:
        names.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        return _HELD.format(len(names) - 1)

    def restored(text: str) -> str:
        return re.sub(_HELD.format(r"(\d+)"), lambda match: names[int(match[1])], text)

    steps = []
    for words in filter(None, map(str.strip, _tidy(_QUOTED.sub(hold, cell)).split(";"))):
        readings = [
            step._replace(leader=restored(step.leader), station=restored(step.station))
            for step in _readings(words)
        ]
        if not readings:
            return None
        steps.append(next((step for step in readings if is_trip(step.leader)), readings[0]))
    return steps


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _readings(words: str) -> Iterator[Step]:
    """Every way to understand the words, those with the shortest leader first."""
    if _MECHANICAL.fullmatch(words):
        yield Step("mechanical")
    elif match := _STEP.fullmatch(words):
        action: Literal["couple", "uncouple"] = "uncouple" if match["uncouple"] else "couple"
        for rest in re.sub(r"^(?:to|with) ", "", match["rest"], flags=re.I), match["rest"]:
            steps = _shortened(Step(action, _place(match), rest))
            yield from (step for step in steps if bool(step.leader) == (action == "couple"))


def _shortened(step: Step) -> Iterator[Step]:
    """Takes the place and the station, in either order, off the end of the leader."""
    if not step.place and (match := _PLACE_LAST.fullmatch(step.leader)):
        yield from _shortened(step._replace(leader=match["rest"], place=_place(match)))
    if not step.station and (match := _STATION_LAST.fullmatch(step.leader)):
        yield from _shortened(step._replace(leader=match["rest"], station=match["station"]))
    yield step


def _place(match: re.Match[str]) -> CouplingPlace | None:
    return next((place for place in _PLACES if match[place]), None)
