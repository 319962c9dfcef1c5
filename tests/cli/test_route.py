import json
import zipfile
from pathlib import Path

import pytest
from pykml.parser import Schema, fromstring

from pathprofile.demo import write_demo_terrain

RIDGE = "36.392,-84.12"


@pytest.fixture(scope="module")
def ends(tmp_path_factory):
    write_demo_terrain(dem := tmp_path_factory.mktemp("demo") / "terrain.tif")
    return [
        *("route", "-a", "36.19833,-84.23056", "-b", "36.38286,-84.11993", "--dem", dem),
        *("--height", 30, "--freq", 15, "--power", 20, "--threshold", -75, "--no-climate-maps"),
    ]


def test_a_blocked_link_is_compared_with_each_repeater(run, ends):
    status, out, _ = run(*ends, "--dish", 1.2, "--via", f"{RIDGE}; reflector; name=Ridge 1/2")
    assert status == 0 and out.startswith("CLEAR  A - Ridge 1/2 - B, 24.69 km")
    lines = [line.split() for line in out.splitlines()]
    assert ["Direct", "Active", "Back-to-back", "Reflector"] in lines
    assert ["Clearance", "obstructed", "clear", "clear", "clear"] in lines


def test_a_clear_route_that_carries_nothing_says_so(run, ends):
    _, out, _ = run(*ends, "--gain", 25, "--via", f"{RIDGE}; type=back-to-back")
    assert "The route does not work" in out.splitlines()[1]


def test_each_side_of_a_repeater_is_equipped_as_the_end_that_faces_its_way(run, ends):
    def hops(keys):
        out = run(*ends, "--gain", "40/35", "--json", "--via", f"36,392; -84,12{keys}")[1]
        return json.loads(out)["hops"]

    def gains_db(hops):
        return [hop["budget"]["path_loss_db"] - hop["budget"]["net_loss_db"] for hop in hops]

    assert gains_db(hops("")) == pytest.approx([75, 75])
    first, second = found = hops("; gain=45/30; height=12/100ft; freq=23000MHz")
    assert gains_db(found) == pytest.approx([85, 65])
    assert (first["legs"][0]["b"]["antenna_m"], second["legs"][0]["a"]["antenna_m"]) == (12, 30.48)
    assert second["legs"][0]["frequency_ghz"] == 23


def test_files_keep_names_as_text(run, ends):
    via = f"{RIDGE}; type=reflector; size=12x10ft; name=<b>$x^$ & co"
    status, out, err = run(
        *ends, "--dish", 1.2, "--via", via, "--plot", "r.svg", "--kml", "r.kmz", "--json"
    )
    assert status == 0, err
    assert json.loads(out)["hops"][0]["passives"][0]["size_m"] == pytest.approx([3.6576, 3.048])
    assert "$x^$" in Path("r.svg").read_text("utf-8")
    document = fromstring(zipfile.ZipFile("r.kmz").read("doc.kml"))
    Schema("ogckml22.xsd").assertValid(document)
    assert "Reflector at <b>$x^$ & co" in [each.text for each in document.iter("{*}name")]


def test_the_report_has_the_comparison_and_each_leg_in_indonesian(run, ends):
    status, _, err = run(
        *ends, "--dish", 1.2, "--via", f"{RIDGE}; reflector", "--report", "r.html", "--lang", "id"
    )
    assert status == 0, err
    page = Path("r.html").read_text("utf-8")
    assert all(words in page for words in ("Perbandingan", "Sudut apit", "Ruas R1 - B", "SHA-256"))


@pytest.mark.parametrize(
    ("via", "words"),
    [
        ("36.19833,-84.23056", "A and R1 are at the same place"),
        ("hill", "Repeater 1:"),
        (f"{RIDGE}; hieght=3", "Did you mean 'height'?"),
        (f"{RIDGE}; type=mirror", "Use one of: active, back-to-back, reflector"),
        (f"{RIDGE}; size=12", "not a size"),
        (f"{RIDGE}; size=0x3", "A reflector's side is 0 m"),
        (f"{RIDGE}; height=-3", "height: The antenna height is -3 m"),
        (f"{RIDGE}; height=3; height=4", "given twice"),
        (f"{RIDGE}; height=3; tall", 'has no "="'),
        (f"{RIDGE}; reflector; freq=23", "cannot have a frequency"),
        (f"{RIDGE}; reflector; height=5/9", "one centre"),
        (f"{RIDGE}; ground=400/410", "same ground"),
    ],
)
def test_bad_repeaters_are_named(run, ends, via, words):
    status, out, err = run(*ends, "--via", via, "--plot", "r.png")
    assert (status, out) == (2, "") and err.startswith("Error: --via: ") and words in err
    assert not Path("r.png").exists()


def test_a_repeater_needs_a_height_when_the_ends_differ(run, ends):
    status, _, err = run(*ends, "--height", "30/45", "--via", RIDGE)
    assert status == 2 and "It has no height" in err
