"""Which sites of a list can see each other."""

import math
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.model.criteria import Criteria, Verdict
from pathprofile.model.link import MAX_PATH_KM, MIN_PATH_M, Site
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.parallel import cores, map_chunks
from pathprofile.planning.parts.journal import Journal, file_stamps, terrain_stamp
from pathprofile.planning.parts.run import Results, run_parts
from pathprofile.planning.screening.areas import Area
from pathprofile.planning.screening.codes import VERDICTS
from pathprofile.planning.screening.masts import Progress, fetch_under
from pathprofile.planning.screening.pairs import PAIR, Judge, Judged, Pairs, best_of
from pathprofile.planning.screening.scene import Box
from pathprofile.planning.screening.study import Study, absent_warning, on_some_path
from pathprofile.terrain.terrain import Terrain

# Up to this many pairs to try, the results are held back and given in the order of the list.
_SORTED_TRIES = 2_000_000
_SMALLEST_SQUARE_DEG, _LARGEST_SQUARE_DEG = 0.1, 2.0


class Pair(NamedTuple):
    """`min_f1` is over the known ground, and None where a site's own ground is unknown."""

    a: Site
    b: Site
    distance_km: float
    verdict: Verdict
    min_f1: float | None


def matrix(
    sites: Iterable[Site],
    frequency_ghz: float,
    terrain: Terrain,
    *,
    max_km: float,
    against: Iterable[Site] | None = None,
    best: int | None = None,
    include_obstructed: bool = False,
    criteria: Criteria | None = None,
    surroundings: Surroundings | None = None,
    scheduler: str | None = None,
) -> Iterator[Pair]:
    """Each pair of `sites` within `max_km` that is not obstructed, as `analyze` would judge it.

    With `against`, each of `sites` is paired with each of those instead. `best` keeps that many
    pairs for each of `sites`. `scheduler` is the address of a dask.distributed cluster.
    """
    study = Study(terrain, frequency_ghz, criteria or Criteria(), surroundings or Surroundings())
    others = None if against is None else list(against)
    run = Screening(study, list(sites), others, max_km, best, include_obstructed)
    return (
        Pair(run.sites[a], run.sites[b], km, VERDICTS[code], None if math.isnan(f1) else f1)
        for block in run.blocks(scheduler)
        for a, b, code, km, f1 in block.tolist()
    )


class Screening:
    """One run. `sites` holds both lists; the counts and warnings grow as `blocks` is read."""

    def __init__(
        self,
        study: Study,
        sites: Sequence[Site],
        against: Sequence[Site] | None,
        max_km: float,
        best: int | None = None,
        include_obstructed: bool = False,
    ) -> None:
        check_range(max_km, MIN_PATH_M / 1000, MAX_PATH_KM, "The range", "km", "max-km")
        if best is not None and (best < 1 or best != int(best)):
            raise InputError(f"The number of best pairs is {best}. Give 1 or more.", "best")
        self.study, self.sites = study, [*sites, *(against or ())]
        self.counts: Counter[Verdict] = Counter()
        self.as_links = self._co_located = 0
        self._ground_warnings: dict[str, dict[str, Any]] = {}
        rows = [(each.lat, each.lon, each.antenna_agl_m, each.ground_m, 0) for each in self.sites]
        table = np.array(rows, dtype=np.float64).reshape(-1, 5)
        lat, lon = table[:, 0], table[:, 1]
        b_start = 0 if against is None else len(sites)
        judge = Judge(
            study, table, len(sites), b_start, 1000.0 * max_km, best, bool(include_obstructed)
        )
        with study.sharing_memory():
            self._absent = fetch_under(study.terrain, lat, lon)
            ground_m = np.where(np.isnan(table[:, 3]), self._mapped_m(lat, lon), table[:, 3])
        self.antennas_asl_m = ground_m + table[:, 2]
        if self._absent and np.isnan(ground_m).all():
            raise study.terrain.absent_error(self._absent)
        table[:, 4] = np.isnan(ground_m) & (not study.criteria.fill_voids)
        self._groundless = table[:, 4].nonzero()[0].tolist()
        self._judge = judge
        self.areas = judge.index.areas(self._square_deg() if self.sites else None, self._is_slow)
        self._tries = sum(area.tries for area in self.areas)

    def _square_deg(self) -> float | None:
        """The side of the largest square whose scene fits in memory; None if one holds all."""
        study, index = self.study, self._judge.index
        whole = study.window(Box.holding(index.lat, index.lon, index.max_m))
        if whole and study.fits(whole):
            return None
        site = self.sites[int(index.lat.argsort()[len(index.lat) // 2])]
        sample = study.window(Box(site.lon - 0.5, site.lat - 0.5, site.lon + 0.5, site.lat + 0.5))
        if sample is None:
            return _LARGEST_SQUARE_DEG
        side_deg = 0.98 * math.sqrt(study.most_posts / sample.posts) - sum(index.reach_deg())
        return min(
            max(side_deg, _SMALLEST_SQUARE_DEG, index.reach_deg()[0] / 2), _LARGEST_SQUARE_DEG
        )

    def _mapped_m(self, lat: Any, lon: Any) -> Any:
        """Tile by tile, so that each file is read once and few are open together."""
        ground_m = np.empty(len(lat))
        tiles = np.floor(lat) * 360 + np.floor(lon)
        for tile in set(tiles.tolist()):
            here = tiles == tile
            ground_m[here] = self.study.terrain.heights_m(lat[here], lon[here])
        return ground_m

    def journal(self) -> Journal:
        judge, study = self._judge, self.study
        cover = study.surroundings.land_cover
        return Journal(
            "matrix",
            judge.sites.tobytes(),
            (judge.a_count, judge.b_start, judge.max_m, judge.best, judge.keep_obstructed),
            (study.frequency_ghz, study.criteria, study.surroundings),
            terrain_stamp(study.terrain),
            file_stamps([cover.path] if cover else []),
            np.concatenate([[], *(area.sites for area in self.areas)]).tobytes(),
            [area[1:] for area in self.areas],
        )

    def blocks(
        self,
        scheduler: str | None = None,
        journal: Journal | None = None,
        progress: Progress | None = None,
        may_spawn: bool = False,
    ) -> Generator[Pairs, None, None]:
        """The pairs that are kept, an area at a time. `progress` counts the areas.

        With `may_spawn`, work that the kernels cannot take is shared among processes.
        """
        here = self._in_processes if may_spawn and self._is_slow else self._one_ahead
        held, best = [np.empty(0, PAIR)], self._judge.best
        results = run_parts(self._judge, self.areas, journal, scheduler, here)
        with closing(results):
            for done, result in enumerate(results, 1):
                judged = Judged.from_bytes(result)
                self.counts.update(dict(zip(VERDICTS, judged.counts, strict=True)))
                self.as_links += judged.as_links
                self._co_located += judged.co_located
                self._ground_warnings = judged.warnings | self._ground_warnings
                if progress:
                    progress(done, len(self.areas))
                if not best and self._tries > _SORTED_TRIES:
                    yield judged.pairs
                    continue
                held.append(judged.pairs)
                if best and sum(map(len, held[1:])) > len(held[0]):
                    held = [best_of(np.concatenate(held), best)]
        pairs = np.concatenate(held)
        yield best_of(pairs, best) if best else pairs[np.lexsort((pairs["b"], pairs["a"]))]

    @property
    def _is_slow(self) -> bool:
        around = self.study.surroundings
        return bool(around.land_cover or around.obstacles) or not find_spec("numba")

    def _in_processes(self, areas: Sequence[Area]) -> Results:
        return map_chunks(self._judge, areas, min(cores(), len(areas)))

    def _one_ahead(self, areas: Sequence[Area]) -> Results:
        """Judge the next area while the last one is being written."""
        pool, judge = ThreadPoolExecutor(1), replace(self._judge)
        stopping = judge.stopping
        try:
            last = None
            for area in areas:
                following = pool.submit(judge, area)
                if last:
                    yield last.result()
                last = following
            if last:
                yield last.result()
        finally:
            stopping.set()
            pool.shutdown(cancel_futures=True)

    @property
    def warnings(self) -> list[Message]:
        found = list(self.study.terrain.warnings)
        if self._absent:
            found.append(absent_warning(self._absent))
        if self._groundless:
            names = (self.sites[i].name or f"#{i + 1}" for i in self._groundless[:5])
            found.append(
                Message(
                    "The ground is unknown at {count:,} of the sites ({names}), so all their "
                    "pairs are unknown.",
                    count=len(self._groundless),
                    names=", ".join(names) + ", …" * (len(self._groundless) > 5),
                )
            )
        if self._co_located:
            found.append(
                Message(
                    "In {count:,} of the pairs both sites are at one place. There is no path to "
                    "check, so the verdict is unknown.",
                    count=self._co_located,
                )
            )
        if self.counts[Verdict.UNKNOWN] > self._co_located:
            found.append(
                Message(
                    "Ground is missing under {count:,} of the pairs, whose verdict is unknown. "
                    "Run `pathprofile link` on one to see where.",
                    count=self.counts[Verdict.UNKNOWN] - self._co_located,
                )
            )
        grounds = (
            Message(template, **values) for template, values in self._ground_warnings.items()
        )
        if self.sites:
            index = self._judge.index
            found += self.study.warnings_over(Box.holding(index.lat, index.lon, 0))
        return list(dict.fromkeys([*found, *map(on_some_path, grounds)]))
