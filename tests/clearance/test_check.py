import math
from dataclasses import replace

import numpy as np
import pytest

from pathprofile import Criteria, Link, Rule, Site, Terrain, analyze
from pathprofile.model.surroundings import Surroundings
from tests.ground import GEOD, write_hgt, write_tif

FLAT_LOS = Criteria(rules=(Rule(math.inf, 0),))


def hop(km, height_m, lat=0.2, lon=10.5, azimuth=0, **more):
    lon_b, lat_b, _ = GEOD.fwd(lon, lat, azimuth, km * 1000)
    return Link(Site(lat, lon, height_m), Site(lat_b, lon_b, height_m), 15, **more)


@pytest.fixture
def flat(tmp_path):
    return Terrain(write_hgt(tmp_path))


def test_40_km_of_sea_obstructs_15_m_masts(flat):
    result = analyze(hop(40, 15, -20.5, 90.5), flat)
    point = result.clearance.tightest
    assert result.verdict == "obstructed"
    assert result.clearance.line_of_sight is False
    assert point.bulge_m == pytest.approx(20e3**2 / (2 * 4 / 3 * 6371e3), abs=1e-3)
    assert point.fresnel_radius_m == pytest.approx(17.3145 * math.sqrt(10 / 15), abs=1e-3)
    assert result.a.elevation_deg == pytest.approx(-math.degrees(40 / (2 * 4 / 3 * 6371)), abs=1e-6)
    assert result.a.radio_horizon_km == pytest.approx(4.12 * math.sqrt(15), abs=0.01)
    assert "lost minus sign" in result.warnings[0]


def test_a_smaller_k_never_improves_clearance(flat):
    links = [
        hop(30, 40, criteria=Criteria(rules=(Rule(k),))) for k in (0.5, 1, 4 / 3, 10, math.inf)
    ]
    least = [analyze(link, flat).clearance.tightest.clearance_m for link in links]
    assert least == sorted(set(least))
    assert least[-1] == pytest.approx(40)


# At 10 km and 15 GHz, mid-path needs 7.069 m of F1 and 1.472 m of bulge: 8.54 m.
@pytest.mark.parametrize(
    "height_m, error_m, verdict",
    [
        (18.55, None, "clear"),
        (18.53, None, "marginal"),
        (6.55, 2, "marginal"),
        (6.53, 2, "obstructed"),
        (8.55, 0, "clear"),
        (8.53, 0, "obstructed"),
    ],
)
def test_verdicts_turn_at_the_allowance(flat, height_m, error_m, verdict):
    assert (
        analyze(hop(10, height_m, criteria=Criteria(terrain_error_m=error_m)), flat).verdict
        == verdict
    )


@pytest.mark.parametrize("km, lat, share", [(31, -20.5, 0.6), (29, -20.5, 0.3), (31, -40.5, 0.3)])
def test_long_tropical_paths_need_more_at_low_k(flat, km, lat, share):
    rules = analyze(hop(km, 50, lat, 90.5), flat).clearance.rules
    assert [(rule.k, rule.f1_fraction) for rule in rules] == [
        (4 / 3, 1),
        (pytest.approx(157 / (144 + 2670 / km)), share),
    ]


def test_one_high_post_is_found_at_any_offset(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[600, 600] = 900
    terrain = Terrain(write_hgt(tmp_path, heights=heights))
    rng = np.random.default_rng(3)
    for azimuth, before_m in rng.uniform((0, 2000), (360, 48_000), (25, 2)):
        lon, lat, back = GEOD.fwd(10.5, 0.5, azimuth, before_m)
        point = analyze(hop(50, 200, lat, lon, back, criteria=FLAT_LOS), terrain).clearance.tightest
        # The path strays up to 2 mm, on a slope of 9.
        assert point.clearance_m == pytest.approx(-600, abs=0.03)
        assert point.at_km == pytest.approx(before_m / 1000, abs=1e-4)


def test_the_worst_point_can_lie_inside_a_cell(tmp_path):
    # Between its two low corners, a cell rises to half the height of its two high ones.
    heights = np.full((1201, 1201), 100)
    heights[600, 601] = heights[601, 600] = 200
    link = Link(Site(0.51, 10.49, 30), Site(0.48, 10.52, 30), 15, criteria=FLAT_LOS)
    result = analyze(link, Terrain(write_hgt(tmp_path, heights=heights)))
    assert result.clearance.tightest.clearance_m == pytest.approx(-20, abs=0.01)
    assert result.profile.outline.ground_m.max() == pytest.approx(150, abs=0.01)


def test_obstructions_are_listed_worst_first_with_their_places(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[936], heights[900] = 160, 200  # Ridges at 0.22 N and 0.25 N.
    result = analyze(hop(10, 40, criteria=FLAT_LOS), Terrain(write_hgt(tmp_path, heights=heights)))
    first, second = result.clearance.obstructions
    assert (first.point.lat, first.point.margin_m) == pytest.approx((0.25, -60))
    assert (second.point.lat, second.point.margin_m) == pytest.approx((0.22, -20))
    widths_m = [1000 * (s.end_km - s.start_km) for s in result.clearance.blocked_stretches]
    # Each side is found to 1/32 of a 92 m cell.
    assert widths_m == pytest.approx([2 * 92.14 * 20 / 60, 2 * 92.14 * 60 / 100], abs=6)


def test_clutter_and_surveyed_ground_shift_the_clearance(flat):
    link = hop(10, 40, criteria=FLAT_LOS, surroundings=Surroundings(clutter_m=15))
    link = replace(link, a=replace(link.a, ground_m=120), b=replace(link.b, ground_m=120))
    result = analyze(link, flat)
    assert result.clearance.tightest.clearance_m == pytest.approx(40 + 20 - 15)
    assert result.a.ground_m == 120
    assert "surveyed ground at A is 120.0 m" in result.warnings[0]


@pytest.mark.parametrize("height_m, clutter_m", [(0, 0), (10, 15)])
def test_an_antenna_on_the_ground_or_inside_clutter_is_obstructed(flat, height_m, clutter_m):
    result = analyze(hop(2, height_m, surroundings=Surroundings(clutter_m=clutter_m)), flat)
    assert result.verdict == "obstructed"
    assert math.isfinite(result.min_f1)


def test_a_height_that_looks_like_one_above_sea_level(tmp_path):
    terrain = Terrain(write_hgt(tmp_path, heights=900))
    assert "looks like a height above sea level" in analyze(hop(5, 925), terrain).warnings[0]
    assert "sea level" not in " ".join(analyze(hop(5, 60), terrain).warnings)


class TestVoids:
    @pytest.fixture
    def heights(self):
        heights = np.full((1201, 1201), 100)
        heights[899:902] = -32768  # Round 0.25 N, 5.53 km along.
        return heights

    def test_unknown_with_the_stretch_named(self, tmp_path, heights):
        result = analyze(hop(10, 300), Terrain(write_hgt(tmp_path, heights=heights)))
        assert result.verdict == "unknown"
        assert result.clearance.line_of_sight is None
        assert "5.34-5.71 km" in result.reason
        assert result.clearance.masts_needed[0].clear_m is None

    def test_known_ground_can_still_obstruct(self, tmp_path, heights):
        heights[936] = 500
        assert (
            analyze(hop(10, 30), Terrain(write_hgt(tmp_path, heights=heights))).verdict
            == "obstructed"
        )

    def test_a_site_in_a_void_has_no_ground(self, tmp_path, heights):
        result = analyze(hop(5, 300, lat=0.25), Terrain(write_hgt(tmp_path, heights=heights)))
        assert (result.verdict, result.a.ground_m, result.min_f1) == ("unknown", None, None)

    def test_filling_interpolates_and_says_so(self, tmp_path, heights):
        heights[:899] = 120
        link = hop(10, 300, criteria=Criteria(fill_voids=True))
        result = analyze(link, Terrain(write_hgt(tmp_path, heights=heights)))
        assert result.verdict == "clear"
        assert result.profile.ground_at(GEOD.inv(10.5, 0.2, 10.5, 0.25)[2]) == pytest.approx(110)
        assert "filled by interpolation" in result.warnings[0]

    def test_a_filled_void_between_steep_slopes_may_hide_a_crest(self, tmp_path, heights):
        heights[898] = heights[902] = 160
        link = hop(10, 120, criteria=Criteria(fill_voids=True))
        assert analyze(link, Terrain(write_hgt(tmp_path, heights=heights))).verdict == "marginal"


def test_a_sea_bed_never_clears_a_path(tmp_path):
    heights = np.full((1201, 1201), -300)
    heights[958:], heights[:530] = 1, 1
    result = analyze(hop(40, 25), Terrain(write_hgt(tmp_path, heights=heights)))
    assert result.min_f1 > 1
    assert result.verdict == "marginal"
    assert "sea bed" in result.warnings[0]


def test_a_cliff_beside_the_path_is_reported(tmp_path):
    # A 1 m grid with a wall from 2 m east of the path, in the middle of a 2 km hop.
    heights = np.full((2200, 41), 100, dtype="float32")
    heights[1050:1150, 22:] = 200
    terrain = Terrain(
        write_tif(tmp_path / "wall.tif", heights, 499_979.5, 102_100, 1, "EPSG:32632")
    )
    lat = 100_000 / 0.9996 / 110_574.3
    for ends, side in ((lat, 0), 1), ((lat + 2000 / 110_574.3, 180), -1):
        result = analyze(hop(2, 30, ends[0], 9, ends[1]), terrain)
        radius_m = math.sqrt(0.299792458 / 15 * 500)
        assert result.verdict == "clear"
        assert result.side.intrudes
        # The wall rises 100 m between the posts at 1 m and 2 m, so it meets the ray at 1.3 m.
        # Cross-sections are drawn at half-cell steps, which blunts its foot by up to 0.1 m.
        assert result.side.right_m == pytest.approx(1.3 * side, abs=0.1)
        assert result.side.min_f1 == pytest.approx(1.3 / radius_m, abs=0.1 / radius_m)
        assert "Side clearance" in result.warnings[0]


def test_a_side_slope_is_measured_square_to_it(tmp_path):
    heights = np.broadcast_to(np.clip(np.arange(1201) - 600, -5, 5) * 46 + 500, (1201, 1201))
    result = analyze(hop(10, 8, criteria=FLAT_LOS), Terrain(write_hgt(tmp_path, heights=heights)))
    assert result.side.min_f1 == pytest.approx(result.min_f1 / math.hypot(1, 46 / 92.766), rel=1e-4)
    assert not result.side.intrudes
