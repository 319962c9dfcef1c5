import csv
import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pathprofile.errors import DownloadError
from tests.ground import write_hgt

HEADER = "name,lat_a,lon_a,lat_b,lon_b,height,freq"
GOOD = "0.1,10.1,0.15,10.15,60,15"


def table(path="out.csv"):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def batch(run, tmp_path):
    """Run a list over level ground."""
    dem = write_hgt(tmp_path)

    def batch(lines, *more):
        Path("links.csv").write_text("\n".join(lines), encoding="utf-8")
        return run("batch", "links.csv", "--dem", dem, "--offline", "--out", "out.csv", *more)

    return batch


@pytest.mark.parametrize(
    ("links", "sites"),
    [
        ("links.csv", []),
        ("links_pathloss.csv", []),
        ("links_excel_indonesia.csv", []),
        ("links_by_name.csv", ["sites.csv"]),
        ("links_by_name.csv", ["sites_linkplanner.csv"]),
        ("links_by_name.csv", ["sites_utm.txt"]),
        ("links_by_name.csv", ["sites.kml"]),
        ("links_by_name.csv", ["barat.qth"]),
    ],
)
def test_planners_files_give_the_brute_force_results(run, shared, links, sites):
    inputs = shared / "inputs"
    sites = [inputs / name for name in sites]
    if sites and sites[0].suffix == ".qth":  # It holds one site; the others come from a table.
        lines = (inputs / "sites.csv").read_text().splitlines()
        sites.append(Path("others.csv"))
        sites[1].write_text("\n".join(line for line in lines if not line.startswith("Barat,")))
    status, _, err = run(
        *("batch", inputs / links, "--out", "out.csv", "--offline"),
        *("--dem", shared / "terrain/indonesia/merapi_srtm1.tif"),
        *(word for path in sites for word in ("--sites", path)),
    )
    assert status == 0, err
    for row, expected in zip(table(), table(inputs / "expected.csv"), strict=True):
        assert row["name"] == expected["name"]
        # One unit of the reference's last digit; and the promised 0.1 m of clearance.
        for key, within in {
            "distance_km": 1.1e-4,
            "azimuth_a_deg": 1.1e-3,
            "ground_a_m": 0.011,
            "ground_b_m": 0.011,
            "fresnel_radius_m": 0.011,
            "min_f1": 0.1 / float(expected["fresnel_radius_m"]),
        }.items():
            assert float(row[key]) == pytest.approx(float(expected[key]), abs=within), key


def test_a_row_equals_link_json(batch, run, tmp_path):
    radio = {"power": "20/23", "dish": "0.6", "threshold": "-70", "polarization": "H", "k": "2/3"}
    assert batch([f"{HEADER},{','.join(radio)}", f"P,{GOOD},{','.join(radio.values())}"])[0] == 0
    flags = [f"--{name}={value}" for name, value in {**radio, "height": 60, "freq": 15}.items()]
    _, out, _ = run("link", "-a0.1,10.1", "-b0.15,10.15", "--dem", tmp_path, "--json", *flags)
    (row,), one = table(), json.loads(out)
    for key, value in {
        "min_f1": one["clearance"]["min_f1"],
        "elevation_b_deg": one["b"]["elevation_deg"],
        "rsl_a_to_b_dbm": one["budget"]["a_to_b"]["rsl_dbm"],
        "fade_margin_b_to_a_db": one["budget"]["b_to_a"]["fade_margin_db"],
        "annual_pct": one["availability"]["annual_pct"],
        "rain_001_db": one["availability"]["rain_001_db"],
    }.items():
        assert row[key] == f"{value:.{len(row[key].partition('.')[2])}f}", key


def test_bad_rows_keep_their_places(batch):
    status, _, err = batch(
        [
            f"{HEADER},verdict",
            "swapped,110.1,0.1,0.15,10.15,60,15,a",
            "",
            "no tile,47.1,11.1,47.2,11.2,60,15,b",
            f"good,{GOOD},c",
            f"MHz,{GOOD}000,d",
        ]
    )
    rows = table()
    assert status == 1
    assert [(r["row"], r["verdict"], r["input_verdict"]) for r in rows] == [
        ("2", "", "a"),
        ("4", "", "b"),
        ("5", "clear", "c"),
        ("6", "", "d"),
    ]
    assert rows[0]["error"].startswith("Row 2:") and "swapped" in rows[0]["error"]
    assert "N47E011" in rows[1]["error"] and "15000 GHz" in rows[3]["error"]
    assert rows[2]["error"] == ""
    assert '"lat_a" as lat-a' in " ".join(err.split())


def test_the_row_is_over_the_command_line_is_over_the_settings(batch):
    Path("pathprofile.toml").write_text("height = 10\nfreq = 7")
    batch(["lat_a,lon_a,lat_b,lon_b,height_a", "0.1,10.1,0.2,10.2,30"], "--height", "20")
    (row,) = table()
    assert [float(row[key]) for key in ("height_a_m", "height_b_m", "frequency_ghz")] == [30, 20, 7]


def test_a_row_may_have_terrain_of_its_own(batch):
    write_hgt(Path(), heights=250)
    batch([f"{HEADER},dem", f"P,{GOOD},N00E010.hgt", f"Q,{GOOD},"])
    assert [row["ground_a_m"] for row in table()] == ["250.00", "100.00"]


def test_neither_order_nor_workers_change_a_result(batch):
    lines = [f"L{n},0.1,10.1,0.2,10.{n + 1},{20 * n},{7 + n},{'PKE'[n % 3]}" for n in range(1, 7)]
    radio = "--power", "20", "--dish", "0.6", "--threshold", "-70/-72"
    batch([f"{HEADER},rain zone", *lines], *radio)
    forward = table()
    batch([f"{HEADER},rain zone", *reversed(lines)], *radio, "--jobs", "2")
    assert all(row["annual_pct"] for row in forward)
    assert [row | {"row": 0} for row in table()[::-1]] == [row | {"row": 0} for row in forward]


def test_names_stay_inside_the_folder_and_stay_text(batch):
    lines = [HEADER, f"../../up,{GOOD}", f"AT&T <b>]]> $5,{GOOD}", "bad,1,2,3,4,,"]
    assert batch(lines, "--plots", "p", "--plot-format", "svg", "--kml", "n.kmz")[0] == 1
    assert sorted(path.name for path in Path("p").iterdir()) == [
        "1 _.._up.svg",
        "2 AT&T _b_]]_ $5.svg",
    ]
    document = zipfile.ZipFile("n.kmz").read("doc.kml").decode()
    assert "Clear (2)" in document and "Not analysed (1)" in document
    assert "AT&amp;T &lt;b&gt;]]&gt; $5" in document


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--out", "links.csv"], "overwritten"),
        (["--out", "out.xls"], "extension"),
        (["--k", "much"], "--k: 'much'"),
        (["--column", "frq=freq"], "Did you mean 'freq'"),
    ],
)
def test_bad_arguments_write_nothing(batch, more, words):
    status, _, err = batch([HEADER, f"P,{GOOD}"], *more)
    assert (status, words in err) == (2, True), err
    assert [path.read_text() for path in Path().iterdir()] == [f"{HEADER}\nP,{GOOD}"]


def test_a_failed_download_is_not_tried_for_every_row(run, monkeypatch):
    tries = []

    def fail(self, *tile):
        tries.append(tile)
        raise DownloadError("No mirror answered.")

    monkeypatch.setattr("pathprofile.terrain.store.TileStore.fetch", fail)
    Path("links.csv").write_text(f"{HEADER}\nP,{GOOD}\nQ,{GOOD}")
    assert run("batch", "links.csv", "--out", "out.csv")[0] == 1
    assert len(tries) == 1
    assert "N00E010" in table()[1]["error"]


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
def test_ctrl_c_leaves_the_old_results(tmp_path):
    Path("links.csv").write_text(HEADER + f"\nP,{GOOD}" * 6000)
    Path("out.csv").write_text("old")
    words = ["batch", "links.csv", "--dem", write_hgt(tmp_path), "--out", "out.csv", "--jobs", "2"]
    with subprocess.Popen(
        [sys.executable, "-m", "pathprofile", *words, "--offline"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        next(line for line in process.stderr if line.startswith("Links:"))
        os.killpg(process.pid, signal.SIGINT)
        assert process.stderr.read().strip().endswith("Interrupted.")
    assert process.returncode == 130
    assert sorted(path.name for path in Path().iterdir()) == ["links.csv", "out.csv"]
    assert Path("out.csv").read_text() == "old"


def test_the_network_reads_back_with_its_own_heights_but_a_drawing_is_refused(batch, run, tmp_path):
    batch([HEADER, "low,0.1,10.1,0.15,10.15,2,15", f"high,{GOOD}"], "--kml", "net.kmz")
    same = "--dem", tmp_path, "--height", 60, "--freq", 5
    run("batch", "net.kmz", *same, "--out", "back.csv")
    first, back = (
        {r["name"]: r["min_f1"] for r in table(each)} for each in ("out.csv", "back.csv")
    )
    assert back == first
    run("link", "-a", "0.1,10.1", "-b", "0.15,10.15", *same, "--kml", "one.kmz")
    assert "drawing of a link" in run("batch", "one.kmz", *same)[2]


def test_a_pass_without_rain_is_left_blank(batch):
    radio = "--power", 20, "--dish", 1.2, "--threshold", -75, "--target", 99, "--no-climate-maps"
    batch([f"{HEADER},rain zone", f"dry,{GOOD},", f"wet,{GOOD},A"], *radio)
    assert [row["target_met"].lower() for row in table()] == ["", "true"]


def test_an_obstacle_for_a_link_that_is_not_listed_is_told(batch):
    Path("o.csv").write_text("link,km,height\nDua,1,5\nDuaa,2,90")
    assert "no such link here: Duaa." in batch([HEADER, f"Dua,{GOOD}"], "--obstacles", "o.csv")[2]
