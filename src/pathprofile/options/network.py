"""Sites and links from planners' files: each row's values over the command line's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pathprofile.errors import InputError, PathprofileError, suggestion
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.model.link import Link, Site
from pathprofile.options.columns import COLUMN_OPTIONS, OPTION_FIELDS
from pathprofile.options.link import FREQ, HEIGHT, NAME, build_link, build_site
from pathprofile.options.settings import check_values
from pathprofile.options.surroundings import OBSTACLES, surroundings, unclaimed
from pathprofile.options.values import LIST_SEPARATOR, A, B, Values
from pathprofile.planning.list_checks import SAME_SITE_M, Stated, check_sites, name_key
from pathprofile.readers.headers import Field
from pathprofile.readers.links import read_link_list
from pathprofile.readers.records import LinkRecord, Listing, Reading, SiteRecord
from pathprofile.readers.sites import read_site_list
from pathprofile.readers.source import Readable, Source, load
from pathprofile.readers.workbook import is_workbook
from pathprofile.terrain.terrain import Terrain

_OPTIONS = (NAME, *COLUMN_OPTIONS)
_FILE_KEYS = tuple(
    option.name + end
    for option in COLUMN_OPTIONS
    if option.is_file
    for end in (("", "-a", "-b") if option.per_end else ("",))
)
# A near miss is looked for among all the sites, which is too slow to do for every row.
_SUGGESTIONS = 50


@dataclass(frozen=True)
class SiteRow:
    """One row of a site list. It has either a `site` or an `error`. Its values are end A's."""

    number: int
    name: str
    site: Site | None
    error: str | None
    values: Values
    extras: dict[str, str]
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True)
class LinkRow:
    """One row of a link list. It has either a `link` or an `error`."""

    number: int
    name: str
    link: Link | None
    error: str | None
    values: Values
    extras: dict[str, str]
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True)
class SiteList:
    """Iterate for its rows. `listing` tells how the file was read."""

    listing: Listing[SiteRecord]
    rows: list[SiteRow]

    def __iter__(self) -> Iterator[SiteRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class LinkList:
    """Iterate for its rows, which are built one at a time from `listing.records`."""

    listing: Listing[LinkRecord]
    defaults: Values
    site_listings: list[Listing[SiteRecord]] = field(default_factory=list)

    def __iter__(self) -> Iterator[LinkRow]:
        return (link_row(record, self.defaults) for record in self.listing.records)

    def __len__(self) -> int:
        return len(self.listing.records)

    def files(self) -> set[str]:
        """The files that the rows name."""
        texts = (r.texts[key] for r in self.listing.records for key in _FILE_KEYS if key in r.texts)
        return {line for text in texts for line in text.split(LIST_SEPARATOR)}


def read_sites(
    file: Readable,
    defaults: Values | None = None,
    *,
    terrain: Terrain | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    utm_zone: str | None = None,
) -> SiteList:
    """Read a site list and check it, against `terrain` too if given.

    A fault of the whole file is raised; a fault of one row becomes that row's `error`.
    """
    check_values(defaults or Values())
    listing = read_site_list(file, Reading(OPTION_FIELDS, columns or {}, sheet, utm_zone))
    rows, stated = [], {}
    for index, record in enumerate(listing.records):
        name, values, site, error = (
            record.name or f"Site {record.number}",
            Values(),
            None,
            record.error,
        )
        if record.place and not error:
            try:
                values = _end_values(record.texts | {"name": name}, "ab").over(defaults or Values())
                site = build_site(record.place, values, A)
            except InputError as fault:
                error = explain(fault)
            ground_m = site.ground_m if site else None
            elevation_m = record.elevation_m if ground_m is None else ground_m
            stated[index] = Stated(record.name, name, record.number, *record.place, elevation_m)
        rows.append((record.number, name, site, error, values, record.extras))
    found = check_sites(list(stated.values()), terrain)
    warnings = {index: tuple(found.get(n, ())) for n, index in enumerate(stated)}
    return SiteList(listing, [SiteRow(*row, warnings.get(i, ())) for i, row in enumerate(rows)])


def read_links(
    file: Readable,
    defaults: Values | None = None,
    *,
    sites: Sequence[Readable] = (),
    terrain: Terrain | None = None,
    columns: Mapping[str, str] | None = None,
    site_columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    utm_zone: str | None = None,
    fields: Sequence[Field] = (),
) -> LinkList:
    """Read a link list, look its sites up in `sites`, and check it, against `terrain` too.

    A fault of the whole file is raised; a fault of one row becomes that row's `error`. A file
    given as a `Source`, such as an upload, may not name other files. The cells of further
    `fields` land in each record's `texts`, and the caller must take them out before iterating.
    """
    source, defaults = load(file), defaults or Values()
    check_values(defaults)
    site_reading = Reading(OPTION_FIELDS, site_columns or {}, None, utm_zone)
    site_listings = [read_site_list(each, site_reading) for each in sites]
    known = [record for listing in site_listings for record in listing.records]
    reading = Reading((*fields, *OPTION_FIELDS), columns or {}, sheet, utm_zone)
    listing = read_link_list(source, reading, known)
    records = listing.records
    if not sites and any(end.place is None for record in records for end in record.ends):
        with suppress(InputError):  # A workbook may hold its sites on another sheet.
            site_listings = [read_site_list(source, site_reading)] if is_workbook(source) else []
    directory = _Directory(site_listings)
    for record in records:
        directory.complete(record)
        _locate_files(record, None if isinstance(file, Source) else Path(file).parent)
    _refuse_if_hopeless(listing, defaults, bool(site_listings))
    _check(records, terrain)
    listing.warnings += _unclaimed_obstacles(records, defaults)
    return LinkList(listing, defaults, site_listings)


def link_row(record: LinkRecord, defaults: Values) -> LinkRow:
    """Build a record's link: its row over its sites' rows over `defaults`."""
    link, error, values = None, record.error, defaults
    a, b = record.ends
    if a.place and b.place and not error:
        try:
            for sites in record.listed, record.ends:
                for site, end in zip(sites, "ab", strict=True):
                    if site and site.texts:
                        values = _end_values(site.texts, end).over(values)
            texts = record.texts | {"name-a": a.name, "name-b": b.name}
            values = Values.of(texts, _OPTIONS).over(values)
            link = build_link(a.place, b.place, values, record.name)
        except InputError as fault:
            error = explain(fault)
            if fault.field in ("antenna", "radio") and "catalogue" in error:
                error += f" To leave a column unread, add --column {fault.field}=."
    name = record.title or f"Row {record.number}"
    return LinkRow(record.number, name, link, error, values, record.extras, record.warnings)


def explain(error: PathprofileError) -> str:
    """An error as one line for a table's cell, led by the option at fault."""
    text = " ".join(str(error).split())
    at_fault = error.field if isinstance(error, InputError) else None
    return f"{at_fault}: {text}" if at_fault not in (None, "a", "b", "dem", "lat", "lon") else text


def column_choices(pairs: Iterable[str]) -> dict[str, str]:
    """Parse the texts of --column: KEY=HEADER, or KEY= to leave a column unread."""
    choices = {}
    for pair in pairs:
        key, equals, header = pair.partition("=")
        if not equals:
            raise InputError(
                f'{pair!r} has no "=". Write KEY=HEADER, such as "freq=Band".', "column"
            )
        choices[key.strip()] = header.strip()
    return choices


def _end_values(texts: Mapping[str, str], ends: str) -> Values:
    return Values.of(
        {f"{key}-{end}": text for key, text in texts.items() for end in ends}, _OPTIONS
    )


class _Directory:
    """The listed sites, by name and by code."""

    def __init__(self, listings: Sequence[Listing[SiteRecord]]) -> None:
        self._files = ", ".join(listing.name for listing in listings)
        self._entries: dict[str, list[tuple[str, SiteRecord]]] = defaultdict(list)
        self._names = [site.name for listing in listings for site in listing.records]
        self._hints: dict[str, str] = {}
        for listing in listings:
            for site in listing.records:
                for key in {name_key(site.name), name_key(site.code)} - {""}:
                    self._entries[key].append((f"row {site.number} of {listing.name}", site))

    def complete(self, record: LinkRecord) -> None:
        """Give a record's ends their listed sites, and their places where they have none."""
        listed = list(record.listed)
        for index, end in enumerate(record.ends):
            try:
                site = listed[index] = listed[index] or self._find(end, "AB"[index])
                if site and site.error:
                    raise InputError(f"Site {site.name!r} (row {site.number}): {site.error}")
            except InputError as error:
                record.error = record.error or str(error)
                continue
            if site and site.place:
                end.place = end.place or site.place
                if (apart_m := _apart_m(end, site)) > SAME_SITE_M:
                    record.warnings += (
                        Message(
                            "The site list has {site} {km:.2f} km from where this row has it.",
                            site=end.name,
                            km=apart_m / 1000,
                        ),
                    )
        record.listed = listed[0], listed[1]

    def _find(self, end: SiteRecord, letter: str) -> SiteRecord | None:
        entries = self._entries.get(name_key(end.code)) or self._entries.get(name_key(end.name), [])
        if end.place:
            entries = [e for e in entries if _apart_m(end, e[1]) <= SAME_SITE_M] or entries
        if entries:
            where, site = entries[0]
            for elsewhere, other in entries[1:]:
                if _apart_m(site, other) > 1 or site.texts != other.texts:
                    raise InputError(
                        f"The name {end.name!r} is ambiguous: {where} and {elsewhere} differ in "
                        "place or values. Rename one, or remove it."
                    )
            return site
        if end.place:
            return None
        if not (end.name and self._files):
            raise InputError(
                f"End {letter} has no coordinates. Fill them in, or name a site from --sites."
            )
        if end.name not in self._hints and len(self._hints) < _SUGGESTIONS:
            self._hints[end.name] = suggestion(end.name, self._names)
        raise InputError(
            f"The site {end.name!r} is not in {self._files}.{self._hints.get(end.name, '')} "
            "Add it there, or correct the name."
        )


def _apart_m(one: SiteRecord, other: SiteRecord) -> float:
    if one.place == other.place or not (one.place and other.place):
        return 0.0
    return Geodesic(*one.place, *other.place).length_m


def _locate_files(record: LinkRecord, folder: Path | None) -> None:
    """File names in a row are relative to the list."""
    for key in _FILE_KEYS:
        if key not in record.texts:
            continue
        names = record.texts.pop(key).replace(";", LIST_SEPARATOR).split(LIST_SEPARATOR)
        # On Windows, merely opening \\host\share signs in to that host.
        if folder is None or any(n.strip().replace("\\", "/").startswith("//") for n in names):
            record.error = record.error or (
                f"{key}: A row may name neither a network share nor, in an uploaded list, any "
                "file. Leave the cell blank, and give the file as an option."
            )
        else:
            paths = (str(folder / name.strip()) for name in names if name.strip())
            record.texts[key] = LIST_SEPARATOR.join(paths)


def _refuse_if_hopeless(listing: Listing[LinkRecord], defaults: Values, has_sites: bool) -> None:
    """One message serves better than the same error in every row."""
    records = listing.records
    others = ", ".join(map(repr, listing.extra_headers[:20]))
    hint = f" If one of {others} holds it, say so with --column." if others else ""
    if not has_sites and all("has no coordinates" in (record.error or "") for record in records):
        raise InputError(
            f"{listing.name} names its sites, but gives no coordinates for them. "
            f"Add --sites FILE.{hint}",
            "sites",
        )
    sound = [record for record in records if not record.error]
    for option, what in (FREQ, "frequency"), (HEIGHT, "antenna height"):
        if not sound or any(defaults.text(option, end) for end in (None, A, B)):
            continue
        if not any(record.states(option.name) for record in sound):
            raise InputError(
                f"{listing.name} gives no {what}, and there is no default. Add a column for it, "
                f"or --{option.name} {option.metavar}.{hint}"
            )


def _unclaimed_obstacles(records: list[LinkRecord], defaults: Values) -> list[Message]:
    own = {each.texts[OBSTACLES.name] for each in records if OBSTACLES.name in each.texts}
    if not (own or defaults.text(OBSTACLES)):
        return []
    obstacles = list(surroundings(defaults).obstacles)
    for text in sorted(own):
        with suppress(InputError):  # Its rows will tell of it.
            obstacles += surroundings(Values({(OBSTACLES, None): text})).obstacles
    titles = [record.title for record in records]
    titles += [f"{a.name or 'A'} - {b.name or 'B'}" for a, b in (each.ends for each in records)]
    return unclaimed(obstacles, titles)


def _check(records: list[LinkRecord], terrain: Terrain | None) -> None:
    owners, stated = [], []
    for record in records:
        for end, listed, letter in zip(record.ends, record.listed, "AB", strict=True):
            if end.place:
                elevation_m = listed.elevation_m if listed else end.elevation_m
                # A listed site is the same wherever it is named: its code may tell namesakes apart.
                name = "" if listed else end.code or end.name
                owners.append(record)
                stated.append(
                    Stated(name, end.name or letter, record.number, *end.place, elevation_m)
                )
    for index, messages in check_sites(stated, terrain).items():
        owners[index].warnings += tuple(messages)
