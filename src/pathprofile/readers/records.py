"""What a site list or link list says, as plain data that can be sent to another process."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Generic, TypeVar

from pathprofile.messages import Message
from pathprofile.readers.headers import Field
from pathprofile.readers.places import Place
from pathprofile.readers.table import Table

R = TypeVar("R")


@dataclass(frozen=True)
class Reading:
    """How to read a list: which options may be columns, and what the user has said about it."""

    options: tuple[Field, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    utm_zone: str | None = None


@dataclass(slots=True)
class SiteRecord:
    """`texts` holds options by name. `elevation_m` is a map file's, too rough to build on."""

    number: int
    name: str = ""
    place: Place | None = None
    _: KW_ONLY
    code: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    elevation_m: float | None = None
    error: str | None = None


@dataclass(slots=True)
class LinkRecord:
    """`ends` hold what the row says of each site; `listed` their entries in a site list."""

    number: int
    name: str
    ends: tuple[SiteRecord, SiteRecord]
    _: KW_ONLY
    listed: tuple[SiteRecord | None, SiteRecord | None] = (None, None)
    texts: dict[str, str] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    error: str | None = None

    def states(self, option: str) -> bool:
        """Whether the row or its listed sites give an option, for either end."""
        keys = option, f"{option}-a", f"{option}-b"
        parts = (part for part in (self, *self.ends, *self.listed) if part)
        return any(key in part.texts for part in parts for key in keys)

    @property
    def title(self) -> str:
        a, b = self.ends
        return self.name or (f"{a.name or 'A'} - {b.name or 'B'}" if a.name or b.name else "")


@dataclass
class Listing(Generic[R]):
    """A file's records, with how it was read: (header, meaning) pairs, and the other headers."""

    name: str
    records: list[R]
    read_as: list[tuple[str, str]] = field(default_factory=list)
    extra_headers: list[str] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def table_warnings(table: Table) -> Iterator[Message]:
    if table.other_sheets:
        yield Message(
            "Only the sheet {sheet} of {file} was read, not {others}.",
            sheet=table.sheet,
            file=table.name,
            others=", ".join(table.other_sheets),
        )
    if table.guessed_word:
        yield Message(
            "{file} is not UTF-8, so it was read as Windows-1252. If {word} is misspelt, save the "
            "file as CSV UTF-8 or XLSX.",
            file=table.name,
            word=table.guessed_word,
        )


def is_tower_top(header: str) -> bool:
    """Whether a height's header speaks of the whole tower."""
    return any(word in header.lower() for word in ("tower", "menara", "max", "struct"))


def listing_of(table: Table, records: list[R]) -> Listing[R]:
    warnings = list(table_warnings(table))
    for column in table.columns.values():
        if column.field.name == "height" and is_tower_top(column.header):
            warnings.append(
                Message(
                    "The column {header} is taken as the antenna's height, which puts the antenna "
                    "at the very top.",
                    header=column.header,
                )
            )
    return Listing(table.name, records, table.describe(), list(table.extras), warnings)


def option_keys(table: Table, reading: Reading) -> list[str]:
    """The keys of the table's columns that are options."""
    names = {option.name for option in reading.options}
    return [key for key, column in table.columns.items() if column.field.name in names]
