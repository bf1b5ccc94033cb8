"""What `capacity --blocks` writes: blocks.json, and a report to print."""

from collections.abc import Iterator
from statistics import mean

import msgspec

from twin.formats.blocks_chart import diagram_svg, duration_s
from twin.formats.report_page import Html, both, page, table, tag
from twin.line.model import Line
from twin.proving.capacity import LOST_S
from twin.proving.comparison import GAP_KMH, Case, CaseName, Comparison, Throughput

FORMAT = 1

NAMES: dict[CaseName, tuple[str, str]] = {
    "fixed_block": ("固定闭塞", "Fixed block"),
    "moving_block": ("移动闭塞", "Moving block"),
    "virtual_coupling": ("虚拟编组", "Virtual coupling"),
    "long_unit": ("长编组，移动闭塞", "Long unit, moving block"),
}
_RULES: dict[CaseName, tuple[str, str]] = {
    "fixed_block": (
        "使用本线的信号机和计轴区段，按线路允许速度运行。至下一架信号机的区段全部空闲时信号才开放，"
        "不要求保护区段空闲。闭塞分区若更短，能力会更高。",
        "The line's own signals and axle-counter sections, at full line speed. A signal clears "
        "when every section up to the next is clear; its overlap need not be. Shorter blocks "
        "would carry more.",
    ),
    "moving_block": (
        "每列车须能在前车报告的车尾之前停下。",
        "Each train must be able to stop short of the reported tail of the one ahead.",
    ),
    "virtual_coupling": (
        "两个单元在首站编组，此后按相对制动距离跟随；车组之间为移动闭塞。"
        "后车到站较晚，停站时间相应延长，使后车也有完整的停站时间。间隔为车组与车组之间的间隔。",
        "Two units couple at the first stop, and then run at relative braking distance, with "
        "moving block between pairs. The follower arrives later, so each stop is lengthened until "
        "it too has the full dwell. The headway is from pair to pair.",
    ),
    "long_unit": (
        "供对照：一列长编组列车。它不能解编，只能去往一个终点，平峰时也不能缩短。",
        "For reference: one long train. It cannot part, so it serves one destination, and stays "
        "as long off the peak.",
    ),
}
_LIMITS = both(
    "结果仅是干线本身的能力，不含任何余量。列车自终点站的邻站出发，折返和分岔未计入："
    "车组在那里须解编，"
    "各单元按普通间隔逐一通过（见 DB61 7.2 能力测试），全线能力可能因此更低。",
    "These are the limits of the trunk alone, with no margin. Runs begin and end one station "
    "inside a terminus, and leave out turnbacks and junctions. A pair must part for those, and its "
    "units pass one by one at the intervals of the DB61 7.2 tests, so the line may carry less.",
)
_LEGEND = both(
    "时间–距离图，各图时间比例相同；右图放大虚线框内的限制地点。深色：列车。"
    "浅色：闭塞时间，自该处进入 ATP 停车距离起，至车尾出清止。"
    "ATO 制动比 ATP 早，因此两车的闭塞时间之间仍留有数秒。红色三角：信号机。",
    "Time and distance, with one scale of time for all; on the right, the dashed box round the "
    "limiting place. Dark: the trains. Light: blocking time, from when track comes within ATP's "
    "stopping distance until the tail has cleared it. ATO brakes earlier than ATP would, so some "
    "seconds remain between two trains. Red triangles: signals.",
)


def reason_of(case: Case) -> tuple[str, str] | None:
    """In Chinese and in English."""
    places = ", ".join(case.places)
    return {
        None: None,
        "too_few_trains": (
            "能在干线运行的同一车型不足六列",
            "The line has fewer than six trains of any one type that can run the trunk",
        ),
        "no_trunk": (
            "线路没有干线：至少需要两个相邻的非终点站",
            "The line has no trunk: that takes two stations in a row that are not termini",
        ),
        "platforms_too_short": (
            f"站台容纳不下两个单元：{places}",
            f"Platforms are too short for a pair: {places}",
        ),
        "no_longer_unit": (
            "没有六列更长且能在干线运行的列车",
            "The line has no six longer trains that can run the trunk",
        ),
        "not_completed": (
            f"列车未能跑完 {'–'.join(case.places)}",
            f"The trains did not get from {' to '.join(case.places)}",
        ),
    }[case.reason]


def dump_blocks(line: Line, comparison: Comparison) -> bytes:
    cases: dict[str, object] = {
        case.name: {
            "vehicle": case.vehicle.id if case.vehicle else None,
            "headway_s": case.headway_s,
            "units_per_hour": case.units_per_hour and round(case.units_per_hour, 1),
            "places_per_hour": case.places_per_hour and round(case.places_per_hour),
            "limited_at": case.directions[0].limited_at if case.directions else None,
            "reason": words[1] if (words := reason_of(case)) else None,
            "directions": case.directions,
        }
        for case in comparison.cases
    }
    gaps = comparison.gaps and {"kmh": GAP_KMH, **comparison.gaps._asdict()}
    head = {"format": FORMAT, "line": line.id, "trunk": comparison.trunk}
    data = {**head, "trains": comparison.trains, **cases, "gaps": gaps}
    return msgspec.json.format(msgspec.json.encode(data)) + b"\n"


def render_blocks(line: Line, comparison: Comparison) -> bytes:
    heads = [
        both("制式", "System"),
        both("列车", "Train"),
        both("追踪间隔", "Headway"),
        both("单元/小时", "Units an hour"),
        both("载客量/小时", "Places an hour"),
        both("限制地点", "Limiting place"),
    ]
    body = [table(heads, map(_summary, comparison.cases))]
    if diagrams := [case.diagram for case in comparison.cases if case.diagram]:
        body += [tag("p", _method(comparison)), tag("p", _LIMITS), *_gaps(comparison)]
        body.append(tag("p", _LEGEND))
        span_s = max(map(duration_s, diagrams))
        body += (part for case in comparison.cases for part in _details(case, span_s))
    return page(line, "干线能力比较", "Trunk capacity compared", body)


def _summary(case: Case) -> tuple[object, ...]:
    name, vehicle = both(*NAMES[case.name]), case.vehicle
    if (words := reason_of(case)) or not vehicle:
        return name, None, None, None, None, words and both(*words)
    size = f"{case.units} × " * (case.units > 1) + f"{vehicle.length_m:g} m"
    places = case.units * vehicle.capacity
    return (
        name,
        both(f"{size}，定员 {places}", f"{size}, {places} places"),
        f"{case.headway_s:.1f} s",
        f"{case.units_per_hour:.1f}",
        f"{case.places_per_hour:,.0f}",
        _limit(case.directions[0]),
    )


def _limit(found: Throughput) -> object:
    section = found.limited_at
    at_start = both(f"{section}（受始发站限制）", "at the start: the trunk may allow more")
    return at_start if found.limited_by_start else section


def _method(comparison: Comparison) -> Html:
    ends, count = f"{comparison.trunk[0]}–{comparison.trunk[-1]}", comparison.trains
    return both(
        f"干线为 {ends}。{count} 列车（或车组）以 FAM 模式、最高运行等级和早高峰载荷运行，"
        "站站停车，采用各站的设计停站时间。先拉开间隔得到自由运行，再逐秒压缩计划间隔，"
        f"直到有列车在某个区间或某次停站损失 {LOST_S:g} s 以上（车组停站为 {2 * LOST_S:g} s）。"
        "间隔取最后一个可行计划在末站的实测平均值；各数值均为单向，取较不利的方向。",
        f"The trunk is {ends}. {count} trains or pairs run in FAM at the top running level, with "
        "peak loads, and stop at every station for its designed dwell. They first run far apart, "
        f"and are then planned closer, to the second, until one loses over {LOST_S:g} s on a run "
        f"or at a stop (a pair, {2 * LOST_S:g} s at a stop). The headway is the mean measured at "
        "the last stop in the closest plan that holds. Figures are for one direction, the worse.",
    )


def _gaps(comparison: Comparison) -> Iterator[Html]:
    if gaps := comparison.gaps:
        hop, share = f"{gaps.origin}–{gaps.destination}", gaps.coupled_m / gaps.moving_block_m
        words = both(
            f"在 {hop} 以 {GAP_KMH:g} km/h 运行时，虚拟编组的实测车距为 {gaps.coupled_m:.0f} m，"
            f"是移动闭塞 {gaps.moving_block_m:.0f} m 的 {share:.0%}。",
            f"At {GAP_KMH:g} km/h on {hop}, coupled units run {gaps.coupled_m:.0f} m apart: "
            f"{share:.0%} of the {gaps.moving_block_m:.0f} m measured under moving block.",
        )
        yield tag("p", words)


def _details(case: Case, span_s: float) -> Iterator[Html]:
    if not (case.diagram and case.vehicle):
        return
    zh, en = NAMES[case.name]
    heads = [
        both("方向", "Direction"),
        both("追踪间隔", "Headway"),
        both("旅行时间", "Journey time"),
        both("停站", "Dwells"),
        both("再压缩 1 s 时首先晚点的区段", "First loses time, 1 s closer"),
    ]
    rows = (
        (
            _way(found),
            f"{found.headway_s:.1f} s",
            f"{found.running_s:.0f} s",
            f"{', '.join(f'{dwell_s:.0f}' for dwell_s in found.dwells_s.values())} s",
            _limit(found),
        )
        for found in case.directions
    )
    chart = diagram_svg(case.diagram, case.vehicle, span_s, f"{zh} {en}")
    rule, figure = tag("p", both(*_RULES[case.name])), tag("figure", chart)
    yield tag("section", tag("h2", both(zh, en)), rule, figure, table(heads, rows), *_blocks(case))


def _blocks(case: Case) -> Iterator[Html]:
    heads = [
        both("方向", "Direction"),
        both("闭塞分区数", "Blocks"),
        both("长度", "Their lengths"),
        both("平均长度", "Mean length"),
        both("闭塞时间最长的分区", "Blocked longest, beyond signal"),
    ]
    rows = []
    for found in (found for found in case.directions if found.blocks):
        lengths_m = [block.length_m for block in found.blocks]
        worst = max(found.blocks, key=lambda block: block.blocked_s)
        spread, usual = f"{min(lengths_m):.0f}–{max(lengths_m):.0f} m", f"{mean(lengths_m):.0f} m"
        longest = f"{worst.signal}: {worst.length_m:.0f} m, {worst.blocked_s:.0f} s"
        rows.append((_way(found), len(lengths_m), spread, usual, longest))
    if rows:
        yield table(heads, rows)


def _way(found: Throughput) -> str:
    return f"{found.stations[0]} → {found.stations[-1]}"
