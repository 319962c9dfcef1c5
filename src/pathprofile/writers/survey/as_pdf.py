"""The survey sheet on paper."""

from collections.abc import Iterator, Sequence
from functools import partial

from pathprofile.messages import Message
from pathprofile.planning.survey import Place, Survey
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.relief_map import Line, Mark, relief_map
from pathprofile.writers.report import (
    Banner,
    Block,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Report,
    render,
)
from pathprofile.writers.report.link import MAP, magnetic_method
from pathprofile.writers.report.provenance import made_by
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import figure
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.survey.content import INSTRUCTIONS, aiming, label, magnetic_deg, with_unit

_BLANK = "_________"


def write(
    title: str, surveys: Sequence[Survey], lang: str, stamp: Stamp, terrain: Terrain | None
) -> bytes:
    how = Bullets(Message("How to survey"), INSTRUCTIONS)
    alone = len(surveys) == 1 and surveys[0].title == title
    blocks: list[Block] = [] if alone else [how]
    for number, survey in enumerate(surveys):
        blocks += [PageBreak()] if number else []
        blocks += [] if alone else [Heading(survey.title)]
        blocks += _link(survey, stamp, terrain)
    blocks += [how] if alone else []
    colophon = Message(
        "{made} {magnetic}", made=made_by(stamp), magnetic=magnetic_method(stamp.day)
    )
    credits = dict.fromkeys(credit for survey in surveys for credit in survey.credits)
    blocks += [Paragraph(text, "note") for text in (colophon, *credits)]
    subtitle = Message("Survey sheet, {day}", day=stamp.day.isoformat())
    return render(Report(title, subtitle, blocks), "pdf", lang)


def _link(survey: Survey, stamp: Stamp, terrain: Terrain | None) -> Iterator[Block]:
    a, b = (Mark(end.name, end.lat, end.lon) for end in survey.ends)
    marks = list(_marks(survey))
    yield Banner(survey.verdict, survey.reason)
    yield Bullets("", survey.notes)
    yield Picture(partial(relief_map, terrain, [Line(a, b, survey.verdict)], marks), MAP, 0.85)
    yield aiming(survey.ends, stamp.day)
    yield _finding(survey, stamp)
    yield _measuring(survey)


def _marks(survey: Survey) -> Iterator[Mark]:
    """Places that adjoin are too close for a name each, so the middle one names them all."""
    runs: list[list[Place]] = []
    for place in survey.places:
        if runs and 1000 * (place.at_km - runs[-1][-1].at_km) < 1.5 * place.stretch_m:
            runs[-1].append(place)
        else:
            runs.append([place])
    for run in runs:
        name = "-".join(dict.fromkeys(f"P{place.number}" for place in (run[0], run[-1])))
        for place in run:
            yield Mark(name if place is run[len(run) // 2] else "", place.lat, place.lon)


def _finding(survey: Survey, stamp: Stamp) -> StudyTable:
    header = (
        Message("Place"),
        Message("Latitude"),
        Message("Longitude"),
        Message("Nearer site"),
        with_unit(Message("From that site"), "km"),
        with_unit(Message("True bearing"), "°"),
        with_unit(Message("Compass bearing"), "°"),
    )
    rows = [
        (
            label(place),
            figure(place.lat, 6),
            figure(place.lon, 6),
            (end := survey.ends[place.site]).name,
            figure(place.from_site_km, 3),
            figure(end.azimuth_deg),
            figure(magnetic_deg(end, stamp.day)),
        )
        for place in survey.places
    ]
    return StudyTable(Message("Where to go"), header, rows)


def _measuring(survey: Survey) -> StudyTable:
    metres = (
        Message("Stretch"),
        Message("To each side"),
        Message("Mapped ground"),
        Message("Highest top"),
        Message("Can bear"),
        Message("Measured ground"),
        Message("Obstacle height"),
    )
    a, b = (
        (it.name, "-", "-", figure(it.ground_m, 1), "-", "-", _BLANK, "-") for it in survey.ends
    )
    rows = [
        (
            label(place),
            *(figure(each, 0) for each in (place.stretch_m, place.beside_m)),
            *(figure(each, 1) for each in (place.ground_m, place.limit_asl_m, place.bearable_m)),
            _BLANK,
            _BLANK,
        )
        for place in survey.places
    ]
    header = Message("Place"), *(with_unit(each, "m") for each in metres)
    return StudyTable(Message("What to measure"), header, [a, *rows, b])
