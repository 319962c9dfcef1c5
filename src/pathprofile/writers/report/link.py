"""The report of one link."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from pathprofile.analysis.prediction.outage import minutes_a_year
from pathprofile.analysis.result import End, Result
from pathprofile.messages import Message
from pathprofile.model.link import Site
from pathprofile.planning.compass import magnetic_azimuth_deg, model_name
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.level_plot import has_levels, level_plot
from pathprofile.writers.prediction_rows import availability_text, reflection_rows
from pathprofile.writers.profile_plot import profile_plot
from pathprofile.writers.reflection_rows import why_none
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
from pathprofile.writers.report.provenance import provenance
from pathprofile.writers.report.sheet import calculation_sheet
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import Row, Section, figure, row
from pathprofile.writers.sections import sections
from pathprofile.writers.study_tables import StudyTable

PROFILE = Message("Path profile")
MAP = Message("Map")

_MAGNETIC = Message("Magnetic azimuth, {day}", day="")
# The rows of page one, in the order of Pathloss's own table.
_SITE_TABLE = (
    Message("Site"),
    Message("Latitude"),
    Message("Longitude"),
    Message("Ground elevation"),
    Message("True azimuth"),
    _MAGNETIC,
    Message("Vertical angle"),
    Message("Antenna model"),
    Message("Antenna height"),
    Message("Antenna gain"),
    Message("Feeder and branching loss"),
    Message("Frequency"),
    Message("Polarization"),
    Message("Path length"),
    Message("Free space loss (FSL)"),
    Message("Atmospheric absorption loss"),
    Message("Diffraction loss"),
    Message("Net path loss"),
    Message("Radio model"),
    Message("TX power"),
    Message("EIRP"),
    Message("Received signal level (RSL)"),
    Message("RX threshold (minimum level)"),
    Message("Thermal fade margin"),
    Message("Effective fade margin"),
    Message("Annual availability"),
    Message("Annual availability, without rain"),
    Message("Target of {percent:.10g} %", percent=0),
)
_GROUND = Message("Clearance"), Message("Obstructions")
_BUDGET = Message("Path loss"), Message("Link budget"), Message("Diversity")
_FADING = Message("Availability"), Message("Climate"), Message("Ducts")


def link_report(result: Result, stamp: Stamp, terrain: Terrain | None = None) -> Report:
    """Without `terrain`, the map has no hillshade."""
    subtitle = Message("Link report, {day}", day=stamp.day.isoformat())
    return Report(result.link.title, subtitle, list(_blocks(result, stamp, terrain)))


def magnetic_row(ends: Sequence[End], day: date) -> Row:
    azimuths = (magnetic_azimuth_deg(end.azimuth_deg, end.lat, end.lon, day) for end in ends)
    return row(Message("Magnetic azimuth, {day}", day=day.isoformat()), "°", *azimuths)


def magnetic_method(day: date) -> Message:
    if model := model_name(day):
        return Message("Magnetic azimuths: the World Magnetic Model {model}.", model=model)
    return Message(
        "No magnetic azimuths: the installed pygeomag has no model for {year}.", year=day.year
    )


def site_table(result: Result, day: date) -> Section:
    rows = [each for section in sections(result) for each in section.rows]
    rows.append(magnetic_row((result.a, result.b), day))
    found = {getattr(each.label, "template", ""): each for each in reversed(rows)}
    chosen = (found[label.template] for label in _SITE_TABLE if label.template in found)
    return Section(Message("Sites and budget"), tuple(chosen))


def map_line(result: Result, ends: Sequence[End | Site]) -> Line:
    a, b = (Mark(end.name, end.lat, end.lon) for end in ends)
    return Line(a, b, result.verdict)


def _blocks(result: Result, stamp: Stamp, terrain: Terrain | None) -> Iterator[Block]:
    table = {section.title: section for section in sections(result)}

    def named(titles: Sequence[Message]) -> Iterator[Section]:
        for section in (table[title] for title in titles if title in table):
            paired = any(len(each.values) == 2 for each in section.rows)
            ends = [Row(Message("Site"), result.link.end_names)] if paired else []
            yield Section(section.title, (*ends, *section.rows))

    yield Banner(result.verdict, result.reason)
    # Long names take more lines, and page one must still hold the whole table.
    is_crowded = max(map(len, (result.link.name, *result.link.end_names))) > 24
    yield Picture(partial(profile_plot, result), PROFILE, 0.8 if is_crowded else 0.96)
    yield site_table(result, stamp.day)
    if count := len(result.warnings):
        yield Paragraph(Message("Warnings: {count}. Read them on the next page.", count=count))
    yield PageBreak()
    yield Bullets(Message("Warnings"), result.warnings)
    yield Heading(Message("Path"))
    yield Picture(
        partial(relief_map, terrain, [map_line(result, (result.a, result.b))], _marks(result)), MAP
    )
    yield from named(_GROUND)
    yield Heading(Message("Link budget"))
    if has_levels(result):
        yield Picture(partial(level_plot, result), Message("Level diagram"))
    yield from named(_BUDGET)
    fading: list[Block] = [*_by_cause(result), *_by_modulation(result), *named(_FADING)]
    if fading:
        yield Heading(Message("Availability"))
        yield from fading
    yield from _reflections(result)
    yield PageBreak()
    yield from calculation_sheet(result)
    yield PageBreak()
    yield from provenance([result], stamp, [magnetic_method(stamp.day)])


def _marks(result: Result) -> list[Mark]:
    points = [each.point for each in result.clearance.obstructions]
    if not points and result.clearance.deciding:
        points = [result.clearance.deciding]
    return [Mark(f"{point.at_km:.2f} km", point.lat, point.lon) for point in points]


def _by_cause(result: Result) -> Iterator[StudyTable]:
    found = result.prediction.availability
    if found is None or found.worse.flat_margin_db <= 0:
        return
    outage = found.worse
    rain = Message("Rain")
    if outage.rain_range in ("below", "above"):
        rain = Message("Rain, extrapolated")
    causes = [
        (Message("Multipath"), outage.multipath_pct),
        (rain, outage.rain_pct),
        (Message("Total outage"), outage.total_pct),
    ]
    rows = [
        (cause, Message("not included"), "", "")
        if pct is None
        else (cause, figure(pct, 6), figure(minutes_a_year(pct)), availability_text(100 - pct))
        for cause, pct in causes
    ]
    header = Message("Cause"), Message("Outage (%)"), Message("min/year")
    title = Message("By cause, in the worse direction")
    yield StudyTable(title, (*header, Message("Availability (%)")), rows)


def _by_modulation(result: Result) -> Iterator[StudyTable]:
    prediction = result.prediction
    if not prediction.mean_capacity_mbps:
        return
    rows = [
        (
            it.name,
            f"{it.capacity_mbps:g}",
            figure(it.flat_margin_db),
            availability_text(it.annual_pct),
        )
        for it in prediction.modulations
    ]
    header = Message("Modulation"), "Mbit/s", Message("Fade margin (dB)")
    note = Message("The mean capacity is {mbps:.2f} Mbit/s.", mbps=prediction.mean_capacity_mbps)
    yield StudyTable(Message("By modulation"), (*header, Message("Availability (%)")), rows, note)


def _reflections(result: Result) -> Iterator[Block]:
    yield Heading(Message("Reflections"))
    for number, found in enumerate(result.prediction.reflections, 1):
        yield Section(Message("Reflection {number}", number=number), reflection_rows(found))
    if not result.prediction.reflections:
        yield Paragraph(why_none(result))
