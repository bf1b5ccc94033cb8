"""A twin's whole state as plain data, and as versioned bytes.

The bytes are `BEAMTWIN`, the format's number in one byte, and zlib-compressed MessagePack. Arrays
are stored field by field under their names, so a later format can add fields and still read these.
"""

import hashlib
import zlib

import msgspec
import numpy as np
from msgspec import Struct, field

from twin.analysis.observer import Tally
from twin.ats.boarding import BoardingState
from twin.ats.diversions import DiversionsState
from twin.ats.duties import DutiesState
from twin.ats.dwell import PlatformsState
from twin.ats.regulation import RegulationState
from twin.ats.routing import RoutingState
from twin.ats.stabling import StablingState
from twin.ats.supervision import SupervisionState
from twin.ats.timetables import TimetablesState
from twin.ats.vacancies import Vacancy
from twin.coupling.wiring import CouplingState
from twin.errors import InputError
from twin.journal import JournalState
from twin.kernel.state import Records
from twin.kernel.world import MUTABLE, World
from twin.line.model import Line
from twin.maintenance.wiring import MaintenanceState
from twin.network.faults import FaultsState
from twin.network.health import HealthState
from twin.onboard.unit import UnitState
from twin.operation.failures import FailuresState
from twin.operation.wiring import OperationState
from twin.stc.locks import LocksState
from twin.view import Controls
from twin.view_linked import DaySettings

MAGIC = b"BEAMTWIN"
FORMAT = 1


class State(Struct):
    """All that is not in the kernel's arrays."""

    timetables: TimetablesState
    duties: DutiesState
    journal: JournalState
    units: list[UnitState]
    controls: Controls
    locks: LocksState
    routing: RoutingState
    stabling: StablingState
    supervision: SupervisionState
    regulation: RegulationState
    diversions: DiversionsState
    vacancies: list[Vacancy]
    settings: DaySettings
    platforms: PlatformsState
    operation: OperationState
    coupling: CouplingState
    failures: FailuresState
    faults: FaultsState
    health: HealthState
    tally: Tally
    disabled: int
    boarding: BoardingState = field(default_factory=BoardingState)
    maintenance: MaintenanceState = field(default_factory=MaintenanceState)


class Checkpoint(Struct):
    layout: str
    state: State
    arrays: dict[str, bytes]


def layout_digest(line: Line) -> str:
    """Identifies what the state refers to by index or by name."""
    layout = (
        [(s.id, s.start, s.end, s.section, float(s.length_m)) for s in line.segments],
        [(signal.id, signal.segment, signal.direction) for signal in line.signals],
        [(balise.segment, float(balise.offset_m)) for balise in line.balises],
        [(place.id, place.segment) for place in (*line.platforms, *line.berths)],
        [(train.id, train.vehicle) for train in line.trains],
        [switch.id for switch in line.switches],
        [vehicle.id for vehicle in line.vehicles],
        [cell.id for cell in line.cells],
    )
    return hashlib.sha256(msgspec.msgpack.encode(layout)).hexdigest()


def _columns(world: World) -> dict[str, Records]:
    columns: dict[str, Records] = {}
    for name in MUTABLE:
        array = getattr(world, name)
        fields = array.dtype.names
        columns |= {f"{name}.{each}": array[each] for each in fields} if fields else {name: array}
    return columns


def encode(layout: str, state: State, world: World) -> bytes:
    arrays = {name: column.tobytes() for name, column in _columns(world).items()}
    packed = msgspec.msgpack.encode(Checkpoint(layout, state, arrays))
    return MAGIC + bytes([FORMAT]) + zlib.compress(packed, 1)


def decode(line: Line, data: bytes, world: World) -> State:
    """Fills the world's arrays, and returns the rest."""
    header = len(MAGIC) + 1
    if len(data) < header or not data.startswith(MAGIC):
        raise InputError.at("checkpoint", "it is not a Beamtwin checkpoint")
    if data[header - 1] != FORMAT:
        cause = f"it has format {data[header - 1]}, and this version reads format {FORMAT}"
        raise InputError.at("checkpoint", cause)
    try:
        checkpoint = msgspec.msgpack.decode(zlib.decompress(data[header:]), type=Checkpoint)
    except (zlib.error, msgspec.DecodeError) as error:
        raise InputError.at("checkpoint", f"it is damaged: {error}") from error
    if checkpoint.layout != layout_digest(line):
        raise InputError.at("checkpoint", f"it was made on another layout than that of {line.id}")
    for name, column in _columns(world).items():
        stored = checkpoint.arrays.get(name, b"")
        if len(stored) != column.nbytes:
            raise InputError.at("checkpoint", f"it is damaged: {name} is missing or incomplete")
        column[...] = np.frombuffer(stored, column.dtype).reshape(column.shape)
    return checkpoint.state
