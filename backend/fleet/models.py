"""The fleet belongs to a line's file, so these are parts of a line and share its revisions."""

from backend.core.columns import nested, number, text, whole
from backend.core.labels import names
from backend.lines.models import Named, Part
from twin.line import model, vehicle


class Vehicle(Part, Named):
    struct = vehicle.Vehicle

    cars = whole("cars", "编组辆数")
    length_m = number("length (m)", "长度（m）")
    width_m = number("width (m)", "宽度（m）")
    height_m = number("height (m)", "高度（m）")
    mass_t = number("empty mass (t)", "自重（t）")
    payload_t = number("full load (t)", "满载载重（t）")
    capacity = whole("passengers at full load", "满载载客量")
    rotating_mass_factor = number("rotating mass factor", "回转质量系数")
    max_speed_kmh = number("top speed (km/h)", "最高速度（km/h）")
    traction_kmh_n = nested(
        "traction (km/h, N)", "牵引特性（km/h，N）", "[[0, 40000], [120, 9000]]"
    )
    resistance_n = nested(
        "resistance A + Bv + Cv² (N)", "基本阻力 A + Bv + Cv²（N）", "[300, 9, 4]"
    )
    max_acceleration_mps2 = number("top acceleration (m/s²)", "最大加速度（m/s²）")
    service_brake_mps2 = number("service brake (m/s²)", "常用制动减速度（m/s²）")
    emergency_brake_mps2 = number("emergency brake (m/s²)", "紧急制动减速度（m/s²）")
    brake_delay_s = number("brake delay (s)", "制动延时（s）")
    brake_build_up_s = number("brake build-up (s)", "制动建立时间（s）")
    traction_cut_off_s = number("traction cut-off (s)", "牵引切除时间（s）")
    emergency_build_up_s = number("emergency build-up (s)", "紧急制动建立时间（s）")
    brake_noise = number("brake noise (share)", "制动误差（比例）")
    odometry_noise = number("odometry noise (share)", "测距误差（比例）")
    traction_efficiency = number("traction efficiency", "牵引效率")
    regeneration_efficiency = number("regeneration efficiency", "再生制动效率")
    levitation_kw_per_t = number("levitation (kW/t)", "悬浮功率（kW/t）")
    auxiliary_kw = number("auxiliaries (kW)", "辅助功率（kW）")

    class Meta(Part.Meta):
        default_related_name = "vehicles"
        verbose_name, verbose_name_plural = names("vehicle type", "vehicle types", "车型")


class Train(Part):
    struct = model.Train

    vehicle = text("vehicle type", "车型")
    berth = text("home berth", "初始停车位")

    class Meta(Part.Meta):
        default_related_name = "trains"
        verbose_name, verbose_name_plural = names("train", "trains", "列车")
