"""depot = S1 --- S2 -#- S3 --- S4, blocked at 07:20 for ten minutes"""

from functools import cache

from tests.support.disruptions import SECTION, busy_line, carried_out, in_service
from tests.support.twins import must, run_until
from twin.commands import SAFETY_RELATED
from twin.engine import Twin
from twin.foresight.advice import MOST_FORKS, advise
from twin.foresight.forks import fork
from twin.foresight.premises import Premises

ENDED_BY = {
    "platform.hold": "platform.release",
    "service.short_turns": "service.restore",
    "service.single_track": "service.restore",
}


def advised(twin, **options):
    return advise(fork(twin), Premises(twin), seed=7, **options)


@cache
def blockage():
    twin = in_service()
    must(twin, "section.block", section=SECTION)
    return twin, advised(twin)


def test_the_top_option_gives_less_passenger_delay_than_doing_nothing_on_other_seeds():
    twin, advice = blockage()
    best = advice.options[0]
    assert (best.verdict, best.seeds, advice.by) == ("better", 2, "passenger_delay")

    for seed in (101, 102):
        nothing, applied = (
            carried_out(twin, acts, SECTION, twin.t + 600, seed, 4800) for acts in ((), best.acts)
        )
        assert applied.passenger_delay_s < nothing.passenger_delay_s
        assert (applied.refusals, applied.safety_violations) == ([], 0)


def test_the_options_are_varied_ranked_and_bounded():
    _, advice = blockage()
    verdicts = [option.verdict for option in advice.options]
    better = advice.options[: verdicts.index("nothing") + 1]
    delays_s = [option.figures.passenger_delay_s for option in better]

    families = {measure.family for option in advice.options for measure in option.measures}
    assert families >= {"hold_ahead", "hold_behind", "skip", "spare", "single_track"}
    assert set(verdicts[: len(better) - 1]) == {"better"}
    assert delays_s == sorted(delays_s)
    assert (advice.complete, advice.forks <= MOST_FORKS) == (True, True)


def test_each_option_ends_what_it_begins_and_needs_no_second_step_later():
    for option in blockage()[1].options:
        endings = {act.ends: act.command.kind for act in option.acts}
        for index, act in enumerate(option.acts):
            if act.command.kind in ENDED_BY:
                assert endings[index] == ENDED_BY[act.command.kind]
        guarded = [act for act in option.acts if type(act.command) in SAFETY_RELATED]
        assert [(act.at_t, act.awaits) for act in guarded] in ([], [(None, ())])


def test_on_a_quiet_line_the_advice_is_to_do_nothing():
    advice = advised(in_service())

    assert [(option.verdict, option.acts) for option in advice.options] == [("nothing", ())]
    assert advice.recovered


def test_a_search_that_runs_out_of_time_says_so_and_without_passengers_ranks_by_train_delay():
    twin = Twin.start(*busy_line())
    run_until(twin, "07:20")
    must(twin, "section.block", section=SECTION)

    advice = advised(twin, has_time=lambda: False)

    assert (advice.complete, len(advice.options), advice.by) == (False, 3, "train_delay")
    assert advice.options[0].figures.passenger_delay_s is None
