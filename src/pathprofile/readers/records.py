"""What a site list or link list says, as plain data that can be sent to another process."""

from collections.abc import Mapping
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


def listing_of(table: Table, records: list[R]) -> Listing[R]:
    listing = Listing(table.name, records, table.describe(), list(table.extras))
    if table.other_sheets:
        listing.warnings.append(
            Message(
                "Only the sheet {sheet} of {file} was read, not {others}.",
                sheet=table.sheet,
                file=table.name,
                others=", ".join(table.other_sheets),
            )
        )
    for column in table.columns.values():
        if column.field.name == "height" and any(
            word in column.header.lower() for word in ("tower", "menara", "max", "struct")
        ):
            listing.warnings.append(
                Message(
                    "The column {header} is taken as the antenna's height, which puts the antenna "
                    "at the very top.",
                    header=column.header,
                )
            )
    return listing


def option_keys(table: Table, reading: Reading) -> list[str]:
    """The keys of the table's columns that are options."""
    names = {option.name for option in reading.options}
    return [key for key, column in table.columns.items() if column.field.name in names]
