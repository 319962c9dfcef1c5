"""Mast A against mast B."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.heights import Heights, HeightStudy
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plot_style import INK, Translate, heading, render
from pathprofile.writers.terminal import paragraph

_LEAST_AXIS_M = 40.0


def trade_off_plot(study: HeightStudy, fmt: str, translate: Translate) -> bytes:
    link = study.result.link

    def draw(figure: Figure) -> None:
        subtitle = Message(
            "Antenna heights that meet the rules, {km:.2f} km", km=study.result.distance_km
        )
        heading(figure, link.title, translate(subtitle), study.verdict, translate)
        axes = figure.add_axes((0.08, 0.18, 0.89, 0.68))
        if not study.curve_without_allowance:
            axes.set_axis_off()
            axes.text(
                0.5, 0.5, paragraph(translate(study.reason)), ha="center", va="center", size=10
            )
            return
        edge = _frame(axes, study)
        for curve, verdict, dashes, label in (
            (
                study.curve_without_allowance,
                Verdict.MARGINAL,
                "--",
                Message("On the ground as mapped"),
            ),
            (study.curve, Verdict.CLEAR, "-", Message("Clear, with the terrain error")),
        ):
            if curve:
                _region(axes, curve, edge, VERDICT_COLOURS[verdict], dashes, translate(label))
        if best := study.best:
            label = Message("Best: {a:.2f} m and {b:.2f} m", a=best.a_m, b=best.b_m)
            axes.plot(
                *best,
                "o",
                ms=8,
                mfc="white",
                mec=INK,
                mew=1.8,
                label=translate(label),
                clip_on=False,
                zorder=5,
            )
        for axis, name in zip((axes.xaxis, axes.yaxis), link.end_names, strict=True):
            short = name if len(name) <= 28 else f"{name[:27]}…"
            axis.set_label_text(translate(Message("Antenna at {site} (m)", site=short)))
        figure.legend(loc="lower center", ncols=3)

    return render(draw, fmt)


def _frame(axes: Axes, study: HeightStudy) -> Heights:
    """Frame the useful part: one end alone can need hundreds of metres."""
    highest = study.limits.highest
    pair = study.best or study.best_without_allowance or study.curve_without_allowance[-1]
    reach_m = max(2.5 * max(pair), _LEAST_AXIS_M)
    edge = Heights(
        *(max(min(top_m, reach_m), own_m, 1.0) for top_m, own_m in zip(highest, pair, strict=True))
    )
    axes.set(xlim=(0, edge.a_m), ylim=(0, edge.b_m), axisbelow=True)
    axes.grid(True)
    return edge


def _region(
    axes: Axes, curve: tuple[Heights, ...], edge: Heights, colour: str, dashes: str, label: str
) -> None:
    first, last = curve[0], curve[-1]
    a_m, b_m = np.array(
        [(first.a_m, max(edge.b_m, first.b_m)), *curve, (max(edge.a_m, last.a_m), last.b_m)]
    ).T
    axes.fill_between(a_m, b_m, b_m[0], color="white", lw=0, zorder=0.2)
    axes.fill_between(a_m, b_m, b_m[0], color=colour, alpha=0.14, lw=0, zorder=0.2)
    axes.plot(a_m, b_m, dashes, color=colour, lw=1.8, label=label)
