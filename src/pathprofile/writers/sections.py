"""The sections of a result's table."""

from pathprofile.analysis.notes import stretches_text
from pathprofile.analysis.result import Result
from pathprofile.clearance.rules import describe, k_text
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.writers.prediction_rows import prediction_sections
from pathprofile.writers.rows import Row, Section, degrees_minutes_seconds, figure, row

VERDICT_WORDS = {
    Verdict.CLEAR: Message("clear"),
    Verdict.MARGINAL: Message("marginal"),
    Verdict.OBSTRUCTED: Message("obstructed"),
    Verdict.UNKNOWN: Message("unknown"),
}


def sections(result: Result) -> list[Section]:
    found = [site_section(result), clearance_section(result), obstruction_section(result)]
    return [section for section in (*found, *prediction_sections(result)) if section.rows]


def site_section(result: Result) -> Section:
    a, b = ends = result.a, result.b
    rows = (
        Row(Message("Site"), (a.name, b.name)),
        Row(Message("Latitude"), tuple(degrees_minutes_seconds(end.lat, "NS") for end in ends)),
        Row(Message("Longitude"), tuple(degrees_minutes_seconds(end.lon, "EW") for end in ends)),
        row(Message("Ground elevation"), "m", a.ground_m, b.ground_m),
        row(Message("Antenna height"), "m", a.antenna_agl_m, b.antenna_agl_m),
        row(Message("True azimuth"), "°", a.azimuth_deg, b.azimuth_deg),
        row(Message("Vertical angle"), "°", a.elevation_deg, b.elevation_deg),
        row(Message("Radio horizon"), "km", a.radio_horizon_km, b.radio_horizon_km, decimals=1),
        row(Message("Path length"), "km", result.distance_km, decimals=3),
        Row(Message("Frequency"), (f"{result.link.frequency_ghz:.10g}",), "GHz"),
    )
    return Section(Message("Path"), rows)


def clearance_section(result: Result) -> Section:
    clearance, profile = result.clearance, result.profile
    rows = []
    for check in clearance.checks:
        point = check.tightest
        outcome = Message(
            "{verdict}: {f1:.2f} F1 at {km:.2f} km",
            verdict=VERDICT_WORDS[check.verdict],
            f1=point.clearance_f1,
            km=point.at_km,
        )
        rows.append(Row(describe(check.rule), (outcome,)))
    if tightest := clearance.tightest:
        seen = {True: Message("yes"), False: Message("no"), None: Message("unknown")}
        least = (
            Message("Least clearance") if profile.is_complete else Message("Least known clearance")
        )
        rows += [
            Row(
                Message("Line of sight at k = {k}", k=k_text(clearance.k)),
                (seen[clearance.line_of_sight],),
            ),
            row(least, "m", tightest.clearance_m),
            row(Message("Fresnel radius there"), "m", tightest.fresnel_radius_m),
            row(Message("Earth bulge there"), "m", tightest.bulge_m),
        ]
    if result.side:
        rows.append(row(Message("Side clearance"), "F1", result.side.min_f1))
    if clearance.checks and profile.is_complete:
        heights = (mast.clear_m for mast in clearance.masts_needed)
        values = tuple(Message("none helps") if h is None else figure(h) for h in heights)
        rows.append(Row(Message("Height to clear, this end alone"), values, "m"))
    if unknown := profile.unknown_stretches:
        rows.append(Row(Message("Unknown ground"), (stretches_text(unknown),)))
    if filled := profile.filled_stretches:
        rows.append(Row(Message("Voids filled by interpolation"), (stretches_text(filled),)))
    return Section(Message("Clearance"), tuple(rows))


def obstruction_section(result: Result) -> Section:
    rows = []
    for point in (each.point for each in result.clearance.obstructions):
        place = f"{point.lat:.6f}, {point.lon:.6f}"
        if point.margin_m < 0:
            label = Message(
                "{km:.2f} km, {metres:.1f} m short", km=point.at_km, metres=-point.margin_m
            )
        else:
            label = Message(
                "{km:.2f} km, {metres:.1f} m to spare", km=point.at_km, metres=point.margin_m
            )
        rows.append(Row(label, (place,)))
    return Section(Message("Obstructions"), tuple(rows))
