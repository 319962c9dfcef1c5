import base64
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pathprofile import InputError, Link, Site, Terrain, TerrainError, analyze
from pathprofile.errors import DownloadError
from pathprofile.terrain.products import COPERNICUS_30, COPERNICUS_90, SRTM
from pathprofile.terrain.store import TileStore, mirrors
from tests.mirror import geotiff, hgt_zip, serving

ZIP, TIF = "S07E110.SRTMGL1.hgt.zip", "S07E110.SRTMGL1.tif"
LINK = Link(Site(-6.5, 110.4, 60), Site(-6.55, 110.45, 60), 15)


@pytest.fixture
def mirror(monkeypatch):
    with serving(monkeypatch) as server:
        server.files[ZIP] = hgt_zip()
        yield server


def fetch(**options):
    return TileStore(**options).fetch(-7, 110)


def cached(pattern):
    return [file.name for file in Path(os.environ["PATHPROFILE_CACHE"]).rglob(pattern)]


def test_public_addresses(monkeypatch):
    monkeypatch.delenv("PATHPROFILE_MIRRORS", raising=False)
    stem = "Copernicus_DSM_COG_{}_S07_00_E110_00_DEM".format
    products = SRTM, COPERNICUS_30, COPERNICUS_90
    assert [each.url for product in products for each in mirrors(product, (-7, 110))] == [
        "https://step.esa.int/auxdata/dem/SRTMGL1/S07E110.SRTMGL1.hgt.zip",
        "https://opentopography.s3.sdsc.edu/raster/SRTM_GL1/SRTM_GL1_srtm/S07E110.tif",
        f"https://copernicus-dem-30m.s3.amazonaws.com/{stem(10)}/{stem(10)}.tif",
        f"https://copernicus-dem-90m.s3.amazonaws.com/{stem(30)}/{stem(30)}.tif",
    ]


def test_which_product_a_tile_comes_from():
    java, norway, armenia, rockall, ocean = (-7, 110), (61, 8), (40, 44), (57, -14), (0, -150)
    tiles = java, norway, armenia, rockall, ocean
    assert [TileStore().product(*t) for t in tiles] == [SRTM, COPERNICUS_30, SRTM, SRTM, None]
    asked = [TileStore("copernicus").product(*tile) for tile in tiles]
    assert asked == [COPERNICUS_30, COPERNICUS_30, COPERNICUS_90, SRTM, None]
    assert not any(folder.exists() for folder in TileStore().folders())


def test_a_link_downloads_once_and_then_works_offline(mirror):
    seen = []
    assert analyze(LINK, Terrain(progress=lambda *step: seen.append(step))).a.ground_m == 100
    assert seen[-1] == ("S07E110", len(hgt_zip()), len(hgt_zip()))
    assert analyze(LINK, Terrain(offline=True)).a.ground_m == 100
    assert len(mirror.requests) == 1


def test_copernicus_on_request_ignores_cached_srtm(mirror):
    fetch()
    mirror.files["Copernicus_DSM_COG_10_S07_00_E110_00_DEM.tif"] = geotiff()
    assert analyze(LINK, Terrain(source="copernicus")).a.ground_m == pytest.approx(200)


def test_a_tile_that_only_srtm_has_serves_copernicus_too(mirror):
    mirror.files["N05E094.SRTMGL1.hgt.zip"] = hgt_zip("N05E094", 7)
    TileStore().fetch(5, 94)
    assert Terrain(source="copernicus", offline=True).heights_m(5.5, 94.5) == 7


def test_offline_opens_no_connection(mirror):
    with pytest.raises(TerrainError, match=f"pathprofile tiles S07E110 --fetch.*/{ZIP}") as error:
        fetch(offline=True)
    assert error.value.tiles == ("S07E110",)
    assert not mirror.requests


@pytest.mark.parametrize("faults", [[503, 503], ["moved"], ["cut", "no ranges"], ["cut", 416]])
def test_passing_faults_are_ridden_out(mirror, faults):
    mirror.faults += faults
    assert fetch().read_bytes() == hgt_zip()
    assert not cached("*.part")


def test_a_line_that_keeps_dropping_resumes_where_it_stopped(mirror):
    mirror.faults += ["cut"] * 6
    assert fetch().read_bytes() == hgt_zip()
    step = len(hgt_zip()) // 7
    asked = [headers["Range"] for _, headers in mirror.requests]
    assert asked == [None, *(f"bytes={i * step}-" for i in range(1, 7))]


@pytest.mark.parametrize("height_now", [100, 101])
def test_a_later_run_resumes_only_the_same_file(mirror, height_now):
    mirror.faults += ["cut", 404]
    with pytest.raises(DownloadError):
        fetch()
    assert cached("*.part") and not cached("*.zip")
    mirror.requests.clear()
    mirror.files[ZIP] = hgt_zip(height=height_now)
    assert fetch().read_bytes() == mirror.files[ZIP]
    assert [bool(headers["Range"]) for _, headers in mirror.requests] == [True]


@pytest.mark.parametrize("faults", [[404], [503] * 3, [b"<html>Maintenance</html>"]])
def test_the_second_mirror_takes_over(mirror, faults):
    mirror.faults += faults
    mirror.files[TIF] = geotiff()
    assert analyze(LINK, Terrain()).a.ground_m == pytest.approx(200)
    assert len(mirror.requests) == len(faults) + 1


@pytest.mark.parametrize(
    ("name", "body", "cause"),
    [
        (ZIP, lambda: b"\n<!DOCTYPE html><title>Log in</title>", "web page"),
        (TIF, lambda: b'{"error": "quota"}', "web page"),
        (ZIP, lambda: b"", "not elevation data"),
        (ZIP, lambda: hgt_zip()[:-100], "damaged"),
        (ZIP, lambda: hgt_zip()[:900] + bytes([255] * 8) + hgt_zip()[908:], "damaged"),
        (ZIP, lambda: hgt_zip("N00E010"), "not this tile"),
        (TIF, lambda: geotiff()[:-5000], "damaged"),
        (TIF, lambda: geotiff(lat=-8), "another place"),
    ],
)
def test_what_is_not_the_tile_is_refused_and_not_cached(mirror, name, body, cause):
    mirror.files = {name: body()}
    with pytest.raises(DownloadError, match=f"(?s)S07E110 could not.*{name}: [^\n]*{cause}"):
        fetch()
    assert not cached("*.zip") + cached("*.tif") + cached("*.part")


def test_an_oversized_body_is_refused(mirror, monkeypatch):
    monkeypatch.setattr("pathprofile.terrain.download.MAX_BYTES", 1000)
    with pytest.raises(DownloadError, match="too large"):
        fetch()


def test_404_is_never_sea_and_is_not_asked_again_at_once(mirror):
    mirror.files.clear()
    terrain = Terrain()
    for _ in range(3):
        with pytest.raises(DownloadError, match="HTTP 404"):
            analyze(LINK, terrain)
    assert len(mirror.requests) == 2


def test_two_processes_share_one_download(mirror):
    mirror.faults += ["slow", "slow"]
    code = (
        "import pathprofile.terrain.download; from pathprofile.terrain.store import TileStore; "
        "print(flush=True); input(); print(TileStore().fetch(-7, 110))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([sys.executable, "-c", code], **pipes) for _ in range(2)]
    for each in both:
        each.stdout.readline()
    for each in both:
        print(file=each.stdin, flush=True)
    (file,) = {each.communicate(timeout=60)[0].strip() for each in both}
    assert Path(file).read_bytes() == hgt_zip()
    assert len(mirror.requests) == 1


def test_proxy_variables(mirror, monkeypatch):
    # The one server plays both parts: only a proxy is asked for a whole address.
    monkeypatch.setenv("http_proxy", mirror.url.replace("//", "//ani:p%40ss@"))
    fetch().unlink()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    fetch()
    (by_proxy, headers), (direct, _) = mirror.requests
    assert (by_proxy, direct) == (f"{mirror.url}/{ZIP}", f"/{ZIP}")
    assert base64.b64decode(headers["Proxy-Authorization"].split()[1]) == b"ani:p@ss"


def test_a_mirror_gets_its_password_and_errors_do_not_show_it(mirror, monkeypatch):
    monkeypatch.setenv("PATHPROFILE_MIRRORS", mirror.url.replace("//", "//ani:secret@"))
    mirror.files.clear()
    for offline in False, True:
        with pytest.raises((DownloadError, TerrainError)) as error:
            fetch(offline=offline)
        assert "secret" not in str(error.value)
    assert base64.b64decode(mirror.requests[0][1]["Authorization"].split()[1]) == b"ani:secret"


def test_bad_set_ups_name_their_cause(mirror, monkeypatch, tmp_path):
    root = fetch().parents[1]
    assert (root / "format").read_text() == "1\n"
    (root / "format").write_text("2\n")
    with pytest.raises(TerrainError, match=r"format 2.*Upgrade"):
        Terrain()
    (tmp_path / "file").touch()
    with pytest.raises(DownloadError, match="PATHPROFILE_CACHE"):
        fetch(folder=tmp_path / "file")
    monkeypatch.setenv("PATHPROFILE_MIRRORS", "D:/tiles")
    with pytest.raises(InputError, match="http://"):
        fetch(folder=tmp_path)


def test_the_store_imports_nothing_heavy():
    code = "import sys, pathprofile.terrain.store; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"urllib3", "filelock", "rasterio", "ssl"} & set(loaded)
