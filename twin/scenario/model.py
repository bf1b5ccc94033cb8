"""A scenario as plain data: what a scenario file holds. Conditions stay as they were written."""

from typing import Any, Literal

from msgspec import Struct

from twin.commands import Blocker

Manner = Literal["within", "throughout", "never"]
Shot = Literal["overview", "orbit", "chase", "aerial", "cab", "platform"]

WAIT_S = 900.0


class Text(Struct, frozen=True):
    en: str = ""
    zh: str = ""

    def __bool__(self) -> bool:
        return bool(self.en or self.zh)


class Expectation(Struct, frozen=True):
    """`until` ends a `throughout` or a `never` early, and must then come about in `seconds`."""

    text: Text
    that: str
    manner: Manner
    seconds: float
    until: str | None = None


class Step(Struct, frozen=True, kw_only=True):
    """It waits for `at`, `after` and `when`, names values, gives commands, and then watches."""

    number: int
    caption: Text = Text()
    at: float | str | None = None
    after_s: float = 0.0
    when: str | None = None
    wait_s: float = WAIT_S
    let: dict[str, str] = {}
    do: tuple[dict[str, Any], ...] = ()
    refused: Blocker | None = None
    trigger: bool = False
    look: str | None = None
    camera: Shot | None = None
    expect: tuple[Expectation, ...] = ()


class Case(Struct, frozen=True, kw_only=True):
    """With a `site`, it runs on a small timetable made for the line, and has roles."""

    number: int = 1
    title: Text = Text()
    given: Text = Text()
    site: str | None = None
    loaded: bool = True  # otherwise the trips are put off, until a step publishes `plan`
    start: float | str | None = None
    steps: tuple[Step, ...] = ()


class Scenario(Struct, frozen=True):
    id: str = ""
    title: Text = Text()
    cases: tuple[Case, ...] = (Case(),)
