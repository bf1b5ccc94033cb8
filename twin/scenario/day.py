"""Plays a scenario within a whole service day."""

from collections.abc import Iterator

from twin.engine import Twin
from twin.errors import InputError
from twin.kernel.state import ticks
from twin.scenario.model import Scenario
from twin.scenario.player import Player, Playing


def day_player(twin: Twin, scenario: Scenario) -> Player:
    """Refuses, before the day is run, a step that names something that the line does not have."""
    case, *others = scenario.cases
    if others or case.site or case.start is not None:
        cause = "has a site, a start or several cases, and so does not fit into a day"
        raise InputError.at("--scenario", f"{cause}; run it with `beamtwin accept`")
    state = Playing(id=scenario.id, title=scenario.title, cases=1, case=case, next_tick=twin.tick)
    player = Player(twin, state)
    if problems := list(player.script.against(twin)):
        raise InputError(problems)
    return player


def play_day(player: Player, piece_s: float, until_s: float | None = None) -> Iterator[None]:
    """Runs in pieces to `until_s`, or until the steps are over and the last train sleeps."""
    twin, state = player.twin, player.state
    last_tick = None if until_s is None else twin.tick_at(until_s)
    while not state.done and (last_tick is None or state.next_tick <= last_tick):
        player.run_to(min(max(state.next_tick, twin.tick), twin.tick + ticks(piece_s)))
        yield
    yield from (None for _ in twin.run_day(piece_s, until_s))
