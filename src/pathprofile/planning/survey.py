"""The few places on a path that a surveyor should measure.

Each place stands for a short stretch, of which the surveyor records the highest ground and the
tallest obstacle. Read back, the whole stretch is taken to be that high, so a measurement can only
err on the safe side, by the ray's rise over the stretch at most.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathprofile.analysis.notes import stretches_text
from pathprofile.analysis.result import End, Result
from pathprofile.arrays import Floats
from pathprofile.clearance import check_clearance
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.profile import Stretch
from pathprofile.propagation.geometry import fresnel_radius_m

LEAST_PLACES, MOST_PLACES = 3, 20
# A stretch is as long as the ray takes to rise by this much, within what can be seen on foot.
RISE_M = 2.0
SHORTEST_M, LONGEST_M = 25.0, 200.0
# Its middle must lie clear of a site, or it would be read back as that site's ground.
_LEAST_M = 12.0
_PAD_M = 2.0

Span = tuple[float, float]


@dataclass(frozen=True)
class Place:
    """The middle of a stretch of `stretch_m` along the path and `beside_m` to each side.

    `ground_m` is the highest mapped ground in it. Ground and obstacle together may reach
    `limit_asl_m`, which leaves `bearable_m` for a tree or building. `site` is the nearer end, 0 or
    1. A `reserve` place matters only if a site's ground proves lower than mapped. `limits`
    are the latitude and longitude at which the stretch starts and ends.
    """

    number: int
    lat: float
    lon: float
    at_km: float
    stretch_m: float
    beside_m: float
    site: int
    from_site_km: float
    ground_m: float | None
    limit_asl_m: float | None
    bearable_m: float | None
    reserve: bool
    limits: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Survey:
    """`places` run from A to B. `notes` say what they can and cannot settle."""

    title: str
    verdict: Verdict
    reason: Message
    ends: tuple[End, End]
    places: tuple[Place, ...]
    notes: tuple[Message, ...]
    credits: tuple[str, ...]


class _Candidate(NamedTuple):
    reserve: bool
    spare_m: float
    span: Span


def plan_survey(result: Result) -> Survey:
    ground = _Ground(result)
    doubtful, reserve = _doubtful(result, ground)
    candidates = sorted(
        _Candidate(not _touches(span, doubtful), ground.spare_m(span), span)
        for whole in _merged(doubtful + reserve)
        for span in ground.split(whole)
    )
    chosen = {each.span: each.reserve for each in candidates[:MOST_PLACES]}
    for span in ground.tightest(list(chosen)):
        chosen[span] = False
    places = (ground.place(n, span, chosen[span]) for n, span in enumerate(sorted(chosen), 1))
    notes = tuple(_notes(result, candidates[MOST_PLACES:], any(chosen.values())))
    credits = dict.fromkeys(each.product.credit for each in result.profile.sources if each.product)
    about = result.link.title, result.verdict, result.reason, (result.a, result.b)
    return Survey(*about, tuple(places), notes, tuple(credits))


def _doubtful(result: Result, ground: "_Ground") -> tuple[list[Span], list[Span]]:
    """The stretches that keep the link from being clear, and those that lower sites would add."""
    link, profile, clearance = result.link, result.profile, result.clearance
    if result.verdict is Verdict.OBSTRUCTED:
        return [ground.round(each.point.at_km * 1000) for each in clearance.obstructions], []
    stretches = [each.stretch for each in clearance.failing(1, _LEAST_M)]
    doubtful = [*map(_span, stretches), *map(_span, profile.unknown_stretches)]
    if result.verdict is not Verdict.MARGINAL:
        return doubtful, []
    a_m, b_m = (
        max(site.antenna_agl_m - (error_m if site.ground_m is None else 0.0), 0.0)
        for site, error_m in zip((link.a, link.b), profile.allowance_m[[0, -1]], strict=True)
    )
    lowered = check_clearance(link, profile, (a_m, b_m))
    return doubtful, [_span(each.stretch) for each in lowered.failing(1, _LEAST_M)]


def _span(stretch: Stretch) -> Span:
    return stretch.start_km * 1000 - _PAD_M, stretch.end_km * 1000 + _PAD_M


def _touches(span: Span, others: list[Span]) -> bool:
    return any(span[0] < end and start < span[1] for start, end in others)


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1] + _PAD_M:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


class _Ground:
    """The path's ground against the highest top that every rule allows."""

    def __init__(self, result: Result) -> None:
        self._result, self._length_m = result, result.profile.length_m
        rise_m = abs(result.clearance.antenna_b_asl_m - result.clearance.antenna_a_asl_m)
        usual_m = RISE_M * self._length_m / rise_m if rise_m > 0 else LONGEST_M
        self._stretch_m = min(max(usual_m, SHORTEST_M), LONGEST_M, self._length_m)
        points = result.profile.outline
        self._at_m, self._ground_m = points.distance_m, points.ground_m
        top_m = points.ground_m + points.clutter_m + points.allowance_m
        self._spare_m = np.nan_to_num(self._limit_m(self._at_m) - top_m, nan=-np.inf)

    def _radius_m(self, at_m: Floats) -> Floats:
        return fresnel_radius_m(at_m, self._length_m, self._result.link.frequency_ghz)

    def _limit_m(self, at_m: Floats) -> Floats:
        clearance = self._result.clearance
        limits = [
            clearance.ray_m(at_m, rule.k) - rule.f1_fraction * self._radius_m(at_m) - rule.fixed_m
            for rule in clearance.rules
        ]
        return np.asarray(np.min(limits, axis=0))

    def round(self, at_m: float, stretch_m: float | None = None) -> Span:
        """A stretch round a point, moved so that it lies on the path."""
        stretch_m = min(stretch_m or self._stretch_m, self._length_m)
        start_m = min(max(at_m - stretch_m / 2, 0.0), self._length_m - stretch_m)
        return start_m, start_m + stretch_m

    def split(self, span: Span) -> list[Span]:
        start_m, end_m = max(span[0], 0.0), min(span[1], self._length_m)
        count = max(math.ceil((end_m - start_m) / self._stretch_m - 1e-9), 1)
        each_m = (end_m - start_m) / count
        middles_m = (start_m + (n + 0.5) * each_m for n in range(count))
        spans = (self.round(at_m, max(each_m, _LEAST_M)) for at_m in middles_m)
        return [part for each in spans for part in self._halved(each)]

    def _halved(self, span: Span) -> list[Span]:
        """Halve a stretch that passes as mapped, but would fail once levelled."""
        half_m = max((span[1] - span[0]) / 2, _LEAST_M)
        at_m, ground_m = self._under(span[0] - 1, span[1] + 1)
        limit_m = self._limit_m(at_m)
        passes, level_fails = (ground_m < limit_m).all(), ground_m.max() + 0.2 > limit_m.min()
        if passes and level_fails and span[1] - span[0] > _LEAST_M + 1:
            halves = (span[0], span[0] + half_m), (span[1] - half_m, span[1])
            return [part for each in halves for part in self._halved(each)]
        return [span]

    def _under(self, start_m: float, end_m: float) -> tuple[Floats, Floats]:
        """Distances and ground over a stretch, with every crest among them."""
        at_m = np.clip(np.linspace(start_m, end_m, 65), 0, self._length_m)
        inside = (self._at_m >= start_m) & (self._at_m <= end_m)
        ground_m = np.append(self._ground_m[inside], self._result.profile.ground_at(at_m))
        return np.append(self._at_m[inside], at_m), ground_m

    def spare_m(self, span: Span) -> float:
        first, last = self._at_m.searchsorted(span).tolist()
        return float(self._spare_m[max(first - 1, 0) : last + 1].min())

    def tightest(self, taken: list[Span]) -> Iterator[Span]:
        """Further places, well apart, where an unmapped tree or building would matter first."""
        apart_m = max(self._length_m / 12, 1.5 * self._stretch_m)
        spare_m = np.where(np.isfinite(self._spare_m), self._spare_m, np.inf)
        for start_m, end_m in taken:
            spare_m[abs(self._at_m - (start_m + end_m) / 2) < apart_m] = np.inf
        for _ in range(LEAST_PLACES - len(taken)):
            if np.isfinite(spare_m).any():
                at_m = float(self._at_m[spare_m.argmin()])
                spare_m[abs(self._at_m - at_m) < apart_m] = np.inf
                yield from self._halved(self.round(at_m))

    def place(self, number: int, span: Span, reserve: bool) -> Place:
        # Whole metres, and one more, so that neighbours still meet when their places are rounded.
        middle_m, stretch_m = (span[0] + span[1]) / 2, math.ceil(span[1] - span[0] - 1e-6) + 1
        along_m, heights_m = self._under(middle_m - stretch_m / 2, middle_m + stretch_m / 2)
        ground_m = None if np.isnan(heights_m).any() else round(float(heights_m.max()), 1)
        least_m = float(self._limit_m(along_m).min())
        limit_m = None if math.isnan(least_m) else math.floor(10 * least_m - 0.1) / 10
        site = int(middle_m > self._length_m / 2)
        return Place(
            number,
            *self._result.profile.path.point(middle_m),
            at_km=middle_m / 1000,
            stretch_m=stretch_m,
            beside_m=math.ceil(self._radius_m(along_m).max()),
            site=site,
            from_site_km=(self._length_m - middle_m if site else middle_m) / 1000,
            ground_m=ground_m,
            limit_asl_m=limit_m,
            bearable_m=None
            if limit_m is None or ground_m is None
            else round(limit_m - ground_m, 1),
            reserve=reserve,
            limits=tuple(map(self._result.profile.path.point, (along_m.min(), along_m.max()))),
        )


def _notes(result: Result, left_out: list[_Candidate], has_reserve: bool) -> Iterator[Message]:
    if result.verdict is Verdict.OBSTRUCTED:
        yield Message(
            "The path is obstructed by more than the terrain error. These places can confirm "
            "that, but they do not cover all that blocks it."
        )
    if needed := _merged([each.span for each in left_out if not each.reserve]):
        yield Message(
            "The doubtful ground is too long for {count} places, so this survey can show that the "
            "link is obstructed, but not that it is clear. It leaves out {km:.2f} km, at {where}. "
            "Raise the antennas, use better terrain data, or pass the filled sheet back with "
            "--obstacles and make another.",
            count=MOST_PLACES,
            km=sum(end - start for start, end in needed) / 1000,
            where=stretches_text(tuple(Stretch(start / 1e3, end / 1e3) for start, end in needed)),
        )
    elif left_out:
        yield Message(
            "If a site's ground proves much lower than mapped, further places come into doubt. "
            "Pass the filled sheet back with --obstacles and make another."
        )
    if has_reserve:
        yield Message(
            "Places marked * matter only if a site's ground is lower than mapped, so measure "
            "the sites first."
        )
