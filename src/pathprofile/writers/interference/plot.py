"""An interference study as a picture: the network from above, and the worst links' degradation."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.interference.outcome import Outcome
from pathprofile.planning.interference.study import InterferenceStudy
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.plan_view import plan_view
from pathprofile.writers.plot_style import BLUE, INK, Translate, fit, heading, render

_BARS, _PATHS, _NAMED_SITES = 14, 30, 20
_COLOURS = {True: VERDICT_COLOURS[Verdict.CLEAR], False: VERDICT_COLOURS[Verdict.OBSTRUCTED]}
_PATH_COLOUR = "#7b2d8e"


def interference_plot(
    study: InterferenceStudy, title: str, fmt: str = "png", translate: Translate = str
) -> bytes:
    return render(partial(_draw, study, title, translate), fmt)


def _draw(study: InterferenceStudy, title: str, translate: Translate, figure: Figure) -> None:
    heading(figure, translate(title), translate(study.summary), None, translate)
    _map(figure.add_axes((0.07, 0.2, 0.42, 0.66)), study.outcome, translate)
    _bars(figure.add_axes((0.7, 0.2, 0.28, 0.66)), study, translate)
    figure.legend(loc="lower center", ncols=3, borderaxespad=0.3)


def _map(axes: Axes, outcome: Outcome, translate: Translate) -> None:
    links = [each.channelled.link for each in outcome.links]
    places = [(site.lat, site.lon) for link in links for site in (link.a, link.b)]
    places += [(each.lat, each.lon) for each in outcome.clashes]
    points = plan_view(axes, places)
    ends, clashes = points[: 2 * len(links)].reshape(-1, 2, 2), points[2 * len(links) :]
    thin = 1.0 if len(links) <= 100 else 0.4
    passing = np.array([each.passes for each in outcome.links])
    for passes, label in (True, Message("Meets its objective")), (False, Message("Misses it")):
        if (passing == passes).any():
            width = thin * (1.1 if passes else 2.2)
            lines = list(ends[passing == passes])
            axes.add_collection(
                LineCollection(lines, color=_COLOURS[passes], lw=width, label=translate(label))
            )
    paths = [
        (ends[offender.link, offender.end], ends[victim.link, victim.end])
        for victim, offender in outcome.worst_offenders
        if not victim.passes and not offender.same_site
    ]
    if paths:
        label = Message("Interference path")
        axes.add_collection(
            LineCollection(
                paths[:_PATHS],
                color=_PATH_COLOUR,
                lw=0.6,
                ls=(0, (3, 3)),
                zorder=1,
                label=translate(label),
            )
        )
    axes.plot(*ends.reshape(-1, 2).T, "o", c=INK, ms=3 * thin**1.5, mew=0)
    if len(clashes):
        label = Message("High/low clash")
        axes.plot(*clashes.T, "o", ms=9 * thin, mfc="none", mec="#b36200", label=translate(label))
    names = [name for link in links for name in (link.a.name, link.b.name)]
    sites = dict(zip(map(tuple, points.tolist()), names, strict=False))
    for point, name in sites.items() if len(sites) <= _NAMED_SITES else ():
        text = axes.annotate(name, point, (0, 6), textcoords="offset points", ha="center", size=6.5)
        fit(text, 0.9)


def _bars(axes: Axes, study: InterferenceStudy, translate: Translate) -> None:
    worst = study.outcome.worst_first[:_BARS]
    rows, proposal = np.arange(len(worst)), study.proposal
    changed = proposal.outcome if proposal and proposal.changes else None
    axes.barh(
        rows - (0.18 if changed else 0),
        [each.worse.degradation_db for each in worst],
        0.36,
        color=[_COLOURS[each.passes] for each in worst],
    )
    if changed:
        after_db = [changed.links[each.worse.link].worse.degradation_db for each in worst]
        label = translate(Message("With the changes"))
        axes.barh(
            rows + 0.18, after_db, 0.36, color=BLUE, ec=BLUE, lw=1.5, label=label, clip_on=False
        )
    limits_db = [each.worse.bearable_db for each in worst]
    axes.plot(limits_db, rows, "|", c=INK, ms=11, label=translate(Message("Most that it can bear")))
    axes.set_yticks(rows, [" ".join(each.title.split()) for each in worst], size=7)
    for text in axes.get_yticklabels():
        fit(text, 1.5)
    axes.set_yticklabels([text.get_text() for text in axes.get_yticklabels()])
    axes.set_ylim(max(len(worst), 5) - 0.4, -0.6)
    axes.set_xlim(left=0)
    axes.set_xlabel(translate(Message("Threshold degradation (dB)")), labelpad=2)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(True, axis="x")
    axes.set_axisbelow(True)
