"""What a stretch of running cost the passengers."""

from collections import Counter

from twin.engine import Twin

_COUNTED = ("waiting_s", "riding_s", "left_behind", "delivered", "stranded")


def planned_s(twin: Twin, until_tick: int) -> float:
    """The waiting and riding from now on, if today's timetable as it now stands were kept."""
    return twin.boarding.planned_s(twin.t, twin.journal.time_s(until_tick))


class Journeys:
    """Adds up the passengers' totals, which begin again with each day and each first demand."""

    def __init__(self, twin: Twin) -> None:
        self._boarding = twin.boarding
        self._crowds, self._totals = twin.boarding.state.crowds, twin.boarding.totals()
        self.sums = Counter[str]()
        self.counted = self._totals is not None

    @property
    def waiting(self) -> int | None:
        return self._totals.waiting if self._totals else None

    @property
    def spent_s(self) -> int | None:
        return self.sums["waiting_s"] + self.sums["riding_s"] if self.counted else None

    def sum_of(self, name: str) -> int | None:
        return self.sums[name] if self.counted else None

    def catch_up(self) -> None:
        crowds, totals = self._boarding.state.crowds, self._boarding.totals()
        before = self._totals if crowds is self._crowds else None
        for name in _COUNTED if totals else ():
            self.sums[name] += getattr(totals, name) - getattr(before, name, 0)
        self._crowds, self._totals = crowds, totals
        self.counted |= totals is not None
