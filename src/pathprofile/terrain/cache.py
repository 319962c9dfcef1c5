"""Blocks of posts kept in memory, within a limit, for all threads."""

import threading
from collections import OrderedDict
from typing import Any

from numpy.typing import NDArray

from pathprofile.terrain.raster import Raster

_Key = tuple[Raster, int, int]


class BlockCache:
    """Drops the least recently used blocks. The newest stays even if it alone is too large."""

    def __init__(self, limit_bytes: int) -> None:
        self.limit_bytes = limit_bytes
        self.size_bytes = 0
        self._blocks: OrderedDict[_Key, NDArray[Any]] = OrderedDict()
        self._lock = threading.Lock()

    def block(self, raster: Raster, i: int, j: int) -> NDArray[Any]:
        key = (raster, i, j)
        if (block := self._find(key)) is not None:
            return block
        with raster.reading:
            # Another thread may have read it while this one waited.
            if (block := self._find(key)) is None:
                block = raster.read_block(i, j)
                self._keep(key, block)
        return block

    def _find(self, key: _Key) -> NDArray[Any] | None:
        with self._lock:
            block = self._blocks.get(key)
            if block is not None:
                self._blocks.move_to_end(key)
            return block

    def _keep(self, key: _Key, block: NDArray[Any]) -> None:
        with self._lock:
            self._blocks[key] = block
            self.size_bytes += block.nbytes
            while self.size_bytes > self.limit_bytes and len(self._blocks) > 1:
                self.size_bytes -= self._blocks.popitem(last=False)[1].nbytes
