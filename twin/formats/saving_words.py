"""What an energy-saving draft gains, as text for a terminal."""

from collections.abc import Callable

from twin.energy.saving import Day, Saving

ROWS: tuple[tuple[str, str, Callable[[Day], float | None]], ...] = (
    ("Drawn, kWh", ",.0f", lambda day: day.energy_kwh.drawn),
    ("Traction, kWh", ",.0f", lambda day: day.energy_kwh.traction),
    ("Burnt, kWh", ",.0f", lambda day: day.energy_kwh.burnt),
    ("Regeneration used", ".1%", lambda day: day.regeneration_used),
    ("Trips completed", "d", lambda day: day.trips_completed),
    ("Punctuality", ".1%", lambda day: day.punctuality),
    ("Mean lateness, s", ".1f", lambda day: day.mean_lateness_s),
    ("Worst lateness, s", ".0f", lambda day: day.worst_lateness_s),
    ("Mean journey, s", ".0f", lambda day: day.mean_journey_s),
    ("Left behind", ",d", lambda day: day.left_behind),
    ("Emergency brakes", "d", lambda day: day.emergency_brakes),
    ("Safety violations", "d", lambda day: day.safety_violations),
)


def saving_text(saving: Saving) -> str:
    named = ("Flat out", saving.flat_out), ("As given", saving.before), ("Draft", saving.after)
    days = {name: day for name, day in named if day}
    rows = [["", *days]]
    for name, form, read in ROWS:
        values = map(read, days.values())
        rows.append([name, *("-" if value is None else format(value, form) for value in values)])
    lines = [f"{name:18}" + "".join(f"{cell:>11}" for cell in cells) for name, *cells in rows]
    if saving.saved <= 0:
        return "\n".join([*lines, "It saves nothing within these limits, so there is no draft."])
    verdict = f"The draft draws {saving.saved:.1%} less than the given timetable"
    if saving.saved_against_flat_out is not None:
        verdict += f", and {saving.saved_against_flat_out:.1%} less than flat-out running"
    return "\n".join([*lines, f"{verdict}."])
