"""The ray and its first Fresnel zone as shapes on the earth.

Vertices are rows of latitude, longitude and, for shapes in the air, height above sea level.
"""

import math
from dataclasses import dataclass

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import EARTH_RADIUS_KM, WGS84, Geodesic
from pathprofile.profile import Stretch
from pathprofile.propagation.geometry import fresnel_radius_m, ray_height_m

_TUBE_SIDES, _TUBE_RINGS = 12, 33
_FOOTPRINT_STATIONS = 129
_GROUND_STEP_M = 500.0


def stations_m(length_m: float, count: int) -> Floats:
    """Distances that crowd towards both ends, where the Fresnel zone's outline turns fastest."""
    return length_m * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


@dataclass(frozen=True)
class Ray:
    """The refracted ray between antennas at `a_asl_m` and `b_asl_m` above sea level."""

    path: Geodesic
    a_asl_m: float
    b_asl_m: float
    k: float

    def heights_m(self, at_m: Floats) -> Floats:
        return ray_height_m(at_m, self.path.length_m, self.a_asl_m, self.b_asl_m, self.k)

    def line(self, sag_m: float = 0.01, stretch: Stretch | None = None) -> Floats:
        """(n, 3): vertices so close that straight chords between them stay within `sag_m`."""
        # Against a straight line in space, the ray bends by (1 - 1/k) / R.
        bend = max(abs(1 - 1 / self.k), 0.25) / (1000 * EARTH_RADIUS_KM)
        at_m = _steps_m(self.path, stretch, math.sqrt(8 * sag_m / bend))
        return np.column_stack((_places(self.path, at_m), self.heights_m(at_m)))

    def tube(self, frequency_ghz: float) -> Floats:
        """(n, 4, 3): the faces of the first Fresnel zone, with an edge along its very bottom."""
        at_m = stations_m(self.path.length_m, _TUBE_RINGS)[:, None]
        radius_m = fresnel_radius_m(at_m, self.path.length_m, frequency_ghz)
        angle = np.arange(_TUBE_SIDES) * 2 * np.pi / _TUBE_SIDES
        lat, lon = self.path.beside(at_m, radius_m * np.sin(angle))
        rings = np.stack((lat, lon, self.heights_m(at_m) - radius_m * np.cos(angle)), axis=-1)
        turned = np.roll(rings, -1, axis=1)
        return np.stack((rings[:-1], rings[1:], turned[1:], turned[:-1]), axis=2).reshape(-1, 4, 3)


def ground_line(path: Geodesic, stretch: Stretch | None = None) -> Floats:
    """(n, 2): the path on the ground, or a stretch of it."""
    return _places(path, _steps_m(path, stretch, _GROUND_STEP_M))


def footprint(path: Geodesic, frequency_ghz: float, stretch: Stretch | None = None) -> Floats:
    """(n, 2): the closed, anticlockwise outline of the ground under the zone, or a stretch."""
    import shapely

    # Made in metres along and beside the path, where there is no 180° and no distortion.
    at_m = stations_m(path.length_m, _FOOTPRINT_STATIONS)
    radius_m = fresnel_radius_m(at_m, path.length_m, frequency_ghz)
    edge = np.column_stack((at_m, radius_m))
    zone = shapely.Polygon(np.concatenate((edge, edge[-2:0:-1] * (1, -1))))
    if stretch:
        start_m, end_m = stretch.start_km * 1000 - 0.01, stretch.end_km * 1000 + 0.01
        zone &= shapely.box(start_m, -2 * radius_m.max(), end_m, 2 * radius_m.max())
    # Metres to the right make a mirror image of the map, hence clockwise.
    outline = shapely.geometry.polygon.orient(zone, sign=-1).exterior
    return np.column_stack(path.beside(*shapely.get_coordinates(outline).T))


def _steps_m(path: Geodesic, stretch: Stretch | None, step_m: float) -> Floats:
    start, end = (stretch.start_km * 1e3, stretch.end_km * 1e3) if stretch else (0, path.length_m)
    count = max(math.ceil((end - start) / step_m), 1)
    return start + np.arange(count + 1, dtype=np.float64) * ((end - start) / count)


def _places(path: Geodesic, at_m: Floats) -> Floats:
    ones = np.ones(len(at_m))
    lon, lat, _ = WGS84.fwd(path.lon_a * ones, path.lat_a * ones, path.azimuth_a_deg * ones, at_m)
    return np.column_stack((lat, lon))
