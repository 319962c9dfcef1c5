"""A measured profile from a table."""

import math
from pathlib import Path

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.surroundings import MeasuredProfile
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.obstacles import DISTANCE, STANDING, at, cell_value, unread_columns
from pathprofile.readers.places import PLACE_FIELDS
from pathprofile.readers.records import table_warnings
from pathprofile.readers.table import read_table

_GROUND = Field(
    "ground",
    phrases("elevation,elevasi,ground elevation,ground height,terrain,ketinggian,altitude"),
    quantities.metres,
    fallbacks=("h", "z"),
)
# Alone, it is the ground's; beside the ground, it is of what stands there.
_HEIGHT = Field("height", ("tinggi",), quantities.metres)
_CLUTTERS = tuple(
    Field(
        f"{kinds.split(',')[0]} height",
        phrases(kinds, ",height,tinggi,ketinggian"),
        quantities.metres,
    )
    for kinds in STANDING
)


def read_profile(file: Path) -> tuple[MeasuredProfile, list[Message]]:
    """The profile and its warnings. A blank height is unknown ground."""
    table = read_table(
        file,
        [DISTANCE, _GROUND, _HEIGHT, *_CLUTTERS, *PLACE_FIELDS[:2]],
        lambda keys: "distance" in keys and ("ground" in keys or "height" in keys),
        "a distance and a ground elevation",
    )
    ground = _GROUND if "ground" in table.columns else _HEIGHT
    standing = [each for each in (_HEIGHT, *_CLUTTERS) if each is not ground]
    points = []
    for row in table.rows:
        distance_km, ground_m = (cell_value(table, row, each) for each in (DISTANCE, ground))
        if distance_km is None:
            raise InputError(f"{table.name}, row {row.number}: the distance is blank. Fill it in.")
        heights_m = [m for each in standing if (m := cell_value(table, row, each)) is not None]
        ground_m = math.nan if ground_m is None else ground_m
        points.append((distance_km, ground_m, max(heights_m, default=0.0)))
    distances, grounds, clutters = zip(*points, strict=True) if points else ((), (), ())
    with at(table.name):
        profile = MeasuredProfile(
            distance_km=distances, ground_m=grounds, clutter_m=clutters, path=file
        )
    return profile, [*table_warnings(table), *unread_columns(table)]
