"""Lays a line's radio network out in the kernel's arrays."""

from functools import cache

import numpy as np

from twin.kernel import radio_state as radio
from twin.kernel.state import NONE, Records
from twin.line.model import Line

LIGHT_MPS = 3e8  # as in 3GPP TR 38.901
SHADOW_SEED = 38901  # the shadows belong to the landscape, not to a run
_SITE_STRIDE = 1237  # steps of shadow between one site and the next


def breakpoint_m(mast_m: float, train_antenna_m: float, frequency_ghz: float) -> float:
    return 4 * (mast_m - 1) * (train_antenna_m - 1) * frequency_ghz * 1e9 / LIGHT_MPS


@cache
def _unit_shadows(correlation_m: float, network: int) -> Records:
    """Gaussian with unit variance, and a correlation that falls to 1/e over the given distance."""
    steps = np.arange(radio.SHADOW_STEPS)
    apart_m = np.minimum(steps, radio.SHADOW_STEPS - steps) * radio.SHADOW_STEP_M
    spectrum = np.abs(np.fft.rfft(np.exp(-apart_m / correlation_m)))
    noise = np.random.RandomState(SHADOW_SEED + network).standard_normal(radio.SHADOW_STEPS)
    return np.fft.irfft(np.fft.rfft(noise) * np.sqrt(spectrum)).round(6)


def radio_tables(line: Line) -> dict[str, Records]:
    """With everything working, and no public load."""
    carriers = np.zeros(radio.NETWORKS, radio.CARRIER)
    for row, network in zip(carriers, line.networks, strict=True):
        for name in set(radio.CARRIER.names or ()) & set(network.__struct_fields__):
            row[name] = getattr(network, name)
        row["frequency_db"] = 20 * np.log10(network.frequency_ghz)
        row["noise_mw"], row["isolated"] = 10 ** (network.noise_dbm / 10), True

    networks = {network.id: network for network in line.networks}
    sites = {site.id: (index, site) for index, site in enumerate(line.sites)}
    core_s = {
        plane.id: plane.delay_s + max(g.delay_s for g in line.gateways if g.user_plane == plane.id)
        for plane in line.user_planes
    }
    wired_s = {link.id: link.delay_s + core_s[link.user_plane] for link in line.backhauls}
    cells = np.zeros(len(line.cells), radio.RADIO_CELL)
    for row, cell, name in zip(cells, line.cells, line.cell_networks(), strict=True):
        (index, site), network = sites[cell.site], networks[name]
        row["east_m"], row["north_m"], row["height_m"] = site.east_m, site.north_m, site.level_m
        row["power_dbm"], row["wired_s"] = cell.power_dbm, wired_s[cell.backhaul]
        row["breakpoint_m"] = breakpoint_m(
            site.mast_m, network.train_antenna_m, network.frequency_ghz
        )
        row["drop_m"] = site.mast_m - network.train_antenna_m
        row["first_shadow"] = index * _SITE_STRIDE
    cells["on_air"] = cells["connected"] = True
    shadows_db = [
        network.shadowing_db * _unit_shadows(network.shadowing_m, index)
        for index, network in enumerate(line.networks)
    ]
    return {"carriers": carriers, "radio_cells": cells, "shadows_db": np.array(shadows_db)}


def neighbours_of(line: Line, cells: Records, points_m: Records) -> Records:
    """For each point and network, the nearest cells, the nearest first, padded with NONE."""
    near = np.full((len(points_m), radio.NETWORKS, radio.NEIGHBOURS), NONE, np.int64)
    networks = np.array(line.cell_networks())
    for index, network in enumerate(line.networks):
        own = np.flatnonzero(networks == network.id)
        for first in range(0, len(points_m), 2000):
            east_m, north_m = points_m[first : first + 2000, :2].T[:, :, None]
            apart_m = np.hypot(east_m - cells["east_m"][own], north_m - cells["north_m"][own])
            nearest = np.argsort(apart_m, kind="stable")[:, : radio.NEIGHBOURS]
            within = np.take_along_axis(apart_m, nearest, 1) <= network.reach_m + radio.SPOT_M
            near[first : first + 2000, index, : len(own)] = np.where(within, own[nearest], NONE)
    return near
