"""Diffraction: a knife edge, and delta-Bullington (ITU-R P.526 section 4.5, P.452-18 section 4.2).

Distances along the path are in km and heights in metres.
"""

import math
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import EARTH_RADIUS_KM
from pathprofile.propagation.geometry import earth_bulge_m, wavelength_m
from pathprofile.propagation.reflection import specular_share

# A flat earth, for the formulas that cannot take an infinite radius.
_FLAT_K = 1e6
# An antenna on or under the smooth surface is taken as just above it.
_LEAST_HEIGHT_M = 0.01
# Relative permittivity, and conductivity in S/m.
_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)


def knife_edge_db(nu: float) -> float:
    """J(ν), where ν is √2 times the edge's height above the ray over the first Fresnel radius."""
    return 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1) if nu > -0.78 else 0.0


class DeltaBullington(NamedTuple):
    """The loss and its terms; `knife_edge_db` is for the worst single edge alone, at `nu`."""

    k: float
    loss_db: float
    bullington_db: float
    spherical_db: float
    knife_edge_db: float
    nu: float


def bullington_db(
    at_km: Floats, above_ray_m: Floats, distance_km: float, frequency_ghz: float
) -> tuple[float, float]:
    """Bullington's loss, and ν of the worst single edge, from inner points in any order."""
    scale = math.sqrt(0.002 * distance_km / wavelength_m(frequency_ghz))
    rest_km = distance_km - at_km
    nu = edge_nu = scale * float((above_ray_m / np.sqrt(at_km * rest_km)).max())
    if edge_nu > 0:
        # Where the two horizon rays cross, h / sqrt(d1 d2) is the geometric mean of their slopes.
        nu = scale * math.sqrt((above_ray_m / at_km).max() * (above_ray_m / rest_km).max())
    edge_db = knife_edge_db(nu)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * distance_km), edge_nu


def _first_term_db(
    f: float, d: float, heights_m: tuple[float, float], radius_km: float, vertical: bool,
    ground: tuple[float, float],
) -> float:  # fmt: skip
    permittivity, loss = ground[0], 18 * ground[1] / f
    k = 0.036 * (radius_km * f) ** (-1 / 3) * ((permittivity - 1) ** 2 + loss**2) ** -0.25
    if vertical:
        k *= math.hypot(permittivity, loss)
    beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)
    x = 21.88 * beta * d * (f / radius_km**2) ** (1 / 3)
    if x >= 1.6:
        gain_db = 11 + 10 * math.log10(x) - 17.6 * x
    else:
        gain_db = -20 * math.log10(x) - 5.6488 * x**1.425
    for height_m in heights_m:
        u = 0.9575 * beta**2 * height_m * (f**2 / radius_km) ** (1 / 3)
        if u > 2:
            height_gain_db = 17.6 * math.sqrt(u - 1.1) - 5 * math.log10(u - 1.1) - 8
        else:
            height_gain_db = 20 * math.log10(u + 0.1 * u**3)
        gain_db += max(height_gain_db, 2 + 20 * math.log10(k))
    return float(-gain_db)


def spherical_db(
    frequency_ghz: float,
    distance_km: float,
    heights_m: tuple[float, float],
    k: float,
    polarization: str,
    sea_share: float,
) -> float:
    """The loss over a smooth earth, with the antennas at `heights_m` above it."""
    d, (h1, h2), k = distance_km, heights_m, min(k, _FLAT_K)

    def first_term_db(radius_km: float) -> float:
        path = frequency_ghz, d, heights_m, radius_km, polarization == "V"
        land_db, sea_db = _first_term_db(*path, _LAND), _first_term_db(*path, _SEA)
        return land_db + sea_share * (sea_db - land_db)

    grazing_radius_km = 500 * (d / (math.sqrt(h1) + math.sqrt(h2))) ** 2
    if grazing_radius_km >= k * EARTH_RADIUS_KM:
        return first_term_db(k * EARTH_RADIUS_KM)
    share = float(specular_share(h1, h2, d, k))
    clearance_m = h1 + (h2 - h1) * share - earth_bulge_m(1000 * d * share, 1000 * d, k)
    needed_m = 17.456 * math.sqrt(d * share * (1 - share) * wavelength_m(frequency_ghz))
    if clearance_m > needed_m:
        return 0.0
    return (1 - clearance_m / needed_m) * max(first_term_db(grazing_radius_km), 0.0)


def smooth_surface_m(
    at_km: Floats, ground_m: Floats, a_m: float, b_m: float
) -> tuple[float, float]:
    """The height at each end of the smooth surface fitted to bare ground (hstd and hsrd)."""
    d, step = float(at_km[-1]), at_km[1:] - at_km[:-1]
    before, after = ground_m[:-1] * step, ground_m[1:] * step
    v1 = float(before.sum() + after.sum())
    v2 = float(3 * (after + before) @ at_km[:-1] + (2 * after + before) @ step)
    start_m, end_m = (2 * v1 * d - v2) / d**2, (v2 - v1 * d) / d**2
    inner_km = at_km[1:-1]
    above_m = ground_m[1:-1] - (a_m + (b_m - a_m) / d * inner_km)
    if (highest_m := float(above_m.max(initial=0.0))) > 0:
        from_a, from_b = float((above_m / inner_km).max()), float((above_m / (d - inner_km)).max())
        start_m -= highest_m * from_a / (from_a + from_b)
        end_m -= highest_m * from_b / (from_a + from_b)
    return min(start_m, float(ground_m[0])), min(end_m, float(ground_m[-1]))


def delta_bullington(
    at_km: Floats,
    top_m: Floats,
    distance_km: float,
    antennas_m: tuple[float, float],
    smooth_m: tuple[float, float],
    frequency_ghz: float,
    k: float,
    polarization: str,
    sea_share: float,
) -> DeltaBullington:
    """The loss over inner points with ground and cover at `top_m`, all above sea level."""
    d, (a_m, b_m) = distance_km, antennas_m
    bulge_m = earth_bulge_m(1000 * at_km, 1000 * d, k)
    above_m = top_m + bulge_m - (a_m + (b_m - a_m) / d * at_km)
    actual_db, nu = bullington_db(at_km, above_m, d, frequency_ghz)
    h1, h2 = max(a_m - smooth_m[0], _LEAST_HEIGHT_M), max(b_m - smooth_m[1], _LEAST_HEIGHT_M)
    sphere_db = spherical_db(frequency_ghz, d, (h1, h2), k, polarization, sea_share)
    extra_db = 0.0
    if sphere_db > 0:
        smooth_db, _ = bullington_db(
            at_km, bulge_m - (h1 + (h2 - h1) / d * at_km), d, frequency_ghz
        )
        extra_db = max(sphere_db - smooth_db, 0.0)
    return DeltaBullington(k, actual_db + extra_db, actual_db, sphere_db, knife_edge_db(nu), nu)
