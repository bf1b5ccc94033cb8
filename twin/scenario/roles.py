"""The roles: what a case calls the trains, places and moments that it needs, on whatever line."""

from typing import NamedTuple

from twin.scenario.model import Text
from twin.scenario.shapes import ANY, NUMBER, TEXT, Shape, one_of, thing


class Role(NamedTuple):
    """`what` finishes the sentence "the line has no"."""

    shape: Shape
    what: Text


def _roles(shape: Shape, **roles: tuple[str, str]) -> dict[str, Role]:
    return {name: Role(shape, Text(*what)) for name, what in roles.items()}


TRAINS = _roles(
    thing("train"),
    train=("train for the first trip", "担当首个车次的列车"),
    follower=("second train in service", "第二列上线列车"),
    third=("third train in service", "第三列上线列车"),
    spare=("spare train in a shed of its own", "停在另一库线的备用列车"),
    outer=("double berth with two short units", "停有两列短编组列车的双列位库线"),
    inner=("double berth with two short units", "停有两列短编组列车的双列位库线"),
)
PLACES = {
    **_roles(
        thing("platform"),
        platform=("platform at this site", "该地点的站台"),
        behind=("platform before this one", "后方站台"),
        ahead=("platform after this one", "前方站台"),
        beyond=("second platform after this one", "前方第二个站台"),
        opposite=("platform for the other direction", "对向站台"),
        origin=("platform where the first trip starts", "始发站台"),
    ),
    **_roles(
        thing("sector"),
        station=("station at this site", "该地点的车站"),
        stretch=("stretch before the platform", "站台后方的区间"),
        onward=("stretch after the platform", "站台前方的区间"),
        yard=("depot yard", "车辆基地咽喉区"),
    ),
    **_roles(
        thing("shed"),
        shed=("shed that the train starts from", "列车出发的库线"),
        home_shed=("shed that the train returns to", "列车返回的库线"),
        wash=("wash plant", "洗车库"),
    ),
    **_roles(
        TEXT,
        section=("section in the stretch", "区间内的区段"),
        beside_track=("second beam beside the stretch", "区间的邻线"),
        supply=("supply section for the stretch", "区间的供电分区"),
        starter=("signal at the platform's end", "出站信号机"),
        switch=("switch in the stretch after the platform", "站台前方区间内的道岔"),
        berth=("berth that the train starts from", "列车出发的列位"),
        free_berth=("empty shed", "空闲库线"),
        siding=("siding", "正线停车线"),
        turnback=("turnback track", "折返线"),
        coupling_siding=("straight, level siding for two units", "可容纳两列单元的平直停车线"),
        coupling_turnback=("straight, level turnback for two units", "可容纳两列单元的平直折返线"),
        junction=("switch where two runs diverge", "两交路的分歧道岔"),
        transfer_out=("transfer track out of the depot", "出段转换轨"),
        transfer_in=("transfer track into the depot", "入段转换轨"),
    ),
}
MOMENTS = _roles(
    NUMBER,
    prompted=("morning power-up", "早间上电"),
    wakes=("planned wake-up", "计划唤醒"),
    leaves_depot=("way out of the depot", "出库进路"),
    leaves_behind=("departure from a platform before this one", "后方站台的发车"),
    arrives=("arrival at the platform", "本站台的到达"),
    departs=("departure from the platform", "本站台的发车"),
    ends_service=("completed return trip", "完成的返程车次"),
    enters_depot=("way back into the depot", "回库进路"),
    sleeps=("planned sleep", "计划休眠"),
)
ROLES = {
    **TRAINS,
    **PLACES,
    **MOMENTS,
    **_roles(TEXT, trip=("trip", "车次"), return_trip=("return trip", "返程车次")),
    **_roles(
        TEXT,
        follower_trip=("trip for a second train", "第二列车的车次"),
        follower_return_trip=("return trip for a second train", "第二列车的返程车次"),
    ),
    **_roles(one_of(("left", "right")), side=("side for the doors", "开门侧")),
    **_roles(Shape("list", item=NUMBER), facing=("platform doors", "站台门")),
    **_roles(Shape("list", item=NUMBER), follower_facing=("platform doors", "站台门")),
    **_roles(NUMBER, standing_gap_m=("platform for two units", "可容纳两列单元的站台")),
    **_roles(ANY, plan=("timetable", "运行计划")),
}
