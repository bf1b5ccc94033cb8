import pytest

from tests.support.chaos import Chaos


@pytest.mark.parametrize("seed", range(10))
def test_random_commands_and_faults_endanger_no_train_and_strand_none(seed):
    outcome = Chaos(seed, minutes=60).run()

    assert (outcome.violations, outcome.stuck) == ([], [])
    assert len(outcome.accepted) > 20
