"""A link in a given atmosphere: its ducts, and the rays from A traced over the terrain."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pathprofile.analysis.result import Result
from pathprofile.arrays import Floats
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.propagation import refraction
from pathprofile.propagation.refraction import Duct, Refractivity, k_from_gradient, refraction_class

_STEPS = 2000
_RAYS, _DRAWN_EVERY, _FINER = 601, 15, 65
_HIT_M = 1.0
_LEAST_FAN_MRAD, _MOST_FAN_MRAD = 3.0, 30.0
_SURFACE_N = 315.0
_UNIFORM_M = -500.0, 20_000.0


class Layer(NamedTuple):
    base_m: float
    top_m: float
    gradient_n_km: float
    k: float
    kind: Message


class Air(NamedTuple):
    """An atmosphere. One gradient at every height (`uniform`) has no top, and so no duct."""

    refractivity: Refractivity
    uniform: bool = False

    @property
    def layers(self) -> list[Layer]:
        bounds_m = pairwise(self.refractivity.heights_m)
        gradients = self.refractivity.gradients_n_km.tolist()
        return [
            Layer(*bounds, each, k_from_gradient(each), refraction_class(each))
            for bounds, each in zip(bounds_m, gradients, strict=True)
        ]

    def ducts(self) -> tuple[Duct, ...]:
        return () if self.uniform else refraction.find_ducts(self.refractivity)


def uniform_air(gradient_n_km: float) -> Air:
    remedy = "A standard atmosphere has -39."
    check_range(gradient_n_km, -5000, 5000, "The gradient", "N/km", "gradient", remedy)
    n_units = tuple(_SURFACE_N + gradient_n_km * each / 1000 for each in _UNIFORM_M)
    return Air(Refractivity(_UNIFORM_M, n_units), uniform=True)


@dataclass(frozen=True, eq=False)
class RayStudy:
    """Heights are above sea level, (rays, distances), and NaN once a ray has met the ground.

    `arrivals_m` are the rays that reach B's antenna, and `launch_mrad` their angles at A.
    """

    result: Result
    air: Air
    antennas_m: tuple[float, float]
    ducts: tuple[Duct, ...]
    at_km: Floats
    top_m: Floats
    fan_m: Floats
    arrivals_m: Floats
    launch_mrad: tuple[float, ...]
    warnings: tuple[Message, ...]

    def in_duct(self, end: int) -> bool:
        return (self.result.prediction.refraction.in_duct or (False, False))[end]


def _highest_m(result: Result, at_m: Floats) -> Floats:
    """The highest ground or cover round each distance, so that no ray slips through a peak."""
    outline, samples = result.profile.outline, result.profile.at(at_m)
    top_m: Floats = samples.ground_m + samples.clutter_m
    nearest = np.rint(outline.distance_m / at_m[1]).astype(np.int64)
    np.fmax.at(top_m, nearest, outline.ground_m + outline.clutter_m)
    return top_m


def _stopped(heights_m: Floats, top_m: Floats) -> Floats:
    under = heights_m < top_m
    under[:, [0, -1]] = False  # The masts' own feet.
    return np.where(np.logical_or.accumulate(under, axis=1), np.nan, heights_m)


def _launch_mrad(
    table: Refractivity, ends_m: tuple[float, float], angles: Floats, final_m: Floats, at_m: Floats
) -> Floats:
    """Between each two rays that pass on either side of B, the ray that comes nearest to it."""
    first = np.diff(final_m < ends_m[1]).nonzero()[0]
    finer = np.linspace(angles[first], angles[first + 1], _FINER, axis=1)
    final_m = refraction.trace_rays(table, ends_m[0], finer.ravel(), at_m)[:, -1]
    nearest = np.abs(final_m - ends_m[1]).reshape(finer.shape).argmin(axis=1)
    return np.asarray(finer[np.arange(len(first)), nearest])


def study_rays(result: Result, air: Air) -> RayStudy:
    """Unless uniform, `air` is that of the link's own refractivity table."""
    a_m, b_m, length_m = result.a.antenna_asl_m, result.b.antenna_asl_m, result.profile.length_m
    if a_m is None or b_m is None:
        raise InputError(
            "The ground at a site is unknown, so its antenna has no height to trace rays from. "
            "Give --ground, or terrain that covers it.",
            "ground",
        )
    table, at_m = air.refractivity, np.linspace(0, length_m, _STEPS + 1)
    top_m = _highest_m(result, at_m)

    # A ray that reaches B leaves between those that the extreme gradients would send there.
    gradients = [*table.gradients_n_km.tolist(), refraction.STANDARD_N_KM]

    def aim_mrad(gradient_n_km: float) -> float:
        sag = (gradient_n_km + refraction.TRAPPING_N_KM) * 1e-9 * length_m / 2
        return 1000 * ((b_m - a_m) / length_m - sag)

    aim = aim_mrad(gradients[0 if air.uniform else -1])
    half_mrad = max(abs(aim_mrad(each) - aim) for each in (min(gradients), max(gradients)))
    steep_mrad = 300 * abs(b_m - a_m) / length_m  # On a steep path a narrow fan draws as one line.
    half_mrad = min(max(1.05 * half_mrad, steep_mrad, _LEAST_FAN_MRAD), _MOST_FAN_MRAD)
    angles = np.linspace(aim - half_mrad, aim + half_mrad, _RAYS)
    fan_m = refraction.trace_rays(table, a_m, angles, at_m)
    launch = _launch_mrad(table, (a_m, b_m), angles, fan_m[:, -1], at_m)
    arrivals_m = _stopped(refraction.trace_rays(table, a_m, launch, at_m), top_m)
    # At the critical angle the fan splits, and B may lie in the gap with no ray near it.
    arrives = np.abs(arrivals_m[:, -1] - b_m) < _HIT_M

    warnings = list(result.prediction.refraction.warnings)
    if not result.profile.is_complete:
        warnings.append(Message("Rays pass freely where the ground is unknown."))
    return RayStudy(
        result=result,
        air=air,
        antennas_m=(a_m, b_m),
        ducts=result.prediction.refraction.ducts or (),
        at_km=at_m / 1000,
        top_m=top_m,
        fan_m=_stopped(fan_m[::_DRAWN_EVERY], top_m),
        arrivals_m=arrivals_m[arrives],
        launch_mrad=tuple(launch[arrives].tolist()),
        warnings=tuple(warnings),
    )
