"""Runs a shadow twin: its clock is the feed's, and batches are committed with each frame."""

import logging
import time

import msgspec
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.live import frames
from backend.live.lease import Lease, LeaseLost
from backend.live.models import Checkpoint
from backend.live.runner import Driver, Runner
from backend.shadow import lifecycle, recovery
from backend.shadow.inbox import batch_in
from backend.shadow.models import Delivery, Feed
from twin.errors import InputError
from twin.shadow.timing import FeedClock
from twin.view import TwinView

BATCHES_PER_FRAME = 20

log = logging.getLogger(__name__)


def runner_for(lease: Lease) -> Runner:
    if not Feed.objects.filter(pk=lease.twin_id).exists():
        return Runner(lease)
    try:
        return ShadowRunner(lease)
    except (InputError, msgspec.DecodeError) as error:
        log.warning("The shadow %s cannot be resumed, and joins afresh: %s", lease.twin_id, error)
        lifecycle.rejoin(lease.twin_id)
        raise LeaseLost(lease.twin_id) from None


class ShadowRunner(Runner):
    _held_batches: int  # by the last checkpoint

    def save_checkpoint(self) -> None:
        """A fork may be reading the last checkpoint, so its batches stay for another turn."""
        held = self._held_batches
        if self.shadow.state.batches != held:
            self._saved = (0, 0, 0)  # the clock may have stood still
        super().save_checkpoint()
        self._held_batches = self.shadow.state.batches
        with self.lease.fenced():
            self._deliveries.filter(run=self.run, number__lt=held).delete()

    @property
    def _driver(self) -> Driver:
        return self.shadow

    def _script_in(self, checkpoint: Checkpoint) -> None:
        return None

    def _recover(self, checkpoint: Checkpoint) -> None:
        self.shadow, self._clock = recovery.shadow_in(self.engine, checkpoint), FeedClock()
        self._deliveries = Delivery.objects.filter(feed_id=self.run.twin_id)
        self._held_batches = self.shadow.state.batches
        self._taken: list[Delivery] = []  # but not yet stored as such
        recovery.catch_up(self.run, self.shadow, checkpoint.turns, self._replay_to)
        if (origin_s := self.shadow.state.origin_s) is not None:
            last = self._deliveries.filter(run=self.run).annotate(now=Now()).order_by("pk").last()
            age_s = (last.now - last.received_at).total_seconds() if last else 0.0
            self._clock.hear(origin_s + self.shadow.state.newest_s, time.monotonic() - age_s)

    def _advance(self) -> None:
        if self.shadow.adrift:
            self._rejoin()
        self._take_batches()
        self._speed = self._clock.rate
        target = self.shadow.tick_for(self._clock.local_s(time.monotonic()))
        try:
            self._jump_towards(target)
        except Exception:  # the same reports would break the model again, for ever
            lifecycle.rejoin(self.run.twin_id)
            self._deliveries.all().delete()
            raise

    def _take_batches(self) -> None:
        shadow, has_time = self.shadow, self.pacer.allowance()
        waiting = self._deliveries.filter(run=None).annotate(now=Now()).order_by("pk")
        for delivery in waiting[:BATCHES_PER_FRAME]:
            try:
                batch = batch_in(delivery)
                if reachable := shadow.can_reach(batch):
                    shadow.take(batch)
            except Exception:
                delivery.delete()
                raise
            if not reachable:
                self._rejoin(delivery)
            if batch.step:
                self._clock = FeedClock()
            age_s = (delivery.now - delivery.received_at).total_seconds()
            self._clock.hear(batch.local_s, time.monotonic() - age_s)
            delivery.run, delivery.number = self.run, shadow.state.batches
            delivery.tick, delivery.turns = self.engine.tick, self.run.turns
            self._taken.append(delivery)
            if not has_time():
                break
        if shadow.state.origin_s is not None:
            self.run.first_date = lifecycle.date_at(shadow.state.origin_s)

    def _rejoin(self, first: Delivery | None = None) -> None:
        with self.lease.fenced():
            self._store_progress()
            self._recorder.flush()
            lifecycle.rejoin(self.run.twin_id, first)
        raise LeaseLost(self.run.twin_id)

    def _store_progress(self, user: User | None = None) -> None:
        super()._store_progress(user)
        Delivery.objects.bulk_update(self._taken, ["run", "number", "tick", "turns"])
        self._taken = []

    def _checkpoint(self, kind: Checkpoint.Kind) -> Checkpoint:
        checkpoint = super()._checkpoint(kind)
        checkpoint.script = self.shadow.pack()
        return checkpoint

    def _view(self) -> TwinView:
        return self.shadow.view()

    def _frame(self) -> frames.Frame:
        frame = super()._frame()
        status = frame.shadow = self.shadow.status()
        frame.clock.paused = status.feed in ("waiting", "lost")
        frame.clock.jumping = status.feed == "joining"
        return frame

    def _record(self, frame: frames.Frame) -> None:
        """Until the first report, not even the date is known."""
        if self.shadow.state.origin_s is not None:
            super()._record(frame)
