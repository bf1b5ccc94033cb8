"""Whether a virtual pair can make its next run as one train."""

from twin.ats.pairs import Pair
from twin.ats.supervision import Supervision
from twin.line.graph import opposite
from twin.line.model import Platform
from twin.plan.roster import start_edge


def _ahead(ats: Supervision, train: int) -> tuple[list[int], str] | None:
    """The edges from a train's front to its next stop, and that stop."""
    working, path = ats.state.workings[train], ats.interlocking.paths[train]
    if not (working and working.on_its_path):
        return None
    stop = working.next_stop()
    first = path.edge_index(ats.units[train].belief.front_m)
    last = path.edge_index(working.marks_m[stop])
    return path.edges[first : last + 1], working.legs[0].calls[stop].place


def _turns_at_next_stop(ats: Supervision, train: int) -> bool:
    working, path = ats.state.workings[train], ats.interlocking.paths[train]
    assert working is not None
    if working.next_stop() < len(working.legs[0].calls) - 1 or ats.stabling.inside(train):
        return False
    onward = [start_edge(ats.atlas, leg) for leg in working.legs[1:2]]
    return onward == [opposite(path.end)] or (
        onward != [path.end] and not ats.atlas.graph.with_traffic(path.end)
    )


def last_stop(ats: Supervision, pair: Pair) -> str | None:
    """The next one, if it is a platform where both will change ends, and so the follower leads."""
    runs = [_ahead(ats, train) for train in pair.trains]
    stop, other = (run[1] if run else None for run in runs)
    there = stop == other and stop in ats.platforms
    return stop if there and all(_turns_at_next_stop(ats, t) for t in pair.trains) else None


def must_part(ats: Supervision, pair: Pair) -> bool:
    """Before the leader alone changes ends, ways or stops differ, or a platform is too short."""
    leading, following = (_ahead(ats, train) for train in pair.trains)
    if not leading:
        return False
    graph, (edges, stop) = ats.atlas.graph, leading
    at_platform = isinstance(graph.places.get(stop), Platform)
    turns = _turns_at_next_stop(ats, pair.leader) and not last_stop(ats, pair)
    if turns or (at_platform and not ats.pairs.fits(pair, stop)):
        return True
    if not following or edges[0] not in following[0]:
        return False
    theirs = following[0][following[0].index(edges[0]) :]
    if any(one != other for one, other in zip(edges, theirs, strict=False)):
        return True
    shorter = stop if len(edges) < len(theirs) else following[1]
    return len(theirs) > 1 and stop != following[1] and shorter in ats.platforms
