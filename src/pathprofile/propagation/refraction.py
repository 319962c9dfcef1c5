"""Refractivity gradients, ducts and the rays that they bend."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.checks import check_range

# The gradient in N/km at which a ray follows the earth; also M - N for each km of height.
TRAPPING_N_KM = 157.0
STANDARD_N_KM = -TRAPPING_N_KM / 4  # k = 4/3


def k_from_gradient(gradient_n_km: float) -> float:
    """k = 157 / (157 + G): infinite at -157 N/km, and negative beyond."""
    curvature = TRAPPING_N_KM + gradient_n_km
    return TRAPPING_N_KM / curvature if curvature else math.inf


def gradient_from_k(k: float) -> float:
    return TRAPPING_N_KM / k - TRAPPING_N_KM


def refraction_class(gradient_n_km: float) -> Message:
    if gradient_n_km > 0:
        return Message("sub-refraction")
    if gradient_n_km >= -79:
        return Message("normal refraction")
    return Message("super-refraction") if gradient_n_km >= -TRAPPING_N_KM else Message("ducting")


def beta0_pct(lat: float, longest_land_km: float, longest_inland_km: float) -> float:
    """The share of time with gradients beyond -100 N/km near the ground (P.452 section 3.2)."""
    tau = 1 - math.exp(-4.12e-4 * longest_inland_km**2.41)
    land = 10 ** (-longest_land_km / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))
    mu, lat = min(land**0.2, 1.0), abs(lat)
    if lat > 70:
        return float(4.17 * mu**1.3)
    return float(10 ** (1.67 - 0.015 * lat) * mu ** (0.065 + 0.0176 * lat))


@dataclass(frozen=True)
class Refractivity:
    """Refractivity N at rising heights above sea level, linear between them."""

    heights_m: tuple[float, ...]
    n_units: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.heights_m) < 2 or len(self.heights_m) != len(self.n_units):
            raise InputError("A refractivity table needs N at two heights or more. Add rows.")
        for height_m in self.heights_m:
            check_range(height_m, -500, 50_000, "A height", "m", "refractivity")
        for lower_m, upper_m in pairwise(self.heights_m):
            if upper_m <= lower_m:
                raise InputError(
                    f"The height {upper_m:g} m follows {lower_m:g} m, but heights must rise and "
                    "each may stand once. Correct or remove one."
                )

    @property
    def m_units(self) -> Floats:
        """Modified refractivity, M = N + 0.157 h."""
        return np.array(self.n_units) + TRAPPING_N_KM / 1000 * np.array(self.heights_m)

    @property
    def gradients_n_km(self) -> Floats:
        """The gradient of each layer, rounded so that one on a class boundary stays on it."""
        return np.round(1000 * np.diff(self.n_units) / np.diff(self.heights_m), 9)


class Duct(NamedTuple):
    """`trapping_base_m` is where M starts to fall; `deficit_m_units` is how far it falls."""

    surface: bool
    base_m: float
    trapping_base_m: float
    top_m: float
    deficit_m_units: float

    @property
    def critical_mrad(self) -> float:
        """Rays within this angle of level, at the base of the trapping layer, stay in the duct."""
        return math.sqrt(2 * self.deficit_m_units)

    def holds(self, height_m: float) -> bool:
        return self.base_m <= height_m <= self.top_m


def find_ducts(air: Refractivity, ground_m: float = -math.inf) -> tuple[Duct, ...]:
    """The ducts above the ground, lowest top first. A surface duct reaches the table's foot."""
    floor_m = max(ground_m, air.heights_m[0])
    heights = [floor_m, *(height_m for height_m in air.heights_m if height_m > floor_m)]
    m = np.interp(heights, air.heights_m, air.m_units).tolist()
    falls = [False, *(upper < lower - 1e-9 for lower, upper in pairwise(m)), False]
    ducts = []
    for top in range(1, len(m)):
        if not falls[top] or falls[top + 1]:
            continue
        start = next(i for i in range(top, -1, -1) if not falls[i])
        under = next((i for i in range(start - 1, -1, -1) if m[i] < m[top]), None)
        base_m = floor_m
        if under is not None:
            between = slice(under, under + 2)
            base_m = float(np.interp(m[top], m[between], heights[between]))
        ducts.append(Duct(under is None, base_m, heights[start], heights[top], m[start] - m[top]))
    return tuple(ducts)


def trace_rays(air: Refractivity, start_m: float, angles_mrad: Floats, at_m: Floats) -> Floats:
    """Heights above sea level, (rays, distances), of rays that leave `start_m` at the angles.

    Over a flattened earth h'' = 1e-6 dM/dh. `at_m` runs in equal steps from zero. Outside the table
    the gradient is standard.
    """
    gradients = np.concatenate(([STANDARD_N_KM], air.gradients_n_km, [STANDARD_N_KM]))
    step_m, bounds_m = at_m[1], np.array(air.heights_m)
    turn = 1e-9 * (gradients + TRAPPING_N_KM) * step_m
    heights_m = np.full((len(at_m), len(angles_mrad)), float(start_m))
    slope = angles_mrad / 1000 + turn[bounds_m.searchsorted(start_m)] / 2
    for i in range(1, len(at_m)):
        heights_m[i] = heights_m[i - 1] + slope * step_m
        slope += turn[bounds_m.searchsorted(heights_m[i])]
    return heights_m.T
