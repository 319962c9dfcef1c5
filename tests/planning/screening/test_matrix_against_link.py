"""Every pair must get the verdict and `min_f1` that `link` gives it."""

import itertools
import shutil

import numpy as np
import pytest

from pathprofile import Criteria, Link, Rule, Site, Terrain, Verdict
from pathprofile.clearance import check_clearance
from pathprofile.model.surroundings import LandCover, Obstacle, Surroundings
from pathprofile.planning.screening import study as study_module
from pathprofile.planning.screening.codes import VERDICTS
from pathprofile.planning.screening.matrix import Screening
from pathprofile.planning.screening.study import Study
from pathprofile.profile import build_profile
from tests.ground import GEOD, write_hgt, write_tif

TWO_RULES = Criteria(rules=(Rule(1.0, 0.6, 3.0), Rule(np.inf, 1.5)), terrain_error_m=3)


@pytest.fixture(autouse=True)
def always_the_kernel(monkeypatch):
    """These lists are so short that reading a scene would not otherwise pay."""
    monkeypatch.setattr(study_module, "_POSTS_PER_PATH", 1e12)


def scatter(terrain, lat, lon, spread_deg, count=22, tallest_m=120, seed=7):
    """Sites on rises, so that all verdicts occur; every fifth has a surveyed ground."""
    random = np.random.default_rng(seed)
    lats, lons = (each + random.uniform(-1, 1, (count, 6)) * spread_deg for each in (lat, lon))
    lons = (lons + 180) % 360 - 180
    ground = np.nan_to_num(terrain.heights_m(lats, lons))
    sites = []
    for i, j in enumerate(ground.argmax(axis=1)):
        surveyed = None if i % 5 else max(ground[i, j] + 4, 0)
        height_m = random.uniform(5, tallest_m)
        sites.append(Site(lats[i, j], lons[i, j], height_m, f"S{i}", ground_m=surveyed))
    return sites


def compare(terrain, sites, criteria=None, around=None, ghz=11.0):
    """Check all pairs with and without the obstructed; give the verdicts and the share proven."""
    study = Study(terrain, ghz, criteria or Criteria(), around or Surroundings())
    run = Screening(study, sites, None, 400, include_obstructed=True)
    found = np.concatenate(list(run.blocks())).tolist()
    assert [pair[:2] for pair in found] == list(itertools.combinations(range(len(sites)), 2))
    for a, b, code, km, min_f1 in found:
        link = Link(
            sites[a], sites[b], ghz, criteria=study.criteria, surroundings=study.surroundings
        )
        expected = check_clearance(link, build_profile(link, terrain, absent_is_unknown=True))
        assert VERDICTS[code] is expected.verdict, (a, b)
        assert km == pytest.approx(link.geodesic.length_m / 1000, abs=1e-6)
        # Half of the last digit printed. Both searches stop at a finite step.
        want = np.nan if expected.min_f1 is None else expected.min_f1
        assert min_f1 == pytest.approx(want, abs=5e-4, rel=1e-5, nan_ok=True), (a, b)
    quick = Screening(study, sites, None, 400)
    kept = np.concatenate(list(quick.blocks())).tolist()
    passing = [pair for pair in found if VERDICTS[pair[2]] is not Verdict.OBSTRUCTED]
    np.testing.assert_allclose(kept, passing, atol=5e-4)
    return {verdict for verdict, count in run.counts.items() if count}, 1 - quick.as_links / len(
        found
    )


@pytest.mark.parametrize(
    ("dem", "place", "criteria", "clutter_m", "proven"),
    [
        (["srtm3"], (0.5, 11.0, 0.2), None, 0, 0.99),  # A seam; both sides of 30 km.
        (["srtm3"], (0.5, 10.6, 0.1), TWO_RULES, 12, 0.99),
        (["srtm3"], (42.0, 1.7, 0.25), None, 0, 0.9),  # A seam between north and south.
        (["srtm3"], (47.3, 11.4, 0.15), None, 0, 0.9),  # Voids on the ridges.
        (["srtm3"], (47.3, 11.4, 0.15), Criteria(fill_voids=True), 0, 0.5),
        (["srtm3"], (43.6, 7.3, 0.12), None, 15, 0.8),  # No clutter on the sea.
        (["srtm3"], (53.8, 9.3, 0.1), None, 5, 0.5),  # Marsh at and below zero.
        (["srtm3"], (0.95, 10.5, 0.1), None, 0, 0.8),  # Land with no file.
        (["srtm1"], (-45.9, -65.6, 0.08), None, 0, 0.9),
        (["other/N00E010_utm32n.tif"], (0.5, 10.6, 0.15), None, 0, 0.99),
        (["other/N00E010_utm32n.tif", "srtm3"], (0.5, 11.0, 0.1), None, 0, 0.1),
        (["indonesia"], (-7.54, 110.44, 0.055), None, 0, 0.7),  # Up to the rim, and past it.
    ],
)
def test_real_terrain(shared, dem, place, criteria, clutter_m, proven):
    terrain = Terrain([shared / "terrain" / each for each in dem])
    around = Surroundings(clutter_m=clutter_m)
    verdicts, share = compare(terrain, scatter(terrain, *place), criteria, around)
    assert len(verdicts) >= 2
    assert share >= proven


@pytest.mark.parametrize(
    "dem",
    [
        ["copernicus/la_four_tiles"],
        ["copernicus/fairbanks_tile_0.tif"],
        ["copernicus/glo_30_left.tif", "copernicus/glo_90_right.tif"],
        ["other/lidar_1m_utm15n.tif"],
    ],
)
def test_whole_rasters(shared, dem):
    terrain = Terrain([shared / "terrain" / each for each in dem])
    boxes = np.array([entry.bounds for entry in terrain._files.entries])
    (west, south), (east, north) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    spread_deg = min(0.45 * min(east - west, north - south), 0.1)
    sites = scatter(terrain, (south + north) / 2, (west + east) / 2, spread_deg, tallest_m=40)
    verdicts, share = compare(terrain, sites)
    assert len(verdicts) >= 2
    assert share > 0.1


def hills(seed, low=0, high=90):
    random = np.random.default_rng(seed)
    return np.kron(random.uniform(low, high, (241, 241)), np.ones((5, 5)))[:1201, :1201].round()


def test_paths_along_grid_lines_and_through_posts_beside_voids(tmp_path):
    heights = hills(1)
    heights[np.random.default_rng(2).random(heights.shape) < 0.002] = -32768
    terrain = Terrain(write_hgt(tmp_path, heights=heights))
    places = itertools.product((0.0, 0.02, 0.04, 0.06), (10.0, 10.02, 10.04, 10.06, 10.08))
    verdicts, _ = compare(terrain, [Site(lat, lon, 70) for lat, lon in places])
    assert verdicts == set(Verdict)


def test_tiles_that_disagree_on_their_common_edge(tmp_path):
    write_hgt(tmp_path, "N00E010.hgt", 100)
    write_hgt(tmp_path, "N00E011.hgt", 160)
    sites = [Site(0.5 + i / 300, 11 + (i % 4 - 1) / 5000 + 1e-5, 2 + 2 * i) for i in range(16)]
    assert len(compare(Terrain(tmp_path), sites)[0]) >= 2


@pytest.mark.parametrize("shore_m", [0, 40])
def test_open_sea_beside_a_tile(tmp_path, shore_m):
    """S10E110 has no land, so it needs no file."""
    heights = hills(3)
    heights[-1] = shore_m
    terrain = Terrain(write_hgt(tmp_path, "S09E110.hgt", heights))
    sites = scatter(terrain, -9.05, 110.5, 0.07, tallest_m=60)
    sites += [Site(-9.1, 110.4 + i / 20, 20 + 10 * i) for i in range(5)]
    verdicts, share = compare(terrain, sites, around=Surroundings(clutter_m=8))
    assert verdicts == set(Verdict) - {Verdict.UNKNOWN}
    assert share > (0.5 if shore_m else 0.9)


def test_sources_with_different_allowances_on_one_lattice(tmp_path):
    cell = 1 / 1200
    write_tif(tmp_path / "copernicus_glo90.tif", hills(4)[:200, :200].astype("f4"), 10, 0.6, cell)
    write_tif(tmp_path / "other.tif", hills(5)[:200, :200].astype("f4"), 10 + 200 * cell, 0.6, cell)
    terrain = Terrain(tmp_path)
    verdicts, share = compare(terrain, scatter(terrain, 0.52, 10.17, 0.06, count=30))
    assert len(verdicts) == 3
    assert share > 0.6


def test_sea_bed(tmp_path):
    heights = hills(6, 5, 20)
    heights[:, 590:610] = -300
    terrain = Terrain(write_hgt(tmp_path, heights=heights))
    sites = [Site(0.4 + i / 100, 10.5 + (-1) ** i * 0.1, 25 + 3 * i) for i in range(14)]
    compare(terrain, sites)
    run = Screening(Study(terrain, 11, Criteria(), Surroundings()), sites, None, 100)
    list(run.blocks())
    assert any("sea bed" in warning for warning in run.warnings)


def test_across_the_antimeridian(tmp_path):
    west, east = hills(7), hills(8)
    east[:, 0] = west[:, -1]
    write_hgt(tmp_path, "S17E179.hgt", west)
    write_hgt(tmp_path, "S17W180.hgt", east)
    terrain = Terrain(tmp_path)
    verdicts, share = compare(terrain, scatter(terrain, -16.5, 180, 0.1))
    assert len(verdicts) == 3
    assert share > 0.99


def test_long_paths_far_north(tmp_path):
    write_hgt(tmp_path, "N68E020.hgt", hills(9))
    shutil.copy(tmp_path / "N68E020.hgt", tmp_path / "N69E020.hgt")
    terrain = Terrain(tmp_path)
    sites = scatter(terrain, 68.6, 20.5, 0.45, count=14, tallest_m=400)
    assert len(compare(terrain, sites)[0]) >= 2


def test_antennas_on_the_ground_or_in_the_clutter(tmp_path):
    terrain = Terrain(write_hgt(tmp_path, heights=hills(10)))
    sites = [Site(0.5 + i / 97, 10.5 + i % 3 / 89, (0, 10, 4, 90)[i % 4]) for i in range(12)]
    compare(terrain, sites)
    compare(terrain, sites, around=Surroundings(clutter_m=10))


@pytest.mark.parametrize("surveyed", [False, True])
def test_obstacles_and_land_cover(tmp_path, surveyed):
    terrain = Terrain(write_hgt(tmp_path, heights=hills(11)))
    classes = np.random.default_rng(12).choice([10, 30, 80], (60, 60)).astype("u1")
    cover = LandCover(path=write_tif(tmp_path / "cover.tif", classes, 10.4, 0.6, 1 / 300))
    ground_m = 0 if surveyed else None
    block = Obstacle(height_m=30, lat=0.5, lon=10.5, width_m=3000, ground_m=ground_m)
    around = Surroundings(clutter_m=9, obstacles=(block,), land_cover=cover)
    verdicts, _ = compare(terrain, scatter(terrain, 0.5, 10.5, 0.06, count=10), around=around)
    assert len(verdicts) >= 2


@pytest.mark.parametrize("off_m", [-0.02, -1e-5, 1e-5, 0.02])
def test_a_hair_either_side_of_clear(tmp_path, off_m):
    terrain = Terrain(write_hgt(tmp_path, heights=hills(13)))
    hub = Site(0.5003, 10.5003, 80)
    for azimuth in range(5, 360, 45):
        lon, lat, _ = GEOD.fwd(hub.lon, hub.lat, azimuth, 9000)
        link = Link(hub, Site(lat, lon, 0), 11)
        profile, low, high = build_profile(link, terrain), 0.0, 999.0
        for _ in range(30):
            middle = (low + high) / 2
            is_clear = check_clearance(link, profile, (80, middle)).verdict is Verdict.CLEAR
            low, high = (low, middle) if is_clear else (middle, high)
        verdicts, _ = compare(terrain, [hub, Site(lat, lon, high + off_m)])
        assert (verdicts == {Verdict.CLEAR}) == (off_m > 0)
