"""From faults injected in the demo twin to the API's figures and the workbooks."""

import io
from datetime import timedelta
from zipfile import ZipFile

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from backend.history.models import EventRecord
from backend.history.tasks import prune_events
from backend.maintenance.models import Stint
from tests.support.books import BASE, command, jump

START_S = 3 * 3600  # of the twin's first day


def stc_of(figures):
    return next(row for row in figures["subsystems"] if row["subsystem"] == "stc")


@pytest.fixture
def faulty(paused):
    """Returns the second of the day at which the twin stands, 15 minutes after the first fault.

    minute     0    2    4    6    8   10   12   15
    STC-1 A1   [---------]         [----]
    STC-1 A2        [---------]
    STC-2 B1        [----]                   [--- lasts
    """
    first_s = paused.engine.t
    for minute, area, part, minutes in [
        (0, "STC-1", "A1", 4),
        (2, "STC-1", "A2", 4),
        (2, "STC-2", "B1", 2),
        (8, "STC-1", "A1", 2),
        (12, "STC-2", "B1", None),
    ]:
        jump(paused, first_s + 60 * minute)
        command(paused, "fault.stc", area=area, part=part, seconds=minutes and 60 * minutes)
    jump(paused, first_s + 900)
    return first_s + 900


def test_injected_faults_give_the_figures_worked_by_hand(li, paused, faulty, settings):
    # 5 faults are 4 outages, of 6, 2, 2 and so far 3 minutes: 13 minutes down.
    # The 3 that ended took 10 minutes. Every area was watched from 03:00 on.
    areas = li.client.get("/api/v1/twins/demo/interlocking").json()["areas"]
    exposure_h = len(areas) * (faulty - START_S) / 3600
    up_h = exposure_h - 13 / 60
    settings.EVENT_RETENTION = timedelta(0)
    prune_events()
    assert not EventRecord.objects.exists()

    figures = li.get("/reliability")

    stc = stc_of(figures)
    assert (stc["tally"]["exposure_h"], stc["tally"]["failures"]) == (approx(exposure_h), 4)
    assert (stc["mtbf_h"]["value"], stc["mtbf_h"]["verdict"]) == (approx(up_h / 4), "missed")
    assert (stc["mttr_h"]["value"], stc["mttr_h"]["verdict"]) == (approx(10 / 3 / 60), "met")
    assert stc["availability"]["value"] == approx(up_h / exposure_h)
    assert figures["availability"]["value"] == approx(up_h / exposure_h)
    others = [row["mtbf_h"] for row in figures["subsystems"] if row is not stc]
    assert {each["value"] for each in others} == {None}
    assert {each["verdict"] for each in others} == {"undecided", None}
    assert [(row["what"]["id"], row["faults"]) for row in figures["by_device"]] == [
        ("stc:STC-1/A1", 2),
        ("stc:STC-2/B1", 2),
        ("stc:STC-1/A2", 1),
    ]
    assert [row["faults"] for row in figures["by_type"] + figures["by_place"]] == [5, 3, 2]
    for length in ("day", "month", "quarter", "year"):
        assert li.get("/report", length=length)["figures"] == figures
    one = stc_of(li.get("/reliability", asset="stc:STC-2"))
    assert (one["units"], one["tally"]["down_h"]) == (1, approx(5 / 60))

    # A jump back undoes the day's hours and faults.
    jump(paused, START_S + 60)
    undone = li.get("/reliability")
    assert (undone["ran_h"], undone["faults"]) == (approx(1 / 60), 0)


def test_a_fault_over_the_new_year_is_shared_between_the_years(li, paused):
    command(paused, "fault.stc", area="STC-1", part="A1")
    run, began_h = Stint.objects.get().run, paused.engine.t / 3600
    run.first_date, run.tick = run.first_date.replace(2030, 12, 31), 26 * 3600 * 5  # 02:00
    run.save()

    old, new = (li.get("/report", length="year", date=f"{year}-06-01") for year in (2030, 2031))

    tallies = [stc_of(report["figures"])["tally"] for report in (old, new)]
    assert [(t["failures"], t["down_h"]) for t in tallies] == [(1, approx(24 - began_h)), (0, 2)]
    assert [part["ran_h"] for part in old["parts"]] == [0] * 11 + [21]
    assert stc_of(li.get("/report", date="2029-01-01")["figures"])["availability"]["value"] is None
    for bad in ({"date": "9999-12-31"}, {"length": "week"}, {"asset": "nothing"}):
        li.get("/report", 422, **bad)


@pytest.mark.parametrize(
    ("language", "orders", "figures", "too_few"),
    [
        ("en", "Work orders", "Reliability", "Too few for a mean"),
        ("zh", "工单", "可靠性", "样本不足，无均值"),
    ],
)
def test_the_workbook_keeps_users_text_as_text(li, paused, language, orders, figures, too_few):
    command(paused, "fault.stc", area="STC-1", part="A1", seconds=0.2)
    jump(paused, paused.engine.t + 1)
    texts = {"cause": "=1+1", "remedy": "<r>007</r>"}
    spare = li.send("/spares", 201, code="001", name="@x", quantity=2)
    li.finish(li.orders()[0], **texts, spares=[{"spare": spare["id"], "quantity": 2}])

    answer = li.client.get(f"{BASE}/report.xlsx", {"length": "month", "language": language})

    book = CalamineWorkbook.from_filelike(io.BytesIO(answer.content))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert [*texts.values(), "@x × 2"] in [row[-3:] for row in sheets[orders]]
    assert ["001", "@x", 2] in [row for rows in sheets.values() for row in rows]
    assert {row[7] for row in sheets[figures][1:]} == {too_few}
    files = ZipFile(io.BytesIO(answer.content))
    assert not any(b"<f>" in files.read(name) for name in files.namelist())
    report = li.get("/report", length="month")
    assert (report["work"][0]["closed"], report["spares"][0]["quantity"]) == (1, 2)
