"""One surface over all the user's elevation files."""

import os
import threading
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pathprofile.arrays import Floats
from pathprofile.errors import TerrainError
from pathprofile.geodesy import Geodesic, wrap_lon
from pathprofile.messages import Message
from pathprofile.model.checks import check_range
from pathprofile.terrain.atlas import Atlas
from pathprofile.terrain.cache import BlockCache
from pathprofile.terrain.index import Entry, entries_of, scan
from pathprofile.terrain.layer import Layer
from pathprofile.terrain.store import TileStore
from pathprofile.terrain.tiles import tile_name
from pathprofile.terrain.trace import Trace, beyond_files, trace

Place = str | os.PathLike[str]

DEFAULT_CACHE_MB = 256
_LAST_RANK = 1_000_000


class Terrain:
    """Elevation files and folders, in order of priority. Threads may share one.

    With no `dem`, the folder ./dem and the tile cache are used, and missing tiles are downloaded
    from `source` ("srtm" or "copernicus") unless `offline`. With `dem`, nothing else is read.
    `cache_mb` bounds the heights kept in memory. `progress(tile, done_bytes, total_bytes)` follows
    downloads.
    """

    def __init__(
        self,
        dem: Place | Iterable[Place] | None = None,
        *,
        source: str = "srtm",
        offline: bool = False,
        cache_mb: float = DEFAULT_CACHE_MB,
        progress: Callable[[str, int, int | None], None] | None = None,
    ) -> None:
        check_range(cache_mb, 1, 1e7, "The terrain cache", "MB", "cache-mb")
        given = [dem] if isinstance(dem, str | os.PathLike) else dem or []
        self.dem = tuple(Path(place).expanduser() for place in given)
        self.source, self.offline, self.cache_mb = source, offline, cache_mb
        self._store = TileStore(source, offline, progress=progress)
        self._cache = BlockCache(int(cache_mb * 2**20))
        self._fetching = threading.Lock()
        self._fetched: set[tuple[int, int]] = set()
        places = [(place, False) for place in self.dem]
        if not places:
            defaults = [
                (Path("dem").absolute(), False),
                *((f, True) for f in self._store.folders()),
            ]
            places = [each for each in defaults if each[0].is_dir()]
        entries: list[Entry] = []
        self.warnings: tuple[Message, ...] = ()
        for rank, (place, named_by_tile) in enumerate(places):
            found, skipped = scan(
                place, self._rank(place) if named_by_tile else rank, named_by_tile
            )
            entries += found
            self.warnings += tuple(skipped)
        self._files = Atlas(entries, self._cache)

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process gets the recipe, and a cache of its own.
        again = partial(Terrain, source=self.source, offline=self.offline, cache_mb=self.cache_mb)
        return again, ([place.absolute() for place in self.dem],)

    def heights_m(self, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """The ground above sea level at places; NaN where it is unknown. Downloads nothing."""
        lats, lons = np.broadcast_arrays(np.asarray(lat, dtype=np.float64), wrap_lon(lon))
        heights = np.full(lats.size, np.nan)
        todo = (np.isfinite(lons) & (np.abs(lats) <= 90)).ravel().nonzero()[0]
        y, x = lats.ravel()[todo], lons.ravel()[todo]
        layers = self._files.layers(x, y, x, y) if len(todo) else []
        for layer in layers:
            row, col = layer.locate(y, x)
            heights[todo] = found = layer.heights(row[None], col[None])[0][0]
            unknown = np.isnan(found)
            todo, y, x = todo[unknown], y[unknown], x[unknown]
            if not len(todo):
                break
        if len(todo):
            heights[todo] = beyond_files(y, x, [])[0]
        return heights.reshape(lats.shape)

    def trace(self, path: Geodesic, absent_is_unknown: bool = False) -> Trace:
        """The ground under a path. Land outside every file is fetched, or else an error."""
        ground = self._trace(path)
        if ground.absent and self.fetch(ground.absent):
            ground = self._trace(path)
        if ground.absent and not absent_is_unknown:
            raise self.absent_error(ground.absent)
        return ground

    def layers(self, west: float, south: float, east: float, north: float) -> list[Layer]:
        """The surfaces that touch a box, in order of priority; `east` may run past 180."""
        return self._files.layers(*np.array([[west], [south], [east], [north]]))

    def files(self) -> list[Path]:
        """Every elevation file that was found."""
        return list(dict.fromkeys(entry.path for entry in self._files.entries))

    def bounds(self) -> list[tuple[float, float, float, float]]:
        """The west, south, east and north of each file."""
        return [entry.bounds for entry in self._files.entries]

    def fall_back_on(self, file: Path) -> None:
        """Add a file below all others, without turning downloads off. It is not pickled."""
        with self._fetching:
            self._files = Atlas([*self._files.entries, *entries_of(file, _LAST_RANK)], self._cache)

    def fetch(self, tiles: Iterable[tuple[int, int]]) -> bool:
        """Download land tiles and add them; False if this terrain does not download."""
        if self.dem or self.offline:
            return False
        with self._fetching:
            for tile in tiles:
                if tile not in self._fetched:
                    path = self._store.fetch(*tile)
                    known = [entry for entry in self._files.entries if entry.path != path]
                    added = entries_of(path, self._rank(path.parent), named_by_tile=True)
                    self._files = Atlas([*known, *added], self._cache)
                    self._fetched.add(tile)
        return True

    def absent_error(self, tiles: Iterable[tuple[int, int]]) -> TerrainError:
        """The error that names land tiles without a file and says how to get them."""
        names = [tile_name(*tile) for tile in tiles]
        where = ", ".join(map(str, self.dem)) or "./dem or the tile cache"
        remedy = f"pathprofile tiles {' '.join(names)} --fetch"
        if self.source != "srtm":
            remedy += f" --source {self.source}"
        if self.dem:
            remedy += " --out dem (then add --dem dem)"
        return TerrainError(
            f"No elevation file in {where} covers the path in tile {', '.join(names)}, and missing "
            f"land is never taken as zero. Check the coordinates, or get the tile: {remedy}"
            + "".join(f"\n{warning}" for warning in self.warnings),
            names,
        )

    def _rank(self, store_folder: Path) -> int:
        """The cache's folders rank after ./dem in a fixed order, whichever of them exist yet."""
        return 1 + self._store.folders().index(store_folder)

    def _trace(self, path: Geodesic) -> Trace:
        return trace(path, self._files.layers_along(path))
