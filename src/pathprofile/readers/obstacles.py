"""Obstacles from a table or a map, and measured profiles."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.model.surroundings import DEFAULT_WIDTH_M, SURVEY_FORMAT, MeasuredProfile, Obstacle
from pathprofile.readers.feature import Feature
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.maps import is_map, read_features
from pathprofile.readers.places import PLACE_FIELDS, has_place, place
from pathprofile.readers.sheet import Row
from pathprofile.readers.source import Readable, Source, load
from pathprofile.readers.table import Table, read_table, table_of

STOREY_M = 3.5

_DISTANCE = Field(
    "distance",
    phrases("distance,dist,jarak,at,chainage", ",from a,dari a,from ne,dari ne,along path"),
    quantities.kilometres,
    fallbacks=("km",),
)
_HEIGHT = Field(
    "height",
    phrases(
        "height,tinggi", ",obstacle,halangan,penghalang,structure,building,bangunan,tree,pohon,agl"
    ),
    quantities.metres,
)
_WIDTH = Field("width", ("lebar", "diameter", "stretch", "ruas"), quantities.metres)
_NAME = Field(
    "name", ("nama", "place", "tempat"), fallbacks=("description", "keterangan", "type", "jenis")
)
_STOREYS = Field("storeys", ("building levels", "levels", "floors", "lantai"), quantities.number)
# Only these words make a height a measurement: a plain "Elevation" is often read off a map.
_MEASURED = Field(
    "ground",
    phrases("measured,surveyed,terukur", "ground,elevation,tanah,elevasi"),
    quantities.metres,
)
_LINK = Field("link", ("link name", "nama link", "hop"))
_FORMAT = Field("format", ("survey format", "format survei"), quantities.number)
_GROUND = Field(
    "ground",
    (
        "elevation",
        "elevasi",
        "ground elevation",
        "ground height",
        "terrain",
        "ketinggian",
        "altitude",
    ),
    quantities.metres,
    fallbacks=("height", "tinggi", "h", "z"),
)
_CLUTTER = Field(
    "clutter",
    phrases("clutter,cover,structure,obstacle,tree,trees,halangan,pohon", ",height,tinggi"),
    quantities.metres,
)


@contextmanager
def _at(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        said = str(error).startswith(where)
        raise InputError(str(error) if said else f"{where}: {error}") from error


def _number(table: Table, row: Row, field: Field) -> Any:
    parse: Callable[[str], Any] = field.parse or str
    return table.value(row, field.name, parse)


def read_obstacles(file: Readable) -> tuple[Obstacle, ...]:
    """Any fault is an error: an obstacle that was passed over could make a path look clear."""
    source = load(file)
    if is_map(source):
        return tuple(_from_map(source))

    def suffices(keys: Collection[str]) -> bool:
        return "height" in keys and ("distance" in keys or has_place(keys))

    fields = [*PLACE_FIELDS, _DISTANCE, _HEIGHT, _WIDTH, _NAME, _MEASURED, _LINK, _FORMAT]
    table = read_table(source, fields, suffices, "a height, and a position or a distance")
    found = []
    for row in table.rows:
        with _at(f"{table.name}, row {row.number}"):
            found.append(_from_row(table, row))
    return tuple(each for each in found if each)


def _from_row(table: Table, row: Row) -> Obstacle | None:
    height_m, ground_m, version = (_number(table, row, f) for f in (_HEIGHT, _MEASURED, _FORMAT))
    if version and version > SURVEY_FORMAT:
        raise InputError(
            f"the survey sheet has format {version:g}, but this pathprofile reads format "
            f"{SURVEY_FORMAT}. Upgrade pathprofile."
        )
    if height_m is None:
        if ground_m is None and "ground" in table.columns:
            return None  # A place on a survey sheet that has not been visited.
        raise InputError("the obstacle's height is blank. Write 0 if nothing stands there.")
    position = place(table, row) if has_place(table.columns) else None
    width_m = _number(table, row, _WIDTH)
    return Obstacle(
        height_m=height_m,
        lat=position[0] if position else None,
        lon=position[1] if position else None,
        at_km=None if position else _number(table, row, _DISTANCE),
        width_m=DEFAULT_WIDTH_M if width_m is None else width_m,
        ground_m=ground_m,
        name=table.text(row, "name"),
        link=table.text(row, "link"),
        highest=version is not None,
    )


def _from_map(source: Source) -> Iterator[Obstacle]:
    features = read_features(source)
    if not features:
        raise InputError(f"{source.name} holds no shapes. Draw obstacles as polygons or points.")
    headers = list(dict.fromkeys(key for feature in features for key in feature.properties))
    rows = [Row(f.number, tuple(f.properties.get(key, "") for key in headers)) for f in features]
    table = table_of(source, headers, rows, [_HEIGHT, _WIDTH, _STOREYS])
    for feature, row in zip(features, rows, strict=True):
        with _at(f"{source.name}, shape {feature.number} {feature.name!r}"):
            if feature.error:
                raise InputError(feature.error)
            width_m = _number(table, row, _WIDTH) or DEFAULT_WIDTH_M
            common = {"height_m": _height_m(feature, table, row), "name": feature.name}
            rings = tuple(tuple((v.lat, v.lon) for v in ring) for ring in feature.rings)
            if feature.kind == "point":
                yield Obstacle(lat=rings[0][0][0], lon=rings[0][0][1], width_m=width_m, **common)
            elif feature.kind == "polygon":
                yield Obstacle(outline=rings, **common)
            else:
                yield from (
                    Obstacle(outline=(ring,), **common) for ring in _strips(rings[0], width_m)
                )


def _strips(line: tuple[tuple[float, float], ...], width_m: float) -> Iterator[Any]:
    """A row of trees or a power line, as one rectangle for each leg."""
    for start, end in pairwise(line):
        if start != end:
            leg, half_m = Geodesic(*start, *end), width_m / 2
            corners = leg.beside(
                [0, leg.length_m, leg.length_m, 0], [half_m, half_m, -half_m, -half_m]
            )
            yield tuple(zip(*(each.tolist() for each in corners), strict=True))


def _height_m(feature: Feature, table: Table, row: Row) -> Any:
    if (height_m := _number(table, row, _HEIGHT)) is not None:
        return height_m
    if feature.z_above == "ground" and (top_m := max(v.z_m or 0 for v in feature.rings[0])) > 0:
        return top_m
    if storeys := _number(table, row, _STOREYS):
        return storeys * STOREY_M
    raise InputError(
        'it has no height above the ground. Give it a property "height", or in Google Earth set '
        'its altitude "Relative to ground".'
    )


def read_profile(file: Path) -> MeasuredProfile:
    """A blank height is unknown ground."""
    table = read_table(
        file,
        [_DISTANCE, _GROUND, _CLUTTER],
        lambda keys: {"distance", "ground"} <= set(keys),
        "a distance and a ground elevation",
    )
    points = []
    for row in table.rows:
        distance_km, ground_m, clutter_m = (
            _number(table, row, f) for f in (_DISTANCE, _GROUND, _CLUTTER)
        )
        if distance_km is None:
            raise InputError(f"{table.name}, row {row.number}: the distance is blank. Fill it in.")
        points.append((distance_km, math.nan if ground_m is None else ground_m, clutter_m or 0.0))
    distances, grounds, clutters = zip(*points, strict=True) if points else ((), (), ())
    with _at(table.name):
        return MeasuredProfile(
            distance_km=distances, ground_m=grounds, clutter_m=clutters, path=file
        )
