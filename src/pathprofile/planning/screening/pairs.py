"""Judging the pairs of one area."""

import json
import math
import threading
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Floats, Ints
from pathprofile.clearance import check_clearance
from pathprofile.model.link import MIN_PATH_M, Site
from pathprofile.planning.screening import columns
from pathprofile.planning.screening.areas import Area, SiteIndex
from pathprofile.planning.screening.codes import OBSTRUCTED, UNDECIDED, UNKNOWN, VERDICTS
from pathprofile.planning.screening.groups import groups
from pathprofile.planning.screening.scene import Window
from pathprofile.planning.screening.study import Study

# `a` and `b` are rows of the sites; `verdict` is an index into VERDICTS; `min_f1` may be NaN.
PAIR = np.dtype(
    [("a", "<i4"), ("b", "<i4"), ("verdict", "u1"), ("distance_km", "<f8"), ("min_f1", "<f8")]
)
Pairs = NDArray[np.void]

_CHUNK = 4096


class Judged(NamedTuple):
    """The pairs that are kept, and of all that were judged: the count of each verdict, how many
    were analysed as links, how many have both ends at one place, and what their ground warned of.
    """

    pairs: Pairs
    counts: list[int]
    as_links: int
    co_located: int
    warnings: dict[str, dict[str, Any]]

    def to_bytes(self) -> bytes:
        return json.dumps(self[1:]).encode() + b"\n" + self.pairs.tobytes()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        end = content.index(b"\n")
        return cls(np.frombuffer(content, PAIR, offset=end + 1), *json.loads(content[:end]))


@dataclass(frozen=True, eq=False)
class Judge:
    """Called with an area, gives its `Judged` as bytes. It can be sent to another machine.

    A row of `sites` is latitude, longitude, antenna height, surveyed ground or NaN, and 1 if the
    site's ground cannot be known.
    """

    study: Study
    sites: Floats
    a_count: int
    b_start: int
    max_m: float
    best: int | None
    keep_obstructed: bool

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def index(self) -> SiteIndex:
        lat, lon = np.ascontiguousarray(self.sites[:, :2].T)
        return SiteIndex(lat, lon, self.a_count, self.b_start, self.max_m)

    @cached_property
    def stopping(self) -> threading.Event:
        """Set it from another thread to end the work in hand."""
        return threading.Event()

    def _go_on(self) -> None:
        if self.stopping.is_set():
            raise CancelledError

    def __call__(self, area: Area) -> bytes:
        with self.study.sharing_memory():
            return self._judge(area).to_bytes()

    def _judge(self, area: Area) -> Judged:
        rows, a, b = self.index.pairs(area)
        sites = self.sites[rows]
        verdict = np.full(len(a), UNDECIDED, dtype=np.uint8)
        length_m, min_f1 = np.empty(len(a)), np.full(len(a), np.nan)
        found = verdict, length_m, min_f1
        lat, lon = self.index.lat[rows], self.index.lon[rows]
        for chosen, window in groups(self.study, lat, lon, a, b, self.max_m, self._shared(area)):
            if window and len(chosen) == len(a):
                self._prove(window, sites, a, b, *found)
            elif window:
                some = [each[chosen] for each in found]
                self._prove(window, sites, a[chosen], b[chosen], *some)
                verdict[chosen], length_m[chosen], min_f1[chosen] = some

        if not (self.study.terrain.dem or self.study.terrain.offline):
            verdict[verdict == UNKNOWN] = UNDECIDED  # A link downloads the tiles that it crosses.
        left = (verdict == UNDECIDED).nonzero()[0]
        length_m[left] = self.index.lengths_m(rows[a[left]], rows[b[left]])
        together = length_m[left] < MIN_PATH_M
        hopeless = together | (sites[a[left], 4] + sites[b[left], 4] > 0)
        verdict[left[hopeless]] = UNKNOWN
        warnings: dict[str, dict[str, Any]] = {}
        for n in left[~hopeless].tolist():
            self._go_on()
            verdict[n], min_f1[n] = self._as_link(sites[a[n]], sites[b[n]], warnings)

        keep = np.arange(len(a)) if self.keep_obstructed else (verdict != OBSTRUCTED).nonzero()[0]
        pairs = np.empty(len(keep), PAIR)
        pairs["a"], pairs["b"], pairs["verdict"] = rows[a[keep]], rows[b[keep]], verdict[keep]
        pairs["distance_km"], pairs["min_f1"] = length_m[keep] / 1000, min_f1[keep]
        if self.best:
            if not self.b_start:
                back = pairs.copy()
                back["a"], back["b"] = pairs["b"], pairs["a"]
                pairs = np.concatenate((pairs, back))
            pairs = best_of(pairs, self.best)
        counts = np.bincount(verdict, minlength=len(VERDICTS)).tolist()
        return Judged(pairs, counts, int((~hopeless).sum()), int(together.sum()), warnings)

    def _shared(self, area: Area) -> Window | None:
        """The window of all the areas in a box, unless smaller ones would serve better."""
        window = self.study.window(area.box)
        if window and len(window.layers) == 1 and self.study.fits(window):
            # Of the pairs that are tried, a quarter or fewer are judged.
            return window if self.study.pays(window, area.box_tries / 4) else None
        return None

    def _prove(self, window: Window, sites: Floats, a: Ints, b: Ints, *found: NDArray[Any]) -> None:
        from pathprofile.planning.screening.compiled import spread
        from pathprofile.planning.screening.kernels import judge_pairs
        from pathprofile.planning.screening.least import scratch_for

        scene, terms = self.study.scene(window), self.study.terms
        places = scene.places(sites[:, 0], sites[:, 1])
        places[:, columns.MAST], places[:, columns.SURVEYED] = sites[:, 2], sites[:, 3]

        def work(first: int, stop: int) -> None:
            self._go_on()
            judge_pairs(
                scene.ground, terms, places, a[first:stop], b[first:stop], self.keep_obstructed,
                scratch_for(scene.ground), *(each[first:stop] for each in found),
            )  # fmt: skip

        spread(work, len(a), _CHUNK)

    def _as_link(
        self, a: Floats, b: Floats, warnings: dict[str, dict[str, Any]]
    ) -> tuple[int, float]:
        link = self.study.link(_site(a), _site(b))
        profile = self.study.profile(link)
        for warning in self.study.warnings_of(profile):
            warnings.setdefault(warning.template, warning.values)
        clearance = check_clearance(link, profile)
        min_f1 = clearance.min_f1
        return VERDICTS.index(clearance.verdict), math.nan if min_f1 is None else min_f1


def _site(row: Floats) -> Site:
    lat, lon, antenna_agl_m, ground_m, _ = row.tolist()
    return Site(lat, lon, antenna_agl_m, ground_m=None if math.isnan(ground_m) else ground_m)


def best_of(pairs: Pairs, count: int) -> Pairs:
    """Each site's best: by verdict, then by the most clearance, then the nearest."""
    pairs = pairs[pairs["distance_km"] >= MIN_PATH_M / 1000]
    order = (
        pairs["b"],
        pairs["distance_km"],
        -pairs["min_f1"],
        -pairs["verdict"].astype(int),
        pairs["a"],
    )
    pairs = pairs[np.lexsort(order)]
    best: Pairs = pairs[np.arange(len(pairs)) - pairs["a"].searchsorted(pairs["a"]) < count]
    return best
