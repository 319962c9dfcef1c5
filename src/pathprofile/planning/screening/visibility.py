"""From where one site can be reached, with what mast, and at what level."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.errors import InputError
from pathprofile.geodesy import wrap_lon
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.model.climate import Climate, Design
from pathprofile.model.criteria import Criteria, Verdict
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.screening import columns
from pathprofile.planning.screening.codes import BESIDE_UNKNOWN, BEYOND, UNPROVEN, WITHIN
from pathprofile.planning.screening.masts import Progress, exact_masts, fetch_under, proven_masts
from pathprofile.planning.screening.scene import Box, Window, reached
from pathprofile.planning.screening.study import Study, absent_warning
from pathprofile.propagation.budget import free_space_loss_db
from pathprofile.terrain.terrain import Terrain

Singles = NDArray[np.float32]

DEFAULT_CELL_M = 30.0
MAX_RADIUS_KM = 200.0
# From the site to the edge. The map and its rays then take about 1 GB.
MAX_CELLS_OUT = 3000
MAX_LAT_DEG = 80.0
_LONGEST_STEP_M = 50.0
_ROWS_A_TASK = 32
_CELLS_A_BATCH = 1 << 18
# Up to this many clear cells are all checked exactly; of more, those that are only just clear.
_CLEAR_CELLS_CHECKED = 200_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Visibility:
    """A grid in WGS84 degrees round a site, north row first; `lat` and `lon` are cell centres.

    `clear_m` is the antenna height above ground from which a cell's path is clear; under
    `marginal_m` it is obstructed. They are infinite from 1,000 m on. `level_dbm` is what an antenna
    at `antenna_agl_m` receives, given a radio. All are NaN where a cell is not `within` the radius,
    or ground on the way is unknown; but `marginal_m` needs only the cell's own ground, since what
    is known of the rest may already obstruct.
    """

    site: Site
    frequency_ghz: float
    radius_km: float
    cell_m: float
    antenna_agl_m: float
    lat: Floats
    lon: Floats
    within: Bools
    clear_m: Singles
    marginal_m: Singles
    level_dbm: Singles | None
    warnings: tuple[Message, ...]

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The outer edges: west, south, east and north. Longitudes may run past ±180."""
        half_lat, half_lon = (self.lat[0] - self.lat[1]) / 2, (self.lon[1] - self.lon[0]) / 2
        west, east = float(self.lon[0] - half_lon), float(self.lon[-1] + half_lon)
        return west, float(self.lat[-1] - half_lat), east, float(self.lat[0] + half_lat)

    def verdict_at(self, row: int, col: int) -> Verdict:
        """The verdict of a cell for an antenna at `antenna_agl_m`."""
        if self.clear_m[row, col] <= self.antenna_agl_m:
            return Verdict.CLEAR
        if self.marginal_m[row, col] > self.antenna_agl_m:
            return Verdict.OBSTRUCTED
        return Verdict.UNKNOWN if np.isnan(self.clear_m[row, col]) else Verdict.MARGINAL

    @cached_property
    def areas_km2(self) -> dict[Verdict, float]:
        """The area that has each verdict for an antenna at `antenna_agl_m`."""
        obstructed = self.marginal_m > self.antenna_agl_m
        clear = np.count_nonzero(self.clear_m <= self.antenna_agl_m)
        marginal = np.count_nonzero((self.clear_m > self.antenna_agl_m) & ~obstructed)
        blocked = np.count_nonzero(obstructed)
        counts = {
            Verdict.CLEAR: clear,
            Verdict.MARGINAL: marginal,
            Verdict.OBSTRUCTED: blocked,
            Verdict.UNKNOWN: np.count_nonzero(self.within) - clear - marginal - blocked,
        }
        return {verdict: int(count) * self.cell_m**2 / 1e6 for verdict, count in counts.items()}


def visibility(
    site: Site,
    frequency_ghz: float,
    terrain: Terrain,
    *,
    radius_km: float,
    cell_m: float | None = None,
    antenna_agl_m: float | None = None,
    antenna: Antenna | None = None,
    radio: Radio | None = None,
    loss_db: float = 0.0,
    criteria: Criteria | None = None,
    surroundings: Surroundings | None = None,
    climate: Climate | None = None,
    design: Design | None = None,
    exact: bool = False,
    progress: Progress | None = None,
) -> Visibility:
    """Map the antenna height that each place within `radius_km` needs to reach `site`.

    `antenna_agl_m` (by default the site's), `antenna`, `radio` and `loss_db` describe the far end.
    Cells are 30 m unless the radius needs larger ones. Heights are interpolated between rays; with
    `exact`, each cell's own path is searched, which takes tens of times as long.
    """
    from pathprofile.planning.screening.fan import STEPS_APART, Diffraction, Fan

    study = Study(terrain, frequency_ghz, criteria or Criteria(), surroundings or Surroundings())
    cell_m = _checked_cell_m(site, radius_km, cell_m)
    radius_m = 1000.0 * radius_km
    height_m = float(site.antenna_agl_m if antenna_agl_m is None else antenna_agl_m)
    far = Site(site.lat + 0.01, site.lon, height_m, antenna=antenna, radio=radio, loss_db=loss_db)
    link = Link(site, far, frequency_ghz, climate=climate or Climate(), design=design or Design())
    grid = _Grid(site, radius_m, cell_m)
    with study.sharing_memory():
        absent = fetch_under(terrain, *grid.spots())
        ground_m = _site_ground_m(site, terrain)
        budget = _Budget(link, ground_m) if site.radio else None
        window = study.window(grid.box)
        whole = window if window and study.fits(window) else None
        # Steps are no longer than the terrain's cells, unless that is past the limit.
        posts_m = min(window.cell_m if window else cell_m, _LONGEST_STEP_M)
        step_m = min(cell_m, max(posts_m, radius_m / MAX_CELLS_OUT))
        has_level = budget is not None and budget.at_1_km_dbm is not None
        loss = Diffraction(height_m, link.design.polarization != "H") if has_level else None
        fan = Fan(study, site, ground_m, radius_m, step_m, loss)
        fan.fill(whole, None if exact else progress)
        cells, marks = grid.sample(fan.values, step_m, height_m)
        warnings = [*terrain.warnings, *fan.warnings.values(), *(budget.warnings if budget else ())]
        del fan
        if exact:
            _search_all(study, grid, cells, marks > BEYOND, whole, progress)
        else:
            chosen = marks > WITHIN
            if np.count_nonzero(is_clear := cells[0] <= height_m) <= _CLEAR_CELLS_CHECKED:
                chosen |= is_clear
            _check(study, grid, cells[0], chosen, 1, whole)
            _check(study, grid, cells[1], marks == BESIDE_UNKNOWN, -1, whole)
            cells[1, chosen] = np.fmin(cells[1, chosen], cells[0, chosen])
    if study.surroundings.obstacles and not exact:
        warnings.append(
            Message(
                "An obstacle narrower than {m:.0f} m can fall between the map's rays. Check a "
                "chosen place with `pathprofile link`.",
                m=STEPS_APART * step_m,
            )
        )
    if absent:
        warnings.append(absent_warning(absent))
    if budget and has_level:
        budget.turn_into_levels(cells[2], grid)
    return Visibility(
        site=site,
        frequency_ghz=frequency_ghz,
        radius_km=radius_km,
        cell_m=cell_m,
        antenna_agl_m=height_m,
        lat=grid.lat,
        lon=grid.lon,
        within=marks > BEYOND,
        clear_m=cells[0],
        marginal_m=cells[1],
        level_dbm=cells[2] if has_level else None,
        warnings=tuple(warnings),
    )


def _checked_cell_m(site: Site, radius_km: float, cell_m: float | None) -> float:
    check_range(radius_km, 0.01, MAX_RADIUS_KM, "The radius", "km", "max-km")
    check_range(site.lat, -MAX_LAT_DEG, MAX_LAT_DEG, "A mapped site's latitude", "°", "a")
    least_m = 1000 * radius_km / MAX_CELLS_OUT
    if cell_m is None:
        return float(min(max(DEFAULT_CELL_M, 10 * math.ceil(least_m / 10)), 100 * radius_km))
    check_range(cell_m, 1, 1000 * radius_km, "The cell size", "m", "cell")
    if cell_m < least_m:
        raise InputError(
            f"Cells of {cell_m:g} m make {1000 * radius_km / cell_m:,.0f} from the site to the "
            f"edge, but the limit is {MAX_CELLS_OUT:,}. Use cells of {math.ceil(least_m)} m or "
            "more, or a smaller radius.",
            "cell",
        )
    return float(cell_m)


def _site_ground_m(site: Site, terrain: Terrain) -> float:
    ground_m = site.ground_m
    ground_m = float(terrain.heights_m(site.lat, site.lon) if ground_m is None else ground_m)
    if not math.isnan(ground_m):
        return ground_m
    if absent := fetch_under(terrain, np.array([site.lat]), np.array([site.lon])):
        raise terrain.absent_error(absent)
    raise InputError(
        f"The terrain has a void at the site ({site.lat:.6f}, {site.lon:.6f}), so no path from it "
        "is known. Use other terrain, or give --ground with --fill-voids.",
        "a",
    )


class _Grid:
    """Cells that are square at the site, which is the centre of the middle one."""

    def __init__(self, site: Site, radius_m: float, cell_m: float) -> None:
        self.site, self.radius_m = site, radius_m
        frame, north_m, east_m = columns.frames(np.array([site.lat], dtype=float), np.zeros(1))
        self._edge = self._ring(radius_m)
        reach = np.abs(self._edge[0] - site.lat).max(), np.abs(self._edge[1] - site.lon).max()
        lat_step, lon_step = cell_m / north_m[0], cell_m / east_m[0]
        rows, cols = math.ceil(reach[0] / lat_step - 1e-3), math.ceil(reach[1] / lon_step - 1e-3)
        self.lat = site.lat - np.arange(-rows, rows + 1) * lat_step
        self.lon = site.lon + np.arange(-cols, cols + 1) * lon_step
        self.box = Box.holding(*self._ring(1.001 * radius_m + 2 * cell_m), radius_m)

        # Turned so that the site's longitude is zero, a cell's east, north and up have few factors.
        axis_m, _, z, sin, cos = frame[0, :5]
        at_rows = columns.frames(self.lat, np.zeros(len(self.lat)))[0]
        out_m, up_m = at_rows[:, columns.X], at_rows[:, columns.Z] - z
        self._by_row = np.column_stack(
            (out_m, up_m * cos + axis_m * sin, -out_m * sin, up_m * sin - axis_m * cos, out_m * cos)
        )
        turn = np.radians(self.lon - site.lon)
        self._by_col = np.column_stack((np.sin(turn), np.cos(turn)))

    def _ring(self, radius_m: Any) -> tuple[Floats, Floats]:
        site = self.site
        lat, lon = reached(site.lat, 0.0, np.arange(360.0), radius_m)
        return lat.ravel(), lon.ravel() + site.lon

    def spots(self) -> tuple[Floats, Floats]:
        """Places all over the disc, enough to meet each tile in it."""
        lat, lon = self._ring(np.linspace(0, self.radius_m, 6)[:, None])
        return lat, wrap_lon(lon)

    def sample(self, fan: Singles, step_m: float, height_m: float) -> tuple[Singles, NDArray[Any]]:
        from pathprofile.planning.screening.compiled import spread
        from pathprofile.planning.screening.rays import fill_cells

        shape = len(self.lat), len(self.lon)
        cells, marks = np.empty((fan.shape[2], *shape), np.float32), np.empty(shape, np.uint8)
        given = fan, step_m, self.radius_m, height_m, self._by_row, self._by_col
        spread(
            lambda top, stop: fill_cells(*given, top, stop, cells, marks), shape[0], _ROWS_A_TASK
        )
        return cells, marks

    def batches(self, chosen: Bools) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """Rows, columns and places of chosen cells, without the site's own."""
        flat = np.flatnonzero(chosen)
        flat = flat[flat != chosen.size // 2]
        for first in range(0, len(flat), _CELLS_A_BATCH):
            row, col = np.divmod(flat[first : first + _CELLS_A_BATCH], len(self.lon))
            yield row, col, self.lat[row], wrap_lon(self.lon[col])

    def distances_km(self, row: int) -> Floats:
        """Chords, which at 200 km are short by a part in 25,000."""
        axis_m, north0, north1, up0, up1 = self._by_row[row]
        sin, cos = self._by_col.T
        squared = (axis_m * sin) ** 2 + (north0 + north1 * cos) ** 2 + (up0 + up1 * cos) ** 2
        return np.asarray(np.sqrt(squared) / 1000)


def _check(
    study: Study, grid: _Grid, masts_m: Singles, chosen: Bools, sign: int, whole: Window | None
) -> None:
    """Correct chosen cells by their own paths, wherever the kernel can."""
    for row, col, lat, lon in grid.batches(chosen):
        found_m = proven_masts(study, grid.site, lat, lon, sign, whole, past_voids=sign < 0)
        masts_m[row, col] = np.where(found_m == UNPROVEN, masts_m[row, col], found_m)


def _search_all(
    study: Study,
    grid: _Grid,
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


class _Budget:
    """The link budget from the site, as a level at 1 km and a gas loss for each kilometre."""

    def __init__(self, link: Link, ground_m: float) -> None:
        from pathprofile.analysis.prediction.budget import link_budget
        from pathprofile.analysis.prediction.notes import Notes
        from pathprofile.analysis.prediction.weather import weather_at

        weather = weather_at(link, ground_m + link.a.antenna_agl_m, True, Notes())
        budget = link_budget(link, weather, 0.0, 0.0, Notes())
        self.gas_db_per_km = budget.gas_db_per_km or 0.0
        self.at_1_km_dbm = budget.a_to_b.rsl_dbm
        self.warnings = []
        if self.at_1_km_dbm is None:
            self.warnings.append(
                Message("No level is mapped: it needs the site's power and both antennas' gains.")
            )
        else:
            self.at_1_km_dbm += budget.fsl_db - free_space_loss_db(link.frequency_ghz, 1)
            self.at_1_km_dbm += self.gas_db_per_km * link.geodesic.length_m / 1000

    def turn_into_levels(self, loss_db: Singles, grid: _Grid) -> None:
        nearest_km = grid.distances_km(len(grid.lat) // 2 + 1).min()
        for row, losses in enumerate(loss_db):
            km = np.maximum(grid.distances_km(row), nearest_km)
            losses[:] = self.at_1_km_dbm - 20 * np.log10(km) - self.gas_db_per_km * km - losses
