"""Commands to announcements, displays, cameras and the intercom (DB61 6.23 to 6.25)."""

from typing import Annotated

from msgspec import Meta

from twin.commands.base import BaseCommand, Car, Number

Words = Annotated[str, Meta(min_length=1, max_length=200)]


class Announce(BaseCommand, frozen=True, tag="passengers.announce"):
    """Show and announce a text on a train, at a station or, with neither, everywhere."""

    text: Words
    train: str | None = None
    station: str | None = None
    seconds: Annotated[int, Meta(ge=1, le=86_400)] = 120


class CallTrainCamera(BaseCommand, frozen=True, tag="camera.train"):
    """Call up the camera in a car or, without one, that at the train's front."""

    train: str
    car: Car | None = None


class CallTrackCamera(BaseCommand, frozen=True, tag="camera.section"):
    """Call up the camera that looks at a section, such as a platform's."""

    section: str


class CloseCamera(BaseCommand, frozen=True, tag="camera.close"):
    """End the call-up with this number, or all of them."""

    camera: Number | None = None


class CallCentre(BaseCommand, frozen=True, tag="intercom.call"):
    """As a passenger, press a car's intercom. The train is held at its next stop."""

    train: str
    car: Car = 1
    text: Words | None = None


class AnswerCall(BaseCommand, frozen=True, tag="intercom.answer"):
    """Take a call, and say something in it. A call that was taken before waits again."""

    call: Number
    text: Words | None = None


class EndCall(BaseCommand, frozen=True, tag="intercom.end"):
    """End a call. What was said stays in the events."""

    call: Number


Linked = (
    Announce | CallTrainCamera | CallTrackCamera | CloseCamera | CallCentre | AnswerCall | EndCall
)
