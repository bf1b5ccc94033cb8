"""A twin's calendar: its moments as seconds since 1970, and the periods that reports cover."""

from datetime import date, datetime, time, timedelta
from typing import Literal

from msgspec import Struct

from twin.maintenance.reliability import Span

_EPOCH = datetime(1970, 1, 1)  # in no zone, as a twin's clock is

Length = Literal["day", "month", "quarter", "year"]  # CJJ 5.8.4
_MONTHS: dict[Length, int] = {"month": 1, "quarter": 3, "year": 12}


def midnight_s(day: date) -> float:
    return (datetime.combine(day, time()) - _EPOCH).total_seconds()


def moment(time_s: float) -> datetime:
    """To the second."""
    return _EPOCH + timedelta(seconds=int(time_s))


class Period(Struct, frozen=True):
    """From the midnight that begins `first` to the one that ends `last`."""

    length: Length
    first: date
    last: date

    @property
    def span(self) -> Span:
        return Span(midnight_s(self.first), midnight_s(self.last + timedelta(1)))

    @property
    def name(self) -> str:
        """Such as 2026-12-21, 2026-12, 2026-Q4 or 2026."""
        if self.length == "quarter":
            return f"{self.first.year}-Q{self.last.month // 3}"
        return self.first.isoformat()[: {"day": 10, "month": 7, "year": 4}[self.length]]

    def parts(self) -> list["Period"]:
        """A month's days, or a quarter's or a year's months."""
        if self.length == "day":
            return []
        parts = [period_of("day" if self.length == "month" else "month", self.first)]
        while parts[-1].last < self.last:
            parts.append(period_of(parts[-1].length, parts[-1].last + timedelta(1)))
        return parts


def period_of(length: Length, day: date) -> Period:
    if length == "day":
        return Period(length, day, day)
    months = _MONTHS[length]
    before = (day.month - 1) // months * months
    years, month = divmod(before + months, 12)
    last = date(day.year + years, month + 1, 1) - timedelta(1)
    return Period(length, date(day.year, before + 1, 1), last)
