"""What the holder of a link may see: which twins, and how much of their frames."""

from functools import lru_cache

import msgspec

from backend.accounts.models import Share
from backend.live.models import Sandbox

READ_ONLY = "A link only lets you watch its own twin. Sign in for anything else."


def opens(share: Share, twin_id: str) -> bool:
    """Its own twin, and the tours that were started for it."""
    return twin_id == share.twin_id or Sandbox.objects.filter(pk=twin_id, share=share).exists()


@lru_cache(maxsize=2 * (Sandbox.MOST + 1))  # so once a frame, however many guests there are
def redacted(text: str) -> str:
    """A frame without user names, and without the words that people typed, which may hold names."""
    frame = msgspec.json.decode(text)
    frame["calls"] = []
    for display in *frame["trains"], *frame["platforms"]:
        display.pop("message", None)
    if sandbox := frame["sandbox"]:
        sandbox["owner"] = sandbox["source"] = None
        if fork := sandbox.get("fork"):
            fork.update(of=None, origin=None, name="")
        if drill := sandbox.get("drill"):
            drill["seats"] = []
    return msgspec.json.encode(frame).decode()
