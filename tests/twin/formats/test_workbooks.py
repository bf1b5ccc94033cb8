import datetime
import io
import struct
import zipfile

import pytest
import xlwt

from tests.support.sheets import converted, refusal, xlsx
from twin.errors import InputError
from twin.formats.archive import open_archive

HEADER = "trip,service,station,arrival,departure\n"
UP = [["车次", "A", "C"], ["1", "6:00", "6:05"]]
DOWN = [["车次", "C", "A"], ["2", "7:00", "7:05"]]
UP_CSV, DOWN_CSV = "1,,A,,06:00:00\n1,,C,06:05:00,\n", "2,,C,,07:00:00\n2,,A,07:05:00,\n"


def test_every_kind_of_time_cell_and_a_number_shown_with_zeros():
    rows = [
        ["Trip", "A", "C"],
        [(101, "0000"), (datetime.time(5, 24), "h:mm"), (329 / 1440, "[h]:mm")],
        [102, 0.25, 365 / 1440],
        [103, 70000, (70500, "000000")],
        [104, (1439 / 1440, "hh:mm"), (1445 / 1440, "hh:mm")],
        [105, (1, "[h]:mm:ss"), (1450 / 1440, "[h]:mm:ss")],
        [106, (1460 / 1440, "hh:mm"), (1465 / 1440, "hh:mm")],
    ]

    assert converted(xlsx({"Up": rows})).replace(":00,", ",").split()[1:] == [
        *("0101,,A,,05:24:00", "0101,,C,05:29,", "102,,A,,06:00:00", "102,,C,06:05,"),
        *("103,,A,,07:00:00", "103,,C,07:05,", "104,,A,,23:59:00", "104,,C,24:05,"),
        *("105,,A,,24:00:00", "105,,C,24:10,", "106,,A,,24:20:00", "106,,C,24:25,"),
    ]


def test_dates_and_times_count_from_the_first_day():
    night = datetime.datetime(2026, 1, 7, 23, 55)
    times = [(night + datetime.timedelta(minutes=m), "yyyy-mm-dd hh:mm") for m in (0, 5)]

    found = converted(xlsx({"Up": [UP[0], ["1", *times]]}))

    assert found == HEADER + "1,,A,,23:55:00\n1,,C,24:00:00,\n"


def test_xls_with_merged_trip_numbers():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, clock = book.add_sheet("时刻表"), xlwt.easyxf(num_format_str="h:mm:ss")
    for column, heading in enumerate(["车次", "车站", "到达", "出发"]):
        sheet.write(0, column, heading)
    sheet.write_merge(1, 2, 0, 0, 1)
    sheet.write(1, 1, "白蜡林")
    sheet.write(1, 3, datetime.time(6), clock)
    sheet.write(2, 1, "雪松园")
    sheet.write(2, 2, datetime.time(6, 5), clock)
    book.save(out)

    assert converted(out.getvalue()) == HEADER + UP_CSV
    assert refusal(out.getvalue()[:2000])[0].code == "damaged_file"


def test_covers_and_hidden_sheets_are_left_out_unless_named():
    cover = [["S1线", "A", "C"], ["首班车", "6:00", "7:00"]]
    old = [["车次", "A", "C"], ["9", "9:00", "9:05"]]
    sheets = {"封面": cover, "上行": UP, "Old": old, "x": [["first train", "6:00"]], "下行": DOWN}
    data = xlsx(sheets, lambda book: book.get_worksheet_by_name("Old").hide())

    assert converted(data) == HEADER + UP_CSV + DOWN_CSV
    assert converted(data, sheet="old") == HEADER + "9,,A,,09:00:00\n9,,C,09:05:00,\n"
    assert refusal(data, sheet="z")[0].suggestion == "choose one of 封面, 上行, Old, x, 下行"


def test_sheets_for_different_days_are_not_mixed():
    assert [p.code for p in refusal(xlsx({"工作日": UP, "周末": DOWN}))] == ["ambiguous_sheets"]


def test_problems_of_every_sheet_come_together_with_failed_formulas():
    def finish(book):
        book.get_worksheet_by_name("Up").write_formula("C2", "=1/0", None, "#DIV/0!")

    headless = [["6:00", "6:05", "6:10"]] * 3
    found = refusal(
        xlsx({"Up": UP, "Down": [DOWN[0], ["2", "7:00", "7:65"]], "X": headless}, finish)
    )

    assert [str(problem).partition(";")[0] for problem in found] == [
        "sheet Up, row 2, column C: '#DIV/0!' is not a time",
        "sheet Down, row 2, column C: '7:65' is not a time",
        "sheet X: has no header row",
    ]


def test_a_stray_cell_in_the_far_corner_is_refused():
    data = xlsx({"Up": UP}, lambda book: book.worksheets()[0].write("XFD1048576", "x"))

    assert [problem.code for problem in refusal(data)] == ["too_many_cells"]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def with_field(data, offset, value):
    """The zip with a field of its directory's first entry changed."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + value + data[at + len(value) :]


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: zipped({"a": bytes(2_000_000)}), "unpacked_too_large"),
        (lambda: with_field(zipped({"a": bytes(9**7)}), 24, struct.pack("<I", 9)), "damaged_file"),
        (lambda: with_field(zipped({"a": "x"}), 8, b"\x01"), "password_protected"),
        (lambda: zipped({"a": "x"}, zipfile.ZIP_BZIP2), "damaged_file"),
        (lambda: zipped({"a": "x"})[:-30], "damaged_file"),
        (lambda: zipped({str(n): "" for n in range(10_001)}, 0), "too_many_files"),
    ],
)
def test_the_zip_guard(make, code):
    with pytest.raises(InputError) as caught:
        open_archive(make(), max_unpacked_bytes=1_000_000)

    assert caught.value.problems[0].code == code
