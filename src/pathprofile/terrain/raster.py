"""One elevation file as a grid of posts."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from pathprofile.terrain.products import Product

DEFAULT_ERROR_M = 10.0

# No ground is outside this range, so such a value is a void that the file failed to declare.
LOWEST_M, HIGHEST_M = -9000.0, 9000.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster:
    """Post (row, col) stands at x0 + col dx, y0 + row dy in `crs` (None for WGS84 degrees).

    `read_block(i, j)` gives the posts from row i * block_rows and column j * block_cols, in metres.
    `rim` is how far, in cells, the outer posts speak for the ground beyond them: before the first
    column, after the last, before the first row, after the last.
    """

    path: Path
    x0: float
    y0: float
    dx: float
    dy: float
    rows: int
    cols: int
    cell_m: float
    block_rows: int
    block_cols: int
    read_block: Callable[[int, int], NDArray[Any]]
    crs: str | None = None
    rim: tuple[float, float, float, float] = (0, 0, 0, 0)
    product: Product | None = None
    reading: threading.Lock = field(default_factory=threading.Lock)

    @property
    def error_m(self) -> float:
        return self.product.error_m if self.product else DEFAULT_ERROR_M
