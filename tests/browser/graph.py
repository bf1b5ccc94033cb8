"""Works a train graph with the mouse."""

import json


def point_at(page, station, time_s):
    """Where a time at a station is on the screen. A junction is taken in its first band."""
    surface = page.locator(".diagram .surface[data-axes]")
    axes, box = json.loads(surface.get_attribute("data-axes")), surface.bounding_box()
    y = next(y for name, y in axes["rows"] if name == station)
    return box["x"] + axes["x0"] + time_s * axes["px_per_s"], box["y"] + y


def hold_and_move(page, station, time_s, by_s, steps=4):
    """Leaves the button down."""
    page.mouse.move(*point_at(page, station, time_s))
    page.mouse.down()
    page.mouse.move(*point_at(page, station, time_s + by_s), steps=steps)
