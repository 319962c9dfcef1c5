"""A repeater search as text, JSON, a map, KML and a report."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.repeaters import Candidate, RepeaterStudy, Stop
from pathprofile.planning.repeaters.candidates import MAST_M_PER_KM
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.json_result import SCHEMA
from pathprofile.writers.report import Banner, Block, Bullets, Heading, Picture, Report
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import figure
from pathprofile.writers.sections import clearance_section, site_section
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.terminal import headline, paragraph
from pathprofile.writers.translation import Translate

if TYPE_CHECKING:
    from pathprofile.writers.kml import Document

_METHOD = Message(
    "Repeaters are ranked by metres of new mast plus {m:g} m for each km of path.", m=MAST_M_PER_KM
)


def _leg(leg: Result) -> dict[str, Any]:
    return {"distance_km": leg.distance_km, "verdict": leg.verdict.value, "min_f1": leg.min_f1}


def data(study: RepeaterStudy) -> dict[str, Any]:
    """Pairs have a key of their own, so that half of one is never taken for a whole answer."""

    def route(each: Candidate) -> dict[str, Any]:
        return {"length_km": each.length_km, "legs": [_leg(leg) for leg in each.legs]}

    return {
        "schema": SCHEMA,
        "reason": study.reason,
        "warnings": study.warnings,
        "direct": _leg(study.direct),
        "candidates": [
            asdict(c.stops[0]) | route(c) for c in study.candidates if len(c.stops) == 1
        ],
        "pairs": [
            {"repeaters": [asdict(stop) for stop in c.stops], **route(c)}
            for c in study.candidates
            if len(c.stops) == 2
        ],
        "search": {
            key: getattr(study, key) for key in ("area_km2", "places", "spacing_m", "max_height_m")
        },
    }


def _numbered(study: RepeaterStudy) -> Iterator[tuple[str, Stop, Candidate]]:
    for number, each in enumerate(study.candidates, 1):
        for stop, letter in zip(each.stops, "ab" if len(each.stops) > 1 else [""], strict=True):
            yield f"{number}{letter} {stop.name if stop.existing else ''}".strip(), stop, each


def _table(study: RepeaterStudy) -> StudyTable:
    header = [
        Message("No."),
        Message("Latitude"),
        Message("Longitude"),
        Message("Ground (m)"),
        Message("Antenna (m)"),
        Message("Legs (km)"),
    ]
    rows = [
        [
            label,
            figure(stop.lat, 6),
            figure(stop.lon, 6),
            figure(stop.ground_m, 0),
            figure(stop.antenna_m),
            " + ".join(figure(leg.distance_km) for leg in each.legs)
            if stop is each.stops[0]
            else "",
        ]
        for label, stop, each in _numbered(study)
    ]
    note = Message(
        "Every leg is clear by the full analysis. Places tried: {n}. Access, power and ownership "
        "are not known.",
        n=study.places,
    )
    return StudyTable(Message("Repeater sites, best first"), header, rows, note)


def text(study: RepeaterStudy) -> str:
    lines = f"Direct path: {headline(study.direct)}\n{paragraph(study.reason)}"
    return f"{lines}\n\n{_table(study).text()}" if study.candidates else lines


def plot(study: RepeaterStudy, terrain: Terrain, fmt: str, translate: Translate = str) -> bytes:
    """The direct path, the best route, and the other places."""
    from pathprofile.writers.relief_map import Line, Mark, relief_map

    direct = study.direct
    a, b = (Mark(end.name, end.lat, end.lon) for end in (direct.a, direct.b))
    marks = [Mark(label, stop.lat, stop.lon) for label, stop, _ in _numbered(study)]
    used = len(study.candidates[0].stops) if study.candidates else 0
    chain = [a, *marks[:used], b] if used else []
    legs = [Line(chain[i - 1], chain[i], Verdict.CLEAR) for i in range(1, len(chain))]
    return relief_map(terrain, [Line(a, b, direct.verdict), *legs], marks[used:], fmt, translate)


def document(study: RepeaterStudy, plot_png: bytes | None) -> "Document":
    """Every place is pinned; only the best route starts switched on."""
    from pathprofile.writers.kml import Balloon, Document, Style, add_link

    kml, table = Document(study.direct.link.title), _table(study)
    picture = kml.attach(plot_png) if plot_png else None
    kml.balloon = Balloon([study.reason], [table.header, *table.rows], study.warnings, picture)
    pins = kml.folder("Repeater sites")
    for (label, stop, _), cells in zip(_numbered(study), table.rows, strict=True):
        balloon = Balloon(rows=list(zip(table.header, cells, strict=True)))
        pins.point(label, (stop.lat, stop.lon), Style("#00e5ff", icon="triangle"), balloon)
    for number, each in enumerate(study.candidates, 1):
        folder = kml.folder(f"Route {number}", visible=number == 1)
        for leg in each.legs:
            add_link(folder.folder(leg.link.title), leg)
    add_link(kml.folder(f"Direct hop: {study.direct.verdict}", visible=False), study.direct)
    kml.lines("Search area", study.outlines, Style("#ffffff", 1.5))
    return kml


def report(study: RepeaterStudy, terrain: Terrain, stamp: Stamp) -> Report:
    subtitle = Message("Repeater search over {km2:.0f} km²", km2=study.area_km2)
    return Report(study.direct.link.title, subtitle, _blocks(study, terrain, stamp))


def _blocks(study: RepeaterStudy, terrain: Terrain, stamp: Stamp) -> Iterator[Block]:
    from pathprofile.writers.profile_plot import profile_plot
    from pathprofile.writers.report.provenance import provenance

    best = study.candidates[0].legs if study.candidates else ()
    word = Message("repeater found") if best else ""
    yield Banner(Verdict.CLEAR if best else study.direct.verdict, study.reason, word)
    yield Picture(partial(plot, study, terrain), Message("Repeater sites, best first"))
    if best:
        yield _table(study)
    yield Bullets(Message("Warnings"), study.warnings)
    titles = [
        *(Message("Leg {name}", name=leg.link.title) for leg in best),
        Message("The direct hop"),
    ]
    for leg, title in zip((*best, study.direct), titles, strict=True):
        yield from (Heading(title), Picture(partial(profile_plot, leg), title))
        if leg is not study.direct:
            yield from (site_section(leg), clearance_section(leg))
    legs = (leg for each in study.candidates for leg in each.legs)
    yield from provenance([study.direct, *legs], stamp, [_METHOD])
