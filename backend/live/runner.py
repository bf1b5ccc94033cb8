"""Runs one twin, a frame at a time.

Each frame's commands, events and progress are committed together, under the lease, before the
frame is shown. So the database always describes a state that the last checkpoint and the commands
since lead back to exactly, and nobody has seen a later one.
"""

import logging
from contextlib import suppress
from typing import Protocol

import msgspec
import redis
from django.db.models.functions import Coalesce, Now

from backend.accounts.models import User, name_of
from backend.assets import vehicles
from backend.assets.store import Keeper
from backend.availability import disk
from backend.availability.disk_alarm import DiskAlarm
from backend.core.probes import Probe
from backend.foresight import steps
from backend.history.alarms import record_alarms
from backend.history.running import record_calls
from backend.history.store import record_events
from backend.live import energy, frames, network, publishing, runs, spares
from backend.live.lease import Lease, LeaseLost
from backend.live.models import Checkpoint, CommandRecord, LiveTwin, Result, Sandbox
from backend.live.orders import (
    ClockCommand,
    Jump,
    Pause,
    PublishRevision,
    Resume,
    SetSpeed,
    stored_order,
)
from backend.live.pacing import Pacer, unix_time
from backend.live.scripts import Script
from backend.maintenance import watching
from backend.replay.recorder import Recorder
from backend.whatif.agenda import Agenda
from twin.view import TwinView

PIECE_TICKS = 150  # a jump looks at the clock this often
REPLAY_TICKS = 3000  # a recovery renews its lease this often
COMMANDS_PER_FRAME = 50

log = logging.getLogger(__name__)


class Driver(Protocol):
    """The engine, or what acts on it as it runs."""

    def run_to(self, tick: int) -> None: ...


class Runner:
    """After any exception its memory is ahead of the database: drop it and make another."""

    def __init__(self, lease: Lease) -> None:
        """Recover the twin: the last checkpoint, the commands since, then up to the last frame."""
        self.lease = lease
        self.pacer = Pacer()
        twin = LiveTwin.objects.select_related("run", "sandbox").filter(pk=lease.twin_id).first()
        if twin is None:
            raise LeaseLost(lease.twin_id)
        self.run, self.seq, self._sandbox = twin.run, twin.seq, twin.sandbox
        self.published = True  # whether the last frame reached Redis
        with suppress(redis.RedisError):
            frames.fence_off(lease.twin_id, self.seq)
        self._line_id = self.run.line_revision.line_id
        self.engine, checkpoint = spares.restore(self.run)
        self.script = self._script_in(checkpoint)
        self._speed = self.run.speed  # of the last frame; a script may hurry
        self._saved = (self.run.pk, self.engine.tick, checkpoint.turns)
        self._day_start: Checkpoint | None = None  # made, but not yet stored
        self._step_tick: int | None = None  # when a step of applied advice may next be due
        self._reported: network.Mark | None = None
        self._recorder, self._agenda = Recorder(), Agenda(self.run)
        self._assets, self._disk = Keeper(), DiskAlarm(self.run)
        self._waiting = CommandRecord.objects.filter(twin_id=lease.twin_id, result=Result.PENDING)
        self._any_command = Probe(self._waiting)
        self._any_step = Probe(steps.waiting(lease.twin_id))
        self._recover(checkpoint)

    def step(self) -> None:
        """Take the waiting commands, advance, commit, and publish one frame."""
        if self._sandbox:
            self._reread_sandbox()
        self._take_commands()
        self._advance()
        self.seq += 1
        with self.lease.fenced(seq=self.seq, framed_at=Now()):
            self._store_progress()
            frame = self._frame()
            if frame.disk in ("ok", "low"):
                self._record(frame)
        try:
            self._publish(frame)
        except redis.RedisError as error:
            if self.published:
                log.warning("Frames of %s are not published from %s: %s", self.run, self.seq, error)
            self.published = False
        else:
            self.published = True

    def save_checkpoint(self) -> None:
        if self._recorder.pending:
            with self.lease.fenced():
                self._recorder.flush()
        state = (self.run.pk, self.engine.tick, self.run.turns)
        if state != self._saved:
            checkpoint = self._checkpoint(Checkpoint.Kind.LATEST)
            with self.lease.fenced():
                runs.keep(checkpoint)
                watching.review(self.run, self.engine)
            self._saved = state

    @property
    def _driver(self) -> Driver:
        return self.script or self.engine

    def _recover(self, checkpoint: Checkpoint) -> None:
        runs.catch_up(self.run, self.engine, checkpoint.turns, self.run.tick, self._replay_to)

    def _record(self, frame: frames.Frame) -> None:
        self._recorder.record(self.run, self.engine, frame, self.script)

    def _view(self) -> TwinView:
        return self.engine.view()

    def _script_in(self, checkpoint: Checkpoint) -> Script | None:
        packed = runs.script_in(checkpoint)
        return None if packed is None else Script(self.engine, packed)

    def _reread_sandbox(self) -> None:
        self._sandbox = Sandbox.objects.select_related("owner").filter(pk=self.run.twin_id).first()
        if self._sandbox is None:
            raise LeaseLost(self.run.twin_id)

    def _publish(self, frame: frames.Frame) -> None:
        """News of the network goes before the frame that prompts a viewer to ask for it."""
        mark = network.mark_of(self.run, self.engine)
        news = mark != self._reported
        if news:
            self._leave_reports(mark)
        frames.publish(self.lease.twin_id, frame)
        if not news and self.seq % network.EVERY_FRAMES == 0:
            self._leave_reports(mark)

    def _leave_reports(self, mark: network.Mark) -> None:
        network.publish(self.lease.twin_id, self.seq, mark, self.engine.network.report())
        energy.publish(self.lease.twin_id, self.seq, self.engine.energy())
        vehicles.publish_wanted(self.lease.twin_id, self.seq, self.engine)
        self._reported = mark

    def _replay_to(self, tick: int) -> None:
        while self.engine.tick < tick:
            into_piece = self.engine.tick % REPLAY_TICKS
            if not into_piece:
                self.lease.renew()
            self._driver.run_to(min(tick, self.engine.tick - into_piece + REPLAY_TICKS))

    def _take_commands(self) -> None:
        self._follow_agenda(self.engine.tick)
        self._step_tick = None
        if self._any_step.first():
            with self.lease.fenced():
                self._step_tick = steps.give_due(self.run, self.engine)
        if self._any_command.first():
            in_turn = self._waiting.order_by(Coalesce("confirmed_at", "created_at"), "pk")
            for record in in_turn.select_related("user")[:COMMANDS_PER_FRAME]:
                self._take(record)
        if self.run.scripted:
            return
        if from_calendar := publishing.calendar_command(self.run, self._line_id):
            self._take(from_calendar)

    def _take(self, record: CommandRecord) -> None:
        record.run, record.tick, record.result = self.run, self.engine.tick, Result.APPLIED
        record.day, record.t = self.engine.day, self.engine.t
        with self.lease.fenced():
            fault = self._obey(record)
            record.save()
            if not fault:
                self._store_progress(record.user)
            elif record.user_id is None:  # the calendar must not ask for it again
                self.run.asked_revision_id = record.body["revision"]
                self.run.save(update_fields=["asked_revision"])
        if fault:
            raise fault

    def _obey(self, record: CommandRecord) -> Exception | None:
        """Returns the engine's own failure, to be recorded, or the command would recur for ever."""
        try:
            order = stored_order(record.body)
            refusal = None
            if not isinstance(order, ClockCommand):
                refusal = self._disk.answer(order, runs.apply(self.engine, order, record.role))
        except Exception as fault:
            record.result = Result.FAILED
            return fault
        if isinstance(order, ClockCommand):
            self._set_clock(order)
        else:
            self.run.turns += 1
            record.turn = self.run.turns
        if isinstance(order, PublishRevision):
            by_calendar = record.user_id is None
            publishing.note_published(self.run, order, applied=not refusal, by_calendar=by_calendar)
        if refusal:
            record.result = Result.REFUSED
            record.blocker, record.subject = refusal.blocker, refusal.subject
            record.train = refusal.train or ""
            record.problems = msgspec.to_builtins(refusal.problems)
        return None

    def _set_clock(self, order: ClockCommand) -> None:
        if self.script:
            self.script.linger()
        match order:
            case Pause() | Resume():
                self.run.paused = isinstance(order, Pause)
            case SetSpeed(speed=speed):
                self.run.speed = speed
            case Jump(t=t):
                target = self.engine.tick_at(t)
                if target < self.engine.tick:
                    self.run, self.engine, checkpoint = runs.rewind(self.run)
                    self.script, self._agenda = self._script_in(checkpoint), Agenda(self.run)
                    self._disk = DiskAlarm(self.run)
                self.run.jump_tick = target

    def _advance(self) -> None:
        self._speed = self.run.speed
        if self.run.jump_tick is not None:
            self._jump_towards(self.run.jump_tick)
        elif self.run.paused:
            return
        elif self.script and not self.script.done:
            self._play(self.script)
        else:
            self._run_to(self.engine.tick + self.run.speed)

    def _play(self, script: Script) -> None:
        """The clock stops at the script's end, so that the outcome stays in view."""
        if self._sandbox and self._sandbox.skip_waits:
            self._speed = max(self._speed, script.dull_speed())
            if (target := script.idle_until()) is not None:
                self.run.jump_tick = target
                return script.linger()
        script.show(self._speed)
        self.run.paused = script.done

    def _jump_towards(self, target: int) -> None:
        has_time, pause = self.pacer.allowance(), min(target, self._step_tick or target)
        while self.engine.tick < pause:
            self._run_to(min(pause, self.engine.tick + PIECE_TICKS))
            if self._day_start or not has_time():  # a new day first needs its calendar
                break
        if self.engine.tick >= target:
            self.run.jump_tick, self.run.opening = None, False

    def _run_to(self, tick: int) -> None:
        self._follow_agenda(tick)
        self._reach(tick)

    def _follow_agenda(self, until_tick: int) -> None:
        for tick, record in self._agenda.until(until_tick):
            self._reach(tick)
            self._take(record)

    def _reach(self, tick: int) -> None:
        day = self.engine.day
        self._driver.run_to(tick)
        if self.engine.day != day:
            self._day_start = self._checkpoint(Checkpoint.Kind.DAY_START)

    def _store_progress(self, user: User | None = None) -> None:
        """`user` gave the command that has just been taken."""
        self.run.tick = self.engine.tick
        if self.engine.day != self.run.day:
            publishing.roll_over(self.run, self.engine.day)
        publishing.store_plan(self.run, self.engine)
        self.run.save()
        events = self.engine.take_events()
        logged = events if self._sandbox else events + self._disk.take_events(self.seq)
        record_events(self.run, logged)
        record_alarms(self.run, logged, name_of(user))
        watching.follow(self.run, self.engine, events, user)
        self._assets.keep(self.run, self.engine, events)
        record_calls(self.run, events, self.engine.supervision.state.started)
        if self._day_start:
            runs.keep(self._day_start)
            self._day_start = None

    def _checkpoint(self, kind: Checkpoint.Kind) -> Checkpoint:
        data, script = self.engine.checkpoint(), self.script.pack() if self.script else None
        return Checkpoint(run=self.run, kind=kind, turns=self.run.turns, data=data, script=script)

    def _frame(self) -> frames.Frame:
        run, view = self.run, self._view()
        view.plan = run.plan
        if self._disk.alarm:
            view.alarms = [*view.alarms, self._disk.alarm]
        return frames.Frame(
            **msgspec.structs.asdict(view),
            type="frame",
            seq=self.seq,
            sent_at=unix_time(),
            clock=frames.Clock(self._speed, run.paused, jumping=run.jump_tick is not None),
            date=run.date,
            disk=disk.level(),
            run=run.pk,
            line_revision=run.line_revision_id,
            sandbox=self._sandbox_view(self._sandbox) if self._sandbox else None,
        )

    def _sandbox_view(self, sandbox: Sandbox) -> frames.SandboxView:
        return frames.SandboxView(
            owner=sandbox.owner.username,
            source=sandbox.source,
            skip_waits=sandbox.skip_waits,
            hurrying=self._speed > self.run.speed,
            scenario=self.script.view(by_hand=self.run.turns > 0) if self.script else None,
            fork=msgspec.convert(sandbox.purpose, frames.ForkView) if sandbox.is_fork else None,
        )
