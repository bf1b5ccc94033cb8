"""What comes of a scenario: its checks with the observed values, case by case."""

from typing import Literal

from msgspec import Struct

from twin.scenario.model import Text

# Only an `expectation` is about behaviour, so only its failure can satisfy a control.
CheckKind = Literal["expectation", "refusal", "command", "wait", "safety"]


class Check(Struct, frozen=True):
    """`passed` is None while it is being watched, and `step` for a check of the whole case."""

    step: int | None
    kind: CheckKind
    text: Text
    passed: bool | None
    observed: str = ""
    condition: str = ""


class TakenStep(Struct, frozen=True):
    number: int
    t: float
    caption: Text
    commands: tuple[str, ...]
    trigger: bool


class Control(Struct, frozen=True):
    """The same run without the commands of one step, and the first expectation that it failed."""

    step: int
    failed: Check | None


class CaseResult(Struct, kw_only=True):
    number: int
    title: Text
    given: Text
    passed: bool | None = None
    reason: Text | None = None  # why the line cannot host it
    trains: list[str] = []
    places: list[str] = []
    steps: list[TakenStep] = []
    checks: list[Check] = []
    controls: list[Control] = []


class TestResult(Struct, kw_only=True):
    """`passed` is None if the line can host no case, and `control_failed` if none was run."""

    __test__ = False

    id: str
    title: Text
    passed: bool | None
    reason: Text | None = None
    control_failed: bool | None = None
    cases: list[CaseResult]

    @property
    def accepted(self) -> bool:
        return self.passed is not False and self.control_failed is not False


class CaseListing(Struct, frozen=True):
    number: int
    title: Text
    reason: Text | None


class Listing(Struct, frozen=True):
    id: str
    title: Text
    cases: list[CaseListing]
    hostable: bool
    reason: Text | None
