"""What the table formats share."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

Cell = str | float | bool | None
Write = Callable[[Sequence[Cell]], None]


class Column(NamedTuple):
    """Numbers are written with `decimals`, or in full without. `width` is in characters."""

    name: str
    decimals: int | None = None
    width: int = 0


def rounded(cell: Cell, column: Column) -> Cell:
    """A cell as it is stored: a plain value, None for what is not finite, and never -0."""
    if not isinstance(cell, float):
        return None if cell == "" else cell
    if not math.isfinite(cell):
        return None
    return (float(cell) if column.decimals is None else round(float(cell), column.decimals)) + 0.0
