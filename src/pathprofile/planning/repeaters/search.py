"""The search: a fast exact kernel over many places, then the full analysis of the best few."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pathprofile.analysis.analyze import analyze
from pathprofile.analysis.result import Result
from pathprofile.geodesy import wrap_lon
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.model.link import Link, Site
from pathprofile.planning.heights.frontier import Limits
from pathprofile.planning.repeaters import notes
from pathprofile.planning.repeaters.area import Area, Places, Polygon
from pathprofile.planning.repeaters.candidates import Candidate, Judge, Spot, Trial
from pathprofile.planning.repeaters.field import Field, bare
from pathprofile.planning.screening.codes import UNPROVEN
from pathprofile.planning.screening.masts import proven_masts
from pathprofile.planning.screening.study import Study
from pathprofile.terrain.terrain import Terrain

DEFAULT_MAX_HEIGHT_M, DEFAULT_MIN_HEIGHT_M, DEFAULT_COUNT = 100.0, 10.0, 10
MAX_COUNT = 100
# Places tried, and places on each side of a pair. Fewer where the kernel cannot take the terrain.
_PLACES, _SLOW_PLACES = 60_000, 6000
_PAIR_PLACES, _SLOW_PAIR_PLACES = 400, 80
_TRIALS_A_CANDIDATE = 30
_STAGES = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class RepeaterStudy:
    """`candidates` are best first: single repeaters, or pairs if no single one works.

    `outlines` are the search area's rings. `places` were tried, the highest of each square of
    `spacing_m`.
    """

    direct: Result
    candidates: tuple[Candidate, ...]
    reason: Message
    outlines: list[list[tuple[float, float]]]
    area_km2: float
    places: int
    spacing_m: float
    max_height_m: float
    warnings: tuple[Message, ...]


def _is_fast(link: Link, terrain: Terrain, places: Places) -> bool:
    some = places.only(slice(None, None, len(places.lat) // 200 + 1))
    if not len(some.lat):
        return True
    study = Study(terrain, link.frequency_ghz, link.criteria, bare(link))
    return bool(
        (proven_masts(study, link.a, some.lat, wrap_lon(some.lon), 1) == UNPROVEN).mean() < 0.1
    )


def _best(
    judge: Judge, options: Iterable[tuple[Spot, ...]], kept: list[Trial], count: int
) -> tuple[Candidate, ...]:
    """Keep twice the number wanted, since the exact costs may change their order."""
    fresh = (spots for spots in islice(options, 200 * count) if not judge.repeats(spots, kept))
    for spots in islice(fresh, _TRIALS_A_CANDIDATE * max(count, DEFAULT_COUNT)):
        if trial := judge.trial(*spots):
            kept.append(trial)
        if len(kept) == 2 * count:
            break
    confirmed = map(judge.candidate, sorted(kept, key=lambda each: each.cost_m))
    return tuple(islice(filter(None, confirmed), count))


def find_repeaters(
    link: Link,
    terrain: Terrain,
    *,
    max_height_m: float = DEFAULT_MAX_HEIGHT_M,
    min_height_m: float | None = None,
    corridor_km: float | None = None,
    within: Iterable[Polygon] = (),
    exclude: Iterable[Polygon] = (),
    towers: Iterable[Site] = (),
    towers_only: bool = False,
    count: int = DEFAULT_COUNT,
    progress: Callable[[int, int], None] | None = None,
) -> RepeaterStudy:
    """Distinct hilltops and existing `towers` that clear both ends; pairs if no single one does.

    A polygon is a list of rings of (latitude, longitude): the outline, then any holes. A tower's
    antenna height is the highest that it can carry.
    """
    lowest_m = min(DEFAULT_MIN_HEIGHT_M, max_height_m) if min_height_m is None else min_height_m
    Limits.of(lowest_m, max_height_m)
    check_range(count, 1, MAX_COUNT, "The number of candidates", "", "count")
    area, direct = Area(link, corridor_km, within, exclude), analyze(link, terrain)
    notes.check_ends(direct)
    stages = iter(range(1, _STAGES + 1))

    def stage() -> None:
        if progress:
            progress(next(stages), _STAGES)

    standing = [t for t in towers if area.holds_tower(np.array([t.lat]), np.array([t.lon]))[0]]
    posts, spacing_m = (Places(*np.empty((3, 0))), 0.0) if towers_only else area.posts(terrain)
    land = posts.only(~np.isnan(posts.ground_m) & (posts.ground_m != 0))  # The sea is at exactly 0.
    notes.check_field(len(land.lat) + len(standing), towers_only)
    fast = _is_fast(link, terrain, land)
    most = _PLACES if fast else _SLOW_PLACES
    chosen, spacing_m = area.highest(land, most, spacing_m)
    stage()
    judge = Judge(link, terrain, lowest_m, max_height_m)
    field = Field(judge, land.only(chosen), standing, stage)
    fine = field.refined(area, land, spacing_m, most // 4) if len(chosen) < len(land.lat) else field
    kept: list[Trial] = []
    candidates = _best(judge, fine.singles(area, kept), kept, count)
    stage()
    if not candidates:
        pairs = field.pairs(area, _PAIR_PLACES if fast else _SLOW_PAIR_PLACES, spacing_m)
        candidates = _best(judge, pairs, [], count)
    stage()
    unknown = np.isnan(posts.ground_m).mean() if len(posts.lat) else 0.0
    return RepeaterStudy(
        direct=direct,
        candidates=candidates,
        reason=notes.reason(field, fine, candidates),
        outlines=area.outlines(),
        area_km2=area.km2,
        places=len(field.lat),
        spacing_m=spacing_m,
        max_height_m=max_height_m,
        warnings=tuple(notes.warnings(direct, candidates, float(unknown))),
    )
