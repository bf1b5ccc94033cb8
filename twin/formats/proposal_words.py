"""A proposal's reasons and figures as text, for the command line."""

from twin.proposals.proposing import ProposalReport
from twin.proposals.trial import DayFigures

_VERDICTS = {
    "gain": "The engine confirms a gain: {added} trips added, {removed} removed, {moved} moved.",
    "no_gain": "No gain, so no draft.",
    "unreliable": "The draft does not run well enough, so it is not offered.",
    "no_change": "No change was found that would help, so there is no draft.",
}


def report_text(report: ProposalReport, language: str) -> str:
    reasons = (f"- {getattr(reason, language)}" for reason in report.reasons)
    counts = {"added": report.added, "removed": report.removed, "moved": report.moved}
    verdict = _VERDICTS[report.verdict].format(**counts)
    return "\n".join((*reasons, "", figures_text(report.before, report.after), "", verdict))


def figures_text(before: DayFigures, after: DayFigures | None) -> str:
    days = [_figures(day) for day in (before, after) if day]
    table = [["", *("Before", "After")[: len(days)]]]
    table += [[name, *(day[name] for day in days)] for name in days[0]]
    return "\n".join(f"{name:24}" + "".join(f"{c:>10}" for c in cells) for name, *cells in table)


def _figures(day: DayFigures) -> dict[str, str]:
    figures = {
        "Left behind": f"{day.left_behind:,}",
        "Mean wait, s": f"{day.mean_wait_s:.0f}",
        "Peak load": f"{day.peak_load:.0%}",
        "Trips": f"{day.trips:,}",
        "Train-km": f"{day.train_km:,.0f}",
        "Trains needed": str(day.trains),
        "Punctual": f"{day.punctuality or 0:.1%}",
    }
    if day.transfers:
        figures["Missed connections"] = f"{day.transfers.missed}/{day.transfers.transfers}"
        figures["Mean transfer wait, s"] = f"{day.transfers.mean_wait_s or 0:.0f}"
    return figures
