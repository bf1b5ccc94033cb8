"""Records a demo day, copies it into a week, and seeks in that over HTTP.

    python -m tests.benchmarks.replay [--minutes 60] [--seeks 200]

The day goes through the runner's own recorder and stores, a frame for each second, but does not
wait for the wall clock. A seek fetches all that any view needs of a moment, one after the other.
A whole day takes a quarter of an hour. With fewer `--minutes`, only so many of each hour are
recorded, and the size is an estimate.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

import msgspec

from backend.launch.site import errand
from tests.support.stack import Stack
from twin.timetable import DAY_S

MOST_MB, MOST_SEEK_S, DAYS = 100, 1.0, 7
TABLES = (
    "replay_recording",
    "replay_piece",
    "replay_keptcheckpoint",
    "history_eventrecord",
    "history_alarmrecord",
    "history_networksample",
    "history_actualcall",
)
PARTS = "frames", "network", "plan", "running"
OF_DAY = "run_id = %(run)s AND day = 0"
COPIES = (
    f"""INSERT INTO replay_recording (run_id, day, date, format, spans, size, hurried_size)
        SELECT run_id, %(day)s, date + %(day)s, format, spans, size, 0
        FROM replay_recording WHERE {OF_DAY}""",
    """INSERT INTO replay_piece (recording_id, t, opens, stream, data)
        SELECT lastval, t, opens, stream, data
        FROM replay_piece, (SELECT max(id) AS lastval FROM replay_recording) AS copy
        WHERE recording_id = %(first)s ORDER BY id""",
    f"""INSERT INTO history_actualcall (run_id, day, trip, call, station, arrival_s, departure_s, t)
        SELECT run_id, %(day)s, trip, call, station, arrival_s, departure_s, t
        FROM history_actualcall WHERE {OF_DAY}""",
    f"""INSERT INTO history_networksample (run_id, day, t, params, recorded_at)
        SELECT run_id, %(day)s, t, params, recorded_at FROM history_networksample WHERE {OF_DAY}""",
)


def record_day(minutes):
    """Returns the run, which no worker will take up."""
    from django.db import transaction

    from backend.history.alarms import record_alarms
    from backend.history.running import record_calls
    from backend.history.store import record_events
    from backend.lines.store import import_line
    from backend.live import frames, runs
    from backend.live.inputs import read_inputs
    from backend.live.models import Checkpoint, LiveTwin
    from backend.plans.revisions import import_timetable
    from backend.replay.recorder import FLUSH_EVERY_S, Recorder

    inputs = read_inputs()
    line = import_line(inputs.line)
    run = runs.start_afresh("recorded", line, import_timetable(line, "demo", inputs.timetable))
    LiveTwin.objects.filter(pk="recorded").delete()
    engine, recorder = runs.restore(run, Checkpoint.Kind.LATEST)[0], Recorder()
    began, recording_s, offered = time.time(), 0.0, 0
    second = 0
    while second < DAY_S - FLUSH_EVERY_S:
        with transaction.atomic():
            for _ in range(FLUSH_EVERY_S):
                second, offered = second + 1, offered + 1
                engine.run_for(1)
                frame = frames.Frame(
                    **msgspec.structs.asdict(engine.view()),
                    type="frame",
                    seq=5 * second,
                    sent_at=round(began + second + random.uniform(0, 0.02), 3),
                    clock=frames.Clock(1, paused=False, jumping=False),
                    date=run.date,
                    run=run.pk,
                    line_revision=line.pk,
                )
                before_s = time.process_time()
                recorder.record(run, engine, frame)
                recording_s += time.process_time() - before_s
            if second % 3600 == 60 * minutes:
                recorder.flush()
                skipped_s = min(3600 - 60 * minutes, DAY_S - FLUSH_EVERY_S - second)
                engine.run_for(skipped_s)
                second += skipped_s
            events = engine.take_events()
            record_events(run, events)
            record_alarms(run, events, None)
            record_calls(run, events, engine.supervision.state.started)
        if second % 3600 == 0:
            print(f"{second // 3600} h", end=" ", file=sys.stderr, flush=True)
    recorder.flush()
    print(f"\nRecorder: {1000 * recording_s / offered:.2f} ms of processor for each twin second")
    return run


def stored_mb(cursor, minutes):
    """With indexes, TOAST and dead rows."""
    sizes = {}
    for table in TABLES:
        cursor.execute("SELECT pg_total_relation_size(%s) / 1e6", [table])
        sizes[table] = float(cursor.fetchone()[0])
        print(f"{table:24} {sizes[table]:6.1f} MB")
    cursor.execute("SELECT stream, sum(length(data)) / 1e6 FROM replay_piece GROUP BY stream")
    print("In the pieces:", ", ".join(f"{name} {mb:.1f} MB" for name, mb in cursor.fetchall()))
    if minutes < 60:
        cursor.execute("SELECT sum(length(data)) / 1e6 FROM replay_piece WHERE stream = 'plan'")
        sizes["replay_piece"] += (sizes["replay_piece"] - float(cursor.fetchone()[0])) * (
            60 / minutes - 1
        )
        sizes["replay_keptcheckpoint"] *= 2 if minutes <= 30 else 1
        print(f"Scaled up from {minutes} minutes of each hour, so the total is an estimate.")
    return sum(sizes.values())


def make_week(cursor, run):
    """Returns the id and the spans of each day."""
    from backend.replay.models import Recording

    first = Recording.objects.get(run=run).pk
    for day in range(1, DAYS):
        for statement in COPIES:
            cursor.execute(statement, {"run": run.pk, "first": first, "day": day})
    return list(Recording.objects.filter(run=run).values_list("pk", "spans"))


def seek_s(stack, days, dice):
    recording, spans = dice.choice(days)
    from_t, until_t = dice.choice(spans)
    t, began = round(dice.uniform(from_t, until_t), 1), time.perf_counter()
    answers = [stack.api(f"/recordings/{recording}/{part}?t={t}") for part in PARTS]
    took_s = time.perf_counter() - began
    assert [answer.status for answer in answers] == [200] * len(PARTS)
    assert t - 1 <= answers[0].json()[0]["t"] <= t
    return took_s


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=int, choices=range(1, 61), default=60, metavar="N")
    parser.add_argument("--seeks", type=int, default=200)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        with errand(stack.data_dir):
            from django.db import connection

            began = time.perf_counter(), time.process_time()
            run = record_day(options.minutes)
            wall_s, processor_s = time.perf_counter() - began[0], time.process_time() - began[1]
            print(f"The day took {wall_s:.0f} s, {processor_s:.0f} s of processor")
            with connection.cursor() as cursor:
                total_mb = stored_mb(cursor, options.minutes)
                days = make_week(cursor, run)
            print(f"In all {total_mb:.1f} MB; the limit is {MOST_MB}", flush=True)
        with stack:
            stack.token("robot", "admin")
            dice = random.Random(1)
            times_s = [seek_s(stack, days, dice) for _ in range(options.seeks)]
    print(
        f"{len(times_s)} seeks in {len(days)} days: median {statistics.median(times_s):.3f} s, "
        f"slowest {max(times_s):.3f} s; the limit is {MOST_SEEK_S}"
    )
    sys.exit(total_mb >= MOST_MB or max(times_s) >= MOST_SEEK_S)


if __name__ == "__main__":
    main()
