import pytest
from django.db.models import F

from backend.accounts.models import Token
from backend.live import desk, runs
from backend.live.models import CommandRecord
from tests.support.live import COMMANDS, post, step

RELEASE = {"kind": "train.release_brake", "train": "no such train"}


@pytest.fixture
def dispatcher(runner, program):
    return program("dispatcher")


def results(client):
    return [entry["result"] for entry in reversed(client.get(COMMANDS).json())]


def outcome(answer):
    return answer.status_code, answer.json()["result"]


def let_the_time_run_out():
    CommandRecord.objects.update(created_at=F("created_at") - desk.CONFIRM_WITHIN)


def test_the_twin_gets_the_command_only_after_the_second_step(runner, dispatcher):
    first = post(dispatcher, RELEASE)
    step(runner)

    assert (first.status_code, first["Content-Type"]) == (428, "application/problem+json")
    assert 0 < first.json()["expires_s"] <= 30
    (entry,) = dispatcher.get(COMMANDS).json()
    assert (entry["result"], entry["safety"], entry["confirmed_at"]) == ("unconfirmed", True, None)
    assert first.json()["confirmation"] not in dispatcher.get(COMMANDS).text

    second = post(dispatcher, RELEASE, Confirmation=first.json()["confirmation"])
    step(runner)

    (entry,) = dispatcher.get(COMMANDS).json()
    assert (second.status_code, entry["id"]) == (202, first.json()["command"])
    assert (entry["result"], entry["blocker"]) == ("refused", "unknown_train")
    assert entry["confirmed_at"] > entry["time"]


def test_a_confirmation_works_once(dispatcher):
    token = post(dispatcher, RELEASE).json()["confirmation"]
    answers = [post(dispatcher, RELEASE, Confirmation=token) for _ in range(2)]

    assert list(map(outcome, answers)) == [(202, "pending"), (409, "mismatched")]
    assert results(dispatcher) == ["pending", "mismatched"]


def test_it_confirms_only_the_same_command_of_the_same_user(dispatcher, program):
    token = post(dispatcher, RELEASE).json()["confirmation"]

    for client, body, sent in (
        (dispatcher, RELEASE | {"train": "another"}, token),
        (dispatcher, {"kind": "clock.pause"}, token),
        (dispatcher, RELEASE, "made up"),
        (program("admin"), RELEASE, token),
    ):
        assert outcome(post(client, body, Confirmation=sent)) == (409, "mismatched")

    assert post(dispatcher, RELEASE, Confirmation="x" * 201).status_code == 422
    assert post(dispatcher, RELEASE, Confirmation=token).status_code == 202


def test_a_late_confirmation_is_refused(dispatcher):
    token = post(dispatcher, RELEASE).json()["confirmation"]
    let_the_time_run_out()

    assert outcome(post(dispatcher, RELEASE, Confirmation=token)) == (409, "expired")
    assert results(dispatcher) == ["expired"]


def test_the_log_shows_an_abandoned_command_as_expired(dispatcher):
    post(dispatcher, RELEASE)
    let_the_time_run_out()
    assert results(dispatcher) == ["expired"]


def test_the_role_is_checked_again_at_the_second_step(dispatcher):
    token = post(dispatcher, RELEASE).json()["confirmation"]
    Token.objects.update(role="viewer")
    assert outcome(post(dispatcher, RELEASE, Confirmation=token)) == (403, "forbidden")


def test_a_fresh_start_drops_what_awaits_confirmation(runner, dispatcher):
    token = post(dispatcher, RELEASE).json()["confirmation"]
    runs.start_afresh("demo", runner.run.line_revision, runner.run.timetable_revision)
    assert outcome(post(dispatcher, RELEASE, Confirmation=token)) == (409, "dropped")


@pytest.mark.parametrize("second_key", ["first", "second"])
def test_either_step_can_be_retried_under_its_idempotency_key(runner, dispatcher, second_key):
    asked = [post(dispatcher, RELEASE, **{"Idempotency-Key": "first"}) for _ in range(2)]
    (token,) = {answer.json()["confirmation"] for answer in asked}
    headers = {"Idempotency-Key": second_key, "Confirmation": token}

    confirmed = [post(dispatcher, RELEASE, **headers) for _ in range(2)]
    step(runner)

    assert [answer.status_code for answer in confirmed] == [202, 202]
    assert post(dispatcher, RELEASE, **headers).json()["blocker"] == "unknown_train"
    assert results(dispatcher) == ["refused"]


def test_a_command_takes_its_turn_when_it_is_confirmed(runner, dispatcher):
    token = post(dispatcher, RELEASE).json()["confirmation"]
    post(dispatcher, RELEASE | {"kind": "train.emergency_brake"})
    post(dispatcher, RELEASE, Confirmation=token)
    step(runner)

    taken = CommandRecord.objects.order_by("turn").values_list("body__kind", flat=True)
    assert list(taken) == ["train.emergency_brake", "train.release_brake"]
