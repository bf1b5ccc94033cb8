"""DB61 6.40, changing to a standby control centre, with a live worker as the centre."""

import tempfile
from pathlib import Path
from typing import Any

from backend.failover import faults
from backend.failover.rig import Rig
from backend.failover.witness import Witness
from twin.scenario.model import Text
from twin.scenario.outcome import CaseResult, Check, Control, TakenStep, TestResult

ID = "DB61-6.40"
TITLE = Text("Changing to the standby control centre", "主备控制中心切换")
LEAST_CONTROL_S = 3.0
DEGRADED = ("CAM", "RM", "RRM", "EUM")
GIVEN = Text(
    "Real processes run the demo line, while a dispatcher watches and gives commands. One worker"
    " process stands for a whole centre: its signalling, supervision and communication systems"
    " fail and change over together, so tests 1 to 3 of table 40 are not told apart. The database,"
    " the broker and the web server are shared, and no second site or workstation is shown. The"
    " trains stand still during the gap, as the same process simulates them.",
    "以真实进程运行示范线，调度员持续监视并下达命令。一个工作进程代表整个控制中心：其信号、综合监控、"
    "通信系统同时故障、同时切换，因此不区分表 40 的第 1 至 3 项。数据库、消息代理和网页服务为共用，"
    "未体现异地备用中心及其工作站。列车由同一进程仿真，故中断期间列车静止。",
)
CASES: tuple[tuple[Text, faults.Fault], ...] = (
    (Text("An admin switches over by hand", "管理员人工切换"), faults.switch_by_hand),
    (
        Text(
            "The primary freezes while it writes, and wakes later", "主用进程写入时冻结，随后恢复"
        ),
        faults.freeze_in_transaction,
    ),
    (Text("The primary is killed", "主用进程被强制终止"), faults.kill),
)
STANDING_BY = Text("A standby is running, with the twin warm", "备用进程已运行并处于热备状态")
TAKEN = Text("The standby takes over, and frames resume", "备用进程接管，画面恢复")
OBEYED = Text("The same workstation's commands are obeyed", "原工作站的命令仍被执行")
NONE_LOST = Text("No acknowledged command is lost or repeated", "已确认的命令无丢失、无重复")
FORWARD = Text("The twin's time never goes back", "孪生时间不倒退")
UNDEGRADED = Text("No train falls to a restricted mode (WP 3.1.5)", "无列车降级（WP 3.1.5）")


def run(*, controls: bool) -> TestResult:
    with (
        tempfile.TemporaryDirectory(prefix="beamtwin-accept-") as folder,
        Rig(Path(folder), BEAMTWIN_FORECAST_S="0") as rig,
        Witness(rig) as witness,
    ):
        cases = [
            _case(rig, witness, number, title, fault, controls and number == 2)
            for number, (title, fault) in enumerate(CASES, 1)
        ]
    failed = [bool(control.failed) for case in cases for control in case.controls]
    return TestResult(
        id=ID,
        title=TITLE,
        passed=all(case.passed for case in cases),
        control_failed=all(failed) if controls else None,
        cases=cases,
    )


def _case(
    rig: Rig, witness: Witness, number: int, title: Text, fault: faults.Fault, control: bool
) -> CaseResult:
    pair, before = faults.warm_pair(rig), witness.frame
    takeover = faults.take_over(rig, witness, pair, fault)
    obeyed = witness.sees_commands_obeyed()
    miscounted, back = witness.miscounted(), witness.steps_back()
    degraded = _degraded(witness.frame) - _degraded(before)
    checks = [
        _taken(takeover),
        _check(OBEYED, obeyed, f"{len(witness.shown)} commands took effect so far"),
        _check(NONE_LOST, not miscounted, f"{miscounted} lost or repeated"),
        _check(FORWARD, not back, f"{back} steps back in {len(witness.sightings)} frames"),
        _check(UNDEGRADED, not degraded, f"{len(degraded)} of {len(before['trains'])} trains"),
    ]
    controls = [_control(rig, witness, fault, 2 * takeover.gap_s)] if control else []
    return CaseResult(
        number=number,
        title=title,
        given=GIVEN if number == 1 else Text(),
        passed=all(check.passed for check in checks),
        steps=[
            TakenStep(1, before["t"], STANDING_BY, (pair.standby,), trigger=True),
            TakenStep(2, before["t"], title, (pair.primary,), trigger=False),
        ],
        checks=checks,
        controls=controls,
    )


def _control(rig: Rig, witness: Witness, fault: faults.Fault, wait_s: float) -> Control:
    """The same fault, while the standby is out of service."""
    pair = faults.warm_pair(rig)
    with faults.freeze(rig, pair.standby):
        check = _taken(faults.take_over(rig, witness, pair, fault, max(LEAST_CONTROL_S, wait_s)))
    return Control(1, None if check.passed else check)


def _taken(takeover: faults.Takeover) -> Check:
    outcome = "taken over" if takeover.done else "not taken over"
    return _check(TAKEN, takeover.done, f"{outcome}; no frame for {takeover.gap_s:.2f} s")


def _check(text: Text, passed: bool, observed: str) -> Check:
    return Check(2, "expectation", text, passed, observed)


def _degraded(frame: Any) -> set[str]:
    return {train["id"] for train in frame["trains"] if train.get("mode") in DEGRADED}
