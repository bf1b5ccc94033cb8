"""What a time cell says: a time, two times, a mark, or nothing that can be trusted."""

import datetime
import re
from collections.abc import Collection
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

from twin.errors import ProblemCode
from twin.formats.table import fold
from twin.timetable import DAY_S

LATEST_S = 2 * DAY_S


class Mark(Enum):
    NO_TIME = auto()
    DOTS = auto()  # no time, but Chinese railway timetables also write passing so
    PASSES = auto()
    STOPS = auto()


class Reading(NamedTuple):
    times_s: tuple[int, ...] = ()
    mark: Mark | None = None
    fault: ProblemCode | None = None


_PASSES = r"[|‖↓↑→←⇓⇑∣│┃レ~]+|pass(?:es|ing)?|skips?|non-?stop|通过?|不停车?|跳停|越站|甩站"
_MARKS = {
    Mark.DOTS: re.compile(r"\.{2,}|⋯+"),
    Mark.NO_TIME: re.compile(
        r"[-‐‑‒–—―−ー_./\\ ]*|#?n/?a|null|none|nan|nat|--:--(:--)?|无|始发|终到"
    ),
    Mark.PASSES: re.compile(_PASSES),
    Mark.STOPS: re.compile(r"stops?|停车?|停站|[●○•√✓]"),
}
_PASSING_TIME = re.compile(rf"\(?(?:{_PASSES})\)? ?([\d:]+)|([\d:]+) ?\(?(?:{_PASSES})\)?")
_PLAIN = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4})(?:日 ?|,? |t)|(?P<days>[01]) days?,? )?"
    r"(?P<next>次日|翌日)? ?(?P<half>上午|下午)? ?"
    r"(?:(?P<h>\d{1,3}) ?[:∶时点] ?(?P<m>\d\d)(?:(?: ?[:∶分] ?)(?P<s>\d\d(?:[.,]\d+)?)秒?|分)?"
    r"|(?P<h2>\d\d?)\.(?P<m2>\d\d)\.(?P<s2>\d\d))"
    r" ?(?:(?P<ap>[ap])\.?m\.?)? ?(?P<plus>\(?\+1\)?)?",
    re.ASCII,
)
_PAIR = re.compile(r"(?:到|arr?\.? ?)?(.+?)到?(?: ?[/~–—,;|→-] ?| )(?:发|dep\.? ?)?(\d.*?)发?")
_NUMBER = re.compile(r"(\d{1,6})(?:[.,](\d{1,20}))?", re.ASCII)
_SMALL_NUMBER = re.compile(r"\d(\.\d+)?e-0?\d", re.ASCII)
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_LONGEST = 60


def parse_clock(text: str) -> int:
    """Seconds of the service day from `6:05`, `06:05:30`, `060530` or `6:05 PM`.

    Raises ValueError with the cause.
    """
    reading = TimeReader([text]).read(text)
    if len(reading.times_s) == 1 and not re.fullmatch(r"\d*[.,]\d*", text):
        return reading.times_s[0]
    late = reading.fault is ProblemCode.TIME_TOO_LATE
    code = ProblemCode.TIME_TOO_LATE if late else ProblemCode.BAD_TIME
    raise ValueError(f"{code.cause.format(value=text)}; {code.suggestion}")


def is_clock(text: str) -> bool:
    """Whether it can only be a time, unlike `0605` or `0.25`."""
    if _PLAIN.fullmatch(text):
        return True
    if not 4 <= len(text) <= _LONGEST:
        return False
    folded = fold(text)
    return bool(_CLOCK.fullmatch(folded) or _pair(folded))


def is_number(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_NUMBER.fullmatch(fold(text)))


def is_dated(text: str) -> bool:
    return bool((match := _CLOCK.fullmatch(fold(text))) and match["date"])


def mark_of(text: str) -> Mark | None:
    folded = fold(text)
    return next((mark for mark, form in _MARKS.items() if form.fullmatch(folded)), None)


def _pair(folded: str) -> tuple[str, str] | None:
    pair = _PAIR.fullmatch(folded)
    return (pair[1], pair[2]) if pair and all(map(_CLOCK.fullmatch, pair.groups())) else None


class TimeReader:
    """Reads each cell in the light of the others: `0.25` is 06:00 only among fractions of a day."""

    def __init__(self, texts: Collection[str]) -> None:
        unusual = [fold(t) for t in texts if len(t) <= _LONGEST and not _PLAIN.fullmatch(t)]
        numbers = [(m[1], m[2] or "") for m in map(_NUMBER.fullmatch, unusual) if m]
        self._fractions = any(int(whole) < 2 and len(part) > 2 for whole, part in numbers)
        self._dotted = any(2 <= int(whole) < 48 and len(part) == 2 for whole, part in numbers)
        self._packed = any(len(whole) > 4 and not part.strip("0") for whole, part in numbers)
        self._short = any(len(whole) in (3, 4) and not part for whole, part in numbers)
        serials = [int(whole) for whole, part in numbers if len(whole) == 5 and len(part) > 4]
        self._first_serial = min(serials, default=None)
        dates = {m["date"] for m in map(_CLOCK.fullmatch, unusual) if m and m["date"]}
        self._days = _day_numbers(dates, any(map(_PLAIN.fullmatch, texts)))

    def read(self, text: str) -> Reading:
        if plain := _PLAIN.fullmatch(text):
            return _checked(int(plain[1]) * 3600 + int(plain[2]) * 60 + int(plain[3] or 0))
        if len(text) > _LONGEST:
            return Reading(fault=ProblemCode.BAD_TIME)
        folded = fold(text).removeprefix("'")
        if mark := mark_of(folded):
            return Reading(mark=mark)
        if clock := _CLOCK.fullmatch(folded):
            return self._clock(clock)
        if number := _NUMBER.fullmatch(folded):
            return self._number(number[1], number[2] or "")
        if _SMALL_NUMBER.fullmatch(folded) and self._fractions:
            return _checked(round(float(folded) * DAY_S))
        if pair := _pair(folded):
            first, second = map(self.read, pair)
            fault = first.fault or second.fault
            return Reading(fault=fault) if fault else Reading(first.times_s + second.times_s)
        if _PASSING_TIME.fullmatch(folded):
            return Reading(mark=Mark.PASSES)
        return Reading(fault=ProblemCode.BAD_TIME)

    def _clock(self, match: re.Match[str]) -> Reading:
        hour, minute = int(match["h"] or match["h2"]), int(match["m"] or match["m2"])
        second = float((match["s"] or match["s2"] or "0").replace(",", "."))
        half = match["ap"] or match["half"]
        days = self._days.get(match["date"]) if match["date"] else int(match["days"] or 0)
        if minute > 59 or second >= 60 or (half and hour > 12) or days is None:
            return Reading(fault=ProblemCode.BAD_TIME)
        if half:
            hour = hour % 12 + (12 if half in ("p", "下午") else 0)
        days += bool(match["next"] or match["plus"])
        return _checked(days * DAY_S + hour * 3600 + minute * 60 + round(second))

    def _number(self, whole: str, part: str) -> Reading:
        value, is_whole = int(whole), not part.strip("0")
        if self._first_serial is not None and len(whole) == 5:  # a date and time, unformatted
            return _day_fraction(value - self._first_serial, part)
        if self._fractions and value < 2:
            return _day_fraction(value, part)
        if self._dotted and len(whole) <= 2 and len(part) == 2:
            return _digits(value, int(part), 0)
        if is_whole and self._packed and not (len(whole) == 4 and whole[0] == "0"):
            return _digits(value // 10_000, value // 100 % 100, value % 100)
        if is_whole and (len(whole) > 2 or self._short):
            return _digits(value // 100, value % 100, 0)
        return Reading(fault=ProblemCode.AMBIGUOUS_TIME if value < 48 else ProblemCode.BAD_TIME)


def _checked(seconds: int) -> Reading:
    return Reading((seconds,)) if seconds < LATEST_S else Reading(fault=ProblemCode.TIME_TOO_LATE)


def _digits(hour: int, minute: int, second: int) -> Reading:
    if minute > 59 or second > 59:
        return Reading(fault=ProblemCode.BAD_TIME)
    return _checked(hour * 3600 + minute * 60 + second)


def _day_fraction(days: int, digits: str) -> Reading:
    """Under five digits cannot name a second, unless they hit one exactly."""
    seconds = float(f"0.{digits}0") * DAY_S
    if len(digits) < 5 and abs(seconds - round(seconds)) > 1e-6:
        return Reading(fault=ProblemCode.AMBIGUOUS_TIME)
    return _checked(days * DAY_S + round(seconds))


def _day_numbers(dates: set[str], beside_plain_times: bool) -> dict[str, int]:
    """Days since the first date. `1/2/2026` is read in the order that keeps the dates closest."""

    def ordinals(day_first: bool) -> dict[str, int]:
        found = {}
        for text in dates:
            parts = re.split(r"\D", text)
            a, b, c = map(int, parts)
            year, month, day = (a, b, c) if len(parts[0]) == 4 else (c, b, a)
            if len(parts[0]) != 4 and not day_first:
                month, day = day, month
            if year == 1899 or (year, month, day) == (1900, 1, 0):  # a spreadsheet's day zero
                year, month, day = 1899, 12, 31
            with suppress(ValueError):
                found[text] = datetime.date(year, month, day).toordinal()
        return found

    def misfit(days: dict[str, int]) -> tuple[int, int]:
        return -len(days), max(days.values(), default=0) - min(days.values(), default=0)

    days = min(ordinals(True), ordinals(False), key=misfit)
    first = min(days.values(), default=0)
    if beside_plain_times and first == _EXCEL_EPOCH + 2:  # 24:05 in a cell formatted as a time
        first -= 1
    return {text: day - first for text, day in days.items()}
