"""Headers over two rows, rows that are no data, and what a workbook shows beyond its values."""

import io
from pathlib import Path

import openpyxl
import pytest

from pathprofile.errors import InputError
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.network import read_links
from pathprofile.options.values import Values
from pathprofile.readers.source import Source
from tests.readers.test_table import rows, xlsx

ENDS = ["Lat A", "Lon A", "Lat B", "Lon B"]
PLACES = [-7.5, 110.5, -7.6, 110.6]
DEFAULTS = Values.of({"height": "77", "freq": "7"}, LINK_OPTIONS)


def links(data):
    return [row.error or row.link for row in read_links(Source("list", data), DEFAULTS)]


def heights(data):
    return [(each.a.antenna_agl_m, each.b.antenna_agl_m) for each in links(data)]


@pytest.mark.parametrize(
    "lines",
    [
        [[*"    ", "Antenna height (ft)"], [*ENDS, "Height A", "Height B"], [*PLACES, 100, 50]],
        [[*"    ", "Masts (ft)"], [*ENDS, "Height A", "Height B"], [*PLACES, 100, 50]],
        [
            [*ENDS, "Height A", "Height B", "Pol"],
            [*["(deg)"] * 4, "(ft)", "(ft)", "(H/V)"],
            [*PLACES, 100, 50, "V"],
        ],
        [
            ["Far End", None, "Near End"],
            ["Lat", "Lon", "Lat", "Lon", "Height NE", "Height FE"],
            [*PLACES[2:], *PLACES[:2], 30.48, 15.24],
        ],
        [
            [*ENDS, "Height A", "Height B"],
            ["(1)", "(2)", "(3)", "(4)", "(5)", "(6)"],
            [*PLACES, 30.48, 15.24],
        ],
        [
            ["Name", *ENDS, "Height A", "Height B"],
            ["L1", *PLACES, 30.48, 15.24],
            ["TOTAL", *[None] * 4, 30.48, 15.24],
        ],
        [
            [*ENDS, "Tower height A", "Tower height B", "Antenna height"],
            [*PLACES, 72, 72, "30.48/15.24"],
        ],
    ],
    ids=["group", "unit alone", "unit row", "far end first", "numbers", "total", "tower"],
)
def test_a_layout_gives_the_same_link(lines):
    (link,) = links(xlsx(lines))
    assert (link.a.lat, link.b.lat) == (-7.5, -7.6)
    assert (link.a.antenna_agl_m, link.b.antenna_agl_m) == pytest.approx((30.48, 15.24))


def test_a_column_past_the_last_end_holds_for_both():
    lines = [["Site A", None, "Site B"], ["Lat", "Lon", "Lat", "Lon", "Height"], [*PLACES, 20]]
    assert heights(xlsx(lines)) == [(20, 20)]


def test_a_second_header_in_other_units_is_refused():
    metres, feet = [[*ENDS, "Height (m)"], [*PLACES, 20]], [[*ENDS, "Height (ft)"], [*PLACES, 20]]
    with pytest.raises(InputError, match="row 3 is a second header"):
        links(xlsx(metres + feet))


def test_a_number_merged_across_both_ends_holds_for_each():
    assert heights(xlsx([[*ENDS, "Height A", "Height B"], [*PLACES, 15]], merge=["E2:F2"])) == [
        (15, 15)
    ]


def test_number_formats_give_their_units():
    book = openpyxl.Workbook()
    book.active.append([*ENDS, "Height A", "Height B", "Clearance (%)", "Target"])
    book.active.append([7.5, 110.5, -7.6, 110.6, 100, 1.125, 0.6, 0.99995])
    formats = [
        '0.0"° LS"',
        "0.0°",
        '0.0"N";0.0"S"',
        "General",
        '0" ft"',
        r"0.000\ \m",
        "0%",
        "0.000%",
    ]
    for cell, code in zip(book.active[2], formats, strict=True):
        cell.number_format = code
    book.save(stream := io.BytesIO())
    (link,) = links(stream.getvalue())
    assert (link.a.lat, link.b.lat) == (-7.5, -7.6)
    assert (link.a.antenna_agl_m, link.b.antenna_agl_m) == pytest.approx((30.48, 1.125))
    assert (link.criteria.rules[0].f1_fraction, link.design.target_pct) == (0.6, 99.995)


@pytest.mark.parametrize("name", ["shown.xls", "shown.ods"])
def test_formats_and_merges_as_libreoffice_saves_them(name):
    found = links(Path(__file__).with_name(name).read_bytes())
    assert [each.b.antenna_agl_m for each in found] == pytest.approx([30.48, 30.48])
    assert [each.criteria.rules[0].f1_fraction for each in found] == [0.6, 1.0]


@pytest.mark.parametrize("other", ["980", "1.080"])
def test_a_point_that_may_mark_thousands_is_not_guessed(other):
    table = f"lat\tlon\theight\televation\n-7\t110\t30\t1.050\n-7\t111\t30\t{other}"
    assert "'1.050' is ambiguous" in rows(table)[0].error
