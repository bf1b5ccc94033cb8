"""Announcements, camera call-ups and the passengers' intercom (DB61 6.23 to 6.25)."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from twin.commands import Blocker, Refusal
from twin.commands import linked as do
from twin.events import Kind
from twin.journal import Journal
from twin.kernel.state import ticks
from twin.line.sectors import Sectors
from twin.view_linked import Camera, IntercomCall, Utterance

MOST_CAMERAS, MOST_UTTERANCES = 8, 20


class Message(Struct):
    text: str
    train: str | None
    station: str | None
    until_tick: int


class LinkedState(Struct):
    messages: list[Message] = []
    cameras: list[Camera] = []
    cameras_called: int = 0
    calls: list[IntercomCall] = []
    calls_made: int = 0


class Linked:
    def __init__(self, state: LinkedState, journal: Journal, sectors: Sectors) -> None:
        self.state, self.journal, self.sectors = state, journal, sectors

    def announce(self, command: do.Announce) -> None:
        """It replaces the text that was given to the same place."""
        state, now, to = self.state, self.journal.tick, (command.train, command.station)
        kept = [m for m in state.messages if m.until_tick > now and (m.train, m.station) != to]
        state.messages = [*kept, Message(command.text, *to, now + ticks(command.seconds))]
        self.journal.emit(Kind.ANNOUNCEMENT, train=to[0], station=to[1], text=command.text)

    def message(self, train: str | None = None, station: str | None = None) -> str | None:
        """The newest that is for this train or this station."""
        for message in reversed(self.state.messages):
            own = message.train == train if train else message.station == station
            if self.journal.tick < message.until_tick and (
                own or not (message.train or message.station)
            ):
                return message.text
        return None

    def at_section(self, section: str, offset_m: float | None = None) -> Camera:
        """The camera that looks at a spot on a section's longest segment, by default halfway."""
        segment = self.sectors.longest(section)
        at_m = round(segment.length_m / 2 if offset_m is None else offset_m, 1)
        return Camera(id=0, cause="", section=section, track=segment.id, offset_m=at_m)

    def call_up(self, camera: Camera, cause: str) -> int:
        """Returns the call-up's number. The oldest one gives way."""
        state = self.state
        state.cameras_called += 1
        new = replace(camera, id=state.cameras_called, cause=cause)
        others = [old for old in state.cameras if replace(old, id=new.id) != new]
        state.cameras = [*others, new][-MOST_CAMERAS:]
        self.journal.emit(
            Kind.CAMERA_CALLED,
            camera=new.id,
            cause=cause,
            train=new.train,
            car=new.car,
            section=new.section,
        )
        return new.id

    def close(self, number: int | None) -> Refusal | None:
        kept = [camera for camera in self.state.cameras if number not in (None, camera.id)]
        if number is not None and len(kept) == len(self.state.cameras):
            return Refusal(Blocker.UNKNOWN_CAMERA, str(number))
        self.state.cameras = kept
        return None

    def ring(self, train: str, car: int, text: str | None = None) -> None:
        """A car that calls again keeps its place in the queue."""
        state = self.state
        call = next((c for c in state.calls if (c.train, c.car) == (train, car)), None)
        if call is None:
            state.calls_made += 1
            call = IntercomCall(id=state.calls_made, train=train, car=car, t=self._now_s)
            state.calls.append(call)
        self._log(call, "passenger", text)

    def answer(self, number: int, text: str | None) -> Refusal | None:
        if not (chosen := self._call(number)):
            return Refusal(Blocker.UNKNOWN_CALL, str(number))
        for call in self.state.calls:
            if call.answered and call is not chosen:
                call.answered = False
                self._log(call, "centre", None)
        chosen.answered = True
        self._log(chosen, "centre", text)
        return None

    def hang_up(self, number: int) -> Refusal | None:
        if not (call := self._call(number)):
            return Refusal(Blocker.UNKNOWN_CALL, str(number))
        self.state.calls.remove(call)
        self._log(call, "centre", None, ended=True)
        return None

    @property
    def _now_s(self) -> float:
        return self.journal.time_s(self.journal.tick)

    def _call(self, number: int) -> IntercomCall | None:
        return next((call for call in self.state.calls if call.id == number), None)

    def _log(
        self,
        call: IntercomCall,
        by: Literal["passenger", "centre"],
        text: str | None,
        ended: bool = False,
    ) -> None:
        if text:
            call.said = [*call.said, Utterance(self._now_s, by, text)][-MOST_UTTERANCES:]
        state = "ended" if ended else "answered" if call.answered else "waiting"
        self.journal.emit(
            Kind.INTERCOM,
            call=call.id,
            train=call.train,
            car=call.car,
            state=state,
            by=by,
            text=text,
        )
