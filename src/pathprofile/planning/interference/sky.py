"""Where the antennas stand and point, and the ground between any two of them.

Antenna 2 i is at end A of link i, and 2 i + 1 at its end B; so `index ^ 1` is the far end.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats, Ints
from pathprofile.geodesy import EARTH_RADIUS_KM, WGS84, Geodesic
from pathprofile.model.criteria import MEDIAN_K
from pathprofile.model.link import Site
from pathprofile.planning.list_checks import SAME_SITE_M
from pathprofile.propagation.diffraction import bullington_db, delta_bullington, smooth_surface_m
from pathprofile.propagation.geometry import ray_height_m
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.trace import Source

# A path's loss is found at powers of this ratio in GHz and interpolated between them, so that
# trying another channel needs no second look at the ground.
_FREQUENCY_STEP = 1.2
_RADIUS_M = 1000 * EARTH_RADIUS_KM

# East and north in any unit, and the tangent of the elevation.
_Ray = tuple[Floats, Floats, Floats]


class Shielding(NamedTuple):
    """The diffraction loss between two antennas, and whether all the ground was known."""

    loss_db: float
    is_complete: bool


class Sky:
    """Directions and distances for many pairs at once; the terrain for one pair at a time."""

    def __init__(self, sites: Sequence[Site], asl_m: Sequence[float], terrain: Terrain) -> None:
        self._sites, self._terrain = sites, terrain
        self.asl_m = np.array(asl_m)
        lat, lon = np.radians([(site.lat, site.lon) for site in sites]).T
        up = np.array((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))).T
        east = np.array((-np.sin(lon), np.cos(lon), np.zeros(len(lon)))).T
        across_m = WGS84.a / np.sqrt(1 - WGS84.es * np.sin(lat) ** 2)
        self.places_m = across_m[:, None] * up * (1, 1, 1 - WGS84.es)
        # A column for each antenna: its place, east and north on the earth's axes; its height.
        self._frames = np.column_stack((self.places_m, east, np.cross(up, east), asl_m)).T.copy()
        every = np.arange(len(sites))
        *aim, rise = self._rays(every, every ^ 1)[1]
        self._aims = np.array((*(aim / np.hypot(*aim)), rise))
        self.sources: dict[Source, None] = {}
        self._least_db: dict[tuple[int, int], float] = {}
        self._losses: dict[tuple[int, int, int], tuple[float, float, bool]] = {}
        spots: dict[tuple[float, float, float], int] = {}
        self._spot = [
            spots.setdefault((site.lat, site.lon, -math.inf if math.isnan(m) else m), index)
            for index, (site, m) in enumerate(zip(sites, asl_m, strict=True))
        ]

    def between(self, one: Ints, other: Ints) -> tuple[Floats, Floats, Floats]:
        """The distance in metres, and how many degrees off its axis each sees the other."""
        distance_m, there, back = self._rays(one, other)
        return distance_m, self._off_axis_deg(one, there), self._off_axis_deg(other, back)

    def _rays(self, one: Ints, other: Ints) -> tuple[Floats, _Ray, _Ray]:
        near, far = self._frames.take(one, axis=1), self._frames.take(other, axis=1)
        chord = far[:3] - near[:3]
        # The chord, bent onto the sphere.
        half = np.minimum(np.sqrt((chord * chord).sum(axis=0)) / (2 * _RADIUS_M), 1.0)
        distance_m = 2 * _RADIUS_M * np.arcsin(half)
        slope = (far[9] - near[9]) / np.maximum(distance_m, 1.0)
        dip = distance_m / (2 * MEDIAN_K * _RADIUS_M)
        there, back = (
            ((towards * frame[3:6]).sum(axis=0), (towards * frame[6:9]).sum(axis=0), rise - dip)
            for towards, frame, rise in ((chord, near, slope), (-chord, far, -slope))
        )
        return distance_m, there, back

    def _off_axis_deg(self, own: Ints, ray: _Ray) -> Floats:
        (east, north, rise), (aim_east, aim_north, aim_rise) = ray, self._aims.take(own, axis=1)
        level = np.maximum(np.sqrt(east * east + north * north), 1e-9)
        turn = (east * aim_east + north * aim_north) / level
        cosine = (turn + rise * aim_rise) / np.sqrt((1 + rise * rise) * (1 + aim_rise * aim_rise))
        # Where a site's ground is unknown, the angle is that on the map.
        cosine = np.where(np.isnan(cosine), turn, cosine)
        return np.asarray(np.degrees(np.arccos(np.minimum(np.maximum(cosine, -1.0), 1.0))))

    def sites(self) -> Ints:
        """A number for each antenna, the same for all that stand at one site."""
        from scipy.sparse import coo_array, csgraph
        from scipy.spatial import KDTree

        one, other = KDTree(self.places_m).query_pairs(SAME_SITE_M, output_type="ndarray").T
        near = coo_array((np.ones(len(one)), (one, other)), shape=(len(self._sites),) * 2)
        return np.asarray(csgraph.connected_components(near, directed=False)[1], dtype=np.int64)

    @property
    def paths_traced(self) -> int:
        return len(self._least_db)

    def known_losses_db(self, one: int, others: Ints) -> Floats:
        """Roughly, the loss on those paths that have been traced, and zero on the rest."""
        own, spots = self._spot[one], (self._spot[other] for other in others.tolist())
        return np.array([self._least_db.get((min(own, s), max(own, s)), 0.0) for s in spots])

    def shielding(self, one: int, other: int, frequency_ghz: float) -> Shielding:
        step, share = divmod(math.log(frequency_ghz, _FREQUENCY_STEP), 1)
        one, other = sorted((self._spot[one], self._spot[other]))
        key = one, other, int(step)
        if key not in self._losses:
            self._losses[key] = self._trace(*key)
            self._least_db[one, other] = min(self._losses[key][:2])
        low_db, high_db, is_complete = self._losses[key]
        return Shielding(low_db + share * (high_db - low_db), is_complete)

    def _trace(self, one: int, other: int, step: int) -> tuple[float, float, bool]:
        """Bare ground only: trees that are assumed so as to be safe must not shield anything."""
        a, b = self._sites[one], self._sites[other]
        ends_m = float(self.asl_m[one]), float(self.asl_m[other])
        if math.isnan(sum(ends_m)):
            return 0.0, 0.0, False
        path = Geodesic(a.lat, a.lon, b.lat, b.lon)
        trace = self._terrain.trace(path, absent_is_unknown=True)
        self.sources |= dict.fromkeys(trace.sources)
        edges_km, km = trace.edges_m / 1000, path.length_m / 1000
        bare_m = np.append(trace.ground_m[0], trace.ground_m[2, -1])
        at_km, top_m = edges_km[1:-1], bare_m[1:-1]
        if not len(at_km):
            at_km, top_m = np.array([km / 2]), trace.ground_m[1]
        both_ghz = _FREQUENCY_STEP**step, _FREQUENCY_STEP ** (step + 1)
        if is_complete := not np.isnan(trace.ground_m).any():
            smooth_m = smooth_surface_m(edges_km, bare_m, *ends_m)
            sea = float(np.diff(edges_km) @ trace.open_sea) / km
            low_db, high_db = (
                delta_bullington(
                    at_km, top_m, km, ends_m, smooth_m, ghz, MEDIAN_K, "V", sea
                ).loss_db
                for ghz in both_ghz
            )
        elif (known := ~np.isnan(top_m)).any():
            # Bullington's loss over some of the points is never more than the loss over all.
            at_km = at_km[known]
            above_m = top_m[known] - ray_height_m(1000 * at_km, path.length_m, *ends_m, MEDIAN_K)
            low_db, high_db = (bullington_db(at_km, above_m, km, ghz)[0] for ghz in both_ghz)
        else:
            low_db = high_db = 0.0
        return low_db, high_db, is_complete
