"""Correcting a swept map by its cells' own paths. Layer 0 is for clear, and 1 for marginal."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Bools, Floats, Singles
from pathprofile.geodesy import WGS84
from pathprofile.messages import Message
from pathprofile.planning.screening.codes import BESIDE_UNKNOWN, BEYOND, UNPROVEN, WITHIN
from pathprofile.planning.screening.grid import Grid
from pathprofile.planning.screening.masts import Progress, exact_masts, proven_masts
from pathprofile.planning.screening.scene import Window
from pathprofile.planning.screening.study import Study
from pathprofile.propagation.geometry import wavelength_m

# Up to this many clear cells are all checked exactly; of more, those that are only just clear.
_CLEAR_CELLS_CHECKED = 200_000
# About a minute's work.
_CELLS_AS_LINKS = 30_000
_SECTORS = 36_000


def check_swept(
    study: Study,
    grid: Grid,
    cells: Singles,
    marks: NDArray[np.uint8],
    height_m: float,
    whole: Window | None,
    progress: Progress | None,
) -> Iterator[Message]:
    """Correct the cells that are most likely to be falsely clear, and tell what is left."""
    chosen, is_clear = marks > WITHIN, cells[0] <= height_m
    if np.count_nonzero(is_clear) <= _CLEAR_CELLS_CHECKED:
        chosen |= is_clear
    plain, shaded = study.unfilled, None
    if study.surroundings.obstacles:
        # Out of their shadows the obstacles change nothing, and without them the kernel can judge.
        plain = replace(plain, surroundings=replace(study.surroundings, obstacles=()))
        shaded = _behind_obstacles(study, grid, chosen | is_clear)
        chosen &= ~shaded
    checked = _check(plain, grid, cells[0], chosen, 1, whole)
    _check(study.unfilled, grid, cells[1], marks == BESIDE_UNKNOWN, -1, whole)
    cells[1, chosen] = np.fmin(cells[1, chosen], cells[0, chosen])
    if shaded is not None:
        shaded = _nearest(shaded & is_clear)
        search_all(study, grid, cells, shaded, whole, progress)
        checked |= shaded
    if unchecked := np.count_nonzero(is_clear & ~checked):
        yield Message(
            "{count:,} of the clear cells were judged from the rays beside them, not on their own "
            "paths, so a few may not be clear. Confirm a chosen place as a link, or use --exact.",
            count=int(unchecked),
        )
    if study.criteria.fill_voids:
        unknown = (marks > BEYOND) & np.isnan(cells[0]) & ~(cells[1] > height_m)
        search_all(study, grid, cells, _nearest(unknown), whole, progress)
        if (left := np.count_nonzero(unknown) - _CELLS_AS_LINKS) > 0:
            yield Message(
                "Voids were filled for the nearest cells only: {count:,} more stay unknown. Use "
                "--exact, or larger cells.",
                count=int(left),
            )


def _nearest(chosen: Bools) -> Bools:
    """Those of the chosen cells that there is time to analyse as links."""
    row, col = chosen.nonzero()
    away = np.hypot(row - chosen.shape[0] // 2, col - chosen.shape[1] // 2)
    first, kept = away.argsort(kind="stable")[:_CELLS_AS_LINKS], np.zeros_like(chosen)
    kept[row[first], col[first]] = True
    return kept


def _bearings(grid: Grid, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
    """Azimuths in sectors, and distances in metres."""
    ends = np.broadcast_arrays(grid.site.lon, grid.site.lat, lon, lat)
    azimuth_deg, _, away_m = map(np.array, WGS84.inv(*(each.tolist() for each in ends)))
    return azimuth_deg * (_SECTORS / 360), away_m


def _behind_obstacles(study: Study, grid: Grid, chosen: Bools) -> Bools:
    """The chosen cells whose Fresnel zone an obstacle may touch, though it is between two rays."""
    from pathprofile.profile.obstacles import SURVEYED_WITHIN_M, zone_fraction

    from_m = np.full(_SECTORS, np.inf)
    fraction = zone_fraction(study.criteria)
    for each in study.surroundings.obstacles:
        places = np.array(each.outline[0] if each.outline else [(each.lat, each.lon)])
        sectors, away_m = _bearings(grid, *places.T)
        turns = (sectors - sectors[0] + _SECTORS / 2) % _SECTORS - _SECTORS / 2
        # An outline's edges pass nearer than its corners.
        near_m = away_m.min() * math.cos(min(np.ptp(turns) / _SECTORS, 0.5) * math.pi)
        reach_m = fraction * math.sqrt(wavelength_m(study.frequency_ghz) * away_m.max())
        reach_m += 0 if each.outline else each.width_m / 2
        reach_m += 0 if each.ground_m is None else SURVEYED_WITHIN_M
        beside = math.asin(reach_m / near_m) / math.tau if reach_m < near_m else 0.5
        first, last = sectors[0] + turns.min(), sectors[0] + turns.max()
        span = np.arange(math.floor(first - beside * _SECTORS), last + beside * _SECTORS)
        span = span.astype(np.int64) % _SECTORS
        from_m[span] = np.minimum(from_m[span], near_m - reach_m)
    behind = np.zeros_like(chosen)
    for row, col, lat, lon in grid.batches(chosen):
        sectors, away_m = _bearings(grid, lat, lon)
        behind[row, col] = away_m >= from_m[np.floor(sectors).astype(np.int64) % _SECTORS]
    return behind


def _check(
    study: Study, grid: Grid, masts_m: Singles, chosen: Bools, sign: int, whole: Window | None
) -> Bools:
    """Correct chosen cells by their own paths, wherever the kernel can; give those cells."""
    checked = np.zeros(chosen.shape, np.bool_)
    checked.flat[chosen.size // 2] = True  # The site's own cell has no path.
    for row, col, lat, lon in grid.batches(chosen):
        found_m = proven_masts(study, grid.site, lat, lon, sign, whole, past_voids=sign < 0)
        checked[row, col] = proven = found_m != UNPROVEN
        masts_m[row, col] = np.where(proven, found_m, masts_m[row, col])
    return checked


def search_all(
    study: Study,
    grid: Grid,
    cells: Singles,
    within: Bools,
    whole: Window | None,
    progress: Progress | None,
) -> None:
    done, total = 1, int(np.count_nonzero(within))
    for row, col, lat, lon in grid.batches(within):
        clear_m, marginal_m = (
            exact_masts(study, grid.site, lat, lon, n, None, whole) for n in (1, -1)
        )
        cells[0, row, col] = clear_m
        cells[1, row, col] = np.where(np.isnan(clear_m), cells[1, row, col], marginal_m)
        done += len(row)
        if progress:
            progress(done, total)
    _check(study, grid, cells[1], within & np.isnan(cells[0]), -1, whole)
