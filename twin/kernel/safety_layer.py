"""The safety layer over an untrusted network: authenticity, integrity, timeliness and order.

SMTC 8.7.2. Every message is sent over both networks, and the second copy to arrive is no fault.
"""

from twin.kernel.jit import compiled
from twin.kernel.radio_state import Defect
from twin.kernel.state import TICKS_PER_S, Record

STC = 1_000_000  # as a source; a train's is its index
MAX_AGE_TICKS = 3 * TICKS_PER_S // 2
ACCEPTED, REDUNDANT = -1, -2  # the other verdicts are a Defect
_PRIME = 0x100000001B3


@compiled
def _mix(a: int, b: int, c: int, d: int) -> int:
    return ((a * _PRIME ^ b) * _PRIME ^ c) * _PRIME ^ d


@compiled
def check_code(message: Record) -> int:
    """A 64-bit hash of the header and the contents, to the millimetre."""
    header = _mix(
        message.stream + 8 * message.source, message.sequence, message.sent_tick, message.leg
    )
    figures = _mix(
        int(message.first_m * 1000),
        int(message.second_m * 1000),
        int(message.speed_mps * 1000),
        message.pairing + 64 * int(message.third * 1000),
    )
    states = message.state + 64 * message.serial
    return _mix(states, message.ahead + 65536 * message.behind, header, figures)


@compiled
def verdict(message: Record, source: int, radio: Record, modem: Record, tick: int) -> int:
    """Judges a message that should come from `source`, and notes the sequence of a sound one."""
    if message.code != check_code(message):
        return Defect.CORRUPTED.value
    if message.source != source:
        return Defect.FOREIGN.value
    if tick - message.sent_tick > MAX_AGE_TICKS:
        return Defect.LATE.value
    if message.sequence == modem.sequences[message.stream]:
        return Defect.REPEATED.value
    if message.sequence < modem.sequences[message.stream]:
        return Defect.REORDERED.value
    modem.sequences[message.stream] = message.sequence
    if message.sequence <= radio.accepted[message.stream]:
        return REDUNDANT
    radio.accepted[message.stream] = message.sequence
    return ACCEPTED
