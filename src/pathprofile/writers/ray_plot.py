"""Rays traced over the terrain, beside the modified refractivity that bends them."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from pathprofile.analysis.ducting import RayStudy
from pathprofile.messages import Message
from pathprofile.writers.plot_style import BLUE, INK, MUTED, Translate, heading, render

_GROUND, _GROUND_EDGE, _DUCT, _FAN = "#dccdb0", "#6b5637", "#f7e3a1", "#7fa8d6"


def ray_plot(study: RayStudy, fmt: str = "png", translate: Translate = str) -> bytes:
    """The plot as png, svg or pdf. The earth is drawn flat, so a straight ray curves upward."""
    return render(partial(_draw, study, translate), fmt)


def _limits_m(study: RayStudy) -> tuple[float, float]:
    """The ground, the antennas, the rays that arrive and any duct that is not far above them."""
    seen = np.concatenate((study.top_m, study.antennas_m, study.arrivals_m.ravel()))
    low_m, high_m = float(np.nanmin(seen)), float(np.nanmax(seen))
    near_m = high_m + max(high_m - low_m, 300.0)
    high_m = max([high_m, *(duct.top_m for duct in study.ducts if duct.top_m <= near_m)])
    span_m = max(high_m - low_m, 20.0)
    return low_m - 0.06 * span_m, high_m + 0.35 * span_m


def _draw(study: RayStudy, translate: Translate, figure: Figure) -> None:
    result, table = study.result, study.air.refractivity
    subtitle = Message(
        "Rays from {a} over a flattened earth. Rays that reach {b}: {count}",
        a=result.a.name,
        b=result.b.name,
        count=len(study.launch_mrad),
    )
    heading(figure, result.link.title, translate(subtitle), None)
    margins = {"left": 0.085, "right": 0.98, "top": 0.86, "bottom": 0.17, "wspace": 0.05}
    air, path = figure.subplots(1, 2, sharey=True, width_ratios=(1, 4.5), gridspec_kw=margins)
    low_m, high_m = _limits_m(study)

    shown_m = np.unique(np.clip(table.heights_m, low_m, high_m))
    shown_m = shown_m[(shown_m >= table.heights_m[0]) & (shown_m <= table.heights_m[-1])]
    air.plot(np.interp(shown_m, table.heights_m, table.m_units), shown_m, color=INK, linewidth=1.2)
    air.locator_params(axis="x", nbins=3)
    air.set(xlabel=translate(Message("M-units")), ylim=(low_m, high_m))
    air.set_ylabel(translate(Message("Height above sea level (m)")))
    air.grid()
    for duct in study.ducts:
        for axes in air, path:
            axes.axhspan(duct.base_m, duct.top_m, color=_DUCT, alpha=0.6, linewidth=0, zorder=0,
                         label=translate(Message("Duct")))  # fmt: skip

    path.plot(study.at_km, study.fan_m.T, color=_FAN, lw=0.5, label=translate(Message("Rays")))
    if study.launch_mrad:
        label = translate(Message("Rays that arrive"))
        path.plot(study.at_km, study.arrivals_m.T, color=BLUE, linewidth=1.5, label=label)
    label = translate(Message("Ground and clutter"))
    path.fill_between(study.at_km, low_m, study.top_m, fc=_GROUND, ec=_GROUND_EDGE, lw=0.6,
                      zorder=3, label=label)  # fmt: skip
    for gap in result.profile.unknown_stretches:
        path.axvspan(gap.start_km, gap.end_km, fill=False, hatch="////", edgecolor=MUTED, lw=0,
                     label=translate(Message("Unknown ground")))  # fmt: skip
    ends = zip((0.0, result.distance_km), (result.a, result.b), study.antennas_m, strict=True)
    for at_km, end, antenna_m in ends:
        mast_m = antenna_m - end.antenna_agl_m, antenna_m
        path.plot((at_km, at_km), mast_m, color=INK, marker="o", ms=4, markevery=[1], zorder=4)
    path.set_xlim(-0.012 * result.distance_km, 1.012 * result.distance_km)
    path.set_xlabel(translate(Message("Distance (km)")))
    handles, labels = path.get_legend_handles_labels()
    key = dict(zip(labels, handles, strict=True))
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=5)
