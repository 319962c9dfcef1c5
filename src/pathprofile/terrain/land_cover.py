"""The classes of a land-cover raster along a path."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.errors import InputError, TerrainError
from pathprofile.geodesy import Geodesic
from pathprofile.terrain.atlas import Atlas
from pathprofile.terrain.cache import BlockCache
from pathprofile.terrain.gdal import open_raster
from pathprofile.terrain.index import Entry
from pathprofile.terrain.layer import whole_numbers

_CACHE_BYTES = 128 << 20


def cover_files(place: Path) -> list[Path]:
    """The raster itself, or the GeoTIFFs of a folder."""
    files = sorted(place.glob("[!.]*.[tT][iI][fF]*")) if place.is_dir() else [place]
    files = [file for file in files if file.is_file() and file.suffix.lower() != ".xml"]
    if not files:
        raise InputError(
            f"The land cover {place} does not exist or is empty. Give a raster of classes, or a "
            "folder of GeoTIFFs.",
            "land-cover",
        )
    return files


def _entry(path: Path) -> Entry:
    try:
        raster, bounds = open_raster(path, classes=True)
    except TerrainError as error:
        raise InputError(str(error), "land-cover") from error
    return Entry(path, 0, bounds, lambda: raster)


@lru_cache(maxsize=2)
def _atlas(stamped_files: tuple[tuple[Path, int], ...]) -> Atlas:
    return Atlas([_entry(path) for path, _ in stamped_files], BlockCache(_CACHE_BYTES))


def classes_along(place: Path, path: Geodesic) -> tuple[Floats, Floats]:
    """The n + 1 edges of the runs of one class, and the n classes; -1 where there is none."""
    atlas = _atlas(tuple((file.absolute(), file.stat().st_mtime_ns) for file in cover_files(place)))
    along, lat, lon = path.nodes
    grids = [(each, *each.locate(lat, lon)) for each in atlas.layers_along(path) if not each.rim]
    cuts = [np.array([0, path.length_m])]
    for layer, row, col in grids:
        # A class fills its cell, whose borders are halfway between posts.
        for values, (low, high) in (row, layer.rows), (col, layer.cols):
            cuts.append(whole_numbers(along, values + 0.5, low, high + 1))
    edges = np.unique(np.concatenate(cuts))
    middles = (edges[:-1] + edges[1:]) / 2
    classes = np.full(len(middles), np.nan)
    for layer, *place_in_grid in grids:
        row, col = (
            np.rint(np.interp(middles, along, each)).astype(np.int64) for each in place_in_grid
        )
        classes = np.where(np.isnan(classes), layer.posts(row, col)[0], classes)
    classes = np.nan_to_num(classes, nan=-1)
    starts = np.append(True, classes[1:] != classes[:-1])
    return edges[np.append(starts, True)], classes[starts]
