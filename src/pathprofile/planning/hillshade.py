"""The terrain as seen from above, lit from the north-west."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pathprofile.arrays import Floats
from pathprofile.errors import TerrainError
from pathprofile.geodesy import EARTH_RADIUS_KM, wrap_lon
from pathprofile.terrain.terrain import Terrain

DEGREE_M = math.radians(1000 * EARTH_RADIUS_KM)
# East, north and up towards a sun at azimuth 315° and 45° high.
_SUN = (-0.5, 0.5, math.sqrt(0.5))
_LEAST_SPAN_DEG = 0.01
_MARGIN = 1.35


def shade(terrain: Terrain, lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Brightness from 0 to 1 on a grid of rows `lat` and columns `lon`; NaN where unknown."""
    rows, columns = np.ravel(lat).astype(float), np.ravel(lon).astype(float)
    return light(terrain.heights_m(rows[:, None], columns), rows, columns)


def light(heights_m: Floats, lat: Floats, lon: Floats) -> Floats:
    """The cosine of the angle between the sun and the ground's normal; 0.71 on level ground."""
    north = np.gradient(heights_m, lat * DEGREE_M, axis=0)
    east = np.gradient(heights_m, lon * DEGREE_M, axis=1) / np.cos(np.radians(lat))[:, None]
    east, north = np.nan_to_num(east), np.nan_to_num(north)  # Beside a void.
    lit = (_SUN[2] - _SUN[0] * east - _SUN[1] * north) / np.sqrt(1 + east**2 + north**2)
    return np.where(np.isnan(heights_m), np.nan, np.clip(lit, 0, 1))


@dataclass(frozen=True, eq=False)
class Relief:
    """A map's backdrop; row 0 is north. Longitudes in `bounds` may run past ±180."""

    bounds: tuple[float, float, float, float]
    heights_m: Floats
    light: Floats

    def x(self, lon: ArrayLike) -> Floats:
        """Longitudes as they lie within the bounds."""
        middle = (self.bounds[0] + self.bounds[2]) / 2
        return middle + wrap_lon(np.subtract(lon, middle))

    @property
    def width_km(self) -> float:
        west, south, east, north = self.bounds
        return (east - west) * math.cos(math.radians((south + north) / 2)) * DEGREE_M / 1000


def relief(
    terrain: Terrain | None, places: Sequence[tuple[float, float]], columns: int, rows: int
) -> Relief:
    """Square cells round places (latitude, longitude), from the files at hand."""
    lat, lon = np.array(places).T
    lon = lon[0] + wrap_lon(lon - lon[0])
    y, x = (lat.min() + lat.max()) / 2, (lon.min() + lon.max()) / 2
    squeeze = math.cos(math.radians(y))
    cell_deg = _MARGIN * max(
        np.ptp(lon) * squeeze / columns, max(np.ptp(lat), _LEAST_SPAN_DEG) / rows
    )
    lats = y - (np.arange(rows) - (rows - 1) / 2) * cell_deg
    lons = x + (np.arange(columns) - (columns - 1) / 2) * cell_deg / squeeze
    heights_m = np.full((rows, columns), np.nan)
    if terrain:
        with suppress(TerrainError):  # A damaged tile beside the path must not cost the report.
            heights_m = terrain.heights_m(lats[:, None], lons)
    dx, dy = columns / 2 * cell_deg / squeeze, rows / 2 * cell_deg
    return Relief((x - dx, y - dy, x + dx, y + dy), heights_m, light(heights_m, lats, lons))
