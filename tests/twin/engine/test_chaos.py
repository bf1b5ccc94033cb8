import pytest

from tests.support.chaos import Chaos


@pytest.mark.parametrize("seed", range(1, 6))
def test_random_commands_and_faults_endanger_no_train_and_strand_none(seed):
    outcome = Chaos(seed, minutes=60).run()

    assert (outcome.violations, outcome.stuck) == ([], [])
    assert len(outcome.accepted) > 20


def test_two_routes_set_by_hand_that_lead_a_train_to_each_other_do_not_hang_the_twin():
    outcome = Chaos(1078, minutes=120).run()

    assert (outcome.violations, outcome.stuck) == ([], [])
