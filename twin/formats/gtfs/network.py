"""The order of a route's stations along its main line and its branches, from what its trips do."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

from twin.errors import InputError, Problem
from twin.line.build.scheme import UP, Arm, Site, links
from twin.line.model import Station

Pattern = tuple[str, ...]  # the stations that a trip calls at

ON_THE_WAY = 1.12  # a station lies between two others if going by it is at most this much longer
LONG_WAY_ROUND = 2.5  # a hop whose track is this much longer than the straight line closes a ring


def runs(pattern: Pattern) -> list[slice]:
    """The pattern in parts, cut wherever the train goes back the way it came."""
    turns = [i for i in range(1, len(pattern) - 1) if pattern[i - 1] == pattern[i + 1]]
    return [slice(start, end + 1) for start, end in pairwise([0, *turns, len(pattern) - 1])]


class Network:
    """A tree of stations. `trips` has the trips of each pattern, those that lead the way first."""

    def __init__(self, trips: Mapping[Pattern, list[str]], plan: Mapping[str, complex]) -> None:
        self._trips, self._plan = trips, plan
        waiting = sorted(trips, key=lambda pattern: -len(pattern))
        self._first = waiting[0]
        self._links: dict[str, list[str]] = {self._first[0]: []}
        while waiting:
            pattern = next((p for p in waiting if any(s in self._links for s in p)), None)
            if pattern is None:
                cause = f"it shares no station with trip {trips[self._first][0]} and those it meets"
                raise self._refusal(waiting[0], cause, "give each line a route of its own")
            if len(set(pattern)) < len(pattern):
                again = Counter(pattern).most_common(1)[0][0]
                raise self._ring(pattern, f"it comes round to {again} again")
            waiting.remove(pattern)
            self._add(pattern)
        self.paths = {pattern: self._checked_path(pattern) for pattern in trips}

    def scheme(self, stations: Mapping[str, Station]) -> Arm:
        """The main line is the way between two ends that carries the most traffic."""
        traffic: Counter[frozenset[str]] = Counter()
        through: set[tuple[str, str, str]] = set()
        for pattern, path in self.paths.items():
            traffic.update(dict.fromkeys(map(frozenset, pairwise(path)), len(self._trips[pattern])))
            for way in (path, path[::-1]):
                through.update(zip(way, way[1:], way[2:], strict=False))

        def worth(path: list[str]) -> tuple[int, int]:
            triples = zip(path, path[1:], path[2:], strict=False)
            unused = sum(len(self._links[t[1]]) > 2 and t not in through for t in triples)
            return -unused, sum(traffic[frozenset(pair)] for pair in pairwise(path))

        ends = [station for station, links in self._links.items() if len(links) == 1]
        main = max((self._path(*pair) for pair in combinations(ends, 2)), key=worth)
        order = [station for station in self.paths[self._first] if station in main]
        if order[1:] and main.index(order[0]) > main.index(order[-1]):
            main.reverse()

        def arm(path: list[str], facing: int, own_from: int) -> Arm:
            sites = {station: Site(stations[station]) for station in path[own_from:]}
            for before, here, after in zip(path, path[1:], path[2:], strict=False):
                for other in self._links[here]:
                    if other not in (before, after):
                        side = facing * self._side(before, here, after, other, through)
                        onward = (p for end in ends if (p := self._path(here, end))[1] == other)
                        branch = arm(max(onward, key=worth), side, 1)
                        sites[here].throats[side].branches.append(branch)
            return Arm(list(sites.values()), facing)

        trunk = arm(main, UP, 0)
        self._check_directions(trunk)
        return trunk

    def _side(
        self, before: str, here: str, after: str, other: str, through: set[tuple[str, str, str]]
    ) -> int:
        """1 if the branch to `other` leaves beyond the station, and -1 if before it."""
        if (beyond := (before, here, other) in through) != ((after, here, other) in through):
            return 1 if beyond else -1
        plan = self._plan
        ahead = (plan[other] - plan[here]) * (plan[after] - plan[before]).conjugate()
        return 1 if ahead.real >= 0 else -1

    def _check_directions(self, trunk: Arm) -> None:
        ways: dict[tuple[str, str], int] = {}
        for before, site, facing in links(trunk):
            one, other = before.station.id, site.station.id
            ways[one, other], ways[other, one] = facing, -facing
        for pattern, path in self.paths.items():
            for first, second in pairwise(pairwise(path)):
                if ways[first] != ways[second]:
                    cause = f"it runs from one arm of the junction at {first[1]} to the other"
                    advice = f"a triangle of tracks cannot be built, so end the trip at {first[1]}"
                    raise self._refusal(pattern, cause, advice)

    def _add(self, pattern: Pattern) -> None:
        known = [i for i, station in enumerate(pattern) if station in self._links]
        for start, end in pairwise(known):
            for index in range(start + 1, end):
                path = self._path(pattern[index - 1], pattern[end])
                link = min(pairwise(path), key=lambda link: self._detour_m(pattern[index], *link))
                if self._detour_m(pattern[index], *link) > self._apart_m(*link):
                    hop = f"{pattern[start]} to {pattern[end]}"
                    raise self._ring(pattern, f"it takes another way from {hop} than other trips")
                self._insert(pattern[index], *link)
        for part, start in ((pattern, known[-1]), (pattern[::-1], len(pattern) - 1 - known[0])):
            for index in range(start + 1, len(part)):
                here, new = part[index - 1], part[index]
                came = self._path(here, part[index - 2])[1] if index > 1 else None
                on_the_way = [
                    (self._detour_m(new, *link) / max(self._apart_m(*link), 1.0), link)
                    for link in self._beyond(here, came)
                ]
                if on_the_way and min(on_the_way)[0] <= ON_THE_WAY - 1:
                    self._insert(new, *min(on_the_way)[1])
                else:
                    self._links[here].append(new)
                    self._links[new] = [here]

    def _insert(self, new: str, one: str, other: str) -> None:
        self._links[new] = [one, other]
        for end, far in ((one, other), (other, one)):
            self._links[end][self._links[end].index(far)] = new

    def _beyond(self, station: str, came: str | None) -> Iterator[tuple[str, str]]:
        """Each link on from a station, without going back to `came`; the nearer first."""
        queue = [(came, station)]
        for previous, here in queue:
            for onward in self._links[here]:
                if onward != previous:
                    queue.append((here, onward))
                    yield here, onward

    def _path(self, start: str, end: str) -> list[str]:
        towards_end: dict[str, str] = {}
        for nearer, further in self._beyond(end, None):
            towards_end[further] = nearer
            if further == start:
                break
        path = [start]
        while path[-1] != end:
            path.append(towards_end[path[-1]])
        return path

    def _checked_path(self, pattern: Pattern) -> list[str]:
        path = [pattern[0]]
        for one, other in pairwise(pattern):
            hop = self._path(one, other)
            track_m = sum(self._apart_m(*link) for link in pairwise(hop))
            if hop[1] in path or track_m > LONG_WAY_ROUND * self._apart_m(one, other):
                raise self._ring(pattern, f"its run from {one} to {other} closes a loop")
            path += hop[1:]
        return path

    def _apart_m(self, one: str, other: str) -> float:
        return abs(self._plan[one] - self._plan[other])

    def _detour_m(self, by: str, one: str, other: str) -> float:
        return self._apart_m(one, by) + self._apart_m(by, other) - self._apart_m(one, other)

    def _ring(self, pattern: Pattern, cause: str) -> InputError:
        advice = (
            "a ring cannot be built, so cut it open: end the feed's trips either side of one gap"
        )
        return self._refusal(pattern, cause, advice)

    def _refusal(self, pattern: Pattern, cause: str, advice: str) -> InputError:
        first, *others = self._trips[pattern]
        place = f"trip {first}" + (f" and {len(others)} like it" if others else "")
        return InputError([Problem(place, cause, suggestion=advice)])
