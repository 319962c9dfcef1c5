import datetime
import pickle
from pathlib import Path

import pytest

import pathprofile as pp
from pathprofile.demo import write_demo_terrain

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    write_demo_terrain(dem := tmp_path_factory.mktemp("dem") / "terrain.tif")
    a, b = pp.Site(36.19833, -84.23056, 30, "<script>"), pp.Site(36.33008, -84.18382, 30)
    return pp.analyze(pp.Link(a, b, 15), pp.Terrain(dem))


def test_a_result_shows_names_as_text_and_survives_pickling(result):
    shown = pickle.loads(pickle.dumps(result))._repr_html_()
    assert "&lt;script&gt;" in shown and "<script" not in shown and "CLEAR" in shown


def test_the_extension_chooses_the_format(result):
    result.save_plot("a.SVG")
    result.save_kml("a.kml")
    result.save_survey("a.gpx")
    result.save_report("a.html", lang="id", date=datetime.date(2026, 8, 17))
    for file, mark in ("a.SVG", "<svg"), ("a.kml", "<kml"), ("a.gpx", "<gpx"):
        assert mark in Path(file).read_text("utf-8")
    assert "Azimut magnetik, 2026-08-17" in Path("a.html").read_text("utf-8")


@pytest.mark.parametrize("save", ["save_plot", "save_kml", "save_report", "save_survey"])
def test_an_unknown_extension_writes_nothing(result, save):
    with pytest.raises(pp.InputError, match="txt"):
        getattr(result, save)("a.txt")
    assert list(Path().iterdir()) == []


def test_options_fill_in_what_a_list_leaves_out():
    first = pp.read_links(EXAMPLES / "links.csv", height=99, dish="0.6/1.2", rain_zone="P")[0]
    assert (first.a.antenna_agl_m, first.b.antenna.diameter_m) == (30, 1.2)
    assert first.climate.rain_zone == "P"
    by_name = pp.read_links(EXAMPLES / "links_by_name.csv", sites=EXAMPLES / "sites.csv", freq=15)
    assert by_name[0].a.lat == 36.19833


def test_a_bad_row_is_not_passed_over():
    Path("l.csv").write_text("name,lat_a,lon_a,lat_b,lon_b\nx,1.1,2.1,1.2,2.2\ny,1.1,2.1,95,2\n")
    with pytest.raises(pp.InputError, match="row 3"):
        pp.read_links("l.csv", height=30, freq=15)
