"""The ground under a path, cell by cell."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pathprofile.arrays import Bools, Floats
from pathprofile.geodesy import Geodesic
from pathprofile.terrain.layer import Layer, degree_crossings
from pathprofile.terrain.products import Product
from pathprofile.terrain.raster import DEFAULT_ERROR_M, Raster
from pathprofile.terrain.tiles import is_open_sea

# Shorter pieces are rounding noise, where two grid lines cross the path at one place.
_SLIVER_M = 1e-5


@dataclass(frozen=True)
class Source:
    """An elevation file that a result rests on. A measured profile is no grid."""

    path: Path
    cell_m: float
    product: Product | None = None
    is_grid: bool = True


@dataclass(frozen=True, eq=False)
class Trace:
    """A path cut into n pieces, each within one cell, where the ground is one parabola.

    `ground_m` is (3, n): the start, middle and end of each piece, NaN where unknown.
    `absent` lists the land tiles in which the path is outside every file.
    """

    edges_m: Floats
    ground_m: Floats
    error_m: Floats
    open_sea: Bools
    sources: tuple[Source, ...]
    absent: tuple[tuple[int, int], ...]


def trace(path: Geodesic, layers: list[Layer]) -> Trace:
    """Give each stretch of the path to the first layer that knows it."""
    along, lat, lon = path.nodes
    start, end = np.zeros(1), np.full(1, path.length_m)
    found: list[tuple[Floats, Floats, Floats, Bools]] = []
    used: dict[Raster, None] = {}
    for layer in layers:
        row, col = layer.locate(lat, lon)
        start, end = _cut(start, end, layer.crossings(along, row, col))
        at_m = np.array((start, (start + end) / 2, end))
        place = np.interp(at_m, along, row + 1j * col)  # Both in one search.
        heights, parts = layer.heights(place.real, place.imag)
        known = ~np.isnan(heights[1])
        starts = start
        start, end = start[~known], end[~known]
        if len(start):
            starts, heights, parts = starts[known], heights[:, known], parts[:, known]
        rasters = [part.raster for part in layer.parts]
        if len(rasters) > 1:
            errors = np.array([raster.error_m for raster in rasters])[parts].max(axis=0)
            rasters = [rasters[i] for i in np.bincount(parts.ravel()).nonzero()[0]]
        else:
            errors = np.full(len(starts), rasters[0].error_m)
        used.update(dict.fromkeys(rasters if len(starts) else ()))
        found.append((starts, heights, errors, np.zeros(len(starts), dtype=bool)))
        if not len(start):
            break
    absent: tuple[tuple[int, int], ...] = ()
    if len(start):
        start, end = _cut(start, end, np.concatenate((along, degree_crossings(along, lat, lon))))
        middle = (start + end) / 2
        level, absent = beyond_files(
            np.interp(middle, along, lat), np.interp(middle, along, lon), layers
        )
        errors = np.full(len(start), DEFAULT_ERROR_M)
        found.append((start, np.array((level, level, level)), errors, ~np.isnan(level)))
    starts, heights, errors, sea = found[0]
    if len(found) > 1:
        joined = [np.concatenate(column, axis=-1) for column in zip(*found, strict=True)]
        order = np.argsort(joined[0])
        starts, heights, errors, sea = (column[..., order] for column in joined)
    sources = tuple(dict.fromkeys(Source(each.path, each.cell_m, each.product) for each in used))
    return Trace(np.append(starts, path.length_m), heights, errors, sea, sources, absent)


def beyond_files(
    lat: Floats, lon: Floats, layers: list[Layer]
) -> tuple[Floats, tuple[tuple[int, int], ...]]:
    """For places that no file knows: sea level or NaN, and the land tiles that have no file."""
    in_file = np.zeros(lat.shape, dtype=bool)
    for layer in layers:
        in_file |= layer.covers(*layer.locate(lat, lon))
    level = np.full(lat.shape, np.nan)
    codes = (np.minimum(np.floor(lat), 89) + 90) * 360 + (np.floor(lon) + 180) % 360
    absent = []
    for code in np.bincount(codes.astype(np.int64)).nonzero()[0].tolist():
        tile = code // 360 - 90, code % 360 - 180
        here = codes == code
        if is_open_sea(*tile):
            level[here] = 0.0
        elif not in_file[here].all():
            absent.append(tile)
    return level, tuple(absent)


def _cut(start: Floats, end: Floats, at_m: Floats) -> tuple[Floats, Floats]:
    """Cut sorted, disjoint stretches at the given distances."""
    inside = at_m[at_m < end[-1]]
    inside = inside[inside > start[0]]
    if len(start) > 1:
        inside = inside[inside < end[start.searchsorted(inside, side="right") - 1]]
    start, end = np.sort(np.concatenate((start, inside))), np.sort(np.concatenate((end, inside)))
    whole = end - start > _SLIVER_M
    return start[whole], end[whole]
