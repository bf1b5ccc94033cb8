from datetime import datetime

import pytest

from tests.support.live import COMMANDS, post, step


@pytest.fixture
def viewer(runner, program, demo_line):
    """After six commands: applied, refused, applied, forbidden, unconfirmed and applied."""
    dispatcher, viewer = program("dispatcher"), program("viewer")
    hold = {"kind": "platform.hold", "platform": demo_line.platforms[0].id}
    for client, body in (
        (dispatcher, hold),
        (dispatcher, {"kind": "train.emergency_brake", "train": "云溪 100%"}),
        (program("instructor"), {"kind": "clock.speed", "speed": 5}),
        (viewer, hold),
        (dispatcher, {"kind": "section.unblock", "section": "S1"}),
        (dispatcher, hold | {"kind": "platform.release"}),
    ):
        post(client, body)
        step(runner)
    return viewer


def test_an_entry_tells_who_gave_what_when_and_with_which_result(runner, program, demo_line):
    client, platform = program("dispatcher"), demo_line.platforms[0].id
    post(program("viewer"), {"kind": "clock.pause"})
    came_t = runner.engine.t
    taken_t = step(runner, 3)["t"]
    post(client, {"kind": "platform.hold", "platform": platform})
    step(runner)

    applied, forbidden = client.get(COMMANDS).json()

    assert datetime.fromisoformat(applied.pop("time")).tzinfo
    assert applied == {
        "id": forbidden["id"] + 1,
        "user": "dispatcher",
        "role": "dispatcher",
        "channel": "rest",
        "kind": "platform.hold",
        "arguments": {"platform": platform},
        "safety": False,
        "confirmed_at": None,
        "run": runner.run.pk,
        "tick": runner.engine.tick - 1,
        "day": 0,
        "t": taken_t,
        "result": "applied",
        "blocker": None,
        "subject": None,
        "train": None,
    }
    assert (forbidden["result"], forbidden["t"], forbidden["tick"]) == ("forbidden", came_t, None)


def test_the_log_is_searched_filtered_and_paged(viewer, demo_line, django_assert_max_num_queries):
    with django_assert_max_num_queries(4):
        entries = viewer.get(COMMANDS).json()[::-1]
    place = {entry["id"]: index for index, entry in enumerate(entries)}

    for filters, found in (
        ({"user": "instructor"}, [2]),
        ({"kind": "platform.hold"}, [3, 0]),
        ({"kind": "platform.hold, clock.speed", "result": "applied"}, [2, 0]),
        ({"result": "forbidden,unconfirmed"}, [4, 3]),
        ({"exclude": "platform.hold,platform.release"}, [4, 2, 1]),
        ({"safety": "true"}, [4]),
        ({"q": f"{demo_line.platforms[0].id.lower()} DISPATCHER"}, [5, 0]),
        ({"q": "unknown_train"}, [1]),
        ({"q": "云溪"}, [1]),
        ({"q": "%"}, [1]),
        ({"since": entries[2]["time"], "until": entries[4]["time"]}, [3, 2]),
        ({"until": "2000-01-01T00:00"}, []),
        ({"day": 0, "since_t": entries[1]["t"], "until_t": entries[3]["t"]}, [2, 1]),
        ({"day": 1}, []),
        ({"user": "dispatcher", "limit": 2, "before": entries[5]["id"]}, [4, 1]),
    ):
        answer = viewer.get(COMMANDS, filters).json()
        assert [place[entry["id"]] for entry in answer] == found, filters


def test_a_bad_filter_is_named(runner, program):
    viewer = program("viewer")
    for name, value in {
        "kind": "train.fly",
        "exclude": "train",
        "result": "lost",
        "since": "yesterday",
        "since_t": "nan",
        "q": "x" * 201,
    }.items():
        answer = viewer.get(COMMANDS, {name: value})
        assert (answer.status_code, answer.json()["problems"][0]["place"]) == (422, name)
