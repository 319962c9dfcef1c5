"""Two things that GDAL does not tell about a VRT mosaic: its holes, and its remote parts."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from pathprofile.arrays import Bools
from pathprofile.errors import TerrainError

Rectangle = tuple[float, float, float, float]

_ARCHIVE = re.compile(r"^/vsi(zip|gzip|tar)/")
_REMOTE = re.compile(r"^/vsi|^[A-Za-z_]{2,}:|://|<")
_MAX_DEPTH = 8


def covered_windows(path: Path, depth: int = 0) -> list[Rectangle] | None:
    """The left, top, width and height of each part of a VRT; None if it has no holes to find.

    GDAL reads a hole as zero when the mosaic declares no no-data value.
    """
    with path.open("rb") as file:
        if b"<VRTDataset" not in file.read(1024):
            return None
    try:
        root = ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise TerrainError(f"{path} is not a valid VRT ({error}). Build it again.") from error
    for element in root.iter():
        if element.tag.casefold() in ("sourcefilename", "sourcedataset"):
            _check_part(path, (element.text or "").strip(), element.get("relativeToVRT"), depth)
    parts = [part for part in root.iterfind("VRTRasterBand/*") if part.tag.endswith("Source")]
    places = [part.find("DstRect") for part in parts]
    if not places or any(place is None for place in places):
        return None
    windows = [
        (float(p.get("xOff")), float(p.get("yOff")), float(p.get("xSize")), float(p.get("ySize")))
        for p in places
    ]
    if depth and root.find(".//NoDataValue") is None and _has_holes(root, windows):
        raise TerrainError(
            f"{path} is a mosaic with holes but no no-data value, so the VRT that is built on it "
            "would take them for sea. Build both again, this one with -vrtnodata -32768."
        )
    return windows


def _has_holes(root: Any, windows: list[Rectangle]) -> bool:
    import shapely

    whole = shapely.box(0, 0, *(float(root.get(f"raster{axis}Size", 0)) for axis in "XY"))
    parts = [shapely.box(x - 0.5, y - 0.5, x + w + 0.5, y + h + 0.5) for x, y, w, h in windows]
    return not shapely.union_all(parts).covers(whole)


def _check_part(path: Path, name: str, relative: str | None, depth: int) -> None:
    if _REMOTE.search(_ARCHIVE.sub("", name).lstrip("{")):
        raise TerrainError(
            f"{path} refers to {name}, but a VRT may only refer to local files. "
            "Download its parts and build it again."
        )
    if _ARCHIVE.match(name):
        return
    part = path.parent / name if relative == "1" else Path(name)
    if not part.is_file() or depth == _MAX_DEPTH:
        cause = "which is missing" if depth < _MAX_DEPTH else "in a circle"
        raise TerrainError(f"{path} refers to {part}, {cause}. Restore it, or build the VRT again.")
    covered_windows(part, depth + 1)


def coverage(windows: list[Rectangle], top: int, left: int, shape: tuple[int, ...]) -> Bools:
    """Which posts of a block lie in some part of the mosaic."""
    covered = np.zeros(shape, dtype=bool)
    for x, y, width, height in windows:
        rows = slice(max(round(y) - top, 0), max(round(y + height) - top, 0))
        cols = slice(max(round(x) - left, 0), max(round(x + width) - left, 0))
        covered[rows, cols] = True
    return covered
