"""Obstacles as shapes in a path's own frame: metres along it, and metres to its right."""

import math
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from pathprofile.geodesy import Geodesic
from pathprofile.model.surroundings import Obstacle
from pathprofile.propagation.geometry import fresnel_radius_m

_DEGREE_M = 110_000  # Rounded down, so that a margin in degrees is never too small.
_INDEXES_KEPT = 4
_FAR_M = 10_000.0

# Lists are told apart by identity: hashing a long one for each link costs more than the search.
_indexes: dict[int, tuple[tuple[Obstacle, ...], "_Index"]] = {}
_indexing = threading.Lock()


def footprint(length_m: float, frequency_ghz: float, fraction: float) -> Any:
    """The ground under a multiple of the first Fresnel zone."""
    at_m = length_m * (1 - np.cos(np.linspace(0, np.pi, 257))) / 2
    half_m = fraction * fresnel_radius_m(at_m, length_m, frequency_ghz)
    return shapely.Polygon(np.c_[np.r_[at_m, at_m[::-1]], np.r_[half_m, -half_m[::-1]]])


def _margin_deg(metres: float, lat: float) -> float:
    return metres / _DEGREE_M / max(math.cos(math.radians(lat)), 0.01)


class _Index:
    def __init__(self, obstacles: tuple[Obstacle, ...]) -> None:
        self.by_distance = [each for each in obstacles if each.at_km is not None]
        self._placed = [each for each in obstacles if each.at_km is None]
        boxes = []
        for each in self._placed:
            lats, lons = np.array(each.outline[0] if each.outline else [(each.lat, each.lon)]).T
            pad = 0 if each.outline else _margin_deg(each.width_m / 2, lats[0])
            boxes.append((lons.min() - pad, lats.min() - pad, lons.max() + pad, lats.max() + pad))
        self._tree = shapely.STRtree(shapely.box(*np.reshape(boxes, (-1, 4)).T))

    def near(self, path: Geodesic, within_m: float) -> list[Obstacle]:
        _, lat, lon = path.nodes
        lines = [shapely.LineString(np.c_[lon + turn, lat]) for turn in (0, -360, 360)]
        margin = _margin_deg(within_m, float(np.abs(lat).max()))
        found = self._tree.query(lines, predicate="dwithin", distance=margin)[1]
        return [self._placed[i] for i in np.unique(found)]


def _index(obstacles: tuple[Obstacle, ...]) -> _Index:
    with _indexing:
        if id(obstacles) not in _indexes:
            if len(_indexes) == _INDEXES_KEPT:
                del _indexes[next(iter(_indexes))]
            _indexes[id(obstacles)] = obstacles, _Index(obstacles)
        return _indexes[id(obstacles)][1]


def shapes_near(
    obstacles: tuple[Obstacle, ...], path: Geodesic, within_m: float
) -> Iterator[tuple[Obstacle, Any]]:
    """The obstacles that may be within a distance of the path, each with its shape."""
    index = _index(obstacles)
    for each in index.by_distance:
        at_m, half_m = (each.at_km or 0) * 1000, each.width_m / 2
        yield each, shapely.box(at_m - half_m, -_FAR_M, at_m + half_m, _FAR_M)
    for each in index.near(path, within_m):
        if each.outline:
            rings = [np.c_[path.offsets_m(*np.array(ring).T)] for ring in each.outline]
            # Outlines drawn by hand often cross themselves.
            yield each, shapely.make_valid(shapely.Polygon(rings[0], rings[1:]))
        else:
            centre = np.c_[path.offsets_m(np.array([each.lat]), np.array([each.lon]))][0]
            yield each, shapely.Point(centre).buffer(each.width_m / 2)
