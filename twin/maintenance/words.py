"""The words of maintenance reports, in English and in Chinese."""

from twin.maintenance.names import Words

WORDS: dict[str, Words] = {
    # The sheets.
    "summary": ("Summary", "概要"),
    "reliability": ("Reliability", "可靠性"),
    "frequent": ("Most frequent", "多发故障"),
    "parts": ("Course", "分期统计"),
    "work": ("Work", "作业统计"),
    "spares": ("Spares used", "备件消耗"),
    "faults": ("Faults", "故障"),
    "orders": ("Work orders", "工单"),
    # The summary.
    "report": ("Report", "报表"),
    "day": ("Daily maintenance report", "维护日报"),
    "month": ("Monthly maintenance report", "维护月报"),
    "quarter": ("Quarterly maintenance report", "维护季报"),
    "year": ("Yearly maintenance report", "维护年报"),
    "line": ("Line", "线路"),
    "covers": ("Covers", "范围"),
    "everything": ("All equipment", "全部设备"),
    "period": ("Period", "统计期"),
    "made_at": ("Made at (the twin's time)", "生成时间（孪生体时间）"),
    "ran_h": ("Hours run", "运行小时数"),
    "system": ("Availability of train control", "列控系统可用性"),
    "low": ("Lower bound", "置信下限"),
    "high": ("Upper bound", "置信上限"),
    "limit": ("Limit", "指标"),
    "verdict": ("Verdict", "结论"),
    "method": ("Method", "方法"),
    "method_text": (
        "The faults are simulated. Those that overlap on one unit are one failure. Each bound holds"
        " with 95% confidence, and verdicts go by the bounds. The limits are those of SMTC 7.1.",
        "故障均为仿真所得。同一设备上相互重叠的故障计为一次失效。"
        "上下限的置信度各为 95%，结论依据置信限得出。指标取自 SMTC 7.1。",
    ),
    # In place of a figure, and verdicts.
    "too_few": ("Too few for a mean", "样本不足，无均值"),
    "not_run": ("Did not run", "未运行"),
    "unrepaired": ("Not repaired", "未修复"),
    "met": ("Met", "达标"),
    "missed": ("Missed", "未达标"),
    "undecided": ("Undecided", "尚无法判定"),
    "no_limit": ("No limit", "无指标"),
    # Rankings.
    "by_type": ("Type", "类型"),
    "by_device": ("Device", "设备"),
    "by_place": ("Place", "地点"),
    # Subsystems.
    "ats": ("Supervision", "行车指挥控制"),
    "peripherals": ("Computer peripherals", "计算机外围设备"),
    "onboard": ("Onboard train control", "列控车载"),
    "stc": ("Safety control centre", "列车安全控制中心"),
    "radio": ("Radio", "无线通信"),
    "sleep_wake": ("Sleep and wake-up", "休眠唤醒"),
    "trackside": ("Trackside", "轨旁设备"),
    "platform_doors": ("Platform doors", "站台门"),
    "power": ("Power", "供电与电源"),
    "depot": ("Depot", "车辆基地设备"),
    "vehicle": ("Vehicle", "车辆"),
    # An order's origin and state.
    "fault": ("Fault", "故障"),
    "warning": ("Warning", "预警"),
    "inspection": ("Inspection", "定期检修"),
    "request": ("Request", "人工报修"),
    "open": ("Open", "待派工"),
    "assigned": ("Assigned", "已派工"),
    "working": ("In progress", "作业中"),
    "closed": ("Closed", "已完工"),
    "cancelled": ("Cancelled", "已取消"),
}


def _estimate(english: str, chinese: str) -> list[Words]:
    return [(english, chinese), *(WORDS[key] for key in ("low", "high", "limit", "verdict"))]


_ORIGIN, _ASSET = ("Origin", "来源"), ("Asset", "设备")
HEADINGS: dict[str, list[Words]] = {
    "summary": [("Item", "项目"), ("Value", "内容")],
    "reliability": [
        ("Subsystem", "子系统"),
        ("Units", "设备数"),
        ("Unit-hours", "累计工作小时"),
        ("Hours down", "故障小时"),
        ("Failures", "失效次数"),
        ("Repairs", "修复次数"),
        WORDS["unrepaired"],
        *_estimate("MTBF (h)", "MTBF（小时）"),
        *_estimate("MTTR (h)", "MTTR（小时）"),
        *_estimate("Availability", "可用性"),
    ],
    "frequent": [("By", "分类"), ("Name", "名称"), ("Faults", "故障次数"), ("Hours", "持续小时")],
    "parts": [
        WORDS["period"],
        WORDS["ran_h"],
        ("Faults", "故障次数"),
        ("Orders opened", "新建工单"),
        ("Orders closed", "完工工单"),
    ],
    "work": [
        _ORIGIN,
        ("Opened", "新建"),
        WORDS["closed"],
        WORDS["cancelled"],
        ("Left open", "期末未完"),
    ],
    "spares": [("Code", "编码"), ("Name", "名称"), ("Quantity", "数量")],
    "faults": [
        _ASSET,
        WORDS["by_type"],
        WORDS["by_place"],
        ("Began", "发生时间"),
        ("Ended", "恢复时间"),
        ("Hours", "持续小时"),
    ],
    "orders": [
        ("Number", "工单号"),
        _ORIGIN,
        _ASSET,
        ("Title", "标题"),
        ("State", "状态"),
        ("Assigned to", "负责人"),
        ("Opened", "新建时间"),
        ("Finished", "结束时间"),
        ("Cause or reason", "原因"),
        ("Remedy", "处理措施"),
        ("Spares", "备件"),
    ],
}
