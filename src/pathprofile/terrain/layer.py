"""The bilinear surface through the posts of rasters that share one lattice."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer

from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.terrain.cache import BlockCache
from pathprofile.terrain.raster import HIGHEST_M, LOWEST_M, Raster

# In cells. A place this close to a grid line is on it, and needs no post from the other side.
ON_LINE = 1e-7
# In cells. Text headers round their corners and cell sizes.
_SAME_LATTICE = 1e-3


@dataclass(frozen=True)
class Placed:
    """A raster whose first post is at (`row`, `col`) of its layer."""

    raster: Raster
    row: int = 0
    col: int = 0


@cache
def from_degrees(crs: str) -> Transformer:
    """WGS84 longitude and latitude into a raster's coordinates."""
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


class Layer:
    """A seamless mosaic. Where its rasters overlap, a post comes from the first that knows it.

    `turn_deg` is added to the raster's longitudes, to meet a path that runs past 180°.
    A `rim` layer holds one raster, and carries its outer posts level across its rim.
    """

    def __init__(self, raster: Raster, turn_deg: float, cache: BlockCache, rim: bool = False):
        self.crs, self.dx, self.dy = raster.crs, raster.dx, raster.dy
        self.x0, self.y0 = raster.x0 + (0 if raster.crs else turn_deg), raster.y0
        self.parts = [Placed(raster)]
        self.rim = raster.rim if rim else None
        self.cols, self.rows = (0, raster.cols - 1), (0, raster.rows - 1)
        self._cache = cache

    def adopt(self, raster: Raster, turn_deg: float) -> bool:
        """Add a raster, at the lowest priority, if its posts fall on this lattice."""
        col = (raster.x0 + (0 if raster.crs else turn_deg) - self.x0) / self.dx
        row = (raster.y0 - self.y0) / self.dy
        misfit = max(
            abs(col - round(col)),
            abs(row - round(row)),
            abs(raster.dx / self.dx - 1) * raster.cols,
            abs(raster.dy / self.dy - 1) * raster.rows,
        )
        if raster.crs != self.crs or misfit > _SAME_LATTICE:
            return False
        part = Placed(raster, round(row), round(col))
        self.parts.append(part)
        self.cols = min(self.cols[0], part.col), max(self.cols[1], part.col + raster.cols - 1)
        self.rows = min(self.rows[0], part.row), max(self.rows[1], part.row + raster.rows - 1)
        return True

    def locate(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Fractional row and column of places."""
        x, y = lon, lat
        if self.crs:
            # Lists, since pyproj mistakes a one-element array for a number.
            projected = from_degrees(self.crs).transform(lon.ravel().tolist(), lat.ravel().tolist())
            x, y = np.clip(projected, -1e12, 1e12).reshape(2, *lat.shape)
        return (y - self.y0) / self.dy, (x - self.x0) / self.dx

    def crossings(self, along_m: Floats, row: Floats, col: Floats) -> Floats:
        """The distances, unsorted, at which a polyline passes from one cell to the next."""
        found = [whole_numbers(along_m, row, *self.rows), whole_numbers(along_m, col, *self.cols)]
        if self.rim:
            for values, edges in zip((row, col), self._rim_edges(), strict=True):
                found += [whole_numbers(along_m, values - edge, 0, 0) for edge in edges]
        return np.concatenate(found)

    def _rim_edges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        left, right, top, bottom = self.rim or (0, 0, 0, 0)
        return (-top, self.rows[1] + bottom), (-left, self.cols[1] + right)

    def heights(self, row: Floats, col: Floats) -> tuple[Floats, Ints]:
        """Heights at places, NaN where a post is missing, and the parts that gave the posts.

        The inputs are (m, n): the m places of a column lie in one cell, that of the middle one.
        The parts are (4, n) indices, one for each corner.
        """
        middle = len(row) // 2
        beyond = None
        if self.rim:
            (top, bottom), (left, right) = self._rim_edges()
            beyond = ~(_within(row[middle], top, bottom) & _within(col[middle], left, right))
            row, col = np.clip(row, *self.rows), np.clip(col, *self.cols)
        r0, r1 = _either_side(row[middle])
        c0, c1 = _either_side(col[middle])
        if beyond is not None:
            r0[beyond] = r1[beyond] = -1  # No raster has this row, so nothing is read for it.
        posts, parts = self.posts(
            np.concatenate((r0, r0, r1, r1)), np.concatenate((c0, c1, c0, c1))
        )
        p00, p01, p10, p11 = posts.reshape(4, -1)
        down, across = row - r0, col - c0
        heights = p00 + (p01 - p00) * across + down * (p10 - p00 + (p11 - p10 - p01 + p00) * across)
        return heights, parts.reshape(4, -1)

    def covers(self, row: Floats, col: Floats) -> Bools:
        """Whether places are inside some raster, be it void there or not."""
        inside = np.zeros(row.shape, dtype=bool)
        for part in self.parts:
            left, right, top, bottom = part.raster.rim
            inside |= _within(row - part.row, -top, part.raster.rows - 1 + bottom) & _within(
                col - part.col, -left, part.raster.cols - 1 + right
            )
        return inside

    def posts(self, rows: Ints, cols: Ints) -> tuple[Floats, Ints]:
        """The heights of posts, NaN where missing, and the index of the part that gave each."""
        heights = np.full(rows.shape, np.nan)
        parts = np.zeros(rows.shape, dtype=np.int64)
        for index, part in enumerate(self.parts):
            r, c = rows - part.row, cols - part.col
            # As unsigned numbers, negative indices are huge.
            wanted = (r.view(np.uint64) < part.raster.rows) & (c.view(np.uint64) < part.raster.cols)
            if index:
                wanted &= np.isnan(heights)
            count = np.count_nonzero(wanted)
            if count == wanted.size:
                heights = self._gather(part.raster, r, c)
                parts[:] = index
            elif count:
                heights[wanted] = self._gather(part.raster, r[wanted], c[wanted])
                parts[wanted] = index
        return heights, parts

    def window(self, top: int, left: int, rows: int, cols: int) -> NDArray[np.float32]:
        """A rectangle of posts, NaN where missing."""
        window = np.full((rows, cols), np.nan, dtype=np.float32)
        for part in self.parts:
            raster = part.raster
            for i, rows_from, rows_to in _spans(
                top - part.row, rows, raster.rows, raster.block_rows
            ):
                for j, source, to in _spans(left - part.col, cols, raster.cols, raster.block_cols):
                    posts = self._cache.block(raster, i, j)[rows_from, source]
                    target = window[rows_to, to]
                    np.copyto(target, posts, where=np.isnan(target) & _is_ground(posts))
        return window

    def _gather(self, raster: Raster, rows: Ints, cols: Ints) -> Floats:
        if raster.rows <= raster.block_rows and raster.cols <= raster.block_cols:
            heights = self._cache.block(raster, 0, 0).take(rows * raster.cols + cols).astype(float)
        else:
            heights = np.empty(rows.shape)
            across = -(-raster.cols // raster.block_cols)
            blocks = rows // raster.block_rows * across + cols // raster.block_cols
            for number in np.bincount(blocks).nonzero()[0].tolist():
                i, j = divmod(number, across)
                here = blocks == number
                heights[here] = self._cache.block(raster, i, j)[
                    rows[here] - i * raster.block_rows, cols[here] - j * raster.block_cols
                ]
        heights[~_is_ground(heights)] = np.nan
        return heights


def stack(rasters: Sequence[tuple[Raster, float]], cache: BlockCache) -> list[Layer]:
    """Layers in order of priority, from rasters (and their turns) in that order; rims come last."""
    layers: list[Layer] = []
    for position, (raster, turn_deg) in enumerate(rasters):
        if layers and layers[-1].adopt(raster, turn_deg):
            continue
        # Earlier rasters of the same lattice join in, so that the seams with them are exact.
        layer = Layer(raster, turn_deg, cache)
        for earlier in rasters[:position]:
            layer.adopt(*earlier)
        layer.parts.append(layer.parts.pop(0))
        layers.append(layer)
    return layers + [Layer(*each, cache, rim=True) for each in rasters if any(each[0].rim)]


def _is_ground(posts: NDArray[Any]) -> Bools:
    return (posts > LOWEST_M) & (posts < HIGHEST_M)


def _within(values: Floats, low: float, high: float) -> Bools:
    return (values >= low - ON_LINE) & (values <= high + ON_LINE)


def _either_side(values: Floats) -> tuple[Ints, Ints]:
    return np.floor(values + ON_LINE).astype(np.int64), np.ceil(values - ON_LINE).astype(np.int64)


def _spans(first: int, count: int, size: int, block: int) -> list[tuple[int, slice, slice]]:
    """For each block that a range of posts meets: its number, and the slices from and to."""
    start, stop = max(first, 0), min(first + count, size)
    spans = []
    for number in range(start // block, -(-stop // block) if stop > start else 0):
        low, high = max(start, number * block), min(stop, (number + 1) * block)
        source = slice(low - number * block, high - number * block)
        spans.append((number, source, slice(low - first, high - first)))
    return spans


def whole_numbers(along_m: Floats, values: Floats, low: int, high: int) -> Floats:
    """Where a piecewise-linear function passes the whole numbers from `low` to `high`."""
    cell = np.minimum(np.maximum(np.floor(values), low - 1), high).astype(np.int64)
    counts = np.abs(cell[1:] - cell[:-1])
    leg = np.arange(len(counts)).repeat(counts)
    first = np.minimum(cell[1:], cell[:-1]) + 1 - (counts.cumsum() - counts)
    line = first[leg] + np.arange(len(leg))
    share = (line - values[leg]) / (values[1:] - values[:-1])[leg]
    at_m: Floats = along_m[leg] + share * (along_m[1:] - along_m[:-1])[leg]
    return at_m


def degree_crossings(along_m: Floats, lat: Floats, lon: Floats) -> Floats:
    """Where a path passes from one 1° tile to the next."""
    return np.concatenate([whole_numbers(along_m, each, -720, 720) for each in (lat, lon)])
