"""Pictures for a web map, which is drawn in the Mercator projection."""

import io

import numpy as np
from PIL import Image

from pathprofile.arrays import Floats
from pathprofile.planning.hillshade import light
from pathprofile.terrain.terrain import Terrain

TILE_PIXELS = 256
# One scale for the whole earth, so that tiles match at their edges.
_TINT_M = (0, 300, 1000, 2500, 4500)
_TINTS = ((196, 221, 176), (222, 228, 184), (226, 210, 170), (214, 194, 174), (250, 250, 250))
_SEA = (190, 216, 238)


def _latitude(mercator_y: Floats) -> Floats:
    return np.degrees(np.arctan(np.sinh(mercator_y)))


def _png(picture: Image.Image) -> bytes:
    written = io.BytesIO()
    picture.save(written, "PNG", compress_level=1)
    return written.getvalue()


def hillshade_tile(terrain: Terrain, zoom: int, x: int, y: int) -> bytes:
    """Transparent where the ground is unknown."""
    # A pixel more on each side gives the slope at the edge.
    steps = (np.arange(-1, TILE_PIXELS + 1) + 0.5) / TILE_PIXELS
    lon = (x + steps) / 2**zoom * 360 - 180
    lat = _latitude(np.pi * (1 - 2 * (y + steps) / 2**zoom))
    heights_m = terrain.heights_m(lat[:, None], lon)
    lit, heights_m = light(heights_m, lat, lon)[1:-1, 1:-1, None], heights_m[1:-1, 1:-1]
    tint = np.stack([np.interp(heights_m, _TINT_M, each) for each in np.transpose(_TINTS)], axis=-1)
    colours = np.where(heights_m[..., None] == 0, _SEA, tint * (0.35 + 0.92 * lit))
    pixels = np.dstack((np.nan_to_num(colours).clip(0, 255), 255 * ~np.isnan(heights_m)))
    return _png(Image.fromarray(pixels.astype(np.uint8)))


def to_mercator(png: bytes, south: float, north: float) -> bytes:
    """Move the rows of a picture that is even in degrees to where a web map expects them."""
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    top, bottom = np.arcsinh(np.tan(np.radians((north, south))))
    lat = _latitude(top + (np.arange(len(pixels)) + 0.5) / len(pixels) * (bottom - top))
    rows = ((north - lat) / (north - south) * len(pixels)).astype(np.int64)
    return _png(Image.fromarray(pixels[rows]))
