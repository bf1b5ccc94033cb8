"""Which asset a fault or an alarm is about (CJJ 5.8.3).

A train's fault that names no unit, such as `inverter`, is laid on the assembly that holds them.
"""

from collections.abc import Iterable, Mapping
from typing import get_args

from twin.commands import Command, equipment, radio
from twin.events import AlarmCode, Value
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.register import AssetRegister
from twin.network.condition import ElementKind

# The part of a train's asset, where it is not named like the fault.
TRAIN_PARTS: dict[str, str] = {
    "inverter": "traction",
    "brake_unit": "brakes",
    "brake_system": "brakes",
    "levitation_unit": "levitation",
    "door_drive": "doors",
    "door_status": "door_loop",
}
_OF_SUBJECT: dict[AlarmCode, str] = {
    AlarmCode.SWITCH_UNDETECTED: "switch:{}",
    AlarmCode.AXLE_COUNTER_FAILED: "axle_counter:{}",
    AlarmCode.AREA_DOWN: "stc:{}",
    AlarmCode.AREA_LINK_DOWN: "stc:{}/link",
    AlarmCode.POWER_LOST: "traction_supply:{}",
    AlarmCode.PLATFORM_DOORS: "platform_doors:{}/circuit",
    AlarmCode.TRAIN_RADIO_FAILURE: "train:{}/radio",
    AlarmCode.SLEEP_FAILED: "train:{}/sleep_unit",
    AlarmCode.STOP_MISSED: "train:{}/ato",
    AlarmCode.INTERFERENCE: "cell:{}",
    AlarmCode.ISOLATION_LOST: "network:{}",
}
_SHED_PARTS: dict[str, AssetType] = {"door": "shed_door", "wash_plant": "wash_plant"}


def assets_of_alarm(
    register: AssetRegister, code: str, subject: str, params: Mapping[str, Value]
) -> list[Asset]:
    """None for an alarm of the service, of an incident, or of a mere consequence."""
    parts = [part for part in str(params.get("parts") or "").split(",") if part]
    names: Iterable[str]
    match code:
        case AlarmCode.TRAIN_FAULT | AlarmCode.TRAIN_DEGRADED | AlarmCode.WAKE_FAILED:
            names = (_train_part(subject, part) for part in parts)
        case AlarmCode.STC_CHANNEL_FAILED:
            names = (f"stc:{subject}/{part}" for part in parts)
        case AlarmCode.SHED_FAULT:
            names = (f"{_SHED_PARTS.get(part)}:{subject}" for part in parts)
        case AlarmCode.RADIO_FAILURE:
            names = [f"{params.get('element')}:{subject}"]
        case AlarmCode.DOORS_TIMED_OUT if params.get("side") == "platform":
            names = [f"platform_doors:{params.get('platform')}"]
        case AlarmCode.DOORS_TIMED_OUT:
            names = [f"train:{subject}/doors"]
        case _ if code in _OF_SUBJECT:
            names = [_OF_SUBJECT[AlarmCode(code)].format(subject)]
        case _:
            names = [subject] if code.startswith("asset_") else []
    return [register.by_id[name] for name in dict.fromkeys(names) if name in register.by_id]


def asset_of_fault(register: AssetRegister, fault: Command) -> Asset | None:
    """None for an incident, or for a disturbance from outside."""
    return next(filter(None, map(register.by_id.get, _candidates(fault))), None)


def _candidates(fault: Command) -> list[str]:
    match fault:
        case equipment.SwitchFault(switch=name):
            return [f"switch:{name}"]
        case equipment.AxleCounterFault(section=name):
            return [f"axle_counter:{name}"]
        case equipment.StcFault(area=name, part=part):
            return [f"stc:{name}/{part}"]
        case equipment.TrainFault(train=name, part=train_part):
            return [_train_part(name, train_part)]
        case equipment.PlatformFault(platform=name, part="door_drive"):
            return [f"platform_doors:{name}"]
        case equipment.PlatformFault(platform=name, part="door_status"):
            return [f"platform_doors:{name}/circuit"]
        case equipment.ShedFault(shed=name, part=shed_part):
            return [f"{_SHED_PARTS[shed_part]}:{name}"]
        case equipment.PowerFault(supply=name):
            return [f"traction_supply:{name}"]
        case radio.Outage(network=network):
            return [f"network:{network}"]
        case radio.EquipmentFailure(element=name):
            return [f"{kind}:{name}" for kind in get_args(ElementKind)]
        case radio.TrainRadioFailure(train=name, network=one):
            return [f"train:{name}/modem-{one}" if one else f"train:{name}/radio"]
    return []


def _train_part(train: str, part: str) -> str:
    return f"train:{train}/{TRAIN_PARTS.get(part, part)}"
