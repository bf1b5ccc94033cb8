"""Random commands and faults on a random generated line, and the way back to automatic working."""

import random
from dataclasses import dataclass, field
from typing import get_args

import msgspec

from tests.support.lines import stations_at
from twin.commands import Command
from twin.commands.day import WorkState
from twin.commands.doors import Bypass
from twin.commands.emergency import Device, Resettable
from twin.commands.equipment import PlatformPart, ShedPart, StcPart, TrainPart
from twin.commands.incidents import ObstacleKind, Sky, TrainIncidentKind
from twin.engine import Twin
from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line
from twin.maintenance.assets import TRAITS
from twin.maintenance.gauges import GAUGED
from twin.modes import Mode
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes

FIRST_S = 6 * 3600
RECOVERY_S = 4 * 3600
# The way back to FAM. A train without its position drives in RM or RRM until it has found it.
TOWARDS_FAM = {"EUM": "RM", "RM": "CM", "CAM": "CM", "AM": "CM", "CM": "FAM"}
MESSAGE_FAULTS = "repeated", "late", "reordered", "corrupted", "foreign", "lost"
UNDO = {
    "closed_signals": ("signal.reopen", "signal"),
    "blocked_signals": ("signal.unblock", "signal"),
    "locked_switches": ("switch.unlock", "switch"),
    "blocked_switches": ("switch.unblock", "switch"),
    "blocked_sections": ("section.unblock", "section"),
    "disturbed_sections": ("section.reset", "section"),
    "limits_kmh": ("speed_limit.cancel", "section"),
    "stopped_platforms": ("platform.reset_stop", "platform"),
    "skipped_platforms": ("platform.unskip", "platform"),
    "dwells_s": ("platform.dwell", "platform"),
}
CHOICES = {  # where a field's values depend on the kind
    "fault.stc": {"part": get_args(StcPart)},
    "fault.platform": {"part": get_args(PlatformPart)},
    "fault.shed": {"part": get_args(ShedPart)},
    "train.reset": {"part": get_args(Resettable)},
    "incident.train": {"what": get_args(TrainIncidentKind)},
    "incident.obstacle": {"what": get_args(ObstacleKind)},
    "platform.bypass": {"what": get_args(Bypass)},
}
IN_THE_DEPOT = "train.wake", "train.sleep", "train.shunt", "train.wash", "train.cleaning"
# How often, against 1 for every other kind. Whole new trips and timetables have their own tests.
WEIGHTS = {
    "train.mode": 8,
    "train.drive": 4,
    "fault.train": 6,
    "incident.train": 3,
    "fault.stopping": 2,
    "train.shunt": 2,
    "train.wash": 2,
    "route.set": 4,
    "route.release": 3,
    "route.cancel": 2,
    "train.destination": 2,
    "train.trip": 2,
    "train.couple": 10,
    "train.uncouple": 2,
    "train.rescue": 6,
    "trip.add": 0,
    "plan.publish": 0,
    "demand.set": 0,
}


@dataclass
class Outcome:
    hours: float = 0.0
    commands: int = 0
    accepted: set[str] = field(default_factory=set)
    refused: int = 0
    violations: list[dict] = field(default_factory=list)  # outside RM and EUM
    drivers_violations: int = 0
    deadlocks: int = 0  # that supervision broke up
    stuck: list[str] = field(default_factory=list)


def kinds():
    """Each kind of command, and its class."""
    return {option.__struct_config__.tag: option for option in get_args(Command)}


class Chaos:
    def __init__(self, seed, minutes, twin=None):
        self.random, self.minutes, self.outcome = random.Random(seed), minutes, Outcome()
        self.twin = twin or self._generate(seed)
        self.modes = {}

    def run(self):
        """Disturbs the service, puts all right, and lets every train finish its day."""
        twin = self.twin
        if twin.t < FIRST_S:
            twin.run_to(twin.tick_at(FIRST_S))
        first_s, pause_s = twin.t, self.random.choice((5, 20, 60))
        while twin.t < first_s + 60 * self.minutes:
            self._run_for(self.random.expovariate(1 / pause_s))
            self._throw()
            if self.random.random() < 0.3:
                self._put_right(share=0.25)
        last_s = max(twin.t, *(trip.end_s for trip in twin.timetable.trips)) + RECOVERY_S
        while not twin.at_rest and twin.t < last_s:
            self._put_right(share=1.0)
            self._run_for(60)
        self.outcome.hours = (twin.t - first_s) / 3600
        workings = zip(twin.line.trains, twin.supervision.state.workings, strict=True)
        self.outcome.stuck = [train.id for train, working in workings if working]
        return self.outcome

    def give(self, kind, **fields):
        refusal = self.twin.apply(msgspec.convert({"kind": kind, **fields}, Command))
        self.outcome.commands += 1
        self.outcome.refused += bool(refusal)
        if not refusal:
            self.outcome.accepted.add(kind)
        return refusal

    def _generate(self, seed):
        rng, kms = self.random, [0.0]
        for _ in range(rng.randint(2, 7)):
            kms.append(round(kms[-1] + rng.uniform(0.8, 2.6), 2))
        headway_s = rng.choice((150, 180, 240, 300))
        vehicles = rng.sample(default_vehicles(), 1)
        pairs = vehicles[0].cars == 2 and rng.random() < 0.8
        line = build_line(stations_at(*kms), vehicles=vehicles, headway_s=headway_s, pairs=pairs)
        running, until_s = RunningTimes(line).between, FIRST_S + 60 * self.minutes + 1200
        timetable = all_stops(line, running, from_s=FIRST_S, until_s=until_s, headway_s=headway_s)
        return Twin.start(line, timetable, seed, daily=False)

    def _run_for(self, seconds):
        self.twin.run_for(seconds)
        for event in self.twin.take_events():
            params = event.params
            if event.kind == "mode_changed":
                self.modes[params["train"]] = params["mode"]
            elif event.kind == "alarm_raised":
                self.outcome.deadlocks += params["code"] == "deadlock"
            elif event.kind == "safety_violation":
                if self.modes.get(params["train"]) in ("RM", "EUM"):
                    self.outcome.drivers_violations += 1
                else:
                    self.outcome.violations.append({"t": event.t, **params})

    def _throw(self):
        """Half the time, a command aims at what lies just ahead of a train."""
        rng, options = self.random, kinds()
        kind = rng.choices(list(options), [WEIGHTS.get(kind, 1) for kind in options])[0]
        values = self._values(kind) | CHOICES.get(kind, {})
        fields = {
            entry.encode_name: rng.choice(values[entry.name])
            for entry in msgspec.structs.fields(options[kind])
            if entry.name in values and (entry.required or rng.random() < 0.8)
        }
        if kind in ("train.couple", "train.uncouple", "train.rescue") and rng.random() < 0.9:
            fields = rng.choice(self._likely(kind) or [fields])
        self.give(kind, **fields)

    def _likely(self, kind):
        """Fields that name trains which are near each other, or coupled."""
        twin, rng = self.twin, self.random
        names, couplings = twin.locks.names, twin.couplings
        if kind == "train.uncouple":
            places = [None, None, *rng.sample(list(twin.atlas.graph.places), 3)]
            trains = [names[train] for pair in couplings.pairs for train in pair.trains]
            return [{"train": train, "place": place} for train in trains for place in places]
        on_duty = [train for train, w in enumerate(twin.supervision.state.workings) if w]
        ahead = {train: couplings.steps.stc.next_ahead(train) for train in on_duty}
        queued = [(leader, train) for train, leader in ahead.items() if leader is not None]
        if kind == "train.rescue":
            dead = (pair for pair in queued if couplings.mechanical.rescue.stranded(pair[0]))
            return [{"train": names[train], "casualty": names[leader]} for leader, train in dead]
        berthed = rng.sample(found := [*twin.supervision.stabling.double_berths()], len(found[:1]))
        idle = [t for t in range(len(names)) if couplings.mechanical.berthing.resting_at(t)]
        joins = [(inner, outer) for outer, inner in berthed]
        joins += [(rng.choice(idle), rng.choice(on_duty or idle))] if idle else []
        return [
            {"train": names[train], "leader": names[leader], "how": how, "platform": platform}
            for how, pairs in (("virtual", queued + berthed), ("mechanical", joins))
            for leader, train in pairs
            for platform in (None, couplings.pairs.stop_of(leader))
            if platform is None or how == "virtual"
        ]

    def _values(self, kind):
        twin, rng, line, view = self.twin, self.random, self.twin.line, self.twin.view()
        graph, routes = twin.atlas.graph, list(twin.atlas.table.routes.values())
        awake = [train for train in view.trains if train.mode != "SLEEP"] or view.trains
        manned = [train for train in awake if train.mode != "FAM"]
        train = rng.choice(rng.choice((awake, awake, manned or awake, manned or view.trains)))
        if kind in IN_THE_DEPOT:
            train = rng.choice(view.trains)
        if rng.random() < 0.5:
            near = {train.track, *train.ahead}
            routes = [r for r in routes if graph.segment(r.approach).id in near] or routes
        if kind in ("route.cancel", "route.release") and view.routes:
            routes = [twin.atlas.table.routes[route.id] for route in view.routes]
        passages = [passage for route in routes for passage in route.passages]
        switches = [line.switches[lie.switch].id for passage in passages for lie in passage.lies]
        if kind in ("switch.control", "switch.move_locally"):
            switches = [*view.controls.authorised_switches, *view.controls.switch_control]
        return {
            "train": [train.id],
            **{name: [other.id for other in awake] for name in ("leader", "casualty")},
            "how": ["virtual", "mechanical"],
            "route": [route.id for route in routes],
            "signal": [line.signals[route.signal].id for route in routes],
            "section": [graph.sections[passage.section] for passage in passages],
            "switch": switches or [switch.id for switch in line.switches],
            "platform": [platform.id for platform in line.platforms],
            "station": [station.id for station in line.stations],
            "place": list(graph.places),
            "area": list(twin.locks.restrictions.areas),
            "trip": [t.id for t in twin.timetable.trips if t.start_s > twin.t - 300][:8]
            or ["none"],
            "cell": [cell.id for cell in line.cells],
            "element": [part.id for part in (*line.cells, *line.backhauls, *line.gateways)],
            "network": ["A", "B"],
            "alarm": [alarm.id for alarm in view.alarms] or [0],
            "fault": MESSAGE_FAULTS if "message" in kind else [f.id for f in view.faults] or [1],
            "part": get_args(TrainPart),
            "mode": ["central", "local", "emergency"]
            if "switch" in kind
            else [*get_args(Mode), "CM", "RM"],
            "by": ["timetable", "headway"],
            "to": ["centre", "station", "depot"],
            "position": ["normal", "reverse"],
            "shunting": [False, False, True],
            "granted": [True, False],
            "handle": [1.0, 1.0, 0.5, 0.0, -1.0],
            "percent": [100, 90, 80, 70],
            "kmh": [15, 25, 45, 80],
            "seconds": [20, 60, 300],
            "headway_s": [120, 240],
            "trains": [1, 2, 3],
            "sector": list(twin.atlas.sectors.by_id),
            "shed": list(twin.atlas.sectors.sheds),
            "supply": list(twin.atlas.sectors.supplies),
            "zone": [zone.id for zone in view.zones if zone.id] or [0],
            "camera": [camera.id for camera in view.cameras] or [0],
            "call": [call.id for call in view.calls] or [0],
            **{name: [True, False] for name in ("open", "automatic", "locally")},
            "on": [True, True, False],
            "state": get_args(WorkState),
            "device": get_args(Device),
            "sky": get_args(Sky),
            "wind_mps": [0, 10, 20, 30],
            "side": ["left", "right"],
            "door": [1, 2, 4, 8],
            "car": [1, 2, 3],
            "minutes": [1, 5],
            "error_m": [-20, -3, -0.5, 0.5, 3, 7],
            "failed_jogs": [0, 1, 3],
            "text": ["Hello"],
            "asset": self._assets(kind),
            "hours": [0.1, 0.3],
            "scale": [0, 10, 100],
            "version": ["9.0"],
        }

    def _assets(self, kind):
        """Those of one type, so that the many balises and doors do not crowd the others out."""
        register = self.twin.maintenance.inventory.register
        types = GAUGED if kind == "fault.wear" else TRAITS
        return [asset.id for asset in register.of_type(self.random.choice(sorted(types)))] or [""]

    def _put_right(self, share):
        """Undoes about this share of all that differs from automatic working."""
        view = self.twin.view()
        for kind, fields in self._undoings(view):
            if self.random.random() < share:
                self.give(kind, **fields)

    def _undoings(self, view):
        controls = view.controls
        yield from (("fault.clear", {"fault": fault.id}) for fault in view.faults)
        condition = self.twin.maintenance.report()
        yield from (("asset.repair", {"asset": asset}) for asset in condition.wearing)
        if condition.rates.scale:
            yield "fault.rates", {"scale": 0}
        yield from (("radio.restore", {"fault": f.id}) for f in self.twin.faults.state.active[:])
        yield from (("platform.release", {"platform": platform}) for platform in view.held)
        yield from (("service.restore", {"section": d.section}) for d in controls.diversions)
        yield from (("route.release", {"route": name}) for name in list(self.twin.locks.presets))
        for name, (kind, subject) in UNDO.items():
            yield from ((kind, {subject: value}) for value in getattr(controls, name))
        for switch in controls.switch_control:
            yield "switch.control", {"switch": switch, "mode": "central"}
        if controls.manual_signals:
            yield "routing.automatic", {}
        if controls.headway_s:
            yield "regulation.set", {"by": "timetable"}
        yield from self._of_incidents(view)
        for train, working in zip(view.trains, self.twin.supervision.state.workings, strict=True):
            if working and working.destination:
                yield "train.automatic", {"train": train.id}
            if train.coupling and train.coupling.step in ("checked", "coupled"):
                yield "train.uncouple", {"train": train.id}
            if train.handle is not None:
                yield "train.drive", {"train": train.id}
            if train.mode in TOWARDS_FAM:
                lost = train.mode in ("CM", "CAM") and not train.located
                yield (
                    "train.mode",
                    {"train": train.id, "mode": "RM" if lost else TOWARDS_FAM[train.mode]},
                )
            elif train.release == "mode":
                mode = "RM" if train.mode == "RRM" else "CM" if train.located else "RRM"
                yield "train.mode", {"train": train.id, "mode": mode}
            if train.brake:
                yield "train.release_brake", {"train": train.id}

    def _of_incidents(self, view):
        yield from (("zone.lift", {"zone": zone.id}) for zone in view.zones if zone.id)
        yield from (("intercom.end", {"call": call.id}) for call in view.calls)
        yield from (("power.switch", {"supply": name, "on": True}) for name in view.dead_supplies)
        if view.weather.wind_mps or view.weather.special:
            yield "weather.set", {}
            yield "weather.special", {"on": False}
        for sector in view.sectors:
            yield "staff.switch", {"sector": sector.id, "on": False}
            yield "weather.zone", {"sector": sector.id, "on": False}
        if not view.settings.automatic_clearing:
            yield "clearing.set", {"automatic": True}
        for platform in view.platforms:
            if platform.clears:
                yield "platform.clear", {"platform": platform.id, "on": False}
        for train in view.trains:
            blocker = train.waiting and train.waiting.blocker
            if blocker == "clearing" and train.platform:
                yield "platform.confirm_clear", {"platform": train.platform}
            if blocker == "doors_held":
                yield "train.doors", {"train": train.id, "open": False}
            if train.maintenance:
                yield "train.maintenance", {"train": train.id, "on": False}
            if train.mode != "SLEEP" and not train.collector:
                yield "train.device", {"train": train.id, "device": "collector"}
            if train.wake_stage == "failed":
                yield "train.sleep", {"train": train.id, "locally": True}
