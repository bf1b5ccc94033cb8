"""Who uses what a braking train regenerates, tick by tick (WP 5.5.2).

Nothing stores it and the substations take none back. It feeds the train's own levitation and
auxiliaries, then the other trains of its supply section, and the rest is burnt in resistors.
"""

from twin.kernel.jit import compiled
from twin.kernel.state import TICK_S, Record, Records


@compiled
def open_tick(feeders: Records) -> None:
    for index in range(len(feeders)):
        feeders[index].wanted_j = feeders[index].offered_j = 0.0


@compiled
def _short_j(flow: Record) -> float:
    """What a train needs from outside."""
    needed_j: float = flow.traction_j + flow.levitation_j + flow.auxiliary_j - flow.own_j
    return needed_j


@compiled
def meter(flow: Record, body: Record, vehicle: Record, work_j: float) -> None:
    """One train's tick. `work_j` is what its motors did at the beam, and negative in braking."""
    flow.distance_m = abs(body.moved_m)
    flow.traction_j = max(work_j, 0.0) / vehicle.traction_efficiency
    flow.regenerated_j = max(-work_j, 0.0) * vehicle.regeneration
    flow.levitation_j = vehicle.levitation_w_per_kg * body.mass_kg * TICK_S
    flow.auxiliary_j = vehicle.auxiliary_w * TICK_S
    flow.own_j = min(flow.regenerated_j, flow.levitation_j + flow.auxiliary_j)
    flow.given_j = flow.taken_j = flow.battery_j = flow.drawn_j = 0.0


@compiled
def bid(flow: Record, feeder: Record) -> None:
    feeder.wanted_j += _short_j(flow)
    feeder.offered_j += flow.regenerated_j - flow.own_j


@compiled
def settle(flow: Record, feeder: Record, dead: bool) -> None:
    """Once every train has bid. Each gives, or takes, the same share of its bid."""
    if dead:
        flow.battery_j = _short_j(flow)
        return
    passed_j = min(feeder.wanted_j, feeder.offered_j)
    if passed_j > 0.0:
        flow.given_j = (flow.regenerated_j - flow.own_j) * (passed_j / feeder.offered_j)
        flow.taken_j = _short_j(flow) * (passed_j / feeder.wanted_j)
    flow.drawn_j = _short_j(flow) - flow.taken_j
    feeder.peak_j = max(feeder.peak_j, feeder.wanted_j - passed_j)


@compiled
def book(account: Record, flow: Record) -> None:
    account.distance_m += flow.distance_m
    account.traction_j += flow.traction_j
    account.levitation_j += flow.levitation_j
    account.auxiliary_j += flow.auxiliary_j
    account.regenerated_j += flow.regenerated_j
    account.own_j += flow.own_j
    account.given_j += flow.given_j
    account.taken_j += flow.taken_j
    account.battery_j += flow.battery_j
    account.drawn_j += flow.drawn_j
