"""The allowances that the instant checks make."""

TOLERANCE_S = 1.0  # times are whole seconds
STAND_OFF_M = 30.0  # how far behind a train ATO aims to stop
RESPONSE_S = 7.0  # radio, ATO's look ahead, and easing into and out of the brake
SWITCHING_S = 3.0  # beyond the throw of a switch
CLOSING_UP_S = 25.0  # from a leader's arrival until its follower stands behind it
