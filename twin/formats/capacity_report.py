"""What `capacity` writes: capacity.json, and a report to print."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import msgspec

from twin.formats.capacity_chart import chart_svg
from twin.formats.report_page import Html, both, page, table, tag, verdict
from twin.line.model import Line
from twin.proving.bench import TIMED_BY_ARRIVAL
from twin.proving.capacity import LOST_S, Finding, Measurement
from twin.proving.sites import TestName
from twin.timetable import clock_text

FORMAT = 1

# The clause, and the name in Chinese and in English.
NAMES: dict[TestName, tuple[str, str, str]] = {
    "headway": ("7.2.3", "追踪间隔", "Headway"),
    "turnback_front": ("7.2.1", "站前折返", "Turnback in front"),
    "turnback_behind": ("7.2.2", "站后折返", "Turnback behind"),
    "depot_out": ("7.2.4", "出段", "Leaving the depot"),
    "depot_in": ("7.2.5", "入段", "Entering the depot"),
    "diverge": ("7.2.6", "分岔", "Diverging"),
    "merge": ("7.2.7", "汇合", "Merging"),
}
_NO_JUNCTION = "线路没有支线", "The line has no branch"
_NO_DEPOT = "没有可供六列车使用的车辆基地", "No depot can be used by six trains"
_LACKING: dict[TestName, tuple[str, str]] = {
    "headway": ("线路没有中间站", "The line has no station between two others"),
    "turnback_front": ("没有可站前折返的车站", "No station can turn trains in front"),
    "turnback_behind": ("没有折返线或存车线", "The line has no turnback track or siding"),
    "depot_out": _NO_DEPOT,
    "depot_in": _NO_DEPOT,
    "diverge": _NO_JUNCTION,
    "merge": _NO_JUNCTION,
}
_METHOD = both(
    "六列车以 FAM 模式、最高运行等级和早高峰载荷运行。"
    "先拉开间隔得到各车的自由运行，再逐秒压缩计划间隔，"
    f"直到有列车比自由运行慢 {LOST_S:g} s 以上。"
    "结果取最后一个可行计划中五个实测间隔的最大值，并取全线最不利的地点。",
    "Six trains run in FAM at the top running level, with peak loads. They first run far apart, "
    "and are then planned closer, to the second, until one loses over "
    f"{LOST_S:g} s against its free run. The figure is the longest of the five intervals measured "
    "in the closest plan that holds, at the worst place on the line.",
)
_LEGEND = both(
    "闭塞时间图。深色：列车占用；浅色：已为该车锁闭（道岔区段），或已进入其安全制动距离（其余线路）。",
    "Blocking times. Dark: under the train. Light: locked for it, where there are switches, and "
    "elsewhere within its safe stopping distance.",
)


def reason_of(finding: Finding) -> tuple[str, str] | None:
    """In Chinese and in English."""
    places = ", ".join(finding.failed)
    return {
        None: None,
        "no_such_place": _LACKING[finding.test],
        "too_few_trains": (
            "同一车型不足六列",
            "The line has fewer than six trains of any one type",
        ),
        "not_completed": (
            f"列车未能在 {places} 完成测试",
            f"The trains did not get through {places}",
        ),
    }[finding.reason]


def dump_capacity(line: Line, findings: Sequence[Finding]) -> bytes:
    tests = {
        finding.test: {
            "clause": f"DB61 {NAMES[finding.test][0]}",
            "seconds": finding.seconds,
            "target_s": finding.target_s,
            "met": finding.met,
            "reason": words[1] if (words := reason_of(finding)) else None,
            "place": None if words else finding.places[0].place,
            "limited_at": None if words else finding.places[0].limited_at,
            "times_s": None if words else finding.places[0].times_s,
            "places": finding.places,
        }
        for finding in findings
    }
    seconds: dict[str, object] = {finding.test: finding.seconds for finding in findings}
    data = {"format": FORMAT, "line": line.id, **seconds, "tests": tests}
    return msgspec.json.format(msgspec.json.encode(data)) + b"\n"


def render_capacity(line: Line, findings: Sequence[Finding]) -> bytes:
    heads = [
        both("测试", "Test"),
        Html("DB61"),
        both("实测间隔", "Measured"),
        both("目标", "Target"),
        both("结论", "Verdict"),
        both("最不利地点", "Limiting place"),
    ]
    rows = (
        (
            both(*NAMES[finding.test][1:]),
            NAMES[finding.test][0],
            finding.seconds and f"{finding.seconds:.1f} s",
            finding.target_s and f"≤ {finding.target_s:g} s",
            verdict(finding.met),
            both(*words) if (words := reason_of(finding)) else _named(line, finding.places[0]),
        )
        for finding in findings
    )
    details = (part for finding in findings for part in _details(line, finding))
    body = table(heads, rows), tag("p", _METHOD), *details
    return page(line, "能力测试报告", "Capacity tests", body)


def _named(line: Line, measured: Measurement) -> Html:
    place = measured.place
    platforms = {platform.id: platform.station for platform in line.platforms}
    stations = {station.id: station for station in line.stations}
    station = stations[place] if place in stations else stations[platforms[place]]
    return both(f"{station.name_zh or station.name} ({place})", station.name)


def _details(line: Line, finding: Finding) -> Iterator[Html]:
    if not finding.places:
        return
    clause, zh, en = NAMES[finding.test]
    yield tag("h2", both(f"{zh}（DB61 {clause}）", en))
    worst = finding.places[0]
    if finding.chart:
        chart = chart_svg(finding.chart, f"{zh} {en}: {worst.place}")
        yield tag("figure", chart, tag("figcaption", tag("p", _LEGEND)))
    arrives = finding.test in TIMED_BY_ARRIVAL
    timed = ("到达", "Arrival at") if arrives else ("出发", "Departure from")
    intervals = (f"{b - a:.1f} s" for a, b in pairwise(worst.times_s))
    yield table(
        [both("列车", "Train"), *(Html(n) for n, _ in enumerate(worst.times_s, 1))],
        [
            (
                both(f"{worst.place} {timed[0]}", f"{timed[1]} {worst.place}"),
                *map(_clock, worst.times_s),
            ),
            (both("间隔", "Interval"), None, *intervals),
        ],
    )
    heads = [
        both("地点", "Place"),
        both("经由", "By way of"),
        both("车型", "Vehicles"),
        both("停站", "Dwell"),
        both("实测间隔", "Measured"),
        both("再压缩 1 s 时首先晚点的区段", "First loses time, 1 s closer"),
    ]
    yield table(heads, (_row(measured) for measured in finding.places))


def _row(measured: Measurement) -> tuple[object, ...]:
    section = measured.limited_at
    at_start = both(f"{section}（受始发站限制）", "at the start: the place may allow less")
    return (
        measured.place,
        ", ".join(measured.via),
        ", ".join(dict.fromkeys(measured.vehicles)),
        f"{measured.dwell_s:g} s",
        f"{measured.seconds:.1f} s",
        at_start if measured.limited_by_start else section,
    )


def _clock(time_s: float) -> str:
    whole, tenths = divmod(round(time_s * 10), 10)
    return f"{clock_text(whole)}.{tenths}"
