r"""The fictional Yunxi Line.

depot = YQ - LW - QS - JH - WJ(siding) - CY ----- BL - SX -+- XC - KG (turnback in front)
(turnback behind)                                          \- ZH - FP (turnback behind)
"""

import math
from collections.abc import Sequence

from twin.line.build import parts
from twin.line.build.alignment import Alignment, Curve, Spot
from twin.line.build.depot import depot_terminal
from twin.line.build.junction import Flyover, flying_junction
from twin.line.build.layout import Layout
from twin.line.build.parts import HALF_SPACING_M, SIDING_HALF_SPACING_M
from twin.line.model import Line, Station
from twin.line.vehicle import Vehicle

TRUNK = (
    Station(id="YQ", name="Yunqi", name_zh="云栖", km=0.0),
    Station(id="LW", name="Willow Bay", name_zh="柳湾", km=1.4),
    Station(id="QS", name="Bluestone Bridge", name_zh="青石桥", km=2.9),
    Station(id="JH", name="Mirror Lake", name_zh="镜湖", km=4.3, dwell_s=35.0),
    Station(id="WJ", name="Wangjiang Gate", name_zh="望江门", km=6.1, dwell_s=35.0),
    Station(id="CY", name="Tea Terraces", name_zh="茶园台", km=8.2),
    Station(id="BL", name="Egret Island", name_zh="白鹭洲", km=12.9),
    Station(id="SX", name="Twin Streams", name_zh="双溪", km=15.0, dwell_s=35.0),
)
MAIN = (
    Station(id="XC", name="Starlight New Town", name_zh="星辰新城", km=18.2),
    Station(id="KG", name="Skyport", name_zh="云溪空港", km=21.8),
)
BRANCH = (
    Station(id="ZH", name="Bamboo Sea", name_zh="竹海", km=17.3),
    Station(id="FP", name="Flying Falls", name_zh="飞瀑谷", km=19.3),
)
SIDING_AT, CROSSOVERS_AT, FRONT_TURNBACK_AT = "WJ", ("JH", "BL"), "KG"
UNITS_OF_EACH_TYPE = 18

HEADING_DEG = 10.0
CURVES = (
    Curve(400, 600, 42),
    Curve(1750, 400, -65),
    Curve(2350, 800, 20),
    Curve(3200, 300, 75),
    Curve(4700, 500, -50),
    Curve(5300, 700, -35),
    Curve(6700, 450, -55),
    Curve(7400, 900, 30),
    Curve(8900, 1800, 40),
    Curve(10900, 2200, 32),
    Curve(13300, 550, -60),
    Curve(14150, 1000, 20),
    Curve(16000, 800, 48),
    Curve(18900, 700, 35),
    Curve(20100, 1200, -45),
)
PROFILE = (
    (0, 12), (500, 12), (1100, 18), (1700, 18), (2300, 26), (3150, 26), (3800, 14), (4600, 14),
    (5100, 30), (5400, 30), (5850, 18), (6550, 18), (7200, 42), (7450, 42), (7950, 32),
    (8500, 32), (9600, 16), (10500, 16), (11200, 28), (11700, 28), (12500, 14), (13200, 14),
    (13900, 20), (14700, 12), (16000, 12), (17700, 24), (18600, 24), (19700, 32), (21200, 15),
    (21900, 15),
)  # fmt: skip
BRANCH_CURVES = (
    Curve(15850, 350, -70),
    Curve(16500, 300, 45),
    Curve(16880, 400, -35),
    Curve(17550, 250, -60),
    Curve(18000, 220, 95),
    Curve(18600, 300, -70),
)
BRANCH_PROFILE = ((15900, 20), (16250, 34), (16550, 34), (17050, 27), (17600, 27), (18050, 45),
                  (18400, 45), (19000, 38), (19700, 38))  # fmt: skip
BRANCH_KMH = 100.0

FLYOVER = Flyover(ramp_m=360.0, span_m=220.0)


def demo_line(long: Vehicle, short: Vehicle) -> Line:
    """Only the short vehicle fits the platforms of the branch. Two fit those of the trunk."""
    layout = Layout()
    alignment = Alignment.designed(math.radians(HEADING_DEG), CURVES, PROFILE)
    span_m, short_span_m = parts.span_for([long]), parts.span_for([short])
    trunk_m = parts.span_for([short], pairs=True)
    first, origin = TRUNK[0], _entry(alignment, TRUNK[0], trunk_m)
    at = parts.platforms(layout, first.id, first.id, origin, trunk_m)
    at = _stations(layout, at, first.id, TRUNK[1:], trunk_m)
    main, branch = flying_junction(layout, TRUNK[-1].id, at, FLYOVER, _branch_alignment)
    _stations(layout, main, TRUNK[-1].id, MAIN, span_m)
    at = _stations(layout, branch, TRUNK[-1].id, BRANCH, short_span_m, BRANCH_KMH)
    parts.tail_tracks(layout, BRANCH[-1].id, at, short_span_m)
    fleet = [(long, UNITS_OF_EACH_TYPE), (short, UNITS_OF_EACH_TYPE)]
    return layout.line(
        id="yunxi",
        name="Yunxi Line",
        name_zh="云溪线",
        stations=(*TRUNK, *BRANCH, *MAIN),
        vehicles=(long, short),
        trains=depot_terminal(layout, first.id, origin.turned(), fleet, span_m),
    )


def _entry(alignment: Alignment, station: Station, span_m: float) -> Spot:
    return Spot(alignment, station.km * 1000).moved(-parts.station_length_m(span_m) / 2)


def _stations(
    layout: Layout,
    at: Spot,
    previous: str,
    stations: Sequence[Station],
    span_m: float,
    limit_kmh: float = parts.LINE_KMH,
) -> Spot:
    """Each station in turn, with the line that leads to it."""
    for station in stations:
        code, terminal = station.id, station.id == FRONT_TURNBACK_AT
        approach = entry = _entry(at.alignment, station, span_m)
        if terminal or code in CROSSOVERS_AT:
            approach = parts.crossovers_before(layout, code, entry, turnback=terminal)
        before, here = (
            SIDING_HALF_SPACING_M if c == SIDING_AT else HALF_SPACING_M for c in (previous, code)
        )
        name = f"{previous}~{code}"
        parts.plain_line(
            layout, name, at, approach, half_spacings_m=(before, here), limit_kmh=limit_kmh
        )
        at = parts.platforms(
            layout, code, code, entry, span_m, half_spacing_m=here, dead_end=terminal
        )
        if code == SIDING_AT:
            at = parts.centre_siding(layout, code, at, span_m)
        previous = code
    return at


def _branch_alignment(start: Spot) -> Alignment:
    east, north, height = start.point()
    return Alignment.designed(
        start.alignment.heading(start.chainage_m),
        BRANCH_CURVES,
        [(start.chainage_m, height), *BRANCH_PROFILE],
        complex(east, north),
    )
