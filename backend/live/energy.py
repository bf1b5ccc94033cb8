"""The energy accounts: encoded by the worker, and left in Redis beside the frames."""

import msgspec

from backend.live import frames, reports
from twin.analysis.energy import EnergyReport


def publish(twin_id: str, seq: int, report: EnergyReport) -> None:
    reports.leave("energy", twin_id, seq, msgspec.json.encode(report))


def latest(twin_id: str) -> str | None:
    running = frames.client().exists(frames.channel(twin_id))
    return reports.read("energy", twin_id)[1] if running else None
