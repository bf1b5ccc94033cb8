"""One table for each list of `twin.line.model.Line`, with the struct's fields as columns.

Rows refer to each other by id, as the file does, so that an edit of many steps can be saved
half-done. Only rows that pass `check_line` become a revision.

To add a kind of element: a `Part` whose `default_related_name` is the list's name, and a migration.
"""

from typing import get_args

from django.db import models

from backend.core.columns import choice, created, nested, number, text
from backend.core.labels import label, names
from backend.core.revisions import Revision
from backend.core.rows import ListedRow, StructRow
from twin.line import model, radio

IN_CHINESE = {
    "forward": "正向",
    "backward": "反向",
    "both": "双向",
    "left": "左侧",
    "right": "右侧",
    "stabling": "停车列检",
    "turnback": "折返",
    "siding": "存车",
    "wash": "洗车",
    "transfer": "转换轨",
}


class Named(models.Model):
    name = text("name", "名称")
    name_zh = text("Chinese name", "中文名称", blank=True)

    class Meta:
        abstract = True


class Line(StructRow, Named):
    struct = model.Line

    key = text("id", "编号", unique=True)
    lateral_acceleration_mps2 = number("lateral acceleration (m/s²)", "横向加速度（m/s²）")
    overlap_m = number("overlap (m)", "保护区段长度（m）")

    class Meta:
        verbose_name, verbose_name_plural = names("line", "lines", "线路")

    def __str__(self) -> str:
        return self.key


class OfLine(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, verbose_name=label("line", "线路"))

    class Meta:
        abstract = True


class LineRevision(Revision, OfLine):
    """The text of a line file that passed `check_line`."""

    class Meta(Revision.Meta):
        default_related_name = "revisions"
        verbose_name, verbose_name_plural = names("line revision", "line revisions", "线路版本")
        constraints = (models.UniqueConstraint("line", "number", name="line_revision_number"),)

    def __str__(self) -> str:
        return f"{self.line} #{self.number}"


class LineDraft(OfLine):
    """Edits that had not yet passed the check when an import replaced them."""

    text = models.TextField(label("file", "文件内容"))
    created_at = created()

    class Meta:
        default_related_name = "drafts"
        verbose_name, verbose_name_plural = names(
            "replaced draft", "replaced drafts", "被替换的草稿"
        )

    def __str__(self) -> str:
        return f"{self.line} {self.created_at:%Y-%m-%d %H:%M}"


class Part(ListedRow, OfLine):
    key = text("id", "编号")

    class Meta(ListedRow.Meta):
        abstract = True

    def __str__(self) -> str:
        return self.key


class Station(Part, Named):
    struct = model.Station

    km = number("chainage (km)", "里程（km）")
    lat = number("latitude", "纬度", null=True, blank=True)
    lon = number("longitude", "经度", null=True, blank=True)
    dwell_s = number("default dwell (s)", "默认停站时间（s）")

    class Meta(Part.Meta):
        default_related_name = "stations"
        verbose_name, verbose_name_plural = names("station", "stations", "车站")


class Segment(Part):
    struct = model.Segment

    start = text("start node", "起点")
    end = text("end node", "终点")
    length_m = number("length (m)", "长度（m）")
    section = text("axle-counter section", "计轴区段")
    limit_kmh = number("speed limit (km/h)", "限速（km/h）")
    traffic = choice("usual direction", "常用方向", get_args(model.Traffic), IN_CHINESE)
    restrictions = nested(
        "restrictions", "固定限速", '[{"from_m": 0, "to_m": 80, "limit_kmh": 40}]'
    )
    points = nested(
        "points (east, north, height)", "线形点（东、北、高）", "[[0, 0, 9], [80, 0, 9]]"
    )

    class Meta(Part.Meta):
        default_related_name = "segments"
        verbose_name, verbose_name_plural = names("beam segment", "beam segments", "轨道梁段")


class Switch(Part):
    struct = model.Switch

    toe = text("toe segment", "岔前梁段")
    normal = text("normal leg", "定位梁段")
    reverse = text("reverse leg", "反位梁段")
    length_m = number("length (m)", "长度（m）")
    throw_s = number("throw time (s)", "转辙时间（s）")

    class Meta(Part.Meta):
        default_related_name = "switches"
        verbose_name, verbose_name_plural = names("switch", "switches", "道岔")


class BufferStop(Part):
    struct = model.BufferStop

    class Meta(Part.Meta):
        default_related_name = "buffer_stops"
        verbose_name, verbose_name_plural = names("buffer stop", "buffer stops", "车挡")


class OnSegment(Part):
    segment = text("segment", "梁段")

    class Meta(Part.Meta):
        abstract = True


class Signal(OnSegment):
    struct = model.Signal

    direction = choice("direction", "方向", get_args(model.Direction), IN_CHINESE)

    class Meta(Part.Meta):
        default_related_name = "signals"
        verbose_name, verbose_name_plural = names("signal", "signals", "信号机")


class Balise(OnSegment):
    struct = model.Balise

    offset_m = number("offset (m)", "偏移（m）")

    class Meta(Part.Meta):
        default_related_name = "balises"
        verbose_name, verbose_name_plural = names("balise", "balises", "应答器")


class Place(OnSegment):
    from_m = number("from (m)", "起点偏移（m）")
    to_m = number("to (m)", "终点偏移（m）")

    class Meta(Part.Meta):
        abstract = True


class Platform(Place):
    struct = model.Platform

    station = text("station", "车站")
    side = choice("side", "站台侧", ("left", "right"), IN_CHINESE)
    door_open_s = number("doors open in (s)", "站台门开启时间（s）")
    door_close_s = number("doors close in (s)", "站台门关闭时间（s）")

    class Meta(Part.Meta):
        default_related_name = "platforms"
        verbose_name, verbose_name_plural = names("platform", "platforms", "站台")


class Berth(Place):
    struct = model.Berth

    kind = choice("kind", "类型", get_args(model.BerthKind), IN_CHINESE)

    class Meta(Part.Meta):
        default_related_name = "berths"
        verbose_name, verbose_name_plural = names("berth", "berths", "停车位")


class Network(Part):
    struct = radio.Network

    frequency_ghz = number("frequency (GHz)", "频率（GHz）")
    bandwidth_mhz = number("bandwidth (MHz)", "带宽（MHz）")
    reserved_share = number("share kept for train control", "列控预留资源比例")
    train_antenna_m = number("train antenna above ground (m)", "车载天线离地高度（m）")
    train_loss_db = number("loss on the train (dB)", "车载损耗（dB）")
    noise_dbm = number("noise (dBm)", "噪声（dBm）")
    reach_m = number("line of sight (m)", "视距范围（m）")
    shadowing_db = number("shadowing (dB)", "阴影衰落（dB）")
    shadowing_m = number("shadowing correlation (m)", "阴影相关距离（m）")
    hysteresis_db = number("handover hysteresis (dB)", "切换迟滞（dB）")
    time_to_trigger_s = number("time to trigger (s)", "切换触发时间（s）")
    handover_s = number("least interruption (s)", "最短切换中断（s）")
    failure_s = number("link fails after (s)", "无线链路失败判定时间（s）")
    attach_s = number("time to attach (s)", "接入时间（s）")

    class Meta(Part.Meta):
        default_related_name = "networks"
        verbose_name, verbose_name_plural = names("radio network", "radio networks", "无线网络")


class Wired(Part):
    delay_s = number("delay (s)", "时延（s）")

    class Meta(Part.Meta):
        abstract = True


class UserPlane(Wired):
    struct = radio.UserPlane

    network = choice("network", "网络", radio.NETWORKS, {"A": "A 网", "B": "B 网"})

    class Meta(Part.Meta):
        default_related_name = "user_planes"
        verbose_name, verbose_name_plural = names(
            "user-plane function", "user-plane functions", "用户面功能"
        )


class OnUserPlane(Wired):
    user_plane = text("user-plane function", "用户面功能")

    class Meta(Part.Meta):
        abstract = True


class Gateway(OnUserPlane):
    struct = radio.Gateway

    class Meta(Part.Meta):
        default_related_name = "gateways"
        verbose_name, verbose_name_plural = names("gateway", "gateways", "接入网关")


class Backhaul(OnUserPlane):
    struct = radio.Backhaul

    class Meta(Part.Meta):
        default_related_name = "backhauls"
        verbose_name, verbose_name_plural = names("backhaul", "backhauls", "回传链路")


class Site(Part):
    struct = radio.Site

    east_m = number("east (m)", "东坐标（m）")
    north_m = number("north (m)", "北坐标（m）")
    level_m = number("antenna level (m)", "天线标高（m）")
    mast_m = number("mast height (m)", "天线挂高（m）")

    class Meta(Part.Meta):
        default_related_name = "sites"
        verbose_name, verbose_name_plural = names("radio site", "radio sites", "基站站址")


class Cell(Part):
    struct = radio.Cell

    site = text("site", "站址")
    backhaul = text("backhaul", "回传链路")
    power_dbm = number("reference power (dBm)", "参考信号功率（dBm）")
    peak_load = number("public load at the peak", "公网高峰负荷")

    class Meta(Part.Meta):
        default_related_name = "cells"
        verbose_name, verbose_name_plural = names("cell", "cells", "小区")
