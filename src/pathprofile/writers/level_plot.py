"""The link budget as a level diagram."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pathprofile.analysis.prediction.budget import Direction, Terminal
from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plot_style import BLUE, MARGIN_IN, MUTED, Translate, fit, render, write

_SIZE_IN, _DPI = (8.0, 3.3), 150
_STAGES = (
    Message("TX power"),
    Message("Antenna input"),
    Message("EIRP"),
    Message("IRL"),
    Message("Antenna output"),
    Message("RSL"),
)
_X = (0.0, 1.0, 2.0, 4.2, 5.2, 6.2)
_BLANK = {"fc": "white", "ec": "none", "pad": 0.5}
_RED = VERDICT_COLOURS[Verdict.OBSTRUCTED]


def has_levels(result: Result) -> bool:
    budget = result.prediction.budget
    return budget.a_to_b.rsl_dbm is not None or budget.b_to_a.rsl_dbm is not None


def level_plot(result: Result, fmt: str = "png", translate: Translate = str) -> bytes:
    """The direction with less margin, of those that have a received level."""
    budget, names = result.prediction.budget, result.link.end_names
    ways = [
        (budget.a_to_b, budget.a, budget.b, names),
        (budget.b_to_a, budget.b, budget.a, names[::-1]),
    ]
    way, sender, receiver, (here, there) = min(
        (each for each in ways if each[0].rsl_dbm is not None),
        key=lambda each: (each[0].fade_margin_db is None, each[0].fade_margin_db or 0.0),
    )

    def draw(figure: Figure) -> None:
        title = translate(Message("Levels from {a} to {b}", a=here, b=there))
        fit(write(figure, MARGIN_IN, _SIZE_IN[1] - 0.2, title, size=9.5, weight="bold"), 7.7)
        axes = figure.add_axes((0.075, 0.1, 0.91, 0.79))
        _levels(axes, _stages_dbm(way, sender, receiver), translate)
        _margin(axes, way, receiver.levels.threshold_dbm, translate)
        axes.margins(y=0.14)

    return render(draw, fmt, _SIZE_IN, _DPI)


def _stages_dbm(way: Direction, sender: Terminal, receiver: Terminal) -> list[float]:
    power, eirp, irl, rsl = sender.levels.power_dbm, way.eirp_dbm, way.irl_dbm, way.rsl_dbm
    assert power is not None and eirp is not None and irl is not None and rsl is not None
    return [power, power - sender.site.loss_db, eirp, irl, rsl + receiver.site.loss_db, rsl]


def _levels(axes: Axes, levels_dbm: list[float], translate: Translate) -> None:
    axes.plot(_X, levels_dbm, "o-", color=BLUE, lw=1.6, ms=4)
    for x, dbm, rise in zip(_X, levels_dbm, (6, 6, 6, -12, 6, 6), strict=True):
        left = -8 if x in (_X[1], _X[4]) else 0
        axes.annotate(f"{dbm:z.2f}", (x, dbm), (left, rise), textcoords="offset points",
                      ha="center", weight="bold", bbox=_BLANK, zorder=4)  # fmt: skip
    for (x0, before), (x1, after) in pairwise(zip(_X, levels_dbm, strict=True)):
        step, change_db = f"{after - before:+z.2f} dB", after - before
        shift, side = ((0, -12), "center") if abs(change_db) < 10 else ((7, -5), "left")
        if x0 == _X[2]:
            step, shift = f"{translate(Message('Total path loss'))} {-change_db:.2f} dB", (8, 4)
        middle = (x0 + x1) / 2, (before + after) / 2
        axes.annotate(step, middle, shift, textcoords="offset points", ha=side, color=MUTED, size=7)
    axes.set_xticks(_X, [translate(stage) for stage in _STAGES])
    axes.set_xlim(-0.4, 7.7)
    axes.set_ylabel("dBm")
    axes.grid(True)


def _margin(axes: Axes, way: Direction, threshold_dbm: float | None, translate: Translate) -> None:
    if threshold_dbm is None or way.rsl_dbm is None or way.fade_margin_db is None:
        return
    axes.plot([-0.4, 7.7], [threshold_dbm] * 2, color=_RED, lw=1, ls="--")
    label = translate(Message("RX threshold {dbm:.2f} dBm", dbm=threshold_dbm))
    axes.annotate(label, (-0.3, threshold_dbm), (0, 4), textcoords="offset points", color=_RED)
    colour = VERDICT_COLOURS[Verdict.CLEAR] if way.fade_margin_db > 0 else _RED
    axes.plot([6.6, 6.6], [threshold_dbm, way.rsl_dbm], "_-", color=colour, lw=1.6, ms=7)
    label = f"{translate(Message('Fade margin'))}\n{way.fade_margin_db:z.2f} dB"
    top = 6.6, max(threshold_dbm, (threshold_dbm + way.rsl_dbm) / 2 - 10)
    axes.annotate(label, top, (6, 3), textcoords="offset points", color=colour, weight="bold")
