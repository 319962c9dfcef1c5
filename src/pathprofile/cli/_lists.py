"""What the commands that read a site list or link list have in common."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from pathprofile.cli.shared import FILE, Command, warn
from pathprofile.errors import InputError
from pathprofile.options.network import LinkList, SiteList, column_choices, read_links, read_sites
from pathprofile.options.terrain import DEM
from pathprofile.options.values import Values
from pathprofile.readers.headers import Field
from pathprofile.readers.records import Listing
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.terminal import paragraph


@dataclass(frozen=True)
class Lists:
    """The flags that say how to read a list. Its methods also tell the user how it was read."""

    columns: dict[str, str]
    sheet: str | None
    utm_zone: str | None
    site_files: tuple[Path, ...] = ()
    site_columns: dict[str, str] | None = None

    def links(
        self,
        file: Path,
        values: Values,
        terrain: Terrain | None,
        fields: Sequence[Field] = (),
        own_terrain: bool = False,
    ) -> LinkList:
        """With `own_terrain`, a row may name its terrain."""
        links = read_links(
            file,
            values,
            sites=self.site_files,
            terrain=terrain,
            columns=self.columns,
            site_columns=self.site_columns,
            sheet=self.sheet,
            utm_zone=self.utm_zone,
            fields=fields,
        )
        for listing in links.site_listings:
            tell_reading(listing, "site")
        if not own_terrain and any(DEM.name in each.texts for each in links.listing.records):
            raise InputError(
                f"{file} has a dem column, but this command takes one terrain for all links. "
                "Give it with --dem, and leave the column unread with --column dem=."
            )
        tell_reading(links.listing, "link")
        return links

    def sites(self, file: Path, values: Values, terrain: Terrain | None) -> SiteList:
        sites = read_sites(
            file,
            values,
            terrain=terrain,
            columns=self.columns,
            sheet=self.sheet,
            utm_zone=self.utm_zone,
        )
        tell_reading(sites.listing, "site")
        return sites


def list_options(command: Command) -> Command:
    """Add --column, --sheet and --utm-zone. They arrive together as `lists`."""

    @click.option(
        "--column",
        multiple=True,
        metavar="KEY=HEADER",
        help="Read a column as KEY (lat_a, freq, height…); KEY= leaves it unread. May be repeated.",
    )
    @click.option(
        "--sheet", metavar="NAME", help="The workbook's sheet. Default: the first that fits."
    )
    @click.option("--utm-zone", metavar="ZONE", help="For UTM without a zone column: '49 South'.")
    @functools.wraps(command)
    def collect(
        column: tuple[str, ...], sheet: str | None, utm_zone: str | None, **rest: Any
    ) -> Any:
        files, site_columns = (
            rest.pop("site_files", ()),
            column_choices(rest.pop("site_column", ())),
        )
        return command(
            lists=Lists(column_choices(column), sheet, utm_zone, files, site_columns), **rest
        )

    return collect


def link_list_options(command: Command) -> Command:
    """`list_options`, with --sites and --site-column."""
    sites = click.option(
        "--sites",
        "site_files",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help="The sites that the links name: a table, a map file or .qth files. May be repeated.",
    )
    site_column = click.option(
        "--site-column", multiple=True, metavar="KEY=HEADER", help="As --column, for --sites."
    )
    return sites(site_column(list_options(command)))


def tell_reading(listing: Listing[Any], noun: str) -> None:
    count = len(listing.records)
    text = f"{listing.name}: {count:,} {noun}{'' if count == 1 else 's'}."
    if listing.read_as:
        text += (
            " Read " + ", ".join(f'"{header}" as {key}' for header, key in listing.read_as) + "."
        )
    if listing.extra_headers:
        text += " Not used: " + ", ".join(f'"{header}"' for header in listing.extra_headers) + "."
    click.echo(paragraph(text), err=True)
    warn(listing.warnings)
