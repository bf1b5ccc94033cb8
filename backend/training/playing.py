"""A drill's script in a sandbox. Its state is stored with each checkpoint, as a scenario's is."""

import msgspec

from twin.engine import Twin
from twin.errors import InputError
from twin.training.conductor import Conductor, Drilling


def pack(state: Drilling) -> bytes:
    return msgspec.msgpack.encode(state)


class DrillPlayer(Conductor):
    def __init__(self, engine: Twin, packed: bytes) -> None:
        try:
            state = msgspec.msgpack.decode(packed, type=Drilling)
        except msgspec.MsgspecError as error:
            raise InputError.at("drill", f"was stored by another version: {error}") from None
        super().__init__(engine, state)

    def pack(self) -> bytes:
        return pack(self.state)
