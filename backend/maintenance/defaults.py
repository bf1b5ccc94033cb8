"""The plans and the stock that new books begin with. All of them are assumptions."""

from backend.maintenance.models import Books, InspectionPlan, Spare
from twin.maintenance.assets import AssetType

# The type of asset, the names, and the days and cycles between inspections.
PLANS: tuple[tuple[AssetType, str, str, int, int | None], ...] = (
    ("train", "Fortnightly train check", "列车双周检", 14, None),
    ("doors", "Door drives and locks", "车门驱动与锁闭检查", 90, 40_000),
    ("levitation", "Levitation magnets and gaps", "悬浮电磁铁与间隙检查", 90, None),
    ("switch", "Switch drive and locks", "道岔驱动与锁闭检查", 30, 10_000),
    ("platform_doors", "Platform door drives", "站台门驱动检查", 90, 30_000),
    ("stc", "STC changeover test", "安全控制中心倒机试验", 90, None),
    ("traction_supply", "Supply rail and breakers", "供电轨与断路器检查", 90, None),
    ("ups", "UPS discharge test", "不间断电源放电试验", 180, None),
    ("site", "Antennas and feeders", "天线与馈线检查", 180, None),
    ("axle_counter", "Axle counter calibration", "计轴校准", 365, None),
    ("signal", "Signal lamps and sighting", "信号机灯光与显示距离检查", 365, None),
)
# The code, the names, the stock and the minimum.
SPARES = (
    ("SW-DET", "Switch detection contact", "道岔表示接点", 6, 2),
    ("SW-DRV", "Switch drive motor", "道岔驱动电机", 2, 1),
    ("AXC-HEAD", "Axle counter head", "计轴磁头", 6, 2),
    ("BALISE", "Balise", "应答器", 10, 4),
    ("SIG-LAMP", "Signal lamp unit", "信号机灯光单元", 8, 3),
    ("STC-CPU", "STC processor board", "安全控制中心主机板", 3, 1),
    ("ATP-CPU", "ATP processor board", "ATP 主机板", 4, 2),
    ("SPEED", "Speed sensor", "测速传感器", 6, 2),
    ("MODEM", "Train modem", "车载无线终端", 4, 2),
    ("RADIO", "Cell radio unit", "基站射频单元", 3, 1),
    ("DOOR-DRV", "Door drive", "门机", 8, 3),
    ("LEV-CTL", "Levitation controller", "悬浮控制器", 6, 2),
    ("INVERTER", "Inverter module", "逆变器模块", 2, 1),
    ("BATTERY", "Battery module", "蓄电池模块", 8, 4),
)


def fill(books: Books) -> None:
    InspectionPlan.objects.bulk_create(
        InspectionPlan(
            books=books, asset_type=kind, name=name, name_zh=zh, every_days=days, every_cycles=count
        )
        for kind, name, zh, days, count in PLANS
    )
    Spare.objects.bulk_create(
        Spare(books=books, code=code, name=name, name_zh=zh, quantity=stock, minimum=minimum)
        for code, name, zh, stock, minimum in SPARES
    )
