"""Which pairs of antenna heights clear one path.

Each place on the path asks for a weighted sum of the two heights, so the pairs that clear form a
convex set. Its edge is found from the exact minima, with no sampling of the ground.
"""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pathprofile.arrays import Floats
from pathprofile.clearance import rules_for, search
from pathprofile.errors import InputError
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_MAST_M, Link
from pathprofile.profile import Profile

PerEnd = float | tuple[float, float]

# Heights are given to the centimetre, and always this much above what is needed.
_SPARE_M = 1e-4
_ZOOM_POINTS, _ZOOM_TO_M = 17, 0.002


class Heights(NamedTuple):
    """Antenna heights above the ground."""

    a_m: float
    b_m: float


class Limits(NamedTuple):
    lowest: Heights
    highest: Heights

    @classmethod
    def of(cls, min_height_m: PerEnd, max_height_m: PerEnd) -> "Limits":
        lowest, highest = (
            Heights(*each) if isinstance(each, tuple | list) else Heights(each, each)
            for each in (min_height_m, max_height_m)
        )
        for low_m, high_m in zip(lowest, highest, strict=True):
            check_range(low_m, 0, MAX_MAST_M, "The least height", "m", "min-height")
            check_range(high_m, 0, MAX_MAST_M, "The greatest height", "m", "max-height")
            if low_m > high_m:
                raise InputError(
                    f"The least height, {low_m:g} m, is above the greatest, {high_m:g} m. "
                    "Change --min-height or --max-height.",
                    "max-height",
                )
        return cls(lowest, highest)


def just_enough_m(needed_m: float, lowest_m: float, highest_m: float, per_m: int = 100) -> float:
    """A need rounded up to 1/`per_m` of a metre, within the limits."""
    return min(max(math.ceil((needed_m + _SPARE_M) * per_m) / per_m, lowest_m), highest_m)


class Frontier:
    """`allowances` is 1 for the verdict `clear`, and 0 for the ground as mapped."""

    def __init__(self, link: Link, profile: Profile, allowances: float = 1) -> None:
        self.profile, self._allowances = profile, allowances
        self._rules = rules_for(link.criteria, profile.length_m / 1000, link.a.lat, link.b.lat)
        self._search = search.Search(profile, link.frequency_ghz)

    def _least(self, pairs: list[tuple[float, float]], per: search.Weights) -> search.Minima:
        ground_a_m, ground_b_m = self.profile.ground_a_m, self.profile.ground_b_m
        measures = [
            (search.margin(ground_a_m + a_m, ground_b_m + b_m, rule, self._allowances), per)
            for a_m, b_m in pairs
            for rule in self._rules
        ]
        return self._search.least(measures)

    def needs_m(self, end: int, other_m: ArrayLike) -> Floats:
        """The height that an end (0 for A) needs for each of the other's; huge if none does."""
        others = np.atleast_1d(other_m).tolist()
        pairs = [(each, 0.0) if end else (0.0, each) for each in others]
        least = self._least(pairs, search.PER_METRE_AT_B if end else search.PER_METRE_AT_A)
        return np.asarray(-least.value.reshape(len(others), -1).min(axis=1))

    def demand(self, heights: Heights) -> tuple[float, float]:
        """The metres that the worst place lacks, and its share of the way from A to B."""
        least = self._least([heights], search.PER_METRE)
        worst = least.value.argmin()
        return -float(least.value[worst]), float(least.at_m[worst]) / self.profile.length_m

    def clears(self, heights: Heights) -> bool:
        return self.demand(heights)[0] <= 0

    def _span_m(self, limits: Limits) -> tuple[float, float]:
        """A's heights along the edge: from where B is highest to where B is lowest."""
        needs_m = self.needs_m(0, [limits.highest.b_m, limits.lowest.b_m]) + _SPARE_M
        first_m, last_m = np.clip(needs_m, limits.lowest.a_m, limits.highest.a_m).tolist()
        return first_m, last_m

    def curve(self, limits: Limits, points: int = 60) -> tuple[Heights, ...]:
        """The edge within the limits, by rising height at A. Each pair clears."""
        if not self.clears(limits.highest):
            return ()
        (low_a, low_b), (high_a, high_b) = limits
        span_m = self._span_m(limits)
        # Even steps at each end, so that both the steep and the flat part are drawn well.
        top_b, foot_b = np.clip(self.needs_m(1, span_m), low_b, high_b)
        steps_b = np.linspace(top_b, foot_b, points)
        steps = np.clip(
            [*np.linspace(*span_m, points), *self.needs_m(0, steps_b)], *span_m
        ).tolist()
        a_m = sorted({just_enough_m(each - _SPARE_M, low_a, high_a) for each in steps})
        b_m = [just_enough_m(each, low_b, high_b) for each in self.needs_m(1, a_m).tolist()]
        # Once B cannot go lower, a higher A buys nothing.
        pairs = list(zip(a_m, b_m, strict=True))[: b_m.index(min(b_m)) + 1]
        # Where the edge is nearly upright, a pair at B's limit can miss by a hair.
        spare_m = self._least(pairs, search.PER_METRE).value.reshape(len(pairs), -1)
        return tuple(Heights(*pair) for pair in compress(pairs, spare_m.min(axis=1) > 0))

    def best(self, limits: Limits) -> Heights | None:
        """The pair with the least sum of squares, from which neither end can come down."""
        if not self.clears(limits.highest):
            return None
        (low_a, low_b), (high_a, high_b) = limits
        first_m, last_m = self._span_m(limits)
        while last_m - first_m > _ZOOM_TO_M:
            tried_m = np.linspace(first_m, last_m, _ZOOM_POINTS)
            i = int(np.hypot(tried_m, np.maximum(self.needs_m(1, tried_m), low_b)).argmin())
            first_m, last_m = tried_m[max(i - 1, 0)], tried_m[min(i + 1, _ZOOM_POINTS - 1)]
        a_m = just_enough_m(first_m - _SPARE_M, low_a, high_a)
        b_m = just_enough_m(self.needs_m(1, a_m)[0], low_b, high_b)
        return Heights(just_enough_m(self.needs_m(0, b_m)[0], low_a, a_m), b_m)


def is_known(profile: Profile) -> bool:
    return profile.is_complete and not math.isnan(profile.ground_a_m + profile.ground_b_m)
