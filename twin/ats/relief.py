"""Sends trains from the depot to work that has lost its train, and drops what is past."""

from functools import cache

from msgspec.structs import replace

from twin.ats.supervision import Supervision
from twin.ats.vacancies import STALE_S, Vacancy, from_next_trip
from twin.plan.duty import CHANGE_ENDS_S, WAKE_LEAD_S, Duty
from twin.plan.roster import start_edge

WINDOW_S = 90.0  # a train is woken at most this much before it has to be


class Relief:
    def __init__(self, ats: Supervision) -> None:
        self.ats, self.vacancies, self.diversions = (
            ats,
            ats.detours.vacancies,
            ats.detours.diversions,
        )
        self._timers = {timer.vehicle.id: timer for timer in ats.detours.fleet.timers}
        self.lead_s = cache(self._find_lead_s)

    def review(self) -> None:
        """Under short turns, the trains that turn take one another's work instead."""
        for vacancy in self.vacancies:
            self._drop_the_past(vacancy)
        if self.diversions.sides is None:
            for vacancy in self.vacancies:
                self._relieve(vacancy)

    def _drop_the_past(self, vacancy: Vacancy) -> None:
        vacancies = self.vacancies
        while vacancy.legs:
            parts = self.diversions.parts(vacancy.legs[0])
            if parts and vacancies.spare_s(vacancy.day, parts[0]) >= -STALE_S:
                return
            vacancies.drop(vacancy.day, parts[0] if parts else vacancy.legs[0])
            vacancy.legs = from_next_trip([*parts[1:], *vacancy.legs[1:]])
        vacancies.take(vacancy)

    def _relieve(self, vacancy: Vacancy) -> None:
        """From the first trip that a train can still reach in time."""
        for index, leg in enumerate(vacancy.legs):
            if leg.trip is None or not leg.routes:
                continue
            lead_s = self.lead_s(vacancy.vehicle, start_edge(self.ats.atlas, leg))
            spare_s = self.vacancies.spare_s(vacancy.day, leg) - lead_s
            if spare_s > WINDOW_S:
                return
            if spare_s >= 0:
                first = replace(leg, improvised=True)
                if choice := self.ats.stabling.choose_train(
                    Duty("", vacancy.vehicle, 0.0, (first,))
                ):
                    _, *later = self.vacancies.take(vacancy, index)
                    self.ats.start_duty(choice[0], vacancy.day, [*choice[1], first, *later])
                return

    def _find_lead_s(self, vehicle: str, edge: int) -> float:
        timer = self._timers[vehicle]
        way = timer.navigator.nearest(
            (b, edge) for b in self.ats.detours.fleet.depots[timer].berths
        )
        moves_s = (
            (timer.move_s(move) + CHANGE_ENDS_S for move in way.moves) if way else [float("inf")]
        )
        return WAKE_LEAD_S + sum(moves_s)
