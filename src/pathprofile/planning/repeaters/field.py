"""What many places can see, by the fast kernels, and the order in which to try them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import WGS84
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import MAX_PATH_KM, Site
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.repeaters.area import Area, Places
from pathprofile.planning.repeaters.candidates import (
    MAST_M_PER_KM,
    ONE_HILLTOP_M,
    Judge,
    Spot,
    Trial,
)
from pathprofile.planning.screening.masts import mast_heights
from pathprofile.planning.screening.matrix import matrix


class Field:
    """The places and towers, with the mast that each needs towards A and towards B.

    The ground bears `clutter_m`. Obstacles and land cover are left to each candidate's analysis.
    """

    def __init__(
        self,
        judge: Judge,
        places: Places,
        towers: list[Site],
        clutter_m: float,
        stage: Callable[[], None] = lambda: None,
    ) -> None:
        self._around = Surroundings(clutter_m=clutter_m)
        self.judge, self.link, self.places, self._towers = judge, judge.link, places, towers
        self.lat = np.append(places.lat, [each.lat for each in towers])
        self.lon = np.append(places.lon, [each.lon for each in towers])
        self.is_tower = np.arange(len(self.lat)) >= len(places.lat)
        self.highest_m = np.full(len(self.lat), float(judge.highest_m))
        self.highest_m[self.is_tower] = [each.antenna_agl_m for each in towers]
        self.needs_m: list[Floats] = []
        self.km: list[Floats] = []
        for end in self.link.a, self.link.b:
            needs_m = mast_heights(
                end,
                self.lat,
                self.lon,
                self.link.frequency_ghz,
                judge.terrain,
                criteria=self.link.criteria,
                surroundings=self._around,
            )
            pairs = np.array(np.broadcast_arrays(end.lon, end.lat, self.lon, self.lat)).tolist()
            self.km.append(np.array(WGS84.inv(*pairs)[2]) / 1000)
            self.needs_m.append(needs_m - self._surveyed_rise_m())
            stage()
        self.sees = [needs_m <= self.highest_m for needs_m in self.needs_m]

    def _surveyed_rise_m(self) -> Floats:
        """How far each tower's surveyed ground is above the terrain's."""
        rise_m = np.zeros(len(self.lat))
        surveyed_m = np.array([each.ground_m for each in self._towers], dtype=float)
        mapped_m = self.judge.terrain.heights_m(self.lat[self.is_tower], self.lon[self.is_tower])
        rise_m[self.is_tower] = np.nan_to_num(surveyed_m - mapped_m)
        return rise_m

    def spot(self, i: int) -> Spot:
        tower = self._towers[i - len(self.places.lat)] if self.is_tower[i] else None
        return Spot(float(self.lat[i]), float(self.lon[i]), tower)

    def mast_cost_m(self, needs_m: Floats) -> Floats:
        return np.where(self.is_tower, 0, np.maximum(needs_m, self.judge.lowest_m))

    def _costs_m(self) -> Floats:
        return self.mast_cost_m(np.maximum(*self.needs_m)) + MAST_M_PER_KM * (
            self.km[0] + self.km[1]
        )

    def refined(self, area: Area, posts: Places, side_m: float, count: int) -> "Field":
        """The most promising places, and about `count` other posts of their squares.

        The highest post of a square is not always its best: a shoulder may see round a spur.
        """
        new = slice(len(self.places.lat))
        fails = ~(self.sees[0] & self.sees[1])[new]
        order = np.lexsort((np.nan_to_num(self._costs_m()[new], nan=np.inf), fails))
        near = self.places.only(order[: max(count * len(order) // len(posts.lat), 1)])
        fine = posts.only(area.alongside(posts, near, side_m))
        rest = self.places.only(order[len(near.lat) : min(count, np.count_nonzero(~fails))])
        places = Places(*np.concatenate((fine, rest), axis=1))
        return Field(self.judge, places, self._towers, self._around.clutter_m)

    def singles(self, area: Area, kept: list[Trial]) -> Iterator[tuple[Spot, ...]]:
        """Places that see both ends, cheapest first, but for the neighbours of those `kept`."""
        cost_m = self._costs_m()
        left = (self.sees[0] & self.sees[1]).nonzero()[0]
        left, xy = left[cost_m[left].argsort(kind="stable")], area.xy(self.lat, self.lon)
        while len(left):
            i, left, before = left[0], left[1:], len(kept)
            yield (self.spot(i),)
            if not self.is_tower[i]:
                # Round a place that was passed over, a smaller patch is given up.
                reach_m = ONE_HILLTOP_M if len(kept) > before else ONE_HILLTOP_M / 4
                left = left[self.is_tower[left] | (np.hypot(*(xy[left] - xy[i]).T) >= reach_m)]

    def pairs(self, area: Area, count: int, spacing_m: float) -> Iterator[tuple[Spot, ...]]:
        """High places that see A, with high places that see them and B, cheapest first."""
        chosen = []
        for sees in self.sees:
            new = (sees & ~self.is_tower).nonzero()[0]
            high = new[area.highest(self.places.only(new), count, spacing_m)[0]]
            chosen.append([*high.tolist(), *(sees & self.is_tower).nonzero()[0].tolist()])
        if not all(chosen):
            return
        # What the middle leg adds to the masts is not known yet, so it is bracketed: a pair costs
        # the masts with which it is first found clear, those for its outer legs or the highest.
        least_m = [np.clip(each, self.judge.lowest_m, self.highest_m) for each in self.needs_m]
        costs_m = self._clear_pairs(chosen, [self.highest_m] * 2)
        costs_m |= self._clear_pairs(chosen, least_m)
        for i, j in sorted(costs_m, key=costs_m.__getitem__):
            yield self.spot(i), self.spot(j)

    def _clear_pairs(
        self, chosen: list[list[int]], masts_m: list[Floats]
    ) -> dict[tuple[int, int], float]:
        near, far = (
            {
                replace(self.judge.site(self.spot(i)), antenna_agl_m=float(mast_m[i])): i
                for i in side
            }
            for side, mast_m in zip(chosen, masts_m, strict=True)
        )
        outer_m = [
            self.mast_cost_m(m) + MAST_M_PER_KM * km for m, km in zip(masts_m, self.km, strict=True)
        ]
        found = {}
        for pair in matrix(
            near,
            self.link.frequency_ghz,
            self.judge.terrain,
            max_km=min(float(self.km[0].max() + self.km[1].max()), MAX_PATH_KM),
            against=far,
            criteria=self.link.criteria,
            surroundings=self._around,
        ):
            if pair.verdict is Verdict.CLEAR:
                i, j = near[pair.a], far[pair.b]
                found[i, j] = outer_m[0][i] + outer_m[1][j] + MAST_M_PER_KM * pair.distance_km
        return found
