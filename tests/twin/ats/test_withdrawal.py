"""A train is sent to the depot in the morning peak, when a train passes every two minutes:

depot -- T1, T2 --X YQ -- LW -- QS --X JH -- ...      X crossovers, T turnback tracks
"""

from functools import cache

from tests.support.twins import demo, events, must, run_until, seen
from twin.engine import Twin


@cache
def _saved():
    twin = Twin.start(*demo(), daily=False)
    run_until(twin, "07:50")
    return twin.checkpoint()


def next_train_on(track):
    twin = Twin.restore(demo()[0], _saved())
    for _ in range(300):
        twin.run_for(2)
        if there := [train for train in twin.view().trains if train.track == track]:
            return twin, there[0].id
    raise AssertionError(f"no train comes to {track}")


def gets_home_and_delays_nobody_long(twin, train):
    twin.run_for(1500)

    assert events(twin, "alarm_raised", code="deadlock") == []
    assert seen(twin, train).track.startswith("DEPOT")
    assert max(other.delay_s for other in twin.view().trains if other.trip) < 300


def test_it_does_not_set_back_into_the_trains_that_turn_behind_it():
    twin, train = next_train_on("YQ-W3r")  # from T1 to its first platform
    must(twin, "fault.train", train=train, part="auxiliary")
    twin.run_for(50)
    assert seen(twin, train).waiting.subject == "YQ-U"

    must(twin, "train.destination", train=train)
    must(twin, "platform.release", platform="YQ-U")

    gets_home_and_delays_nobody_long(twin, train)


def test_the_trains_on_the_other_track_let_it_cross():
    twin, train = next_train_on("LW~QS-U1")

    must(twin, "train.destination", train=train)

    gets_home_and_delays_nobody_long(twin, train)
