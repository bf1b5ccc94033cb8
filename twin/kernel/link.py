"""The radio link: position reports go up and authorities come down, late or not at all."""

from math import ceil, log

from twin.kernel.jit import compiled
from twin.kernel.noise import uniform
from twin.kernel.odometry import at_standstill
from twin.kernel.state import IN_FLIGHT, TICK_S, Brake, Record, Records, Wake

CYCLE_TICKS = 2  # WP 3.4.4 allows up to 1 s
NEVER = -(2**62)


@compiled
def _post(radio: Record, messages: Records, tick: int) -> Record:
    """A message stamped with its delivery, for the sender to fill in."""
    message = messages[tick // CYCLE_TICKS % IN_FLIGHT]
    message.sent_tick = tick
    chance = uniform(radio)
    if chance < radio.loss:
        message.due_tick = NEVER
        return message
    delay_s = radio.delay_s - radio.jitter_s * log((1.0 - chance) / (1.0 - radio.loss))
    message.due_tick = tick + max(ceil(delay_s / TICK_S), 1)
    radio.last_due_tick = max(radio.last_due_tick, message.due_tick)
    return message


@compiled
def send_report(train: Record, radio: Record, reports: Records, tick: int) -> None:
    """CJJ 4.2.3."""
    report = _post(radio, reports, tick)
    report.leg = train.leg
    report.front_m = train.front_m
    report.uncertainty_m = train.uncertainty_m
    report.brake = train.brake
    report.standing = at_standstill(train)


@compiled
def send_authority(
    tracked: Record, radio: Record, authorities: Records, end_m: float, danger_m: float, tick: int
) -> None:
    """CJJ 4.2.2."""
    authority = _post(radio, authorities, tick)
    authority.leg = tracked.leg
    authority.end_m = end_m
    authority.danger_m = danger_m
    authority.order = tracked.order
    authority.order_serial = tracked.order_serial


@compiled
def receive_reports(tracked: Record, reports: Records, tick: int) -> int:
    """The STC takes the newest report that has arrived. Returns what Python must hear of."""
    wake = 0
    for slot in range(IN_FLIGHT):
        report = reports[slot]
        if report.due_tick != tick or report.sent_tick <= tracked.heard_tick:
            continue
        tracked.heard_tick = report.sent_tick
        if report.leg != tracked.leg:
            continue
        if report.standing and not tracked.standing and tracked.locked_m > tracked.signal_m:
            wake |= Wake.REPORTED_STANDING.value
        tracked.front_m = report.front_m
        tracked.uncertainty_m = report.uncertainty_m
        tracked.brake = report.brake
        tracked.standing = report.standing
        if not tracked.registered:
            wake |= Wake.REGISTERING.value
        if tracked.front_m - tracked.uncertainty_m - tracked.length_m >= tracked.release_m:
            wake |= Wake.REAR_CLEAR.value
        if tracked.front_m >= tracked.trigger_m:
            wake |= Wake.FRONT_NEAR.value
    return wake


@compiled
def receive_authorities(train: Record, authorities: Records, tick: int) -> int:
    """The train takes the newest authority that has arrived. Returns what Python must hear of."""
    wake = 0
    for slot in range(IN_FLIGHT):
        authority = authorities[slot]
        if authority.due_tick != tick or authority.sent_tick <= train.heard_tick:
            continue
        train.heard_tick = authority.sent_tick
        if authority.order_serial != train.order_serial:
            train.order, train.order_serial = authority.order, authority.order_serial
            wake |= Wake.ORDER.value
        if authority.leg == train.leg:
            train.end_m, train.danger_m = authority.end_m, authority.danger_m
            if train.brake == Brake.RADIO_SILENCE.value and at_standstill(train):
                wake |= Wake.CONTACT.value
    return wake
