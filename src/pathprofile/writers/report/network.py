"""The report of a network: a map, a summary with the worst links first, and a page for each."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.profile_plot import profile_plot
from pathprofile.writers.relief_map import Line, Mark, relief_map
from pathprofile.writers.report.document import (
    Banner,
    Block,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Report,
)
from pathprofile.writers.report.link import MAP, PROFILE, magnetic_method, map_line, site_table
from pathprofile.writers.report.provenance import Basis, basis, provenance
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import Section, figure
from pathprofile.writers.sections import VERDICT_WORDS
from pathprofile.writers.study_tables import StudyTable, annual
from pathprofile.writers.translation import Translate, translator

_WORST_FIRST = Verdict.OBSTRUCTED, Verdict.UNKNOWN, Verdict.MARGINAL, Verdict.CLEAR
# So many of the worst links carry their number on the map.
_NUMBERED = 30
_HEADER = (
    Message("No."),
    Message("Link"),
    Message("Verdict"),
    "km",
    "GHz",
    Message("Least F1"),
    Message("Fade margin (dB)"),
    Message("Availability (%)"),
    Message("Warnings"),
)


class LinkPage(NamedTuple):
    """All that the report keeps of a link. It can be made in another process."""

    title: str
    rank: tuple[int, float, float]
    figures: tuple[str, ...]
    line: Line
    middle: tuple[float, float]
    reason: Message
    plot_png: bytes
    table: Section
    warnings: tuple[str, ...]
    basis: Basis


class Failure(NamedTuple):
    """A row of the list that could not be analysed."""

    number: int
    name: str
    error: str


def link_page(result: Result, lang: str, day: date, warnings: Sequence[str] = ()) -> LinkPage:
    """`warnings` are the list's own about this link."""
    found, budget = result.prediction.availability, result.prediction.budget
    margins_db = (way.flat_margin_db for way in (budget.a_to_b, budget.b_to_a))
    margin_db = min((each for each in margins_db if each is not None), default=None)
    annual_pct = found.annual_pct if found else None
    if (target := result.prediction.target) and not target.met:
        missed = Message("The target of {percent:.10g} % is missed.", percent=target.target_pct)
        warnings = missed, *warnings
    return LinkPage(
        result.link.title,
        (
            _WORST_FIRST.index(result.verdict),
            math.inf if annual_pct is None else annual_pct,
            -math.inf if result.min_f1 is None else result.min_f1,
        ),
        (
            figure(result.distance_km),
            f"{result.link.frequency_ghz:.6g}",
            figure(result.min_f1),
            figure(margin_db),
            annual(annual_pct) + " *" * bool(found and not found.fading.rain),
        ),
        map_line(result, (result.link.a, result.link.b)),  # No "A" or "B" for a missing name.
        result.profile.path.point(result.profile.length_m / 2),
        result.reason,
        profile_plot(result, "png", translator(lang)),
        site_table(result, day),
        tuple(dict.fromkeys((*warnings, *result.warnings))),
        basis(result),
    )


def network_report(
    title: str,
    pages: Sequence[LinkPage],
    stamp: Stamp,
    terrain: Terrain | None = None,
    failures: Sequence[Failure] = (),
    warnings: Sequence[str] = (),
) -> Report:
    pages = sorted(pages, key=lambda page: page.rank)
    subtitle = Message("Network report, {day}", day=stamp.day.isoformat())
    blocks = [*_overview(pages, terrain, failures), Bullets(Message("Warnings"), warnings)]
    for number, page in enumerate(pages, 1):
        blocks += [
            PageBreak(),
            Heading(f"{number}. {page.title}"),
            Banner(page.line.verdict, page.reason),
            Picture(partial(_drawn, page.plot_png), PROFILE, 0.88),
            page.table,
            Bullets("", page.warnings),
        ]
    blocks.append(PageBreak())
    blocks += provenance((page.basis for page in pages), stamp, [magnetic_method(stamp.day)])
    return Report(title, subtitle, blocks)


def _drawn(png: bytes, fmt: str, translate: Translate) -> bytes:
    return png


def _overview(
    pages: Sequence[LinkPage], terrain: Terrain | None, failures: Sequence[Failure]
) -> Iterator[Block]:
    counts = Counter(page.line.verdict for page in pages)
    yield Paragraph(
        Message(
            "Links: {clear} clear, {marginal} marginal, {obstructed} obstructed, {unknown} "
            "unknown, {failed} not analysed.",
            **{verdict.value: counts[verdict] for verdict in Verdict},
            failed=len(failures),
        )
    )
    if pages:
        numbers = [Mark(str(n), *page.middle) for n, page in enumerate(pages[:_NUMBERED], 1)]
        yield Picture(partial(relief_map, terrain, [page.line for page in pages], numbers), MAP)
    rows = [(str(each.number), each.name, each.error) for each in failures]
    header = Message("Row"), Message("Link"), Message("Cause")
    yield StudyTable(Message("Not analysed"), header, rows)
    summary = [
        (str(n), it.title, VERDICT_WORDS[it.line.verdict], *it.figures, str(len(it.warnings)))
        for n, it in enumerate(pages, 1)
    ]
    note = Message(
        "By verdict, then by availability, then by clearance. The margin is the flat one, in the "
        "worse direction. * marks an availability without rain."
    )
    yield StudyTable(Message("Summary, worst first"), _HEADER, summary, note)
