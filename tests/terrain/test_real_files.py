"""Every real sample file, against GDAL's reading of it."""

import gzip
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pathprofile import Link, Site, Terrain, analyze
from pathprofile.geodesy import Geodesic
from pathprofile.profile import build_profile
from tests.ground import Surface


def surface_of(path, scratch):
    """Unpack under a name that GDAL accepts."""
    if path.suffix not in (".zip", ".gz"):
        return Surface(path)
    plain = scratch / f"{path.name[:7]}.hgt"
    if path.suffix == ".gz":
        plain.write_bytes(gzip.decompress(path.read_bytes()))
    else:
        with zipfile.ZipFile(path) as archive:
            plain.write_bytes(archive.read(archive.namelist()[0]))
    return Surface(plain)


def test_every_file_reads_as_gdal_reads_it(shared, tmp_path):
    files = [p for p in (shared / "terrain").rglob("*.*") if p.suffix not in (".md", ".txt")]
    assert len(files) >= 28
    rng = np.random.default_rng(1)
    for path in files:
        surface = surface_of(path, tmp_path)
        rows, cols = surface.posts.shape
        lat, lon = surface.place(rng.uniform(0, rows - 1, 3000), rng.uniform(0, cols - 1, 3000))
        # A millimetre: the same arithmetic in another order, on float32 heights.
        found = Terrain(path).heights_m(lat, lon)
        np.testing.assert_allclose(found, surface(lat, lon), atol=1e-3, err_msg=path.name)


@pytest.mark.parametrize("separately", [False, True])
def test_four_tiles_that_share_no_post_equal_their_mosaic(shared, separately):
    folder = shared / "terrain/copernicus"
    tiles = folder / "la_four_tiles"
    terrain = Terrain(sorted(tiles.iterdir()) if separately else tiles)
    whole = Surface(folder / "los_angeles_dem_geoid.tif")
    for ends in [(33.96, -118.04, 34.04, -117.96), (33.96, -118.0001, 34.04, -118.0001)]:
        profile = build_profile(Link(Site(*ends[:2], 9), Site(*ends[2:], 9), 15), terrain)
        at_m = np.linspace(0, profile.length_m, 5000)
        expected = whole(*profile.path.points(at_m))
        np.testing.assert_allclose(profile.ground_at(at_m), expected, atol=0.01)
        assert set(profile.allowance_m) == {4.0}


def test_two_resolutions_that_abut_leave_no_gap(shared):
    left, right = (shared / f"terrain/copernicus/glo_{n}.tif" for n in ("30_left", "90_right"))
    profile = build_profile(
        Link(Site(40.5, 42.96, 9), Site(40.52, 43.04, 9), 15), Terrain([left, right])
    )
    assert profile.is_complete
    points = profile.outline
    lat, lon = profile.path.points(points.distance_m)
    for path, side in (left, lon < 42.9997), (right, lon > 43.00001):
        np.testing.assert_allclose(
            points.ground_m[side], Surface(path)(lat[side], lon[side]), atol=0.01
        )
    assert np.abs(np.diff(points.ground_m[abs(lon - 43) < 0.001])).max() < 10


def test_a_path_crosses_the_seam_between_real_tiles(shared, tmp_path):
    folder = shared / "terrain/srtm3"
    profile = build_profile(Link(Site(0.4, 10.9, 9), Site(0.6, 11.1, 9), 15), Terrain(folder))
    at_m = np.linspace(0, profile.length_m, 5000)
    lat, lon = profile.path.points(at_m)
    west, east = Surface(folder / "N00E010.hgt"), surface_of(folder / "N00E011.hgt.zip", tmp_path)
    expected = np.where(lon < 11, west(lat, lon), east(lat, lon))
    np.testing.assert_allclose(profile.ground_at(at_m), expected, atol=0.01)
    assert [source.path.name for source in profile.sources] == ["N00E010.hgt", "N00E011.hgt.zip"]


def test_marsh_below_zero_is_land_and_not_sea_bed(shared):
    result = analyze(
        Link(Site(53.9, 9.25, 60), Site(53.95, 9.35, 60), 15), Terrain(shared / "terrain/srtm3")
    )
    assert result.profile.is_complete
    assert result.profile.ground_m.min() < -1
    assert not any("sea" in warning for warning in result.warnings)


def test_threads_that_share_a_small_cache_get_the_same_ground(shared):
    places = [shared / "terrain/other/N00E010_utm32n.tif", shared / "terrain/srtm3"]
    rng = np.random.default_rng(2)
    paths = [Geodesic(*ends) for ends in rng.uniform((0.1, 10.1) * 2, (0.9, 11.9) * 2, (16, 4))]
    alone, crowded = Terrain(places), Terrain(places, cache_mb=5)
    with ThreadPoolExecutor(8) as pool:
        for path, trace in zip(paths, pool.map(crowded.trace, paths), strict=True):
            np.testing.assert_array_equal(trace.ground_m, alone.trace(path).ground_m)
    assert crowded._cache.size_bytes <= 5 * 2**20 < alone._cache.size_bytes
