"""Link lists, from tables and map files."""

from collections.abc import Collection

from pathprofile.errors import InputError
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.lines import SiteFinder, hops
from pathprofile.readers.maps import is_map, read_features
from pathprofile.readers.places import PLACE_FIELDS, carry_unused, has_place, place
from pathprofile.readers.records import (
    LinkRecord,
    Listing,
    Reading,
    SiteRecord,
    listing_of,
    option_keys,
)
from pathprofile.readers.sheet import Row
from pathprofile.readers.sites import (
    NAME_FIELDS,
    altitude_warnings,
    attribute_table,
    fill_names,
    keep_codes,
    map_sites,
    place_on_map,
    row_texts,
)
from pathprofile.readers.source import Source
from pathprofile.readers.table import Table, read_table

_ENDS = ("-a", "-b")
_LINK = Field(
    "link",
    phrases("link,hop,path,lintasan,jalur", "name,nama"),
    fallbacks=phrases("link,hop,lintasan,jalur,link id,hop id,path id"),
)


def read_link_list(
    source: Source, reading: Reading, sites: Collection[SiteRecord] = ()
) -> Listing[LinkRecord]:
    """The links in a file. A drawn line takes the names of the points or `sites` at its ends."""
    listing = (
        _map_links(source, reading, sites) if is_map(source) else _table_links(source, reading)
    )
    if not listing.records:
        raise InputError(
            f"{source.name} has no links. A link is a row beneath the headers, or a line on a "
            "map. Give a list of sites with --sites, beside a list of the links between them."
        )
    return listing


def _has_ends(keys: Collection[str]) -> bool:
    return all(has_place(keys, end) or f"name{end}" in keys or f"id{end}" in keys for end in _ENDS)


def _table_links(source: Source, reading: Reading) -> Listing[LinkRecord]:
    table = read_table(
        source,
        (*PLACE_FIELDS, *NAME_FIELDS, _LINK, *reading.options),
        _has_ends,
        "both ends (lat_a, lon_a, lat_b, lon_b; or site_a, site_b)",
        columns=reading.columns,
        sheet=reading.sheet,
    )
    carry_unused(table, _ENDS)
    keys = _link_keys(table, reading)
    records = [_record(table, row, keys) for row in table.rows]
    for record, row in zip(records, table.rows, strict=True):
        for end, site in zip(_ENDS, record.ends, strict=True):
            try:
                site.place = place(table, row, end, reading.utm_zone)
            except InputError as error:
                record.error = record.error or f"End {end[1].upper()}: {error}"
    return listing_of(table, records)


def _link_keys(table: Table, reading: Reading) -> list[str]:
    table.carry("id")
    # In most lists, "Availability" is an earlier result such as 99.99, and not a method.
    method = table.columns.get("availability")
    if method and any(row.cell(method.position)[:1].isdigit() for row in table.rows):
        table.carry("availability")
    if "link" in table.columns and "name" in table.columns:
        table.carry("link" if table.columns["name"].header.lower() in ("name", "nama") else "name")
    keep_codes(table)
    return option_keys(table, reading)


def _record(table: Table, row: Row, keys: list[str]) -> LinkRecord:
    title = table.columns.get("link") or table.columns.get("name")
    ends = SiteRecord(row.number), SiteRecord(row.number)
    name = str(row.cell(title.position)) if title else ""
    record = LinkRecord(row.number, name, ends, extras=table.extra_cells(row))
    for end, site in zip(_ENDS, ends, strict=True):
        fill_names(site, table, row, end)
    try:
        record.texts = row_texts(table, row, keys)
    except InputError as error:
        record.error = str(error)
    return record


def _is_drawn_backwards(record: LinkRecord) -> bool:
    """Whether a line's attributes name as B the site at which it starts, or as A its last."""
    stated = [end.name.casefold() for end in record.ends]
    drawn = [site.name.casefold() if site else "" for site in record.listed]
    return stated[0] != stated[1] and any(n and n == stated[1 - i] for i, n in enumerate(drawn))


def _map_links(
    source: Source, reading: Reading, sites: Collection[SiteRecord]
) -> Listing[LinkRecord]:
    features = read_features(source)
    if any(each.properties.get("pathprofile") == "drawing" for each in features):
        raise InputError(
            f"{source.name} is pathprofile's drawing of a link, and not a list of links. Open it "
            "in Google Earth."
        )
    points = map_sites(source, features, Reading(reading.options))
    finder = SiteFinder([*sites, *points.records])
    lines = [f for f in features if f.kind == "line" and not f.is_upright]
    table = attribute_table(source, lines, (*NAME_FIELDS, _LINK, *reading.options), reading)
    keys = _link_keys(table, reading)
    records = []
    for line, row in zip(lines, table.rows, strict=True):
        try:
            pairs = hops(line, finder)
        except InputError as error:
            pairs = []
            records.append(record := _record(table, row, keys))
            record.name, record.error = record.name or line.name, str(error)
        for count, (a, b) in enumerate(pairs, 1):
            records.append(record := _record(table, row, keys))
            record.name = record.name or line.name
            if len(pairs) > 1:
                record.name = record.name and f"{record.name} ({count})"
                record.ends = SiteRecord(row.number), SiteRecord(row.number)
            record.listed = finder.at(a), finder.at(b)
            if _is_drawn_backwards(record):
                a, b, record.listed = b, a, record.listed[::-1]
            for end, vertex, listed in zip(record.ends, (a, b), record.listed, strict=True):
                place_on_map(end, line, vertex)
                end.name = end.name or (listed.name if listed else "")
    listing = listing_of(table, records)
    ends = (end for record in records for end in record.ends)
    listing.warnings += altitude_warnings(source.name, [*ends, *points.records])
    return listing
