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


RICH = """
[[case]]
site = "platform"
start = "arrives - 20"

[[case.step]]
when = "train.speed_kmh > 10"
let = { cab = "train.cab" }
do = { kind = "platform.hold", platform = "$platform" }
trigger = true

[[case.step.expect]]
text.zh = "车门打开"
within = 30
that = "train.doors == 'open' and event('arrival', train, platform=platform)"
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"platform"', '"platfrom"', "^case 1: site: .* did you mean platform\\?$"),
        ("arrives - 20", "arives", "case 1: start: nothing is named arives; did you mean arrives"),
        ("arrives - 20", "train", "case 1: start: 'train' is not a time"),
        ("speed_kmh", "sped_kmh", "step 1: when: train has no field sped_kmh; .* speed_kmh"),
        ("speed_kmh > 10", "doors > 10", "when: train.doors is a text, not a number"),
        ("> 10", "= 10", "when: cannot read .* compare with =="),
        ("> 10", "> 1e99", "when: a number may be 1e\\+15 at most"),
        ("train.speed_kmh > 10", "__import__('os')", "when: there is no function __import__"),
        ("train.speed_kmh > 10", "train.__class__", "when: train has no field __class__"),
        ("train.speed_kmh > 10", "[x for x in t]", "when: .* cannot be used in a condition"),
        ("train.speed_kmh > 10", "(" * 290 + "1" + ")" * 290, "when: cannot read"),
        ("{ cab =", "{ train =", "let.train: choose a name"),
        ("train.cab", "zone()", "let.cab: must be a single value"),
        ("$platform", "$train", "do.platform: needs a platform, but train is a train"),
        (', platform = "$platform"', "", "step 1: do: platform.hold needs platform"),
        ("trigger =", "triger =", "step 1: triger: .* did you mean trigger"),
        ("trigger = true", 'refused = "not_hold"', "step 1: refused: .* did you mean not_held"),
        ("text.zh", "text.cn", "step 1, expect 1: text: the languages are en and zh"),
        ("within = 30", "", "expect 1: needs exactly one of within, throughout and never"),
        ("within = 30", 'within = "30 s"', "expect 1: within: must be a number of seconds"),
        ("'open'", "'opne'", "expect 1: that: train.doors is never 'opne'; did you mean open"),
        ("== 'open'", "in ['open', 'shut']", "that: train.doors is never 'shut'"),
        ("== 'open'", "== true", "that: train.doors is a text, but true is true or false"),
        ("'arrival'", "'arival'", "that: there is no event 'arival'; did you mean arrival"),
        ("platform=", "plaform=", "has no field plaform; did you mean platform"),
        ("event('arrival'", "alarm('fier'", "that: code is never 'fier'; did you mean fire"),
    ],
)
def test_a_mistake_in_a_case_is_found_before_it_runs(old, new, message):
    assert parse_scenario(RICH.encode()).cases[0].steps[0].expect[0].text.en == "车门打开"
    with pytest.raises(InputError, match=message):
        parse_scenario(RICH.replace(old, new).encode())


def test_a_case_with_a_site_is_sent_to_accept():
    with pytest.raises(InputError, match="run it with `beamtwin accept`"):
        day_player(start(OUT), parse_scenario(RICH.encode()))


def test_a_day_takes_steps_by_condition_too():
    text = """
    [[step]]
    at = "06:00"
    when = "trips['1'].speed_kmh > 30"
    let = { first = "trips['1']" }
    do = { kind = "passengers.announce", train = "$first", text = "$$2 a ride" }
    expect = [{ within = 0, that = "first.message == '$2 a ride'" }]
    """
    player = day_player(start(OUT), parse_scenario(text.encode()))

    list(play_day(player, 600))

    assert [check.passed for check in player.state.checks] == [True, True]
    assert 21605 < events(player.twin, "announcement")[0].t < 21630
    assert player.twin.at_rest
