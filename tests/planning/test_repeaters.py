import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from pathprofile import (
    InputError,
    Link,
    Obstacle,
    Site,
    Surroundings,
    Terrain,
    analyze,
    find_repeaters,
)
from tests.ground import GEOD, write_hgt, write_tif

A, B = Site(0.45, 10.5, 30), Site(0.55, 10.5, 30)
LINK = Link(A, B, 15)
EAST_HILL, WEST_HILL = (0.5, 10.52), (0.5, 10.46)
ROW, COL = np.mgrid[:1201, :1201]


def cone(place, height_m):
    cells = np.hypot(ROW - (1 - place[0]) * 1200, COL - (place[1] - 10) * 1200)
    return 100 + np.maximum(height_m - 40 * cells, 0)


def square(place, half_deg=0.01):
    return [
        [
            (place[0] + half_deg * y, place[1] + half_deg * x)
            for y, x in ((-1, -1), (-1, 1), (1, 1), (1, -1))
        ]
    ]


@pytest.fixture(scope="module")
def two_hills(tmp_path_factory):
    """A wall across the whole plain, with a hill on it to each side of the path."""
    heights = np.maximum(cone(EAST_HILL, 400), cone(WEST_HILL, 400))
    heights[600] = np.maximum(heights[600], 400)
    return Terrain(write_hgt(tmp_path_factory.mktemp("hills"), heights=heights))


def near(stop, place):
    return GEOD.inv(stop.lon, stop.lat, *place[::-1])[2] < 900  # The hills are 920 m in radius.


def test_only_the_ridge_sees_both_sides_and_the_shortest_way_ranks_first(two_hills):
    study = find_repeaters(LINK, two_hills)
    stops = [each.stops[0] for each in study.candidates]
    assert study.direct.verdict == "obstructed"
    assert near(stops[0], (0.5, 10.5))
    assert all(abs(stop.lat - 0.5) < 0.004 for stop in stops)
    for one, other in itertools.combinations(stops, 2):
        assert GEOD.inv(one.lon, one.lat, other.lon, other.lat)[2] >= 500
    costs = [each.stops[0].antenna_m + 5 * each.length_km for each in study.candidates]
    assert costs == sorted(costs)


def test_polygons_confine_the_search_and_a_hill_counts_once(two_hills):
    areas = [square(EAST_HILL, 0.005), square(WEST_HILL, 0.005)]
    east, west = find_repeaters(LINK, two_hills, within=areas).candidates
    assert near(east.stops[0], EAST_HILL) and near(west.stops[0], WEST_HILL)
    (only,) = find_repeaters(LINK, two_hills, within=areas, exclude=[square(EAST_HILL)]).candidates
    assert near(only.stops[0], WEST_HILL)


def test_existing_towers_rank_first_if_they_are_tall_enough(two_hills):
    towers = [Site(*EAST_HILL, 25, "Good"), Site(0.48, 10.5, 25, "Low"), A]
    first = find_repeaters(LINK, two_hills, towers=towers).candidates[0].stops[0]
    assert (first.name, first.existing, first.antenna_m) == ("Good", True, 10)
    assert len(find_repeaters(LINK, two_hills, towers=towers, towers_only=True).candidates) == 1


def test_towers_far_away_or_off_the_terrain_do_not_stop_the_search(two_hills):
    towers = [Site(*EAST_HILL, 40, "Hill"), Site(3.6, 98.7, 40), Site(1.2, 10.5, 40)]
    study = find_repeaters(LINK, two_hills, towers=towers, towers_only=True)
    assert [each.stops[0].name for each in study.candidates] == ["Hill"]
    assert "no ground at 1 of the towers" in study.warnings[0]


def test_a_forest_of_land_cover_ranks_places_as_the_same_clutter_does(run):
    run("demo", "--out", ".")
    write_tif("cover.tif", np.full((40, 50), 10, np.uint8), -84.5, 36.5, 0.01)
    words = "repeaters -a 36.19833,-84.23056 -b 36.29897,-84.22326 --height 30 --freq 15 --count 2"
    covered, cluttered = (
        json.loads(run(*words.split(), "--dem", "terrain.tif", "--json", *more.split())[1])
        for more in ("--land-cover cover.tif --cover-heights 10=25", "--clutter 25")
    )
    assert covered["candidates"] == cluttered["candidates"] != []


def test_an_obstacle_rules_a_place_out(two_hills):
    forest = Obstacle(height_m=300, outline=tuple(map(tuple, square((0.48, 10.512), 0.008))))
    link = Link(A, B, 15, surroundings=Surroundings(obstacles=(forest,)))
    areas = [square(EAST_HILL, 0.003), square(WEST_HILL, 0.003)]
    (only,) = find_repeaters(link, two_hills, within=areas).candidates
    assert near(only.stops[0], WEST_HILL)


@pytest.fixture(scope="module")
def two_walls(tmp_path_factory):
    heights = np.full((1201, 1201), 100)
    heights[[570, 630]] = 500
    return Terrain(write_hgt(tmp_path_factory.mktemp("walls"), heights=heights))


def test_two_walls_take_two_repeaters(two_walls):
    study = find_repeaters(LINK, two_walls, count=3)
    first, second = study.candidates[0].stops
    assert (first.lat, second.lat) == pytest.approx((0.475, 0.525), abs=1e-5)
    chain = [A, *(Site(stop.lat, stop.lon, stop.antenna_m) for stop in (first, second)), B]
    assert {analyze(Link(*ends, 15), two_walls).verdict for ends in itertools.pairwise(chain)} == {
        "clear"
    }
    assert "Two repeaters" in study.reason


def test_when_nothing_works_it_says_why(two_walls):
    study = find_repeaters(LINK, two_walls, within=[square((0.5, 10.5))])
    assert not study.candidates
    assert "clear path to A" in study.reason
    study = find_repeaters(
        LINK, two_walls, within=[square((0.46, 10.52), 0.005), square((0.54, 10.52), 0.005)]
    )
    assert "Nor do two" in study.reason


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"within": [square(EAST_HILL)], "exclude": [square(EAST_HILL, 0.02)]}, "empty"),
        ({"within": [square((0.5, 11.5))]}, "no elevation file"),
        ({"within": [square((40, 10))]}, "limit"),
        ({"towers": [A], "towers_only": True}, "at an end"),
        ({"corridor_km": -1}, "corridor"),
        ({"count": 0}, "candidates"),
    ],
)
def test_bad_input_is_named(two_hills, options, cause):
    with pytest.raises(InputError, match=cause):
        find_repeaters(LINK, two_hills, **options)


def test_the_best_of_a_small_area_matches_brute_force(shared):
    terrain, summit = Terrain(shared / "terrain/indonesia"), (-7.5405556, 110.4466667)
    a, b = Site(-7.55347222, 110.4025, 30), Site(-7.545, 110.49013889, 30)
    needs = []
    for north, east in itertools.product(range(-4, 5), repeat=2):
        place = Site(summit[0] + north / 3600, summit[1] + east / 3600, 0)
        legs = [analyze(Link(end, place, 15), terrain) for end in (a, b)]
        need_m = max(leg.clearance.masts_needed[1].clear_m for leg in legs)
        needs.append((need_m + 5 * sum(leg.distance_km for leg in legs), need_m))
    (found,) = find_repeaters(
        Link(a, b, 15), terrain, within=[square(summit, 4.5 / 3600)]
    ).candidates
    # Rounded up to 0.1 m, at coordinates rounded to 0.1 m on a steep slope.
    assert found.stops[0].antenna_m == pytest.approx(min(needs)[1], abs=0.25)


def test_merapi_west_to_east_through_the_command(run, shared):
    ends = "-7.55347222,110.4025", "-7.545,110.49013889"
    common = "--freq", 15, "--dem", shared / "terrain/indonesia"
    search = "repeaters", "-a", ends[0], "-b", ends[1], "--height", 30, *common
    files = {"--plot": "r.svg", "--kml": "r.kml", "--report": "r.html"}
    status, out, _ = run(
        *search, "--json", "--towers", shared / "inputs/sites.csv", *itertools.chain(*files.items())
    )
    candidates = json.loads(out)["candidates"]
    assert status == 0 and candidates
    assert all(Path(name).stat().st_size for name in files.values())
    for each in candidates:
        verdicts = [
            {
                run(
                    "link",
                    "-a",
                    end,
                    "-b",
                    "{lat},{lon}".format(**each),
                    "--height",
                    f"30/{h}",
                    *common,
                )[1].split()[0]
                for end in ends
            }
            for h in (each["antenna_m"], each["antenna_m"] - 1)
        ]
        assert verdicts[0] == {"CLEAR"} != verdicts[1]
    assert "Two repeaters" in " ".join(run(*search, "--max-height", 40, "--count", 2)[1].split())
