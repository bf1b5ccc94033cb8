"""Makes the view of a unit that may be coupled."""

from msgspec.structs import replace

from twin.ats.pairs import Pair
from twin.ats.watch import Watch
from twin.coupling.handshake import curves
from twin.coupling.joint import true_ends
from twin.coupling.steps import Steps
from twin.engine.doors_view import shut_doors
from twin.engine.train_view import add_position, train_view
from twin.kernel.state import TICK_S, Reach
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.passengers.crowds import capacity_of
from twin.view import CouplingView, TrainView


def unit_view(watch: Watch, site: Installations, steps: Steps, unit: Unit) -> TrainView:
    view = train_view(watch, site, unit.host)
    if pair := watch.ats.pairs.of(unit.index):
        leads = unit.index == pair.leader
        if unit.host.mate:
            leads = leads == bool(unit.atlas.rows.bodies[unit.host.index].mate_ahead)
            view = _part_of(view, watch, unit, leads)
        view.coupling = _coupling(steps, pair, unit, leads)
    return view


def _part_of(whole: TrainView, watch: Watch, unit: Unit, leads: bool) -> TrainView:
    """A formation's view, with what is one unit's own."""
    outfit, cab = unit.state.outfit, watch.ats.cabs[unit.index]
    view = replace(
        whole,
        id=unit.id,
        cab=unit.state.cab,
        failed=cab.parts.diagnosed(),
        maintenance=outfit.maintenance,
        isolated_doors=list(outfit.isolated_doors),
        shut_doors=shut_doors(watch.ats, unit)[0],
        air_off_cars=outfit.cars("fire"),
    )
    add_position(view, unit.atlas, *true_ends(unit))
    if whole.passengers:
        share = capacity_of(unit.own_vehicle) / capacity_of(unit.host.vehicle)
        view.passengers = round(whole.passengers * share)
    if view.platform and not leads and not _fits(unit.host, view.platform):
        view.doors, view.platform, view.door_permitted = "closed", None, False
    if not leads and view.authority_m is not None:  # it counts from this unit's front
        way = [*reversed(whole.behind), whole.track]
        view.ahead = [*way[way.index(view.track) + 1 :], *whole.ahead]
        other_m = unit.host.vehicle.length_m - unit.own_vehicle.length_m
        view.authority_m = round(view.authority_m + other_m, 1)
    return view


def _fits(train: Unit, platform: str) -> bool:
    graph = train.atlas.graph
    return graph.fits(graph.place_edges(platform)[0], train.vehicle.length_m)


def _coupling(steps: Steps, pair: Pair, unit: Unit, leads: bool) -> CouplingView:
    view = CouplingView(
        how=pair.how,
        role="leader" if leads else "follower",
        partner=steps.names[pair.partner_of(unit.index)],
        step=pair.step,
        rescue=pair.rescue,
        gap_m=steps.true_gap_m(pair),
    )
    follower = steps.ats.units[pair.follower]
    belief = follower.belief
    if belief.reach == Reach.RELATIVE and belief.leader_tick > 0 and view.gap_m is not None:
        relative_mps, absolute_mps, stopping_m = curves(follower)
        view.age_s = round(float(steps.journal.tick - belief.leader_tick) * TICK_S, 1)
        view.relative_mps, view.absolute_mps = round(relative_mps, 2), round(absolute_mps, 2)
        rest_m = max(belief.leader_rest_m, belief.reported_rear_m) - belief.front_m
        view.stopping_m = round(stopping_m, 1)
        view.leader_stopping_m = round(float(rest_m) - view.gap_m, 1)
    return view
