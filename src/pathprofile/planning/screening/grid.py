"""The cells of a map round one site."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Bools, Floats, Ints, Singles
from pathprofile.geodesy import wrap_lon
from pathprofile.model.link import Site
from pathprofile.planning.screening import columns
from pathprofile.planning.screening.scene import Box, reached

_ROWS_A_TASK = 32
_CELLS_A_BATCH = 1 << 18


class Grid:
    """Cells that are square at the site, which is the centre of the middle one."""

    def __init__(self, site: Site, radius_m: float, cell_m: float) -> None:
        self.site, self.radius_m = site, radius_m
        frame, north_m, east_m = columns.frames(np.array([site.lat], dtype=float), np.zeros(1))
        self._edge = self._ring(radius_m)
        reach = np.abs(self._edge[0] - site.lat).max(), np.abs(self._edge[1] - site.lon).max()
        lat_step, lon_step = cell_m / north_m[0], cell_m / east_m[0]
        rows, cols = math.ceil(reach[0] / lat_step - 1e-3), math.ceil(reach[1] / lon_step - 1e-3)
        self.lat = site.lat - np.arange(-rows, rows + 1) * lat_step
        self.lon = site.lon + np.arange(-cols, cols + 1) * lon_step
        self.box = Box.holding(*self._ring(1.001 * radius_m + 2 * cell_m), radius_m)

        # Turned so that the site's longitude is zero, a cell's east, north and up have few factors.
        axis_m, _, z, sin, cos = frame[0, :5]
        at_rows = columns.frames(self.lat, np.zeros(len(self.lat)))[0]
        out_m, up_m = at_rows[:, columns.X], at_rows[:, columns.Z] - z
        self._by_row = np.column_stack(
            (out_m, up_m * cos + axis_m * sin, -out_m * sin, up_m * sin - axis_m * cos, out_m * cos)
        )
        turn = np.radians(self.lon - site.lon)
        self._by_col = np.column_stack((np.sin(turn), np.cos(turn)))

    def _ring(self, radius_m: Any) -> tuple[Floats, Floats]:
        site = self.site
        lat, lon = reached(site.lat, 0.0, np.arange(360.0), radius_m)
        return lat.ravel(), lon.ravel() + site.lon

    def spots(self) -> tuple[Floats, Floats]:
        """Places all over the disc, enough to meet each tile in it."""
        lat, lon = self._ring(np.linspace(0, self.radius_m, 6)[:, None])
        return lat, wrap_lon(lon)

    def sample(self, fan: Singles, step_m: float, height_m: float) -> tuple[Singles, NDArray[Any]]:
        from pathprofile.planning.screening.compiled import spread
        from pathprofile.planning.screening.rays import fill_cells

        shape = len(self.lat), len(self.lon)
        cells, marks = np.empty((fan.shape[2], *shape), np.float32), np.empty(shape, np.uint8)
        given = fan, step_m, self.radius_m, height_m, self._by_row, self._by_col
        spread(
            lambda top, stop: fill_cells(*given, top, stop, cells, marks), shape[0], _ROWS_A_TASK
        )
        return cells, marks

    def batches(self, chosen: Bools) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """Rows, columns and places of chosen cells, without the site's own."""
        flat = np.flatnonzero(chosen)
        flat = flat[flat != chosen.size // 2]
        for first in range(0, len(flat), _CELLS_A_BATCH):
            row, col = np.divmod(flat[first : first + _CELLS_A_BATCH], len(self.lon))
            yield row, col, self.lat[row], wrap_lon(self.lon[col])

    def distances_km(self, row: int) -> Floats:
        """Chords, which at 200 km are short by a part in 25,000."""
        axis_m, north0, north1, up0, up1 = self._by_row[row]
        sin, cos = self._by_col.T
        squared = (axis_m * sin) ** 2 + (north0 + north1 * cos) ** 2 + (up0 + up1 * cos) ** 2
        return np.asarray(np.sqrt(squared) / 1000)
