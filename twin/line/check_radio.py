"""Checks that both radio networks are whole. Coverage is a matter for the planning report."""

from collections.abc import Iterator

from twin.errors import Problem
from twin.line.check_values import fault
from twin.line.model import Line
from twin.line.radio import NETWORKS


def radio_problems(line: Line) -> Iterator[Problem]:
    if tuple(network.id for network in line.networks) != NETWORKS:
        yield Problem("line", "needs the two networks A and B, in that order")
    served = {gateway.user_plane for gateway in line.gateways}
    for user_plane in line.user_planes:
        if user_plane.id not in served:
            yield fault(user_plane, "has no gateway")
    for network in sorted(set(NETWORKS) - set(line.cell_networks())):
        yield Problem(f"network {network}", "has no cells")
    names: set[str] = set(NETWORKS)
    for element in (*line.user_planes, *line.gateways, *line.backhauls, *line.sites, *line.cells):
        if element.id in names:
            yield fault(element, "another part of the radio network has the same id")
        names.add(element.id)
