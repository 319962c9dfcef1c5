import io
import json
import zipfile

import numpy as np
import pytest
import rasterio
from defusedxml import ElementTree
from PIL import Image

from pathprofile.writers.visibility import MAST_SHADES
from tests.ground import write_hgt

RADIO = "--power", 20, "--gain", "38/30"


@pytest.fixture
def given(tmp_path):
    """A plain with a wall to the north-east of the site, and a void to its west."""
    heights = np.full((1201, 1201), 100)
    heights[585:590, 600:625] = 150
    heights[600, 585] = -32768
    dem = write_hgt(tmp_path, heights=heights)
    return "-a", "0.5,10.5", "--height", "30/25", "--freq", 11, "--dem", dem


def test_the_raster_agrees_with_link_at_its_own_coordinates(run, tmp_path, given):
    out = tmp_path / "map.tif"
    status, text, _ = run("visibility", *given, *RADIO, "--max-km", 3, "--out", out, "--json")
    assert status == 0
    assert sum(json.loads(text)["area_km2"].values()) == pytest.approx(np.pi * 9, rel=0.01)
    with rasterio.open(out) as file:
        assert (file.crs, file.descriptions) == (
            "EPSG:4326",
            ("clear_m", "marginal_m", "level_dbm"),
        )
        bands = file.read()
        assert file.xy(file.height // 2, file.width // 2) == pytest.approx((10.5, 0.5), abs=1e-9)
        assert np.isnan(bands[0][file.index(10.48, 0.5)])
        assert np.isnan(bands[:, 0, 0]).all()
        for place in (10.51, 0.52), (10.51, 0.48):
            row, col = file.index(*place)
            lon, lat = file.xy(row, col)
            link = json.loads(run("link", *given, *RADIO, "-b", f"{lat},{lon}", "--json")[1])
            clear_m, marginal_m, level_dbm = bands[:, row, col]
            assert (clear_m <= 25, marginal_m > 25) == (
                link["verdict"] == "clear",
                link["verdict"] == "obstructed",
            )
            # The ground is level across the rays here, so nothing is lost between them.
            assert level_dbm == pytest.approx(link["budget"]["a_to_b"]["rsl_dbm"], abs=0.1)


def test_the_overlay_lies_where_it_belongs(run, tmp_path, given):
    kmz, plot = tmp_path / "map.kmz", tmp_path / "map.png"
    words = "--max-km", 3, "--name", "<i>$Hub$", "--kml", kmz, "--plot", plot
    assert run("visibility", *given, *words)[0] == 0
    assert Image.open(plot).width > 1000
    with zipfile.ZipFile(kmz) as archive:
        document = ElementTree.fromstring(archive.read("doc.kml"))
        overlay, key = (document.find(f".//{{*}}{tag}Overlay") for tag in ("Ground", "Screen"))
        picture, legend = (
            Image.open(io.BytesIO(archive.read(each.findtext(".//{*}href")))).convert("RGBA")
            for each in (overlay, key)
        )
    west, south, east, north = (
        float(overlay.findtext(f".//{{*}}{side}")) for side in ("west", "south", "east", "north")
    )

    def colour(lat, lon):
        x, y = (lon - west) / (east - west), (north - lat) / (north - south)
        return "#" + bytes(picture.getpixel((x * picture.width, y * picture.height))).hex()

    assert colour(0.48, 10.51) == MAST_SHADES[1].colour  # The allowance alone is 10 m.
    assert colour(0.524, 10.51) == MAST_SHADES[-2].colour
    assert colour(0.5, 10.48) == MAST_SHADES[-1].colour
    assert picture.getpixel((0, 0))[3] == 0
    assert tuple(bytes.fromhex(MAST_SHADES[0].colour[1:])) in {c for _, c in legend.getcolors(9999)}


def test_a_radio_without_gains_gives_no_level(run, tmp_path, given):
    status, _, err = run("visibility", *given, "--max-km", 1, "--power", 20, "--out", "m.tif")
    assert (status, "No level" in err) == (0, True)
    with rasterio.open("m.tif") as file:
        assert file.count == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "--max-km"),
        (("--max-km", 50, "--cell", 5), "17 m or more"),
        (("--max-km", 1, "--kml", "map.kml"), ".kmz"),
        (("--max-km", 1, "-a", "0.5,10.4875"), "void"),
        (("--max-km", 1, "-a", "-7.5,110.4"), "S08E110"),
    ],
)
def test_bad_input(run, given, words, cause):
    status, _, err = run("visibility", *given, *words)
    assert (status, cause in err) == (2, True)
