"""Which tiles a box, a path or a circle touches."""

import math

import numpy as np

from pathprofile.geodesy import WGS84, Geodesic
from pathprofile.terrain.layer import degree_crossings
from pathprofile.terrain.tiles import Tile

_SHORTEST_DEGREE_KM = 110.5
_STEP_M = 1000.0


def _span(low: float, high: float) -> range:
    """The whole degrees under a range. One that ends on a tile's edge does not need the next."""
    return range(math.floor(low), max(math.ceil(high), math.floor(low) + 1))


def _wrapped(lat: int, lon: int) -> Tile:
    return min(lat, 89), (lon + 180) % 360 - 180


def in_box(south: float, west: float, north: float, east: float) -> set[Tile]:
    """A box whose east is less than its west lies over 180°."""
    lons = _span(west, east + 360 if east < west else east)
    return {_wrapped(lat, lon) for lat in _span(south, north) for lon in lons}


def around(lat: float, lon: float, radius_km: float) -> set[Tile]:
    """The tiles that come within `radius_km` of a place."""
    reach = radius_km / _SHORTEST_DEGREE_KM
    poleward = abs(lat) + reach
    wide = min(reach / math.cos(math.radians(poleward)), 180) if poleward < 90 else 180
    lats = _span(max(lat - reach, -90), min(lat + reach, 90))
    south, west = (each.ravel() for each in np.meshgrid(lats, _span(lon - wide, lon + wide)))
    near_lon = np.clip(lon, west, west + 1)
    # The nearest point of a meridian lies poleward of one's own latitude.
    along = math.cos(math.radians(lat)) * np.cos(np.radians(near_lon - lon))
    near_lat = np.clip(np.degrees(np.arctan2(math.sin(math.radians(lat)), along)), south, south + 1)
    ones = np.ones(len(south))
    near = WGS84.inv(lon * ones, lat * ones, near_lon, near_lat)[2] <= radius_km * 1000
    return set(map(_wrapped, south[near].tolist(), west[near].tolist()))


def along_path(path: Geodesic, radius_km: float = 0.0) -> set[Tile]:
    """The tiles under a path, and those within `radius_km` of it."""
    edges_m = np.unique(np.concatenate(([0, path.length_m], degree_crossings(*path.nodes))))
    lat, lon = path.points(np.concatenate((edges_m[:1], (edges_m[:-1] + edges_m[1:]) / 2)))
    tiles = {_wrapped(math.floor(y), math.floor(x)) for y, x in zip(lat, lon, strict=True)}
    if radius_km:
        # Circles a step apart cover the strip when they reach the corners between them.
        reach_km = math.hypot(radius_km, _STEP_M / 2000)
        stations_m = np.linspace(0, path.length_m, math.ceil(path.length_m / _STEP_M) + 1)
        for y, x in zip(*path.points(stations_m), strict=True):
            tiles |= around(y, x, reach_km)
    return tiles
