import itertools
import json
import subprocess
import sys
from collections import defaultdict

import numpy as np
import pytest

from pathprofile import Criteria, InputError, Site, Terrain, TerrainError, Verdict
from pathprofile.model.surroundings import Obstacle, Surroundings
from pathprofile.planning.screening import areas
from pathprofile.planning.screening import study as study_module
from pathprofile.planning.screening.areas import SiteIndex
from pathprofile.planning.screening.matrix import Screening, matrix
from pathprofile.planning.screening.scene import BYTES_PER_POST, Scene, _tops
from pathprofile.planning.screening.study import Study
from tests.ground import GEOD, write_hgt


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    heights = np.kron(np.random.default_rng(1).uniform(0, 90, (241, 241)), np.ones((5, 5)))
    return write_hgt(tmp_path_factory.mktemp("dem"), heights=heights[:1201, :1201])


def towers(count, seed=0, spread_deg=0.3):
    places = np.random.default_rng(seed).uniform(-spread_deg, spread_deg, (count, 2)) + np.array(
        [0.5, 10.5]
    )
    return [Site(lat, lon, 70, f"T{seed}.{i}") for i, (lat, lon) in enumerate(places.tolist())]


@pytest.mark.parametrize("side_deg", [None, 0.25])
@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (-7, 180), (73, 20), (88.5, 0)])
def test_the_index_finds_the_pairs_that_brute_force_does(lat, lon, side_deg, monkeypatch):
    monkeypatch.setattr(areas, "_TRIES", 3000)
    random = np.random.default_rng(2)
    lats, lons = lat + random.uniform(-1, 1, 400), (lon + random.uniform(179, 181, 400)) % 360 - 180
    lats[:200], lons[:200] = lats[:200].round(1), lons[:200].round(1)  # Midpoints on grid lines.
    a, b = np.triu_indices(400, 1)
    lengths_m = GEOD.inv(lons[a], lats[a], lons[b], lats[b])[2]
    # One pair is exactly at the limit, and another a tenth of a millimetre beyond.
    for max_m in np.sort(lengths_m)[9000] - (0, 1e-4):
        index, found = SiteIndex(lats, lons, 400, 0, max_m), []
        for area in index.areas(side_deg):
            rows, i, j = index.pairs(area)
            found += zip(rows[i].tolist(), rows[j].tolist(), strict=True)
        near = lengths_m <= max_m
        assert sorted(found) == list(zip(a[near].tolist(), b[near].tolist(), strict=True))


def test_tops_are_the_highest_of_their_squares():
    posts = np.random.default_rng(3).uniform(0, 100, (531, 18)).astype("f4")
    posts[258, 7] = np.nan
    highest = np.nan_to_num(posts, nan=np.inf, posinf=np.inf)
    expected = [
        [highest[r : r + 7, c : c + 7].max() for c in range(0, 18, 2)] for r in range(0, 531, 2)
    ]
    np.testing.assert_array_equal(_tops(posts), expected)


def test_one_list_against_another(dem):
    hubs, others, terrain = towers(5, 1), towers(40, 2), Terrain(dem)
    both = matrix(hubs + others, 11, terrain, max_km=30, include_obstructed=True)
    expected = [pair for pair in both if pair.a in hubs and pair.b in others]
    found = list(matrix(hubs, 11, terrain, max_km=30, against=others, include_obstructed=True))
    assert len(found) > 40
    assert [(p.a, p.b, p.verdict) for p in found] == [(p.a, p.b, p.verdict) for p in expected]


@pytest.mark.parametrize("cache_mb", [256, 5])
def test_each_sites_best(dem, cache_mb):
    sites, terrain = towers(60), Terrain(dem, cache_mb=cache_mb)
    partners = defaultdict(list)
    for pair in matrix(sites, 11, terrain, max_km=25):
        for own, other in (pair.a, pair.b), (pair.b, pair.a):
            partners[own].append((pair.verdict is not Verdict.CLEAR, -pair.min_f1, other.name))
    expected = [(site, each[2]) for site in sites for each in sorted(partners[site])[:3]]
    assert max(map(len, partners.values())) > 3
    assert [(p.a, p.b.name) for p in matrix(sites, 11, terrain, max_km=25, best=3)] == expected


def test_sites_at_one_place_are_unknown_and_never_best(dem):
    sites = [*towers(30), Site(0.5, 10.5, 30, "one"), Site(0.5, 10.5, 40, "twin")]
    run = Screening(Study(Terrain(dem), 11, Criteria(), Surroundings()), sites, None, 50)
    *_, last = np.concatenate(list(run.blocks())).tolist()
    assert last[:2] == (30, 31)
    assert (last[3], run.counts[Verdict.UNKNOWN]) == (0, 1)
    assert any("at one place" in warning for warning in run.warnings)
    assert all(p.distance_km for p in matrix(sites, 11, Terrain(dem), max_km=50, best=40))


def test_land_without_a_file_is_unknown_and_named(dem):
    sites = [*towers(3, spread_deg=0.05), Site(1.01, 10.5, 300, "beyond")]
    run = Screening(Study(Terrain(dem), 11, Criteria(), Surroundings()), sites, None, 100)
    list(run.blocks())
    assert run.counts[Verdict.UNKNOWN] == 3
    assert "N01E010" in run.warnings[0]
    assert "beyond" in run.warnings[1]
    with pytest.raises(TerrainError, match="S08E110"):
        matrix([Site(-7.5, 110.4, 30), Site(-7.6, 110.4, 30)], 11, Terrain(dem), max_km=50)


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_sites_make_no_pairs(dem, count):
    assert list(matrix(towers(count), 11, Terrain(dem), max_km=50)) == []
    assert list(matrix(towers(2), 11, Terrain(dem), max_km=50, against=[])) == []


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"max_km": 0}, "max-km"),
        ({"max_km": 501}, "max-km"),
        ({"max_km": float("nan")}, "max-km"),
        ({"best": 0}, "best"),
        ({"frequency_ghz": 15000}, "freq"),
        ({"surroundings": Surroundings(obstacles=[Obstacle(height_m=9, at_km=1)])}, "obstacles"),
    ],
)
def test_bad_input_is_refused_at_the_call(dem, wrong, field):
    given = {"frequency_ghz": 11, "terrain": Terrain(dem), "max_km": 50} | wrong
    with pytest.raises(InputError) as caught:
        matrix(towers(2), **given)
    assert caught.value.field == field


def test_a_small_cache_makes_small_scenes_and_the_same_answers(dem, monkeypatch):
    sites, sizes = towers(300, spread_deg=0.45), []
    expected = list(matrix(sites, 11, Terrain(dem), max_km=12))

    def noting(window, criteria):
        sizes.append(window.posts * BYTES_PER_POST)
        return Scene(window, criteria)

    monkeypatch.setattr(study_module, "Scene", noting)
    found = list(matrix(sites, 11, Terrain(dem, cache_mb=2), max_km=12))
    assert len(sizes) > 10
    assert max(sizes) < 2 * 2**20
    assert [(p.a, p.b, p.verdict) for p in found] == [(p.a, p.b, p.verdict) for p in expected]
    np.testing.assert_allclose([p.min_f1 for p in found], [p.min_f1 for p in expected], atol=1e-4)


WITHOUT_NUMBA = """
import json, sys
sys.modules["numba"] = None
from pathprofile import Site, Terrain
from pathprofile.model.radio import Antenna, Radio
from pathprofile.planning.screening.compiled import IS_COMPILED
from pathprofile.planning.screening.matrix import matrix
from pathprofile.planning.screening.visibility import visibility

def results(dem):
    sites = [Site(0.5 + i % 5 / 71, 10.5 + i // 5 / 53, 60) for i in range(25)]
    pairs = list(matrix(sites, 11, Terrain(dem), max_km=50))
    dish = Antenna(gain_dbi=35)
    hub = Site(0.5003, 10.5004, 20, antenna=dish, radio=Radio(power_dbm=20))
    seen = visibility(hub, 11, Terrain(dem), radius_km=0.6, cell_m=50, antenna=dish)
    layers = seen.clear_m, seen.marginal_m, seen.level_dbm
    return [p.min_f1 for p in pairs] + [x for each in layers for x in each[seen.within].tolist()]
"""


def test_the_same_answers_without_numba(dem):
    script = WITHOUT_NUMBA + "print(json.dumps([IS_COMPILED, results(sys.argv[1])]))"
    done = subprocess.run([sys.executable, "-c", script, dem], capture_output=True, text=True)
    assert not done.stderr
    is_compiled, slow = json.loads(done.stdout)
    exec(WITHOUT_NUMBA.replace('sys.modules["numba"] = None', ""), names := {})
    assert not is_compiled
    # Python adds single-precision numbers in single precision, where compiled code widens them.
    np.testing.assert_allclose(slow, names["results"](dem), atol=1e-3)


def test_pairs_of_a_short_list_come_in_its_order(dem):
    sites = towers(50, spread_deg=0.45)
    found = matrix(sites, 11, Terrain(dem), max_km=200, include_obstructed=True)
    assert [(pair.a, pair.b) for pair in found] == list(itertools.combinations(sites, 2))


def test_a_tile_between_the_sites_is_downloaded_too(tmp_path, monkeypatch):
    def fetch(store, lat, lon):
        folder = store.folders()[0]
        folder.mkdir(parents=True, exist_ok=True)
        fetched.append(lon)
        return write_hgt(folder, f"N00E{lon:03d}.hgt")

    fetched = []
    monkeypatch.setattr("pathprofile.terrain.store.TileStore.fetch", fetch)
    west, east = ([Site(0.5 + i / 500, lon, 900) for i in range(8)] for lon in (10.99, 12.01))
    found = list(matrix(west, 11, Terrain(), max_km=150, against=east))
    assert fetched == [10, 12, 11]
    assert [pair.verdict for pair in found] == [Verdict.CLEAR] * 64
