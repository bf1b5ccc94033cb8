"""The job's own steps. test_stack.py takes one through the real broker and worker."""

from datetime import timedelta

from django.db.models import F

from backend import celery
from backend.core import jobs as job_steps
from backend.plans import rehearsals, tasks
from backend.plans.models import Rehearsal
from tests.support.plans import SEVEN, trip


def start(api, draft, status=202):
    return api("POST", f"{draft}/rehearsals", status=status).get("id")


def test_it_runs_the_draft_as_it_was_when_asked_and_only_once(api):
    draft = api.draft(trip("easy"), trip("tight", SEVEN + 1800, run_s=40))
    job = start(api, draft)
    assert start(api, draft) == job
    api.patch(draft, 2, delete=["tight"])

    rehearsals.work(job)
    done = api.get(f"/rehearsals/{job}")
    rehearsals.work(job)

    assert (done["state"], done["version"], done["progress"]) == ("done", 2, 1)
    delays = {each["id"]: each["delay_s"] for each in done["report"]["trips"]}
    assert abs(delays["easy"]) < 30 < delays["tight"]
    assert api("POST", f"/rehearsals/{job}/cancel") == done
    assert api.get(f"{draft}/rehearsals") == [done | {"report": None}]


def test_a_cancel_stops_a_queued_job_and_a_running_one(api, monkeypatch):
    monkeypatch.setattr(job_steps, "REPORT_EVERY_S", 0)
    draft, seen = api.draft(trip("1")), []
    queued = start(api, draft)
    api("POST", f"/rehearsals/{queued}/cancel")
    running = start(api, draft)

    def cancel_on_the_third_look():
        seen.append(api.get(f"/rehearsals/{running}"))
        if len(seen) == 3:
            api("POST", f"/rehearsals/{running}/cancel")

    rehearsals.work(queued)
    rehearsals.work(running, cancel_on_the_third_look)

    assert [job["state"] for job in seen] == ["running"] * 3
    assert seen[0]["progress"] < seen[1]["progress"] < seen[2]["progress"] < 1
    assert [job["state"] for job in api.get(f"{draft}/rehearsals")] == ["cancelled"] * 2


def test_a_job_that_cannot_finish_fails_and_says_why(api):
    backwards, stopped, dead, forgotten = (
        start(api, api.draft(trip("1", run_s=run_s))) for run_s in (-9, 200, 200, 200)
    )
    rehearsals.work(backwards)
    rehearsals.work(stopped, stopping=lambda: True)
    Rehearsal.objects.filter(pk=dead).update(state="running")
    assert api.get(f"/rehearsals/{dead}")["state"] == "running"
    Rehearsal.objects.update(heard_at=F("heard_at") - timedelta(hours=2))

    for job, cause in (
        (backwards, "its times go backwards"),
        (stopped, "its worker stopped"),
        (dead, "its worker stopped"),
        (forgotten, "no worker took it"),
    ):
        found = api.get(f"/rehearsals/{job}")
        assert (found["state"], found["problems"][0]["cause"]) == ("failed", cause)


def test_a_stopping_worker_hands_back_a_job_that_it_has_not_begun(api, monkeypatch):
    job, sent = start(api, api.draft(trip("1"))), []
    monkeypatch.setattr(tasks.rehearse, "delay", sent.append)
    monkeypatch.setattr(celery.stopping, "is_set", lambda: True)

    tasks.rehearse.run(job)

    assert (api.get(f"/rehearsals/{job}")["state"], sent) == ("queued", [job])


def test_it_is_sent_on_commit_and_waits_if_it_cannot_be(
    api, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(tasks.rehearse, "delay", lambda job: 1 / 0)
    with django_capture_on_commit_callbacks(execute=True):
        job = start(api, api.draft(trip("1")))

    assert rehearsals.JOBS.queued() == [job]


def test_waiting_and_kept_jobs_are_bounded(api, monkeypatch):
    monkeypatch.setattr(rehearsals, "MAX_UNFINISHED", 1)
    monkeypatch.setattr(rehearsals, "KEPT_PER_DRAFT", 2)
    draft, other, jobs = api.draft(trip("1")), api.draft(trip("2")), []

    for _ in range(3):
        jobs.append(start(api, draft))
        start(api, other, 429)
        api("POST", f"/rehearsals/{jobs[-1]}/cancel")

    assert [job["id"] for job in api.get(f"{draft}/rehearsals")] == [jobs[2], jobs[1]]
