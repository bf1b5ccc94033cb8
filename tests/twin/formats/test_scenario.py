import pytest

from tests.support.twins import OUT, events, start
from twin.errors import InputError
from twin.formats.scenario import parse_scenario
from twin.scenario.day import day_player, play_day

TWO_STEPS = b"""
[[step]]
at = 06:03:00
do = { kind = "platform.release", platform = "B-U" }

[[step]]
at = "06:01"
do = { kind = "radio.outage", network = "A", seconds = 60 }
"""


def test_steps_are_taken_in_order_of_time_and_a_refusal_is_recorded():
    scenario, twin = parse_scenario(TWO_STEPS), start(OUT)

    list(play_day(day_player(twin, scenario), 600))

    taken = [(e.t, e.params["step"], e.params["blocker"]) for e in events(twin, "step_taken")]
    assert taken == [(21660, 2, None), (21780, 1, "not_held")]
    assert [event.t for event in events(twin, "fault_ended")] == [21720]
    assert twin.at_rest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"06:01"', b'"6h61"', "step 2: at: '6h61' is not a time"),
        (b'"06:01"', b'"01:00"', "step 2: the day starts at 03:00:00"),
        (b"radio.outage", b"radio.outrage", "step 2: do: .* did you mean radio.outage?"),
        (b'"A"', b'"C"', "step 2: do.network: cannot be 'C'; use A, B"),
        (b"60", b"-1", "step 2: do.seconds: Expected"),
        (b"60", b"nan", "step 2: do.seconds: Expected"),
        (b"B-U", b"B-X", "step 1: the line has no platform 'B-X'"),
        (b"at = 06", b"when = 06", "step 1: when: must be an expression in quotes"),
        (b"[[step]]", b"[[steps]]", "has no steps"),
        (b"[[step]]", b"[[step]", "not valid TOML"),
        (b"do = ", "do =\N{NO-BREAK SPACE}".encode(), "line 4, column 5: .* found no-break space"),
    ],
)
def test_a_mistake_names_the_step_and_the_field(old, new, message):
    with pytest.raises(InputError, match=message):
        day_player(start(OUT), parse_scenario(TWO_STEPS.replace(old, new)))
