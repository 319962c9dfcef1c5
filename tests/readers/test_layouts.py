"""Headers over two rows, rows that are no data, and what a workbook shows beyond its values."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.network import read_links
from pathprofile.options.values import Values
from pathprofile.readers.source import Source
from pathprofile.readers.workbook.unseen import format_suffix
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


def test_a_column_under_one_end_is_that_ends_alone():
    text = "Near End,,,Far End\nLat,Lon,Height,Lat,Lon,Pylon\n-7.5,110.5,20,-7.6,110.6,15"
    assert heights(text.encode()) == [(20, 77)]
    lines = [["Site A", None, "Site B"], ["Lat", "Lon", "Lat", "Lon", "Height"], [*PLACES, 20]]
    assert heights(xlsx(lines, merge=["A1:B1", "C1:E1"])) == [(77, 20)]


@pytest.mark.parametrize(
    "table",
    [
        "Name,Lat,Lon,Height\nNama,Lintang,Bujur,Tinggi (m)\nP,-7.5,110.5,30",
        "Name,Lat,Lon,Height\nP,-7.5,110.5,30\nKeterangan:\nLat,Lintang",
        "Name,Lat,Lon,Height\nName,S7.5,E110.5,30",
    ],
    ids=["two languages", "legend", "a site called Name"],
)
def test_words_that_change_no_meaning_are_no_second_header(table):
    assert [row.site.lat for row in rows(table) if row.site] == [-7.5]


def test_rain_zone_m_is_no_unit():
    sites = Source("sites", b"name,lat,lon\nP,-7.5,110.5\nQ,-7.6,110.6")
    found = read_links(Source("list", b"From,To,Rain zone\nP,Q,M\nQ,P,M"), DEFAULTS, sites=[sites])
    assert [row.link.climate.rain_zone for row in found] == ["M", "M"]


def test_a_merged_section_title_is_no_link():
    lines = [["Name", *ENDS, "Height"], ["Jawa Tengah"], ["L1", *PLACES, 20]]
    assert heights(xlsx(lines, merge=["A2:F2"])) == [(20, 20)]


def test_a_second_row_of_other_units_is_refused():
    header = [*ENDS, "Height"]
    lines = [header, [*["deg"] * 4, "m"], [*PLACES, 20], header, [*["deg"] * 4, "ft"], [*PLACES, 9]]
    with pytest.raises(InputError, match="row 5 is a second header"):
        links(xlsx(lines))


@pytest.mark.parametrize("code", ['0"\'"', '0" ft AGL"', r'_(* #,##0" ft"_)'])
def test_other_ways_to_show_feet(code):
    assert quantities.metres(f"100 {format_suffix(code).text}") == pytest.approx(30.48)


def test_a_line_drawn_backwards_keeps_its_heights_and_one_not_drawn_keeps_its_row():
    def feature(kind, coordinates, **properties):
        geometry = kind and {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    hill, town = [110.5, -7.5], [110.6, -7.6]
    features = [
        feature("Point", hill, name="Hill"),
        feature("LineString", [hill, town], site_a="Town", site_b="Hill", height_a=9, height_b=5),
        feature(None, None, name="L2"),
    ]
    link, error = links(json.dumps({"type": "FeatureCollection", "features": features}).encode())
    assert (link.a.name, link.a.lat, link.a.antenna_agl_m) == ("Town", -7.6, 9)
    assert "no coordinates" in error


def test_a_route_through_named_points_gives_a_link_for_each_leg():
    stops = (("A", -7.5, 110.5), ("B", -7.6, 110.5), ("C", -7.6, 110.6))
    route = "".join(f'<rtept lat="{y}" lon="{x}"><name>{n}</name></rtept>' for n, y, x in stops)
    found = links(f"<gpx><rte>{route}</rte></gpx>".encode())
    assert [each.title for each in found] == ["A - B", "B - C"]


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
