import csv
from dataclasses import replace

import numpy as np
import pytest

from pathprofile import Criteria, Link, Rule, Site, Terrain, analyze
from pathprofile.clearance import check_clearance
from pathprofile.profile import build_profile
from tests.ground import GEOD, Surface, Walk

# File, paths, and the longest path in cells.
CASES = [
    ("srtm3/N00E010.hgt", 90, 250),
    ("srtm3/S37E175.hgt", 30, 150),
    ("indonesia/merapi_srtm1.tif", 60, 200),
    ("indonesia/agung_srtm1.tif", 30, 200),
    ("copernicus/fairbanks_tile_0.tif", 30, 150),
    ("other/N00E010_utm32n.tif", 30, 80),
    ("other/lidar_1m_utm15n.tif", 30, 300),
]


def seeded_links(surface, count, reach):
    rng = np.random.default_rng(count + reach)
    far = np.array(surface.posts.shape) - 10
    while count:
        a = rng.uniform(10, far)
        b = np.clip(a + rng.uniform(-reach, reach, 2), 10, far)
        sites = [Site(*surface.place(*end), rng.uniform(5, 150)) for end in (a, b)]
        link = Link(*sites, rng.choice([2, 7.5, 15, 38, 80]))
        walk = Walk(link, surface)
        if not np.isnan(walk.ground).any():
            count -= 1
            yield link, walk


@pytest.mark.parametrize("name, count, reach", CASES)
def test_least_clearance_and_verdict_match_a_walk_at_10_cm(shared, name, count, reach):
    path = shared / "terrain" / name
    terrain, allowance_m = Terrain(path), 4 if "copernicus" in name else 10
    for link, walk in seeded_links(Surface(path), count, reach):
        clearance = check_clearance(link, build_profile(link, terrain))
        low_k = max(157 / (144 + 2670 / (walk.length / 1000)), 0.01)
        rules = [(4 / 3, 1.0), (low_k, 0.6 if walk.length > 30_000 else 0.3)]
        for check, (k, _) in zip(clearance.checks, rules, strict=True):
            least_f1, radius_m = walk.least_f1(k)
            # The promise is 0.1 m. The walk can miss a crest by 5 cm times the slope.
            assert abs(check.tightest.clearance_f1 - least_f1) * radius_m < 0.1
        raised, lowered = (
            min(walk.least_margin(*rule, sign * allowance_m) for rule in rules) for sign in (1, -1)
        )
        expected = "obstructed" if lowered < 0 else "clear" if raised >= 0 else "marginal"
        assert clearance.verdict == expected


def test_the_height_needed_just_clears(shared):
    path = shared / "terrain/srtm3/N00E010.hgt"
    terrain, surface, checked = Terrain(path), Surface(path), 0
    for link, _ in seeded_links(surface, 20, 80):
        link = replace(link, criteria=Criteria(rules=(Rule(4 / 3, 0.6),)))
        for end, needed in zip("ab", analyze(link, terrain).clearance.masts_needed, strict=True):
            if needed.clear_m is None or needed.clear_m < 2:
                continue
            checked += 1
            for change_m, holds in (0, True), (-1, False):
                site = replace(getattr(link, end), antenna_agl_m=needed.clear_m + change_m)
                other = replace(link, **{end: site})
                # 2 mm: the product's path may stray that far from the walk's.
                assert (Walk(other, surface).least_margin(4 / 3, 0.6, 10) > -0.002) == holds
                assert (analyze(other, terrain).verdict == "clear") == holds
    assert checked > 15


def test_the_ends_swap_without_effect(shared):
    path = shared / "terrain/indonesia/bromo_srtm1.tif"
    terrain = Terrain(path)
    for link, _ in seeded_links(Surface(path), 20, 200):
        there, back = (analyze(each, terrain) for each in (link, replace(link, a=link.b, b=link.a)))
        assert there.verdict == back.verdict
        assert there.min_f1 == pytest.approx(back.min_f1, abs=1e-5)


def test_planners_links_give_the_expected_figures(shared):
    terrain = Terrain(shared / "terrain/indonesia")
    links, figures = (
        csv.DictReader((shared / "inputs" / name).read_text().splitlines())
        for name in ("links.csv", "expected.csv")
    )
    for given, expected in zip(links, figures, strict=True):
        a, b = (
            Site(*(float(given[key]) for key in (f"lat_{e}", f"lon_{e}", f"height_{e}_m")))
            for e in "ab"
        )
        result = analyze(Link(a, b, float(given["frequency_ghz"])), terrain)
        want = {key: float(value) for key, value in expected.items() if key != "name"}
        # Half of each figure's last printed digit; min_f1 is held to 0.1 m of clearance.
        assert result.distance_km == pytest.approx(want["distance_km"], abs=5e-5)
        assert result.a.azimuth_deg == pytest.approx(want["azimuth_a_deg"], abs=5e-4)
        assert result.a.ground_m == pytest.approx(want["ground_a_m"], abs=5e-3)
        assert result.b.ground_m == pytest.approx(want["ground_b_m"], abs=5e-3)
        assert abs(result.min_f1 - want["min_f1"]) * want["fresnel_radius_m"] < 0.1
        point = result.clearance.tightest
        assert GEOD.inv(a.lon, a.lat, point.lon, point.lat)[2] == pytest.approx(
            point.at_km * 1000, abs=0.01
        )
