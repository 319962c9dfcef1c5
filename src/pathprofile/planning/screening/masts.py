"""The mast that each of many places needs to reach one site."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pathprofile.arrays import Floats
from pathprofile.clearance import rules_for, search
from pathprofile.errors import InputError
from pathprofile.geodesy import WGS84, wrap_lon
from pathprofile.model.criteria import Criteria
from pathprofile.model.link import MAX_MAST_M, MAX_PATH_KM, MIN_PATH_M, Site
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.screening import columns
from pathprofile.planning.screening.codes import UNPROVEN
from pathprofile.planning.screening.groups import groups
from pathprofile.planning.screening.scene import Box, Scene, Window
from pathprofile.planning.screening.study import Study
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.tiles import is_open_sea

Progress = Callable[[int, int], None]

_CHUNK = 8192
_REPORT_EVERY = 200
# Tiles are downloaded for about this many of the paths. One that they all miss is unknown ground.
_PATHS_FETCHED = 2000


def mast_heights(
    site: Site,
    lat: ArrayLike,
    lon: ArrayLike,
    frequency_ghz: float,
    terrain: Terrain,
    *,
    criteria: Criteria | None = None,
    surroundings: Surroundings | None = None,
    allowances: float = 1,
    progress: Progress | None = None,
) -> Floats:
    """The least antenna height above ground at each place for a clear path to `site`.

    `lat` and `lon` broadcast, so a column and a row make a grid. A height is NaN where any ground
    on the way is unknown or the place is the site itself, and infinite where 1,000 m is too little.
    With `allowances=0` the ground is taken as mapped; with -1, a lower antenna is obstructed.
    """
    study = Study(terrain, frequency_ghz, criteria or Criteria(), surroundings or Surroundings())
    lats, lons = np.broadcast_arrays(np.asarray(lat, dtype=np.float64), wrap_lon(lon))
    if not (np.isfinite(lons) & (np.abs(lats) <= 90)).all():
        raise InputError(
            "A place has no valid position. Latitudes must be from -90 to 90°, and come first."
        )
    with study.sharing_memory():
        every = lats.size // _PATHS_FETCHED + 1
        shares = np.linspace(0, 1, 33)[:, None]
        north, east = lats.ravel()[::every] - site.lat, wrap_lon(lons.ravel()[::every] - site.lon)
        fetch_under(
            terrain, (site.lat + shares * north).ravel(), (site.lon + shares * east).ravel()
        )
        mast_m = exact_masts(study, site, lats.ravel(), lons.ravel(), allowances, progress)
    return mast_m.reshape(lats.shape)


def exact_masts(
    study: Study,
    site: Site,
    lat: Floats,
    lon: Floats,
    allowances: float,
    progress: Progress | None,
    whole: Window | None = None,
) -> Floats:
    mast_m = proven_masts(study, site, lat, lon, allowances, whole)
    left = (mast_m == UNPROVEN).nonzero()[0].tolist()
    for done, i in enumerate(left):
        if progress and done % _REPORT_EVERY == 0:
            progress(len(lat) - len(left) + done, len(lat))
        mast_m[i] = _mast_as_link(study, site, float(lat[i]), float(lon[i]), allowances)
    if progress:
        progress(len(lat), len(lat))
    return mast_m


def proven_masts(
    study: Study,
    site: Site,
    lat: Floats,
    lon: Floats,
    allowances: float,
    whole: Window | None = None,
    past_voids: bool = False,
) -> Floats:
    """What `find_masts` finds, and UNPROVEN where only `link` can tell."""
    count = len(lat)
    lat, lon = np.append(lat, site.lat), np.append(lon, site.lon)
    box = Box.holding(lat, lon, 0)
    across_m = WGS84.inv(box.west, box.south, box.east, box.north)[2]
    longest_m = min(1.5 * across_m, 1000 * MAX_PATH_KM)
    mast_m = np.full(count, UNPROVEN)
    ends = np.full(count, count), np.arange(count)
    for chosen, window in groups(study, lat, lon, *ends, longest_m, whole):
        if window:
            mast_m[chosen] = _masts_in(
                window, study, site, lat[chosen], lon[chosen], allowances, past_voids
            )
    return mast_m


def fetch_under(terrain: Terrain, lat: Floats, lon: Floats) -> list[tuple[int, int]]:
    """Download the land tiles that hold places and have no file; give those that still lack one."""
    codes = (np.minimum(np.floor(lat), 89) + 90) * 360 + (np.floor(lon) + 180) % 360
    absent = []
    for code in np.bincount(codes.astype(np.int64)).nonzero()[0].tolist():
        south, west = code // 360 - 90, code % 360 - 180
        if is_open_sea(south, west):
            continue
        y, x = lat[codes == code], (lon[codes == code] + 180) % 360 - 180
        for layer in terrain.layers(x.min(), y.min(), x.max(), y.max()):
            outside = ~layer.covers(*layer.locate(y, x))
            y, x = y[outside], x[outside]
        if len(y):
            absent.append((south, west))
    return [] if absent and terrain.fetch(absent) else absent


def site_row(scene: Scene, site: Site) -> Floats:
    row = scene.places(np.array([site.lat], dtype=float), np.array([site.lon], dtype=float))
    row[0, columns.MAST] = site.antenna_agl_m
    row[0, columns.SURVEYED] = math.nan if site.ground_m is None else site.ground_m
    return row


def _masts_in(
    window: Window,
    study: Study,
    site: Site,
    lat: Floats,
    lon: Floats,
    allowances: float,
    past_voids: bool,
) -> Floats:
    from pathprofile.planning.screening.compiled import spread
    from pathprofile.planning.screening.kernels import find_masts
    from pathprofile.planning.screening.least import scratch_for

    scene = study.scene(window)
    start, terms, mast_m = site_row(scene, site), study.terms, np.empty(len(lat))

    def work(first: int, stop: int) -> None:
        places = scene.places(lat[first:stop], lon[first:stop])
        scratch = scratch_for(scene.ground)
        find_masts(
            scene.ground,
            terms,
            start,
            places,
            float(allowances),
            past_voids,
            scratch,
            mast_m[first:stop],
        )

    spread(work, len(lat), _CHUNK)
    return mast_m


def _mast_as_link(study: Study, site: Site, lat: float, lon: float, allowances: float) -> float:
    if WGS84.inv(site.lon, site.lat, lon, lat)[2] < MIN_PATH_M:
        return math.nan
    link = study.link(site, Site(lat, lon, 0))
    profile = study.profile(link)
    if not profile.is_complete:
        return math.nan
    ends = profile.ground_a_m + site.antenna_agl_m, profile.ground_b_m
    measures = [
        (search.margin(*ends, rule, allowances), search.PER_METRE_AT_B)
        for rule in rules_for(study.criteria, profile.length_m / 1000, site.lat, lat)
    ]
    mast_m = -float(search.Search(profile, study.frequency_ghz).least(measures).value.min())
    return max(mast_m, 0.0) if mast_m < MAX_MAST_M else math.inf
