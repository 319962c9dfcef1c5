import hashlib
import html
import re
import shlex
from pathlib import Path

import docx
import pypdf
import pytest

from pathprofile.demo import write_demo_terrain

LINKS = Path(__file__).parents[2] / "examples/links.csv"
ENDS = "-a", "36.19833,-84.23056", "-b", "36.33008,-84.18382", "--height", 30, "--freq", 15
RADIO = "--radio", "generic-28MHz", "--antenna", "A15S06HAC", "--rain-zone", "K"


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    write_demo_terrain(path := tmp_path_factory.mktemp("dem") / "terrain.tif")
    return path


def pages(file):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(file).pages]


def test_page_one_stands_alone_even_with_long_names(run, dem):
    names = "/".join(f"Site {letter * 55}" for letter in "WM")
    options = "--name", names, "--target", 99.9, "--date", "2026-08-17", "--report", "r.pdf"
    assert run("link", *ENDS, *RADIO, "--dem", dem, *options)[0] == 0
    first, *rest = pages("r.pdf")
    for text in "CLEAR", "True azimuth 16.02 196.04", "azimuth, 2026-08-17", "139.61", "Target of":
        assert text in first
    assert len(pypdf.PdfReader("r.pdf").pages[0].images) == 1
    checksum = hashlib.sha256(dem.read_bytes()).hexdigest()
    for text in (
        "By modulation",
        "By cause",
        "Reflections",
        "Terrain error of 10 m",
        "NASA",
        checksum,
    ):
        assert text in " ".join(rest)


def test_the_printed_command_makes_the_same_report_without_the_settings(run, dem):
    Path("pathprofile.toml").write_text('version = 1\nk = "2/3"\n')
    assert run("link", *ENDS, "--dem", dem, "--name", "A 'x'/$B", "--report", "r.html")[0] == 0
    first = Path("r.html").read_text("utf-8")
    command = html.unescape(re.search(r'"code">(pathprofile .*?)</p>', first)[1])
    for file in "pathprofile.toml", "r.html":
        Path(file).unlink()
    assert run(*shlex.split(command)[1:])[0] == 0
    again = Path("r.html").read_text("utf-8")
    assert "k = 2/3" in first
    assert again.split("To make this")[0] == first.split("To make this")[0]


def test_an_unknown_link_in_indonesian_has_no_levels(run, dem):
    Path("p.csv").write_text("distance,elevation\n0,1074\n5,400\n7,\n9,300\n15.211,327\n")
    options = "--profile", "p.csv", "--lang", "id", "--date", "2099-01-01", "--report", "r.docx"
    assert run("link", *ENDS, *RADIO, "--dem", dem, *options)[0] == 0
    text = " ".join(each.text for each in docx.Document("r.docx").element.body.xpath("//w:t"))
    assert "TIDAK DIKETAHUI" in text and "Tanpa azimut magnetik" in text
    assert "RSL" not in text and "Path length" not in text


@pytest.mark.parametrize(
    ("option", "value", "said"),
    [("--report", "r.doc", ".docx"), ("--survey", "s.csv", ".gpx"), ("--date", "17/8/26", "year")],
)
def test_a_bad_option_is_refused(run, dem, option, value, said):
    status, _, error = run("link", *ENDS, "--dem", dem, option, value)
    assert status == 2 and option in error and said in error


def test_a_network_has_its_worst_links_first_and_names_the_rows_that_failed(run, dem):
    lines = LINKS.read_text().splitlines()[:3]
    Path("l.csv").write_text("\n".join([*lines, lines[1].replace("36.33008", "96")]))
    assert run("batch", "l.csv", "--dem", dem, *RADIO, "--report", "r.pdf")[0] == 1
    first, north, backbone, last = pages("r.pdf")
    assert "1 clear, 0 marginal, 1 obstructed, 0 unknown, 1 not analysed" in first
    assert first.index("1 North obstructed") < first.index("2 Backbone clear")
    assert "4 Backbone" in first
    assert "1. North OBSTRUCTED" in north and "2. Backbone CLEAR" in backbone
    assert "pathprofile batch l.csv" in last


def test_too_long_a_list_is_refused(run, dem):
    header, row = LINKS.read_text().splitlines()[:2]
    Path("l.csv").write_text("\n".join([header, *[row] * 1001]))
    status, _, error = run("batch", "l.csv", "--dem", dem, "--report", "r.pdf")
    assert status == 2 and "at most 1,000" in error
