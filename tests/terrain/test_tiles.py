import numpy as np
import pytest
from geographiclib.geodesic import Geodesic as Oracle

from pathprofile.geodesy import Geodesic
from pathprofile.terrain import area
from pathprofile.terrain.products import COPERNICUS_30, COPERNICUS_90, SRTM
from pathprofile.terrain.tiles import is_open_sea, parse_tile_name, products_with, tile_name

EVERY_TILE = [(lat, lon) for lat in range(-90, 90) for lon in range(-180, 180)]


def names(tiles):
    return {tile_name(*tile) for tile in tiles}


@pytest.mark.parametrize(
    ("corner", "name"),
    [((-7, 110), "S07E110"), ((0, -1), "N00W001"), ((-17, 180), "S17W180"), ((5, -181), "N05E179")],
)
def test_names(corner, name):
    assert tile_name(*corner) == name


@pytest.mark.parametrize(
    ("text", "corner"),
    [
        ("N46E007 (1).hgt", (46, 7)),
        ("s17w069.hgt.zip", (-17, -69)),
        ("S16E166v2.3a.hgt.zip", (-16, 166)),
        ("n00_e006_3arc_v2.dt1", (0, 6)),
        ("Copernicus_DSM_COG_10_S07_00_E110_00_DEM.tif", (-7, 110)),
        ("N95E007.hgt", None),
        ("N46E0071.hgt", None),
        ("terrain.tif", None),
    ],
)
def test_tile_in_a_file_name(text, corner):
    assert parse_tile_name(text) == corner


def test_bitmap_equals_the_published_lists(shared):
    for product, file in (SRTM, "srtm_v3"), (COPERNICUS_30, "glo_30"), (COPERNICUS_90, "glo_90"):
        listed = set((shared / "terrain/tile-lists" / f"{file}.txt").read_text().split())
        assert names(tile for tile in EVERY_TILE if product in products_with(*tile)) == listed


def test_only_the_ocean_is_open_sea():
    assert is_open_sea(-12, 100) and is_open_sea(0, -150)
    java, caspian, rockall = (-7, 110), (41, 51), (57, -14)
    assert not any(is_open_sea(*tile) for tile in (java, caspian, rockall))


def test_boxes():
    assert names(area.in_box(-8, 110, -7, 111)) == {"S08E110"}
    assert names(area.in_box(-17.5, 179.5, -17.2, -179.5)) == {"S18E179", "S18W180"}


def test_a_path_needs_the_tile_whose_corner_it_clips():
    path = Geodesic(-0.3, 10.7, 0.3, 11.2999)
    assert names(area.along_path(path)) == {"S01E010", "N00E010", "N00E011"}
    assert "S01E011" in names(area.along_path(path, radius_km=1))
    assert names(area.along_path(Geodesic(-16.5, 179.9, -16.5, -179.9))) == {"S17E179", "S17W180"}


@pytest.mark.parametrize("place", [(-6.98, 110.41, 150), (69.6, 179.2, 200), (-7.5, 110.5, 0)])
def test_a_circle_against_points_spread_over_it(place):
    lat, lon, km = place
    spokes = [(each, 1) for each in np.arange(0, 360, 0.25)]
    spokes += [(each, share) for each in range(0, 360, 5) for share in np.arange(0, 1, 0.1)]
    ends = [Oracle.WGS84.Direct(lat, lon, azimuth, share * km * 1e3) for azimuth, share in spokes]
    expected = {(int(end["lat2"] // 1), int(end["lon2"] // 1)) for end in ends}
    assert area.around(lat, lon, km) == expected
