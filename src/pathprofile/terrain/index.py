"""Which elevation files exist, and where on the earth each one is."""

import os
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from pathlib import Path

import numpy as np

from pathprofile.errors import TerrainError
from pathprofile.messages import Message
from pathprofile.terrain.hgt import Tile, member_tile, open_hgt, zip_members
from pathprofile.terrain.raster import HIGHEST_M, Raster
from pathprofile.terrain.tiles import parse_tile_name

_GDAL_SUFFIXES = (".tif", ".tiff", ".vrt", ".dt0", ".dt1", ".dt2", ".asc", ".bil", ".img", ".dem")
_HGT_SUFFIXES = (".hgt", ".gz", ".zip")
# Masks and error maps that come packed with Copernicus and ASTER heights.
_COMPANION = re.compile(r"_(hem|edm|flm|wbm|acm|num|ql|msk|stk)\.tiff?$", re.IGNORECASE)
# What a GIS derives from heights, and saves beside them.
_DERIVED = re.compile(
    r"(?<![a-z])(slope|aspect|hillshade|curvature|roughness|tpi|kemiringan|kelerengan)"
    r"(?![a-z])",
    re.IGNORECASE,
)
# A surface model and a bare-earth model of one place differ by less.
_TWINS_DIFFER_M = 50.0
# A folder of many pairs was made in one way, and reading them all would slow every start.
_TWINS_COMPARED = 5
_STANDARD_ZIP = re.compile(r"[ns]\d\d[ew]\d{3}(\.srtmgl[13])?\.hgt\.zip", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Entry:
    """A file's place (west, south, east, north). It is opened when a path first touches it."""

    path: Path
    rank: int
    bounds: tuple[float, float, float, float]
    open: Callable[[], Raster]


def scan(place: Path, rank: int, named_by_tile: bool = False) -> tuple[list[Entry], list[Message]]:
    """Find the rasters in a file or folder, and say which files of a folder were left out."""
    if not place.exists():
        raise TerrainError(
            f"The terrain {place} does not exist. Give an elevation file, or a folder of them."
        )
    if not place.is_dir():
        return list(entries_of(place, rank, named_by_tile)), []
    entries: list[Entry] = []
    skipped = []
    for path in _files_under(place):
        try:
            if _DERIVED.search(path.stem):
                raise TerrainError(
                    f"By its name, {path} holds no heights. If it does, give it with a --dem of "
                    "its own."
                )
            entries += entries_of(path, rank, named_by_tile)
        except TerrainError as error:
            skipped.append(Message("A terrain file was left out. {cause}", cause=str(error)))
    if not named_by_tile:
        _check_twins(entries)
    return entries, skipped


def _check_twins(entries: list[Entry]) -> None:
    """Of rasters with the same corners, the first by name would win even if it held slopes."""
    first: dict[tuple[float, ...], Entry] = {}
    pairs = (
        (twin, entry)
        for entry in entries
        if entry.path.suffix.lower() in _GDAL_SUFFIXES
        and (twin := first.setdefault(tuple(np.round(entry.bounds, 7)), entry)) is not entry
    )
    for twin, entry in islice(pairs, _TWINS_COMPARED):
        one, other = twin.open(), entry.open()
        if (one.rows, one.cols, one.dy) != (other.rows, other.cols, other.dy):
            continue
        middle = one.rows // 2 // one.block_rows, one.cols // 2 // one.block_cols
        try:
            apart_m = np.abs(one.read_block(*middle) - other.read_block(*middle))
        except TerrainError:  # Told if a path needs it.
            continue
        apart_m = apart_m[apart_m < HIGHEST_M]
        if apart_m.size and (usual_m := np.median(apart_m)) > _TWINS_DIFFER_M:
            raise TerrainError(
                f"{twin.path} and {entry.path} cover the same ground but differ by {usual_m:.0f} "
                "m, so one of them holds no heights. Move it, or give the other with --dem."
            )


def _files_under(folder: Path) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if name.lower().endswith(_GDAL_SUFFIXES + _HGT_SUFFIXES) and _is_wanted(name):
                yield Path(parent, name)


def _is_wanted(name: str) -> bool:
    return not name.startswith(".") and not _COMPANION.search(name)


def entries_of(path: Path, rank: int, named_by_tile: bool = False) -> Iterator[Entry]:
    """The rasters in one file. `named_by_tile` trusts its name to give its place."""
    tile, suffix = parse_tile_name(path.name), path.suffix.lower()
    if suffix == ".zip" and not _STANDARD_ZIP.fullmatch(path.name):
        yield from _entries_of_zip(path, rank, tile)
    elif suffix in _HGT_SUFFIXES:
        yield _hgt_entry(path, rank, tile)
    elif named_by_tile and tile:
        # Wider than the tile, so that the surface at its edge is made with its neighbour's posts.
        yield Entry(path, rank, _square(tile, 0.005), cache(lambda: _gdal_entry(path, rank).open()))
    else:
        yield _gdal_entry(path, rank)


def _entries_of_zip(path: Path, rank: int, tile: Tile | None) -> Iterator[Entry]:
    try:
        members = zip_members(path)
    except (OSError, zipfile.BadZipFile) as error:
        if tile is None:
            raise TerrainError(f"{path} is truncated or not a zip. Get it again.") from error
        members = ["damaged.hgt"]  # Reported, with the tile's name, if a path needs it.
    tiles = [member_tile(name) or tile for name in members if name.lower().endswith(".hgt")]
    rasters = [name for name in members if name.lower().endswith((".tif", ".tiff", ".asc", ".bil"))]
    if not tiles and not rasters:
        raise TerrainError(f"{path} holds no elevation file. A zip must hold .hgt or .tif files.")
    yield from (_hgt_entry(path, rank, each) for each in tiles)
    yield from (_gdal_entry(path, rank, name) for name in rasters if _is_wanted(name))


def _square(tile: Tile, wider_deg: float = 0) -> tuple[float, float, float, float]:
    lat, lon = tile
    return lon - wider_deg, lat - wider_deg, lon + 1 + wider_deg, lat + 1 + wider_deg


def _hgt_entry(path: Path, rank: int, tile: Tile | None) -> Entry:
    if tile is None:
        raise TerrainError(
            f"{path} has no tile in its name, and only the name gives a .hgt file its place. "
            "Rename it after its south-west corner, such as S07E110.hgt."
        )
    return Entry(path, rank, _square(tile), cache(partial(open_hgt, path, tile)))


def _gdal_entry(path: Path, rank: int, member: str | None = None) -> Entry:
    from pathprofile.terrain.gdal import open_raster

    try:
        raster, bounds = open_raster(path, member)
    except OSError as error:
        raise TerrainError(f"Cannot read {path}: {error.strerror}. Check the file.") from error
    return Entry(path, rank, bounds, lambda: raster)
