"""Where a repeater may stand, and the places in it that are worth trying."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.ndimage import binary_dilation

from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.errors import InputError
from pathprofile.geodesy import wrap_lon
from pathprofile.model.checks import check_range
from pathprofile.model.link import Link
from pathprofile.planning.hillshade import DEGREE_M
from pathprofile.planning.screening.masts import fetch_under
from pathprofile.terrain.terrain import Terrain

# Rings of (latitude, longitude): the outline, then any holes.
Polygon = Sequence[Sequence[tuple[float, float]]]

MAX_CORRIDOR_KM = 100.0
MAX_SIDE_KM = 700.0
# A place this near to an end is that end with another mast.
CLEAR_OF_ENDS_M = 200.0
_DEFAULT_CORRIDOR_KM = 3.0, 15.0
_MOST_POSTS = 1_500_000


class Places(NamedTuple):
    """Longitudes may run past ±180."""

    lat: Floats
    lon: Floats
    ground_m: Floats

    def only(self, chosen: Any) -> "Places":
        return Places(*(each[chosen] for each in self))


class Area:
    """Shapes are in metres east and north of A, on a plain grid of degrees."""

    def __init__(
        self,
        link: Link,
        corridor_km: float | None,
        within: Iterable[Polygon],
        exclude: Iterable[Polygon],
    ) -> None:
        check_range(corridor_km, 0.01, MAX_CORRIDOR_KM, "The corridor", "km", "corridor")
        _, lat, lon = link.geodesic.nodes
        self._origin = np.array((link.a.lon, link.a.lat))
        self._metres = DEGREE_M * np.array((math.cos(math.radians(lat.mean())), 1))
        path = shapely.LineString(self.xy(lat, lon))
        drawn = [self._shape(each) for each in within]
        if corridor_km is None and not drawn:
            corridor_km = float(np.clip(link.geodesic.length_m / 2000, *_DEFAULT_CORRIDOR_KM))
        self.corridor_km, self.is_drawn = corridor_km, bool(drawn)
        parts = [shapely.union_all(drawn)] if drawn else []
        parts += [path.buffer(1000 * corridor_km)] if corridor_km else []
        ends = shapely.boundary(path).buffer(CLEAR_OF_ENDS_M)
        self._excluded = shapely.union_all([ends, *map(self._shape, exclude)])
        self._allowed = shapely.intersection_all(parts).difference(self._excluded)
        shapely.prepare([self._excluded, self._allowed])
        if not self._allowed.area:
            raise InputError(
                "The search area is empty: nothing is inside the corridor and the polygons, "
                f"outside the excluded ones and over {CLEAR_OF_ENDS_M:g} m from both ends. Widen "
                "it, or exclude less.",
                "within" if drawn else "exclude",
            )
        west, south, east, north = shapely.union(self._allowed.envelope, path.envelope).bounds
        if (side_km := max(east - west, north - south) / 1000) > MAX_SIDE_KM:
            raise InputError(
                f"The search area and the link span {side_km:,.0f} km, but the limit is "
                f"{MAX_SIDE_KM:g} km. Check the polygons' coordinates.",
                "within",
            )

    @property
    def km2(self) -> float:
        return float(self._allowed.area) / 1e6

    def xy(self, lat: Floats, lon: Floats) -> Floats:
        east = wrap_lon(lon - self._origin[0])
        return np.asarray(np.stack((east, lat - self._origin[1]), axis=-1) * self._metres)

    def _shape(self, polygon: Polygon) -> Any:
        if not polygon or any(len(ring) < 3 for ring in polygon):
            raise InputError("A polygon of the search area needs three corners. Redraw it.")
        outline, *holes = (self.xy(*np.array(ring, dtype=float).T) for ring in polygon)
        return shapely.make_valid(shapely.Polygon(outline, holes)).buffer(0)

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        return np.asarray(shapely.contains_xy(self._allowed, *self.xy(lat, lon).T))

    def holds_tower(self, lat: Floats, lon: Floats) -> Bools:
        """A tower that the user lists counts outside the default corridor too."""
        if self.is_drawn:
            return self.holds(lat, lon)
        return np.asarray(~shapely.contains_xy(self._excluded, *self.xy(lat, lon).T))

    def outlines(self) -> list[list[tuple[float, float]]]:
        """The rings of the area, as (latitude, longitude)."""
        rings = shapely.get_rings(shapely.get_parts(self._allowed))
        points = (shapely.get_coordinates(ring) / self._metres + self._origin for ring in rings)
        return [[(lat, lon) for lon, lat in ring.tolist()] for ring in points]

    def posts(self, terrain: Terrain) -> tuple[Places, float]:
        """The terrain's posts in the area, thinned if too many, and their spacing in metres."""
        (west, south), (east, north) = (
            np.reshape(self._allowed.bounds, (2, 2)) / self._metres + self._origin
        )
        lat, lon = (
            each.ravel()
            for each in np.meshgrid(np.linspace(south, north, 60), np.linspace(west, east, 60))
        )
        inside = self.holds(lat, lon)
        if inside.any():
            fetch_under(terrain, lat[inside], lon[inside])
        origin, step = np.array((west, south)), 30 / self._metres
        if layers := terrain.layers(west, south, east, north):
            top = layers[0]
            step = top.parts[0].raster.cell_m / self._metres
            if top.crs is None:  # Summits are at posts.
                origin, step = np.array((top.x0, top.y0)), np.abs((top.dx, top.dy))
        step *= math.ceil(math.sqrt((east - west) * (north - south) / step.prod() / _MOST_POSTS))
        first, last = np.ceil(((west, south) - origin) / step), ((east, north) - origin) / step
        lons, lats = (origin[i] + step[i] * np.arange(first[i], last[i]) for i in (0, 1))
        lat, lon = (each.ravel() for each in np.meshgrid(lats, lons, indexing="ij"))
        inside = self.holds(lat, lon)
        spacing_m = float((step * self._metres).max())
        if not inside.any():  # The area lies between posts.
            spot = shapely.get_coordinates(self._allowed.representative_point())
            lon, lat = (spot / self._metres + self._origin).T
            return Places(lat, lon, terrain.heights_m(lat, lon)), spacing_m
        ground_m = np.zeros(len(lat))
        ground_m[inside] = terrain.heights_m(lat[inside], lon[inside])
        # A slope that is cut off by a void or the edge of the data only looks like a summit.
        doubtful = binary_dilation(np.isnan(ground_m).reshape(len(lats), -1), np.ones((3, 3)))
        ground_m[doubtful.ravel()] = np.nan
        return Places(lat, lon, ground_m).only(inside), spacing_m

    def highest(self, places: Places, count: int, least_m: float) -> tuple[Ints, float]:
        """Which place is the highest of each square, and the side that gives `count` at most."""
        xy = self.xy(places.lat, places.lon)
        order = np.argsort(-places.ground_m, kind="stable")
        side_m, chosen = least_m, order
        while len(chosen) > count:
            side_m *= max(math.sqrt(len(chosen) / count), 1.2)
            chosen = order[np.unique(_squares(xy[order], side_m), return_index=True)[1]]
        return chosen, side_m

    def alongside(self, places: Places, centres: Places, side_m: float) -> Bools:
        """Which places share a square with one of the centres."""
        squares = (_squares(self.xy(each.lat, each.lon), side_m) for each in (places, centres))
        return np.isin(next(squares), next(squares))


def _squares(xy: Floats, side_m: float) -> Ints:
    column, row = np.floor(xy / side_m).astype(np.int64).T
    return np.asarray((row << 32) + column)
