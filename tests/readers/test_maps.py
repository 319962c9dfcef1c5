import contextlib
import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathprofile.errors import InputError
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.network import read_links, read_sites
from pathprofile.options.values import Values
from pathprofile.readers.maps import read_features
from pathprofile.readers.source import Source

DEFAULTS = Values.of({"height": "5", "freq": "7"}, LINK_OPTIONS)


def placemark(name, shape, coordinates, mode="relativeToGround", more=""):
    return (
        f"<Placemark><name>{name}</name>{more}<{shape}><altitudeMode>{mode}</altitudeMode>"
        f"<coordinates>{coordinates}</coordinates></{shape}></Placemark>"
    )


def kml(*placemarks):
    body = "".join(placemarks)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{body}</Folder></kml>'.encode()


def kmz(document):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("files/other.kml", "<kml/>")
        archive.writestr("doc.kml", document)
    return stream.getvalue()


def geojson(*features, **more):
    items = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": values}
        for kind, at, values in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": items, **more}).encode()


def links(data):
    return list(read_links(Source("map", data), DEFAULTS))


PINS = placemark("P", "Point", "110.1,-7.1,30"), placemark("Q", "Point", "110.2, -7.2, 0")
FREQ = '<ExtendedData><Data name="Freq (MHz)"><value>15000</value></Data></ExtendedData>'
NETWORK = kml(*PINS, placemark("Hop", "LineString", "110.1,-7.1\n110.2,-7.2", more=FREQ))


@pytest.mark.parametrize(
    "data",
    [
        NETWORK,
        kmz(NETWORK),
        NETWORK.decode().encode("utf-16"),
        geojson(
            ("Point", [110.1, -7.1], {"Name": "P", "height_m": 30}),
            ("Point", [110.2, -7.2], {"Name": "Q"}),
            ("MultiLineString", [[[110.1, -7.1], [110.2, -7.2]]], {"name": "Hop", "freq": 15.0}),
        ),
    ],
    ids=["kml", "kmz", "utf-16", "geojson"],
)
def test_a_line_takes_names_and_heights_from_the_points_at_its_ends(data):
    (row,) = links(data)
    ends = [(end.name, end.lat, end.lon, end.antenna_agl_m) for end in (row.link.a, row.link.b)]
    assert ends == [("P", -7.1, 110.1, 30), ("Q", -7.2, 110.2, 5)]
    assert (row.name, row.link.frequency_ghz) == ("Hop", 15)


def test_gpx_elevations_are_neither_masts_nor_surveyed_ground():
    data = b"""<gpx xmlns="http://www.topografix.com/GPX/1/1">
        <wpt lat="-7.1" lon="110.1"><ele>900</ele><name>P</name></wpt>
        <rte><rtept lat="-7.1" lon="110.1"/><rtept lat="-7.2" lon="110.2"/></rte></gpx>"""
    found = read_links(Source("map", data), DEFAULTS)
    (row,) = found
    assert (row.link.a.name, row.link.a.antenna_agl_m, row.link.a.ground_m) == ("P", 5, None)
    assert "above sea level" in found.listing.warnings[0]


def test_bends():
    straight, routed, bent = (
        placemark("L", "LineString", f"110,-7 {middle} 110.2,-7")
        for middle in ("110.1,-7", "110.1,-7.1", "110.1,-7.05")
    )
    rows = links(kml(PINS[0], straight, routed, bent))
    assert [row.name for row in rows] == ["L", "L (1)", "L (2)", "L"]
    assert (rows[0].link.b.lon, rows[1].link.b.name, rows[2].link.a.name) == (110.2, "P", "P")
    assert "bends at -7.050000, 110.100000" in rows[3].error


def test_a_bad_placemark_keeps_its_place():
    bad = placemark("Commas", "Point", "110,1,-7,1,0"), placemark("Swap", "Point", "-7,110")
    rows = read_sites(Source("map", kml(*bad, PINS[0]))).rows
    assert "decimal commas" in rows[0].error
    assert "longitude first" in rows[1].error
    assert rows[2].site.antenna_agl_m == 30


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'<?xml version="1.0"?><!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (kml("<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"), "never followed"),
        (NETWORK[:-9], "not well-formed"),
        (kml(*PINS), "has no links"),
        (geojson(crs={"properties": {"name": "EPSG:32749"}}), "EPSG:4326"),
        (b'{"a":' * 100_000, "not valid JSON"),
    ],
    ids=range(6),
)
def test_refusals(data, words):
    with pytest.raises(InputError, match=words):
        links(data)


@pytest.mark.parametrize(
    ("lines", "lon", "height_m"),
    [
        ("249 35 51\n100", 110.4025, 30.48),
        ("-110.4025\n30 meters", 110.4025, 30),
        ("74 30 0\n30m", -74.5, 30),
    ],
)
def test_splat_counts_west_and_in_feet(tmp_path, lines, lon, height_m):
    (tmp_path / "p.qth").write_text(f"P\n-7 30 0\n{lines}\n")
    (row,) = read_sites(tmp_path)
    assert (row.site.lat, row.site.lon) == pytest.approx((-7.5, lon))
    assert row.site.antenna_agl_m == height_m


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers(-9, 9) | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=8,
)


@given(st.sampled_from(["Point", "LineString", "MultiLineString", "Polygon"]), JSON, JSON)
def test_any_geojson(kind, coordinates, value):
    data = geojson((kind, coordinates, {"name": value, "height": value}))
    for feature in read_features(Source("map", data)):
        assert all(abs(vertex.lat) <= 90 for ring in feature.rings for vertex in ring)
    with contextlib.suppress(InputError):
        assert all(bool(row.link) != bool(row.error) for row in links(data))
