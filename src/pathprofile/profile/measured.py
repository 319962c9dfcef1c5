"""A measured distance and height profile in place of the terrain."""

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.errors import InputError
from pathprofile.model.surroundings import MeasuredProfile
from pathprofile.terrain.raster import DEFAULT_ERROR_M
from pathprofile.terrain.trace import Source, Trace

# A profile read off a map or a sphere misses the geodesic's length by up to this share.
_MISFIT = 0.01
_LONGEST_PIECE_M = 100.0
_WALL_M = 0.01


def measured_trace(measured: MeasuredProfile, length_m: float) -> tuple[Trace, Floats]:
    """The pieces, stretched to the path's exact length, and their clutter heights."""
    first_m, last_m = measured.distance_km[0] * 1000, measured.distance_km[-1] * 1000
    if max(first_m, abs(last_m - length_m)) > _MISFIT * length_m:
        raise InputError(
            f"The profile runs from {first_m / 1000:g} to {last_m / 1000:g} km, but the path runs "
            f"from 0 to {length_m / 1000:.3f} km, and they must agree within {_MISFIT:.0%}. Check "
            "the unit of distance and the sites' coordinates.",
            "profile",
        )
    points_m = (np.array(measured.distance_km) * 1000 - first_m) / (last_m - first_m)
    # Points at one distance are a wall or a spike: each keeps a sliver of its own.
    slivers_m = np.arange(len(points_m)) * _WALL_M
    points_m = np.maximum.accumulate(points_m * length_m - slivers_m) + slivers_m
    points_m = points_m / points_m[-1] * length_m
    counts = np.ceil(np.diff(points_m) / _LONGEST_PIECE_M).astype(np.int64)
    leg = np.arange(len(counts)).repeat(counts)
    step = np.arange(len(leg)) - (counts.cumsum() - counts)[leg]
    share = (step + np.array([[0], [0.5], [1]])) / counts[leg]
    heights_m = np.array(measured.ground_m)
    trace = Trace(
        edges_m=np.append(points_m[leg] + share[0] * np.diff(points_m)[leg], length_m),
        ground_m=heights_m[leg] + share * np.diff(heights_m)[leg],
        error_m=np.full(len(leg), DEFAULT_ERROR_M),
        open_sea=np.zeros(len(leg), dtype=bool),
        sources=(Source(measured.path, length_m / len(counts), is_grid=False),)
        if measured.path
        else (),
        absent=(),
    )
    # A tree noted at a point stands on both sides of it.
    clutter_m = np.array(measured.clutter_m or np.zeros(len(points_m)))
    return trace, np.maximum(clutter_m[leg], clutter_m[leg + 1])
