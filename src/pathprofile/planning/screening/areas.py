"""Finding the pairs in range, area by area, with a k-d tree of earth-centred positions.

Where the terrain is too large for one scene, a grid comes first. A pair belongs to the square that
holds its midpoint, so a square's scene need reach only half the range beyond it.
"""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats, Ints
from pathprofile.geodesy import WGS84
from pathprofile.planning.screening import columns
from pathprofile.planning.screening.scene import Box

# An area is split until it has this few pairs to try: fewer where most are analysed as links.
_TRIES, _SLOW_TRIES = 600_000, 10_000
# No part of the ellipsoid curves more tightly.
_LEAST_RADIUS_M = 6_335_000.0
# The grid is in whole millionths of a degree, so that no rounding can lose a pair on its lines.
_UNITS = 1_000_000
_TURN = 360 * _UNITS
_GRID_TO_DEG = 75.0


class Square(NamedTuple):
    """In millionths of a degree: its south-west corner, its side, and how far its sites reach."""

    south: int
    west: int
    side: int
    lat_reach: int
    lon_reach: int


class Area(NamedTuple):
    """Sites that lie together, in the list's order, and the pairs to try for them.

    Areas with one `box` share a scene, for which there are `box_tries` pairs to try.
    """

    sites: Ints
    tries: int
    square: Square | None
    box: Box
    box_tries: int


class SiteIndex:
    """Pairs of one of the first `a_count` sites and one from `b_start` on, within `max_m`."""

    def __init__(self, lat: Floats, lon: Floats, a_count: int, b_start: int, max_m: float) -> None:
        self.lat, self.lon, self.max_m = lat, lon, max_m
        self._xyz = np.ascontiguousarray(columns.frames(lat, lon)[0][:, :3])
        self._north, self._east = (np.rint(each * _UNITS).astype(np.int64) for each in (lat, lon))
        self._a_count, self._b_start = a_count, b_start

    def reach_deg(self) -> tuple[float, float]:
        """Half the most by which the latitudes, and the longitudes, of a pair can differ."""
        half = self.max_m / (2 * _LEAST_RADIUS_M)
        nearest_pole = min(float(np.abs(self.lat).max(initial=0)), _GRID_TO_DEG)
        turn = math.asin(math.sin(half) / math.cos(math.radians(nearest_pole)))
        return math.degrees(half), math.degrees(turn)

    def areas(self, side_deg: float | None = None, is_slow: bool = False) -> list[Area]:
        """Neighbouring areas follow each other. `side_deg` asks for a grid of about that size."""
        most = _SLOW_TRIES if is_slow else _TRIES
        if not len(self.lat) or side_deg is None or np.abs(self.lat).max() > _GRID_TO_DEG:
            return self._split(np.arange(len(self.lat)), None, most)
        # Squares must go a whole number of times round the earth.
        side = next(n for n in range(int(side_deg * 40), 0, -1) if 360 * 40 % n == 0) * _UNITS // 40
        lat_reach, lon_reach = (math.ceil(each * _UNITS) + 2 for each in self.reach_deg())
        members = defaultdict(list)
        places = zip(self._north.tolist(), self._east.tolist(), strict=True)
        for site, (north, east) in enumerate(places):
            rows = range((north - lat_reach) // side, (north + lat_reach) // side + 1)
            cols = range((east - lon_reach) // side, (east + lon_reach) // side + 1)
            for row, col in product(rows, cols):
                members[row, col % (_TURN // side)].append(site)
        # To and fro, so that a row starts on the files that the last one ended on.
        order = sorted(members, key=lambda key: (key[0], key[1] * (-1) ** key[0]))
        return [
            area
            for row, col in order
            for area in self._split(
                np.array(members[row, col]),
                Square(row * side, col * side, side, lat_reach, lon_reach),
                most,
            )
        ]

    def _split(self, members: Ints, square: Square | None, most: int) -> list[Area]:
        found = []
        todo = [(members[members < self._a_count], members[members >= self._b_start])]
        while todo and len(members) > 1:
            sites, others = todo.pop()
            others = self._near(sites, others) if len(sites) else sites
            if len(sites) > 1 and len(sites) * len(others) > most:
                widest = np.ptp(self._xyz[sites], axis=0).argmax()
                sites = sites[self._xyz[sites, widest].argsort(kind="stable")]
                todo += [(sites[len(sites) // 2 :], others), (sites[: len(sites) // 2], others)]
            elif len(others):
                found.append((np.sort(sites), len(sites) * len(others)))
        if not found:
            return []
        box = Box.holding(self.lat[members], self.lon[members], self.max_m)
        box_tries = sum(tries for _, tries in found)
        return [Area(sites, tries, square, box, box_tries) for sites, tries in found]

    def _near(self, sites: Ints, others: Ints) -> Ints:
        own, theirs = self._xyz[sites], self._xyz[others]
        gap = theirs - np.clip(theirs, own.min(axis=0), own.max(axis=0))
        near: Ints = others[np.einsum("ij,ij->i", gap, gap) <= (self.max_m + 1) ** 2]
        return near

    def _from_corner(self, sites: Ints, square: Square) -> tuple[Ints, Ints]:
        east = (self._east[sites] - square.west + _TURN // 2) % _TURN - _TURN // 2
        return self._north[sites] - square.south, east

    def pairs(self, area: Area) -> tuple[Ints, Ints, Ints]:
        """The sites involved, and each pair's ends as indices into them, the earlier one first."""
        sites, square = area.sites, area.square
        others = np.arange(self._b_start, len(self.lat))
        if square:
            north, east = self._from_corner(others, square)
            inside = np.abs(2 * north - square.side) <= square.side + 2 * square.lat_reach
            others = others[
                inside & (np.abs(2 * east - square.side) <= square.side + 2 * square.lon_reach)
            ]
        others = self._near(sites, others)
        centre = self._xyz[sites[0]]
        own, theirs = self._xyz[sites] - centre, self._xyz[others] - centre
        chord2 = (-2 * own) @ theirs.T
        chord2 += (own**2).sum(axis=1)[:, None]
        chord2 += (theirs**2).sum(axis=1)
        wanted = (chord2 <= self.max_m**2 + 1) & (sites[:, None] < others)
        if square:
            ends = self._from_corner(sites, square), self._from_corner(others, square)
            for at_a, at_b in zip(*ends, strict=True):
                wanted &= (at_b >= -at_a[:, None]) & (at_b < (2 * square.side - at_a)[:, None])
        flat = np.flatnonzero(wanted)
        a = np.arange(len(sites)).repeat(np.count_nonzero(wanted, axis=1))
        b = flat - a * len(others)
        # A chord is shorter than its geodesic, but not by more than this.
        sure_m = 2 * _LEAST_RADIUS_M * np.sin(self.max_m / (2 * _LEAST_RADIUS_M))
        if len(edge := (chord2.ravel()[flat] > sure_m**2 - 1).nonzero()[0]):
            far = edge[self.lengths_m(sites[a[edge]], others[b[edge]]) > self.max_m]
            a, b = np.delete(a, far), np.delete(b, far)
        return np.concatenate((sites, others)), a, b + len(sites)

    def lengths_m(self, a: Ints, b: Ints) -> Floats:
        # Lists, since pyproj mistakes a one-element array for a number.
        ends = (each[end].tolist() for end in (a, b) for each in (self.lon, self.lat))
        return np.array(WGS84.inv(*ends)[2], dtype=np.float64)
