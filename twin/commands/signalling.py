"""Commands to the interlocking (GBT 7.4.1.3, CJJ 5.7.2)."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand

Position = Literal["normal", "reverse"]
SwitchControl = Literal["central", "local", "emergency"]
Desk = Literal["centre", "station", "depot"]


class SetRoute(BaseCommand, frozen=True, tag="route.set"):
    """Lock a train route, or a shunting route. The next train at its signal takes it."""

    route: str
    shunting: bool = False


class CallOn(BaseCommand, frozen=True, tag="route.call_on"):
    """Let one train pass at 25 km/h into track that does not show clear (GBT 7.4.2.14)."""

    route: str


class CancelRoute(BaseCommand, frozen=True, tag="route.cancel"):
    """Release a route that no train is approaching, and put its signal under manual control."""

    route: str


class ReleaseRoute(BaseCommand, frozen=True, tag="route.release"):
    """Close the signal, and release the route once the train must have stopped (GBT 7.4.2.11)."""

    route: str


class CloseSignal(BaseCommand, frozen=True, tag="signal.close"):
    """Put a signal to danger. Its route stays locked."""

    signal: str


class ReopenSignal(BaseCommand, frozen=True, tag="signal.reopen"):
    """Let a closed signal clear again."""

    signal: str


class BlockSignal(BaseCommand, frozen=True, tag="signal.block"):
    """Keep a signal at danger, and let no route start at it."""

    signal: str


class UnblockSignal(BaseCommand, frozen=True, tag="signal.unblock"):
    """End the blocking of a signal."""

    signal: str


class RouteManually(BaseCommand, frozen=True, tag="routing.manual"):
    """Stop automatic route setting at a signal, in an area or, with neither, on the whole line."""

    signal: str | None = None
    area: str | None = None


class RouteAutomatically(BaseCommand, frozen=True, tag="routing.automatic"):
    """Give a signal, an area or the whole line back to automatic route setting."""

    signal: str | None = None
    area: str | None = None


class MoveSwitch(BaseCommand, frozen=True, tag="switch.move"):
    """Move a single switch from the interlocking (CJJ 5.7.6)."""

    switch: str
    position: Position


class LockSwitch(BaseCommand, frozen=True, tag="switch.lock"):
    """Keep a switch where it lies. Routes may still use it so."""

    switch: str


class UnlockSwitch(BaseCommand, frozen=True, tag="switch.unlock"):
    """Let a singly locked switch move again."""

    switch: str


class BlockSwitch(BaseCommand, frozen=True, tag="switch.block"):
    """Let no train over a switch. It can still be moved singly."""

    switch: str


class UnblockSwitch(BaseCommand, frozen=True, tag="switch.unblock"):
    """End the blocking of a switch."""

    switch: str


class AuthoriseSwitch(BaseCommand, frozen=True, tag="switch.authorise"):
    """Allow the staff at a switch to take local control, or withdraw that (GBT 7.4.2.19)."""

    switch: str
    granted: bool = True


class SetSwitchControl(BaseCommand, frozen=True, tag="switch.control"):
    """At the switch: choose its control. Local needs authorisation; emergency does not."""

    switch: str
    mode: SwitchControl


class MoveSwitchLocally(BaseCommand, frozen=True, tag="switch.move_locally"):
    """At the switch: move it under local or emergency control."""

    switch: str
    position: Position


class BlockSection(BaseCommand, frozen=True, tag="section.block"):
    """Let no train into a section. One that is in it may leave."""

    section: str


class UnblockSection(BaseCommand, frozen=True, tag="section.unblock"):
    """End the blocking of a section."""

    section: str


class ResetAxleCounter(BaseCommand, frozen=True, tag="section.reset"):
    """Make the repaired axle counter of an empty section show clear (SMTC 8.5.6)."""

    section: str


class SetSpeedLimit(BaseCommand, frozen=True, tag="speed_limit.set"):
    """Put a temporary limit on a section. A train that cannot meet it in time is braked."""

    section: str
    kmh: Annotated[int, Meta(ge=15, le=120)]


class CancelSpeedLimit(BaseCommand, frozen=True, tag="speed_limit.cancel"):
    """Lift the temporary limit of a section."""

    section: str


class StopPlatform(BaseCommand, frozen=True, tag="platform.emergency_stop"):
    """Stop every train in a platform, and let none in (CJJ 5.7.8)."""

    platform: str


class ResetPlatformStop(BaseCommand, frozen=True, tag="platform.reset_stop"):
    """End the emergency stop of a platform."""

    platform: str


class TransferControl(BaseCommand, frozen=True, tag="control.transfer"):
    """Pass an area to the centre, or to its station or depot (SMTC 6.2.3, 9.2)."""

    area: str
    to: Desk


Signalling = (
    SetRoute
    | CallOn
    | CancelRoute
    | ReleaseRoute
    | CloseSignal
    | ReopenSignal
    | BlockSignal
    | UnblockSignal
    | RouteManually
    | RouteAutomatically
    | MoveSwitch
    | LockSwitch
    | UnlockSwitch
    | BlockSwitch
    | UnblockSwitch
    | AuthoriseSwitch
    | SetSwitchControl
    | MoveSwitchLocally
    | BlockSection
    | UnblockSection
    | ResetAxleCounter
    | SetSpeedLimit
    | CancelSpeedLimit
    | StopPlatform
    | ResetPlatformStop
    | TransferControl
)
