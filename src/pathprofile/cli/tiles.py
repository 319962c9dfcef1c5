"""`pathprofile tiles`"""

import re
from pathlib import Path
from typing import Any

import click

from pathprofile import quantities
from pathprofile.cli.progress import DownloadBar
from pathprofile.cli.shared import FILE, json_flag, takes, warn
from pathprofile.coordinates import parse_latitude, parse_longitude
from pathprofile.errors import DownloadError, InputError, TerrainError
from pathprofile.geodesy import Geodesic
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_PATH_KM
from pathprofile.options.link import parse_place
from pathprofile.options.terrain import OFFLINE, SOURCE
from pathprofile.options.values import Values, blaming
from pathprofile.terrain import area
from pathprofile.terrain.store import TileStore, mirrors, without_password
from pathprofile.terrain.tiles import Tile, parse_tile_name, tile_name
from pathprofile.writers.json_result import dumps
from pathprofile.writers.terminal import paragraph

MAX_FETCH = 2000
_SCHEMA = 1
# So many failures in a row mean a dead line, not a bad tile.
_GIVE_UP_AFTER = 3


@click.command()
@click.argument("names", nargs=-1, metavar="[TILE]...")
@click.option("-a", metavar="LAT,LON", help="A site, or one end of a path.")
@click.option("-b", metavar="LAT,LON", help="The path's other end.")
@click.option(
    "--radius", metavar="KM", help="Take in all within this distance of the site or path."
)
@click.option("--box", metavar="S,W,N,E", help="An area: its south, west, north and east edges.")
@click.option("--fetch", is_flag=True, help="Download the missing tiles into the cache.")
@click.option("--out", type=FILE, metavar="FOLDER", help="Put the tiles in this folder instead.")
@takes(SOURCE, OFFLINE)
@json_flag
def command(
    names: tuple[str, ...],
    a: str | None,
    b: str | None,
    radius: str | None,
    box: str | None,
    fetch: bool,
    out: Path | None,
    values: Values,
    as_json: bool,
) -> None:
    """List the elevation tiles that an area needs, and download them.

    With no area, list the tiles in the cache.

    \b
    pathprofile tiles -a "-6.98,110.41" --radius 60
    pathprofile tiles --box "-8.8,105,-5.8,114.7" --fetch
    pathprofile tiles S07E110 S08E110 --out dem
    """
    store = TileStore(values.get(SOURCE) or "srtm", bool(values.get(OFFLINE)), None, DownloadBar())
    wanted = {*map(_named, names), *_near(a, b, radius), *_boxed(box)}
    if not wanted and (fetch or out):
        raise InputError("No area is given. Name tiles such as S07E110, or add -a or --box.")
    tiles = sorted(wanted or store.tiles(), key=lambda tile: tile_name(*tile))
    failures = _fetch(store, tiles, out) if fetch or out else []
    rows = [_row(store, tile, out) for tile in tiles]
    if as_json:
        click.echo(dumps({"schema": _SCHEMA, "folder": str(out or store.root), "tiles": rows}))
    else:
        click.echo(_text(store, tiles, rows, out, tried=bool(failures)))
    if failures:
        warn(map(str, failures[:-1]))
        raise failures[-1]


def _named(name: str) -> Tile:
    if (tile := parse_tile_name(name)) is None or len(re.findall(r"(?i)[ew]\d{3}", name)) > 1:
        raise InputError(
            f"{name!r} is not a tile. A tile is named by its south-west corner, such as S07E110; "
            "put spaces between several. For a place, use -a."
        )
    return tile


def _near(a: str | None, b: str | None, radius: str | None) -> set[Tile]:
    if a is None:
        if b is not None or radius is not None:
            raise InputError("-b and --radius are measured from a site. Add -a LAT,LON.", "a")
        return set()
    with blaming("radius"):
        radius_km = 0.0 if radius is None else quantities.kilometres(radius)
    check_range(radius_km, 0, MAX_PATH_KM, "The radius", "km", "radius", "For more, use --box.")
    start = parse_place(a, "a")
    if b is None:
        return area.around(*start, radius_km)
    path = Geodesic(*start, *parse_place(b, "b"))
    lost_sign = "Check for a lost minus sign, or use --box."
    check_range(round(path.length_m / 1000, 1), 0, MAX_PATH_KM, "The path", "km", "b", lost_sign)
    return area.along_path(path, radius_km)


def _boxed(box: str | None) -> set[Tile]:
    if box is None:
        return set()
    edges = box.split(";" if ";" in box else ",")
    order = "Give south, west, north and east, such as -8,110,-7,111."
    if len(edges) != 4:
        raise InputError(f"{box!r} has {len(edges)} parts, but a box has 4. {order}", "box")
    with blaming("box"):
        south, north = map(parse_latitude, edges[0::2])
        west, east = map(parse_longitude, edges[1::2])
    if south > north:
        raise InputError(f"The south edge {south:g} is north of {north:g}. {order}", "box")
    if 0 < west - east < 180:
        raise InputError(f"The west edge {west:g} is east of {east:g}. {order}", "box")
    return area.in_box(south, west, north, east)


def _fetch(store: TileStore, tiles: list[Tile], out: Path | None) -> list[Exception]:
    """Get all that can be got, and return the errors of the rest."""
    from pathprofile.terrain.download import is_sound

    missing = [tile for tile in tiles if store.product(*tile) and not store.find(*tile, out)]
    if len(missing) > MAX_FETCH:
        raise InputError(
            f"The area needs {len(missing):,} tiles, but one run fetches at most {MAX_FETCH:,}. "
            "Check the area, or fetch it in parts."
        )
    failures: list[Exception] = []
    for tile in tiles:
        file = store.find(*tile, out) or store.find(*tile)
        if file and not is_sound(file, tile):
            raise TerrainError(
                f"Tile {tile_name(*tile)} in {file} is truncated or damaged. Delete that file, "
                "and run this again."
            )
    in_a_row = 0
    for tile in missing:
        try:
            store.fetch(*tile, out)
            in_a_row = 0
        except TerrainError as error:  # Offline, other tiles may still be copied from the cache.
            failures = failures or [error]
        except DownloadError as error:
            failures.append(error)
            if (in_a_row := in_a_row + 1) == _GIVE_UP_AFTER:
                break
    return failures


def _row(store: TileStore, tile: Tile, out: Path | None) -> dict[str, Any]:
    product, file = store.product(*tile), store.find(*tile, out)
    return {
        "tile": tile_name(*tile),
        "status": "present" if file else "missing" if product else "sea",
        "product": product and product.key,
        "file": file and str(file),
        "urls": [without_password(each.url) for each in mirrors(product, tile)] if product else [],
    }


def _text(
    store: TileStore, tiles: list[Tile], rows: list[dict[str, Any]], out: Path | None, tried: bool
) -> str:
    lines, credits, missing_mb = [], [], []
    for tile, row in zip(tiles, rows, strict=True):
        if product := store.product(*tile):
            lines.append(f"{row['tile']}  {row['status']}  {row['file'] or row['urls'][0]}")
            credits.append(product.credit)
            missing_mb += [] if row["file"] else [product.tile_mb]
    summary = f"{len(lines) - len(missing_mb):,} in {out or store.root}"
    if missing_mb:
        summary += f"; {len(missing_mb):,} missing (roughly {sum(missing_mb):,} MB)"
    if sea := len(rows) - len(lines):
        summary += f"; {sea:,} of open sea, needing no file"
    advice = " Add --fetch to download." if missing_mb and not tried else ""
    return "\n".join(
        [*lines, f"Tiles: {summary}.{advice}", *map(paragraph, dict.fromkeys(credits))]
    )
