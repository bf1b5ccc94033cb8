"""Runs a drill's twin: its first `clock.resume` starts the drill, and a jump back rewinds it."""

import msgspec
from django.utils import timezone

from backend.accounts.models import User, name_of
from backend.live import frames, runs
from backend.live.lease import LeaseLost
from backend.live.models import Checkpoint, CommandRecord, Result, Sandbox
from backend.live.orders import (
    CLOCK_KINDS,
    ClockCommand,
    EngineOrder,
    Jump,
    Resume,
    kind_of,
    stored_order,
)
from backend.live.runner import Driver, Runner
from backend.replay.recorder import Recorder
from backend.training import results, rewinding
from backend.training.models import Ending, Seat, Session
from backend.training.playing import DrillPlayer
from twin.commands import Blocker

HURRIED_SPEED = 20  # through a wait that asks nothing of the trainees
IN_BRIEFING = CLOCK_KINDS - {kind_of(Jump)}


class DrillRunner(Runner):
    def step(self) -> None:
        self._reread_session()
        super().step()

    @property
    def _driver(self) -> Driver:
        return self.player

    def _script_in(self, checkpoint: Checkpoint) -> None:
        return None

    def _recover(self, checkpoint: Checkpoint) -> None:
        self._reread_session()
        self.player = DrillPlayer(self.engine, bytes(checkpoint.script or b""))
        self._marks = ""  # as last stored
        super()._recover(checkpoint)

    def _reread_session(self) -> None:
        sessions = Session.objects.defer("drill", "marks", "report", "comment")
        session = sessions.filter(sandbox=self.run.twin_id).first()
        if session is None:
            raise LeaseLost(self.run.twin_id)
        self._session = session

    def _replay_to(self, tick: int) -> None:
        """The script's first step comes with the start, before any command of that tick."""
        super()._replay_to(tick)
        if self._session.started_at:
            self.player.run_to(self.engine.tick)

    def _obey(self, record: CommandRecord) -> Exception | None:
        started, ended = self._session.started_at, self._session.ended_at
        if ended or not (started or record.body["kind"] in IN_BRIEFING):
            record.result, record.blocker = Result.REFUSED, Blocker.DRILL_NOT_RUNNING
            record.subject = self.run.twin_id
            return None
        order = stored_order(record.body)
        if not isinstance(order, Jump) or self.engine.tick_at(order.t) > self.engine.tick:
            return super()._obey(record)
        self._rewind(max(order.t, self.player.state.marks.began_t), name_of(record.user))
        return None

    def _set_clock(self, order: ClockCommand) -> None:
        if isinstance(order, Jump):
            order = Jump(min(order.t, self.player.ends_t))
        super()._set_clock(order)
        if isinstance(order, Resume) and not self._session.started_at:
            self._start()

    def _start(self) -> None:
        self._session.started_at = timezone.now()
        self._session.save(update_fields=["started_at"])
        self.player.run_to(self.engine.tick)
        self._record(self._frame())

    def _rewind(self, t: float, user: str | None) -> None:
        """The drill is run again from its start, with the commands given before `t`."""
        old, from_t, tick = self.run, self.engine.t, self.engine.tick_at(t)
        to_t = self.engine.journal.time_s(tick)
        self._recorder.flush()
        self.run, self.engine, checkpoint = runs.rewind(old)
        self.player = DrillPlayer(self.engine, bytes(checkpoint.script or b""))
        self._recorder, self.run.paused = Recorder(), True
        undone = rewinding.hand_over(old, self.run, to_t)
        self._rerun(tick)
        self._session.rewinds += [msgspec.to_builtins(rewinding.Rewind(from_t, to_t, undone, user))]
        self._session.save(update_fields=["rewinds"])
        self.lease.renew()

    def _rerun(self, tick: int) -> None:
        """Unlike a recovery, it stores the events and alarms, which the new run has not yet had."""
        kept = CommandRecord.objects.filter(run=self.run, turn__isnull=False)
        for record in kept.select_related("user").order_by("turn"):
            self._replay_to(record.tick or 0)
            self._store_progress()
            runs.apply(self.engine, msgspec.convert(record.body, EngineOrder), record.role)
            self.run.turns += 1
            self._store_progress(record.user)
        self._replay_to(tick)
        self._store_progress()

    def _advance(self) -> None:
        self._speed = self.run.speed
        if self._session.ended_at:
            return
        if self._hurried:
            self._hurry()
        elif not self._session.stop_asked:
            super()._advance()
        if ending := self._ending():
            self._end(ending)

    @property
    def _hurried(self) -> bool:
        running = not (self.run.paused or self.run.jump_tick or self._session.stop_asked)
        return running and self.player.hurried and bool(self._sandbox and self._sandbox.skip_waits)

    def _hurry(self) -> None:
        """The frame ends with the wait, as the trainees' time then counts again."""
        self._speed = max(self._speed, HURRIED_SPEED)
        last_tick = self.engine.tick + self._speed
        while self.player.hurried and self.engine.tick < last_tick:
            self._run_to(min(last_tick, self.player.state.next_tick))

    def _ending(self) -> Ending | None:
        if self.player.state.marks.resolved:
            return Ending.RESOLVED
        if self.player.done or self.engine.day != self.run.day:
            return Ending.UNRESOLVED
        return Ending.STOPPED if self._session.stop_asked else None

    def _end(self, ending: Ending) -> None:
        """The clock stops, and its last frame is in the recording before that is kept."""
        self.run.paused, self.run.jump_tick = True, None
        now_t, marks = self.engine.t, self.player.state.marks
        with self.lease.fenced():
            self._store_progress()
            results.conclude(self._session.pk, self.run, marks, now_t, ending)
            self._reread_session()
            self._record(self._frame())
            self._recorder.flush()

    def _store_progress(self, user: User | None = None) -> None:
        """With the marks, from which a web process works out the running score."""
        super()._store_progress(user)
        if (marks := msgspec.json.encode(self.player.state.marks).decode()) != self._marks:
            Session.objects.filter(pk=self._session.pk).update(marks=marks)
            self._marks = marks

    def _checkpoint(self, kind: Checkpoint.Kind) -> Checkpoint:
        checkpoint = super()._checkpoint(kind)
        checkpoint.script = self.player.pack()
        return checkpoint

    def _record(self, frame: frames.Frame) -> None:
        """The briefing is not recorded."""
        if self._session.started_at:
            self._recorder.record(self.run, self.engine, frame, self.player)

    def _sandbox_view(self, sandbox: Sandbox) -> frames.SandboxView:
        view, session, state = super()._sandbox_view(sandbox), self._session, self.player.state
        seats = Seat.objects.filter(session=session).order_by("pk")
        view.drill = frames.DrillView(
            session=session.pk,
            phase="ended" if session.ended_at else "running" if session.started_at else "briefing",
            title=state.drill.title,
            briefing=state.drill.briefing,
            began_t=state.marks.began_t,
            ends_t=self.player.ends_t,
            seats=list(seats.values_list("trainee__username", "roles")),
            messages=self.player.messages,
            rewinds=len(session.rewinds),
        )
        return view
