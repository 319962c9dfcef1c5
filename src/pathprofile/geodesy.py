"""Paths on the WGS84 ellipsoid."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from pathprofile.arrays import Floats

WGS84 = Geod(ellps="WGS84")
EARTH_RADIUS_KM = 6371.0

# How far a straight line in degrees between two nodes may stray from the geodesic.
_STRAY_M = 0.002


def wrap_lon(lon: ArrayLike) -> Floats:
    """Bring longitudes into -180 to 180, leaving those already there untouched."""
    lon = np.asarray(lon, dtype=np.float64)
    return np.asarray(lon - 360 * np.rint(lon / 360))


class Geodesic:
    """The shortest path from A to B. Azimuths are true, and each points at the other end."""

    def __init__(self, lat_a: float, lon_a: float, lat_b: float, lon_b: float) -> None:
        self.lat_a, self.lon_a, self.lat_b, self.lon_b = lat_a, lon_a, lat_b, lon_b
        forward, back, length = WGS84.inv(lon_a, lat_a, lon_b, lat_b)
        self.length_m: float = length
        self.azimuth_a_deg: float = forward % 360
        self.azimuth_b_deg: float = back % 360

    @cached_property
    def nodes(self) -> tuple[Floats, Floats, Floats]:
        """Distance, latitude and longitude of exact points, close enough to interpolate between.

        Longitudes run on past ±180 without a jump.
        """
        steepness = math.tan(math.radians(max(abs(self.lat_a), abs(self.lat_b), 1.0)))
        step_m = math.sqrt(8000 * EARTH_RADIUS_KM * _STRAY_M / steepness)
        count = max(math.ceil(self.length_m / min(max(step_m, 10.0), 1000.0)), 1) + 1
        lat, lon = np.empty(count), np.empty(count)
        WGS84.inv_intermediate(
            self.lon_a, self.lat_a, self.lon_b, self.lat_b,
            npts=count, initial_idx=0, terminus_idx=0,
            out_lons=lon, out_lats=lat, return_back_azimuth=True,
        )  # fmt: skip
        lat[0], lon[0], lat[-1], lon[-1] = self.lat_a, self.lon_a, self.lat_b, self.lon_b
        if abs(self.lon_b - self.lon_a) >= 180:
            lon = np.unwrap(lon, period=360)
        return np.arange(count) / (count - 1) * self.length_m, lat, lon

    def points(self, distance_m: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude at distances from A."""
        along, lat, lon = self.nodes
        at = np.asarray(distance_m, dtype=np.float64)
        return np.interp(at, along, lat), wrap_lon(np.interp(at, along, lon))

    def point(self, distance_m: float) -> tuple[float, float]:
        lat, lon = self.points(distance_m)
        return float(lat), float(lon)

    def offsets_m(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """How far places are along the path and to its right: the inverse of `beside`."""
        count = len(lat)
        azimuth, _, range_m = WGS84.inv(
            [self.lon_a] * count, [self.lat_a] * count, lon.tolist(), lat.tolist()
        )
        turn = np.radians(np.subtract(azimuth, self.azimuth_a_deg))
        return range_m * np.cos(turn), range_m * np.sin(turn)

    def beside(self, distance_m: ArrayLike, right_m: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude square to the path, `right_m` to the right as seen from A.

        Made on the tangent plane, so good to a centimetre within a few hundred metres of the path.
        """
        along, lat, lon = self.nodes
        at, right = np.asarray(distance_m, dtype=np.float64), np.asarray(right_m, dtype=np.float64)
        lat_per_m, lon_per_m = (np.interp(at, along, each) for each in self._rightward_deg_per_m)
        return (
            np.interp(at, along, lat) + right * lat_per_m,
            wrap_lon(np.interp(at, along, lon) + right * lon_per_m),
        )

    @cached_property
    def _rightward_deg_per_m(self) -> tuple[Floats, Floats]:
        along, lat, _ = self.nodes
        # Over a hop, the heading turns evenly enough.
        turn_deg = (self.azimuth_b_deg - self.azimuth_a_deg) % 360 - 180
        heading = np.radians(self.azimuth_a_deg + turn_deg / self.length_m * along)
        latitude = np.radians(lat)
        squash = 1 - WGS84.es * np.sin(latitude) ** 2
        across_m = math.radians(WGS84.a) / np.sqrt(squash)
        north_m, east_m = across_m * (1 - WGS84.es) / squash, across_m * np.cos(latitude)
        return -np.sin(heading) / north_m, np.cos(heading) / east_m
