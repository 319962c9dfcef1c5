import gzip
import pickle
import zipfile

import numpy as np
import pytest
import rasterio

from pathprofile import Link, Site, Terrain, TerrainError, analyze, visibility
from pathprofile.geodesy import Geodesic
from tests.ground import write_hgt, write_tif

PATH = Geodesic(0.2, 10.2, 0.3, 10.4)
RAMP = np.arange(1201)  # One metre for each post to the east.


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    "name, member",
    [
        ("N00E010 (1).hgt", None),
        ("n00e010.HGT", None),
        ("N00E010.hgt.gz", None),
        ("N00E010.SRTMGL1.hgt.zip", "N00E010.SRTMGL1.hgt"),
        ("NASADEM_HGT_n00e010.zip", "n00e010.hgt"),
        ("A32.zip", "A32/N00E010.hgt"),
        ("N00E010.zip", "heights.hgt"),
        ("N00E010.hgt", "N00E010.hgt"),
    ],
)
def test_hgt_under_the_names_people_have(tmp_path, name, member):
    data = np.broadcast_to(RAMP, (1201, 1201)).astype(">i2").tobytes()
    if member:
        zipped(tmp_path / name, {member: data, "__MACOSX/._N00E010.hgt": b"x"})
    else:
        (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    assert Terrain(tmp_path).heights_m(0.5, 10.2505) == pytest.approx(300.6)
    assert [each.name for each in tmp_path.iterdir()] == [name]


def test_half_width_tile_is_read_in_bands(tmp_path):
    heights = np.arange(3601)[:, None] + np.arange(1801)
    terrain = Terrain(write_hgt(tmp_path, "N55E010.hgt", heights, heights.shape))
    assert terrain.heights_m(55.1, 10.5) == pytest.approx(0.9 * 3600 + 900)
    assert terrain._cache.size_bytes < heights.size * 2 / 4


@pytest.mark.parametrize(
    "tiles, ends",
    [
        (["S01E100", "N00E100"], (-0.1, 100.5, 0.1, 100.6)),
        (["S17E179", "S17W180"], (-16.5, 179.9, -16.6, -179.9)),
        (["S17W180", "S17E179"], (-16.5, -179.9, -16.6, 179.9)),
    ],
)
def test_paths_cross_the_equator_and_180(tmp_path, tiles, ends):
    for height, tile in zip((50, 70), tiles, strict=True):
        write_hgt(tmp_path, f"{tile}.hgt", height)
    trace = Terrain(tmp_path).trace(Geodesic(*ends))
    assert trace.edges_m[-1] < 26_000
    assert (trace.ground_m[0, 0], trace.ground_m[2, -1]) == (50, 70)
    assert trace.ground_m.min() + 1e-6 >= 50 and trace.ground_m.max() <= 70 + 1e-6


def test_raster_with_longitudes_past_180(tmp_path):
    path = write_tif(tmp_path / "fiji.tif", np.full((100, 100), 40.0), 179.5, -16, 0.01)
    np.testing.assert_allclose(
        Terrain(path).trace(Geodesic(-16.5, -179.7, -16.4, 179.8)).ground_m, 40
    )


@pytest.mark.parametrize("ends", [(0, 10.2, 0, 10.4), (0.2, 11, 0.4, 11), (0, 10, 0.1, 10.1)])
def test_a_path_along_a_tile_edge_needs_no_neighbour(tmp_path, ends):
    np.testing.assert_array_equal(Terrain(write_hgt(tmp_path)).trace(Geodesic(*ends)).ground_m, 100)


def test_one_void_post_makes_its_four_cells_unknown(tmp_path):
    heights = np.full((1201, 1201), -2)
    heights[600, 600] = -32768
    terrain = Terrain(write_hgt(tmp_path, heights=heights))
    cell = 1 / 1200
    found = terrain.heights_m(0.5 + np.array([0.9, -0.9, 1.1]) * cell, 10.5 + 0.9 * cell)
    np.testing.assert_array_equal(found, [np.nan, np.nan, -2])


@pytest.mark.parametrize("same_lattice", [True, False])
def test_a_void_falls_to_the_next_source(tmp_path, same_lattice):
    heights = np.full((1201, 1201), 100)
    heights[:, 340:380] = -32768
    first = write_hgt(tmp_path, heights=heights)
    if same_lattice:
        second = write_hgt(tmp_path, "N00E010 older.hgt", 300)
    else:
        second = write_tif(tmp_path / "coarse.tif", np.full((100, 100), 300.0), 10, 1, 0.01)
    ground = Terrain([first, second]).trace(PATH).ground_m
    assert (ground[0, 0], ground[2, -1]) == (100, 100)
    assert ground.max() == pytest.approx(300)
    np.testing.assert_allclose(Terrain([second, first]).trace(PATH).ground_m, 300)


def test_in_one_folder_the_finer_file_wins(tmp_path):
    write_hgt(tmp_path)
    write_tif(tmp_path / "z.tif", np.full((100, 100), 7.0), 10.5, 0.51, 1e-4)
    np.testing.assert_allclose(Terrain(tmp_path).heights_m([0.505, 0.6], 10.505), [7, 100])


def test_missing_land_is_an_error_and_open_sea_is_zero(tmp_path):
    terrain = Terrain(write_hgt(tmp_path))
    with pytest.raises(TerrainError, match=r"S14W173.*pathprofile tiles S14W173 --fetch") as caught:
        terrain.trace(Geodesic(-13.6, -172.5, -13.7, -172.4))
    assert caught.value.tiles == ("S14W173",)
    assert np.isnan(terrain.heights_m(-13.6, -172.5))
    sea = terrain.trace(Geodesic(-20.5, 90.5, -20.6, 91.2))
    assert sea.open_sea.all() and not sea.ground_m.any()


def test_default_places_are_dem_then_the_cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATHPROFILE_CACHE", str(tmp_path / "cache"))
    for folder in "dem", "cache/tiles/srtm":
        (tmp_path / folder).mkdir(parents=True)
    write_hgt(tmp_path / "dem", heights=1)
    for name in "N00E010.hgt", "N00E011.hgt":
        write_hgt(tmp_path / "cache/tiles/srtm", name, 2)
    terrain = pickle.loads(pickle.dumps(Terrain(offline=True)))
    assert terrain.heights_m(0.5, [10.5, 11.5]).tolist() == [1, 2]
    with pytest.raises(TerrainError, match="N00E012"):
        terrain.trace(Geodesic(0.5, 11.9, 0.5, 12.1))


@pytest.mark.parametrize(
    "name", ["N00E010.hgt", "N00E010.hgt.gz", "N00E010.hgt.zip", "N00E010 (1).zip"]
)
def test_a_truncated_tile_is_named_only_when_a_path_needs_it(tmp_path, name):
    data = np.broadcast_to(RAMP, (1201, 1201)).astype(">i2").tobytes()
    if name.endswith("zip"):
        data = zipped(tmp_path / name, {"N00E010.hgt": data}).read_bytes()
    elif name.endswith("gz"):
        data = gzip.compress(data)
    (tmp_path / name).write_bytes(data[: len(data) // 2])
    write_hgt(tmp_path, "N00E012.hgt")
    terrain = Terrain(tmp_path)
    assert terrain.heights_m(0.5, 12.5) == 100
    with pytest.raises(TerrainError, match=r"N00E010.*truncated.*--fetch"):
        terrain.trace(PATH)


def test_a_truncated_geotiff_is_an_error(tmp_path):
    path = write_tif(tmp_path / "cut.tif", np.full((500, 500), 9.0), 10, 1, 0.002)
    path.write_bytes(path.read_bytes()[:500_000])
    with pytest.raises(TerrainError, match=r"cut\.tif.*truncated"):
        Terrain(path).trace(PATH)


def test_degrees_without_a_crs_are_wgs84_but_metres_are_refused(tmp_path):
    heights = np.full((300, 300), 12.5, dtype="float32")
    demnas = write_tif(tmp_path / "DEMNAS_1408-52_v1.0.tif", heights, 110.25, -7.5, 7.5e-5, None)
    assert Terrain(demnas).heights_m(-7.51, 110.26) == 12.5
    with pytest.raises(TerrainError, match="no coordinate system"):
        Terrain(write_tif(tmp_path / "utm.tif", heights, 430_000, 9_170_000, 8, None))


def test_scale_offset_feet_and_undeclared_voids(tmp_path):
    heights = np.full((10, 10), 1000, dtype="int16")
    path = write_tif(tmp_path / "scaled.tif", heights, 10, 1, 0.01)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets, file.units = [0.1], [50], ["ft"]
    assert Terrain(path).heights_m(0.95, 10.05) == pytest.approx(150 * 0.3048)
    undeclared = write_tif(tmp_path / "void.tif", heights * 0 - 9999, 10, 1, 0.01)
    assert np.isnan(Terrain(undeclared).heights_m(0.95, 10.05))


def test_a_picture_in_the_folder_is_left_out_with_a_warning(tmp_path):
    write_hgt(tmp_path)
    write_tif(tmp_path / "hillshade.tif", np.zeros((9, 9), dtype="uint8"), 10.2, 0.2001, 1e-4)
    result = analyze(Link(Site(0.2, 10.2, 9), Site(0.3, 10.3, 9), 15), Terrain(tmp_path))
    assert result.a.ground_m == 100
    assert "hillshade.tif" in result.warnings[0]


def test_a_copernicus_tile_reaches_the_sea_beside_it(tmp_path):
    # S09E110 has open sea to its south, and Copernicus tiles lack their south row.
    cell = 1 / 1200
    name = "Copernicus_DSM_COG_30_S09_00_E110_00_DEM.tif"
    write_tif(
        tmp_path / name, np.full((1200, 1200), 3, "float32"), 110 - cell / 2, -8 + cell / 2, cell
    )
    trace = Terrain(tmp_path).trace(Geodesic(-8.9, 110.5, -9.1, 110.5))
    assert set(trace.ground_m.ravel()) == {0, 3}
    assert trace.error_m[0] == 4


def vrt(path, source):
    path.write_text(
        '<VRTDataset rasterXSize="200" rasterYSize="100"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>10, 0.005, 0, 0.5, 0, -0.005</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{source}</SourceFilename><SourceBand>1</SourceBand>'
        '<SrcRect xOff="0" yOff="0" xSize="100" ySize="100"/>'
        '<DstRect xOff="0" yOff="0" xSize="100" ySize="100"/>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )
    return path


def test_a_hole_in_a_vrt_is_unknown_and_not_zero(tmp_path):
    write_tif(tmp_path / "part.tif", np.full((100, 100), 80.0), 10, 0.5, 0.005)
    found = Terrain(vrt(tmp_path / "all.vrt", "part.tif")).heights_m(0.25, [10.25, 10.75])
    np.testing.assert_array_equal(found, [80, np.nan])


@pytest.mark.parametrize(
    "source, cause",
    [
        ("/vsicurl/http://127.0.0.1:9/a.tif", "local files"),
        ("gone.tif", "missing"),
        ("all.vrt", "circle"),
    ],
)
def test_a_vrt_with_a_bad_part_is_refused(tmp_path, source, cause):
    with pytest.raises(TerrainError, match=cause):
        Terrain(vrt(tmp_path / "all.vrt", source))


def test_a_huge_raster_is_read_only_under_the_path(tmp_path):
    path, size = tmp_path / "huge.tif", 51_200  # 10.5 GB of float32, sparse on disk.
    grid = rasterio.Affine(1e-4, 0, 10, 0, -1e-4, 1)
    with rasterio.open(
        path, "w", "GTiff", size, size, 1, "EPSG:4326", grid, "float32", -9999,
        tiled=True, sparse_ok=True, bigtiff="yes",
    ) as file:  # fmt: skip
        file.write(np.full((512, 512), 5, "float32"), 1, window=((5000, 5512), (5000, 5512)))
    terrain = Terrain(path)
    np.testing.assert_allclose(terrain.trace(Geodesic(0.49, 10.51, 0.46, 10.54)).ground_m, 5)
    assert terrain._cache.size_bytes < 20e6


def across(dem):
    """From west to east over the middle of the rasters below."""
    return analyze(Link(Site(0.55, 10.505, 60), Site(0.55, 10.595, 60), 15), Terrain(dem))


def plateau(path, heights=500.0, **more):
    return write_tif(
        path, np.broadcast_to(heights, (200, 200)).astype("f4"), 10.5, 0.6, 5e-4, **more
    )


@pytest.mark.parametrize("fill", [0, -1, -99])
def test_an_undeclared_hole_is_unknown(tmp_path, fill):
    gap = np.where(abs(np.arange(200) - 100) < 40, fill, 500)
    assert across(plateau(tmp_path / "mosaic.tif", gap)).verdict == "unknown"


def test_a_sea_between_shores_is_no_hole_but_a_great_cliff_is_told(tmp_path):
    shores = np.maximum(abs(np.arange(200) - 100) - 40, 0) * 5
    strait = across(plateau(tmp_path / "strait.tif", shores))
    assert strait.verdict == "clear" and not any("drops" in each for each in strait.warnings)
    shores[:60] = 500
    assert "drops from 500 m" in across(plateau(tmp_path / "cliff.tif", shores)).warnings[0]


def test_slopes_beside_the_heights_never_pass_for_them(tmp_path):
    plateau(tmp_path / "dem_v1.tif")
    plateau(tmp_path / "dem_slope.tif", 10)
    found = across(tmp_path)
    assert found.a.ground_m == 500 and "dem_slope.tif" in found.warnings[0]
    (tmp_path / "dem_slope.tif").rename(tmp_path / "dem_2.tif")
    with pytest.raises(TerrainError, match="differ by 490 m"):
        Terrain(tmp_path)


@pytest.mark.parametrize(
    ("unit", "metres"), [("ftUS", 1200 / 3937), ("km", 1000), ("degree", None)]
)
def test_a_declared_unit_is_converted_or_refused(tmp_path, unit, metres):
    with rasterio.open(plateau(tmp_path / "dem.tif", 2), "r+") as file:
        file.units = (unit,)
    if metres:
        assert across(tmp_path).a.ground_m == pytest.approx(2 * metres)
    else:
        with pytest.raises(TerrainError, match="no unit of height"):
            Terrain(tmp_path / "dem.tif")


def test_coarse_terrain_is_told_in_the_reason(tmp_path):
    found = across(write_tif(tmp_path / "dem.tif", np.full((120, 120), 9, "i2"), 10, 1, 1 / 120))
    assert found.reason.startswith("Terrain in cells of 927 m is too coarse")


def test_sheets_that_stop_short_of_their_quarter_degree_still_meet(tmp_path):
    for west in 10.25, 10.5:
        write_tif(tmp_path / f"{west}.tif", np.full((333, 333), 9, "i2"), west, 0.75, 7.5e-4)
    link = Link(Site(0.6, 10.45, 60), Site(0.6, 10.55, 60), 15)
    assert analyze(link, Terrain(tmp_path)).verdict == "clear"


def test_a_vrt_on_a_mosaic_with_holes_is_refused(tmp_path):
    plateau(tmp_path / "part.tif")
    for name, part, width in ("inner", "part.tif", 200), ("outer", "inner.vrt", 400):
        (tmp_path / f"{name}.vrt").write_text(
            '<VRTDataset rasterXSize="400" rasterYSize="200"><VRTRasterBand><SimpleSource>'
            f'<SourceFilename relativeToVRT="1">{part}</SourceFilename>'
            f'<DstRect xOff="0" yOff="0" xSize="{width}" ySize="200"/>'
            "</SimpleSource></VRTRasterBand></VRTDataset>"
        )
    with pytest.raises(TerrainError, match="mosaic with holes"):
        Terrain(tmp_path / "outer.vrt")


def test_prefetching_names_a_damaged_tile(run, tmp_path):
    (tmp_path / "N00E010.SRTMGL1.hgt.zip").write_bytes(b"PK cut short")
    status, _, err = run("tiles", "N00E010", "--out", tmp_path, "--offline")
    assert status == 2 and "truncated or damaged" in err


def test_screening_tells_of_coarse_terrain_too(tmp_path):
    terrain = Terrain(write_tif(tmp_path / "dem.tif", np.full((120, 120), 9, "i2"), 10, 1, 1 / 120))
    found = visibility(Site(0.5, 10.5, 60), 15, terrain, radius_km=1)
    assert "cells are 927 m wide" in found.warnings[0]


def test_a_damaged_twin_does_not_stop_its_folder(tmp_path):
    whole = plateau(tmp_path / "a.tif").read_bytes()
    (tmp_path / "b.tif").write_bytes(whole[: len(whole) // 2])
    assert across(tmp_path).a.ground_m == 500
