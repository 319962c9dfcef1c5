"""Specular reflection from a smooth, curved surface (ITU-R P.530 sections 6.1.2 and 6.2.1).

Heights h1 and h2 are those of the antennas above the surface, which must be positive.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from pathprofile.geodesy import EARTH_RADIUS_KM
from pathprofile.propagation.geometry import Number, wavelength_m

# Relative permittivity, and conductivity in S/m.
WATER, LAND = (80.0, 5.0), (15.0, 0.005)
# Below this curvature the cubic's root is lost in rounding, and the earth is as good as flat.
_FLAT = 1e-12


def _curvature(h1_m: Number, h2_m: Number, distance_km: float, k: float) -> Number:
    return 250 * distance_km**2 / (k * EARTH_RADIUS_KM) / (h1_m + h2_m) + _FLAT


def specular_share(h1_m: Number, h2_m: Number, distance_km: float, k: float) -> Number:
    """The share of the way from end 1 at which the reflection lies."""
    m, lean = _curvature(h1_m, h2_m, distance_km, k), (h1_m - h2_m) / (h1_m + h2_m)
    root = (3 * m / (m + 1)) ** 0.5
    # cos(π/3 + arccos(x)/3), as it is usually printed, equals sin(arcsin(x)/3).
    share: Number = 0.5 + np.sin(np.arcsin(1.5 * lean * root / (m + 1)) / 3) / root
    return share


class Geometry(NamedTuple):
    """`tangent_m` holds the antennas' heights above the plane that touches the point."""

    at_km: float
    tangent_m: tuple[float, float]
    grazing_mrad: float
    extra_path_m: float
    divergence: float


def geometry(h1_m: float, h2_m: float, distance_km: float, k: float) -> Geometry | None:
    """The reflected ray; None when an antenna is under the surface or beyond the horizon."""
    if min(h1_m, h2_m) <= 0:
        return None
    share = float(specular_share(h1_m, h2_m, distance_km, k))
    d1, d2, drop = share * distance_km, (1 - share) * distance_km, 500 / (k * EARTH_RADIUS_KM)
    t1, t2 = h1_m - drop * d1**2, h2_m - drop * d2**2
    if min(t1, t2, d1, d2) <= 0:
        return None
    grazing_mrad = (t1 + t2) / distance_km
    divergence = (1 + 4 * drop * d1 * d2 / (distance_km * grazing_mrad)) ** -0.5
    return Geometry(d1, (t1, t2), grazing_mrad, t1 * t2 / (500 * distance_km), divergence)


def coefficient(
    frequency_ghz: float, grazing_mrad: float, polarization: str, surface: tuple[float, float]
) -> complex:
    """Fresnel's reflection coefficient of a plane surface."""
    angle = math.atan(grazing_mrad / 1000)
    index_squared = complex(surface[0], -18 * surface[1] / frequency_ghz)
    root = cmath.sqrt(index_squared - math.cos(angle) ** 2)
    sine = math.sin(angle) * (index_squared if polarization == "V" else 1)
    return (sine - root) / (sine + root)


def roughness_factor(frequency_ghz: float, grazing_mrad: Number, deviation_m: Number) -> Number:
    """exp(-(4π σ sin ψ / λ)² / 2): the share of the field that a rough surface keeps specular."""
    phase = 4e-3 * math.pi / wavelength_m(frequency_ghz) * deviation_m * grazing_mrad
    factor: Number = math.e ** (-0.5 * phase * phase)
    return factor


def level_db(effective: complex, extra_path_m: float, frequency_ghz: float) -> float:
    """The direct and reflected rays together, relative to the direct ray."""
    turn = cmath.exp(-2j * math.pi * extra_path_m / wavelength_m(frequency_ghz))
    return 20 * math.log10(max(abs(1 + effective * turn), 1e-6))


def null_spacing_m(frequency_ghz: float, distance_km: float, other_tangent_m: float) -> float:
    """The height between nulls at one end, from the other end's height above the tangent plane."""
    return 500 * wavelength_m(frequency_ghz) * distance_km / other_tangent_m


def diversity_spacing_m(between_nulls_m: float, least_m: float = 0.0) -> float:
    """The smallest odd multiple of half the height between nulls that is `least_m` or more."""
    return (max(math.ceil(least_m / between_nulls_m - 0.5), 0) + 0.5) * between_nulls_m
