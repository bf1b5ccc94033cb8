"""What an acceptance run writes: `results.json`, and a printable record after DB61 appendix A."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from html import escape
from typing import Any

import msgspec

from twin.line.model import Line
from twin.scenario.model import Text
from twin.scenario.outcome import CaseResult, Check, Control, TakenStep, TestResult
from twin.timetable import clock_text

FORMAT = 1
PARTIES = (
    Text("Client", "建设单位"),
    Text("Designer", "设计单位"),
    Text("Operator", "运营单位"),
    Text("System integrator", "核心系统集成商"),
    Text("Commissioning", "联调单位"),
    Text("Supervisor", "监理单位"),
)
VERDICTS = {
    True: ("passed", Text("Passed", "通过")),
    False: ("failed", Text("Failed", "未通过")),
    None: ("unhosted", Text("Not hosted", "无法测试")),
}
STYLE = """
@page { size: A4 landscape; margin: 12mm }
body { font: 9.5pt/1.35 system-ui, "Noto Sans CJK SC", "Microsoft YaHei", sans-serif;
  color: #111; background: #fff; max-width: 273mm; margin: 1em auto; padding: 0 1em }
h1 { font-size: 17pt } h2 { font-size: 13pt; margin: 2em 0 .5em } a { color: inherit }
table { border-collapse: collapse; width: 100%; table-layout: fixed; margin-bottom: .6em }
th, td { border: 1px solid #777; padding: 2px 6px; text-align: left; vertical-align: top;
  overflow-wrap: anywhere }
th { background: #eee; font-weight: 600 } tr { break-inside: avoid }
td > span[lang], th > span[lang], h1 > span, p > span { display: block }
h2 span[lang] { margin-left: .6em } .inline span[lang] { display: inline; margin-right: .5em }
code { display: block; font: 8pt/1.3 ui-monospace, monospace; color: #444 }
.observed code { color: #111 } .passed { color: #0a5c2b } .unhosted { color: #555 }
.failed { color: #b00020; font-weight: 700 } .signatures td { height: 2.4em }
@media print { body { margin: 0; padding: 0 } section { break-before: page } h2 { margin-top: 0 } }
"""


def check_rows(checks: Iterable[Check], **more: int) -> list[dict[str, Any]]:
    return [
        {
            "text": check.text.en,
            "passed": check.passed,
            "observed": check.observed,
            "text_zh": check.text.zh,
            "condition": check.condition,
            **more,
            "step": check.step,
        }
        for check in checks
    ]


def dump_results(results: Iterable[TestResult]) -> bytes:
    return msgspec.json.format(msgspec.json.encode(list(map(_result_row, results)))) + b"\n"


def _result_row(result: TestResult) -> dict[str, Any]:
    cases = result.cases
    row: dict[str, Any] = {"id": result.id, "passed": result.passed, "format": FORMAT}
    row |= {"title": result.title.en, "title_zh": result.title.zh}
    row["not_hosted"] = [{"case": c.number, "reason": c.reason.en} for c in cases if c.reason]
    row["checks"] = [check for c in cases for check in check_rows(c.checks, case=c.number)]
    if result.control_failed is not None:
        row["control_failed"] = result.control_failed
        row["controls"] = [
            {
                "case": case.number,
                "without_step": control.step,
                "failed_check": check_rows([control.failed])[0] if control.failed else None,
            }
            for case in cases
            for control in case.controls
        ]
    return row


def render_record(results: Sequence[TestResult], line: Line, made: datetime) -> str:
    when = f"{made:%Y-%m-%d %H:%M %Z}".strip()
    name = Text(line.name, line.name_zh or line.name)
    title = Text(f"Acceptance record: {name.en}", f"全自动运行功能验收记录：{name.zh}")
    counts = [sum(r.passed is verdict for r in results) for verdict in VERDICTS]
    summary = Text(
        "Tests: {} passed, {} failed, {} not hosted. ".format(*counts)
        + f"Run on {when} in Beamtwin's simulation, not on real equipment.",
        "测试结果：通过 {} 项，未通过 {} 项，无法测试 {} 项。".format(*counts)
        + f"于 {when} 在 Beamtwin 仿真中执行，并非实际设备测试。",
    )
    parts = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title.en)}</title><style>{STYLE}</style></head><body>",
        f"<h1>{_both(title)}</h1><p>{_both(summary)}</p>",
        *_overview(results),
        *(part for result in results for part in _test(result, name, when)),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _both(text: Text) -> str:
    chinese = f'<span lang="zh-Hans">{escape(text.zh)}</span>' if text.zh != text.en else ""
    return f'{chinese}<span lang="en">{escape(text.en)}</span>'


def _th(en: str, zh: str, attributes: str = "") -> str:
    return f"<th {attributes}>{_both(Text(en, zh))}</th>"


def _code(*texts: str) -> str:
    return "".join(f"<code>{escape(text)}</code>" for text in texts if text)


def _table(*widths: int, style: str = "") -> str:
    columns = "".join(f'<col style="width:{width}%">' for width in widths)
    return f'<table class="{style}"><colgroup>{columns}</colgroup>'


def _verdict(passed: bool | None) -> str:
    style, text = VERDICTS[passed]
    mark = {True: "☑ ", False: "☒ ", None: ""}[passed]
    return f'<td class="{style} inline">{mark}{_both(text)}</td>'


def _remark(result: TestResult) -> Text:
    """What was run, and what could not be."""
    checks = [check for case in result.cases for check in case.checks]
    controls = [control for case in result.cases for control in case.controls]
    notes = []
    if checks:
        share = f"{sum(bool(check.passed) for check in checks)}/{len(checks)}"
        notes.append(Text(f"{share} checks held", f"{share} 项检查通过"))
    if result.control_failed is not None:
        share = f"{sum(bool(control.failed) for control in controls)}/{len(controls)}"
        notes.append(Text(f"{share} controls failed, as they must", f"{share} 项对照按预期不通过"))
    notes += [
        Text(f"case {c.number}: {c.reason.en}", f"用例 {c.number}：{c.reason.zh}")
        for c in result.cases
        if c.reason
    ]
    return Text("; ".join(note.en for note in notes), "；".join(note.zh for note in notes))


def _overview(results: Sequence[TestResult]) -> Iterator[str]:
    yield _table(10, 34, 14, 42)
    heads = ("Clause", "条款"), ("Test", "测试项目"), ("Result", "结果"), ("Remarks", "备注")
    yield f"<thead><tr>{''.join(_th(*head) for head in heads)}</tr></thead>"
    for result in results:
        name = escape(result.id)
        yield f'<tr><td><a href="#{name}">{name}</a></td><td>{_both(result.title)}</td>'
        yield f"{_verdict(result.passed and result.accepted)}<td>{_both(_remark(result))}</td></tr>"
    yield "</table>"


def _test(result: TestResult, line: Text, when: str) -> Iterator[str]:
    trains = dict.fromkeys(train for case in result.cases for train in case.trains)
    places = dict.fromkeys(place for case in result.cases for place in case.places)
    name = escape(result.id)
    yield f'<section id="{name}"><h2>{name} {_both(result.title)}</h2>'
    yield _table(8, 15, 8, 28, 8, 12, 8, 13)
    yield f"<tr>{_th('Time', '测试时间')}<td>{escape(when)}</td>{_th('Place', '测试地点')}"
    yield f'<td class="inline">{_both(line)}{_code(", ".join(places))}</td>'
    yield f"{_th('Trains', '测试用车')}<td>{escape(', '.join(trains))}</td>"
    yield f"{_th('Tester', '测试人员')}<td></td></tr></table>"
    yield _table(5, 24, 31, 11, 29)
    heads = ("No.", "序号"), ("Step", "测试步骤"), ("Expected", "预期结果"), ("Result", "测试结果")
    yield f"<thead><tr>{''.join(_th(*head) for head in heads)}"
    yield f"{_th('Observed', '备注（观测值）')}</tr></thead>"
    for case in result.cases:
        yield from _case(case)
    yield f"</table>{_table(13, 11, 76)}<tr>{_th('Summary', '验收小结')}"
    yield f"{_verdict(result.passed and result.accepted)}<td>{_both(_remark(result))}</td></tr>"
    yield f"</table>{_table(13, 20, 13, 20, 13, 21, style='signatures')}"
    for parties in (PARTIES[:3], PARTIES[3:]):
        yield f"<tr>{''.join(f'<th>{_both(party)}</th><td></td>' for party in parties)}</tr>"
    yield "</table></section>"


def _case(case: CaseResult) -> Iterator[str]:
    yield f'<tr><th>{case.number}</th><th colspan="4" class="inline">{_both(case.title)}</th></tr>'
    if case.given:
        given = Text(f"Precondition: {case.given.en}", f"测试前提：{case.given.zh}")
        yield f'<tr><td></td><td colspan="4">{_both(given)}</td></tr>'
    if case.reason:
        yield f'<tr><td></td><td colspan="2">{_both(case.reason)}</td>'
        yield f"{_verdict(None)}<td></td></tr>"
    for step in case.steps:
        yield from _step(case, step, [c for c in case.checks if c.step == step.number])
    taken = {step.number for step in case.steps}
    for check in case.checks:
        if check.step not in taken:
            number = f"{case.number}.{check.step}" if check.step else ""
            yield f"<tr><td>{number}</td><td></td>{_check(check)}</tr>"
    yield from (_control(case, control) for control in case.controls)


def _step(case: CaseResult, step: TakenStep, checks: Sequence[Check]) -> Iterator[str]:
    if not (step.caption or step.commands or checks):
        return
    span = f'rowspan="{len(checks) or 1}"'
    yield f"<tr><td {span}>{case.number}.{step.number}</td><td {span}>{_both(step.caption)}"
    yield f"{_code(clock_text(step.t), *step.commands)}</td>"
    yield "</tr><tr>".join(map(_check, checks)) or "<td></td>" * 3
    yield "</tr>"


def _check(check: Check) -> str:
    expected = f"<td>{_both(check.text)}{_code(check.condition)}</td>"
    observed = _code(*check.observed.split("; "))
    return f'{expected}{_verdict(bool(check.passed))}<td class="observed">{observed}</td>'


def _control(case: CaseResult, control: Control) -> str:
    number, failed = f"{case.number}.{control.step}", control.failed
    step = Text(f"Control: the same run without {number}", f"对照：不执行步骤 {number}")
    expected = Text("An expectation fails", "应有预期结果不成立")
    if failed:
        expected = Text(f"{expected.en}: {failed.text.en}", f"{expected.zh}：{failed.text.zh}")
    check = Check(None, "expectation", expected, bool(failed), failed.observed if failed else "")
    return f"<tr><td></td><td>{_both(step)}</td>{_check(check)}</tr>"
