"""Where signals and balises go on finished track."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from twin.line.model import Balise, Place, Signal
from twin.line.walk import Walk, Way

INSIDE_PLACE_M = (3.0, 20.0)  # balises this far inside each end of a place
APPROACH_M = 100.0  # and one about this far before each stop mark
APPROACH_TOLERANCE_M = 15.0
# With these two, balises are under 250 m apart even across a segment too short to have one.
SPACING_M = 220.0
SHORTEST_WITH_BALISE_M = 15.0


def signals(walk: Walk, places: Sequence[Place], waits: Collection[Way]) -> tuple[Signal, ...]:
    """One at each way out of a section without a switch, except from plain line into a place."""
    with_switch = {walk.segments[switch.normal].section for switch in walk.switches.values()}
    with_place = {place.segment for place in places}

    def needs_signal(way: Way) -> bool:
        section, onward = walk.segments[way.segment].section, walk.onward(way)
        if section in with_switch or not onward:
            return False
        if way.segment in with_place or way in waits:
            return True
        beyond = walk.segments[onward[0].segment]
        return beyond.section != section and beyond.id not in with_place

    return tuple(
        Signal(
            id=f"{way.segment}-{way.direction[0].upper()}",
            segment=way.segment,
            direction=way.direction,
        )
        for way in filter(needs_signal, walk.ways())
    )


def balises(walk: Walk, places: Sequence[Place]) -> tuple[Balise, ...]:
    offsets: dict[str, list[float]] = {segment: [] for segment in walk.segments}
    for place in places:
        for inside_m in INSIDE_PLACE_M:
            if inside_m < place.to_m - place.from_m:
                offsets[place.segment] += [place.from_m + inside_m, place.to_m - inside_m]
    for place in places:
        # Looking back from the stop mark of each direction.
        for way, mark_m in (
            (Way(place.segment, "backward"), place.to_m),
            (Way(place.segment, "forward"), place.from_m),
        ):
            for segment, offset_m in _ahead(walk, way, walk.along_m(way, mark_m) + APPROACH_M):
                if all(abs(offset_m - other) > APPROACH_TOLERANCE_M for other in offsets[segment]):
                    offsets[segment].append(offset_m)
    return tuple(
        Balise(id=f"{segment}.{number}", segment=segment, offset_m=offset_m)
        for segment, fixed in offsets.items()
        for number, offset_m in enumerate(_filled(fixed, walk.segments[segment].length_m), 1)
    )


def _ahead(walk: Walk, way: Way, along_m: float) -> Iterator[tuple[str, float]]:
    """Each (segment, offset) that lies so far from the start of the way, kept off the joints."""
    length_m = walk.length_m(way)
    if along_m <= length_m:
        yield way.segment, walk.along_m(way, min(max(along_m, 1.0), length_m - 1.0))
    else:
        for onward in walk.onward(way):
            yield from _ahead(walk, onward, along_m - length_m)


def _filled(fixed: list[float], length_m: float) -> list[float]:
    """The offsets, with more between them so that none is over half a spacing from an end."""
    if not fixed and length_m < SHORTEST_WITH_BALISE_M:
        return []
    offsets = list(fixed)
    for start, end in pairwise([-SPACING_M / 2, *sorted(fixed), length_m + SPACING_M / 2]):
        gaps = math.ceil((end - start) / SPACING_M)
        offsets += [start + (end - start) * n / gaps for n in range(1, gaps)]
    return sorted({round(min(max(m, 1.0), length_m - 1.0), 1) for m in offsets})
