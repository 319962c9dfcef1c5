"""A measured profile from a table."""

import math
from dataclasses import replace
from pathlib import Path

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.surroundings import MeasuredProfile
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.obstacles import (
    DISTANCE,
    HEIGHT_WORDS,
    KINDS,
    at,
    cell_value,
    has_numbers,
    tallest_m,
    unread_columns,
)
from pathprofile.readers.places import PLACE_FIELDS
from pathprofile.readers.records import table_warnings
from pathprofile.readers.table import read_table

_GROUND = Field(
    "ground",
    (
        *phrases("elevation,elevasi,ketinggian,altitude"),
        *phrases("ground,terrain,tanah,medan", f",elevation,elevasi,level,{HEIGHT_WORDS}"),
    ),
    quantities.metres,
    fallbacks=("h", "z"),
)
# Alone, it is the ground's; beside the ground, it is of what stands there.
_HEIGHT = Field("height", ("tinggi",), quantities.metres)
_CLUTTERS = tuple(replace(field, fallbacks=names) for field, names in KINDS.items())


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
    # Under "Vegetation" there may be only what grows there.
    words_only = []
    for column in [table.columns[each.name] for each in _CLUTTERS if each.name in table.columns]:
        cells = (row.cell(column.position) for row in table.rows)
        if any(map(str.isalpha, cells)) and not has_numbers(table, column.position):
            table.carry(column.field.name)
            words_only.append(column.header)
    points = []
    for row in table.rows:
        distance_km, ground_m = (cell_value(table, row, each) for each in (DISTANCE, ground))
        if distance_km is None:
            raise InputError(f"{table.where(row)}: the distance is blank. Fill it in.")
        ground_m = math.nan if ground_m is None else ground_m
        points.append((distance_km, ground_m, tallest_m(table, row, standing) or 0.0))
    distances, grounds, clutters = zip(*points, strict=True) if points else ((), (), ())
    with at(table.name):
        profile = MeasuredProfile(
            distance_km=distances, ground_m=grounds, clutter_m=clutters, path=file
        )
    return profile, [*table_warnings(table), *unread_columns(table, words_only)]
