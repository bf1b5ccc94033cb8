"""Hypothesis as a seeded source of examples."""

from hypothesis import HealthCheck, Phase, given, seed, settings


def for_examples(strategy, count, first_seed, attempt):
    @seed(first_seed)
    @settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def run(example):
        attempt(example)

    run()
