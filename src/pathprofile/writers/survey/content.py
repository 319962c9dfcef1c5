"""What every form of the survey sheet says."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from pathprofile.analysis.result import End
from pathprofile.messages import Message
from pathprofile.planning.compass import magnetic_azimuth_deg
from pathprofile.planning.survey import Place, Survey
from pathprofile.writers.rows import Row, Section, row

INSTRUCTIONS = (
    Message(
        "Measure the ground at the foot of both masts, then at each place. Give metres above sea "
        "level (EGM96), not a GPS receiver's ellipsoid height, and use one instrument throughout."
    ),
    Message(
        "A place is the middle of a stretch along the path. Walk all of it, and as far to each "
        "side as listed. Record the highest ground in it, and the height above its own foot of "
        "the tallest tree or building, with its growth; write 0 if nothing stands there."
    ),
    Message(
        "The highest top is how far above sea level ground and obstacle may reach together. Less "
        "the mapped ground, it leaves the tallest obstacle that the link can bear; a negative one "
        "means that the ground itself is too high. Both move with the ground at the sites."
    ),
    Message(
        "On the way, note anything tall under the path outside these stretches: the sheet says "
        "nothing about it."
    ),
    Message(
        "Type the measurements into the XLSX form of this sheet, and pass that back with "
        "--obstacles. Leave a place that you did not visit blank."
    ),
)


class Stop(NamedTuple):
    """A site or a place, as a point to go to."""

    name: str
    lat: float
    lon: float
    rows: tuple[Row, ...]
    is_site: bool


def label(place: Place) -> str:
    return f"P{place.number}" + "*" * place.reserve


def magnetic_deg(end: End, day: date) -> float | None:
    """Towards the other end, and so towards every place."""
    return magnetic_azimuth_deg(end.azimuth_deg, end.lat, end.lon, day)


def aiming(ends: tuple[End, ...], day: date) -> Section:
    magnetic = Message("Magnetic azimuth, {day}", day=day.isoformat())
    rows = (
        Row(Message("Site"), tuple(end.name for end in ends)),
        row(Message("Latitude"), "°", *(end.lat for end in ends), decimals=6),
        row(Message("Longitude"), "°", *(end.lon for end in ends), decimals=6),
        row(Message("Ground elevation"), "m", *(end.ground_m for end in ends)),
        row(Message("Antenna height"), "m", *(end.antenna_agl_m for end in ends)),
        row(Message("True azimuth"), "°", *(end.azimuth_deg for end in ends)),
        row(magnetic, "°", *(magnetic_deg(end, day) for end in ends)),
        row(Message("Vertical angle"), "°", *(end.elevation_deg for end in ends)),
    )
    return Section(Message("Aiming"), rows)


def stops(survey: Survey, day: date) -> Iterator[Stop]:
    """From A to B."""
    a, b = (Stop(it.name, it.lat, it.lon, aiming((it,), day).rows[3:], True) for it in survey.ends)
    yield a
    for place in survey.places:
        end = survey.ends[place.site]
        rows = (
            Row(Message("Nearer site"), (end.name,)),
            row(Message("From that site"), "km", place.from_site_km, decimals=3),
            row(Message("True bearing"), "°", end.azimuth_deg),
            row(Message("Compass bearing"), "°", magnetic_deg(end, day)),
            row(Message("Stretch"), "m", place.stretch_m, decimals=0),
            row(Message("To each side"), "m", place.beside_m, decimals=0),
            row(Message("Mapped ground"), "m", place.ground_m, decimals=1),
            row(Message("Highest top"), "m", place.limit_asl_m, decimals=1),
            row(Message("Can bear"), "m", place.bearable_m, decimals=1),
        )
        yield Stop(label(place), place.lat, place.lon, rows, False)
    yield b


def with_unit(what: str, unit: str) -> str:
    return Message("{what} ({unit})", what=what, unit=unit) if unit else what
