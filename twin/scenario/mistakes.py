"""What is wrong with a field of a scenario or a drill, in both languages."""

from collections.abc import Iterable
from difflib import get_close_matches

from twin.errors import Problem
from twin.scenario.model import Text

MOST_LISTED = 40
_NO_ADVICE = Text()


class Mistake(ValueError):
    def __init__(self, en: str, zh: str, advice: Text = _NO_ADVICE) -> None:
        super().__init__(en + advice.en)
        self.zh = zh + advice.zh

    def at(self, place: str, field: str = "") -> Problem:
        place = place.removesuffix(", ") or "file"
        if field:
            return Problem(place, f"{field}: {self}", cause_zh=f"{field}：{self.zh}")
        return Problem(place, str(self), cause_zh=self.zh)


def hint(wrong: object, known: Iterable[str]) -> Text:
    """The nearest of the known words, or else all of them if they are few."""
    words = sorted(known)
    if close := get_close_matches(str(wrong), words, n=1):
        return Text(f"; did you mean {close[0]}?", f"；是否应为 {close[0]}？")
    if 0 < len(words) <= MOST_LISTED:
        return Text(f"; use {', '.join(words)}", f"；可用：{'、'.join(words)}")
    return _NO_ADVICE


def no_steps(table: str) -> Mistake:
    return Mistake(
        f"has no steps; begin each with [[{table}]]", f"没有步骤；每个以 [[{table}]] 开始"
    )
