import csv
import json
import math

import openpyxl
import pytest

from pathprofile.writers.table import TABLE_SUFFIXES, Column, open_table

COLUMNS = [Column("name"), Column("verdict"), Column("min_f1", 2)]
NAMES = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "x;=1+1", "http://127.0.0.1/", "<r><t>&</r>", "007"]


def written(path, rows, columns=COLUMNS):
    with open_table(path, columns) as write:
        for row in rows:
            write(row)
    return path


def test_csv_has_no_formulas_and_keeps_its_numbers(tmp_path):
    path = written(tmp_path / "t.csv", [(name, "-7.5", -1.234) for name in NAMES])
    _, *rows = csv.reader(path.read_text(encoding="ascii").splitlines())
    assert [row[0] for row in rows] == [
        "'=1+1",
        "'+SUM(A1)",
        "'-2+3",
        "'@A1",
        "x;'=1+1",
        *NAMES[5:],
    ]
    assert rows[0][1:] == ["-7.5", "-1.23"]


def test_csv_is_marked_for_excel_when_it_needs_to_be(tmp_path):
    path = written(tmp_path / "t.csv", [("東京", None, math.nan)])
    assert path.read_bytes() == "name,verdict,min_f1\r\n東京,,\r\n".encode("utf-8-sig")


def test_xlsx_has_text_formats_and_colours(tmp_path):
    rows = [(name, "clear", 1.234) for name in NAMES] + [("x", "obstructed", math.inf)]
    _, *cells = openpyxl.load_workbook(written(tmp_path / "t.xlsx", rows)).active
    assert [row[0].value.strip() for row in cells[:-1]] == NAMES
    assert {(row[0].data_type, row[0].hyperlink) for row in cells} == {("s", None)}
    assert (cells[0][2].value, cells[0][2].number_format, cells[-1][2].value) == (
        1.23,
        "0.00",
        None,
    )
    assert cells[0][1].fill.fgColor.rgb != cells[-1][1].fill.fgColor.rgb


def test_xlsx_runs_on_to_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr("pathprofile.writers.table.xlsx.ROWS_PER_SHEET", 2)
    book = openpyxl.load_workbook(written(tmp_path / "t.xlsx", [(n, None, 0) for n in "abc"]))
    assert [[row[0] for row in sheet.values] for sheet in book] == [
        ["name", "a", "b"],
        ["name", "c"],
    ]


def test_json_lines_are_strict(tmp_path):
    path = written(tmp_path / "t.jsonl", [("=1", "", math.nan)])
    assert path.read_text() == '{"name": "=1", "verdict": null, "min_f1": null}\n'


def test_geojson_puts_longitude_first_and_cuts_at_180(tmp_path):
    columns = [Column(name) for name in ("lat_a", "lon_a", "lat_b", "lon_b")]
    rows = [(1, 2, 3, 4), (-16, 179.5, -17, -179.5), (None, None, 3, 4)]
    features = json.loads(written(tmp_path / "t.geojson", rows, columns).read_text())["features"]
    assert [each["geometry"] and each["geometry"]["coordinates"] for each in features] == [
        [[2, 1], [4, 3]],
        [[[179.5, -16], [180, -16.5]], [[-180, -16.5], [-179.5, -17]]],
        None,
    ]


@pytest.mark.parametrize("suffix", TABLE_SUFFIXES)
def test_an_interruption_leaves_the_old_file(tmp_path, suffix):
    path = tmp_path / f"t{suffix}"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), open_table(path, COLUMNS) as write:
        write(("a", "clear", 1.0))
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
