"""Obstacles from a table or a map."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.model.surroundings import DEFAULT_WIDTH_M, SURVEY_FORMAT, Obstacle
from pathprofile.readers.feature import Feature, without_labels
from pathprofile.readers.headers import Field, phrases, words
from pathprofile.readers.maps import is_map, read_features
from pathprofile.readers.places import PLACE_FIELDS, has_place, place
from pathprofile.readers.sheet import Row
from pathprofile.readers.source import Readable, Source, load
from pathprofile.readers.table import Table, read_table, table_of

STOREY_M = 3.5

# Kinds of thing that stand on the ground. A table may have a column for each.
_STANDING = (
    "clutter,cover",
    "obstacle,obstacles,obstruction,halangan,penghalang",
    "building,buildings,structure,bangunan,gedung",
    "tree,trees,pohon,vegetation,vegetasi,canopy",
)
_DISTANCES = "distance,dist,jarak,chainage"
_SERIALS = {"no", "nomor", "nr", "num", "number", "id", "fid", "index", "point", "titik"}

DISTANCE = Field(
    "distance",
    phrases(_DISTANCES + ",at", ",from a,dari a,from ne,dari ne,along path"),
    quantities.kilometres,
    fallbacks=("km",),
)
HEIGHT_WORDS = "height,tinggi,ketinggian"
# For each kind, the field of its height, and its bare names.
KINDS = {
    Field(
        f"{kinds.split(',')[0]} height", phrases(kinds, HEIGHT_WORDS), quantities.metres
    ): phrases(kinds)
    for kinds in _STANDING
}
_HEIGHTS = (Field("height", ("tinggi", *phrases(HEIGHT_WORDS, "agl")), quantities.metres), *KINDS)
_START = Field("start distance", phrases(_DISTANCES, "start,from,awal,dari"), quantities.kilometres)
_END = Field("end distance", phrases(_DISTANCES, "end,to,akhir,sampai"), quantities.kilometres)
_LENGTH = Field("length", ("panjang", "depth"), quantities.metres)
_RADIUS = Field("radius", ("jari jari",), quantities.metres)
_WIDTH = Field("width", ("lebar", "diameter", "stretch", "ruas"), quantities.metres)
_EXTENTS = _WIDTH, _LENGTH, _RADIUS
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


@contextmanager
def at(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        said = str(error).startswith(where)
        raise InputError(str(error) if said else f"{where}: {error}") from error


def cell_value(table: Table, row: Row, field: Field) -> Any:
    parse: Callable[[str], Any] = field.parse or str
    return table.value(row, field.name, parse)


def has_numbers(table: Table, position: int) -> bool:
    return any(row.cell(position)[:1].isdigit() for row in table.rows)


def unread_columns(table: Table, also: Collection[str] = ()) -> list[Message]:
    """A warning for columns of numbers that were passed over: one may say what blocks the path."""
    headers = [
        header
        for header, position in table.extras.items()
        if header in also
        or (not _SERIALS.issuperset(words(header)) and has_numbers(table, position))
    ]
    if not headers:
        return []
    return [
        Message(
            "These columns of {file} were not understood, and have no effect: {headers}.",
            file=table.name,
            headers=", ".join(f'"{header}"' for header in headers),
        )
    ]


def read_obstacles(file: Readable) -> tuple[list[Obstacle], list[Message]]:
    """The obstacles of every sheet, and warnings of what else the file holds.

    Any fault is an error: an obstacle that was passed over could make a path look clear.
    """
    source = load(file)
    if is_map(source):
        return list(_from_map(source)), []

    def suffices(keys: Collection[str]) -> bool:
        is_placed = DISTANCE.name in keys or _START.name in keys or has_place(keys)
        return is_placed and any(each.name in keys for each in _HEIGHTS)

    fields = [*PLACE_FIELDS, DISTANCE, _START, _END, *_HEIGHTS, *_EXTENTS]
    fields += _NAME, _MEASURED, _LINK, _FORMAT
    expected = "a height, and a position or a distance"
    first = read_table(source, fields, suffices, expected, every_sheet=True)
    tables = [first, *first.further]
    if not any(table.rows for table in tables):
        raise InputError(f"{source.name} has no rows beneath its headers. Fill it in.")
    found, warnings = [], []
    for table in tables:
        for row in table.rows:
            with at(table.where(row)):
                found.append(_from_row(table, row))
        if "format" not in table.columns:
            warnings += unread_columns(table)
    if first.unfit_sheets and "format" not in first.columns:
        warnings.append(
            Message(
                "These sheets of {file} were not read, since they are hidden or lack a height or a "
                "place: {sheets}.",
                file=source.name,
                sheets=", ".join(first.unfit_sheets),
            )
        )
    return [each for each in found if each], warnings


def is_survey_sheet(headers: Iterable[str]) -> bool:
    return not set(map(words, _FORMAT.aliases)).isdisjoint(map(words, headers))


def holds_measurements(file: Readable) -> bool:
    """Whether a file is a survey sheet with anything typed under its measured ground."""
    try:
        table = read_table(file, [_MEASURED, _FORMAT], lambda keys: len(keys) == 2, "")
    except InputError:
        return False
    return any(row.cell(table.columns[_MEASURED.name].position) for row in table.rows)


def _width_m(table: Table, row: Row) -> float:
    """The greatest extent given, since it is not known which lies along the path."""
    given = [(cell_value(table, row, each), each) for each in _EXTENTS]
    extents_m = [m * (2 if each is _RADIUS else 1) for m, each in given if m is not None]
    return float(max(extents_m, default=DEFAULT_WIDTH_M))


def tallest_m(table: Table, row: Row, fields: Iterable[Field]) -> float | None:
    heights_m = [m for each in fields if (m := cell_value(table, row, each)) is not None]
    return max(heights_m, default=None)


def _stretch_km(table: Table, row: Row, width_m: float) -> tuple[float, float] | None:
    """Where along the path an obstacle starts and ends, if its row says either."""
    at_km, start_km, end_km = (cell_value(table, row, each) for each in (DISTANCE, _START, _END))
    if start_km is not None:
        return start_km, start_km + width_m / 1000 if end_km in (None, start_km) else end_km
    return None if at_km is None or end_km in (None, at_km) else (at_km, end_km)


def _from_row(table: Table, row: Row) -> Obstacle | None:
    ground_m, version = (cell_value(table, row, each) for each in (_MEASURED, _FORMAT))
    if version and version > SURVEY_FORMAT:
        raise InputError(
            f"the survey sheet has format {version:g}, but this pathprofile reads format "
            f"{SURVEY_FORMAT}. Upgrade pathprofile."
        )
    if (height_m := tallest_m(table, row, _HEIGHTS)) is None:
        if ground_m is None and "ground" in table.columns:
            return None  # A place on a survey sheet that has not been visited.
        raise InputError("the obstacle's height is blank. Write 0 if nothing stands there.")
    position = place(table, row) if has_place(table.columns) else None
    width_m = _width_m(table, row)
    at_km = None if position else cell_value(table, row, DISTANCE)
    if stretch_km := _stretch_km(table, row, width_m):
        position, at_km = None, sum(stretch_km) / 2
        width_m = 1000 * abs(stretch_km[1] - stretch_km[0])
    return Obstacle(
        height_m=height_m,
        lat=position[0] if position else None,
        lon=position[1] if position else None,
        at_km=at_km,
        width_m=width_m,
        ground_m=ground_m,
        name=table.text(row, "name"),
        link=table.text(row, "link"),
        highest=version is not None,
    )


def _from_map(source: Source) -> Iterator[Obstacle]:
    features = without_labels(read_features(source, whole=True))
    if not features:
        raise InputError(f"{source.name} holds no shapes. Draw obstacles as polygons or points.")
    headers = list(dict.fromkeys(key for feature in features for key in feature.properties))
    rows = [Row(f.number, tuple(f.properties.get(key, "") for key in headers)) for f in features]
    table = table_of(source, headers, rows, [*_HEIGHTS, *_EXTENTS, _STOREYS])
    for feature, row in zip(features, rows, strict=True):
        with at(f"{source.name}, shape {feature.number} {feature.name!r}"):
            if feature.error:
                raise InputError(feature.error)
            width_m = _width_m(table, row) or DEFAULT_WIDTH_M
            common = {"height_m": _height_m(feature, table, row), "name": feature.name}
            rings = tuple(tuple((v.lat, v.lon) for v in ring) for ring in feature.rings)
            if feature.kind == "point" or len(set(rings[0])) == 1:
                yield Obstacle(lat=rings[0][0][0], lon=rings[0][0][1], width_m=width_m, **common)
            elif feature.kind == "polygon":
                yield Obstacle(outline=rings, **common)
            else:
                yield from (
                    Obstacle(outline=(ring,), **common) for ring in _strips(rings[0], width_m)
                )
                # Google Earth's circle tool saves a closed line.
                if rings[0][0] == rings[0][-1] and len(set(rings[0])) > 2:
                    yield Obstacle(outline=rings, **common)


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
    if height_m := tallest_m(table, row, _HEIGHTS):
        return height_m
    if feature.z_above == "ground" and (top_m := max(v.z_m or 0 for v in feature.rings[0])) > 0:
        return top_m
    if storeys := cell_value(table, row, _STOREYS):
        return storeys * STOREY_M
    if height_m is not None:
        return height_m
    raise InputError(
        'it has no height above the ground. Give it a property "height", or in Google Earth set '
        'its altitude "Relative to ground".'
    )
