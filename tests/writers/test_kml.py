import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from lxml import html
from pykml.parser import Schema, fromstring

from pathprofile import Criteria, Link, Rule, Site, Terrain, Verdict, analyze
from pathprofile.writers.kml import (
    Balloon,
    Document,
    End,
    NetworkLink,
    NetworkMap,
    Style,
    link_kml,
    link_kmz,
)
from tests.ground import GEOD, write_hgt

NASTY = "AT&T <b>]]> $5"
SCHEMA = Schema("ogckml22.xsd")


def valid(kml):
    root = fromstring(kml)
    SCHEMA.assertValid(root)
    styles = {f"#{each.get('id')}" for each in root.iter("{*}Style")}
    assert {each.text for each in root.iter("{*}styleUrl")} <= styles
    return root


def named(root, start):
    return next(e.getparent() for e in root.iter("{*}name") if (e.text or "").startswith(start))


def shapes(feature):
    """Each geometry as rows of longitude, latitude, height."""
    texts = (each.text for each in feature.iter("{*}coordinates"))
    return [np.array([vertex.split(",") for vertex in text.split()], float) for text in texts]


def along_and_beside(link, vertices):
    ones = np.ones(len(vertices))
    azimuth, _, far = GEOD.inv(link.a.lon * ones, link.a.lat * ones, *vertices.T[:2].copy())
    turn = np.radians(azimuth - GEOD.inv(link.a.lon, link.a.lat, link.b.lon, link.b.lat)[0])
    return far * np.cos(turn), far * np.sin(turn)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A plain at 100 m, with a wall at 10.3° E and a void at 10.4° E."""
    heights = np.full((1201, 1201), 100)
    heights[:, 360], heights[:, 480:484] = 300, -32768
    tile = write_hgt(tmp_path_factory.mktemp("dem"), heights=heights)
    a, b = Site(0.5, 10.2, 80, NASTY), Site(0.6, 10.5, 120, "<![CDATA[$[name]\x01")
    return analyze(Link(a, b, 6), Terrain(tile))


def test_the_ray_is_refracted_and_the_masts_reach_it(result):
    root = valid(link_kml(result))
    (ray,) = shapes(named(root, "Ray"))
    d1, beside = along_and_beside(result.link, ray)
    expected = 180 + 40 * d1 / d1[-1] - d1 * (d1[-1] - d1) / (2 * 4 / 3 * 6_371_000)
    # Coordinates are written to a centimetre.
    assert ray[:, 2] == pytest.approx(expected, abs=0.01)
    assert np.abs(beside).max() < 0.02 and np.diff(d1).max() < 1500
    assert named(root, "Ray").LineString.altitudeMode == "absolute"
    assert shapes(named(root, "Mast, 80"))[0].tolist() == [[10.2, 0.5, 100], [10.2, 0.5, 180]]


def test_tube_and_footprint_have_the_fresnel_radius(result):
    root, length = valid(link_kml(result)), result.distance_km * 1000
    widest = (0.299792458 / 6 * length) ** 0.5 / 2
    tube = np.concatenate(shapes(named(root, "First Fresnel")))
    d1, beside = along_and_beside(result.link, tube)
    ray = 180 + 40 * d1 / length - d1 * (length - d1) / (2 * 4 / 3 * 6_371_000)
    inner = (d1 > 1) & (d1 < length - 1)
    radius = 2 * widest * np.sqrt(d1[inner] * (length - d1[inner])) / length
    assert np.hypot(beside, tube[:, 2] - ray)[inner] == pytest.approx(radius, abs=0.02)
    (outline,) = shapes(named(root, "Fresnel footprint"))
    area, _ = GEOD.polygon_area_perimeter(*outline.T[:2])
    # A positive area is anticlockwise, as KML wants. A 256-gon falls 0.01 % short of its ellipse.
    assert area == pytest.approx(np.pi * widest * length / 2, rel=1e-3)


def test_the_wall_is_red_and_pinned_and_the_void_is_marked(result):
    root = valid(link_kml(result))
    blocked = named(root, "Obstructed stretches")
    assert np.concatenate(shapes(blocked))[:, 0] == pytest.approx(10.3, abs=1 / 1200)
    style = root.find(f".//*[@id='{blocked.Placemark.styleUrl.text[1:]}']")
    assert style.LineStyle.color.text == "ff0000ff"
    assert shapes(named(root, "Obstructions"))[0][0, 0] == pytest.approx(10.3, abs=1e-6)
    void = np.concatenate(shapes(named(root, "Unknown ground")))[:, 0]
    assert void == pytest.approx(10.4 + 1.5 / 1200, abs=3 / 1200)


def test_names_stay_text(result):
    root = valid(link_kml(result))
    assert named(root, "Sites").Placemark.name.text == NASTY
    assert NASTY in html.fromstring(root.Document.description.text).text_content()
    for balloon in root.iter("{*}description"):
        assert "<b>" not in balloon.text and "$[" not in balloon.text
    assert {each.text for each in root.iter("{*}text")} == {"$[description]"}


def test_kmz_holds_the_plot_and_is_the_same_every_time(result):
    with ThreadPoolExecutor(3) as pool:
        (kmz,) = set(pool.map(lambda _: link_kmz(result, b"picture"), range(3)))
    archive = zipfile.ZipFile(io.BytesIO(kmz))
    assert archive.namelist()[0] == "doc.kml"
    assert {each.date_time[0] for each in archive.infolist()} == {1980}
    balloon = html.fromstring(named(valid(archive.read("doc.kml")), "Ray").description.text)
    assert archive.read(balloon.find(".//img").get("src")) == b"picture"
    assert f"{result.distance_km:.3f}" in balloon.text_content()
    assert b"img" not in link_kml(result)


def test_over_180_degrees_no_shape_goes_the_long_way():
    criteria = Criteria(rules=(Rule(k=float("inf")),))
    link = Link(Site(20.5, 179.9, 30), Site(20.6, -179.9, 30), 8, criteria=criteria)
    root = valid(link_kml(analyze(link, Terrain(offline=True))))
    for shape in shapes(root):
        assert np.ptp(shape[:, 0]) < 0.2 and np.abs(shape[:, 0]).min() > 179.89
    halves = shapes(named(root, "Fresnel footprint"))
    assert [(half[0] == half[-1]).all() for half in halves] == [True, True]
    assert "Reflection" in named(root, "Reflection points").Placemark.name.text


def test_a_site_in_a_void_has_no_ray(tmp_path):
    terrain = Terrain(write_hgt(tmp_path, heights=-32768))
    kml = link_kml(analyze(Link(Site(0.5, 10.2, 30), Site(0.5, 10.3, 30), 6), terrain))
    assert named(valid(kml), "Sites").Placemark.Point.altitudeMode == "relativeToGround"
    assert b"Ray at" not in kml and b"UNKNOWN" in kml


def test_overlays_and_hidden_folders():
    document = Document("Map", Balloon(["About"]))
    document.folder("Empty").folder("Also empty")
    hidden = document.folder("Hidden", visible=False)
    hidden.overlay(NASTY, document.attach(b"a"), (110, -8, 111.5, -7), opacity=0.6)
    document.legend("Legend", document.attach(b"b"))
    root = valid(zipfile.ZipFile(io.BytesIO(document.kmz())).read("doc.kml"))
    (folder,) = root.iter("{*}Folder")
    overlay = folder.GroundOverlay
    assert (folder.visibility, overlay.visibility, overlay.color.text) == (0, 0, "99ffffff")
    assert (overlay.LatLonBox.west, overlay.LatLonBox.east) == (110, 111.5)
    with pytest.raises(ValueError, match="KMZ"):
        document.kml()
    with pytest.raises(ValueError, match="finite"):
        document.point("Nowhere", (0, 0, float("nan")), Style())


def test_a_network_is_grouped_and_coloured_by_verdict():
    network, hub = NetworkMap("Java", ["A credit"]), End(NASTY, -7, 110, 150)
    for i, verdict in enumerate([*Verdict, None, Verdict.CLEAR]):
        far = End(f"S{i}", -7.1, 110.1 + i / 10, 200)
        network.add(NetworkLink(f"L{i}", hub, far, verdict, [("Note", NASTY)]))
    root = valid(network.kml())
    assert {each.name.text: len(each.Placemark) for each in root.iter("{*}Folder")} == {
        "Obstructed (1)": 1,
        "Unknown (1)": 1,
        "Marginal (1)": 1,
        "Clear (2)": 2,
        "Not analysed (1)": 1,
        "Sites": 7,
    }
    assert len({named(root, f"L{i}").styleUrl.text for i in range(6)}) == 5
    assert named(root, "L0").LineString.tessellate == 1
    assert shapes(named(root, "L5"))[0][[0, -1]].tolist() == [[110, -7, 150], [110.6, -7.1, 200]]
    assert zipfile.ZipFile(io.BytesIO(network.kmz())).read("doc.kml") == network.kml()
