"""A route as a picture: its legs end to end, a view from above, and the comparison."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pathprofile.messages import Message
from pathprofile.planning.route.chain import RouteStudy
from pathprofile.planning.route.repeater import ACTIVE, BACK_TO_BACK, REFLECTOR
from pathprofile.planning.side_view import side_view
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plan_view import plan_view
from pathprofile.writers.plot_style import INK, MUTED, Translate, fit, heading, render, write
from pathprofile.writers.route.tables import KIND_WORDS, comparison_table
from pathprofile.writers.sections import VERDICT_WORDS

_SIZE_IN = (8.0, 6.2)
_MARKERS = {ACTIVE: "^", BACK_TO_BACK: "D", REFLECTOR: "s"}
# A name is left off the profile where it would run into the one before.
_NAME_SHARE = 0.12


def route_plot(study: RouteStudy, fmt: str = "png", translate: Translate = str) -> bytes:
    return render(partial(_draw, study, translate), fmt, _SIZE_IN)


def _draw(study: RouteStudy, translate: Translate, figure: Figure) -> None:
    route = study.route
    subtitle = Message(
        "{km:.2f} km   ·   true heights, with the ray bent by the earth's curve",
        km=route.distance_km,
    )
    heading(figure, study.title, translate(subtitle), route.verdict, translate)
    _profile(figure.add_axes((0.085, 0.5, 0.89, 0.39)), study, translate)
    _plan(figure.add_axes((0.085, 0.05, 0.24, 0.33)), study)
    table = comparison_table(study)
    columns = len(table.header) - 1
    step_in = 3.5 / columns
    for number, (label, *cells) in enumerate((table.header, *table.rows)):
        y_in, weight = 2.27 - 0.165 * number, "normal" if number else "bold"
        fit(write(figure, 2.8, y_in, translate(label), size=7.5), 1.5)
        for column, cell in enumerate(cells, 1):
            colour = VERDICT_COLOURS[study.comparison[column - 1].verdict] if number == 1 else INK
            style = {"size": 7.5, "ha": "right", "weight": weight, "color": colour}
            fit(
                write(figure, 4.3 + step_in * column, y_in, translate(cell), **style),
                step_in - 0.06,
            )


def _profile(axes: Axes, study: RouteStudy, translate: Translate) -> None:
    legs = study.route.legs
    starts_km = np.cumsum([0.0, *(leg.distance_km for leg in legs)])
    views = [side_view(leg) for leg in legs]
    heights_m = np.concatenate(
        [m for view in views for m in (view.ground_m, view.top_m, view.ray_m)]
    )
    heights_m = heights_m[np.isfinite(heights_m)]
    low_m, high_m = (heights_m.min(), heights_m.max()) if len(heights_m) else (0.0, 100.0)
    span_m = max(high_m - low_m, 10.0)
    floor_m = low_m - 0.08 * span_m
    for leg, view, start_km in zip(legs, views, starts_km, strict=False):
        at_km, colour = start_km + view.at_km, VERDICT_COLOURS[leg.verdict]
        axes.fill_between(at_km, view.ground_m, view.top_m, fc="#7db678", lw=0)
        axes.fill_between(at_km, floor_m, view.ground_m, fc="#dccdb0", lw=0)
        axes.plot(at_km, view.ground_m, c="#6b5637", lw=0.6)
        zone_m = view.ray_m - view.fresnel_radius_m, view.ray_m + view.fresnel_radius_m
        axes.fill_between(at_km, *zone_m, fc=(colour, 0.2), lw=0)
        axes.plot(at_km, view.ray_m, c=colour, lw=1.1, label=translate(VERDICT_WORDS[leg.verdict]))
        for gap in leg.profile.unknown_stretches:
            axes.axvspan(
                start_km + gap.start_km, start_km + gap.end_km, fc="#f0f2f4", ec=MUTED, lw=0.4,
                hatch="////", zorder=0, label=translate(Message("Unknown ground")),
            )  # fmt: skip
    ends = [leg.a for leg in legs] + [legs[-1].b]
    kinds = [None, *(each.kind for each in study.route.repeaters), None]
    named_km, total_km = -np.inf, starts_km[-1]
    for end, kind, km in zip(ends, kinds, starts_km, strict=True):
        if end.ground_m is not None and end.antenna_asl_m is not None:
            axes.plot([km, km], [end.ground_m, end.antenna_asl_m], c=INK, lw=1.6)
            label = translate(KIND_WORDS[kind]) if kind else None
            axes.plot(
                km, end.antenna_asl_m, _MARKERS.get(kind or "", "o"), c=INK, ms=4.5, label=label
            )
        place = {"transform": axes.get_xaxis_transform(), "size": 7.5}
        if not kind:
            fit(
                axes.text(km, 1.02, end.name, place, ha="right" if km else "left", weight="bold"), 3
            )
        elif km - named_km > _NAME_SHARE * total_km:
            side = "right" if km > 0.93 * total_km else "left" if km < 0.07 * total_km else "center"
            fit(axes.text(km, 0.95, end.name, place, ha=side), 1.6 if len(legs) == 2 else 0.8)
            axes.axvline(km, 0, 0.93, c=MUTED, lw=0.4, dashes=(2, 3), zorder=0)
            named_km = km
    axes.set_xlim(-0.012 * total_km, 1.012 * total_km)
    axes.set_ylim(floor_m, high_m + 0.2 * span_m)
    axes.set_xlabel(translate(Message("Distance along the route (km)")), labelpad=2)
    axes.set_ylabel(translate(Message("Height above sea level (m)")))
    axes.spines[["top", "right"]].set_visible(False)
    handles, labels = axes.get_legend_handles_labels()
    key = dict(zip(labels, handles, strict=True))
    axes.legend(key.values(), key, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=len(key))


def _plan(axes: Axes, study: RouteStudy) -> None:
    route = study.route
    ends = [leg.a for leg in route.legs] + [route.legs[-1].b]
    points = plan_view(axes, [(end.lat, end.lon) for end in ends])
    direct = VERDICT_COLOURS[study.comparison[0].verdict]
    axes.plot(*points[[0, -1]].T, c=direct, lw=0.8, dashes=(4, 3))
    for index, leg in enumerate(route.legs):
        axes.plot(*points[index : index + 2].T, c=VERDICT_COLOURS[leg.verdict], lw=1.4)
    markers = ["o", *(_MARKERS[each.kind] for each in route.repeaters), "o"]
    for point, marker in zip(points, markers, strict=True):
        axes.plot(*point, marker, c=INK, ms=4)
    for index, beside in (0, 1), (-1, -2):
        offset = (0, 5 if points[index, 1] > points[beside, 1] else -10)
        name = axes.annotate(
            ends[index].name,
            points[index],
            offset,
            textcoords="offset points",
            ha="center",
            size=6.5,
        )
        fit(name, 0.9)
