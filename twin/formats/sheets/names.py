"""Finds the station that a cell names."""

import re
from collections import defaultdict
from difflib import get_close_matches
from functools import cache
from itertools import permutations

from twin.errors import Param, Problem, ProblemCode
from twin.formats.formulas import from_text
from twin.formats.table import fold
from twin.line.model import Line

_FILLER = re.compile(r"[\s()\[\]/'’·_-]")
_SUFFIX = re.compile(r"(?<=.)(站|station|stn\.?)$")
_LISTED = 15
_CLOSE_SEARCHES = 200  # a wrong column can hold a million different values


def _bare(text: str) -> str:
    key = _SUFFIX.sub("", _FILLER.sub("", fold(text)))
    return key.lstrip("0") or key if key.isdecimal() else key


class StationNames:
    """By id or either name, in any case, with or without 站, or by two of them side by side."""

    def __init__(self, line: Line) -> None:
        self._ids = {station.id for station in line.stations}
        by_id, by_name, by_bare = (defaultdict[str, set[str]](set) for _ in range(3))
        for station in line.stations:
            names = [name for name in (station.name, station.name_zh) if name]
            by_id[fold(station.id)].add(station.id)
            for name in names:
                by_name[fold(name)].add(station.id)
            spellings = {station.id, *names, *(f"{name}站" for name in names)}
            for spelling in (*spellings, *map("".join, permutations(spellings, 2))):
                by_bare[_bare(spelling)].add(station.id)
        self._known, self._bare = {**by_name, **by_id}, dict(by_bare)
        self._searches = 0
        self.matches = cache(self._matches)
        self.fault = cache(self._fault)

    def find(self, text: str) -> str:
        """The station's id. Raises ValueError with the cause."""
        if len(found := self.matches(text)) == 1:
            return found[0]
        code, params = self.fault(text)
        problem = Problem.of(code, None, None, None, **params)
        raise ValueError(f"{problem.cause}; {problem.suggestion}")

    def _matches(self, text: str) -> tuple[str, ...]:
        for spelling in (from_text(text), text):
            if spelling in self._ids:
                return (spelling,)
        text = from_text(text)
        return tuple(sorted(self._known.get(fold(text)) or self._bare.get(_bare(text)) or ()))

    def _fault(self, text: str) -> tuple[ProblemCode, dict[str, Param]]:
        """Why the text is not one station."""
        if not text:
            return ProblemCode.NO_STATION, {}
        if found := self.matches(text):
            return ProblemCode.AMBIGUOUS_STATION, {"value": text, "stations": " or ".join(found)}
        value = text[:80]
        self._searches += 1
        known = self._known if self._searches <= _CLOSE_SEARCHES else {}
        if close := get_close_matches(fold(value), known, n=1, cutoff=0.5):
            return ProblemCode.MISSPELT_STATION, {"value": value, "nearest": min(known[close[0]])}
        listed = ", ".join(sorted(self._ids)[:_LISTED]) + "…" * (len(self._ids) > _LISTED)
        return ProblemCode.UNKNOWN_STATION, {"value": value, "stations": listed}
