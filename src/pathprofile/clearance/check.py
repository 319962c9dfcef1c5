"""A profile checked against the rules."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.clearance import search
from pathprofile.clearance.rules import rules_for
from pathprofile.clearance.search import PER_F1, PER_METRE, Minima, Search
from pathprofile.model.criteria import Rule, Verdict
from pathprofile.model.link import MAX_MAST_M, Link
from pathprofile.profile import Profile, Stretch
from pathprofile.propagation.geometry import ray_height_m

MAX_OBSTRUCTIONS = 5
# Failing ground with gaps shorter than this is one obstruction.
_SAME_OBSTRUCTION_M = 200.0
# Where the zone is a point, at an antenna inside clutter, clearance over F1 has no bound.
LEAST_F1 = -9999.0


@dataclass(frozen=True)
class Point:
    """One place on the path under one rule. `margin_m` is the clearance beyond the rule's."""

    rule: Rule
    at_km: float
    lat: float
    lon: float
    ground_m: float
    clutter_m: float
    bulge_m: float
    clearance_m: float
    fresnel_radius_m: float
    allowance_m: float
    margin_m: float

    @property
    def clearance_f1(self) -> float:
        return max(self.clearance_m / (self.fresnel_radius_m + PER_F1[0]), LEAST_F1)

    @property
    def verdict(self) -> Verdict:
        return _verdict(self.margin_m - self.allowance_m, self.margin_m + self.allowance_m)


@dataclass(frozen=True)
class Obstruction:
    """A stretch that fails a rule, or may within the allowance, and its worst point."""

    point: Point
    stretch: Stretch


@dataclass(frozen=True)
class RuleCheck:
    """One rule over the known ground.

    `tightest` is where clearance over F1 is least. `worst` is where the fewest metres are to spare
    with the ground lowered by the allowance if the rule is obstructed, else with it raised.
    """

    rule: Rule
    verdict: Verdict
    tightest: Point
    worst: Point


@dataclass(frozen=True)
class MastNeeded:
    """The antenna height above ground that one end needs if the other stays; None if none does."""

    clear_m: float | None
    without_allowance_m: float | None


@dataclass(frozen=True, eq=False)
class Clearance:
    """`checks` has one entry for each of `rules`, or none when a site's own ground is unknown."""

    verdict: Verdict
    rules: tuple[Rule, ...]
    checks: tuple[RuleCheck, ...]
    antenna_a_asl_m: float
    antenna_b_asl_m: float
    search: Search

    @property
    def k(self) -> float:
        """The first rule's k, at which the path is drawn and its figures are given."""
        return self.rules[0].k

    @property
    def tightest(self) -> Point | None:
        return self.checks[0].tightest if self.checks else None

    @property
    def min_f1(self) -> float | None:
        return self.checks[0].tightest.clearance_f1 if self.checks else None

    @property
    def line_of_sight(self) -> bool | None:
        """Whether the ray itself passes; None when missing ground leaves that open."""
        if self.tightest and self.tightest.clearance_m < 0:
            return False
        return True if self.checks and self.search.profile.is_complete else None

    @property
    def deciding(self) -> Point | None:
        """The place and rule that the verdict rests on."""
        if all(check.worst.verdict is Verdict.CLEAR for check in self.checks):
            # Metres to spare are nearly always fewest at a mast's own foot, which tells nothing.
            points = [check.tightest for check in self.checks]
            return min(
                points, key=lambda p: p.margin_m / (p.fresnel_radius_m + PER_F1[0]), default=None
            )
        sign = 1 if self.verdict is Verdict.OBSTRUCTED else -1
        points = [check.worst for check in self.checks]
        return min(points, key=lambda p: p.margin_m + sign * p.allowance_m)

    def ray_m(self, at_m: Floats, k: float | None = None) -> Floats:
        """The refracted ray's height above sea level."""
        ends = self.antenna_a_asl_m, self.antenna_b_asl_m
        return ray_height_m(at_m, self.search.profile.length_m, *ends, k or self.k)

    def point_at(self, at_m: float, rule: Rule) -> Point:
        at = np.array([at_m])
        place = Minima(at, at, self.search.profile.piece_at(at))
        return _points(self.search, self.antenna_a_asl_m, self.antenna_b_asl_m, [rule], place)[0]

    @cached_property
    def blocked_stretches(self) -> tuple[Stretch, ...]:
        """Where the ground as mapped breaks some rule."""
        return tuple(each.stretch for each in self.failing(0, gap_m=0.01))

    @cached_property
    def obstructions(self) -> tuple[Obstruction, ...]:
        """The worst few stretches that keep the path from being clear, worst first."""
        found = self.failing(1, _SAME_OBSTRUCTION_M)
        found.sort(key=lambda each: each.point.margin_m - each.point.allowance_m)
        return tuple(found[:MAX_OBSTRUCTIONS])

    def failing(self, allowances: float, gap_m: float) -> list[Obstruction]:
        """From A to B, the stretches that break a rule with the ground raised by `allowances`."""
        ends = self.antenna_a_asl_m, self.antenna_b_asl_m
        found = []
        for index, check in enumerate(self.checks):
            weights = search.margin(*ends, check.rule, allowances)
            least = self.search.below(weights)
            rule = np.full(len(least.piece), index)
            extent = self.search.extent_m(weights, least)
            found.append(np.array((*extent, least.value, least.at_m, least.piece, rule)))
        table = np.concatenate(found, axis=1) if found else np.empty((6, 0))
        if not table.size:
            return []
        start, end, value, at_m, piece, rule = table[:, table[0].argsort()]
        reach = np.maximum.accumulate(end)
        groups = np.split(np.arange(len(end)), (start[1:] - reach[:-1] > gap_m).nonzero()[0] + 1)
        worst = [group[value[group].argmin()] for group in groups]
        places = Minima(value[worst], at_m[worst], piece[worst].astype(np.int64))
        points = _points(self.search, *ends, [self.rules[int(rule[i])] for i in worst], places)
        return [
            Obstruction(point, Stretch(float(start[group[0]]) / 1e3, float(reach[group[-1]]) / 1e3))
            for point, group in zip(points, groups, strict=True)
        ]

    @cached_property
    def masts_needed(self) -> tuple[MastNeeded, MastNeeded]:
        """What A alone, and B alone, would need; rounded up to a centimetre."""
        profile = self.search.profile
        if not self.checks or not profile.is_complete:
            return MastNeeded(None, None), MastNeeded(None, None)
        ends = self.antenna_a_asl_m, self.antenna_b_asl_m
        measures = [
            (search.margin(*ends, rule, allowances), per_metre)
            for per_metre in (search.PER_METRE_AT_A, search.PER_METRE_AT_B)
            for allowances in (1, 0)
            for rule in self.rules
        ]
        spare_m = self.search.least(measures).value.reshape(2, 2, -1).min(axis=2)
        now_m = np.subtract(ends, (profile.ground_a_m, profile.ground_b_m))
        a, b = (MastNeeded(*map(_mast_m, row)) for row in (now_m[:, None] - spare_m).tolist())
        return a, b


def _mast_m(height_m: float) -> float | None:
    return max(math.ceil(height_m * 100 + 0.01) / 100, 0.0) if height_m < MAX_MAST_M else None


def _verdict(raised_margin_m: float, lowered_margin_m: float) -> Verdict:
    if lowered_margin_m < 0:
        return Verdict.OBSTRUCTED
    return Verdict.CLEAR if raised_margin_m >= 0 else Verdict.MARGINAL


def _points(
    ground: Search, a_m: float, b_m: float, rules: list[Rule], places: Minima
) -> list[Point]:
    profile = ground.profile
    _, *terms = ground.terms_at(places.piece, places.at_m).tolist()
    lats, lons = (each.tolist() for each in profile.path.points(places.at_m))
    clutters = profile.clutter_m[places.piece].tolist()
    points = []
    for rule, lat, lon, clutter_m, share, top_m, bulge_m, radius_m, allowance_m in zip(
        rules, lats, lons, clutters, *terms, strict=True
    ):
        at_m = share * profile.length_m
        clearance_m = ray_height_m(at_m, profile.length_m, a_m, b_m, rule.k) - top_m
        margin_m = clearance_m - rule.f1_fraction * radius_m - rule.fixed_m
        heights = top_m - clutter_m, clutter_m, bulge_m / rule.k, clearance_m
        points.append(Point(rule, at_m / 1e3, lat, lon, *heights, radius_m, allowance_m, margin_m))
    return points


def check_clearance(
    link: Link,
    profile: Profile,
    heights_agl_m: tuple[float, float] | None = None,
    rules: tuple[Rule, ...] | None = None,
) -> Clearance:
    """Check a link, or other antenna heights or rules on the same ground."""
    rules = rules or rules_for(link.criteria, profile.length_m / 1000, link.a.lat, link.b.lat)
    a_agl_m, b_agl_m = heights_agl_m or (link.a.antenna_agl_m, link.b.antenna_agl_m)
    a_m, b_m = profile.ground_a_m + a_agl_m, profile.ground_b_m + b_agl_m
    ground = Search(profile, link.frequency_ghz)
    if math.isnan(a_m + b_m) or not profile.known.any():
        return Clearance(Verdict.UNKNOWN, rules, (), a_m, b_m, ground)
    measures = []
    for rule in rules:
        measures.append((search.clearance(a_m, b_m, rule.k), PER_F1))
        measures += [(search.margin(a_m, b_m, rule, sign), PER_METRE) for sign in (1, -1)]
    least = ground.least(measures)
    points = _points(ground, a_m, b_m, [rule for rule in rules for _ in range(3)], least)
    checks = []
    for i, rule in enumerate(rules):
        tightest, raised, lowered = points[3 * i : 3 * i + 3]
        verdict = _verdict(least.value[3 * i + 1], least.value[3 * i + 2])
        worst = lowered if verdict is Verdict.OBSTRUCTED else raised
        if verdict is not Verdict.OBSTRUCTED and not profile.is_complete:
            verdict = Verdict.UNKNOWN
        checks.append(RuleCheck(rule, verdict, tightest, worst))
    verdicts = {check.verdict for check in checks}
    verdict = next(each for each in Verdict if each in verdicts)
    return Clearance(verdict, rules, tuple(checks), a_m, b_m, ground)
