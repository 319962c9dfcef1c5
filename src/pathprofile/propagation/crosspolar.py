"""Outage from the other polarisation on a dual-polar hop (ITU-R P.530 sections 4.1 and 4.2.2).

`needed_db` is the carrier-to-interference ratio that the modem needs, less the gain of any XPIC.
"""

import math

from pathprofile.propagation.multipath import activity

RAIN_MIN_GHZ, RAIN_MAX_GHZ = 8.0, 35.0
_ONE_TRANSMIT_ANTENNA = 0.7


def clear_air_xpd_db(antenna_xpd_db: float) -> float:
    """XPD0, from the guaranteed figure of the worse antenna."""
    return min(antenna_xpd_db + 5, 40.0)


def clear_air_pct(occurrence_pct: float, antenna_xpd_db: float, needed_db: float) -> float:
    """Worst-month outage. P0 10^(-M/10) reduces to k_XP η 10^(-(XPD0 - C/I + XPIF)/10)."""
    spare_db = clear_air_xpd_db(antenna_xpd_db) - needed_db
    return 100 * _ONE_TRANSMIT_ANTENNA * activity(occurrence_pct) * 10 ** (-spare_db / 10)


def rain_pct(frequency_ghz: float, loss_001_db: float, needed_db: float) -> float:
    """Annual outage from depolarisation by rain."""
    if loss_001_db <= 0:
        return 0.0
    u = 15 + 30 * math.log10(frequency_ghz)
    v = 12.8 * frequency_ghz**0.19 if frequency_ghz <= 20 else 22.6
    m = min(23.26 * ((u - needed_db) / v - math.log10(0.12 * loss_001_db)), 40.0)
    return 10 ** min((math.sqrt(161.23 - 4 * m) - 12.7) / 2, 2.0)
