"""The ten indicators of DB61 7.1 by the formulas of its appendix B, and stopping accuracy."""

from typing import Literal, NamedTuple

from msgspec import Struct

from twin.confidence import CONFIDENCE, lower_bound

# GBT 13.1.3.10: a distance, and the share of stops that must be within it.
STOPPING = (0.3, 0.9999), (0.5, 0.999998)

Unit = Literal["percent", "10k_km_per_delay", "per_10k_km", "per_10k_cycles"]


class Counts(Struct, kw_only=True):
    """With their symbols in appendix B."""

    trips_run: int = 0  # N1
    trips_planned: int = 0  # N2
    trips_punctual: int = 0  # N3
    long_delays: int = 0  # N4
    withdrawals: int = 0  # N5
    vehicle_delays: int = 0  # N6
    signalling_failures: int = 0  # N7
    door_failures: int = 0  # N8
    door_cycles: int = 0  # N9
    degradations: int = 0  # N10
    train_km: float = 0.0  # L and N11
    wakes_passed: int = 0  # N12
    wakes_planned: int = 0  # N13
    sleeps_passed: int = 0  # N14
    sleeps_planned: int = 0  # N15


class Formula(NamedTuple):
    id: str
    numerator: str
    denominator: str
    unit: Unit
    limit: float


FORMULAS = (
    Formula("fulfilment", "trips_run", "trips_planned", "percent", 99.0),
    Formula("punctuality", "trips_punctual", "trips_run", "percent", 98.5),
    Formula("reliability", "train_km", "long_delays", "10k_km_per_delay", 5.0),
    Formula("withdrawal_rate", "withdrawals", "train_km", "per_10k_km", 0.4),
    Formula("vehicle_failure_rate", "vehicle_delays", "train_km", "per_10k_km", 5.0),
    Formula("signalling_failure_rate", "signalling_failures", "train_km", "per_10k_km", 1.0),
    Formula("platform_door_failure_rate", "door_failures", "door_cycles", "per_10k_cycles", 1.0),
    Formula("degradation_rate", "degradations", "train_km", "per_10k_km", 1.5),
    Formula("wake_success", "wakes_passed", "wakes_planned", "percent", 98.0),
    Formula("sleep_success", "sleeps_passed", "sleeps_planned", "percent", 98.0),
)
FACTORS: dict[Unit, float] = {
    "percent": 100.0,
    "10k_km_per_delay": 1e-4,
    "per_10k_km": 1e4,
    "per_10k_cycles": 1e4,
}


class Indicator(Struct, kw_only=True):
    id: str
    formula: str  # its number in appendix B
    numerator: float
    denominator: float
    value: float | None  # none where the denominator is 0
    unit: Unit
    bound: Literal["at_least", "at_most"]
    limit: float
    met: bool | None


class Accuracy(Struct, kw_only=True):
    within_m: float
    stops: int
    outside: int
    share: float | None
    lower_bound: float  # one-sided, at `confidence`
    confidence: float
    required: float
    met: bool | None  # by the share
    proved: bool  # by the bound


def indicators(counts: Counts) -> list[Indicator]:
    found = []
    for number, formula in enumerate(FORMULAS, 1):
        above, below = getattr(counts, formula.numerator), getattr(counts, formula.denominator)
        scaled, at_most = above * FACTORS[formula.unit], formula.unit.startswith("per_")
        met = scaled <= formula.limit * below if at_most else scaled >= formula.limit * below
        found.append(
            Indicator(
                id=formula.id,
                formula=f"B.{number}",
                numerator=above,
                denominator=below,
                value=scaled / below if below else None,
                unit=formula.unit,
                bound="at_most" if at_most else "at_least",
                limit=formula.limit,
                met=met if above or below else None,
            )
        )
    return found


def accuracy(stops: int, outside: int, within_m: float, required: float) -> Accuracy:
    share, bound = 1 - outside / stops if stops else None, lower_bound(stops, outside)
    return Accuracy(
        within_m=within_m,
        stops=stops,
        outside=outside,
        share=share,
        lower_bound=bound,
        confidence=CONFIDENCE,
        required=required,
        met=None if share is None else share >= required,
        proved=bound >= required,
    )
