"""The terms of a link budget."""

import math
from typing import NamedTuple

BOLTZMANN_J_K = 1.38e-23
NOISE_KELVIN = 290.0


def free_space_loss_db(frequency_ghz: float, distance_km: float) -> float:
    """FSL = 92.45 + 20 log f + 20 log D. The constant is the one used by hand, 0.002 dB high."""
    return 92.45 + 20 * math.log10(frequency_ghz * distance_km)


def thermal_noise_dbm(bandwidth_mhz: float, noise_figure_db: float) -> float:
    """10 log(k T B) + noise figure, at 290 K."""
    watts = BOLTZMANN_J_K * NOISE_KELVIN * bandwidth_mhz * 1e6
    return 10 * math.log10(watts) + 30 + noise_figure_db


def composite_margin_db(flat_db: float, dispersive_db: float) -> float:
    """The effective fade margin, -10 log(10^(-flat/10) + 10^(-dispersive/10))."""
    gap_db = abs(flat_db - dispersive_db)
    return min(flat_db, dispersive_db) - 10 * math.log10(1 + 10 ** (-gap_db / 10))


class Haul(NamedTuple):
    """A haul class, and the usual reach of the nearest listed band where there is one."""

    name: str
    band_ghz: float | None
    reach_km: float | None


# The class, the frequency below which it applies, and the usual reach in km of its bands in GHz.
_HAULS = (
    ("long", 10.7, {2: 80, 7: 50, 10: 45}),
    ("medium", 21.2, {13: 40, 15: 35, 18: 20}),
    ("short", 66.0, {23: 18, 26: 15, 27: 15, 38: 10, 55: 3, 58: 2}),
)
_LOWEST_HAUL_GHZ = 1.7


def haul(frequency_ghz: float) -> Haul | None:
    """The haul class of a frequency; None below the microwave bands."""
    if frequency_ghz < _LOWEST_HAUL_GHZ:
        return None
    for name, below_ghz, reach_km in _HAULS:
        if frequency_ghz < below_ghz:
            band = min(reach_km, key=lambda ghz: abs(ghz - frequency_ghz))
            return Haul(name, band, reach_km[band])
    return Haul("short", None, None)
