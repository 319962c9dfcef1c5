"""Finding the pairs in range, area by area, with a k-d tree of earth-centred positions."""

from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats, Ints
from pathprofile.geodesy import WGS84
from pathprofile.planning.screening import columns

# An area is split until it is this small, and has this few pairs to try.
_AREA_M = 40_000.0
_TRIES = 600_000
# No part of the ellipsoid curves more tightly.
_LEAST_RADIUS_M = 6_335_000.0


class Area(NamedTuple):
    """Sites that lie together, in the list's order, and the pairs to try for them."""

    sites: Ints
    tries: int


class SiteIndex:
    """Pairs of one of the first `a_count` sites and one from `b_start` on, within `max_m`."""

    def __init__(self, lat: Floats, lon: Floats, a_count: int, b_start: int, max_m: float) -> None:
        self.lat, self.lon, self.max_m = lat, lon, max_m
        self._xyz = np.ascontiguousarray(columns.frames(lat, lon)[0][:, :3])
        self._a, self._b = np.arange(a_count), np.arange(b_start, len(lat))

    def areas(self) -> list[Area]:
        """Neighbouring areas follow each other."""
        found = []
        todo = [(self._a, self._b)] if len(self._a) else []
        while todo:
            sites, others = todo.pop()
            others = self._near(sites, others)
            extent_m, tries = np.ptp(self._xyz[sites], axis=0), len(sites) * len(others)
            if len(sites) > 1 and (tries > _TRIES or (tries and extent_m.max() > _AREA_M)):
                sites = sites[self._xyz[sites, extent_m.argmax()].argsort(kind="stable")]
                todo += [(sites[len(sites) // 2 :], others), (sites[: len(sites) // 2], others)]
            elif tries:
                found.append(Area(np.sort(sites), tries))
        return found

    def _near(self, sites: Ints, others: Ints) -> Ints:
        own, theirs = self._xyz[sites], self._xyz[others]
        gap = theirs - np.clip(theirs, own.min(axis=0), own.max(axis=0))
        near: Ints = others[np.einsum("ij,ij->i", gap, gap) <= (self.max_m + 1) ** 2]
        return near

    def pairs(self, sites: Ints, once: bool) -> tuple[Ints, Ints, Ints]:
        """The sites involved, and each pair's ends as indices into them.

        With `once`, a pair is given only from the site that comes first in the list.
        """
        others = self._near(sites, self._b)
        centre = self._xyz[sites[0]]
        own, theirs = self._xyz[sites] - centre, self._xyz[others] - centre
        chord2 = (-2 * own) @ theirs.T
        chord2 += (own**2).sum(axis=1)[:, None]
        chord2 += (theirs**2).sum(axis=1)
        wanted = chord2 <= self.max_m**2 + 1
        wanted &= sites[:, None] < others if once else sites[:, None] != others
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
