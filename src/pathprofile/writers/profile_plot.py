"""The path profile as a picture: a straight ray over a curved earth."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pathprofile.analysis.notes import stretches_text
from pathprofile.analysis.result import End, Result
from pathprofile.arrays import Bools, Floats
from pathprofile.clearance import Point
from pathprofile.clearance.rules import describe, k_text
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.side_view import SideView, side_view
from pathprofile.profile.profile import runs
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plot_style import (
    BLUE,
    INK,
    MARGIN_IN,
    MUTED,
    Translate,
    fit,
    heading,
    render,
    width_of,
    write,
)

# Colours differ in lightness, and lines in pattern, so that a grey print keeps them apart.
_GROUND, _GROUND_EDGE, _EARTH = "#dccdb0", "#6b5637", "#a8977a"
_CLUTTER, _WATER, _ZONE, _ALLOWANCE = "#7db678", "#3f8fd1", "#3b82d6", "#f7e3a1"
_RULE_COLOUR = "#7b2d8e"
_RULE_DASHES = [(6, 1.5, 1, 1.5), (1, 1.5), (6, 1.5, 1, 1.5, 1, 1.5), (10, 2)]

_LEFT_IN, _RIGHT_IN, _TOP_IN = 0.74, 0.18, 0.93
_LEGEND_COLUMNS, _LEGEND_ROW_IN = 4, 0.16
_CLOSE_UP_IN = 0.95
# A zone thinner than this share of the heights drawn cannot be read, and gets a close-up.
_THIN_ZONE = 0.04


def profile_plot(result: Result, fmt: str = "png", translate: Translate = str) -> bytes:
    """The plot as png, svg or pdf. Every label is a Message, passed through `translate`."""
    return render(partial(_draw, result, translate), fmt)


def _draw(result: Result, translate: Translate, figure: Figure) -> None:
    view = side_view(result)
    low_m, high_m = _extent(result, view)
    span_m = high_m - low_m
    floor_m = low_m - 0.08 * span_m
    thin = bool(result.clearance.checks) and view.fresnel_radius_m.max() < _THIN_ZONE * span_m

    ceiling_m = high_m + (0.33 if thin else 0.2) * span_m  # Room for the deciding point's label.
    main = _Panel(figure, result, view, view.bulge_m, (floor_m, ceiling_m), with_rules=not thin)
    main.draw_earth()
    main.draw_masts()
    main.axes.set_ylabel(translate(Message("Height above sea level (m)")))
    panels = [main]
    if thin:
        close = _Panel(figure, result, view, -view.ray_m, _close_up_extent(result, view))
        close.axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        close.axes.set_ylabel(translate(Message("From the ray (m)")))
        main.axes.tick_params(labelbottom=False)
        panels.append(close)
    distance = Message("Distance (km)")
    panels[-1].axes.set_xlabel(translate(distance), labelpad=2)

    _words(figure, result, translate)
    _arrange(figure, panels, _legend(figure, panels[-1].key | main.key, translate))
    if point := result.clearance.deciding:
        main.label(point, translate)


def _extent(result: Result, view: SideView) -> tuple[float, float]:
    """The lowest and highest things to show: ground, masts, the zone and the rules' lines."""
    feet = [end.ground_m for end in (result.a, result.b) if end.ground_m is not None]
    heads = [end.antenna_asl_m for end in (result.a, result.b) if end.antenna_asl_m is not None]
    bottoms = np.minimum(view.ray_m - view.fresnel_radius_m, view.limits_m.min(axis=0))
    lows = np.concatenate((view.ground_m, bottoms + view.bulge_m, feet))
    tops = np.fmax(view.top_m + view.allowance_m, view.ray_m + view.fresnel_radius_m)
    highs = np.concatenate((tops + view.bulge_m, heads))
    if np.isnan(lows).all():
        return 0.0, 100.0 + float(view.bulge_m.max())
    low_m = float(np.nanmin(lows))
    return low_m, max(float(np.nanmax(highs)), low_m + float(view.bulge_m.max()), low_m + 10)


def _close_up_extent(result: Result, view: SideView) -> tuple[float, float]:
    """Round the zone and the rules, and out to the deciding point if it is near."""
    radius_m = float(view.fresnel_radius_m.max())
    depth_m = max(float((view.ray_m - view.limits_m).max()), radius_m)
    low_m, high_m = -1.3 * (depth_m + float(np.median(view.allowance_m))), 1.25 * radius_m
    if point := result.clearance.deciding:
        below_m = result.clearance.point_at(
            point.at_km * 1e3, result.clearance.rules[0]
        ).clearance_m
        if abs(below_m) < 8 * radius_m:
            low_m, high_m = min(low_m, -below_m - radius_m), max(high_m, -below_m + radius_m / 2)
    return low_m, high_m


class _Panel:
    """The ground and the ray, with `lift_m` added to every height above sea level."""

    def __init__(
        self,
        figure: Figure,
        result: Result,
        view: SideView,
        lift_m: Floats,
        limits_m: tuple[float, float],
        with_rules: bool = True,
    ) -> None:
        self.result, self.view, self.lift_m = result, view, lift_m
        self.floor_m, self.ceiling_m = limits_m
        self.key: dict[Message, Artist] = {}
        self.axes: Axes = figure.add_axes((0.1, 0.1, 0.8, 0.8), autoscale_on=False)
        self.axes.set_xlim(-0.012 * result.distance_km, 1.012 * result.distance_km)
        self.axes.set_ylim(*limits_m)
        self.axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10]))
        self.axes.spines[["top", "right"]].set_visible(False)
        if result.clearance.checks:
            self._draw_ray()
            if with_rules:
                self._draw_rules()
        self._draw_ground()
        self._draw_unknown()
        self._draw_points()

    def _line(self, label: Message | None, heights_m: Floats, **style: Any) -> None:
        (line,) = self.axes.plot(self.view.at_km, heights_m + self.lift_m, **style)
        if label:
            self.key[label] = line

    def _area(
        self, label: Message, low_m: Floats, high_m: Floats, where: Bools, **style: Any
    ) -> None:
        """Fill between two curves, on the runs of marked points."""
        at_km, low_m, high_m = self.view.at_km, low_m + self.lift_m, high_m + self.lift_m
        low, high = np.column_stack((at_km, low_m)), np.column_stack((at_km, high_m))
        outlines = [np.concatenate((high[i:j], low[i:j][::-1])) for i, j in runs(where)]
        if outlines:
            area = PolyCollection(outlines, **{"linewidth": 0, **style})
            self.key[label] = self.axes.add_collection(area, autolim=False)

    def _draw_ray(self) -> None:
        ray_m, radius_m = self.view.ray_m, self.view.fresnel_radius_m
        self._line(Message("Ray"), ray_m, color=BLUE, lw=1.1, zorder=6)
        self._area(
            Message("First Fresnel zone (F1)"),
            ray_m - radius_m,
            ray_m + radius_m,
            np.isfinite(ray_m),
            facecolor=(_ZONE, 0.14),
            edgecolor=BLUE,
            linewidth=0.5,
            zorder=5,
        )

    def _draw_rules(self) -> None:
        """0.6 F1, and a line for each rule that the zone's own lines do not show."""
        view, clearance = self.view, self.result.clearance
        ray_m, radius_m = view.ray_m, view.fresnel_radius_m
        for side in -0.6, 0.6:
            dashed = {"color": BLUE, "lw": 0.7, "dashes": (4, 2.5), "zorder": 6}
            self._line(Message("0.6 F1"), ray_m + side * radius_m, **dashed)
        patterns = cycle(_RULE_DASHES)
        for rule, limit_m in zip(clearance.rules, view.limits_m, strict=True):
            if rule.k != clearance.k or rule.fixed_m or rule.f1_fraction not in (0, 0.6, 1):
                style = {"color": _RULE_COLOUR, "lw": 0.9, "dashes": next(patterns), "zorder": 6}
                self._line(describe(rule), limit_m, **style)

    def _draw_ground(self) -> None:
        view = self.view
        ground_m, top_m, known = view.ground_m, view.top_m, np.isfinite(view.ground_m)
        floor_m = np.minimum(self.floor_m - self.lift_m, ground_m)
        self._area(Message("Ground"), floor_m, ground_m, known, facecolor=_GROUND, zorder=2)
        self._line(None, ground_m, color=_GROUND_EDGE, lw=0.6, zorder=4)
        depth_m = 0.025 * (self.ceiling_m - self.floor_m)
        water = known & view.water
        self._area(Message("Water"), ground_m - depth_m, ground_m, water, fc=_WATER, zorder=4.7)
        self._area(
            Message("Trees and buildings"),
            ground_m,
            top_m,
            top_m > ground_m,
            color=_CLUTTER,
            linewidth=0.7,  # Keeps a building in sight that is narrower than a pixel.
            zorder=3,
        )
        self._area(
            Message("Filled void"),
            floor_m,
            ground_m,
            known & view.filled,
            facecolor=("white", 0.5),
            edgecolor=_GROUND_EDGE,
            hatch="xxxx",
            linewidth=0.4,
            zorder=4.6,
        )
        allowances_m = np.unique(
            self.result.profile.allowance_m[self.result.profile.known].round(1)
        )
        if allowances_m.any():
            metres = "-".join(f"{each:.3g}" for each in np.unique(allowances_m[[0, -1]]))
            label = Message("Terrain error, {metres} m", metres=metres)
            raised_m = top_m + view.allowance_m
            style = {"facecolor": _ALLOWANCE, "edgecolor": "#c9a227", "linewidth": 0.3}
            self._area(label, top_m, raised_m, known, zorder=1.5, **style)
        if self.result.clearance.blocked_stretches:
            limit_m = view.limits_m.min(axis=0) + self.lift_m
            self.key[Message("Breaks a rule")] = self.axes.fill_between(
                view.at_km,
                limit_m,
                top_m + self.lift_m,
                where=(top_m + self.lift_m > limit_m).tolist(),
                interpolate=True,
                facecolor="#e56b63",
                edgecolor=VERDICT_COLOURS[Verdict.OBSTRUCTED],
                linewidth=0.7,
                zorder=4.5,
            )

    def _draw_unknown(self) -> None:
        low, high = self.floor_m, self.ceiling_m
        boxes = [
            [(each.start_km, low), (each.start_km, high), (each.end_km, high), (each.end_km, low)]
            for each in self.result.profile.unknown_stretches
        ]
        if boxes:
            style = {"facecolor": "#f0f2f4", "edgecolor": "#8c959f", "linewidth": 0.5}
            area = PolyCollection(boxes, hatch="////", zorder=2.4, **style)  # type: ignore[arg-type]
            self.key[Message("Unknown ground")] = self.axes.add_collection(area, autolim=False)

    def _height(self, at_km: float, above_sea_m: float) -> float:
        return above_sea_m + float(np.interp(at_km, self.view.at_km, self.lift_m))

    def _mark(self, at_km: float, above_sea_m: float, **style: Any) -> Line2D:
        height_m = self._height(at_km, above_sea_m)
        return self.axes.plot(at_km, height_m, **{"ls": "", "zorder": 9, "mew": 0.8, **style})[0]

    def _draw_points(self) -> None:
        for each in self.result.prediction.reflections:
            label = Message("Shielded reflection") if each.shielded else Message("Reflection point")
            face = "white" if each.shielded else INK
            mark = self._mark(each.at_km, each.height_m, marker="D", ms=4.5, mfc=face, mec=INK)
            self.key[label] = mark
        if point := self.result.clearance.deciding:
            colour = VERDICT_COLOURS[self.result.verdict]
            top_m = point.ground_m + point.clutter_m
            self._mark(point.at_km, top_m, marker="o", ms=5.5, mfc="white", mec=colour, mew=1.4)

    def draw_earth(self) -> None:
        """The bulge, and lines of equal height that curve with it."""
        view, label = self.view, Message("Earth bulge")
        floor_m = np.full(len(view.at_km), self.floor_m)
        if view.bulge_m.max() > 0.005 * (self.ceiling_m - self.floor_m):
            everywhere = np.isfinite(floor_m)
            self._area(label, floor_m - view.bulge_m, floor_m, everywhere, fc=_EARTH, zorder=2.6)
        levels = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(self.floor_m, self.ceiling_m)
        levels = [level for level in levels if self.floor_m <= level <= self.ceiling_m]
        self.axes.set_yticks(levels)
        at_km = np.linspace(0, view.at_km[-1], 41)
        bulge_m = np.interp(at_km, view.at_km, view.bulge_m)
        curves = [np.column_stack((at_km, level + bulge_m)) for level in levels]
        grid = LineCollection(curves, color=(INK, 0.16), linewidth=0.4, zorder=3.5)
        self.axes.add_collection(grid, autolim=False)

    def draw_masts(self) -> None:
        for at_km, end in (0.0, self.result.a), (self.result.distance_km, self.result.b):
            if end.ground_m is not None and end.antenna_asl_m is not None:
                heights_m = [end.ground_m, end.antenna_asl_m]
                style: dict[str, Any] = {"marker": "o", "ms": 4, "markevery": [1], "zorder": 8}
                self.axes.plot([at_km] * 2, heights_m, c=INK, lw=2, solid_capstyle="butt", **style)

    def label(self, point: Point, translate: Translate) -> None:
        """Name the deciding point in the clear strip at the top, and join the two."""
        words = "\n".join(map(translate, _point_words(point, self.result.verdict)))
        colour = VERDICT_COLOURS[self.result.verdict]
        box = {"boxstyle": "round,pad=0.35", "fc": "white", "ec": colour, "lw": 0.8}
        text = self.axes.text(
            0, 0.975, words, size=7.5, ha="center", va="top", bbox=box, zorder=10,
            transform=self.axes.get_xaxis_transform(),
        )  # fmt: skip
        left_km, right_km = self.axes.get_xlim()
        axes_in = self.axes.bbox.width / self.axes.figure.dpi
        half_km = (width_of(text) / 2 + 0.04) / axes_in * (right_km - left_km)
        text.set_x(min(max(point.at_km, half_km), self.result.distance_km - half_km))
        heights_m = [
            self._height(point.at_km, point.ground_m + point.clutter_m),
            self.ceiling_m - 0.05 * (self.ceiling_m - self.floor_m),
        ]
        self.axes.plot([point.at_km] * 2, heights_m, color=colour, lw=0.7, zorder=7)


def _point_words(point: Point, verdict: Verdict) -> tuple[Message, Message]:
    values = {"rule": describe(point.rule), "metres": abs(point.margin_m)}
    if point.margin_m < 0:
        outcome = Message("{metres:.1f} m short of {rule}", **values)
    elif verdict is Verdict.UNKNOWN:
        outcome = Message("{metres:.1f} m to spare over {rule}, on known ground only", **values)
    else:
        outcome = Message("{metres:.1f} m to spare over {rule}", **values)
    place = Message(
        "{km:.2f} km: clearance {metres:.1f} m ({f1:.2f} F1)",
        km=point.at_km,
        metres=point.clearance_m,
        f1=point.clearance_f1,
    )
    return place, outcome


def _words(figure: Figure, result: Result, translate: Translate) -> None:
    """The heading, each site over its own end, and the terrain's source at the foot."""
    width_in, height_in = figure.get_size_inches()
    subtitle = Message(
        "{km:.2f} km   ·   {ghz:.10g} GHz   ·   drawn at k = {k}",
        km=result.distance_km,
        ghz=result.link.frequency_ghz,
        k=k_text(result.clearance.k),
    )
    heading(figure, result.link.title, translate(subtitle), result.verdict, translate)
    room_in = (width_in - _LEFT_IN - _RIGHT_IN) / 2 - 0.08
    for end, x_in, side in (result.a, _LEFT_IN, "left"), (result.b, width_in - _RIGHT_IN, "right"):
        fit(write(figure, x_in, height_in - 0.72, end.name, weight="bold", ha=side), room_in)
        heights = translate(_site_words(end))
        fit(write(figure, x_in, height_in - 0.86, heights, size=7.5, ha=side), room_in)
    notes = " ".join(map(translate, _footnotes(result)))
    fit(write(figure, MARGIN_IN, 0.08, notes, size=6.5, color=MUTED), width_in - 2 * MARGIN_IN)


def _site_words(end: End) -> Message:
    values = {"antenna": end.antenna_agl_m, "ground": end.ground_m, "azimuth": end.azimuth_deg}
    if end.ground_m is None:
        return Message("Antenna {antenna:.1f} m, ground unknown, azimuth {azimuth:.2f}°", **values)
    return Message(
        "Antenna {antenna:.1f} m, ground {ground:z.1f} m, azimuth {azimuth:.2f}°", **values
    )


def _footnotes(result: Result) -> list[Message]:
    profile, notes = result.profile, []
    if unknown := profile.unknown_stretches:
        notes.append(Message("Ground unknown at {where}.", where=stretches_text(unknown)))
    if filled := profile.filled_stretches:
        notes.append(Message("Voids interpolated at {where}.", where=stretches_text(filled)))
    names = (each.product.title if each.product else each.path.name for each in profile.sources)
    if sources := ", ".join(dict.fromkeys(names)):
        notes.append(Message("Terrain: {sources}.", sources=sources))
    return notes


def _legend(figure: Figure, key: dict[Message, Artist], translate: Translate) -> float:
    """Draw the legend over the footnote, and return the inches that the two take."""
    width_in, height_in = figure.get_size_inches()
    legend = figure.legend(
        list(key.values()),
        [translate(label) for label in key],
        loc="lower center",
        bbox_to_anchor=((width_in + _LEFT_IN - _RIGHT_IN) / 2 / width_in, 0.2 / height_in),
        ncols=_LEGEND_COLUMNS,
        borderaxespad=0,
        borderpad=0.1,
        columnspacing=2.2,
        handlelength=2.6,
        labelspacing=0.4,
    )
    for text in legend.get_texts():
        fit(text, 1.4)
    return 0.2 + -(-len(key) // _LEGEND_COLUMNS) * _LEGEND_ROW_IN


def _arrange(figure: Figure, panels: list[_Panel], foot_in: float) -> None:
    """Place the panels by hand: a layout engine would draw the figure twice."""
    width_in, height_in = figure.get_size_inches()
    bottom_in = foot_in + 0.4
    for panel in reversed(panels):
        tall_in = height_in - _TOP_IN - bottom_in if panel is panels[0] else _CLOSE_UP_IN
        box_in = np.array((_LEFT_IN, bottom_in, width_in - _LEFT_IN - _RIGHT_IN, tall_in))
        panel.axes.set_position(tuple(box_in / (width_in, height_in, width_in, height_in)))
        panel.axes.yaxis.set_label_coords(-0.53 / box_in[2], 0.5)
        bottom_in += tall_in + 0.12
