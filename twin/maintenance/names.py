"""What assets are called, in English and in Chinese."""

from twin.maintenance.assets import Asset, AssetType

Words = tuple[str, str]

TYPE_NAMES: dict[AssetType, Words] = {
    "centre": ("Control centre", "控制中心"),
    "sector": ("Sector", "区域"),
    "train": ("Train", "列车"),
    "ats_server": ("Supervision server", "行车指挥服务器"),
    "workstation": ("Workstation", "工作站"),
    "stc": ("Safety control centre", "列车安全控制中心"),
    "stc_channel": ("Channel", "通道"),
    "stc_link": ("Link to other areas", "区域间通信单元"),
    "power_panel": ("Power panel", "电源屏"),
    "ups": ("UPS", "不间断电源"),
    "switch": ("Switch", "道岔"),
    "signal": ("Signal", "信号机"),
    "axle_counter": ("Axle counter", "计轴"),
    "balise": ("Balise", "应答器"),
    "platform_doors": ("Platform doors", "站台门"),
    "platform_door": ("Platform door", "滑动门"),
    "door_circuit": ("Door safety circuit", "站台门安全回路"),
    "gap_detector": ("Gap detector", "间隙探测装置"),
    "traction_supply": ("Traction supply", "牵引供电分区"),
    "shed_door": ("Shed door", "库门"),
    "wash_plant": ("Wash plant", "洗车机"),
    "network": ("Radio network", "无线网络"),
    "user_plane": ("User-plane function", "用户面功能"),
    "gateway": ("Gateway", "接入网关"),
    "backhaul": ("Backhaul", "回传链路"),
    "site": ("Radio site", "基站站址"),
    "cell": ("Cell", "小区"),
    "train_radio": ("Train radio", "车载无线设备"),
    "modem": ("Modem", "无线终端"),
    "train_link": ("Train-to-train link", "车车通信单元"),
    "controller": ("Onboard train control", "车载列控设备"),
    "controller_channel": ("ATP channel", "ATP 通道"),
    "ato": ("ATO unit", "ATO 单元"),
    "display": ("Cab display", "人机界面"),
    "speed_sensor": ("Speed sensor", "测速传感器"),
    "balise_reader": ("Balise reader", "应答器读取单元"),
    "integrity": ("Integrity circuit", "完整性回路"),
    "perception": ("Perception unit", "主动感知单元"),
    "sleep_unit": ("Sleep and wake-up unit", "休眠唤醒单元"),
    "vehicle_network": ("Vehicle network", "车辆网络"),
    "traction": ("Traction", "牵引系统"),
    "inverter": ("Inverter", "牵引逆变器"),
    "breaker": ("Main breaker", "主断路器"),
    "brakes": ("Brakes", "制动系统"),
    "brake_unit": ("Brake unit", "制动单元"),
    "holding_brake": ("Holding brake", "保持制动"),
    "levitation": ("Levitation", "悬浮系统"),
    "levitation_unit": ("Levitation unit", "悬浮单元"),
    "doors": ("Doors", "车门系统"),
    "door": ("Door", "车门"),
    "door_loop": ("Door safety loop", "车门安全回路"),
    "auxiliary": ("Auxiliary supply", "辅助电源"),
    "battery": ("Battery", "蓄电池"),
    "air_conditioning": ("Air conditioning", "空调系统"),
    "air_conditioner": ("Air conditioner", "空调机组"),
    "coupler": ("Coupler", "车钩"),
}
# What tells a part from others of its type, besides its number or letter.
_MARKS: dict[str, Words] = {
    "left": ("left", "左"),
    "right": ("right", "右"),
    "radar": ("radar", "雷达"),
    "inductive": ("inductive", "感应"),
}


def name_of(asset: Asset, chinese: bool = False) -> str:
    """Such as "Switch P1", or "T01 · Door left 2"."""
    kind = TYPE_NAMES[asset.type][chinese]
    if not asset.part:
        return f"{kind} {asset.owner}"
    pieces = asset.part.replace("_", "-").split("-")
    marks = (
        _MARKS[p][chinese] if p in _MARKS else p for p in pieces if p in _MARKS or not p.islower()
    )
    return " ".join((asset.owner, "·", kind, *marks))


def names_of(asset: Asset) -> dict[str, str]:
    """As an alarm, or any named part of a line, has them."""
    return {"name": name_of(asset), "name_zh": name_of(asset, chinese=True)}
