import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

from pathprofile import (
    Antenna,
    Criteria,
    Link,
    Rule,
    Site,
    Terrain,
    analyze,
    find_heights,
    find_tower_heights,
)
from tests.ground import Surface, Walk, write_hgt

SIGHT = Criteria(rules=(Rule(math.inf, 0),), terrain_error_m=0)
BARAT_SELATAN = ["-a", "-7.55347222,110.4025", "-b", "-7.58513889,110.43", "--freq", 7.5]


@pytest.fixture
def ridge(tmp_path):
    """A ridge 30 m high, a quarter of the way from 0.2 N to 0.3 N: 0.75 a + 0.25 b >= 30."""
    heights = np.full((1201, 1201), 100)
    heights[930] = 130
    return Terrain(write_hgt(tmp_path, heights=heights))


def over_ridge(a_m=0, b_m=0):
    return Link(Site(0.2, 10.5, a_m), Site(0.3, 10.5, b_m), 15, criteria=SIGHT)


# 0.05 m: each height is rounded up to a centimetre, and the other end has three times the lever.
@pytest.mark.parametrize(
    "link, options, expected",
    [
        (over_ridge(), {}, (36, 12)),  # The foot of the perpendicular from the origin.
        (over_ridge(), {"max_height_m": 32}, (32, 24)),
        (over_ridge(), {"min_height_m": (0, 21)}, (33, 21)),
        (over_ridge(), {"min_height_m": 50}, (50, 50)),
        (over_ridge(a_m=20), {"fixed": "a"}, (20, 60)),
        (over_ridge(b_m=6), {"fixed": "b", "max_height_m": (40, 3)}, (38, 6)),
    ],
)
def test_best_pair_over_one_ridge(ridge, link, options, expected):
    study = find_heights(link, ridge, **options)
    assert study.best == pytest.approx(expected, abs=0.05)
    assert study.result.verdict == "clear"


def test_the_curve_over_one_ridge_is_its_line(ridge):
    a_m, b_m = np.array(find_heights(over_ridge(), ridge, max_height_m=60).curve).T
    assert (a_m[0], b_m[0], a_m[-1], b_m[-1]) == pytest.approx((20, 60, 40, 0), abs=0.05)
    assert (0.75 * a_m + 0.25 * b_m - 30).min() >= 0
    np.testing.assert_allclose(0.75 * a_m + 0.25 * b_m, 30, atol=0.02)


def test_no_pair_says_why(ridge, tmp_path):
    study = find_heights(over_ridge(), ridge, max_height_m=29)
    assert (study.best, study.curve, study.verdict) == (None, (), "obstructed")
    assert "36.0 m and 12.1 m" in study.reason
    heights = np.full((1201, 1201), 100)
    heights[930] = -32768
    study = find_heights(over_ridge(), Terrain(write_hgt(tmp_path, heights=heights)))
    assert (study.best, study.best_without_allowance, study.verdict) == (None, None, "unknown")


def test_the_masts_that_are_suggested_clear_and_keep_a_fixed_end(ridge):
    reason = find_heights(over_ridge(a_m=20), ridge, fixed="a", max_height_m=30).reason
    assert (reason.values["a"], reason.values["b"]) == pytest.approx((20, 60), abs=0.11)
    assert analyze(over_ridge(20, reason.values["b"]), ridge).verdict == "clear"


def test_there_is_room_for_a_diversity_antenna(ridge):
    link = over_ridge()
    link = replace(link, b=replace(link.b, antenna=Antenna(diameter_m=1, diversity_spacing_m=16)))
    assert find_heights(link, ridge).best == pytest.approx((33, 21), abs=0.05)
    assert find_tower_heights([link], ridge).towers[1].antenna_m == pytest.approx(21, abs=0.05)


def test_a_list_is_held_to_one_terrain_and_its_towers_are_compared(run, ridge, tmp_path):
    ends = "lat_a,lon_a,lat_b,lon_b,{}\n0.2,10.5,0.3,10.5,{}".format
    words = "heights", "l.csv", "--freq", 15, "--dem", tmp_path
    Path("l.csv").write_text(ends("dem", "other.tif"))
    assert "has a dem column" in run(*words)[2]
    Path("l.csv").write_text(ends("Maximum height", 12))
    assert "the list's tower there is 12 m high" in run(*words)[2]


def demands(link, surface):
    """By a fine walk: each place's share of the way, and what the default rules need there."""
    walk = Walk(
        replace(link, a=replace(link.a, antenna_agl_m=0), b=replace(link.b, antenna_agl_m=0)),
        surface,
        0.5,
    )
    taper = np.minimum(1, np.minimum(walk.x, walk.length - walk.x) / 250)
    rules = (4 / 3, 1), (157 / (144 + 2670e3 / walk.length), 0.3)
    needs = [share * walk.f1 + 10 * taper - walk.clearance(k) for k, share in rules]
    return walk.x / walk.length, np.maximum(*needs)


def test_real_pairs_just_clear_and_match_brute_force(shared):
    path = shared / "terrain/srtm3/N00E010.hgt"
    terrain, surface, rng = Terrain(path), Surface(path), np.random.default_rng(5)
    for lat, lon, north, east in rng.uniform(
        (0.2, 10.2, -0.05, -0.05), (0.8, 10.8, 0.05, 0.05), (10, 4)
    ):
        link = Link(Site(lat, lon, 0), Site(lat + north, lon + east, 0), 15)
        best = find_heights(link, terrain).best
        for less_a, less_b in (0, 0), (1, 0), (0, 1):
            a, b = (
                replace(link.a, antenna_agl_m=best.a_m - less_a),
                replace(link.b, antenna_agl_m=best.b_m - less_b),
            )
            assert (analyze(replace(link, a=a, b=b), terrain).verdict == "clear") == (
                not less_a + less_b
            )
        share, need = (each[1:] for each in demands(link, surface))
        tried = np.arange(0, 2 * best.a_m + 1, 0.1)
        least = min(math.hypot(a, max(((need - (1 - share) * a) / share).max(), 0)) for a in tried)
        # The walk's steps can miss a crest by 0.25 m times the slope.
        assert math.hypot(*best) == pytest.approx(least, abs=0.3)


def test_towers_match_another_solver(shared):
    path = shared / "terrain/srtm3/N00E010.hgt"
    terrain, surface = Terrain(path), Surface(path)
    sites = [
        Site(*place, 0)
        for place in np.random.default_rng(6).uniform((0.4, 10.4), (0.46, 10.46), (5, 2))
    ]
    pairs = list(itertools.combinations(range(5), 2))[:8]
    links = [Link(sites[a], sites[b], 15) for a, b in pairs]
    study = find_tower_heights(links, terrain, min_height_m=10)
    found = np.array([tower.antenna_m for tower in study.towers])
    walks = [demands(link, surface) for link in links]
    rows = np.concatenate(
        [
            np.outer(1 - s, np.eye(5)[a]) + np.outer(s, np.eye(5)[b])
            for (s, _), (a, b) in zip(walks, pairs, strict=True)
        ]
    )
    need = np.concatenate([need for _, need in walks])
    near = rows @ found - need < 2  # The others are checked on the answer, below.
    other = minimize(
        lambda h: h @ h / 1000,
        np.full(5, 500.0),
        jac=lambda h: h / 500,
        bounds=[(10, 1000)] * 5,
        method="SLSQP",
        tol=1e-10,
        constraints={
            "type": "ineq",
            "fun": lambda h: rows[near] @ h - need[near],
            "jac": lambda _: rows[near],
        },
    )
    assert (rows @ other.x - need).min() > -1e-6
    np.testing.assert_allclose(found, other.x, atol=0.3)  # As above.
    assert {hop.verdict for hop in study.hops} == {"clear"}
    alone = np.full(5, 10.0)
    for link, ends in zip(links, pairs, strict=True):
        np.maximum.at(alone, list(ends), find_heights(link, terrain, min_height_m=10).best)
    assert found @ found < 0.99 * alone @ alone


def test_a_hop_that_cannot_clear_is_named_and_does_not_raise_its_towers(ridge):
    free = Link(Site(0.2, 10.5, 0), Site(0.1, 10.5, 0), 15, name="South", criteria=SIGHT)
    study = find_tower_heights([over_ridge(), free], ridge, min_height_m=8, max_height_m=20)
    assert [tower.antenna_m for tower in study.towers] == [8, None, 8]
    assert [hop.verdict for hop in study.hops] == ["obstructed", "clear"]
    assert study.warnings[0].startswith("A - B: No heights within the limits")


def test_the_command_agrees_with_link_and_writes_every_output(run, shared):
    common = [*BARAT_SELATAN, "--dem", shared / "terrain/indonesia", "--name", "AT&T <b>]]> $5/B"]
    files = {"--plot": "h.svg", "--kml": "h.kmz", "--report": "h.html", "--out": "h.csv"}
    status, out, _ = run(
        "heights", *common, "--max-height", 80, "--json", *itertools.chain(*files.items())
    )
    found = json.loads(out)
    assert status == 0
    assert all(Path(name).stat().st_size for name in files.values())
    assert "<b>]]>" not in Path("h.html").read_text("utf-8")
    for pair in found["best"], found["curve"][0], found["curve"][-1]:
        assert run("link", *common, "--height", "{a_m}/{b_m}".format(**pair))[1].startswith("CLEAR")
    mapped = "{a_m}/{b_m}".format(**found["best_without_allowance"])
    assert run("link", *common, "--height", mapped)[1].startswith("MARGINAL")
    assert run(
        "heights",
        *common,
        "--max-height",
        5,
        "--plot",
        "no.png",
        "--kml",
        "no.kml",
        "--report",
        "no.html",
    )[1].startswith("No heights")


def test_the_command_on_a_list(run, shared):
    words = shared / "inputs/links.csv", "--dem", shared / "terrain/indonesia", "--max-height", 150
    status, out, _ = run(
        "heights", *words, "--json", "--kml", "t.kml", "--report", "t.html", "--out", "t.xlsx"
    )
    found = json.loads(out)
    assert status == 0
    assert [t["name"] for t in found["towers"]] == [
        "Barat",
        "Barat Laut",
        "Timur",
        "Puncak",
        "Utara",
        "Selatan",
    ]
    assert [link["verdict"] for link in found["links"]] == [
        "clear",
        "obstructed",
        "clear",
        "clear",
        "clear",
    ]
    assert "clear 4 of 5" in run("heights", *words)[1]


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--freq", 15], "either one link"),
        ([*BARAT_SELATAN, "--fix", "a"], "--height"),
        ([*BARAT_SELATAN, "--min-height", 50, "--max-height", 40], "above the greatest"),
        ([*BARAT_SELATAN, "--max-height", -3], "-3 m"),
    ],
)
def test_bad_input_is_named(run, words, cause):
    status, _, err = run("heights", *words, "--offline")
    assert (status, cause in err) == (2, True), err
