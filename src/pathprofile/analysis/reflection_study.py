"""How one reflection moves the received level with antenna height and with k."""

import math
from dataclasses import dataclass

import numpy as np

from pathprofile.analysis.prediction.ground import Ground
from pathprofile.analysis.prediction.reflections import Reflection, reflect
from pathprofile.analysis.result import Result
from pathprofile.arrays import Floats
from pathprofile.propagation.geometry import fresnel_radius_m, ray_height_m

# With less clearance than this the direct ray is diffracted, and two rays no longer describe it.
LEAST_F1 = 0.6
_POINTS = 600
_LEAST_HEIGHT_M = 1.0


@dataclass(frozen=True, eq=False)
class EndStudy:
    """One end's levels in dB against free space; NaN where the direct ray lacks 0.6 F1.

    `second_agl_m` is the diversity antenna: the link's own, or else one at the best spacing, below
    the main antenna if it has clearance there and above it if not. `worst_db` is the least level,
    over all k, of the better of the two.
    """

    heights_agl_m: Floats
    by_height_db: Floats
    second_agl_m: float
    second_by_k_db: Floats
    worst_db: float | None


@dataclass(frozen=True, eq=False)
class ReflectionStudy:
    """`curvatures` are 1/k, from a flat earth to the path's low k."""

    result: Result
    reflection: Reflection
    curvatures: Floats
    by_k_db: Floats
    worst_db: float | None
    ends: tuple[EndStudy, EndStudy]


def _least(levels_db: Floats) -> float | None:
    return None if np.isnan(levels_db).all() else float(np.nanmin(levels_db))


def study_reflection(result: Result, reflection: Reflection) -> ReflectionStudy:
    link, profile, median_k = result.link, result.profile, result.clearance.k
    assert result.prediction.diffraction is not None  # Reflections need the whole ground.
    ground = Ground(profile)
    at_m = 1000 * ground.inner_km
    tops_m = ground.top_m + LEAST_F1 * fresnel_radius_m(at_m, profile.length_m, link.frequency_ghz)

    def level_db(end: int, height_agl_m: float, k: float) -> float:
        a_m = profile.ground_a_m + (link.a.antenna_agl_m if end else height_agl_m)
        b_m = profile.ground_b_m + (height_agl_m if end else link.b.antenna_agl_m)
        if (ray_height_m(at_m, profile.length_m, a_m, b_m, k) < tops_m).any():
            return math.nan
        found = reflect(link, ground, reflection.mirror, (a_m, b_m), k)
        return found.level_db if found else 0.0

    curvatures = np.linspace(0, 1 / min(result.prediction.diffraction.low.k, 1.0), _POINTS)
    ks = [1 / each if each else math.inf for each in curvatures.tolist()]
    by_k_db = np.array([level_db(0, link.a.antenna_agl_m, k) for k in ks])

    def end_study(end: int) -> EndStudy:
        main_m, spacing_m = (link.a, link.b)[end].antenna_agl_m, reflection.spacing_m[end]
        second_m = main_m - spacing_m
        if own := result.prediction.lower_antennas[end]:
            second_m = own.antenna_agl_m
        elif second_m < _LEAST_HEIGHT_M or math.isnan(level_db(end, second_m, median_k)):
            second_m = main_m + spacing_m
        reach_m = max(4 * spacing_m, 1.2 * abs(main_m - second_m))
        top_m = max(main_m + min(reach_m, main_m), 1.05 * second_m)
        heights_m = np.linspace(max(main_m - reach_m, 0.0), top_m, _POINTS)
        by_height_db = np.array([level_db(end, each, median_k) for each in heights_m.tolist()])
        second_db = np.array([level_db(end, second_m, k) for k in ks])
        worst_db = _least(np.fmax(by_k_db, second_db))
        return EndStudy(heights_m, by_height_db, second_m, second_db, worst_db)

    ends = end_study(0), end_study(1)
    return ReflectionStudy(result, reflection, curvatures, by_k_db, _least(by_k_db), ends)
