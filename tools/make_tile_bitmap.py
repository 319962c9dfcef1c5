"""Rebuild the bitmap of which 1° tiles each elevation product has.

    python tools/make_tile_bitmap.py FOLDER

FOLDER holds srtm_v3.txt, glo_30.txt and glo_90.txt, each with one tile name a line. The shipped
bitmap comes from the catalogues in the dem-stitcher package.
"""

import sys
import zlib
from pathlib import Path

from pathprofile.terrain.products import PRODUCTS
from pathprofile.terrain.tiles import BITMAP, bitmap_index, parse_tile_name

LISTS = {"srtm": "srtm_v3.txt", "copernicus-30": "glo_30.txt", "copernicus-90": "glo_90.txt"}


def main(folder: Path) -> None:
    bitmap = bytearray(180 * 360)
    for bit, product in enumerate(PRODUCTS):
        for name in (folder / LISTS[product.key]).read_text(encoding="ascii").split():
            tile = parse_tile_name(name)
            if tile is None:
                sys.exit(f"{name} in {LISTS[product.key]} is not a tile name.")
            bitmap[bitmap_index(*tile)] |= 1 << bit
    print(f"Wrote {BITMAP.write_bytes(zlib.compress(bitmap, 9))} bytes to {BITMAP}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
