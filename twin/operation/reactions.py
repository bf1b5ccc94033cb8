"""Brings alarms, cameras, holds, protection and brakes into line with all that is the matter.

`review` may be called at any time. While a reaction depends on where a train is, it calls itself
every second; on a quiet line it does not run.
"""

from msgspec import Struct

from twin.events import AlarmCode
from twin.journal import Due
from twin.kernel.state import TICKS_PER_S
from twin.operation import protection
from twin.operation.installations import Installations
from twin.operation.situations import Situation, situations


class Ongoing(Struct):
    code: AlarmCode | None
    subject: str
    cameras: dict[str, int] = {}  # by what they look at
    held: list[str] = []


class ReactionsState(Struct):
    ongoing: dict[str, Ongoing] = {}
    next_tick: int | None = None


class Reactions:
    def __init__(self, state: ReactionsState, site: Installations) -> None:
        self.state, self.site, self.ats, self.journal = state, site, site.ats, site.ats.journal
        self.restrictions = self.ats.interlocking.restrictions
        self.restrictions.imposed = protection.imposed(site)
        self.restrictions.refresh()

    def timer(self, _: int) -> None:
        if self.state.next_tick == self.journal.tick:
            self.state.next_tick = None
            self.review()

    def review(self) -> None:
        site, ats = self.site, self.ats
        self._brake()  # first, as a train that is braked at a platform needs no zone
        site.zones.review()
        for supply in site.zones.dead_supplies():
            site.power.switch(supply, False, {})
        site.power.review()
        doors_moved, changing = site.sheds.review(), site.climate.review()
        ats.dwell.state.jammed = site.platforms_with("door_drive")
        self._keep({situation.key: situation for situation in situations(site)})
        self._protect(doors_moved)
        confined = self._brake()
        self._skip_fires()
        watched = changing or confined or any(unit.state.outfit.incidents for unit in ats.units)
        watched = watched or bool(site.sheds.failed("wash_plant"))
        if watched and self.state.next_tick is None:
            self.state.next_tick = self.journal.tick + TICKS_PER_S
            self.journal.remind(self.state.next_tick, Due.REVIEW, 0)

    def _keep(self, now: dict[str, Situation]) -> None:
        ongoing, journal, linked = self.state.ongoing, self.journal, self.site.linked
        for key in [key for key in ongoing if key not in now]:
            ended = ongoing.pop(key)
            if ended.code:
                journal.clear_alarm(ended.code, ended.subject)
            for number in ended.cameras.values():
                linked.close(number)
        for key, situation in now.items():
            code, subject = situation.code, situation.subject
            known = ongoing.setdefault(key, Ongoing(code, subject))
            if code:
                journal.raise_alarm(code, subject, None, **situation.params)
            cameras = {f"{c.train}/{c.car}/{c.section}": c for c in situation.cameras}
            for spot in [spot for spot in known.cameras if spot not in cameras]:
                linked.close(known.cameras.pop(spot))
            for spot, camera in cameras.items():
                if spot not in known.cameras:
                    known.cameras[spot] = linked.call_up(camera, situation.cause or str(code))
            for platform in situation.platforms:
                if platform not in known.held:
                    known.held.append(platform)
                    root = journal.root_of(code, subject) if code else None
                    self.ats.regulation.hold(platform, situation.hold, root)
                    self._look_again()

    def _protect(self, doors_moved: bool) -> None:
        old, new = self.restrictions.imposed, protection.imposed(self.site)
        self.restrictions.imposed, interlocking = new, self.ats.interlocking
        if doors_moved or new != old:
            interlocking.review()
        if new.gentle != old.gentle:
            for train in range(len(self.ats.units)):
                interlocking.on_limits(train)

    def _brake(self) -> bool:
        """Returns whether there is track on which trains are braked."""
        graph, stopped = self.ats.atlas.graph, self.restrictions.controls.stopped_platforms
        confined = {*protection.confining(self.site), *map(graph.place_section, stopped)}
        for cab in self.ats.cabs:
            if (
                confined
                or cab.state.demands
                or cab.state.outfit.incidents
                or cab.state.failed
                or self.site.failures.state.active
            ):
                demands = protection.demands(self.site, cab.unit, confined)
                if demands != cab.state.demands:
                    cab.state.demands = demands
                    cab.review()
                    self.ats.proceed(cab.index)
        return bool(confined)

    def _skip_fires(self) -> None:
        """DB61 6.36."""
        site, ats = self.site, self.ats
        stations = {
            s
            for name in site.burning
            for s in site.sectors.by_id[name].stations
            if site.sectors.by_id[name].kind == "station"
        }
        burning = [name for name, p in ats.platforms.items() if p.station in stations]
        if burning != ats.regulation.state.burning:
            ats.regulation.state.burning = burning
            for train in range(len(ats.units)):
                ats.skip_now(train)
            self._look_again()

    def _look_again(self) -> None:
        for train in range(len(self.ats.units)):
            self.ats.proceed(train)
