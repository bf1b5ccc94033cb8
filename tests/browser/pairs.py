"""Finds the demo day's first virtual pair."""


def follower_at_speed(state):
    pairs = ((train, train.get("coupling", {})) for train in state["trains"])
    return next(
        (
            train
            for train, coupling in pairs
            if (coupling.get("role"), coupling.get("step")) == ("follower", "coupled")
            and coupling.get("stopping_m", 0) > coupling["gap_m"] + 50
        ),
        None,
    )


def pause_at_a_pair(stack):
    """Returns the follower, once it could no longer stop short of where its leader is."""
    trips = stack.api("/twins/demo/plan").json()["trips"]
    followers = (trip for trip in trips if (trip.get("coupling") or {}).get("how") == "virtual")
    start_s = min(trip["calls"][0]["departure_s"] for trip in followers)
    for t in range(start_s + 30, start_s + 900, 15):
        if follower := follower_at_speed(stack.jump(t)):
            return follower
    raise AssertionError("the first pair never ran coupled")
