"""The path seen from the side: every curve of a profile drawing, on one set of distances."""

from dataclasses import dataclass, fields

import numpy as np

from pathprofile.analysis.result import Result
from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.planning.shapes import stations_m
from pathprofile.profile.profile import Samples
from pathprofile.propagation.geometry import earth_bulge_m, fresnel_radius_m

_SMOOTH_STATIONS = 181


@dataclass(frozen=True, eq=False)
class SideView:
    """Heights are above sea level; add `bulge_m` to see a curved earth and a straight ray.

    `top_m` is the ground with its clutter. `limits_m` has a row for each rule: the highest that
    `top_m` may reach under it. What rests on unknown ground is NaN.
    """

    at_km: Floats
    ground_m: Floats
    top_m: Floats
    allowance_m: Floats
    water: Bools
    filled: Bools
    bulge_m: Floats
    ray_m: Floats
    fresnel_radius_m: Floats
    limits_m: Floats


def side_view(result: Result, columns: int = 800) -> SideView:
    """The curves at the first rule's k, thinned for `columns` across but keeping every peak."""
    profile, clearance = result.profile, result.clearance
    samples = _samples(result)
    at_m, top_m = samples.distance_m, samples.ground_m + samples.clutter_m
    radius_m = fresnel_radius_m(at_m, profile.length_m, result.link.frequency_ghz)
    limits_m = np.array(
        [
            clearance.ray_m(at_m, rule.k) - rule.f1_fraction * radius_m - rule.fixed_m
            for rule in clearance.rules
        ]
    )
    keep = np.ones(len(at_m), dtype=bool)
    if len(at_m) > 3 * columns:
        column = (at_m * (columns / profile.length_m)).astype(np.int64)
        keep[1:-1] = False
        # Under a steep ray, the point nearest to it need not be the highest.
        for values in top_m, samples.ground_m, -samples.ground_m, top_m - limits_m.min(axis=0):
            keep[_highest(values, column)] = True
        for flags in np.isnan(top_m), samples.water, samples.filled, samples.clutter_m > 0:
            changes = (flags[1:] != flags[:-1]).nonzero()[0]
            keep[changes] = keep[changes + 1] = True
    return SideView(
        at_km=at_m[keep] / 1000,
        ground_m=samples.ground_m[keep],
        top_m=top_m[keep],
        allowance_m=samples.allowance_m[keep],
        water=samples.water[keep],
        filled=samples.filled[keep],
        bulge_m=earth_bulge_m(at_m[keep], profile.length_m, clearance.k),
        ray_m=clearance.ray_m(at_m[keep]),
        fresnel_radius_m=radius_m[keep],
        limits_m=limits_m[:, keep],
    )


def _samples(result: Result) -> Samples:
    """The outline, with the deciding point and enough others to draw curves over long pieces."""
    profile, deciding = result.profile, result.clearance.deciding
    extra_m = stations_m(profile.length_m, _SMOOTH_STATIONS)[1:-1]
    if deciding:
        extra_m = np.append(extra_m, deciding.at_km * 1000)
    outline = profile.outline
    both = outline, profile.at(np.setdiff1d(extra_m, outline.distance_m))
    order = np.concatenate([each.distance_m for each in both]).argsort(kind="stable")
    columns = ([getattr(each, field.name) for each in both] for field in fields(Samples))
    return Samples(*(np.concatenate(column)[order] for column in columns))


def _highest(values: Floats, column: Ints) -> Ints:
    """The index of the greatest value in each column; `column` must be sorted."""
    order = np.lexsort((-values, column))
    return order[np.diff(column, prepend=-1).nonzero()[0]]
