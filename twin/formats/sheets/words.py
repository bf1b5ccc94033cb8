"""What the headings of a timetable mean, in English and in Chinese."""

import re
from enum import Enum, auto
from functools import lru_cache

from twin.formats.table import fold, heading_key


class Word(Enum):
    TRIP = auto()
    TRAIN = auto()  # the trip, where nothing says so more clearly
    SERVICE = auto()
    STATION = auto()
    STATION_NAME = auto()  # the station, where no column has its id
    SEQUENCE = auto()
    COUPLING = auto()
    FORMATION = auto()  # the coupling, or only the number of cars
    ARRIVAL = auto()
    DEPARTURE = auto()
    ARRIVAL_S = auto()
    DEPARTURE_S = auto()
    TIME = auto()
    CORNER = auto()  # heads both the trips and the stations of a grid
    ASIDE = auto()  # about the timetable, and not part of it


_VOCABULARY = {
    Word.TRIP: """trip trips tripid tripno tripnumber tripnum tripcode trainno trainnumber run runno
        runnumber headcode journey 车次 车次号 车次编号 列车车次 班次 班次号 車次""",
    Word.TRAIN: "train trains trainid id no number 列车 列车号 列车编号 编号",
    Word.SERVICE: """service serviceno servicenumber block blockid blockno diagram duty 服务号 服务
        表号 交路号 车底 车底号""",
    Word.STATION: """station stations stationid stationcode stop stops stopid stopcode location 车站
        站点 车站编号 车站代码 站码 站 車站""",
    Word.STATION_NAME: "stationname stopname name 站名 车站名 车站名称 站点名称",
    Word.SEQUENCE: "sequence seq stopsequence order 站序 顺序",
    Word.COUPLING: "coupling couplings coupled 联挂 连挂 联挂解编 编组解编 虚拟编组 聯掛",
    Word.FORMATION: "formation 编组 编组方式 編組",
    Word.ARRIVAL: """arrival arrivals arrivaltime arr arrtime arrive arrives a 到 到达 到站 到点
        到达时间 到站时间 到达时刻 到站时刻 到達""",
    Word.DEPARTURE: """departure departures departuretime dep deptime depart departs d 发 开 出发
        发出 发车 发点 开点 离站 出发时间 发出时间 发车时间 开车时间 离站时间 出发时刻 发车时刻
        离站时刻 出發 發""",
    Word.TIME: "time times 时间 时刻 到发时间 到发时刻",
    Word.CORNER: """stationtrip tripstation stationtrain trainstation 车站车次 车次车站 站名车次
        车次站名""",
    Word.ASIDE: """km m kilometre kilometres kilometer kilometers mile miles distance distancekm
        chainage note notes remark remarks comment comments total totals sum count average
        headway interval duration runtime runningtime traveltime journeytime triptime dwell
        dwelltime layover turnback platform track direction dir from to origin destination type
        date day days printed updated 里程 公里 公里标 距离 站间距 站距 累计里程 备注 注 说明 合计
        总计 小计 平均 间隔 行车间隔 发车间隔 运行时间 运行时分 区间运行时间 区间运行时分 全程
        全程时间 旅行时间 历时 停站 停站时间 停站时分 停时 折返时间 折返车次 站台 股道 方向 上下行
        始发站 终到站 终点站 始发 终到 交路 类型 序号 日期 制表 制表人 制表日期 审核""",
}
_MEANINGS = {key: word for word, keys in _VOCABULARY.items() for key in keys.split()}
_SECONDS = {"arrival_s": Word.ARRIVAL_S, "departure_s": Word.DEPARTURE_S}
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
_LONGEST = 60
COUPLINGS = (Word.COUPLING, Word.FORMATION)
LABELS = (Word.ARRIVAL, Word.DEPARTURE)

_NOTES_SHEET = re.compile(
    r"(cover|notes?|read ?me|summary|about|legend)( page| sheet)?"
    r"|.{0,4}(封面|说明|备注|目录|汇总|统计)[页表]?"
)
_DAY_TYPES = (
    re.compile(r"week ?day|work(ing)? ?day|\bmon(day)?\b|(?<!非)工作日|平日|周一"),
    re.compile(r"week ?end|周末|双休|休息日|非工作日"),
    re.compile(r"\bfri(day)?\b|周五"),
    re.compile(r"\bsat(urday)?\b|周六|星期六"),
    re.compile(r"\bsun(day)?\b|周日|星期日"),
    re.compile(r"holiday|假日"),
)


def meaning(heading: str) -> Word | None:
    """Also of `Arrival (hh:mm)`, and of a heading in both languages such as `车次 Trip`."""
    return _meaning(heading) if 0 < len(heading) <= _LONGEST else None


@lru_cache(maxsize=4096)
def _meaning(heading: str) -> Word | None:
    folded = fold(heading)
    if folded in _SECONDS:
        return _SECONDS[folded]
    key = heading_key(_BRACKETED.sub("", folded)) or heading_key(folded)
    chinese, latin = re.sub(r"[a-z]", "", key), re.sub(r"[^a-z]", "", key)
    if key in _MEANINGS or not (chinese and len(latin) > 1):
        return _MEANINGS.get(key)
    return _MEANINGS.get(chinese)


def is_notes_sheet(name: str | None) -> bool:
    return bool(_NOTES_SHEET.fullmatch(fold(name or "")))


def day_type(name: str | None) -> int | None:
    """A number for the days that a sheet's name speaks of, if it does."""
    return next((i for i, days in enumerate(_DAY_TYPES) if days.search(fold(name or ""))), None)
