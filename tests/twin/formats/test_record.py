import json
from datetime import UTC, datetime

from tests.support.lines import three_stations
from tests.support.scenarios import run
from twin.formats.record import dump_results, render_record

TEXT = """
id = "mine"
title = { en = "<script>alert(1)</script>", zh = "扣车" }
[[case]]
site = "platform"
start = "arrives"
[[case.step]]
do = { kind = "passengers.announce", text = "<img src=x>" }
trigger = true
expect = [
  { within = 1, that = "train.message != none", text = "Shown" },
  { within = 1, that = "train.doors == 'closed'", text = "Closed" },
]
[[case]]
site = "short_turn"
step = [{ after = 1 }]
"""


def test_results_and_record_hold_what_was_observed_and_keep_a_users_text_as_text():
    result = run(TEXT)

    (row,) = json.loads(dump_results([result]))
    record = render_record([result], three_stations(), datetime(2030, 1, 2, tzinfo=UTC))

    assert (row["id"], row["passed"], row["control_failed"]) == ("mine", False, True)
    assert [check["passed"] for check in row["checks"]] == [True, False, True]
    assert row["checks"][0]["observed"] == "+0 s: T01.message = <img src=x>"
    assert row["not_hosted"] == [{"case": 2, "reason": "the line has no siding for short turns"}]
    for text in ("2030-01-02", "扣车", "未通过", "本线没有小交路折返线", "T01.doors = opening"):
        assert text in record
    assert "<script" not in record and "<img" not in record and "&lt;img src=x&gt;" in record
