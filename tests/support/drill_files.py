"""A small drill, for tests that need one but not its story."""

from twin.formats.drill import parse_drill, shipped_drills

# The gap detector trips. The dispatcher holds the platform until it is clear, and never bypasses.
SMALL = """\
title = "<b>The gap</b>"
briefing = "Watch the platform."
roles = ["dispatcher", "station_operator", "passenger_dispatcher"]
limit = 60
site = "depot"
start = "arrives - 20"
allowed = [{ kind = "platform.skip" }]

# It trips as the train comes in.
[[step]]
cue = "alarm"
after = 10
do = { kind = "fault.platform", platform = "$platform", part = "gap", seconds = 20 }

[[step]]
cue = "clear"
caption = "{platform} is clear"
when = "not platform.gap_obstructed"

[[step]]
when = "platform.hold != none"

[[step]]
when = "platform.hold == none"

[[required]]
id = "hold"
text = "Hold the platform"
roles = ["dispatcher"]
do = [{ kind = "platform.hold", platform = "$platform" }, { kind = "platform.dwell" }]
cue = "alarm"
within = 10
points = 40
vital = true

[[required]]
id = "tell"
text = "Tell the passengers"
roles = ["passenger_dispatcher"]
do = { kind = "passengers.announce", train = "$none" }
cue = "alarm"
points = 20

[[required]]
id = "release"
text = "Release it"
do = { kind = "platform.release", platform = "$platform" }
cue = "clear"
after = "tell"
within = 10
points = 40

[[forbidden]]
id = "bypass"
text = "Bypass the detector"
do = { kind = "platform.bypass", what = ["gap", "doors"] }
when = "platform.gap_obstructed"

[[forbidden]]
id = "hurry"
text = "Send the train off unheld"
do = { kind = "platform.depart" }
cue = "alarm"
before = "hold"
fatal = false
penalty = 10

[[response]]
id = "correct"

[[response.act]]
role = "dispatcher"
cue = "alarm"
after = 2
do = { kind = "platform.hold", platform = "$platform" }

[[response.act]]
role = "passenger_dispatcher"
cue = "alarm"
after = 4
do = { kind = "passengers.announce", text = "Wait" }

[[response.act]]
role = "dispatcher"
cue = "clear"
after = 2
do = { kind = "platform.release", platform = "$platform" }
"""


def small_drill(*changes):
    """Each change is a piece of its text, and what replaces that."""
    text = SMALL
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return parse_drill(text.encode())


def shipped(name):
    return next(drill for drill in shipped_drills().values() if drill.id == name)
