"""Options for where the ground comes from."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pathprofile import quantities
from pathprofile.options.values import Option, Values, choice
from pathprofile.terrain.terrain import DEFAULT_CACHE_MB, Terrain

DEM = Option(
    "dem",
    Path,
    "PATH",
    "Elevation file or folder; repeat in order of priority. Default: ./dem, the tile cache, "
    "then download.",
    repeat=True,
    is_file=True,
)
OFFLINE = Option("offline", quantities.yes_or_no, "", "Never open a connection.")
SOURCE = Option(
    "source", choice("srtm", "copernicus"), "srtm|copernicus", "What to download. Default: srtm."
)
CACHE = Option("cache-mb", quantities.number, "MB", "Memory for terrain heights. Default: 256.")

TERRAIN_OPTIONS: tuple[Option[Any], ...] = (DEM, OFFLINE, SOURCE, CACHE)


def build_terrain(
    values: Values, progress: Callable[[str, int, int | None], None] | None = None
) -> Terrain:
    cache_mb = values.get(CACHE)
    return Terrain(
        values.get_all(DEM),
        source=values.get(SOURCE) or "srtm",
        offline=bool(values.get(OFFLINE)),
        cache_mb=DEFAULT_CACHE_MB if cache_mb is None else cache_mb,
        progress=progress,
    )
