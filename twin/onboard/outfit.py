"""The state of a train apart from its running: awake or asleep, its devices, and its incidents."""

from typing import Literal, NamedTuple

from msgspec import Struct

from twin.commands.day import WorkState
from twin.commands.emergency import Device
from twin.commands.incidents import TrainIncidentKind
from twin.view import WakeStage
from twin.view_linked import HoldCause

Caller = Literal["plan", "remote", "local"]  # who wakes a train, or puts it to sleep
DEVICES: tuple[TrainIncidentKind, ...] = "emergency_handle", "door_release"


class Comfort(NamedTuple):
    lights: bool
    air_conditioning: bool


# DB61 6.2.1 c leaves the values to the project.
COMFORT: dict[WorkState, Comfort] = {
    "standby": Comfort(False, False),
    "depot_run": Comfort(False, True),
    "service": Comfort(True, True),
    "out_of_service": Comfort(False, False),
    "cleaning": Comfort(True, False),
    "washing": Comfort(False, False),
}


class LifeState(Struct):
    awake: bool = False
    stage: WakeStage | None = None
    stage_tick: int = 0  # the stage lasts at least until then
    test_jogs: int = 0
    by: Caller = "plan"
    unfit: bool = False  # it has failed to wake, and has not been repaired since
    work_state: WorkState = "standby"
    ordered_state: WorkState | None = None
    cleaned_tick: int | None = None
    sleep_tick: int | None = None

    @property
    def ready(self) -> bool:
        return self.awake and self.stage is None

    @property
    def shown_state(self) -> WorkState | None:
        return (self.ordered_state or self.work_state) if self.ready else None


class Outfit(Struct):
    incidents: list[tuple[TrainIncidentKind, int]] = []  # and the car
    switched: dict[Device, bool] = {}  # from the centre
    maintenance: bool = False
    fire_order: bool = False
    perception_bypassed: bool = False
    isolated_doors: list[str] = []
    hold_for: HoldCause | None = None  # at its next platform
    clear_order: bool = False
    wash_due: bool = False

    def cars(self, *kinds: TrainIncidentKind) -> list[int]:
        return sorted({car for kind, car in self.incidents if kind in kinds})

    @property
    def emergency(self) -> bool:
        """Whether it must open its doors at the next platform (SMTC 10.18, WP 6.3.8)."""
        return bool(self.incidents and self.cars("fire", *DEVICES))
