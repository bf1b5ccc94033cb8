"""What `trial` writes: trial.json, and a report to print."""

from collections import Counter
from collections.abc import Iterator

import msgspec

from twin.formats.report_page import Html, both, page, table, tag, verdict
from twin.line.model import Line
from twin.proving.deadlocks import Sign
from twin.proving.hazards import Each, Hazard, Rates, System
from twin.proving.indicators import Indicator, Unit
from twin.proving.trial import Outcome
from twin.timetable import clock_text

FORMAT = 1

Words = tuple[str, str]  # Chinese and English

NAMES: dict[str, Words] = {
    "fulfilment": ("运行图兑现率", "Timetable fulfilment"),
    "punctuality": ("列车正点率", "Punctuality"),
    "reliability": ("列车服务可靠度", "Service reliability"),
    "withdrawal_rate": ("退出正线运营故障率", "Withdrawals from service"),
    "vehicle_failure_rate": ("车辆系统故障率", "Vehicle failures"),
    "signalling_failure_rate": ("信号系统故障率", "Signalling failures"),
    "platform_door_failure_rate": ("站台门故障率", "Platform door failures"),
    "degradation_rate": ("故障退出全自动运行模式率", "Falls out of FAM"),
    "wake_success": ("唤醒自检成功率", "Successful wake-ups"),
    "sleep_success": ("休眠成功率", "Successful sleeps"),
}
UNITS: dict[Unit, Words] = {
    "percent": ("百分比", "%"),
    "10k_km_per_delay": ("万列公里/次", "10,000 km per delay"),
    "per_10k_km": ("次/万列公里", "per 10,000 km"),
    "per_10k_cycles": ("次/万次", "per 10,000 cycles"),
}
_SYSTEMS: dict[System, Words] = {
    "signalling": ("信号", "Signalling"),
    "communication": ("通信", "Communication"),
    "vehicle": ("车辆", "Vehicle"),
    "platform_doors": ("站台门", "Platform doors"),
    "installations": ("供电与车辆基地", "Power and depot"),
    "outside": ("外部因素", "Outside causes"),
}
_EACH: dict[Each, Words] = {
    "train": ("列车小时", "train hours"),
    "running_train": ("唤醒列车小时", "hours awake"),
    "passenger_train": ("载客列车小时", "hours in service"),
    "door_cycle": ("单门动作次数", "cycles of one door"),
    "platform": ("站台小时", "platform hours"),
    "station": ("车站小时", "station hours"),
    "section": ("区段小时", "section hours"),
    "switch": ("道岔小时", "switch hours"),
    "area": ("STC 小时", "STC hours"),
    "shed": ("库门小时", "shed hours"),
    "supply": ("供电分区小时", "supply section hours"),
    "radio_element": ("无线设备小时", "radio element hours"),
    "line": ("小时", "hours"),
}
_SIGNS: dict[Sign, Words] = {
    "alarm": ("死锁报警", "Deadlock alarm"),
    "stuck": ("无故障仍等待一小时", "Waited an hour with nothing under repair"),
    "not_home": ("结束时未回库", "Not home at the end"),
}


def figure(indicator: Indicator) -> str:
    return "—" if indicator.value is None else f"{indicator.value:.2f}"


def limit(indicator: Indicator) -> str:
    return f"{'≥' if indicator.bound == 'at_least' else '≤'} {indicator.limit:g}"


def dump_trial(outcome: Outcome, rates: Rates) -> bytes:
    data = {"format": FORMAT, **msgspec.structs.asdict(outcome), "rates": rates}
    return msgspec.json.format(msgspec.json.encode(data)) + b"\n"


def render_trial(line: Line, outcome: Outcome, rates: Rates) -> bytes:
    run = both(
        f"连续 {outcome.days} 天，随机种子 {outcome.seed}，故障率倍数 {outcome.scale:g}。"
        "故障按下列故障率随机发生，由模拟调度员处置；指标取决于这些故障率。",
        f"Days: {outcome.days}. Seed: {outcome.seed}. Scale of the rates: {outcome.scale:g}. "
        "Troubles come by chance at the rates below, and a simulated dispatcher deals with them. "
        "The indicators depend on those rates.",
    )
    parts = _indicators(outcome), _stopping(outcome), _safety(outcome), _days(outcome)
    body = tag("p", run), *(html for part in parts for html in part), *_hazards(outcome, rates)
    return page(line, "试运行报告", "Trial run", body)


def _heads(*words: Words) -> list[Html]:
    return [both(*pair) for pair in words]


def _indicators(outcome: Outcome) -> Iterator[Html]:
    yield tag("h2", both("关键指标（DB61 7.1）", "Indicators"))
    heads = _heads(
        ("指标", "Indicator"),
        ("公式", "Formula"),
        ("分子", "Numerator"),
        ("分母", "Denominator"),
        ("实测", "Measured"),
        ("限值", "Limit"),
        ("单位", "Unit"),
        ("结论", "Verdict"),
    )
    rows = (
        (
            both(*NAMES[one.id]),
            one.formula,
            *(f"{n:,.0f}{' km' * isinstance(n, float)}" for n in (one.numerator, one.denominator)),
            figure(one),
            limit(one),
            "%" if one.unit == "percent" else both(*UNITS[one.unit]),
            verdict(one.met),
        )
        for one in outcome.indicators
    )
    yield table(heads, rows)


def _stopping(outcome: Outcome) -> Iterator[Html]:
    yield tag("h2", both("停车精度（GBT 13.1.3.10）", "Stopping accuracy"))
    heads = _heads(
        ("首次停稳的真实误差", "True error, first standstill"),
        ("停车次数", "Stops"),
        ("超出", "Outside"),
        ("实测", "Measured"),
        ("要求", "Required"),
        ("结论", "Verdict"),
        ("95% 单侧置信下限", "95% lower bound"),
        ("下限达到要求", "The bound meets it"),
    )
    rows = (
        (
            f"± {one.within_m:g} m",
            f"{one.stops:,}",
            one.outside,
            None if one.share is None else f"{one.share:.4%}",
            f"≥ {100 * one.required:g}%",
            verdict(one.met),
            f"{one.lower_bound:.4%}",
            both("是", "Yes") if one.proved else both("否", "No"),
        )
        for one in outcome.stopping
    )
    yield table(heads, rows)


def _safety(outcome: Outcome) -> Iterator[Html]:
    yield tag("h2", both("安全与死锁", "Safety and deadlocks"))
    counted = (
        (both("安全违规", "Safety violations"), outcome.safety_violations),
        (both("死锁", "Deadlocks"), outcome.deadlocks),
    )
    heads = _heads(("项目", "What"), ("次数", "Count"), ("结论", "Verdict"))
    yield table(heads, ((name, count, verdict(not count)) for name, count in counted))
    found: list[tuple[int, float, object, object, object]] = [
        *(
            (e.day, e.t, e.params["train"], e.params["place"], e.params["violation"])
            for e in outcome.violations
        ),
        *((d.day, d.t, d.train, d.track, both(*_SIGNS[d.sign])) for d in outcome.deadlocked),
    ]
    if found:
        heads = _heads(
            ("日", "Day"), ("时间", "Time"), ("列车", "Train"), ("地点", "Place"), ("项目", "What")
        )
        yield table(heads, ((day + 1, clock_text(t), *rest) for day, t, *rest in found))


def _days(outcome: Outcome) -> Iterator[Html]:
    yield tag("h2", both("逐日统计", "Day by day"))
    heads = _heads(
        ("日", "Day"),
        ("图定车次", "Trips planned"),
        ("完成", "Run"),
        ("正点", "Punctual"),
        ("列公里", "Train-km"),
        ("紧急制动", "Emergency brakes"),
        ("故障与事件", "Troubles"),
    )
    rows = (
        (
            day.day + 1,
            day.trips_planned,
            day.trips_run,
            day.trips_punctual,
            f"{day.train_km:,.0f}",
            day.emergency_brakes,
            day.troubles,
        )
        for day in outcome.by_day
    )
    yield table(heads, rows)


def _hazards(outcome: Outcome, rates: Rates) -> Iterator[Html]:
    yield tag("h2", both("故障率与发生次数", "Rates, and what happened"))
    heads = _heads(
        ("故障或事件", "Hazard"),
        ("系统", "System"),
        ("平均间隔", "Mean interval"),
        ("依据", "Source"),
        ("发生次数", "Happened"),
    )
    happened = Counter(trouble.hazard for trouble in outcome.troubles)
    yield table(heads, ((*_described(h), happened[h.id]) for h in rates.hazards))


def _described(hazard: Hazard) -> tuple[object, ...]:
    zh, en = _EACH[hazard.each]
    return (
        both(hazard.name_zh, hazard.name or hazard.id)
        if hazard.name_zh
        else hazard.name or hazard.id,
        both(*_SYSTEMS[hazard.system]),
        both(f"{hazard.mtbf:,.0f} {zh}", en),
        hazard.source or both("假定", "Assumed"),
    )
