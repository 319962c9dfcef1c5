import math
from dataclasses import replace

import numpy as np
import pytest

from pathprofile import (
    Criteria,
    InputError,
    Link,
    Rule,
    Site,
    Terrain,
    TerrainError,
    Verdict,
    analyze,
)
from pathprofile.clearance import check_clearance
from pathprofile.geodesy import wrap_lon
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import LandCover, Obstacle, Surroundings
from pathprofile.planning.screening.masts import mast_heights
from pathprofile.planning.screening.visibility import visibility
from pathprofile.profile import build_profile
from tests.ground import GEOD, write_hgt, write_tif


def sample(found, count, seed=1):
    """Rows, columns and far sites of random cells, without the site's own."""
    within = found.within.copy()
    within[len(found.lat) // 2, len(found.lon) // 2] = False
    flat = np.random.default_rng(seed).choice(np.flatnonzero(within), count, replace=False)
    for row, col in zip(*np.divmod(flat, len(found.lon)), strict=True):
        yield row, col, Site(found.lat[row], float(wrap_lon(found.lon[col])), found.antenna_agl_m)


def as_link(site, far, terrain, **more):
    link = Link(site, far, 11, **more)
    return check_clearance(link, build_profile(link, terrain, absent_is_unknown=True))


CASES = {
    "hills across a seam": (["srtm3"], Site(0.465, 11.0433, 50), 33, 60, {}),
    "voids": (["srtm3"], Site(47.27, 11.39, 50), 12, 30, {}),
    "coast with clutter": (
        ["srtm3"], Site(43.745, 7.4, 40), 12, 30, {"surroundings": Surroundings(clutter_m=12)},
    ),
    "projected, own rules": (
        ["other/N00E010_utm32n.tif"], Site(0.5, 10.6, 90), 8, 30,
        {"criteria": Criteria(rules=(Rule(1, 0.6, 3),), terrain_error_m=4)},
    ),
    "past a raster's edge": (["indonesia"], Site(-7.5535, 110.4025, 40), 5, 30, {}),
    "two lattices": (["other/N00E010_utm32n.tif", "srtm3"], Site(0.5, 10.99, 60), 3, 40, {}),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_the_verdicts_of_link(shared, case):
    dem, site, radius_km, cell_m, more = CASES[case]
    terrain = Terrain([shared / "terrain" / each for each in dem])
    found = visibility(
        site, 11, terrain, radius_km=radius_km, cell_m=cell_m, antenna_agl_m=25, **more
    )
    both = [
        (found.verdict_at(row, col), as_link(site, far, terrain, **more).verdict)
        for row, col, far in sample(found, 500)
    ]
    assert len({expected for _, expected in both}) >= 3
    assert sum(mapped is expected for mapped, expected in both) >= 0.99 * len(both)
    assert all(expected is Verdict.CLEAR for mapped, expected in both if mapped is Verdict.CLEAR)


@pytest.mark.parametrize("case", CASES)
def test_mast_heights_are_those_of_link(shared, case):
    dem, site, radius_km, _, more = CASES[case]
    terrain = Terrain([shared / "terrain" / each for each in dem])
    lat, lon = np.random.default_rng(2).uniform(-1, 1, (2, 80)) * radius_km / 150 + [
        [site.lat],
        [site.lon],
    ]
    raised, mapped = (
        mast_heights(site, lat, lon, 11, terrain, allowances=n, **more) for n in (1, 0)
    )
    assert np.isfinite(raised).sum() > 10
    for i in range(len(lat)):
        clearance = as_link(site, Site(lat[i], lon[i], 0), terrain, **more)
        needed = clearance.masts_needed[1]
        for found_m, wanted_m in (
            (raised[i], needed.clear_m),
            (mapped[i], needed.without_allowance_m),
        ):
            if wanted_m is None:
                assert (
                    math.isinf(found_m)
                    if clearance.search.profile.is_complete
                    else math.isnan(found_m)
                )
            else:
                # `link` rounds up to a centimetre.
                assert found_m == pytest.approx(wanted_m - 0.005, abs=0.01)


def test_a_smooth_earth_has_a_closed_form(tmp_path):
    """Past the horizon, a grazing ray needs (D - horizon)² / (2 k R)."""
    site, radius_m = Site(0.5, 10.5, 20), 4 / 3 * 6_371_000
    criteria = Criteria(rules=(Rule(4 / 3, 0),), terrain_error_m=0)
    found = visibility(
        site, 11, Terrain(write_hgt(tmp_path)), radius_km=40, cell_m=200, criteria=criteria
    )
    lon, lat = np.meshgrid(found.lon, found.lat)
    away_m = GEOD.inv(lon, lat, np.full_like(lon, site.lon), np.full_like(lon, site.lat))[2]
    # Cells within a centimetre of the radius may fall either way.
    assert (found.within == (away_m <= 40_000))[abs(away_m - 40_000) > 0.01].all()
    expected_m = np.maximum(away_m - math.sqrt(2 * radius_m * 20), 0) ** 2 / (2 * radius_m)
    # Near the far end, a point is placed to half a step of 50 m: the earth falls this far in that.
    within_m = 25 * 40_000 / (2 * radius_m)
    np.testing.assert_allclose(
        found.clear_m, np.where(found.within, expected_m, np.nan), atol=within_m
    )
    assert sum(found.areas_km2.values()) == pytest.approx(math.pi * 40**2, rel=1e-3)


def test_exact_cells_are_links(shared):
    site, terrain = Site(0.465, 11.0433, 30), Terrain(shared / "terrain/srtm3")
    found = visibility(site, 11, terrain, radius_km=8, cell_m=200, exact=True)
    for row, col, far in sample(found, 100):
        clearance = as_link(site, far, terrain)
        assert found.verdict_at(row, col) is clearance.verdict
        wanted_m = clearance.masts_needed[1].clear_m or 0
        assert found.clear_m[row, col] == pytest.approx(wanted_m - 0.005, abs=0.01) or wanted_m == 0


@pytest.mark.parametrize(
    ("site", "radius_km", "ghz"), [(Site(0.465, 11.0433, 30), 10, 11), (Site(43.5, 7.4, 8), 30, 2)]
)
def test_the_level_of_link(shared, site, radius_km, ghz):
    terrain, dish = Terrain(shared / "terrain/srtm3"), Antenna(gain_dbi=33)
    site = replace(site, antenna=Antenna(gain_dbi=38), radio=Radio(power_dbm=21), loss_db=2)
    found = visibility(
        site,
        ghz,
        terrain,
        radius_km=radius_km,
        antenna_agl_m=12,
        antenna=dish,
        loss_db=1,
        cell_m=radius_km * 3,
    )
    errors_db, losses_db = [], []
    for row, col, far in sample(found, 150):
        link = Link(site, replace(far, antenna=dish, loss_db=1), ghz)
        budget = analyze(link, terrain).prediction.budget
        if budget.diffraction_db is not None:
            errors_db.append(abs(found.level_dbm[row, col] - budget.a_to_b.rsl_dbm))
            losses_db.append(budget.diffraction_db)
    assert min(losses_db) == 0
    assert max(losses_db) > 25
    # A cell lies between rays, and at a shadow's edge a metre of ground is several decibels.
    assert np.median(errors_db) < 0.2
    assert np.quantile(errors_db, 0.9) < 1


def test_unknown_ground_casts_an_unknown_shadow(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[600, 612] = -32768
    site, terrain = Site(0.5, 10.5, 60), Terrain(write_hgt(tmp_path, heights=heights))
    found = visibility(site, 11, terrain, radius_km=3)
    row, col = len(found.lat) // 2, len(found.lon) // 2
    assert found.verdict_at(row, col + 30) is Verdict.CLEAR
    assert np.isnan(found.clear_m[row, col + 35 :]).all()
    assert found.verdict_at(row, col + 80) is Verdict.UNKNOWN
    assert found.verdict_at(row, col - 80) is Verdict.CLEAR
    filled = visibility(site, 11, terrain, radius_km=3, criteria=Criteria(fill_voids=True))
    assert filled.areas_km2[Verdict.UNKNOWN] == 0 < found.areas_km2[Verdict.UNKNOWN]


def test_an_obstacle_casts_a_shadow_across_the_antimeridian(tmp_path):
    write_hgt(tmp_path, "S17E179.hgt")
    write_hgt(tmp_path, "S17W180.hgt")
    site, terrain = Site(-16.5, 179.997, 30), Terrain(tmp_path)
    around = Surroundings(obstacles=[Obstacle(height_m=50, lat=-16.5, lon=-179.998, width_m=200)])
    for surroundings, verdict in (None, Verdict.CLEAR), (around, Verdict.OBSTRUCTED):
        found = visibility(site, 11, terrain, radius_km=1.5, surroundings=surroundings)
        assert found.verdict_at(len(found.lat) // 2, len(found.lon) - 3) is verdict
        assert found.verdict_at(len(found.lat) // 2, 3) is Verdict.CLEAR


def test_clear_cells_without_a_check_of_their_own_are_counted(tmp_path):
    site, terrain = Site(0.5, 10.5, 60), Terrain(write_hgt(tmp_path))
    assert not visibility(site, 11, terrain, radius_km=0.2).warnings
    cover = write_tif(tmp_path / "cover.tif", np.full((9, 9), 30, np.uint8), 10, 1, 0.1)
    around = Surroundings(land_cover=LandCover(path=cover))
    swept = visibility(site, 11, terrain, radius_km=0.2, surroundings=around)
    assert swept.warnings[0].startswith(f"{swept.within.sum() - 1} of the clear cells")
    exact = visibility(site, 11, terrain, radius_km=0.2, surroundings=around, exact=True)
    assert not exact.warnings


def test_an_obstacle_between_two_rays_leaves_no_cell_falsely_clear(tmp_path):
    site, terrain = Site(0.5, 10.5, 30), Terrain(write_hgt(tmp_path))
    rng = np.random.default_rng(3)
    poles = [
        Obstacle(height_m=80, lat=0.5 + north, lon=10.5 + east, width_m=2)
        for north, east in rng.uniform(-0.004, 0.004, (25, 2))
    ]
    given = {"radius_km": 0.6, "cell_m": 20, "surroundings": Surroundings(obstacles=poles)}
    swept = visibility(site, 60, terrain, **given)
    exact = visibility(site, 60, terrain, exact=True, **given)
    assert (exact.clear_m > 30).sum() > 20
    assert not ((swept.clear_m <= 30) & (exact.clear_m > 30)).any()
    assert not any("of the clear cells" in each for each in swept.warnings)


def test_filled_voids_are_as_in_link_and_are_told(shared):
    terrain = Terrain(shared / "terrain/srtm3/N47E011.hgt.zip")
    site, criteria = Site(47.29, 11.38, 60), Criteria(fill_voids=True)
    given = {"radius_km": 4, "cell_m": 120, "antenna_agl_m": 40}
    filled = visibility(site, 11, terrain, criteria=criteria, **given)
    gained = np.argwhere(
        np.isnan(visibility(site, 11, terrain, **given).clear_m) & ~np.isnan(filled.clear_m)
    )
    assert len(gained) > 50
    for row, col in gained:
        far = Site(filled.lat[row], filled.lon[col], 40)
        assert filled.verdict_at(row, col) is as_link(site, far, terrain, criteria=criteria).verdict
    assert any("Voids were filled" in each for each in filled.warnings)


def test_land_without_a_file(tmp_path):
    terrain = Terrain(write_hgt(tmp_path))
    found = visibility(Site(0.99, 10.5, 60), 11, terrain, radius_km=3)
    assert np.isnan(found.clear_m[found.lat > 1]).all()
    assert "N01E010" in found.warnings[0]
    with pytest.raises(TerrainError, match="N01E010"):
        visibility(Site(1.01, 10.5, 60), 11, terrain, radius_km=3)


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"radius_km": 0}, "max-km"),
        ({"radius_km": 201}, "max-km"),
        ({"cell_m": 0}, "cell"),
        ({"radius_km": 40, "cell_m": 10}, "cell"),
        ({"antenna_agl_m": -1}, "height"),
    ],
)
def test_bad_input(tmp_path, wrong, field):
    with pytest.raises(InputError) as caught:
        visibility(
            Site(0.5, 10.5, 30), 11, Terrain(write_hgt(tmp_path)), **{"radius_km": 5} | wrong
        )
    assert caught.value.field == field


def test_a_grid_of_places_with_the_site_among_them(tmp_path):
    lat, lon = np.array([[0.49], [0.5], [0.51]]), np.array([10.5, 10.51])
    found = mast_heights(Site(0.5, 10.5, 30), lat, lon, 11, Terrain(write_hgt(tmp_path)))
    assert np.isnan(found).tolist() == [[False, False], [True, False], [False, False]]
