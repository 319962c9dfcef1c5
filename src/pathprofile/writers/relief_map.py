"""Paths and places on a hillshade."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Bbox

from pathprofile.geodesy import Geodesic, wrap_lon
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.hillshade import Relief, relief
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plot_style import INK, Translate, fit, render
from pathprofile.writers.sections import VERDICT_WORDS

_SIZE_IN, _DPI = (8.0, 4.6), 150
_FRAME_IN = (0.62, 0.5, 7.26, 4.0)
_CELLS = (545, 300)
_LAND = LinearSegmentedColormap.from_list("land", ["#cfe3bd", "#ece6c3", "#dcc5a5", "#f5f2ee"])
_SEA, _NO_DATA = (0.76, 0.86, 0.94), (0.96, 0.96, 0.96)
_DASHES = {
    Verdict.CLEAR: "solid",
    Verdict.MARGINAL: (0, (4, 1.5)),
    Verdict.OBSTRUCTED: (0, (1.2, 1)),
    Verdict.UNKNOWN: (0, (4, 1.5, 1, 1.5)),
}
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]
_MOST_LABELS = 60
_LABEL_SIDES = ((6, 5), (-6, 5), (6, -12), (-6, -12))


class Mark(NamedTuple):
    name: str
    lat: float
    lon: float


class Line(NamedTuple):
    a: Mark
    b: Mark
    verdict: Verdict


def relief_map(
    terrain: Terrain | None,
    lines: Sequence[Line],
    marks: Sequence[Mark],
    fmt: str,
    translate: Translate = str,
) -> bytes:
    """North is up. A name is left out where it would cover another."""
    sites = list(dict.fromkeys(end for line in lines for end in line[:2]))
    backdrop = relief(terrain, [(each.lat, each.lon) for each in (*sites, *marks)], *_CELLS)

    def draw(figure: Figure) -> None:
        left, bottom, width, height = np.divide(_FRAME_IN, _SIZE_IN * 2)
        axes = figure.add_axes((left, bottom, width, height))
        _ground(axes, backdrop)
        keys = _lines(axes, backdrop, lines, translate)
        taken: list[Bbox] = []
        for places, shape, face in (sites, "^", INK), (marks, "o", "white"):
            x, y = backdrop.x([each.lon for each in places]), [each.lat for each in places]
            size = 3 if len(places) > _MOST_LABELS else 6 if shape == "^" else 4
            axes.plot(x, y, shape, ms=size, mfc=face, mec=INK, mew=0.8, zorder=4)
            for each, at_x in zip(places[:_MOST_LABELS], x, strict=False):
                if each.name:
                    _label(axes, translate(each.name), (at_x, each.lat), taken)
        _scale(axes, backdrop.width_km)
        if np.isnan(backdrop.heights_m).any():
            blank = Line2D([], [], ls="", marker="s", ms=8, mfc=_NO_DATA, mec=INK, mew=0.4)
            keys[translate(Message("No terrain data"))] = blank
        figure.legend(keys.values(), keys, loc="lower center", ncols=5, borderaxespad=0.1)

    return render(draw, fmt, _SIZE_IN, _DPI)


def _ground(axes: Axes, backdrop: Relief) -> None:
    west, south, east, north = backdrop.bounds
    heights_m = backdrop.heights_m
    tint = _LAND(Normalize()(np.ma.masked_invalid(heights_m)))[..., :3]
    colours = np.clip(tint * (0.42 + 0.75 * backdrop.light[..., None]), 0, 1)
    colours[heights_m == 0] = _SEA
    colours[np.isnan(heights_m)] = _NO_DATA
    pixels = (255 * colours).astype(np.uint8)
    axes.imshow(pixels, extent=(west, east, south, north), aspect="auto", interpolation="bilinear")
    axes.set_autoscale_on(False)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda deg, _: f"{float(wrap_lon(deg)):z.7g}°"))
    axes.tick_params(labelsize=7)


def _lines(
    axes: Axes, backdrop: Relief, lines: Sequence[Line], translate: Translate
) -> dict[str, Line2D]:
    keys = {}
    for verdict, dashes in _DASHES.items():
        paths = [Geodesic(*a[1:], *b[1:]) for a, b, its in lines if its is verdict]
        points = [path.points(np.linspace(0, path.length_m, 9)) for path in paths]
        if tracks := [np.column_stack((backdrop.x(lon), lat)) for lat, lon in points]:
            colour, width = VERDICT_COLOURS[verdict], 2.2 if len(lines) <= _MOST_LABELS else 1.1
            axes.add_collection(LineCollection(tracks, colors="white", lw=1.7 * width, zorder=2))
            axes.add_collection(
                LineCollection(tracks, colors=colour, lw=width, ls=dashes, zorder=3)
            )
            keys[translate(VERDICT_WORDS[verdict])] = Line2D([], [], c=colour, lw=2, ls=dashes)
    return keys


def _label(axes: Axes, name: str, at: tuple[float, float], taken: list[Bbox]) -> None:
    label = axes.annotate(
        " ".join(name.split()), at, (0, 0), textcoords="offset points", path_effects=_HALO, zorder=5
    )
    fit(label, 2.6)
    for side in _LABEL_SIDES:
        label.set_position(side)
        label.set_horizontalalignment("left" if side[0] > 0 else "right")
        box = label.get_window_extent()
        inside = axes.bbox.x0 < box.x0 and box.x1 < axes.bbox.x1
        if inside and not box.count_overlaps(taken):
            taken.append(box)
            return
    label.remove()


def _scale(axes: Axes, width_km: float) -> None:
    power = 10 ** math.floor(math.log10(width_km / 5))
    km = max(step * power for step in (1, 2, 5) if step * power <= width_km / 5)
    style = {"transform": axes.transAxes, "path_effects": _HALO, "color": INK, "zorder": 6}
    axes.add_line(Line2D([0.02, 0.02 + km / width_km], [0.035] * 2, lw=1.5, **style))  # type: ignore[arg-type]
    axes.text(0.02, 0.055, f"{km:g} km", **style)  # type: ignore[arg-type]
