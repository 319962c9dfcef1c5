"""The 1° tiles of the earth: their names, and which of them hold land."""

import re
import zlib
from functools import cache
from pathlib import Path

from pathprofile.terrain.products import PRODUCTS, Product

Tile = tuple[int, int]

BITMAP = Path(__file__).with_name("tiles.bin")

# S07E110, and the spellings of DTED (s07_e110) and Copernicus (S07_00_E110_00).
_NAME = re.compile(r"([NS])(\d\d)(?:_00_|_)?([EW])(\d{3})(?!\d)", re.IGNORECASE | re.ASCII)


def tile_name(lat: int, lon: int) -> str:
    """The name of the tile whose south-west corner is given."""
    lon = (lon + 180) % 360 - 180
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02d}{'W' if lon < 0 else 'E'}{abs(lon):03d}"


def parse_tile_name(text: str) -> Tile | None:
    """The south-west corner of the first tile named anywhere in `text`."""
    for north_south, lat_digits, east_west, lon_digits in _NAME.findall(text.upper()):
        lat = int(lat_digits) * (-1 if north_south == "S" else 1)
        lon = int(lon_digits) * (-1 if east_west == "W" else 1)
        if -90 <= lat < 90 and -180 <= lon <= 180:
            return lat, (lon + 180) % 360 - 180
    return None


def bitmap_index(lat: int, lon: int) -> int:
    """The bitmap has a byte for each tile, in which bit i is set if PRODUCTS[i] has that tile."""
    return (min(max(lat, -90), 89) + 90) * 360 + (lon + 180) % 360


@cache
def _bitmap() -> bytes:
    return zlib.decompress(BITMAP.read_bytes())


def products_with(lat: int, lon: int) -> tuple[Product, ...]:
    """The products that have this tile."""
    bits = _bitmap()[bitmap_index(lat, lon)]
    return tuple(product for i, product in enumerate(PRODUCTS) if bits >> i & 1)


def is_open_sea(lat: int, lon: int) -> bool:
    """Whether no product has this tile. The Caspian and the great lakes all have tiles."""
    return not _bitmap()[bitmap_index(lat, lon)]
