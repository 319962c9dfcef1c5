"""Rays all round a site, and what each step along them needs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathprofile.arrays import Floats, Ints, Singles
from pathprofile.messages import Message
from pathprofile.model.criteria import MEDIAN_K
from pathprofile.model.link import Site
from pathprofile.planning.screening import sweep
from pathprofile.planning.screening.compiled import spread
from pathprofile.planning.screening.groups import groups
from pathprofile.planning.screening.masts import Progress, site_row
from pathprofile.planning.screening.rays import NO_GROUND_M, trace_ray
from pathprofile.planning.screening.scene import Window, reached
from pathprofile.planning.screening.study import Study, on_some_path
from pathprofile.profile.profile import TAPER_M

# At their ends, and so one step apart over the mean cell. A void is two cells of terrain wide.
STEPS_APART = 1.5
_RAYS_A_TASK = 64
_TASKS_A_REPORT = 32
_SIGNS = np.array([1.0, -1.0])


@dataclass(frozen=True)
class Diffraction:
    """What the loss depends on, besides the ground."""

    far_agl_m: float
    is_vertical: bool


class Fan:
    """`values` is by ray, step and layer: the masts for clear and for marginal, then any loss.

    The rays run clockwise from north, and the last repeats the first.
    """

    def __init__(
        self,
        study: Study,
        site: Site,
        ground_m: float,
        radius_m: float,
        step_m: float,
        diffraction: Diffraction | None,
    ) -> None:
        self.study, self.site, self.ground_m = study, site, ground_m
        self.step_m, self.diffraction = step_m, diffraction
        self.steps = int(radius_m / step_m) + 2
        self.rays = max(math.ceil(math.tau * radius_m / (STEPS_APART * step_m)), 360)
        self.length_m = (self.steps - 0.99) * step_m
        azimuths = np.arange(self.rays) * (360 / self.rays)
        self.lat, self.lon = reached(site.lat, site.lon, azimuths, self.length_m)
        self.warnings: dict[str, Message] = {}
        layers = 3 if diffraction else 2
        self.values = np.empty((self.rays + 1, self.steps, layers), dtype=np.float32)

    @cached_property
    def _marks_m(self) -> Floats:
        """Every step, and more near the site, where a small rise casts a long shadow."""
        steps_m = np.arange(1, self.steps) * self.step_m
        near_m = np.append(np.geomspace(0.5, 2 * TAPER_M, 48), (1e-3, TAPER_M))
        off_step = np.abs(near_m - self.step_m * np.round(near_m / self.step_m)) > 1e-4
        return np.unique(np.concatenate((steps_m, near_m[off_step & (near_m < steps_m[-1])])))

    def fill(self, whole: Window | None, progress: Progress | None) -> None:
        study, done = self.study, 0
        lat, lon = np.append(self.lat, self.site.lat), np.append(self.lon, self.site.lon)
        ends = np.full(self.rays, self.rays), np.arange(self.rays)
        for rays, window in groups(study, lat, lon, *ends, self.length_m, whole):
            size = _RAYS_A_TASK * (_TASKS_A_REPORT if window and study.terms.is_whole else 2)
            for first in range(0, len(rays), size):
                self._fill(rays[first : first + size], window if study.terms.is_whole else None)
                done += len(rays[first : first + size])
                if progress:
                    progress(done, self.rays)
        self.values[-1] = self.values[0]

    def _fill(self, rays: Ints, window: Window | None) -> None:
        left = rays.tolist()
        if window:
            scene, clutter_m = self.study.scene(window), self.study.terms.clutter_m
            start, ends = site_row(scene, self.site), scene.places(self.lat[rays], self.lon[rays])
            room, marks_m, left = (
                len(self._marks_m) + 4 * max(window.rows, window.cols),
                self._marks_m,
                [],
            )

            def work(first: int, stop: int) -> None:
                sweeper = _Sweeper(self, rays[first], room + int(self.length_m / 10))
                points = np.empty((5, sweeper.room))
                for n in range(first, stop):
                    count = trace_ray(scene.ground, clutter_m, start, ends, n, marks_m, points)
                    if count < 0:
                        left.append(rays[n])
                    else:
                        sweeper.run(points, count, self.values[rays[n]])

            spread(work, len(rays), _RAYS_A_TASK)
        for ray in left:
            points = self._as_link(ray)
            count = points.shape[1]
            _Sweeper(self, ray, count).run(points, count, self.values[ray])

    def _as_link(self, ray: int) -> Floats:
        """A ray's points from its profile."""
        end = Site(float(self.lat[ray]), float(self.lon[ray]), 0)
        profile = self.study.profile(self.study.link(self.site, end))
        for warning in self.study.warnings_of(profile):
            self.warnings.setdefault(warning.template, on_some_path(warning))
        edges_m = profile.edges_m[1:-1]
        # Clutter steps at the edges, so each is taken from both sides.
        stepping = edges_m[profile.clutter_m[:-1] != profile.clutter_m[1:]]
        at_m = np.unique(np.concatenate((self._marks_m, edges_m, stepping - 1e-4)))
        at_m = at_m[(at_m > 1e-4) & (at_m <= self._marks_m[-1])]
        piece = profile.piece_at(at_m)
        bare_m = np.nan_to_num(profile.ground_on(piece, at_m), nan=NO_GROUND_M)
        top_m = bare_m + profile.clutter_m[piece]
        return np.array((at_m, bare_m, top_m, profile.allowance_m[piece], profile.water[piece]))


class _Sweeper:
    """One thread's tables and scratch, for rays near to `ray` with up to `room` points."""

    def __init__(self, fan: Fan, ray: int, room: int) -> None:
        self.fan, self.room = fan, room
        terms, lats = fan.study.terms, (float(fan.site.lat), float(fan.lat[ray]))
        self.tables = sweep.tables_for(terms, fan.step_m, fan.steps, *lats)
        self.work = sweep.work_for(room, fan.steps)
        if fan.diffraction:
            from pathprofile.planning.screening.levels import FREE_F1

            self.k = float(terms.rules[0, 0]) if len(terms.rules) else MEDIAN_K
            free = terms._replace(rules=np.array([[self.k, FREE_F1, 0.0]]))
            self.free_tables = sweep.tables_for(free, fan.step_m, fan.steps, *lats)

    def run(self, points: Floats, count: int, values: Singles) -> None:
        fan = self.fan
        a_m = fan.ground_m + fan.site.antenna_agl_m
        ray = points, count, a_m
        last = sweep.sweep_ray(*ray, self.tables, _SIGNS, self.work, values)
        if fan.diffraction:
            from pathprofile.planning.screening.levels import diffract_ray

            free_m = np.empty((fan.steps, 1), dtype=np.float32)
            sweep.sweep_ray(*ray, self.free_tables, np.zeros(1), self.work, free_m)
            at_step = self.work.marks[sweep.AT_STEP]
            diffract_ray(
                points, at_step, last, a_m, fan.ground_m, fan.diffraction.far_agl_m,
                float(fan.study.frequency_ghz), self.k, fan.diffraction.is_vertical,
                self.work.values[:4], free_m[:, 0], values[:, 2],
            )  # fmt: skip
