"""GeoTIFF, DTED, ASCII grids, VRT and their kin, through rasterio.

A dataset is opened for each read and never shared: one that threads share returns wrong heights.
"""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from pathprofile.errors import TerrainError
from pathprofile.quantities import FOOT_M
from pathprofile.terrain import vrt
from pathprofile.terrain.holes import void_holes
from pathprofile.terrain.products import COPERNICUS_30, COPERNICUS_90, SRTM, Product
from pathprofile.terrain.raster import Raster
from pathprofile.terrain.tiles import parse_tile_name, tile_name

Bounds = tuple[float, float, float, float]

# Formats that are files on disk; GDAL's others include clients of web services.
_DRIVERS = ["GTiff", "VRT", "DTED", "AAIGrid", "HFA", "USGSDEM", "SRTMHGT"]
_BLOCK_POSTS = 1024
_DEGREE_M = 111_195
_UNITS_M = {
    unit: metres
    for metres, units in {
        1.0: "m meter meters metre metres mdpl masl",
        0.01: "cm centimeter centimeters centimetre centimetres",
        0.1: "dm",
        1000.0: "km",
        FOOT_M: "ft foot feet internationalfoot",
        1200 / 3937: "ftus usft footus ussurveyfoot ussurveyfeet",
    }.items()
    for unit in units.split()
}
_NO_UNITS = ("", "unknown", "unspecified", "none", "elevation", "height")
# This driver would read any file that has a header of the same name beside it.
_RAW_SUFFIXES = (".bil", ".bip", ".bsq", ".flt", ".dem", ".img", ".bin", ".raw")

# Such a file is refused with a remedy, which says more than the warning does.
warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)


def _refuse(path: Path, cause: str) -> TerrainError:
    return TerrainError(f"{path} cannot be used: {cause}")


@contextmanager
def open_dataset(path: Path, member: str | None = None) -> Iterator[Any]:
    """Open a local raster, or one inside a zip, and explain any failure to read it."""
    address = str(path.absolute())
    if member:
        address = f"/vsizip/{{{address}}}/{member}"
    drivers = [*_DRIVERS, *["EHdr"] * address.lower().endswith(_RAW_SUFFIXES)]
    try:
        with (
            rasterio.Env(GDAL_CACHEMAX=64 << 20),
            rasterio.DatasetReader(address, driver=drivers, sharing=False) as dataset,
        ):
            yield dataset
    except RasterioError as error:
        tile = parse_tile_name(path.name)
        again = f": pathprofile tiles {tile_name(*tile)} --fetch" if tile else "."
        cause = str(error.__cause__ or error).rstrip(".")
        raise _refuse(
            path,
            f"it is truncated, damaged or not a raster that is read here ({cause}). Convert "
            f"another format to GeoTIFF, or get the file again{again}",
        ) from error


def open_raster(
    path: Path, member: str | None = None, classes: bool = False
) -> tuple[Raster, Bounds]:
    """Describe a raster of heights, or of `classes`, with its west, south, east and north."""
    covered = vrt.covered_windows(path)
    with open_dataset(path, member) as dataset:
        if dataset.count != 1:
            raise _refuse(
                path, f"it has {dataset.count} bands, like a picture. Give a single band."
            )
        if not classes and dataset.dtypes[0] in ("uint8", "int8"):
            raise _refuse(path, "it holds bytes, like a hillshade or land cover. Give heights.")
        crs = horizontal_crs(dataset, path)
        grid, (rows, cols) = dataset.transform, dataset.shape
        bounds = _bounds_deg(dataset, crs)
        label = f"{path.name} {member or ''} {dataset.tags().get('SOURCE', '')}"
        to_metres = 1.0 if classes else _height_unit_m(dataset, path)
        # A published tile has no such holes, and may have sea cliffs.
        may_hide_holes = not classes and not _is_tile(path, bounds)
        scale, offset = dataset.scales[0] * to_metres, dataset.offsets[0] * to_metres

    def read_block(i: int, j: int) -> NDArray[np.float32]:
        top, left = i * _BLOCK_POSTS, j * _BLOCK_POSTS
        window = Window(left, top, min(_BLOCK_POSTS, cols - left), min(_BLOCK_POSTS, rows - top))
        with open_dataset(path, member) as dataset, np.errstate(all="ignore"):
            posts = dataset.read(1, window=window, masked=True)
            block: NDArray[np.float32] = (posts.data * scale + offset).astype(np.float32)
        block[np.ma.getmaskarray(posts)] = np.nan
        if covered is not None:
            block[~vrt.coverage(covered, top, left, block.shape)] = np.nan
        if may_hide_holes:
            void_holes(block, cell_m)
        return block

    # GDAL gives the outer corner for pixel-is-point files too, so half a cell is always right.
    x0, y0 = grid.c + grid.a / 2, grid.f + grid.e / 2
    cell_m = (bounds[3] - bounds[1]) * _DEGREE_M / rows if crs else abs(grid.e) * _DEGREE_M
    raster = Raster(
        path=path,
        x0=x0,
        y0=y0,
        dx=grid.a,
        dy=grid.e,
        rows=rows,
        cols=cols,
        cell_m=cell_m,
        block_rows=_BLOCK_POSTS,
        block_cols=_BLOCK_POSTS,
        read_block=read_block,
        crs=crs,
        rim=(0.5, 0.5, 0.5, 0.5) if crs else (*_rim(x0, grid.a, cols), *_rim(y0, grid.e, rows)),
        product=_product(path, label, cell_m),
    )
    return raster, bounds


def horizontal_crs(dataset: Any, path: Path) -> str | None:
    """The raster's coordinate system as WKT, or None when it is WGS84 degrees."""
    grid = dataset.transform
    if grid.is_identity:
        raise _refuse(path, "it has no position on the earth. Export it with georeferencing.")
    if grid.b or grid.d:
        raise _refuse(path, "its grid is rotated. Make it north-up with gdalwarp.")
    crs = pyproj.CRS(dataset.crs.to_wkt()) if dataset.crs else None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        left, bottom, right, top = dataset.bounds
        # DEMNAS comes in degrees with no CRS.
        in_degrees = max(abs(top), abs(bottom)) <= 90.1 and -180.1 <= left < right <= 360.1
        if in_degrees and abs(grid.a) < 0.05:
            return None
        raise _refuse(
            path,
            "it names no coordinate system, and its corners are not degrees. Assign one, for "
            "example with gdal_edit -a_srs EPSG:32749 for UTM zone 49 south.",
        )
    crs = crs.to_2d()
    return None if crs.equals("EPSG:4326", ignore_axis_order=True) else crs.to_wkt()


def _bounds_deg(dataset: Any, crs: str | None) -> Bounds:
    # One cell wider, to hold the rim.
    dx, dy = dataset.res
    xs, ys = sorted(dataset.bounds[::2]), sorted(dataset.bounds[1::2])
    west, south, east, north = xs[0] - dx, ys[0] - dy, xs[1] + dx, ys[1] + dy
    if crs:
        to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        west, south, east, north = to_degrees.transform_bounds(west, south, east, north, 201)
    return west, south, east + (360 if east < west else 0), north


def _is_tile(path: Path, bounds: Bounds) -> bool:
    tile = parse_tile_name(path.name)
    return bool(tile and np.allclose(bounds, (*tile[::-1], tile[1] + 1, tile[0] + 1), atol=0.01))


def _height_unit_m(dataset: Any, path: Path) -> float:
    stated = (dataset.units[0] or "").casefold()
    # One word serves for "metres above sea level" and "Elevation (m)".
    spellings = re.sub(r"[\W_]", "", stated), *re.findall(r"[a-z]+", stated)
    if unit := next(filter(None, map(_UNITS_M.get, spellings)), None):
        return unit
    if spellings[0] not in _NO_UNITS:
        raise _refuse(
            path,
            f"its values are in {stated!r}, which is no unit of height. Give heights in metres.",
        )
    axes = pyproj.CRS(dataset.crs.to_wkt()).axis_info if dataset.crs else []
    return next((axis.unit_conversion_factor for axis in axes if axis.direction == "up"), 1.0)


def _rim(first: float, step: float, count: int) -> tuple[float, float]:
    """Half a cell at each end, or up to a quarter degree's line that is within one cell.

    Copernicus tiles stop one cell short of their south and east edges, and DEMNAS sheets may too.
    """

    def reach(post: float, outward: float) -> float:
        cells = (round(4 * post) / 4 - post) / outward
        return cells if 0.5 < cells < 1.001 else 0.5

    return reach(first, -step), reach(first + (count - 1) * step, step)


def _product(path: Path, label: str, cell_m: float) -> Product | None:
    """Recognise a product by its name. A wrong guess of Copernicus would shrink the allowance."""
    name = label.casefold()
    if "srtm" in name:
        return SRTM
    in_folder = any(folder.name.casefold().startswith("copernicus") for folder in path.parents[:2])
    if re.search(r"copernicus|cop-?_?(dem|30|90)|glo[-_]?[39]0", name) or in_folder:
        for product, native_m in (COPERNICUS_30, 30.9), (COPERNICUS_90, 92.7):
            if math.isclose(cell_m, native_m, rel_tol=0.1):
                return product
    return SRTM if "srtm" in path.parent.name.casefold() else None
