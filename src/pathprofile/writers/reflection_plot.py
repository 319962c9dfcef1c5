"""The received level against antenna height and against k, at each end."""

from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pathprofile.analysis.reflection_study import ReflectionStudy
from pathprofile.arrays import Floats
from pathprofile.clearance.rules import k_text
from pathprofile.messages import Message
from pathprofile.writers.plot_style import BLUE, INK, MUTED, Translate, fit, heading, render

_SECOND = "#d9730d"
_K_TICKS = (np.inf, 4, 2, 4 / 3, 1, 2 / 3, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01)
_DEEPEST_DB = -40.0


def reflection_plot(study: ReflectionStudy, fmt: str = "png", translate: Translate = str) -> bytes:
    """The plot as png, svg or pdf."""
    return render(partial(_draw, study, translate), fmt, (8.0, 5.6))


def _shade(axes: Axes, x: Floats, levels_db: Floats, label: str) -> None:
    if (gap := np.isnan(levels_db)).any():
        axes.fill_between(
            x, 0, 1, where=gap.tolist(), transform=axes.get_xaxis_transform(),
            facecolor="#eeeeee", edgecolor="#b0b0b0", hatch="////", linewidth=0, label=label,
        )  # fmt: skip


def _k_axis(axes: Axes, most: float) -> None:
    ticks: list[float] = []
    for k in _K_TICKS:
        if 1 / k <= most and (not ticks or 1 / k - 1 / ticks[-1] >= most / 11):
            ticks.append(k)
    axes.set_xticks([1 / k for k in ticks], [k_text(k) for k in ticks])
    axes.set_xlim(most, 0)


def _draw(study: ReflectionStudy, translate: Translate, figure: Figure) -> None:
    result, found = study.result, study.reflection
    subtitle = Message(
        "Reflection from {surface} at {km:.2f} km, {db:.1f} dB below the direct ray; {ghz:g} GHz",
        surface=Message("water") if found.mirror.water else Message("land"),
        km=found.at_km,
        db=found.loss_db,
        ghz=result.link.frequency_ghz,
    )
    heading(figure, result.link.title, translate(subtitle), None)
    margins = {"left": 0.08, "right": 0.975, "top": 0.845, "bottom": 0.14}
    grid = figure.subplots(
        2, 2, sharey=True, gridspec_kw={**margins, "hspace": 0.3, "wspace": 0.08}
    )
    main, second = translate(Message("Main antenna")), translate(Message("Diversity antenna"))
    blocked = translate(Message("Direct ray has less than 0.6 F1"))
    for (upper, lower), end, site in zip(grid.T, study.ends, (result.a, result.b), strict=True):
        fit(upper.set_title(" ".join(site.name.split()), fontsize=9, weight="bold"), 3.4)
        upper.plot(end.heights_agl_m, end.by_height_db, color=INK, linewidth=1)
        upper.axvline(site.antenna_agl_m, color=BLUE, linewidth=1.2)
        upper.axvline(end.second_agl_m, color=_SECOND, linewidth=1.2, linestyle="--")
        upper.set_xlim(end.heights_agl_m[0], end.heights_agl_m[-1])
        label = Message("Antenna height (m), at k = {k}", k=k_text(result.clearance.k))
        upper.set_xlabel(translate(label))
        _shade(upper, end.heights_agl_m, end.by_height_db, blocked)
        lower.plot(study.curvatures, study.by_k_db, color=BLUE, linewidth=1.2, label=main)
        lower.plot(study.curvatures, end.second_by_k_db, "--", color=_SECOND, lw=1.2, label=second)
        _shade(lower, study.curvatures, study.by_k_db, blocked)
        _k_axis(lower, float(study.curvatures[-1]))
        lower.set_xlabel(translate(Message("Earth radius factor k")))
    key: dict[str, Artist] = {}
    for axes in grid.flat:
        axes.grid()
        axes.axhline(0, color=MUTED, linewidth=0.6)
        handles, labels = axes.get_legend_handles_labels()
        key.update(zip(labels, handles, strict=True))
    low_db, high_db = grid[0, 0].get_ylim()
    grid[0, 0].set_ylim(min(max(low_db, _DEEPEST_DB), -1), max(high_db, 1))
    for axes in grid[:, 0]:
        axes.set_ylabel(translate(Message("Level against free space (dB)")))
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=3)
