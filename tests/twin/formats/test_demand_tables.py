import io

import pytest
import xlsxwriter

from tests.support.lines import three_stations
from twin.demand import Demand, Flow, Pattern
from twin.errors import InputError
from twin.formats.demand import export_demand, parse_demand

H = 3600
HEADER = "origin,destination,from,until,passengers\n"
FLOWS = Flow("A", "C", 7 * H, 8 * H, 1200), Flow("C", "B", 23 * H + 1800, 24 * H + 1800, 7.5)


def flows(text, encoding="utf-8", **options):
    data = text if isinstance(text, bytes) else text.encode(encoding)
    return parse_demand(data, three_stations(), **options).flows


def problems(text):
    with pytest.raises(InputError) as raised:
        flows(text)
    return [(p.sheet, p.row, p.column, p.code) for p in raised.value.problems]


def workbook(**sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEADER}A,C,07:00,08:00,1200\nC,B,23:30,24:30,7.5\nA,B,09:00,10:00,0\n", "utf-8"),
        (
            f'{HEADER}ash grove,c,7:00 AM,8:00 AM,"1,200"\nC,B,23:30,00:30,7.5\nTotal,,,,1207\n',
            "utf-16",
        ),
        (
            "OD表\n人数;终点站;起点站;时段\n1.200;雪松园站;白蜡林;7:00-8:00\n7,5;桦山;C;23:30~0:30",
            "gbk",
        ),
        (
            "Origin\tDest\tStart (hh:mm)\tEnd\tPax\nA\tC\t0700\t0800\t1 200\nC\tB\t2330\t2430\t7.5",
            "utf-8",
        ),
    ],
)
def test_the_same_demand_in_several_spellings(text, encoding):
    assert flows(text, encoding) == FLOWS


def test_the_small_hours_end_the_day_only_straight_after_its_evening():
    evening, night = "A,B,23:00,24:00,5\n", "A,B,00:00,01:00,5\n"

    assert [flow.from_s for flow in flows(HEADER + evening + night)] == [23 * H, 24 * H]
    assert [flow.from_s for flow in flows(HEADER + night + evening)] == [0, 23 * H]


def test_every_problem_has_its_sheet_row_and_column():
    rows = [
        ["起点站", "终点站", "开始时间", "结束时间", "人数"],
        ["A", "Birch Hil", "07:00", "08:00", 5],
        ["A", "A", "07:00", "08:00", 5],
        ["A", "B", "7:6x", "08:00", -1],
        ["A", "B", "09:00", "08:00", ""],
    ]

    assert problems(workbook(Cover=[["Survey"]], OD=rows)) == [
        ("OD", 2, "终点站", "misspelt_station"),
        ("OD", 3, "终点站", "goes_nowhere"),
        ("OD", 4, "人数", "bad_value"),
        ("OD", 4, "开始时间", "bad_time"),
        ("OD", 5, "人数", "bad_value"),
        ("OD", 5, "结束时间", "empty_period"),
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (HEADER, "no_records"),
        ("a,b\n1,2\n", "no_records"),
        ("origin,destination,from,until\nA,B,7:00,8:00\n", "missing_column"),
        ("origin,destination,from,passengers\nA,B,7:00,8\nA,C,7:00,8\n", "missing_column"),
        (f"{HEADER}A,B,7:00,8:00,1,200\n", "extra_cells"),
        (f"{HEADER}A,B,7:00,8:00,1.200\n", "bad_value"),
        (f"{HEADER}X,Y,soon,later,5\nA,B,7:00,8:00,1\n", None),
    ],
)
def test_a_file_is_refused_rather_than_misread(text, code):
    found = [problem[-1] for problem in problems(text)]

    assert found == [code] if code else "unknown_station" in found


def test_sheets_for_different_days_need_a_choice():
    rows = [HEADER.strip().split(","), ["A", "C", "07:00", "08:00", 1200]]
    data = workbook(Weekday=rows, Weekend=rows)

    assert problems(data) == [(None, None, None, "ambiguous_sheets")]
    assert flows(data, sheet="Weekend") == FLOWS[:1]


@pytest.mark.parametrize(("form", "language"), [("csv", "en"), ("csv", "zh"), ("xlsx", "zh")])
def test_an_export_imports_again(form, language):
    demand = Demand(FLOWS, Pattern(9000))

    again = flows(export_demand(demand, three_stations(), form, language).data)

    assert again[-2:] == FLOWS
    assert Demand(again).passengers == pytest.approx(demand.passengers, abs=1)
