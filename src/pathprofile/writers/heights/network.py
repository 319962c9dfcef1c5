"""A network's tower heights as text, JSON, a table, a map, KML and a report."""

from functools import partial
from typing import TYPE_CHECKING, Any

from pathprofile.messages import Message
from pathprofile.planning.heights import TowerStudy
from pathprofile.planning.heights.network import Tower
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.heights.link import METHOD
from pathprofile.writers.json_result import SCHEMA
from pathprofile.writers.report import Bullets, Paragraph, Picture, Report
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import figure
from pathprofile.writers.sections import VERDICT_WORDS
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.table import Column
from pathprofile.writers.terminal import paragraph
from pathprofile.writers.translation import Translate

if TYPE_CHECKING:
    from pathprofile.writers.kml import Document

TOWER_COLUMNS = tuple(map(Column, Tower._fields, (None, 8, 8, 2, 2)))


def data(study: TowerStudy) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "towers": [tower._asdict() for tower in study.towers],
        "links": [
            {
                "name": hop.link.title,
                "tower_a": hop.towers[0],
                "tower_b": hop.towers[1],
                "a_m": None if hop.reason else hop.link.a.antenna_agl_m,
                "b_m": None if hop.reason else hop.link.b.antenna_agl_m,
                "verdict": hop.verdict.value,
                "min_f1": hop.min_f1,
                "reason": hop.reason,
            }
            for hop in study.hops
        ],
        "warnings": study.warnings,
    }


def _summary(study: TowerStudy) -> Message:
    cleared = sum(hop.reason is None for hop in study.hops)
    return Message("These heights clear {n} of {all} links.", n=cleared, all=len(study.hops))


def _tables(study: TowerStudy) -> tuple[StudyTable, StudyTable]:
    towers = StudyTable(
        Message("Towers"),
        [
            Message("Site"),
            Message("Latitude"),
            Message("Longitude"),
            Message("Antenna (m)"),
            Message("As mapped (m)"),
        ],
        [
            [
                t.name,
                figure(t.lat, 6),
                figure(t.lon, 6),
                figure(t.antenna_m),
                figure(t.without_allowance_m),
            ]
            for t in study.towers
        ],
        Message("As mapped: the optimum without the allowance for terrain error."),
    )
    hops = StudyTable(
        Message("Links"),
        [Message("Link"), "km", Message("Verdict"), Message("Least F1")],
        [
            [
                hop.link.title,
                figure(hop.profile.length_m / 1000),
                VERDICT_WORDS[hop.verdict],
                figure(hop.min_f1),
            ]
            for hop in study.hops
        ],
        Message(
            "A link that no heights clear is shown at its towers' heights, or else the "
            "greatest allowed."
        )
        if any(hop.reason for hop in study.hops)
        else "",
    )
    return towers, hops


def text(study: TowerStudy) -> str:
    return "\n\n".join([paragraph(_summary(study)), *(table.text() for table in _tables(study))])


def _label(tower: Tower) -> str:
    return tower.name if tower.antenna_m is None else f"{tower.name}, {tower.antenna_m:.2f} m"


def plot(study: TowerStudy, terrain: Terrain, fmt: str, translate: Translate = str) -> bytes:
    from pathprofile.writers.relief_map import Line, Mark, relief_map

    marks = [Mark(_label(tower), tower.lat, tower.lon) for tower in study.towers]
    lines = [Line(marks[hop.towers[0]], marks[hop.towers[1]], hop.verdict) for hop in study.hops]
    return relief_map(terrain, lines, [], fmt, translate)


def document(study: TowerStudy, title: str, _plot_png: bytes | None) -> "Document":
    from pathprofile.writers.kml import End, NetworkLink, NetworkMap

    network = NetworkMap(title, [_summary(study), *study.warnings])
    for hop in study.hops:
        ends = []
        for number, ground_m in zip(
            hop.towers, (hop.profile.ground_a_m, hop.profile.ground_b_m), strict=True
        ):
            tower = study.towers[number]
            antenna_m = None if tower.antenna_m is None else ground_m + tower.antenna_m
            ends.append(End(_label(tower), tower.lat, tower.lon, antenna_m))
        rows = [("Reason", hop.reason)] if hop.reason else [("Least F1", figure(hop.min_f1))]
        network.add(NetworkLink(hop.link.title, ends[0], ends[1], hop.verdict, rows))
    return network.finished()


def report(study: TowerStudy, title: str, terrain: Terrain, stamp: Stamp) -> Report:
    from pathprofile.writers.report.provenance import Basis, provenance

    sources = tuple(source for hop in study.hops for source in hop.profile.sources)
    blocks = (
        Paragraph(_summary(study)),
        Picture(partial(plot, study, terrain), title),
        *_tables(study),
        Bullets(Message("Warnings"), study.warnings),
        *provenance([Basis((METHOD,), study.assumptions, sources)], stamp),
    )
    return Report(title, "", blocks)
