import json
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pypdf
import pytest
from geographiclib.geodesic import Geodesic

import pathprofile as pp
from pathprofile.demo import write_demo_terrain
from pathprofile.model.surroundings import MeasuredProfile
from pathprofile.planning.survey import plan_survey
from pathprofile.readers.maps import read_features

A, B = (36.19833, -84.23056), (36.38286, -84.11993)
GROUND, HEIGHT, MAPPED, TOP, BEARS, STRETCH, _, LAT, LON = range(2, 11)


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    write_demo_terrain(path := tmp_path_factory.mktemp("dem") / "terrain.tif")
    return path


@pytest.fixture
def ridge(dem):
    ends = "-a", "{},{}".format(*A), "-b", "{},{}".format(*B)
    return "link", *ends, "--height", "30/52", "--freq", 15, "--dem", dem


@pytest.fixture
def merapi(shared):
    ends = "-a", "-7.55347222,110.4025", "-b", "-7.58513889,110.43", "--name", "Barat/Selatan"
    dem = shared / "terrain/indonesia/merapi_srtm1.tif"
    return "link", *ends, "--height", "30/52", "--freq", 7.5, "--dem", dem


def fill(sites_m=0.0, places_m=0.0, tree=lambda row: 0, skip=lambda row: False):
    """Enter the mapped ground, moved by so many metres."""
    book = openpyxl.load_workbook("s.xlsx")
    for row in book.worksheets[0].iter_rows(min_row=2):
        assert row[GROUND].value is None
        if row[TOP].value is None:
            row[GROUND].value = row[MAPPED].value + sites_m
        elif not skip(row):
            row[GROUND].value, row[HEIGHT].value = row[MAPPED].value + places_m, tree(row)
    book.save("filled.xlsx")


def verdict(run, link, *options):
    status, out, error = run(*link, "--json", *options)
    assert status == 0, error
    return json.loads(out)["verdict"]


@pytest.mark.parametrize("lang", ["en", "id"])
@pytest.mark.parametrize("which", ["ridge", "merapi"])
def test_the_round_trip_settles_a_marginal_link(run, request, which, lang):
    link = request.getfixturevalue(which)
    assert verdict(run, link, "--survey", "s.xlsx", "--lang", lang) == "marginal"
    assert verdict(run, link, "--obstacles", "s.xlsx") == "marginal"
    for entered, expected in [
        ({}, "clear"),
        ({"places_m": -6}, "clear"),
        ({"places_m": 8}, "obstructed"),
        ({"sites_m": -8, "places_m": -8}, "clear"),
        ({"sites_m": 8, "places_m": 8}, "clear"),
        ({"sites_m": -8}, "obstructed"),
        # Mapped ground and the limit are each rounded to 0.1 m, at the sites too.
        ({"tree": lambda row: row[BEARS].value - 0.05}, "clear"),
        ({"tree": lambda row: row[BEARS].value + 0.2}, "obstructed"),
        ({"skip": lambda row: row[BEARS].value < 6}, "marginal"),
    ]:
        fill(**entered)
        assert verdict(run, link, "--obstacles", "filled.xlsx") == expected, entered


def test_a_network_sheet_settles_each_link(run, shared):
    dem = shared / "terrain/indonesia/merapi_srtm1.tif"
    batch = "batch", shared / "inputs/links.csv", "--dem", dem
    assert "2 clear, 1 marginal, 2 obstructed" in run(*batch, "--survey", "s.xlsx")[1]
    fill()
    _, out, error = run(*batch, "--obstacles", "filled.xlsx")
    assert "3 clear, 2 obstructed" in out and "was not used" not in error


def test_a_newer_sheet_is_refused(run, ridge):
    run(*ridge, "--survey", "s.xlsx", "--lang", "id")
    book = openpyxl.load_workbook("s.xlsx")
    book.worksheets[0]["P2"] = 2
    book.save("s.xlsx")
    status, _, error = run(*ridge, "--obstacles", "s.xlsx")
    assert status == 2 and "format 2" in error


def over(ground_m, masts_m, dem, **more):
    """A link of 10 km over a given profile."""
    far = Geodesic.WGS84.Direct(*A, 20, 10_000)
    km = tuple(np.linspace(0, 10, len(ground_m)))
    around = pp.Surroundings(profile=MeasuredProfile(distance_km=km, ground_m=ground_m), **more)
    sites = pp.Site(*A, masts_m[0]), pp.Site(far["lat2"], far["lon2"], masts_m[1])
    return pp.analyze(pp.Link(*sites, 15, surroundings=around), pp.Terrain(dem))


def entered(survey, ground_m):
    return [
        pp.Obstacle(
            lat=it.lat, lon=it.lon, width_m=it.stretch_m, ground_m=ground_m(it), height_m=0,
            highest=True,
        )
        for it in survey.places
    ]  # fmt: skip


def test_one_measurement_does_not_vouch_for_kilometres(dem):
    survey = plan_survey(over((100, 100), (13, 13), dem))
    assert survey.verdict == "marginal" and "too long for 20 places" in survey.notes[0]
    assert max(place.stretch_m for place in survey.places) <= 201
    again = over((100, 100), (13, 13), dem, obstacles=entered(survey, lambda _: 100))
    assert again.verdict == "marginal"
    # The next sheet goes on with other ground.
    assert not {round(p.at_km, 1) for p in survey.places} >= {
        round(p.at_km, 1) for p in plan_survey(again).places
    }


def test_missing_ground_is_listed_and_can_be_measured(dem):
    ground = (100.0,) * 50 + (float("nan"),) + (100.0,) * 50
    survey = plan_survey(over(ground, (40, 40), dem))
    assert survey.verdict == "unknown"
    assert any(place.ground_m is None and place.limit_asl_m for place in survey.places)
    assert over(ground, (40, 40), dem, obstacles=entered(survey, lambda _: 105)).verdict == "clear"


def test_every_format_has_the_places_and_keeps_names_as_text(run, ridge):
    name = "=1+1 <b>&"
    files = [
        word for suffix in ("xlsx", "gpx", "kmz", "pdf") for word in ("--survey", f"s.{suffix}")
    ]
    assert run(*ridge, "--name", f"{name}/Far", *files)[0] == 0
    site, *places, _ = openpyxl.load_workbook("s.xlsx").worksheets[0].iter_rows(min_row=2)
    assert (site[1].value, site[1].data_type) == (name, "s")
    assert ElementTree.parse("s.gpx").getroot().tag == "{http://www.topografix.com/GPX/1/1}gpx"
    assert b"<b>" not in zipfile.ZipFile("s.kmz").read("doc.kml")
    paper = "".join(page.extract_text() for page in pypdf.PdfReader("s.pdf").pages)
    maps = [
        {each.name: each.rings[0][0] for each in read_features(Path(file)) if each.kind == "point"}
        for file in ("s.gpx", "s.kmz")
    ]
    assert len(places) >= 3 and name in paper and all(name in points for points in maps)
    for row in places:
        at = row[LAT].value, row[LON].value
        assert all(points[row[1].value][:2] == pytest.approx(at, abs=2e-7) for points in maps)
        printed = re.search(re.escape(row[1].value) + r"\s+(\S+\.\d{6})\s+(\S+)", paper).groups()
        assert tuple(map(float, printed)) == pytest.approx(at, abs=6e-7)
        near = min((Geodesic.WGS84.Inverse(*end, *at) for end in (A, B)), key=lambda g: g["s12"])
        # Positions are rounded to a centimetre, a kilometre or so from the site.
        assert row[12].value == pytest.approx(near["s12"] / 1000, abs=2e-5)
        assert row[13].value == pytest.approx(near["azi1"] % 360, abs=0.005)
