"""SRTM's .hgt format: plain, zipped or gzipped.

Read with numpy, since GDAL refuses many of the names that these files really have.
"""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import cast

import numpy as np
from numpy.typing import NDArray

from pathprofile.errors import TerrainError
from pathprofile.terrain.products import SRTM
from pathprofile.terrain.raster import Raster
from pathprofile.terrain.tiles import parse_tile_name, tile_name

# The byte count is the format's only header. Half-width grids are used at high latitudes.
_SHAPES = {
    2 * rows * cols: (rows, cols)
    for rows, cols in [(1201, 1201), (3601, 3601), (1201, 601), (3601, 1801), (7201, 7201)]
}
_BAND_BYTES = 3_000_000
_CHUNK_BYTES = 1 << 20
_DEGREE_M = 111_195

Tile = tuple[int, int]


def zip_members(path: Path) -> list[str]:
    """The files in a zip, without the resource forks that macOS adds."""
    with zipfile.ZipFile(path) as archive:
        return [name for name in archive.namelist() if not PurePosixPath(name).name.startswith(".")]


def member_tile(member: str) -> Tile | None:
    return parse_tile_name(PurePosixPath(member).name)


def open_hgt(path: Path, tile: Tile) -> Raster:
    """Describe the tile in `path` without reading its heights."""
    with _explaining(path, tile):
        with path.open("rb") as file:
            magic = file.read(2)  # As a height, either signature is impossible.
            member, size = None, path.stat().st_size
            if magic == b"\x1f\x8b":
                file.seek(-4, 2)
                size = int.from_bytes(file.read(4), "little")
        if magic == b"PK":
            member, size = _find_member(path, tile)
        if size not in _SHAPES:
            raise EOFError(f'it holds {size:,} bytes, not 2,884,802 (3") or 25,934,402 (1")')
    rows, cols = _SHAPES[size]
    packed = magic in (b"PK", b"\x1f\x8b")
    band_rows = rows if packed else min(rows, _BAND_BYTES // (2 * cols))

    def read_band(i: int, _: int) -> NDArray[np.int16]:
        band = np.empty((min(band_rows, rows - i * band_rows), cols), dtype=">i2")
        with (
            _explaining(path, tile),
            _open_packed(path, member) if packed else path.open("rb") as stream,
        ):
            if i:
                stream.seek(2 * cols * band_rows * i)
            _fill(band, stream)
            if packed:
                stream.read(1)  # Reaching the end is what checks the checksum.
        return band

    return Raster(
        path=path,
        x0=tile[1],
        y0=tile[0] + 1,
        dx=1 / (cols - 1),
        dy=-1 / (rows - 1),
        rows=rows,
        cols=cols,
        cell_m=_DEGREE_M / (rows - 1),
        block_rows=band_rows,
        block_cols=cols,
        read_block=read_band,
        product=SRTM,
    )


def _fill(band: NDArray[np.int16], stream: BufferedIOBase) -> None:
    rest = band.reshape(-1).view(np.uint8).data
    while len(rest):
        count = stream.readinto(rest[:_CHUNK_BYTES])
        if not count:
            raise EOFError("it ends early")
        rest = rest[count:]


def _find_member(path: Path, tile: Tile) -> tuple[str, int]:
    names = [name for name in zip_members(path) if name.lower().endswith(".hgt")]
    matching = [name for name in names if member_tile(name) == tile]
    if not matching and not (len(names) == 1 and member_tile(names[0]) is None):
        raise EOFError(f"it holds {', '.join(names) or 'no .hgt file'}")
    name = (matching or names)[0]
    with zipfile.ZipFile(path) as archive:
        return name, archive.getinfo(name).file_size


@contextmanager
def _open_packed(path: Path, member: str | None) -> Iterator[BufferedIOBase]:
    if member is None:
        with gzip.open(path) as unzipped:
            yield unzipped
    else:
        with zipfile.ZipFile(path) as archive, archive.open(member) as stream:
            yield cast(BufferedIOBase, stream)


@contextmanager
def _explaining(path: Path, tile: Tile) -> Iterator[None]:
    try:
        yield
    # zipfile raises RuntimeError for an encrypted member or an unknown compression.
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        name = tile_name(*tile)
        raise TerrainError(
            f"Tile {name} in {path} is truncated or damaged: {error}. Delete that file and get "
            f"the tile again: pathprofile tiles {name} --fetch",
            [name],
        ) from error
