"""The one error that bad input raises."""

from collections.abc import Iterable

from msgspec import Struct


class Problem(Struct, frozen=True):
    """One fault in an input: where it is, such as `segment S12` or `row 4`, and its cause."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class InputError(Exception):
    """An input cannot be used. Carries every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, place: str, cause: str) -> "InputError":
        return cls([Problem(place, cause)])
