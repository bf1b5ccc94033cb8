"""Records a twin as it runs: frames, network reports, plans, and checkpoints to fork from."""

import math

import msgspec
from django.db.models.functions import Now

from backend.live.frames import Frame
from backend.live.models import Run
from backend.live.scripts import Packed
from backend.replay.models import KeptCheckpoint, Piece, Recording, Stream
from backend.replay.streams import Entry, Writer
from twin.engine import TICK_S, Twin

FRAME_EVERY_S = 1
NETWORK_EVERY_S = 10  # or once in a second of the wall clock, if that is longer
CHECKPOINT_EVERY_S = 1800
FLUSH_EVERY_S = 5  # of the wall clock: the most that a crash loses


class Recorder:
    """Call it only in a transaction under the twin's lease. After an exception, make another."""

    def __init__(self) -> None:
        self._day: _Day | None = None

    def record(self, run: Run, engine: Twin, frame: Frame, script: Packed | None = None) -> None:
        """Offers the frame that has just been made. A jump is left as a gap."""
        if frame.clock.jumping:
            return self.flush()
        if not (self._day and self._day.is_of(run)):
            self.flush()
            self._day = _Day(run)
        self._day.record(run, engine, frame, script)

    @property
    def pending(self) -> bool:
        return bool(self._day and self._day.pending)

    def flush(self) -> None:
        if self._day:
            self._day.flush()


class _Day:
    def __init__(self, run: Run) -> None:
        self._row, _ = Recording.objects.get_or_create(
            run=run, day=run.day, defaults={"date": run.date}
        )
        self._writers = {stream: Writer(self._row.pk, stream) for stream in Stream}
        self._radio_news: object = None
        self._network_t = self._flushed_at = -math.inf
        self._hurried = self.pending = False

    def is_of(self, run: Run) -> bool:
        return (self._row.run_id, self._row.day) == (run.pk, run.day)

    def record(self, run: Run, engine: Twin, frame: Frame, script: Packed | None) -> None:
        """A frame a second. One with a command or an alarm in it is stored at once."""
        news = [run.turns, frame.plan, frame.clock.paused, [alarm.id for alarm in frame.alarms]]
        urgent, self._row.news = news != self._row.news, news
        if urgent or frame.t // FRAME_EVERY_S > self._row.spans[-1][1] // FRAME_EVERY_S:
            self._hurried, self.pending = frame.clock.speed > 1, True
            self._add_frame(frame)
            self._add_network(engine, frame)
            self._add_plan(engine, frame)
            self._keep_checkpoint(run, engine, script)
        if urgent or abs(frame.sent_at - self._flushed_at) >= FLUSH_EVERY_S:
            self.flush()
            self._flushed_at = frame.sent_at

    def flush(self) -> None:
        if self.pending:
            pieces = [piece for writer in self._writers.values() for piece in writer.take()]
            Piece.objects.bulk_create(pieces)
            self._count(sum(len(piece.data) for piece in pieces))
            self._row.written_at = Now()
            self._row.save()
            self.pending = False

    def _add_frame(self, frame: Frame) -> None:
        spans, reach_s = self._row.spans, FRAME_EVERY_S + frame.clock.speed * TICK_S
        if spans and frame.t - spans[-1][1] <= reach_s:
            spans[-1][1] = frame.t
        else:
            spans.append([frame.t, frame.t])
            self._network_t = -math.inf
        self._writers[Stream.FRAMES].add(Entry(frame.t, msgspec.json.encode(frame)))

    def _add_network(self, engine: Twin, frame: Frame) -> None:
        news = sorted(engine.faults.failed), list(engine.faults.state.active)
        due_t = self._network_t + max(NETWORK_EVERY_S, frame.clock.speed)
        if news != self._radio_news or frame.t >= due_t:
            self._radio_news, self._network_t = news, frame.t
            report = msgspec.json.encode(engine.network.report())
            self._writers[Stream.NETWORK].add(Entry(frame.t, report))

    def _add_plan(self, engine: Twin, frame: Frame) -> None:
        if frame.plan != self._row.plan:
            self._row.plan = frame.plan
            text = msgspec.json.encode(engine.timetable)
            self._writers[Stream.PLAN].add(Entry(frame.t, text))

    def _keep_checkpoint(self, run: Run, engine: Twin, script: Packed | None) -> None:
        row = self._row
        if row.kept_t is None or engine.t - row.kept_t >= CHECKPOINT_EVERY_S:
            data, packed = engine.checkpoint(), script.pack() if script else None
            KeptCheckpoint.objects.create(
                recording=row, t=engine.t, turns=run.turns, data=data, script=packed
            )
            row.kept_t = engine.t
            self._count(len(data))
            self.flush()

    def _count(self, size: int) -> None:
        self._row.size += size
        self._row.hurried_size += size * self._hurried
