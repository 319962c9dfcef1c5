import csv
import io
import json
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from pathprofile.planning.screening import areas
from pathprofile.writers import pairs
from tests.planning.parts.lists import write_sites, write_terrain

NAMES = ["=1+1", 'Bukit "Tinggi", Café', "<b>x</b>", "100%s"]


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    return "--freq", 11, "--max-km", 40, "--dem", write_terrain(tmp_path_factory.mktemp("given"))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def test_the_pairs_can_be_given_to_batch(run, tmp_path, given):
    sites, out, again = write_sites(tmp_path, 25), tmp_path / "pairs.csv", tmp_path / "again.csv"
    status, text, _ = run("matrix", sites, *given, "--all", "--out", out)
    found = rows_of(out.read_text())
    assert status == 0
    assert list(found[0]) == ["site_a", "site_b", "distance_km", "verdict", "min_f1"]
    assert {row["verdict"] for row in found} == {"clear", "marginal", "obstructed"}
    assert f"Written: {len(found)}." in text
    assert run("batch", out, "--sites", sites, *given[:2], *given[4:], "--out", again)[0] == 0
    assert [{key: row[key] for key in found[0]} for row in rows_of(again.read_text())] == found
    passing = [row for row in found if row["verdict"] != "obstructed"]
    assert rows_of(run("matrix", sites, *given)[1]) == passing


def test_every_format_holds_the_same_pairs_and_names_stay_text(run, tmp_path, given):
    sites = tmp_path / "sites.csv"
    with sites.open("w", encoding="utf-8", newline="") as stream:
        rows = [(name, 0.5 + i / 50, 10.9) for i, name in enumerate(NAMES)]
        csv.writer(stream).writerows([("name", "lat", "lon"), *rows, ("twin", 0.5, 10.9)])
    outs = {suffix: tmp_path / f"p.{suffix}" for suffix in ("csv", "tsv", "xlsx", "geojson", "kmz")}
    status, _, err = run(
        "matrix", sites, *given, "--height", 150, *(f"--out={p}" for p in outs.values())
    )
    assert status == 0
    assert "at one place" in err
    read = {suffix: outs[suffix].read_text(encoding="utf-8") for suffix in ("csv", "tsv")}
    table = list(csv.reader(io.StringIO(read["csv"])))
    assert table == list(csv.reader(io.StringIO(read["tsv"]), delimiter="\t"))
    assert len(table) == 11
    assert table[4] == ["'=1+1", "twin", "0.0000", "unknown", ""]
    cell = openpyxl.load_workbook(outs["xlsx"]).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    features = json.loads(outs["geojson"].read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [[10.9, 0.5], [10.9, 0.52]]
    assert [f["properties"]["verdict"] for f in features] == [row[3] for row in table[1:]]
    kml = zipfile.ZipFile(outs["kmz"]).read("doc.kml")
    assert kml.count(b"<LineString") == 10
    assert b"<b>x" not in kml


def test_a_height_for_each_list(run, tmp_path, given):
    (hubs := tmp_path / "hubs.csv").write_text("name,lat,lon\nHub,0.5,10.9\n")
    (homes := tmp_path / "homes.csv").write_text("name,lat,lon\nHome,0.55,10.93\n")
    (row,) = rows_of(run("matrix", hubs, "--against", homes, "--height", "200/45", *given)[1])
    ends = "-a", "0.5,10.9", "-b", "0.55,10.93", "--height", "200/45"
    link = json.loads(run("link", *ends, *given[:2], *given[4:], "--json")[1])
    assert (row["site_a"], row["site_b"], row["verdict"]) == ("Hub", "Home", link["verdict"])
    assert row["min_f1"] == f"{link['clearance']['min_f1']:.3f}"
    status, _, err = run("matrix", hubs, "--height", "200/45", *given)
    assert (status, "--against" in err) == (2, True)


def test_a_bad_row_is_named_and_the_rest_go_on(run, tmp_path, given):
    sites = write_sites(tmp_path, 12)
    expected = run("matrix", sites, *given)[1]
    sites.write_text(sites.read_text() + "Lost,north,10.9,30\n")
    status, text, err = run("matrix", sites, *given)
    assert (status, text) == (1, expected)
    assert "row 14 (Lost)" in err


def test_bad_input_writes_nothing(run, tmp_path, given, monkeypatch):
    sites = write_sites(tmp_path, 25)
    (bare := tmp_path / "bare.csv").write_text("name,lat,lon\nA,0.5,10.9\n")
    monkeypatch.setattr(pairs, "MAX_LINES", 3)
    for words, cause in [
        ((sites, *given, "--out", sites), "overwritten"),
        ((sites, *given, "--out", "pairs.doc"), "extension"),
        ((sites, *given[:2], *given[4:]), "--max-km"),
        ((bare, *given), "--height"),
        ((sites, *given, "--out", tmp_path / "p.csv", "--kml", tmp_path / "p.kmz"), "--best"),
    ]:
        status, _, err = run("matrix", *words)
        assert (status, cause in err) == (2, True)
    assert {path.name for path in tmp_path.iterdir()} == {"sites.csv", "bare.csv"}


def test_obstacles_are_shared_among_processes(run, tmp_path, given, monkeypatch):
    (tmp_path / "block.csv").write_text("lat,lon,height_m,width_m\n0.5,11,200,20000\n")
    words = "matrix", write_sites(tmp_path, 25), *given
    alone = run(*words, "--obstacles", tmp_path / "block.csv")[1]
    monkeypatch.setattr(areas, "_SLOW_TRIES", 100)
    assert run(*words, "--obstacles", tmp_path / "block.csv")[1] == alone != run(*words)[1]


def test_link_does_not_load_the_kernels(given):
    script = (
        "import sys; from pathprofile.cli.main import main; main(sys.argv[1:]); "
        "print([m for m in sys.modules if 'numba' in m or 'screening' in m])"
    )
    words = "link", "-a", "0.5,10.9", "-b", "0.55,10.93", "--height", 30, *given[:2], *given[4:]
    done = subprocess.run([sys.executable, "-c", script, *map(str, words)], capture_output=True)
    assert done.stdout.splitlines()[-1] == b"[]"
