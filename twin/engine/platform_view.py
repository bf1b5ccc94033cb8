"""Makes the views of the platforms."""

from collections.abc import Sequence

from twin.engine.doors_view import shut_doors
from twin.engine.next_trains import next_trains
from twin.operation.installations import Installations
from twin.view import TrainView
from twin.view_linked import Notice, PlatformView

ARRIVING_S, SKIPPING_S = 30.0, 120.0  # before which each is announced


def platform_views(site: Installations, trains: Sequence[TrainView]) -> list[PlatformView]:
    ats, state = site.ats, site.ats.dwell.state
    now_s, coming = ats.journal.time_s(ats.journal.tick), next_trains(site)
    gaps, unproved = site.platforms_with("gap"), site.unproved()
    crowds = ats.dwell.boarding.crowds
    waiting = crowds.platforms(now_s) if crowds else {}
    views = {
        name: PlatformView(
            id=name,
            next=coming[name],
            proved=name not in unproved,
            gap_obstructed=name in gaps,
            bypassed=list(state.bypassed.get(name, ())),
            isolated_doors=list(state.isolated.get(name, ())),
            hold=ats.regulation.state.causes.get(name),
            waiting=waiting.get(name, 0) if crowds else None,
            clears=name in state.clearing,
            message=site.linked.message(station=platform.station),
        )
        for name, platform in ats.platforms.items()
    }
    standing = {train.platform: train for train in trains if train.platform}
    emptied = {train.id for train in trains if train.clear_ordered and not train.platform}
    for unit in ats.units:
        if doors := unit.host.state.doors:
            view = views[doors.platform]
            view.doors = "open" if view.doors == "open" else doors.state(ats.journal.tick)
            view.shut_doors = sorted({*view.shut_doors, *shut_doors(ats, unit)[1]})
            view.proved = "doors" in view.bypassed
    for name, view in views.items():
        view.notice = _notice(site, view, standing.get(name), emptied, now_s)
    return list(views.values())


def _notice(
    site: Installations,
    view: PlatformView,
    there: TrainView | None,
    emptied: set[str],
    now_s: float,
) -> Notice | None:
    if view.id in site.ats.regulation.state.burning:
        return "fire"
    if there and there.notice in ("fire", "emergency", "clearing", "doors_closing"):
        return there.notice
    if there:
        return "held" if view.hold or there.notice == "held" else None
    if site.power.coming_up:
        return "power_up"
    if not view.next:
        return None
    first, away_s = view.next[0], view.next[0].arrives_t - now_s
    if not first.stops:
        return "skipping" if away_s <= SKIPPING_S else None
    if away_s <= ARRIVING_S:
        return "clearing" if first.ends or view.clears or first.train in emptied else "arriving"
    return None
