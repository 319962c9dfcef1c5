"""The ray over a curved earth (ITU-R P.530 section 2.2)."""

import math
from typing import TypeVar

from pathprofile.arrays import Floats
from pathprofile.geodesy import EARTH_RADIUS_KM

Number = TypeVar("Number", float, Floats)

LIGHT_M_PER_NS = 0.299792458


def wavelength_m(frequency_ghz: float) -> float:
    return LIGHT_M_PER_NS / frequency_ghz


def fresnel_radius_m(at_m: Number, length_m: float, frequency_ghz: float) -> Number:
    """First Fresnel zone radius, sqrt(λ d1 d2 / d), at `at_m` from one end."""
    radius: Number = abs(wavelength_m(frequency_ghz) / length_m * at_m * (length_m - at_m)) ** 0.5
    return radius


def earth_bulge_m(at_m: Number, length_m: float, k: float) -> Number:
    """Height of the effective earth above the chord, d1 d2 / (2 k R); zero for infinite k."""
    return at_m * (length_m - at_m) / (2000 * EARTH_RADIUS_KM * k)


def ray_height_m(at_m: Number, length_m: float, a_m: float, b_m: float, k: float) -> Number:
    """Height above sea level of the refracted ray between antennas at `a_m` and `b_m`."""
    return a_m + (b_m - a_m) / length_m * at_m - earth_bulge_m(at_m, length_m, k)


def elevation_deg(own_m: float, other_m: float, length_m: float, k: float) -> float:
    """Vertical angle of the ray as it leaves an antenna; positive is upward."""
    dip = length_m / (2000 * EARTH_RADIUS_KM * k)
    return math.degrees(math.atan((other_m - own_m) / length_m - dip))


def radio_horizon_km(height_m: float, k: float) -> float:
    """Distance to the horizon of a smooth earth, sqrt(2 k R h)."""
    return math.sqrt(2 * k * EARTH_RADIUS_KM * height_m / 1000) if height_m > 0 else 0.0


def low_k(distance_km: float) -> float:
    """The k exceeded for 99.9 % of the worst month, 157 / (144 + 2670 / d).

    The fit falls to zero with the distance, so it is held at 0.01 for paths under 171 m, whose
    bulge is then under 6 cm.
    """
    return max(157 / (144 + 2670 / distance_km), 0.01)
