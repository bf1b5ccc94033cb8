"""Checks that segments, switches, buffer stops and sections make one sound graph."""

from collections.abc import Iterator, Sequence

from twin.errors import Problem
from twin.line.check_values import fault
from twin.line.model import Line, Segment, Switch
from twin.line.walk import Walk


def track_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    yield from _node_problems(line, walk)
    for switch in line.switches:
        yield from (fault(switch, cause) for cause in _switch_faults(switch, walk))
    sections: dict[str, list[Segment]] = {}
    for segment in line.segments:
        sections.setdefault(segment.section, []).append(segment)
    for section, segments in sections.items():
        main, *others = _connected_groups(segments)
        for group in others:
            yield Problem(f"section {section}", f"{group[0].id} is not joined to {main[0].id}")
    for group in _connected_groups(line.segments)[1:]:
        more = f", nor are {len(group) - 1} more joined to it" if len(group) > 1 else ""
        yield fault(group[0], f"is not connected to the rest of the line{more}")


def _node_problems(line: Line, walk: Walk) -> Iterator[Problem]:
    buffers = {buffer.id for buffer in line.buffer_stops}
    for buffer in line.buffer_stops:
        if (degree := len(walk.leaving.get(buffer.id, ()))) != 1:
            yield fault(buffer, f"must be at a node where one segment ends, but {degree} do")
    for node, ways in walk.leaving.items():
        names = ", ".join(way.segment for way in ways)
        if node in walk.switches or node in buffers:
            continue
        if len(ways) == 1:
            yield Problem(f"segment {names}", f"has an open end at {node} with no buffer stop")
        elif len(ways) == 3:
            yield Problem(f"node {node}", f"joins three segments ({names}) but has no switch")
        elif len(ways) > 3:
            cause = f"joins {len(ways)} segments ({names}); even a switch joins only three"
            yield Problem(f"node {node}", cause)


def _switch_faults(switch: Switch, walk: Walk) -> Iterator[str]:
    meeting = sorted(way.segment for way in walk.leaving.get(switch.id, ()))
    if meeting != sorted((switch.toe, switch.normal, switch.reverse)):
        found = ", ".join(meeting) or "none"
        yield f"toe, normal and reverse must be the three segments at its node, which has {found}"
        return
    normal, reverse = walk.segments[switch.normal], walk.segments[switch.reverse]
    if normal.section != reverse.section:
        yield f"its legs must be in one section, not in {normal.section} and {reverse.section}"
    for leg in (normal, reverse):
        if leg.length_m < switch.length_m:
            yield f"leg {leg.id} is {leg.length_m:g} m, less than its own {switch.length_m:g} m"
        other = walk.switches.get(leg.end if leg.start == switch.id else leg.start)
        if other and other.id > switch.id and leg.id in (other.normal, other.reverse):
            yield f"shares leg {leg.id} with switch {other.id}; split it into one for each"


def _connected_groups(segments: Sequence[Segment]) -> list[list[Segment]]:
    """The segments in groups that hang together, largest first."""
    at_node: dict[str, list[Segment]] = {}
    for segment in segments:
        for node in (segment.start, segment.end):
            at_node.setdefault(node, []).append(segment)
    groups, seen = [], set()
    for first in segments:
        if first.id in seen:
            continue
        seen.add(first.id)
        group = [first]
        for segment in group:
            for other in (*at_node[segment.start], *at_node[segment.end]):
                if other.id not in seen:
                    seen.add(other.id)
                    group.append(other)
        groups.append(group)
    return sorted(groups, key=len, reverse=True)
