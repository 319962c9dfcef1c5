"""The search: a fast exact kernel over many places, then the full analysis of the best few."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from pathprofile.analysis.analyze import analyze
from pathprofile.analysis.result import Result
from pathprofile.geodesy import Geodesic, wrap_lon
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_PATH_KM, Link, Site
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.heights.frontier import Limits
from pathprofile.planning.repeaters import notes
from pathprofile.planning.repeaters.area import Area, Places, Polygon
from pathprofile.planning.repeaters.candidates import Candidate, Judge, Spot, Trial
from pathprofile.planning.repeaters.field import Field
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
    study = Study(terrain, link.frequency_ghz, link.criteria, Surroundings())
    return bool(
        (proven_masts(study, link.a, some.lat, wrap_lon(some.lon), 1) == UNPROVEN).mean() < 0.1
    )


def _clutters_m(direct: Result) -> list[float]:
    """What stands on all the ground; then, if land cover is taller, what stands on most of it.

    Over bare ground no place is ruled out wrongly, but in a forest the wrong ones rank first.
    """
    around, profile = direct.link.surroundings, direct.profile
    most_m = float(np.median(profile.clutter_m[profile.piece_at(np.linspace(0, profile.length_m))]))
    return [
        around.clutter_m,
        *([most_m] if around.land_cover and most_m > around.clutter_m else []),
    ]


def _in_reach(link: Link, tower: Site) -> bool:
    paths = (Geodesic(end.lat, end.lon, tower.lat, tower.lon) for end in (link.a, link.b))
    return all(path.length_m < 1000 * MAX_PATH_KM for path in paths)


def _tried(
    judge: Judge, options: Iterable[tuple[Spot, ...]], kept: list[Trial], count: int
) -> list[Trial]:
    """Keep twice the number wanted, since the exact costs may change their order."""
    fresh = (spots for spots in islice(options, 200 * count) if not judge.repeats(spots, kept))
    for spots in islice(fresh, _TRIALS_A_CANDIDATE * max(count, DEFAULT_COUNT)):
        if trial := judge.trial(*spots):
            kept.append(trial)
        if len(kept) == 2 * count:
            break
    return kept


def _best(judge: Judge, trials: Iterable[Trial], count: int) -> tuple[Candidate, ...]:
    kept: list[Trial] = []
    found = []
    for trial in sorted(trials, key=lambda each: each.cost_m):
        if not judge.repeats(trial.spots, kept) and (candidate := judge.candidate(trial)):
            kept.append(trial)
            found.append(candidate)
        if len(found) == count:
            break
    return tuple(found)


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
    count = int(count)
    area, direct = Area(link, corridor_km, within, exclude), analyze(link, terrain)
    notes.check_ends(direct)
    stages = iter(range(1, _STAGES + 1))

    def stage() -> None:
        if progress:
            progress(next(stages), _STAGES)

    standing = [t for t in towers if area.holds_tower(np.array([t.lat]), np.array([t.lon]))[0]]
    standing = [tower for tower in standing if _in_reach(link, tower)]
    posts, spacing_m = (Places(*np.empty((3, 0))), 0.0) if towers_only else area.posts(terrain)
    land = posts.only(~np.isnan(posts.ground_m) & (posts.ground_m != 0))  # The sea is at exactly 0.
    notes.check_field(len(land.lat) + len(standing), towers_only)
    fast = _is_fast(link, terrain, land)
    most = _PLACES if fast else _SLOW_PLACES
    chosen, spacing_m = area.highest(land, most, spacing_m)
    stage()
    judge = Judge(link, terrain, lowest_m, max_height_m)
    bare_m, *covered_m = _clutters_m(direct)
    fields = [Field(judge, land.only(chosen), standing, bare_m, stage)]
    fields += (Field(judge, land.only(chosen), standing, each) for each in covered_m)
    is_thinned = len(chosen) < len(land.lat)
    fines = [f.refined(area, land, spacing_m, most // 4) if is_thinned else f for f in fields]
    trials = []
    for fine in fines:
        kept: list[Trial] = []
        trials += _tried(judge, fine.singles(area, kept), kept, count)
    candidates = _best(judge, trials, count)
    stage()
    if not candidates:
        each_side = _PAIR_PLACES if fast else _SLOW_PAIR_PLACES
        pairs = (_tried(judge, f.pairs(area, each_side, spacing_m), [], count) for f in fields)
        candidates = _best(judge, chain.from_iterable(pairs), count)
    stage()
    unknown = np.isnan(posts.ground_m).mean() if len(posts.lat) else 0.0
    return RepeaterStudy(
        direct=direct,
        candidates=candidates,
        reason=notes.reason(fields[0], fines[0], candidates),
        outlines=area.outlines(),
        area_km2=area.km2,
        places=len(fields[0].lat),
        spacing_m=spacing_m,
        max_height_m=max_height_m,
        warnings=(
            *notes.towers_off_terrain(standing, terrain),
            *notes.warnings(direct, candidates, float(unknown)),
        ),
    )
