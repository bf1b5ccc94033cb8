"""The 5G public-private network of a line, as data (SMTC 3.11, 6.1.6, 11.3).

A train's messages go from a cell over its backhaul to a user-plane function, and through a gateway
at the control centre to the STC. Each of the two networks has all of these to itself.
"""

from typing import Literal

from twin.line.element import Element

NetworkId = Literal["A", "B"]
NETWORKS: tuple[NetworkId, NetworkId] = "A", "B"


class Network(Element, frozen=True, kw_only=True):
    """A carrier shared with the public. `id` is A or B."""

    frequency_ghz: float = 3.5
    bandwidth_mhz: float = 100.0
    reserved_share: float = 0.1  # of the carrier, kept for train control and train status
    train_antenna_m: float = 10.0  # above the ground
    train_loss_db: float = 15.0  # feeders, and the shielding of the steel beam
    noise_dbm: float = -122.0  # per subcarrier, with the receiver's own
    reach_m: float = 3000.0  # beyond this there is taken to be no line of sight
    shadowing_db: float = 4.0  # 3GPP TR 38.901, UMa in line of sight
    shadowing_m: float = 50.0  # the distance over which it is correlated
    hysteresis_db: float = 3.0
    time_to_trigger_s: float = 0.32
    handover_s: float = 0.03  # the least interruption
    failure_s: float = 1.0  # a link this long unusable has failed
    attach_s: float = 0.3


class UserPlane(Element, frozen=True, kw_only=True):
    network: NetworkId
    delay_s: float = 0.002


class Gateway(Element, frozen=True, kw_only=True):
    """At the control centre. A user-plane function needs one of its gateways working."""

    user_plane: str
    delay_s: float = 0.005


class Backhaul(Element, frozen=True, kw_only=True):
    user_plane: str
    delay_s: float = 0.003


class Site(Element, frozen=True, kw_only=True):
    """A mast. Its antenna is at `level_m`, on the same datum as the beam."""

    east_m: float
    north_m: float
    level_m: float
    mast_m: float = 25.0  # of the antenna above the ground


class Cell(Element, frozen=True, kw_only=True):
    """Covers the track both ways from its site. Its backhaul decides its network."""

    site: str
    backhaul: str
    power_dbm: float = 27.0  # of the reference signal per subcarrier, antenna gain included
    peak_load: float = 0.4  # the public's share of the carrier at the busiest hour
