"""From a place on the earth to the layers that lie there."""

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import Geodesic
from pathprofile.terrain.cache import BlockCache
from pathprofile.terrain.index import Entry
from pathprofile.terrain.layer import Layer, stack

_TURNS_DEG = (0.0, -360.0, 360.0)
_MAX_STACKS = 256


class Atlas:
    """An unchanging list of files, each also a turn of the earth to the west and to the east."""

    def __init__(self, entries: list[Entry], cache: BlockCache) -> None:
        self.entries = entries
        self._turned = [(entry, turn) for turn in _TURNS_DEG for entry in entries]
        boxes = [np.add(entry.bounds, (turn, 0, turn, 0)) for entry, turn in self._turned]
        self._west, self._south, self._east, self._north = np.reshape(boxes, (-1, 4)).T
        self._cache = cache
        self._stacks: dict[tuple[int, ...], list[Layer]] = {}

    def layers(self, west: Floats, south: Floats, east: Floats, north: Floats) -> list[Layer]:
        """The layers of the files that touch any of these boxes."""
        near = self._near(west.min(), south.min(), east.max(), north.max())
        if len(near) > 1:
            near = [i for i in near if self._touches(i, west, south, east, north)]
        return self._stacked(tuple(near))

    def layers_along(self, path: Geodesic) -> list[Layer]:
        _, lat, lon = path.nodes
        west, east = sorted((lon[0], lon[-1]))  # Along a geodesic, longitude only runs one way.
        if len(near := self._near(west, lat.min(), east, lat.max())) <= 1:
            return self._stacked(tuple(near))
        west, east = np.minimum(lon[1:], lon[:-1]), np.maximum(lon[1:], lon[:-1])
        south, north = np.minimum(lat[1:], lat[:-1]), np.maximum(lat[1:], lat[:-1])
        return self.layers(west, south, east, north)

    def _near(self, west: float, south: float, east: float, north: float) -> list[int]:
        across = (self._west <= east) & (self._east >= west)
        found: list[int] = (
            (across & (self._south <= north) & (self._north >= south)).nonzero()[0].tolist()
        )
        return found

    def _stacked(self, key: tuple[int, ...]) -> list[Layer]:
        if (layers := self._stacks.get(key)) is None:
            chosen = [self._turned[i] for i in key]
            chosen.sort(
                key=lambda pair: (pair[0].rank, round(pair[0].open().cell_m, 1), pair[0].path)
            )
            layers = stack([(entry.open(), turn) for entry, turn in chosen], self._cache)
            if len(self._stacks) >= _MAX_STACKS:
                self._stacks = {}
            self._stacks[key] = layers
        return layers

    def _touches(self, i: int, west: Floats, south: Floats, east: Floats, north: Floats) -> bool:
        across = (self._west[i] <= east) & (self._east[i] >= west)
        return bool((across & (self._south[i] <= north) & (self._north[i] >= south)).any())
