import time

from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from backend.accounts import credentials
from backend.live import frames
from backend.monitoring import breaks, exchange, logs, metrics
from tests.support import live
from tests.support.metrics import total


def report_as(role, monkeypatch):
    monkeypatch.setattr(logs, "_role", role)
    exchange.leave_report()


def test_metrics_are_for_tokens_and_sessions_but_not_for_guests(program, signed_in):
    maker = credentials.ensure_user("admin", "admin")
    _, link = credentials.new_share(maker, "demo", "", credentials.LINK_LIFETIME)
    guest = Client(headers={"Authorization": f"Bearer {link}"})
    clients = program("viewer"), signed_in("viewer"), guest, Client()

    assert [client.get("/metrics").status_code for client in clients] == [200, 200, 401, 401]
    assert [client.get("/api/v1/status").status_code for client in clients] == [200, 200, 403, 401]


def test_one_scrape_has_every_process_and_what_the_servers_hold(runner, program, monkeypatch):
    live.submit("clock.pause", "admin")
    runner.step()
    live.submit("clock.resume", "admin")
    frames.client().lpush("batch", "a task")
    breaks.note("demo", "switchover")
    with metrics.making_frame("demo", lag_s=7), metrics.viewing("demo", guest=True):
        report_as("one", monkeypatch)
        with metrics.viewing("demo", guest=False):
            report_as("two", monkeypatch)
    report_as("three", monkeypatch)
    viewer = program("viewer")

    text, status = viewer.get("/metrics").text, viewer.get("/api/v1/status").json()

    names = [family.name for family in text_string_to_metric_families(text)]
    assert len(names) == len(set(names))
    assert total(text, "beamtwin_viewers", kind="guest") == 2
    assert total(text, "beamtwin_commands_total", twin="demo", result="applied") == 1
    assert total(text, "beamtwin_takeovers_total", twin="demo") == 1
    assert total(text, "beamtwin_commands_pending") == status["commands_pending"] == 1
    assert total(text, "beamtwin_queue_length", queue="batch") == status["queues"]["batch"] == 1
    assert [(twin["viewers"], twin["tick_lag_s"]) for twin in status["twins"]] == [(3, 7)]


def test_a_dead_process_and_a_finished_twin_leave_no_series(db, monkeypatch):
    def series():
        report_as("web", monkeypatch)
        (report,) = exchange.reports().values()
        samples = (sample for family in report.families for sample in family.samples)
        return {name for name, labels, _ in samples if labels.get("twin") == "sandbox-1"}

    metrics.frame_shown("sandbox-1", 0.1, sent=3, skipped=1)
    assert {"beamtwin_frames_sent_total", "beamtwin_frame_delay_max_seconds"} < series()
    metrics.review(time.monotonic() + metrics.IDLE_S + 1)
    assert series() == set()

    monkeypatch.setattr(exchange, "KEPT_S", -1)
    assert exchange.reports() == {}


def test_without_the_broker_the_rest_is_still_told(runner, program, settings, request):
    viewer = program("viewer")
    settings.REDIS_URL = "unix:///nonexistent"
    frames.client.cache_clear()
    request.addfinalizer(frames.client.cache_clear)

    text, status = viewer.get("/metrics").text, viewer.get("/api/v1/status").json()

    assert "beamtwin_broker_up 0.0" in text
    assert total(text, "beamtwin_frame_age_seconds", twin="demo") > 0
    assert (status["broker"], status["twins"][0]["id"]) == (None, "demo")
