"""From where one site can be reached, with what mast, and at what level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathprofile.arrays import Bools, Floats, Singles
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.model.climate import Climate, Design
from pathprofile.model.criteria import Criteria, Verdict
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.screening.cell_checks import check_swept, search_all
from pathprofile.planning.screening.codes import BEYOND
from pathprofile.planning.screening.grid import Grid
from pathprofile.planning.screening.masts import Progress, fetch_under
from pathprofile.planning.screening.study import VOIDS_FILLED, Study, absent_warning, on_some_path
from pathprofile.propagation.budget import free_space_loss_db
from pathprofile.terrain.terrain import Terrain

DEFAULT_CELL_M = 30.0
MAX_RADIUS_KM = 200.0
# From the site to the edge. The map and its rays then take about 1 GB.
MAX_CELLS_OUT = 3000
MAX_LAT_DEG = 80.0
_LONGEST_STEP_M = 50.0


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
    grid = Grid(site, radius_m, cell_m)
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
        # A ray would fill a void otherwise than a path that ends in or just behind it.
        fan = Fan(study.unfilled, site, ground_m, radius_m, step_m, loss)
        fan.fill(whole, None if exact else progress)
        cells, marks = grid.sample(fan.values, step_m, height_m)
        warnings = [*terrain.warnings, *fan.warnings.values(), *(budget.warnings if budget else ())]
        warnings += study.warnings_over(grid.box)
        del fan
        fills_voids = study.criteria.fill_voids and np.isnan(cells[0, marks > BEYOND]).any()
        if exact:
            search_all(study, grid, cells, marks > BEYOND, whole, progress)
        else:
            warnings += check_swept(study, grid, cells, marks, height_m, whole, progress)
    if fills_voids:
        warnings.append(on_some_path(VOIDS_FILLED))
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
        warnings=tuple(dict.fromkeys(warnings)),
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

    def turn_into_levels(self, loss_db: Singles, grid: Grid) -> None:
        nearest_km = grid.distances_km(len(grid.lat) // 2 + 1).min()
        for row, losses in enumerate(loss_db):
            km = np.maximum(grid.distances_km(row), nearest_km)
            losses[:] = self.at_1_km_dbm - 20 * np.log10(km) - self.gas_db_per_km * km - losses
