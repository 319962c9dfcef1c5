"""Axes for a view from above, to scale, with north up."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pathprofile.arrays import Floats
from pathprofile.geodesy import wrap_lon

_LEAST_SPAN_DEG = 0.002


def plan_view(axes: Axes, places: Sequence[tuple[float, float]]) -> Floats:
    """Frame places (latitude, longitude) in axes that are already sized, and give their x and y."""
    lat, lon = np.array(places).T
    points = np.column_stack((lon[0] + wrap_lon(lon - lon[0]), lat))
    low, high = points.min(axis=0), points.max(axis=0)
    middle = (low + high) / 2
    shape = np.array((axes.bbox.width / math.cos(math.radians(middle[1])), axes.bbox.height))
    half = 0.65 * shape * (np.maximum(high - low, _LEAST_SPAN_DEG) / shape).max()
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    for axis, ticks in (axes.xaxis, 3), (axes.yaxis, 5):
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda deg, _: f"{float(wrap_lon(deg)):z.7g}°"))
    axes.tick_params(labelsize=6.5)
    axes.grid(True)
    axes.set_axisbelow(True)
    return points
