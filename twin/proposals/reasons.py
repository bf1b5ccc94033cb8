"""Why a proposal is as it is, in English and in Chinese."""

from string import Formatter

from msgspec import Struct

from twin.line.model import Line
from twin.timetable import clock_text

# A name that ends in `station` is a station's id, and one that ends in `time` a time of day.
WORDS = {
    "crowded": (
        "From {from_time} to {until_time}, up to {people} people an hour want to go from {station} "
        "to {to_station}, where the trains offer {places} places.",
        "{from_time}至{until_time}，{station}至{to_station}断面客流最高达每小时 {people} 人，"
        "运能为 {places} 人。",
    ),
    "tide": (
        "From {from_time} to {until_time}, up to {people} people an hour want to go from {station} "
        "to {to_station}, and {opposite} the other way. The trains offer {places} places.",
        "{from_time}至{until_time}，{station}至{to_station}断面客流最高达每小时 {people} 人，"
        "反方向为 {opposite} 人，运能为 {places} 人。",
    ),
    "worst_station": (
        "Most people are left behind at {station}.",
        "{station}的留乘人数最多。",
    ),
    "room_enough": (
        "No train at {station} would be more than {percent}% full.",
        "{station}各次列车的满载率均不超过 {percent}%。",
    ),
    "nobody_left": ("The timetable leaves nobody behind.", "现行时刻表没有留乘。"),
    "no_tide": (
        "Wherever one direction is clearly the heavier, its trains are at most {percent}% full.",
        "在方向明显不均衡的断面，大客流方向的满载率均不超过 {percent}%。",
    ),
    "extras": (
        "Extra trips from {station} to {to_station}: {count}, leaving from {from_time} to "
        "{until_time}.",
        "{from_time}至{until_time}，加开{station}至{to_station}列车 {count} 列次。",
    ),
    "one_way": (
        "Extra trips from {station} to {to_station}: {count}, leaving from {from_time} to "
        "{until_time}. Their trains run empty the other way.",
        "{from_time}至{until_time}，单向加开{station}至{to_station}列车 {count} 列次，反方向空驶。",
    ),
    "closer": (
        "From {from_time} to {until_time} at {station}, the mean headway goes from {before} s down "
        "to {after} s.",
        "{from_time}至{until_time}，{station}的平均行车间隔由 {before} 秒缩短至 {after} 秒。",
    ),
    "wider": (
        "From {from_time} to {until_time} at {station}, the mean headway goes from {before} s up "
        "to {after} s.",
        "{from_time}至{until_time}，{station}的平均行车间隔由 {before} 秒延长至 {after} 秒。",
    ),
    "evened": (
        "From {from_time} to {until_time} at {station}, the same trips are spaced to follow the "
        "demand.",
        "{from_time}至{until_time}，{station}的列次不变，间隔随客流重新分配。",
    ),
    "aim": (
        "Headways aim at trains {percent}% full on the busiest section, within {least} to "
        "{most} s.",
        "行车间隔按最大断面满载率 {percent}% 确定，范围为 {least} 至 {most} 秒。",
    ),
    "steps": (
        "The largest step from one headway to the next is {after}%; it was {before}%.",
        "相邻行车间隔的最大变化幅度为 {after}%，原为 {before}%。",
    ),
    "follows_already": (
        "The headways already follow the demand as closely as these limits allow.",
        "在上述范围内，现行行车间隔已与客流匹配。",
    ),
    "services_dropped": (
        "The trips have no service numbers now, so supervision chooses their trains.",
        "已取消各车次的服务号，由行车指挥系统自动分配车底。",
    ),
    "first_train": (
        "An earlier train, {trip}, serves {station} at {time}.",
        "加开早班车 {trip}，{time} 在{station}接驳。",
    ),
    "last_train": (
        "A later train, {trip}, serves {station} at {time}.",
        "加开末班车 {trip}，{time} 在{station}接驳。",
    ),
    "gap_trains": (
        "Extra trips at {station}, where the next train came too late: {count}, from {from_time} "
        "to {until_time}.",
        "{from_time}至{until_time}，在{station}候车过久的时段加开 {count} 列次。",
    ),
    "retimed": (
        "Trips that move, by up to {seconds} s, to meet a connection: {count}. Each saves those "
        "who change more waiting than it costs the others.",
        "{count} 个车次为衔接换乘而调整时刻，最多 {seconds} 秒；"
        "换乘乘客节省的时间均多于其他乘客增加的时间。",
    ),
    "no_connections": (
        "No connection is at a served station within the hours asked for.",
        "所选时段内，有列车停靠的车站没有接驳班次。",
    ),
    "timed_already": (
        "No trip can move so that those who change gain more than the others lose.",
        "调整任何车次，换乘乘客节省的时间都不足以抵消其他乘客增加的时间。",
    ),
    "still_missed": (
        "Connections that stay missed: {count}. They lie over {minutes} minutes outside the "
        "service, or no path or train is free.",
        "仍有 {count} 个接驳无法衔接：超出运营时间 {minutes} 分钟以上，或没有可用的运行线或车底。",
    ),
    "lacks_path": (
        "Still more trips would help, but no path is free at a headway of {seconds} s.",
        "继续加车仍有效果，但按 {seconds} 秒的最小间隔已无可用的运行线。",
    ),
    "lacks_train": (
        "Still more trips would help, but the fleet has no train to spare then.",
        "继续加车仍有效果，但该时段已无可用车底。",
    ),
    "too_little": (
        "No further trip would carry enough people to be worth running.",
        "再加车能运送的乘客过少，不值得开行。",
    ),
    "refused": (
        "Changes left out because they failed the timetable checks: {count}.",
        "有 {count} 项调整未通过时刻表检查，未予采用。",
    ),
    "coupled_kept": (
        "Coupled trips keep their times: {count}.",
        "{count} 个编组车次的时刻保持不变。",
    ),
    "inherited": (
        "Conflicts that the timetable had before and still has: {count}. There is no new one.",
        "原时刻表已有的冲突仍剩 {count} 处，没有新增冲突。",
    ),
    "bolder_failed": (
        "A bolder draft was tried first, but the engine did not bear it out.",
        "曾先试算调整幅度更大的方案，但仿真未能证实其效果。",
    ),
    "unreliable": (
        "In the engine the draft ran worse: {percent}% punctual, with {completed} of {trips} trips "
        "completed and {violations} safety violations. It is not offered.",
        "仿真中该方案运行变差：正点率 {percent}%，{trips} 个车次完成 {completed} 个，"
        "安全违规 {violations} 次，因此不予推荐。",
    ),
    "no_gain": (
        "In the engine the draft brought no clear gain, so it is not offered.",
        "仿真中该方案没有明显效果，因此不予推荐。",
    ),
}


class Reason(Struct, frozen=True):
    code: str
    en: str
    zh: str


class Reasons(list[Reason]):
    def __init__(self, line: Line) -> None:
        self._names = {s.id: (s.name, s.name_zh or s.name) for s in line.stations}

    def add(self, code: str, **params: str | float) -> None:
        en, zh = (
            text.format(
                **{
                    name: self._word(name, params[name], language)
                    for _, name, _, _ in Formatter().parse(text)
                    if name
                }
            )
            for language, text in enumerate(WORDS[code])
        )
        self.append(Reason(code, en, zh))

    def _word(self, name: str, value: str | float, language: int) -> str:
        if isinstance(value, str):
            return self._names[value][language] if name.endswith("station") else value
        return clock_text(value)[:-3] if name.endswith("time") else f"{round(value):,}"
