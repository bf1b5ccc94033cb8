"""The health of the network: its state now, its figures for today, and a sample each minute."""

from typing import Literal

import msgspec
import numpy as np
from msgspec import Struct

from twin.events import Kind, Value
from twin.journal import Due, Journal
from twin.kernel.atlas import Atlas
from twin.kernel.messages import THIN_RSRP_DBM, THIN_SINR_DB, WARNING_TICKS
from twin.kernel.radio_state import METER, Defect, Slice
from twin.kernel.rows import stored_row
from twin.kernel.state import NONE, TICK_S, Records, ticks
from twin.line.radio import NETWORKS, NetworkId
from twin.network.condition import ElementKind
from twin.network.faults import Faults
from twin.network.quality import Limits, Quality, gain, quality_of, total

SAMPLE_S = 60.0

# Delay, rate and handovers: WP 3.4.4. Availability: SMTC 7.1.2, which only both networks together
# must meet. The limits on loss, and those of video and passenger information, are assumptions.
LINK_LIMITS = Limits(
    delay_mean_ms=150,
    delay_p95_ms=150,
    loss=0.01,
    throughput_mbps=1.0,
    handovers_in_time=0.95,
    rsrp_dbm=THIN_RSRP_DBM,
    sinr_db=THIN_SINR_DB,
)
LIMITS = {
    "link": LINK_LIMITS,
    "service": Limits(availability=0.9998),
    "train_control": LINK_LIMITS,
    "train_status": Limits(delay_mean_ms=150, loss=0.01, throughput_mbps=0.1),
    "video": Limits(delay_mean_ms=300, loss=0.01, throughput_mbps=8.0),
    "passenger_information": Limits(delay_mean_ms=300, loss=0.01, throughput_mbps=4.0),
}


class ElementHealth(Struct):
    """`cut_off` works, but is of no use while `cause` has failed."""

    id: str
    kind: ElementKind
    state: Literal["working", "failed", "cut_off"]
    cause: str | None = None


class CellHealth(Struct):
    id: str
    load: float
    jammed: bool
    trains: int
    today: Quality


class SliceHealth(Struct):
    network: NetworkId
    slice: str
    isolated: bool
    recent: Quality  # of the last one to two minutes
    today: Quality


class LinkHealth(Struct):
    cell: str | None
    rsrp_dbm: float | None
    sinr_db: float | None
    silent: bool
    today: Quality


class TrainHealth(Struct):
    id: str
    in_session: bool
    links: list[LinkHealth]  # A and B
    authority_age_s: float | None
    peer: str | None  # the train ahead, while its messages arrive
    availability: float | None  # today, of at least one link
    rejected: dict[str, int]  # today, by the safety layer of the train and of the STC


class FaultHealth(Struct):
    id: int
    command: dict[str, Value]
    until_t: float | None


class NetworkHealth(Struct):
    """Every figure is simulated."""

    day: int
    t: float
    limits: dict[str, Limits]
    availability: float | None
    networks: dict[NetworkId, Quality]  # today's train control
    elements: list[ElementHealth]
    cells: list[CellHealth]
    slices: list[SliceHealth]
    trains: list[TrainHealth]  # those that have been awake today
    faults: list[FaultHealth]


class HealthState(Struct):
    """The slices' meters as they stood at the last two samples, and each network's handovers."""

    readings: list[bytes] = []
    handovers: list[int] = []


class Health:
    def __init__(self, atlas: Atlas, journal: Journal, faults: Faults, state: HealthState) -> None:
        self.atlas, self.journal, self.faults, self.state = atlas, journal, faults, state

    def start_day(self) -> None:
        world = self.atlas.world
        for meters in (world.train_meters, world.cell_meters, world.slice_meters):
            meters[...] = 0
        world.radios["rejected"] = world.radios["cycles"] = world.radios["served_cycles"] = 0
        self.state.readings = [world.slice_meters.tobytes()] * 2
        self.state.handovers = [0] * len(NETWORKS)
        self.journal.forget(Due.SAMPLE)
        self.sample()

    def sample(self, _: int = 0) -> None:
        """Records the last minute, if any train was awake in it, and moves the public load on."""
        world, state = self.atlas.world, self.state
        for index, network in enumerate(NETWORKS):
            handovers = sum([meters[index].handovers for meters in self.atlas.rows.train_meters])
            control = self._since(1, index, Slice.TRAIN_CONTROL)
            if control.packets:
                video = self._since(1, index, Slice.VIDEO)
                self.journal.emit(
                    Kind.NETWORK_SAMPLE,
                    network=network,
                    **{name: getattr(control, name) for name in _SAMPLED},
                    handovers=handovers - state.handovers[index],
                    video_mbps=video.throughput_mbps,
                    video_loss=video.loss,
                    load=round(self.faults.state.load, 2),
                )
            state.handovers[index] = handovers
        state.readings = [state.readings[1], world.slice_meters.tobytes()]
        self.faults.follow_the_day()
        self.journal.remind(self.journal.tick + ticks(SAMPLE_S), Due.SAMPLE, 0)

    def summary(self) -> dict[str, Value]:
        """Of today's train-control messages, on both networks together."""
        world = self.atlas.world
        day = quality_of(total(world.train_meters.reshape(-1)))
        return {
            "radio_messages": day.packets,
            "radio_loss": day.loss,
            "radio_delay_mean_ms": day.delay_mean_ms,
            "radio_delay_p99_ms": day.delay_p99_ms,
            "radio_handovers": day.handovers,
            "radio_handovers_within_100_ms": day.handovers_in_time,
            "radio_link_failures": day.link_failures,
            "radio_availability": _availability(world.radios),
            "radio_rejected": int(world.radios["rejected"].sum()),
        }

    def report(self) -> NetworkHealth:
        line, world, journal = self.atlas.line, self.atlas.world, self.journal
        serving, rows = world.modems["cell"], self.atlas.rows
        trains = np.bincount(serving[serving != NONE], minlength=len(line.cells)).tolist()
        return NetworkHealth(
            day=journal.state.day,
            t=journal.time_s(journal.tick),
            limits=LIMITS,
            availability=_availability(world.radios),
            networks={
                n: quality_of(total(world.train_meters[:, i])) for i, n in enumerate(NETWORKS)
            },
            elements=self._elements(),
            cells=[
                CellHealth(
                    cell.id,
                    round(float(row["load"]), 2),
                    bool(row["jamming_mw"]),
                    count,
                    quality_of(meter),
                )
                for cell, row, count, meter in zip(
                    line.cells, world.radio_cells, trains, rows.cell_meters, strict=True
                )
            ],
            slices=[
                SliceHealth(
                    network,
                    kind.name.lower(),
                    bool(world.carriers[index]["isolated"]),
                    self._since(0, index, kind),
                    quality_of(rows.slice_meters[index][kind]),
                )
                for index, network in enumerate(NETWORKS)
                for kind in Slice
            ],
            trains=[self._train(int(train)) for train in world.radios["cycles"].nonzero()[0]],
            faults=[
                FaultHealth(
                    fault.id,
                    msgspec.to_builtins(fault.command),
                    None if fault.until_tick is None else journal.time_s(fault.until_tick),
                )
                for fault in self.faults.state.active
            ],
        )

    def _since(self, reading: int, network: int, kind: Slice) -> Quality:
        earlier = stored_row(self.state.readings[reading], METER, network * len(Slice) + kind)
        return quality_of(gain(self.atlas.rows.slice_meters[network][kind], earlier))

    def _elements(self) -> list[ElementHealth]:
        """An element is cut off when every cell that depends on it is, by some other failure."""
        faults, line = self.faults, self.atlas.line
        planes = {backhaul.id: backhaul.user_plane for backhaul in line.backhauls}
        causes: dict[str, list[str | None]] = {name: [] for name in faults.topology.kinds}
        cells = zip(line.cells, faults.topology.networks, faults.silenced, faults.cut, strict=True)
        for cell, network, silenced, cut in cells:
            for name in (cell.id, cell.site, cell.backhaul, planes[cell.backhaul], network):
                causes[name].append(silenced or cut)
        for gateway in line.gateways:
            causes[gateway.id] = causes[gateway.user_plane]
        return [
            ElementHealth(name, kind, "failed")
            if name in faults.failed
            else ElementHealth(name, kind, "cut_off", causes[name][0])
            if causes[name] and all(causes[name])
            else ElementHealth(name, kind, "working")
            for name, kind in faults.topology.kinds.items()
        ]

    def _train(self, index: int) -> TrainHealth:
        line, world, tick = self.atlas.line, self.atlas.world, self.journal.tick
        train, radio = self.atlas.rows.onboard[index], world.radios[index]
        in_session, links = train.in_session, []
        meters = self.atlas.rows.train_meters[index]
        for modem, meter in zip(world.modems[index], meters, strict=True):
            attached = modem["cell"] != NONE
            links.append(
                LinkHealth(
                    line.cells[modem["cell"]].id if attached else None,
                    round(float(modem["rsrp_dbm"]), 1) if attached else None,
                    round(float(modem["sinr_db"]), 1) if attached else None,
                    in_session and bool(tick - modem["heard_tick"] > WARNING_TICKS),
                    quality_of(meter),
                )
            )
        talks = train.ahead != NONE and tick - train.peer_tick <= WARNING_TICKS
        return TrainHealth(
            line.trains[index].id,
            in_session,
            links,
            round((tick - train.heard_tick) * TICK_S, 1) if in_session else None,
            line.trains[train.ahead].id if talks else None,
            _availability(world.radios[index : index + 1]),
            {d.name.lower(): int(radio["rejected"][d]) for d in Defect if d is not Defect.LOST},
        )


_SAMPLED = "delay_mean_ms", "delay_p95_ms", "loss", "availability", "rsrp_dbm", "sinr_db"


def _availability(radios: Records) -> float | None:
    cycles = radios["cycles"].sum()
    return round(float(radios["served_cycles"].sum() / cycles), 6) if cycles else None
