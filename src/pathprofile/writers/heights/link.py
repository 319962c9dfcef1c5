"""One link's mast heights as text, JSON, a table, KML and a report."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from pathprofile.messages import Message
from pathprofile.planning.heights import HeightStudy
from pathprofile.writers.json_result import SCHEMA, result_json
from pathprofile.writers.report import Banner, Block, Bullets, Heading, Picture, Report
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import Row, Section, figure, row
from pathprofile.writers.sections import clearance_section, site_section
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.table import Cell, Column
from pathprofile.writers.terminal import paragraph, section_table
from pathprofile.writers.translation import Translate

if TYPE_CHECKING:
    from pathprofile.writers.kml import Document

CURVE_COLUMNS = (Column("allowance"), Column("a_m", 2), Column("b_m", 2))
METHOD = Message(
    "Mast heights: the least sum of squares that is clear, rounded up to a centimetre."
)
_ROWS_SHOWN = 9


def curve_rows(study: HeightStudy) -> list[list[Cell]]:
    curves = (True, study.curve), (False, study.curve_without_allowance)
    return [[allowance, *pair] for allowance, curve in curves for pair in curve]


def data(study: HeightStudy) -> dict[str, Any]:
    best, mapped = study.best, study.best_without_allowance
    return {
        "schema": SCHEMA,
        "best": best and best._asdict(),
        "best_without_allowance": mapped and mapped._asdict(),
        "reason": study.reason,
        "warnings": study.warnings,
        "curve": [pair._asdict() for pair in study.curve],
        "curve_without_allowance": [pair._asdict() for pair in study.curve_without_allowance],
        "link": best and result_json(study.result),
    }


def _best(study: HeightStudy) -> Section:
    none = None, None
    rows = (
        Row(Message("Site"), study.result.link.end_names),
        row(Message("Clear, with the terrain error"), "m", *study.best or none),
        row(Message("On the ground as mapped"), "m", *study.best_without_allowance or none),
    )
    return Section(Message("Best antenna heights"), rows)


def _trade_off(study: HeightStudy) -> list[StudyTable]:
    if len(curve := study.curve) < 2:
        return []
    chosen = sorted({i * (len(curve) - 1) // (_ROWS_SHOWN - 1) for i in range(_ROWS_SHOWN)})
    header = [f"{name} (m)" for name in study.result.link.end_names]
    rows = [[figure(each) for each in curve[i]] for i in chosen]
    return [StudyTable(Message("Other pairs that are just clear"), header, rows)]


def text(study: HeightStudy) -> str:
    tables = (table.text() for table in _trade_off(study))
    return "\n\n".join([paragraph(study.reason), section_table([_best(study)]), *tables])


def plot(study: HeightStudy, fmt: str, translate: Translate = str) -> bytes:
    from pathprofile.writers.heights.plot import trade_off_plot

    return trade_off_plot(study, fmt, translate)


def document(study: HeightStudy, plot_png: bytes | None) -> "Document":
    """The link at its best heights; without any, only the sites."""
    from pathprofile.writers.kml import Balloon, Document, Style, add_link, section_rows

    result = study.result
    kml = Document(result.link.title)
    picture = kml.attach(plot_png) if plot_png else None
    kml.balloon = Balloon([study.reason], section_rows([_best(study)]), study.warnings, picture)
    if study.best:
        add_link(kml, result)
    else:
        for end in result.a, result.b:
            kml.point(end.name, (end.lat, end.lon), Style(), kml.balloon)
    return kml


def report(study: HeightStudy, stamp: Stamp) -> Report:
    subtitle = Message("Antenna heights, {km:.2f} km", km=study.result.distance_km)
    return Report(study.result.link.title, subtitle, _blocks(study, stamp))


def _blocks(study: HeightStudy, stamp: Stamp) -> Iterator[Block]:
    from pathprofile.writers.profile_plot import profile_plot
    from pathprofile.writers.report.provenance import provenance

    result = study.result
    yield Banner(study.verdict, study.reason)
    yield Picture(partial(plot, study), Message("The trade-off between the masts"))
    yield _best(study)
    yield from _trade_off(study)
    yield Bullets(Message("Warnings"), study.warnings)
    if study.best:
        title = Message("The link at the best heights")
        yield from (Heading(title), Picture(partial(profile_plot, result), title))
        yield from (site_section(result), clearance_section(result))
    yield from provenance([result], stamp, [METHOD])
