"""A window of terrain in one array, marked wherever it might differ from what `link` sees."""

import copy
import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pathprofile.arrays import Floats
from pathprofile.geodesy import WGS84, Geodesic
from pathprofile.model.criteria import Criteria
from pathprofile.planning.screening import columns
from pathprofile.profile.build import SEA_BED_M
from pathprofile.terrain.layer import Layer, Placed, from_degrees
from pathprofile.terrain.raster import DEFAULT_ERROR_M
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.tiles import is_open_sea

Posts = NDArray[np.float32]

# A post is NaN where `link` knows no ground, and DOUBT where only `link` can tell.
DOUBT = np.inf
# The posts, their tops, and the scratch that making it takes.
BYTES_PER_POST = 6
_SPARE_POSTS = 4
_BAND_ROWS = 256


class Box(NamedTuple):
    """Degrees. `east` and `west` may run past ±180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def holding(cls, lat: Floats, lon: Floats, longest_m: float) -> "Box":
        """The box that holds every path between these places, up to a length."""
        west, east = float(lon.min()), float(lon.max())
        if east - west > 180:
            around = unwrapped(lon, float(lon[0]))
            west, east = float(around.min()), float(around.max())
        south, north = float(lat.min()), float(lat.max())

        def bow_deg(lat_deg: float) -> float:
            """How much nearer to the pole than both its ends a path can come."""
            steepness = math.tan(math.radians(min(max(lat_deg, 0), 89)))
            return math.degrees((longest_m / WGS84.b) ** 2 / 6 * steepness)

        return cls(west, max(south - bow_deg(-south), -90), east, min(north + bow_deg(north), 90))

    def tiles(self) -> list[tuple[int, int]]:
        lats = range(math.floor(self.south), min(math.floor(self.north), 89) + 1)
        return list(product(lats, range(math.floor(self.west), math.floor(self.east) + 1)))

    def grid(self, count: int) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of `count` by `count` places, with the edges among them."""
        lat, lon = np.meshgrid(
            np.linspace(self.south, self.north, count), np.linspace(self.west, self.east, count)
        )
        return lat.ravel(), lon.ravel()


def reached(
    lat: float, lon: float, azimuth_deg: ArrayLike, at_m: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitudes and longitudes along geodesics from one place."""
    lons, lats, azimuths, lengths_m = np.broadcast_arrays(lon, lat, azimuth_deg, at_m)
    lons, lats, _ = WGS84.fwd(lons, lats, azimuths, lengths_m)
    return lats, lons


def unwrapped(lon: Floats, near_deg: float) -> Floats:
    return np.asarray(lon - 360 * np.round((lon - near_deg) / 360))


@dataclass(frozen=True)
class Window:
    """The posts that cover a box, on the lattice that knows most of it. Nothing is read yet."""

    box: Box
    layers: list[Layer]
    layer: Layer
    top: int
    left: int
    rows: int
    cols: int

    @property
    def posts(self) -> int:
        return self.rows * self.cols

    @property
    def cell_m(self) -> float:
        return self.layer.parts[0].raster.cell_m

    def slices(self, row: Floats, col: Floats, spare: float) -> tuple[slice, slice]:
        """The posts within `spare` cells of the box round places on the lattice."""

        def span(values: Floats, first: int) -> slice:
            low, high = values.min() - first - spare, values.max() - first + spare
            return slice(max(math.ceil(low - 1e-6), 0), max(math.floor(high + 1e-6) + 1, 0))

        return span(row, self.top), span(col, self.left)


def window_over(terrain: Terrain, box: Box) -> Window | None:
    """None where there is no file, or no lattice that the kernels can follow."""
    if max(-box.south, box.north) > 85 or box.east - box.west > 90:
        return None
    layers = [layer for layer in terrain.layers(*box) if not layer.rim]
    if not layers:
        return None
    lat, lon = box.grid(33)
    free = np.ones(lat.shape, dtype=bool)
    shares = []
    for layer in layers:
        covered = layer.covers(*layer.locate(lat, lon))
        shares.append(np.count_nonzero(covered & free))
        free &= ~covered
    layer = layers[int(np.argmax(shares))]
    row, col = layer.locate(lat, lon)
    top, left = (math.floor(each.min()) - _SPARE_POSTS for each in (row, col))
    bottom, right = (math.ceil(each.max()) + _SPARE_POSTS for each in (row, col))
    window = Window(box, layers, layer, top, left, bottom - top + 1, right - left + 1)
    return window if not layer.crs or _is_smooth(window) else None


def _is_smooth(window: Window) -> bool:
    """Whether a cubic follows a path across the projection. A datum's shift grid may forbid it."""
    box = window.box
    for south, north in (box.south, box.north), (box.north, box.south):
        path = Geodesic(south, box.west, north, box.east)
        at_m = np.linspace(0, min(path.length_m, 20_000), 17)
        lat, lon = reached(south, box.west, path.azimuth_a_deg, at_m)
        places = np.column_stack(window.layer.locate(lat, lon))
        powers = np.vander(np.linspace(-1, 1, len(at_m)), 4)
        misfit = powers @ np.linalg.lstsq(powers, places)[0] - places
        if not np.abs(misfit).max() * window.cell_m < 1e-4:
            return False
    return True


class Ground(NamedTuple):
    """What the kernels read.

    `tops` has the highest post of each square of six cells, every two cells. A row of `zones` is
    the top, bottom, left and right of an area, and the terrain allowance there.
    """

    posts: Posts
    tops: Posts
    zones: Floats


class Scene:
    """A window, read."""

    def __init__(self, window: Window, criteria: Criteria) -> None:
        self.window = window
        posts = window.layer.window(window.top, window.left, window.rows, window.cols)
        zones = [self._zone(*_extent(part), part.raster.error_m) for part in window.layer.parts]
        self._doubt_seams(posts)
        self._doubt_other_layers(posts)
        self._doubt_rims(posts)
        zones += self._fill_open_sea(posts)
        if criteria.terrain_error_m is not None:
            zones = [(*zones[0][:4], criteria.terrain_error_m)]
        elif len({zone[4] for zone in zones}) == 1:
            del zones[1:]
        if np.fmin.reduce(posts, axis=None) < SEA_BED_M:
            # Over what may be sea bed, the allowance depends on the whole path.
            posts[posts < max(-min(zone[4] for zone in zones), SEA_BED_M)] = DOUBT
        if criteria.fill_voids:
            posts[np.isnan(posts)] = DOUBT
        self.ground = Ground(posts, _tops(posts), np.array(zones, dtype=np.float64))

    def locate(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Fractional row and column in `ground.posts`."""
        window = self.window
        middle_deg = (window.box.west + window.box.east) / 2
        row, col = window.layer.locate(lat, unwrapped(lon, middle_deg))
        return row - window.top, col - window.left

    def places(self, lat: Floats, lon: Floats) -> Floats:
        """A row of `columns` for each place, with no mast and no surveyed ground."""
        table = np.zeros((len(lat), columns.COUNT))
        table[:, : columns.ROW], north_m, east_m = columns.frames(lat, lon)
        table[:, columns.ROW], table[:, columns.COL] = self.locate(lat, lon)
        layer = self.window.layer
        if layer.crs:
            step = 1e-3
            east = np.subtract(self.locate(lat, lon + step), self.locate(lat, lon - step))
            north = np.subtract(self.locate(lat + step, lon), self.locate(lat - step, lon))
            rates = np.concatenate((east / east_m, north / north_m)) / (2 * step)
            table[:, columns.ROW_EAST : columns.COL_NORTH + 1] = rates.T
        else:
            table[:, columns.COL_EAST] = 1 / (layer.dx * east_m)
            table[:, columns.ROW_NORTH] = 1 / (layer.dy * north_m)
        table[:, columns.LAT] = lat
        table[:, columns.STEEPNESS] = np.tan(np.radians(np.maximum(np.abs(lat), 1.0)))
        table[:, columns.SURVEYED] = np.nan
        return table

    def _zone(self, row: Floats, col: Floats, error_m: float) -> tuple[float, ...]:
        row, col = row - self.window.top, col - self.window.left
        return row.min() - 2, row.max() + 2, col.min() - 2, col.max() + 2, error_m

    def _doubt_seams(self, posts: Posts) -> None:
        """Neighbouring .hgt tiles both hold their common edge, and a path may see either copy."""
        window, layer = self.window, self.window.layer
        for part in layer.parts:
            if any(part.raster.rim) or len(layer.parts) == 1:
                continue
            others = copy.copy(layer)
            others.parts = [each for each in layer.parts if each is not part]
            for rows, cols in self._edges(part, 0):
                if (edge := posts[rows, cols]).size:
                    top, left = window.top + rows.start, window.left + cols.start
                    row, col = np.indices(edge.shape, dtype=np.float64)
                    theirs = others.window(top, left, *edge.shape)
                    differ = (theirs != edge) & ~np.isnan(edge)
                    edge[differ & others.covers(row + top, col + left)] = DOUBT

    def _doubt_rims(self, posts: Posts) -> None:
        for part in self.window.layer.parts:
            for ring in self._edges(part, 1) if any(part.raster.rim) else ():
                edge = posts[ring]
                edge[np.isnan(edge)] = DOUBT

    def _edges(self, part: Placed, outward: int) -> list[tuple[slice, slice]]:
        row, col = (each + np.array([-outward, outward]) for each in _extent(part))
        sides = [(row[:1], col), (row[1:], col), (row, col[:1]), (row, col[1:])]
        return [self.window.slices(*side, 0) for side in sides]

    def _doubt_other_layers(self, posts: Posts) -> None:
        """A better lattice overrides these posts, and a worse one may fill their gaps."""
        window = self.window
        own = {part.raster for part in window.layer.parts}
        for rank, layer in enumerate(window.layers):
            for part in layer.parts:
                if part.raster in own:
                    continue
                area = posts[window.slices(*window.layer.locate(*_outline(layer, part)), 2)]
                area[... if rank < window.layers.index(window.layer) else np.isnan(area)] = DOUBT

    def _fill_open_sea(self, posts: Posts) -> list[tuple[float, ...]]:
        window, zones = self.window, []
        west, south, east, north = window.box
        for lat, lon in Box(west - 0.02, south - 0.02, east + 0.02, north + 0.02).tiles():
            if not is_open_sea(lat, lon):
                continue
            row, col = window.layer.locate(*Box(lon, lat, lon + 1, lat + 1).grid(33))
            zones.append(self._zone(row, col, DEFAULT_ERROR_M))
            if not window.layer.crs:
                rows, cols = window.slices(row, col, 0)
                for top in range(rows.start, min(rows.stop, window.rows), _BAND_ROWS):
                    _flood(posts, slice(top, min(top + _BAND_ROWS, rows.stop)), cols)
            whole = [abs(each - round(each)) < 1e-6 for each in (row[0], row[-1], col[0], col[-1])]
            # Where the tile's edge runs through cells, part of each is sea.
            area = posts[window.slices(row, col, 0 if all(whole) else 1)]
            area[np.isnan(area)] = DOUBT
        return zones


def _flood(posts: Posts, rows: slice, cols: slice) -> None:
    """Set missing posts to sea level, except beside land, where the ground steps."""
    area = posts[rows, cols]
    if not area.size:
        return
    top, left = max(rows.start - 1, 0), max(cols.start - 1, 0)
    around = posts[top : rows.stop + 1, left : cols.stop + 1]
    land = np.pad(np.isfinite(around) & (around != 0), 1)
    land = land[:-2] | land[1:-1] | land[2:]
    land = land[:, :-2] | land[:, 1:-1] | land[:, 2:]
    shore = land[rows.start - top :, cols.start - left :][: area.shape[0], : area.shape[1]]
    area[np.isnan(area) & ~shore] = 0


def _extent(part: Placed) -> tuple[Floats, Floats]:
    """The first and last row, and column, of a raster in its layer."""
    raster = part.raster
    return np.array([0.0, raster.rows - 1]) + part.row, np.array([0.0, raster.cols - 1]) + part.col


def _outline(layer: Layer, part: Placed) -> tuple[Floats, Floats]:
    """Latitudes and longitudes over a raster and its rim."""
    (top, bottom), (left, right) = _extent(part)
    row, col = Box(left - 1.1, top - 1.1, right + 1.1, bottom + 1.1).grid(33)
    x, y = layer.x0 + col * layer.dx, layer.y0 + row * layer.dy
    if layer.crs:
        x, y = from_degrees(layer.crs).transform(x, y, direction="INVERSE")
    return y, x


def _tops(posts: Posts) -> Posts:
    tops = np.empty(((len(posts) + 1) // 2, (posts.shape[1] + 1) // 2), dtype=np.float32)
    for top in range(0, len(posts), _BAND_ROWS):
        # Two cells have three posts, and six cells are three times two.
        band = _highest(_highest(posts[top : top + _BAND_ROWS + 5], 3, 2), 3, 1)
        band = _highest(_highest(band[: _BAND_ROWS // 2].T, 3, 2), 3, 1).T
        band[np.isnan(band)] = DOUBT
        tops[top // 2 : top // 2 + len(band)] = band
    return tops


def _highest(values: Posts, count: int, stride: int) -> Posts:
    """The highest of `count` rows, from every `stride`th row."""
    highest = values[::stride].copy(order="K")
    for offset in range(1, count):
        more = values[offset::stride]
        np.maximum(highest[: len(more)], more, out=highest[: len(more)])
    return highest
