"""What a vehicle dispatcher sees of one train, by system and car (WP 5.4.6, appendices 1 and 2)."""

from collections.abc import Callable, Iterator
from math import isnan
from typing import Literal

from msgspec import Struct

from twin.analysis.energy import JOULES_PER_KWH
from twin.commands.incidents import TrainIncidentKind
from twin.events import AlarmCode, Value
from twin.kernel.state import TICK_S
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.gauges import SCALES, SIDES, Quantity
from twin.maintenance.usage import platform_side
from twin.maintenance.wiring import Maintenance
from twin.operation.situations import COVERS
from twin.view import TrainView
from twin.view_linked import Doors

System = Literal[
    "train", "control", "traction", "brakes", "levitation", "auxiliary", "air", "doors", "saloon"
]
Health = Literal["sound", "warning", "failed"]
Result = Literal["untested", "testing", "passed", "failed"]
Demand = Literal["traction", "coasting", "braking", "emergency"]
Word = Literal[Health, Result, Demand, Doors, "isolated"]
TESTS = "self_test", "static_test", "dynamic_test"
IDLE_EFFORT = 0.02


class Cell(Struct, omit_defaults=True):
    """Without a `car`, it is of the whole train. `mark` tells it from the others in its row."""

    value: Value
    abnormal: bool = False
    car: int | None = None
    asset: str | None = None
    mark: str = ""


class Row(Struct, omit_defaults=True):
    """`words` says what a text value is: a `Word`, or else a mode, a station and so on."""

    item: str
    cells: list[Cell]
    unit: str = ""
    decimals: int = 0
    words: str = "vehicle_word"


class VehicleStates(Struct):
    train: str
    cars: int
    day: int
    t: float
    systems: dict[System, list[Row]]


def vehicle_states(maintenance: Maintenance, view: TrainView) -> VehicleStates:
    sheet, journal = _Sheet(maintenance, view), maintenance.journal
    systems: dict[System, Iterator[Row]] = {
        "train": sheet.train(),
        "control": sheet.control(),
        "traction": sheet.traction(),
        "brakes": sheet.brakes(),
        "levitation": sheet.levitation(),
        "auxiliary": sheet.auxiliary(),
        "air": sheet.air(),
        "doors": sheet.doors(),
        "saloon": sheet.saloon(),
    }
    rows = {system: list(found) for system, found in systems.items()}
    return VehicleStates(view.id, sheet.cars, journal.state.day, journal.time_s(journal.tick), rows)


def _one(item: str, value: Value, abnormal: object = False, words: str = "vehicle_word") -> Row:
    return Row(item, [Cell(value, bool(abnormal))], words=words)


def _figure(item: str, value: float | None, unit: str, decimals: int = 0) -> Row:
    return Row(
        item, [Cell(None if value is None else round(float(value), decimals) + 0.0)], unit, decimals
    )


def _mark(asset: Asset) -> str:
    """Its number or letter. A speed sensor is R for radar or I for inductive, with its end."""
    last = asset.part.replace("_", "-").split("-")[-1]
    if asset.type == "speed_sensor":
        return asset.part[0].upper() + last
    return "" if last.islower() else last


class _Sheet:
    def __init__(self, maintenance: Maintenance, view: TrainView) -> None:
        console, register = maintenance.breakdowns.console, maintenance.inventory.register
        self.view, self.unit, self.ats = view, console.cabs[view.id].unit, console.ats
        self.cars, self.awake = self.unit.own_vehicle.cars, view.mode != "SLEEP"
        world, host = self.ats.atlas.world, self.unit.host.index
        self.body, self.flow = world.bodies[host], world.flows[host]
        self.account = world.train_accounts[self.unit.index]
        self.distance_m = world.bodies[self.unit.index]["distance_m"]
        self.assets = list(register.within(register.by_id[f"train:{view.id}"]))
        self.failed = set(maintenance.breakdowns.failed())
        self.warned = set(maintenance.monitoring.state.warned)
        self.calls = console.site.linked.state.calls
        self.gauges = maintenance.inventory.gauges
        self.values = maintenance.monitoring.sensors.read().values

    def train(self) -> Iterator[Row]:
        view, vehicle, load = self.view, self.unit.own_vehicle, self.unit.host.state.load
        yield _one("mode", view.mode, view.mode not in ("FAM", "SLEEP"), "mode")
        yield _one("work_state", view.work_state, words="work_state")
        yield _one("maintenance", view.maintenance, view.maintenance)
        yield _figure("speed", abs(view.speed_mps) * 3.6, "km/h")
        yield _figure("limit", view.permitted_mps and view.permitted_mps * 3.6, "km/h")
        yield _figure("distance", self.distance_m / 1000, "km", 1)
        yield _figure("mass", vehicle.mass_t + load * vehicle.payload_t, "t", 1)
        yield _figure("load", 100 * load, "%")
        yield _figure("cab", view.cab, "")
        yield from (self._test(test) for test in TESTS)
        yield from self._health("vehicle_network", "coupler")

    def control(self) -> Iterator[Row]:
        view = self.view
        yield _one("requests", view.requests, view.requests, "mode")
        yield _one("standstill", not view.speed_mps)
        yield _one("jogging", view.activity == "jogging")
        yield _one("obstacle", found := view.sighted in ("object", "person"), found)
        yield _one("perception_bypassed", view.perception_bypassed, view.perception_bypassed)
        yield from self._health("controller", "controller_channel", "ato", "sleep_unit", "display")
        yield from self._health("speed_sensor", "balise_reader", "integrity", "perception")
        yield from self._health("train_radio", "modem", "train_link")
        yield self._measured("link_margin", 0)

    def traction(self) -> Iterator[Row]:
        view, atlas = self.view, self.ats.atlas
        section = atlas.graph.section[int(self.body["edge"])]
        live = not atlas.world.sections[section]["dead"]
        yield _one("rail_live", live, self.awake and not live)
        yield _one("collector", view.collector)
        yield _one("demand", self._demand(), view.brake)
        yield _figure("effort", 100 * view.effort, "%")
        yield _figure("traction_force", max(self._force_kn(), 0), "kN")
        yield _figure("traction_power", self._power_kw("traction_j"), "kW")
        yield _one("traction_cut", view.traction_cut)
        yield _figure("traction_energy", self.account["traction_j"] / JOULES_PER_KWH, "kWh", 1)
        yield from self._health("traction", "breaker", "inverter")

    def brakes(self) -> Iterator[Row]:
        yield _one("emergency_brake", self.view.brake, self.view.brake, "brake")
        yield _one("holding", self.awake and bool(self.unit.host.belief.holding))
        yield _figure("brake_force", max(-self._force_kn(), 0), "kN")
        yield _figure("regenerating", self._power_kw("regenerated_j"), "kW")
        yield _figure("regenerated", self.account["regenerated_j"] / JOULES_PER_KWH, "kWh", 1)
        yield from self._health("brakes", "holding_brake", "brake_unit")

    def levitation(self) -> Iterator[Row]:
        down = "levitation" in self.unit.state.failed
        yield _one("afloat", self.awake and not down, down)
        yield _figure("levitation_power", self._power_kw("levitation_j"), "kW")
        yield self._measured("levitation_gap", 1)
        yield self._measured("magnet_temperature", 0)
        yield from self._health("levitation", "levitation_unit")

    def auxiliary(self) -> Iterator[Row]:
        yield _figure("auxiliary_power", self._power_kw("auxiliary_j"), "kW")
        yield _figure("auxiliary_energy", self.account["auxiliary_j"] / JOULES_PER_KWH, "kWh", 1)
        yield _one("on_battery", drawn := self._power_kw("battery_j") > 0, drawn)
        yield self._measured("battery_charge", 0)
        yield _one("lights", self.view.lights)
        yield from self._health("auxiliary", "battery")

    def air(self) -> Iterator[Row]:
        view = self.view
        yield self._by_car(
            "cooling", lambda car: view.air_conditioning and car not in view.air_off_cars
        )
        yield _one("fresh_air", view.fresh_air)
        yield _one("air_by_centre", "air_conditioning" in view.switched)
        yield from self._health("air_conditioning", "air_conditioner")

    def doors(self) -> Iterator[Row]:
        unproved = "door_status" in self.unit.state.failed
        yield _one("doors_permitted", self.view.door_permitted)
        yield _one("doors_locked", self.view.doors == "closed" and not unproved, unproved)
        for side in SIDES:
            doors = [a for a in self._of("door") if a.part.split("-")[1] == side]
            yield Row(f"doors_{side}", [self._door(door, side) for door in doors])
        yield self._incidents("door_release", "door_release")
        yield from self._health("doors", "door_loop")

    def saloon(self) -> Iterator[Row]:
        view = self.view
        calling = {call.car for call in self.calls if call.train == view.id}
        yield _one("destination", view.destination, words="place")
        yield _one("platform", view.platform, words="place")
        yield _one("next_stop", view.next_stop, words="place")
        yield _one("notice", view.notice, words="notice")
        yield self._by_car("intercom", calling.__contains__, abnormal=True)
        yield self._incidents("fire", "fire")
        yield self._incidents("emergency_handle", "emergency_handle")
        yield self._incidents("tampering", *COVERS)

    def _of(self, kind: AssetType) -> list[Asset]:
        return [asset for asset in self.assets if asset.type == kind]

    def _cell(self, asset: Asset, value: Value) -> Cell:
        abnormal = asset.id in self.failed or asset.id in self.warned
        return Cell(value, abnormal, asset.place.car, asset.id, _mark(asset))

    def _state(self, asset: Asset) -> Health:
        return (
            "failed"
            if asset.id in self.failed
            else "warning"
            if asset.id in self.warned
            else "sound"
        )

    def _health(self, *kinds: AssetType) -> Iterator[Row]:
        for kind in kinds:
            yield Row(kind, [self._cell(asset, self._state(asset)) for asset in self._of(kind)])

    def _measured(self, quantity: Quantity, decimals: int) -> Row:
        cells = []
        for asset in self._of(SCALES[quantity].asset):
            own = self.gauges.of_asset[asset.id]
            value = next(
                self.values.item(i) for i in own if self.gauges.all[i].quantity == quantity
            )
            cells.append(self._cell(asset, None if isnan(value) else round(value, decimals)))
        return Row(quantity, cells, SCALES[quantity].unit, decimals)

    def _by_car(self, item: str, holds: Callable[[int], bool], abnormal: bool = False) -> Row:
        cars = range(1, self.cars + 1)
        return Row(item, [Cell(holds(car), abnormal and holds(car), car) for car in cars])

    def _incidents(self, item: str, *kinds: TrainIncidentKind) -> Row:
        return self._by_car(item, self.unit.state.outfit.cars(*kinds).__contains__, abnormal=True)

    def _door(self, door: Asset, side: str) -> Cell:
        view, cycle = self.view, self.unit.host.state.doors
        if door.part.removeprefix("door-") in view.isolated_doors:
            return Cell("isolated", True, door.place.car, door.id, _mark(door))
        if self._state(door) == "failed":
            return self._cell(door, "failed")
        used = cycle and SIDES[platform_side(self.unit, self.ats.platforms[cycle.platform])] == side
        moves = used and int(_mark(door)) not in view.shut_doors
        return self._cell(door, view.doors if moves else "closed")

    def _test(self, test: str) -> Row:
        """Of the last waking."""
        life = self.unit.host.state.life
        alarm = self.ats.journal.state.alarms.get(f"{AlarmCode.WAKE_FAILED}/{self.unit.id}")
        reached = str(alarm.params["test"]) if alarm else life.stage
        if reached == test:
            return _one(test, "failed" if alarm else "testing", alarm)
        passed = life.ready or (reached in TESTS and TESTS.index(reached) > TESTS.index(test))
        return _one(test, "passed" if passed else "untested")

    def _demand(self) -> Demand | None:
        effort = self.view.effort
        if self.view.brake or not self.awake:
            return "emergency" if self.view.brake else None
        return (
            "traction"
            if effort > IDLE_EFFORT
            else "braking"
            if effort < -IDLE_EFFORT
            else "coasting"
        )

    def _force_kn(self) -> float:
        return float(self.awake * self.body["effort_mps2"] * self.body["mass_kg"] / 1000)

    def _power_kw(self, use: str) -> float:
        return float(self.awake * self.flow[use] / TICK_S / 1000)
