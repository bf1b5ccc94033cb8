"""The notes of coupling in a sheet to each trip's `Coupling`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from msgspec.structs import replace

from twin.errors import Param, Problem, ProblemCode
from twin.formats.coupling_notes import Step, read_steps, speaks_of_coupling
from twin.formats.formulas import is_dashes
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Draft, Note
from twin.formats.sheets.words import Word
from twin.formats.table import fold
from twin.plan.coupling_checks import coupling_faults, missing_leaders
from twin.timetable import Coupling, Trip

_NOTHING = ("", "/", "n/a", "no", "none", "无", "否")


def holds_coupling(cell: str, heading: Word | None) -> bool:
    if heading is Word.FORMATION:
        return speaks_of_coupling(cell)
    return not is_dashes(cell) and fold(cell) not in _NOTHING


class CouplingReader:
    def __init__(self, trips: list[Trip], names: StationNames, problems: list[Problem]) -> None:
        self.names, self.problems = names, problems
        self.by_id = {trip.id: trip for trip in trips}
        self.by_folded: dict[str, set[str]] = defaultdict(set)
        for trip in trips:
            self.by_folded[fold(trip.id)].add(trip.id)

    def coupled(self, draft: Draft, trip: Trip) -> Trip:
        """The trip with the coupling that its notes give, if they are sound."""
        known = len(self.problems)
        steps: dict[str, tuple[Step, Note]] = {}
        for step, note in self._steps(draft):
            if steps.setdefault(step.action, (step, note))[0] != step:
                self._refuse(draft, ProblemCode.COUPLED_TWICE, note, trip=trip.id)
        if not steps or not trip.calls or len(self.problems) > known:
            return trip
        if "mechanical" in steps:
            if len(steps) > 1:
                self._refuse(draft, ProblemCode.COUPLED_TWICE, steps["mechanical"][1], trip=trip.id)
            return replace(trip, coupling=Coupling("mechanical"))
        if "couple" not in steps:
            self._refuse(draft, ProblemCode.NEVER_COUPLED, steps["uncouple"][1], trip=trip.id)
            return trip
        parting = steps["uncouple"][0] if "uncouple" in steps else Step("uncouple")
        return replace(trip, coupling=self._virtual(trip, steps["couple"][0], parting))

    def check(self, drafts: list[Draft], trips: list[Trip]) -> None:
        """Tells each fault of a pair at the follower's cell."""
        faults = missing_leaders(trips) | coupling_faults(list(dict.fromkeys(trips)))
        for draft, trip in zip(drafts, trips, strict=True):
            if (fault := faults.get(trip)) and fault.code:
                station = fault.params.get("station")
                named = (n for n in draft.notes if self.names.matches(n.station) == (station,))
                self._refuse(draft, fault.code, next(named, draft.notes[0]), **fault.params)

    def _refuse(self, draft: Draft, code: ProblemCode, note: Note, **params: Param) -> None:
        self.problems.append(draft.sheet.problem(code, note.at, **params))

    def _leader(self, text: str) -> Trip | None:
        alike = self.by_folded.get(fold(text), set())
        return self.by_id.get(min(alike) if len(alike) == 1 else text)

    def _steps(self, draft: Draft) -> Iterator[tuple[Step, Note]]:
        """With the id of each one's station, if it has one."""
        for note in draft.notes:
            steps = read_steps(note.text, lambda text: self._leader(text) is not None)
            if steps is None:
                self._refuse(draft, ProblemCode.BAD_COUPLING, note, value=note.text[:80])
            for step in steps or ():
                named = "" if step.action == "mechanical" else step.station or note.station
                found = self.names.matches(named) if named else ("",)
                if len(found) == 1:
                    yield step._replace(station=found[0]), note
                elif step.station:  # a fault in the row's own station is told already
                    code, params = self.names.fault(named)
                    self._refuse(draft, code, note, **params)

    def _virtual(self, trip: Trip, joining: Step, parting: Step) -> Coupling:
        """Unless told otherwise, they run together as far as their calls are the same."""
        leader = self._leader(joining.leader)
        own = [call.station for call in trip.calls]
        led = [call.station for call in leader.calls] if leader else []
        join = joining.station or next((station for station in own if station in led), own[0])
        part = parting.station
        if not part and join in own and join in led:
            onward = zip(own[own.index(join) :], led[led.index(join) :], strict=False)
            part = list(takewhile(lambda pair: pair[0] == pair[1], onward))[-1][0]
        places = joining.place or "platform", parting.place or "platform"
        name = leader.id if leader else joining.leader
        return Coupling("virtual", name, join, part or own[-1], *places)
