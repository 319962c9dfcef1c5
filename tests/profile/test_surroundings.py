"""Obstacles, land cover and measured profiles, through the command line."""

import json
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from pathprofile import Link, Obstacle, Site, Surroundings, Terrain, analyze
from tests.ground import GEOD, write_hgt, write_tif
from tests.readers.test_table import xlsx

F1_MID_M = math.sqrt(0.299792458 / 15 * 2500)


def spot(along_m, east_m=0):
    lon, lat, _ = GEOD.fwd(10.5, 0.2, 0, along_m)
    lon, lat, _ = GEOD.fwd(lon, lat, 90, east_m)
    return lat, lon


def box(start_m, end_m, west_m, east_m):
    corners = [(start_m, west_m), (end_m, west_m), (end_m, east_m), (start_m, east_m)]
    return [spot(*corner)[::-1] for corner in [*corners, corners[0]]]


@pytest.fixture
def hop(run, tmp_path):
    """10 km due north over level ground at 100 m, with 40 m masts and no earth bulge."""
    dem = write_hgt(tmp_path)

    def hop(*more, status=0, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
            more = (*more, f"--{name}", tmp_path / name)
        ends = "-a", "0.2,10.5", "-b", "{:.10f},{:.10f}".format(*spot(10_000))
        code, out, err = run(
            "link", *ends, "--height", 40, "--freq", 15, "--k", "inf", "--dem", dem, "--json", *more
        )
        assert code == status, err
        return err if status else json.loads(out)

    return hop


def geojson(rings, **properties):
    geometry = {"type": "Polygon", "coordinates": rings}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


@pytest.mark.parametrize(
    "table",
    [
        "distance_km,height_m,width_m\n5,45,2\n",
        "Daftar halangan\n\nNo;Jarak (m);Tinggi Pohon (m);Lebar (m)\n1;5000;45,0;2\n",
        "name,lat,lon,Height (ft),width\nmast,{:.9f},{:.9f},147.638,2\n".format(*spot(5000)),
    ],
)
def test_an_obstacle_from_a_table(hop, table):
    result = hop(obstacles=table)
    assert result["verdict"] == "obstructed"
    assert result["clearance"]["clearance_m"] == pytest.approx(-5, abs=1e-3)
    assert result["clearance"]["at_km"] == pytest.approx(5, abs=0.0011)


def test_a_tree_30_m_from_the_dish_obstructs(hop):
    assert hop(obstacles="distance (m),height,width\n30,41,4\n")["verdict"] == "obstructed"


def test_a_polygon_counts_over_its_part_of_the_footprint_but_not_in_its_hole(hop):
    result = hop(obstacles=geojson([box(4000, 7000, -99, 99), box(4500, 6900, -50, 50)], height=50))
    spans = sorted((o["start_km"], o["end_km"]) for o in result["clearance"]["obstructions"])
    np.testing.assert_allclose(spans, [(4, 4.5), (6.9, 7)], atol=1e-4)


def test_a_kml_polygon_takes_its_height_from_its_altitude(hop):
    ring = " ".join(f"{lon},{lat},36" for lon, lat in box(4990, 5010, -9, 9))
    kml = (
        "<kml><Placemark><Polygon><altitudeMode>{}</altitudeMode><outerBoundaryIs><LinearRing>"
        f"<coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
    )
    assert hop(obstacles=kml.format("relativeToGround"))["clearance"][
        "clearance_m"
    ] == pytest.approx(4)
    assert "no height above the ground" in hop(obstacles=kml.format("clampToGround"), status=2)


def test_a_line_of_trees_across_the_path(hop):
    line = {"type": "LineString", "coordinates": [spot(3000, e)[::-1] for e in (-200, 200)]}
    feature = json.dumps({"type": "Feature", "properties": {"tinggi": "50"}, "geometry": line})
    assert hop(obstacles=feature)["clearance"]["clearance_m"] == pytest.approx(-10)


def test_a_building_beside_the_line_counts_only_under_the_zone(hop):
    result = hop(obstacles=geojson([box(4990, 5010, 4, 30)], height=80))
    assert result["verdict"] == "obstructed"
    assert result["side_clearance"]["min_f1"] == pytest.approx(4 / F1_MID_M, abs=1e-3)
    assert result["side_clearance"]["right_m"] == pytest.approx(4, abs=0.01)
    assert any("Side clearance" in warning for warning in result["warnings"])
    assert hop(obstacles=geojson([box(4990, 5010, 7.2, 30)], height=80))["verdict"] == "clear"


def test_obstacles_of_other_links_are_left_out_with_a_warning(hop):
    table = "link,distance,height\nX - Y,5,90\nP - Q,5,10\n"
    assert hop("--name", "X/Y", obstacles=table)["verdict"] == "obstructed"
    assert hop("--name", "P/Q", obstacles=table)["verdict"] == "clear"
    assert "other links" in hop(obstacles=table)["warnings"][0]


@pytest.mark.parametrize("ground_m, verdict", [(104, "clear"), (109, "obstructed")])
def test_a_surveyed_place_has_no_allowance(hop, ground_m, verdict):
    assert hop(obstacles="distance,height\n5,25\n")["verdict"] == "marginal"
    result = hop(obstacles=f"distance,height,measured ground\n5,25,{ground_m}\n7,,\n")
    assert result["verdict"] == verdict
    assert result["clearance"]["clearance_m"] == pytest.approx(140 - 25 - ground_m)


@pytest.mark.parametrize(
    "table, cause",
    [
        ("distance,height\n5000,20\n", "5000 km"),
        ("distance,height\n50,20\n", "only 10.000 km"),
        ("distance,height\n5,\n6,3\n", "row 2"),
        ("distance,height\n5,-3\n", "-3 m"),
        ("distance,height,measured ground\n5,,99\n", "Write 0"),
        ("distance,height,survey format\n5,3,2\n", "Upgrade"),
    ],
)
def test_a_faulty_obstacle_is_an_error(hop, table, cause):
    assert cause in hop(obstacles=table, status=2)


def test_land_cover_gives_clutter_cell_by_cell(hop, tmp_path):
    classes = np.full((1200, 20), 30, dtype="uint8")
    classes[550] = 10  # One row of trees, 11 m deep, from 0.2449 to 0.245 N.
    classes[900:920] = 80
    cover = write_tif(tmp_path / "cover.tiff", classes, 10.499, 0.3, 1e-4)
    result = hop("--land-cover", cover, "--cover-heights", "10=38")
    assert result["clearance"]["clearance_m"] == pytest.approx(2)
    (trees,) = result["clearance"]["obstructions"]
    expected = [GEOD.inv(10.5, 0.2, 10.5, lat)[2] / 1000 for lat in (0.2449, 0.245)]
    assert [trees["start_km"], trees["end_km"]] == pytest.approx(expected, abs=1e-5)
    assert "twice" in result["warnings"][0]
    assert hop("--land-cover", cover)["clearance"]["clutter_m"] == 15


def test_ground_outside_the_land_cover_is_named(hop, tmp_path):
    cover = write_tif(tmp_path / "cover.tiff", np.full((500, 20), 60, "uint8"), 10.499, 0.25, 1e-4)
    assert "no height for 4.47 km" in hop("--land-cover", cover)["warnings"][0]


def test_a_measured_profile_replaces_the_terrain(hop):
    result = hop(
        profile="Jarak (m);Elevasi (m)\n0;500\n2500;520\n2500;561,5\n2500;520\n10000;540\n"
    )
    assert (result["a"]["ground_m"], result["b"]["ground_m"]) == (500, 540)
    assert result["clearance"]["clearance_m"] == pytest.approx(550 - 561.5, abs=1e-3)
    assert hop(profile="distance,elevation\n0,5\n4,\n6,5\n10,5\n")["verdict"] == "unknown"
    assert "runs from 0 to 8 km" in hop(profile="distance,elevation\n0,5\n8,5\n", status=2)


def test_the_written_profile_reads_back(hop, tmp_path):
    first = hop("--csv", tmp_path / "out.csv", obstacles="distance,height\n3,33\n")
    again = hop("--profile", tmp_path / "out.csv")
    assert again["clearance"]["clearance_m"] == pytest.approx(
        first["clearance"]["clearance_m"], abs=1e-3
    )


@pytest.mark.parametrize("header", ["Tinggi Bangunan", "Canopy height (m)", "Height", "Vegetation"])
def test_whatever_stands_on_a_measured_profile_counts(hop, header):
    found = hop(
        profile=f"km,elevation,obstacle,{header}\n0,100,,\n4,100,,\n5,100,3,30\n6,100,,\n10,100,,"
    )
    assert found["clearance"]["clearance_m"] == pytest.approx(10, abs=0.01)


def test_a_mistyped_link_name_is_told(run, tmp_path):
    Path("o.csv").write_text("link,km,height\nUp - Down,1,5\nUp - Dwon,2,90")
    words = "link -a 0.2,10.5 -b 0.3,10.5 --height 40 --freq 15 --name Up/Down --obstacles o.csv"
    assert "here: Up - Dwon." in run(*words.split(), "--dem", write_hgt(tmp_path))[2]


def test_a_sites_measured_ground_holds_for_every_link_and_the_lowest_counts(hop):
    rows = "link,lat,lon,height,measured ground\nOne,0.2,10.5,0,97\nTwo,0.2,10.5,0,92"
    found = hop("--title", "Three", obstacles=rows)
    assert (found["name"], found["a"]["ground_m"], found["b"]["ground_m"]) == ("Three", 92, 100)
    assert "measured as 92.0 m and as 97.0 m" in found["warnings"][0]


def test_a_filled_in_sheet_is_not_overwritten(hop):
    for _ in range(2):
        hop("--survey", "sheet.xlsx")
    book = openpyxl.load_workbook("sheet.xlsx")
    cells = (cell for sheet in book for row in sheet.rows for cell in row)
    header = next(c for c in cells if str(c.value).lower().startswith("measured ground"))
    header.offset(1, 0).value = 101
    book.save("sheet.xlsx")
    assert "holds measurements" in hop("--survey", "sheet.xlsx", status=2)


def test_numbers_that_were_not_understood_are_named(hop):
    profile = hop(profile="no,km,elevation,bamboo\n1,0,100,0\n2,10,100,30")
    obstacles = hop(obstacles="no,km,height,remark,span\n1,5,3,old,200")
    for found, header in (profile, "bamboo"), (obstacles, "span"):
        assert found["warnings"][0].endswith(f'no effect: "{header}".')


def test_obstacles_come_from_every_sheet_and_every_level(hop, tmp_path):
    header = ["km", "height"]
    (tmp_path / "o.xlsx").write_bytes(xlsx([header, [2, 1]], [header, [5, 30]], [["Notes"]]))
    found = hop("--obstacles", tmp_path / "o.xlsx")
    assert found["clearance"]["clearance_m"] == pytest.approx(10, abs=0.01)
    assert "These sheets" in found["warnings"][0]
    Path("pathprofile.toml").write_text(f"obstacles = '{tmp_path / 'o.xlsx'}'")
    assert hop(obstacles="km,height\n2,1")["clearance"] == found["clearance"]


@pytest.mark.parametrize(
    "table",
    [
        "km,height,radius\n4.5,30,600",
        "km,height,width,length\n4.5,30,5,1200",
        "start distance,end distance,height\n1,5.2,30",
        "no,km,height\n# 1,5,30",
        "jarak awal,panjang,tinggi\n4.2,900,30",
        "lat,lon,start distance,end distance,height\n0.21,10.5,1,5.2,30",
        "km,tinggi pohon,tinggi gedung\n5,3,30",
        "name,lat,lon,km,height\nTotal,,,5,30",
    ],
)
def test_an_obstacle_reaches_as_far_as_its_table_says(hop, table):
    assert hop(obstacles=table)["clearance"]["min_f1"] == pytest.approx(10 / F1_MID_M, abs=1e-3)


def kml(shape, corners, more=""):
    text = " ".join(",".join(map(str, corner)) for corner in corners)
    mode = "<altitudeMode>relativeToGround</altitudeMode>"
    drawn = f"<{shape}>{mode}<coordinates>{text}</coordinates></{shape}>"
    return f"<kml><Placemark><MultiGeometry>{drawn}</MultiGeometry></Placemark>{more}</kml>"


def test_each_way_to_draw_an_obstacle_counts(hop):
    ring, foot = [(*each, 30) for each in box(4500, 5500, -300, 300)], spot(5000)[::-1]
    label = f"<Point><coordinates>{foot[0]},{foot[1]}</coordinates></Point></MultiGeometry>"
    for text in (
        kml("LineString", [(*foot, 0), (*foot, 30)]),
        kml("LineString", ring),
        kml("LinearRing", ring).replace("</MultiGeometry>", label),
    ):
        assert hop(obstacles=text)["clearance"]["min_f1"] == pytest.approx(10 / F1_MID_M, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (kml("Point", [(10, 1, 5)], "<NetworkLink/>"), "network links"),
        (
            "<kml><Placemark><Model><Location><longitude>10.5</longitude><latitude>0.25</latitude>"
            "</Location></Model></Placemark></kml>",
            "no height",
        ),
        ('{"type": "Feature", "properties": {"height": 9}, "geometry": null}', "no coordinates"),
        ("km,height\n", "no rows"),
        ("km,height,measured ground\n5,0,1000", "must agree within 100 m"),
    ],
)
def test_an_obstacle_that_would_be_lost_is_an_error(hop, text, cause):
    assert cause in hop(obstacles=text, status=2)


def test_a_measurement_far_from_the_terrain_is_doubted_unless_the_canopy_explains_it(hop):
    for height_m, is_doubted in (0, True), (20, False):
        found = hop(obstacles=f"km,height,measured ground\n5,{height_m},80")
        assert any("the terrain has 100.0 m" in each for each in found["warnings"]) is is_doubted


def test_an_obstacle_without_its_minus_sign_is_noticed(tmp_path):
    terrain = Terrain(write_hgt(tmp_path, "S08E110.hgt"))
    around = Surroundings(obstacles=[Obstacle(height_m=60, lat=7.55, lon=110.5, name="Hotel")])
    link = Link(Site(-7.5, 110.5, 40), Site(-7.6, 110.5, 40), 15, surroundings=around)
    assert analyze(link, terrain).warnings[0].startswith("Hotel would stand on the path")


def test_two_sites_in_the_sea_are_told_in_the_reason():
    terrain, places = Terrain(offline=True), [(7.515, 110.405), (7.58, 110.405)]
    for ground_m, is_told in (None, True), (0, False):
        link = Link(*(Site(*place, 30, ground_m=ground_m) for place in places), 15)
        assert analyze(link, terrain).reason.startswith("Both sites are in the sea") is is_told
