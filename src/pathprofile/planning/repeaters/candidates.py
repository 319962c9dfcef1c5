"""Confirming a place with the exact analysis, and telling hilltops apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import label

from pathprofile.analysis.analyze import analyze_profile
from pathprofile.analysis.result import Result
from pathprofile.geodesy import Geodesic, wrap_lon
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import MAX_PATH_KM, Link, Site
from pathprofile.planning.heights.frontier import Frontier, Limits, is_known, just_enough_m
from pathprofile.planning.route.repeater import (
    MIN_LEG_M,
    Repeater,
    completed,
    leg_links,
    leg_surroundings,
)
from pathprofile.profile import Profile, build_profile
from pathprofile.terrain.terrain import Terrain

# In the ranking, a kilometre of detour weighs as much as this much new mast.
MAST_M_PER_KM = 5.0
# Places are one hilltop if they are within the first distance, or within the second and joined
# by ground that never dips further than the third.
ONE_HILLTOP_M, _ONE_RIDGE_M, _DIP_M = 500.0, 2000.0, 10.0
_FLOOD_DEG, _FLOOD_MARGIN = 1 / 3600, 15


class Spot(NamedTuple):
    """A place to try. A `tower` stands already, and its antenna can go no higher than it says."""

    lat: float
    lon: float
    tower: Site | None = None


@dataclass(frozen=True)
class Stop:
    """A repeater's place. `existing` is true on one of the user's towers."""

    name: str
    lat: float
    lon: float
    ground_m: float
    antenna_m: float
    existing: bool


@dataclass(frozen=True, eq=False)
class Candidate:
    """One or two repeaters in order from A, and the analysis of each leg. All legs are clear."""

    stops: tuple[Stop, ...]
    legs: tuple[Result, ...]

    @property
    def length_km(self) -> float:
        return sum(leg.distance_km for leg in self.legs)


class Trial(NamedTuple):
    """Sites whose legs clear, not yet analysed in full."""

    cost_m: float
    spots: tuple[Spot, ...]
    sites: tuple[Site, ...]
    profiles: tuple[Profile, ...]


class Judge:
    """Tries places as `link` would, with the link's own criteria and surroundings."""

    def __init__(self, link: Link, terrain: Terrain, lowest_m: float, highest_m: float) -> None:
        self.link, self.terrain = link, terrain
        self.lowest_m, self.highest_m = lowest_m, highest_m
        self._plain = replace(link, name="", surroundings=leg_surroundings(link))

    def site(self, spot: Spot) -> Site:
        """The spot with the highest antenna that it may have, at coordinates as printed."""
        if spot.tower:
            return spot.tower
        return Site(round(spot.lat, 6), round(float(wrap_lon(spot.lon)), 6), self.highest_m)

    def trial(self, *spots: Spot) -> Trial | None:
        sites = [self.site(spot) for spot in spots]
        frontiers = []
        for a, b in pairwise([self.link.a, *sites, self.link.b]):
            if not MIN_LEG_M <= Geodesic(a.lat, a.lon, b.lat, b.lon).length_m <= 1e3 * MAX_PATH_KM:
                return None
            leg = replace(self._plain, a=a, b=b)
            profile = build_profile(leg, self.terrain, absent_is_unknown=True)
            if not is_known(profile):
                return None
            frontiers.append(Frontier(leg, profile))
        highest = [site.antenna_agl_m for site in sites]
        needs_m = [min(self.lowest_m, each) - 1e-3 for each in highest]
        needs_m[0] = max(needs_m[0], frontiers[0].needs_m(1, self.link.a.antenna_agl_m)[0])
        needs_m[-1] = max(needs_m[-1], frontiers[-1].needs_m(0, self.link.b.antenna_agl_m)[0])
        if any(need_m > top_m for need_m, top_m in zip(needs_m, highest, strict=True)):
            return None
        heights = [
            just_enough_m(n, 0, top_m, 10) for n, top_m in zip(needs_m, highest, strict=True)
        ]
        if len(sites) == 2:
            limits = Limits.of((heights[0], heights[1]), (highest[0], highest[1]))
            if not (best := frontiers[1].best(limits)):
                return None
            heights = list(best)
        cost_m = MAST_M_PER_KM * sum(each.profile.length_m for each in frontiers) / 1000
        cost_m += sum(h for h, spot in zip(heights, spots, strict=True) if not spot.tower)
        placed = (replace(s, antenna_agl_m=h) for s, h in zip(sites, heights, strict=True))
        return Trial(cost_m, spots, tuple(placed), tuple(each.profile for each in frontiers))

    def candidate(self, trial: Trial) -> Candidate | None:
        repeaters = completed(self._plain, [Repeater(site) for site in trial.sites])
        links = leg_links(self._plain, repeaters)
        legs = tuple(
            analyze_profile(leg, profile, self.terrain)
            for leg, profile in zip(links, trial.profiles, strict=True)
        )
        if any(leg.verdict is not Verdict.CLEAR for leg in legs):
            return None
        stops = (
            Stop(
                leg.b.name,
                leg.b.lat,
                leg.b.lon,
                leg.profile.ground_b_m,
                leg.b.antenna_agl_m,
                bool(spot.tower),
            )
            for leg, spot in zip(legs, trial.spots, strict=False)
        )
        return Candidate(tuple(stops), legs)

    def is_one_hilltop(self, one: Spot, other: Spot) -> bool:
        if one.tower or other.tower:
            return one.tower is other.tower
        path = Geodesic(one.lat, one.lon, other.lat, other.lon)
        if not ONE_HILLTOP_M <= path.length_m < _ONE_RIDGE_M:
            return path.length_m < ONE_HILLTOP_M
        # Flood the land to just below the lower place, and see whether the two share an island.
        apart = np.rint(np.array((other.lat - one.lat, other.lon - one.lon)) / _FLOOD_DEG).astype(
            int
        )
        rows, cols = (
            np.arange(min(n, 0) - _FLOOD_MARGIN, max(n, 0) + _FLOOD_MARGIN) for n in apart
        )
        ground_m = self.terrain.heights_m(
            one.lat + _FLOOD_DEG * rows[:, None], one.lon + _FLOOD_DEG * cols
        )
        both = np.array((0, apart[0])) - rows[0], np.array((0, apart[1])) - cols[0]
        islands, _ = label(ground_m >= ground_m[both].min() - _DIP_M, np.ones((3, 3)))
        return bool(islands[both][0] == islands[both][1])

    def repeats(self, spots: Sequence[Spot], kept: Sequence[Trial]) -> bool:
        return any(all(map(self.is_one_hilltop, spots, each.spots)) for each in kept)
