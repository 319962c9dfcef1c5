import json
import shutil
import zipfile
from pathlib import Path

import pytest
from pykml.parser import Schema, fromstring

from pathprofile.demo import write_demo_terrain

EXAMPLES = Path(__file__).parents[2] / "examples"
TEXT = (EXAMPLES / "channels.csv").read_text()


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    write_demo_terrain(path := tmp_path_factory.mktemp("demo") / "terrain.tif")
    return path


@pytest.fixture
def study(run, dem):
    def study(text, *more, antenna=("--antenna", "A15S06HAC")):
        Path("links.csv").write_text(text, "utf-8")
        kit = "--radio", "generic-28MHz", *antenna, "--no-climate-maps"
        return run("interference", "links.csv", "--dem", dem, *kit, *more)

    return study


def with_column(header, *cells):
    lines = TEXT.splitlines()
    cells = [header, *cells, *[""] * len(lines)]
    return "\n".join(f"{line},{cell}" for line, cell in zip(lines, cells, strict=False))


def test_the_proposed_list_passes_when_run_again(study):
    found = json.loads(study(TEXT, "--json", "--channel", "14767/15257MHz")[1])
    assert found["failing"] == 2 and [each["site"] for each in found["clashes"]] == ["Ridge"]
    (change,) = found["proposal"]["changes"]
    assert change["to"] == {"go_ghz": 14.767, "return_ghz": 15.257}
    lines = TEXT.splitlines()
    lines[change["index"] + 1] = lines[change["index"] + 1].replace("14515,15005", "14767,15257")
    again = json.loads(study("\n".join(lines), "--json")[1])
    assert (again["failing"], again["proposal"]) == (0, None)
    promised = [each["annual_pct"] for each in found["proposal"]["links"]]
    assert [each["annual_pct"] for each in again["links"]] == pytest.approx(promised, abs=1e-9)


@pytest.mark.parametrize(
    "headers",
    [
        "Tx Freq A (MHz),Tx Freq B (MHz)",
        "Tx frequency (MHz),Rx frequency (MHz)",
        "Frequency S1 (MHz),Frequency S2 (MHz)",
        "Frekuensi Tx NE (MHz),Frekuensi Tx FE (MHz)",
        "Go (MHz),Return (MHz)",
        "Rx Freq B (MHz),Rx Freq A (MHz)",
    ],
)
def test_channels_under_other_headers(study, headers):
    text = TEXT.replace("go_freq_mhz,return_freq_mhz", headers)
    status, out, err = study(text, "--json", "--no-proposal")
    assert status == 0, err
    last = json.loads(out)["links"][-1]
    assert (last["go_ghz"], last["return_ghz"]) == (15.173, 14.683)


def test_a_pattern_beside_the_list_gives_the_gain_too(study):
    shutil.copy(EXAMPLES / "dish.adf", "my dish.adf")
    text = with_column("pattern", *["my dish.adf"] * 4)
    by_row = json.loads(study(text, "--json", antenna=())[1])
    assert by_row == json.loads(study(TEXT, "--json", antenna=("--pattern", "my dish.adf"))[1])
    one, other = (
        each["links"][0]["a_to_b"] for each in (by_row, json.loads(study(TEXT, "--json")[1]))
    )
    assert one["rsl_dbm"] == other["rsl_dbm"]
    off_deg = one["offenders"][0]["tx_off_axis_deg"]
    assert one["ci_db"] == pytest.approx(18 + 12 * (off_deg - 3) / 7, abs=1e-4)  # From the file.


def test_a_link_that_is_no_good_anyway_does_not_read_as_passing(study):
    text = with_column("power", 20, 20, -50, 0)
    lines = study(text, "--no-proposal", "--target", 99.999, "--rain-zone", "P")[1].splitlines()
    words = {line.split()[2]: line[-12:].strip() for line in lines if line.startswith("  Ridge - ")}
    assert words == {"LaFollette": "no signal", "East": "short anyway"}


def test_files_keep_names_as_text(study):
    status, out, err = study(
        TEXT.replace("Jacksboro", "<b>$x^$ & co"), "--plot", "i.svg", "--kml", "i.kmz"
    )
    assert status == 0, err
    assert out.startswith("INTERFERENCE ") and "Recomputed with the changes" in out
    assert "$x^$" in Path("i.svg").read_text("utf-8")
    document = fromstring(zipfile.ZipFile("i.kmz").read("doc.kml"))
    Schema("ogckml22.xsd").assertValid(document)
    names = {each.text for each in document.iter("{*}name")}
    assert {"<b>$x^$ & co", "Interference paths", "High/low clashes", "Proposed changes"} <= names


def test_the_report_has_the_proposal_and_its_terrain_in_indonesian(study):
    status, _, err = study(TEXT, "--report", "i.html", "--lang", "id")
    assert status == 0, err
    page = Path("i.html").read_text("utf-8")
    assert all(words in page for words in ("Usulan perubahan", "14515/15005 MHz", "terrain.tif"))


def test_a_long_list_shows_progress_and_is_cut_short_in_the_terminal(study):
    rows = [
        f"P{n},36.2,{-84.3 + n / 200:.3f},Q{n},36.21,{-84.3 + n / 200:.3f},90,14515,15005,V"
        for n in range(24)
    ]
    _, out, err = study("\n".join([TEXT.splitlines()[0], *rows]), "--no-proposal")
    assert "Interference: 24 of 24" in err and "And 4 more" in out


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        (TEXT.replace(",15089,", ",,"), (), "Row 4 (Ridge - LaFollette): return-freq: The channel"),
        (TEXT.replace("go_freq_mhz,return", "freq_mhz,other"), (), "4 of 4 rows cannot be used"),
        (TEXT.replace("_mhz", ""), (), "If it is in MHz"),
        (TEXT.replace("15089", "1508"), (), "not in one band"),
        (TEXT.replace("36.36000,-84.09800", "36.39200,-84.12000"), (), "Row 5 (Ridge - East Knob)"),
        (TEXT.replace("36.36000", "37.36000"), (), "Ridge - East Knob: No elevation file"),
        (with_column("pattern_b", "lost.adf"), (), "Row 2 (Cross Mountain - Jacksboro): pattern:"),
        (with_column("pattern", "//host/x.adf"), (), "network share"),
        (TEXT, ("--channel", "14.5/15/16"), "--channel: "),
        (TEXT, ("--pattern", "links.csv"), "--pattern: links.csv: It has no PATCUT"),
        (TEXT, ("--site-isolation", "-80"), "--site-isolation: "),
    ],
)
def test_bad_input_is_named(study, text, more, words):
    status, out, err = study(text, *more, "--kml", "i.kml")
    assert (status, out) == (2, "") and words in err
    assert not Path("i.kml").exists()
