"""Site lists, from tables, map files and SPLAT! files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.readers.feature import Feature, Vertex, without_labels
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.heading import MAX_COLUMNS
from pathprofile.readers.maps import is_map, read_features
from pathprofile.readers.obstacles import is_survey_sheet
from pathprofile.readers.places import PLACE_FIELDS, carry_unused, has_place, place
from pathprofile.readers.qth import read_qth
from pathprofile.readers.records import Listing, Reading, SiteRecord, listing_of, option_keys
from pathprofile.readers.sheet import Row
from pathprofile.readers.source import MAX_CELLS, Readable, Source, check_limit, load
from pathprofile.readers.table import Table, read_table, table_of

NAME_FIELDS = (
    Field(
        "name",
        ("nama", *phrases("site,station,stasiun,tower,menara,lokasi", "name,nama")),
        fallbacks=phrases("site,station,stasiun,lokasi,location,titik,point,label,title"),
        per_end=True,
    ),
    Field(
        "id",
        phrases("site,station,tower", "id,code,kode"),
        fallbacks=("code", "kode", "call sign"),
        per_end=True,
    ),
)


def read_site_list(file: Readable, reading: Reading) -> Listing[SiteRecord]:
    """The sites in a file, or in a folder of .qth files."""
    if not isinstance(file, Source) and Path(file).is_dir():
        files = sorted(path for path in Path(file).iterdir() if path.suffix.lower() == ".qth")
        listing = Listing(str(file), [_qth(n, load(path)) for n, path in enumerate(files, 1)])
    elif (source := load(file)).name.lower().endswith(".qth"):
        listing = Listing(source.name, [_qth(1, source)])
    elif is_map(source):
        listing = map_sites(source, read_features(source), reading)
    else:
        listing = _table_sites(source, reading)
    if not listing.records:
        raise InputError(
            f"{listing.name} has no sites. A site is a row beneath the headers, a point on a map, "
            "or a .qth file. Check that this is the right file."
        )
    return listing


def _qth(number: int, source: Source) -> SiteRecord:
    name, lat, lon, height = read_qth(source)
    return SiteRecord(number, name, (lat, lon), texts={"height": height})


def _table_sites(source: Source, reading: Reading) -> Listing[SiteRecord]:
    table = read_table(
        source,
        (*PLACE_FIELDS, *NAME_FIELDS, *reading.options),
        has_place,
        "a latitude and a longitude (or a UTM easting and northing)",
        columns=reading.columns,
        sheet=reading.sheet,
    )
    if is_survey_sheet(table.extras):
        raise InputError(
            f"{source.name} is a survey sheet, and not a list of sites. Give it with --obstacles."
        )
    carry_unused(table)
    keys = _site_keys(table, reading)
    records = []
    for row in table.rows:
        record = SiteRecord(row.number, extras=table.extra_cells(row))
        try:
            fill_names(record, table, row)
            record.place = place(table, row, utm_zone=reading.utm_zone)
            record.texts = row_texts(table, row, keys)
            if record.place is None:
                raise InputError("The coordinates are blank, and a site needs them. Fill them in.")
        except InputError as error:
            record.error = str(error)
        records.append(record)
    return listing_of(table, records)


def _site_keys(table: Table, reading: Reading) -> list[str]:
    """A site has no ends and no frequency: only per-end options without a mark belong to it."""
    for key, column in list(table.columns.items()):
        if key != column.field.name or not column.field.per_end:
            table.carry(key)
    keep_codes(table)
    return option_keys(table, reading)


def keep_codes(table: Table) -> None:
    """Carry a site's code to the output where a name stands in its place there."""
    for end in ("", "-a", "-b"):
        if f"name{end}" in table.columns and f"id{end}" in table.columns:
            table.add_extra(table.columns[f"id{end}"])


def fill_names(record: SiteRecord, table: Table, row: Row, end: str = "") -> None:
    name, code = (table.columns.get(key + end) for key in ("name", "id"))
    record.code = str(row.cell(code.position)) if code else ""
    record.name = str(row.cell(name.position) if name else "") or record.name or record.code


def row_texts(table: Table, row: Row, keys: Iterable[str]) -> dict[str, str]:
    return {key: text for key in keys if (text := table.text(row, key))}


def attribute_table(
    source: Source, features: Sequence[Feature], fields: Iterable[Field], reading: Reading
) -> Table:
    """The features' properties as a table, with a row for each feature."""
    headers = list(dict.fromkeys(key for feature in features for key in feature.properties))
    check_limit(source.name, len(headers), MAX_COLUMNS, "attributes")
    check_limit(source.name, len(headers) * len(features), MAX_CELLS, "cells")
    rows = [Row(f.number, tuple(f.properties.get(key, "") for key in headers)) for f in features]
    return table_of(source, headers, rows, fields, reading.columns)


def place_on_map(record: SiteRecord, feature: Feature, vertex: Vertex) -> None:
    """Take a vertex's position and height. Zero is what map programs write for "no height"."""
    record.place = vertex.lat, vertex.lon
    if vertex.z_m and feature.z_above == "ground":
        record.texts.setdefault("height", f"{vertex.z_m!r} m")
    elif vertex.z_m and feature.z_above == "sea":
        record.elevation_m = vertex.z_m


def altitude_warnings(name: str, sites: Iterable[SiteRecord]) -> list[Message]:
    if not any(site.elevation_m is not None and "height" not in site.texts for site in sites):
        return []
    return [
        Message(
            "The altitudes in {file} are above sea level, so they are not used as antenna heights.",
            file=name,
        )
    ]


def map_sites(source: Source, features: list[Feature], reading: Reading) -> Listing[SiteRecord]:
    points = [each for each in without_labels(features) if each.kind == "point"]
    table = attribute_table(source, points, (*NAME_FIELDS, *reading.options), reading)
    keys = _site_keys(table, reading)
    records = []
    for point, row in zip(points, table.rows, strict=True):
        record = SiteRecord(
            row.number, point.name, extras=table.extra_cells(row), error=point.error
        )
        try:
            fill_names(record, table, row)
            record.texts = row_texts(table, row, keys)
        except InputError as error:
            record.error = str(error)
        if point.rings:
            place_on_map(record, point, point.rings[0][0])
        records.append(record)
    listing = listing_of(table, records)
    listing.warnings += altitude_warnings(source.name, records)
    return listing
