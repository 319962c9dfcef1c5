"""Made-up terrain, and a brute-force walk that shares no code with the package."""

import numpy as np
import rasterio
from pyproj import Geod, Transformer

GEOD = Geod(ellps="WGS84")


def write_hgt(folder, name="N00E010.hgt", heights=100, shape=(1201, 1201)):
    path = folder / name
    np.broadcast_to(heights, shape).astype(">i2").tofile(path)
    return path


def write_tif(path, heights, west, north, cell, crs="EPSG:4326", **more):
    """`west` and `north` are the outer edges."""
    heights = np.asarray(heights)
    grid = rasterio.Affine(cell, 0, west, 0, -cell, north)
    rows, cols = heights.shape
    with rasterio.open(path, "w", "GTiff", cols, rows, 1, crs, grid, heights.dtype, **more) as file:
        file.write(heights, 1)
    return path


class Surface:
    """A raster as GDAL reads it, interpolated in the plainest way."""

    def __init__(self, address):
        with rasterio.open(address) as file:
            self.posts = file.read(1, masked=True).astype(float).filled(np.nan)
            self.grid, self.crs = file.transform, file.crs or "EPSG:4326"

    def place(self, row, col):
        x, y = self.grid @ (col + 0.5, row + 0.5)
        lon, lat = Transformer.from_crs(self.crs, 4326, always_xy=True).transform(x, y)
        return lat, lon

    def __call__(self, lat, lon):
        x, y = Transformer.from_crs(4326, self.crs, always_xy=True).transform(lon, lat)
        col, row = ~self.grid @ (x, y)
        row, col = row - 0.5, col - 0.5
        r = np.clip(np.floor(row).astype(int), 0, self.posts.shape[0] - 2)
        c = np.clip(np.floor(col).astype(int), 0, self.posts.shape[1] - 2)
        v, u, z = row - r, col - c, self.posts
        upper = z[r, c] * (1 - u) + z[r, c + 1] * u
        lower = z[r + 1, c] * (1 - u) + z[r + 1, c + 1] * u
        return upper * (1 - v) + lower * v


class Walk:
    """A link's ground at fixed small steps."""

    def __init__(self, link, surface, step_m=0.1):
        a, b = link.a, link.b
        azimuth, _, self.length = GEOD.inv(a.lon, a.lat, b.lon, b.lat)
        self.x = np.linspace(0, self.length, int(self.length / step_m) + 2)
        # Exact every 10 m; a straight line between those strays by micrometres.
        exact = np.linspace(0, self.length, int(self.length / 10) + 2)
        ones = np.ones_like(exact)
        lon, lat, _ = GEOD.fwd(a.lon * ones, a.lat * ones, azimuth * ones, exact)
        self.ground = surface(np.interp(self.x, exact, lat), np.interp(self.x, exact, lon))
        self.product = self.x * (self.length - self.x)
        self.f1 = np.sqrt(0.299792458 / link.frequency_ghz * self.product / self.length)
        top_a, top_b = self.ground[0] + a.antenna_agl_m, self.ground[-1] + b.antenna_agl_m
        self.flat_clearance = top_a + (top_b - top_a) * self.x / self.length - self.ground

    def clearance(self, k):
        return self.flat_clearance - self.product / (2 * k * 6_371_000)

    def least_f1(self, k):
        """The least clearance over F1, and F1 there."""
        ratio = self.clearance(k)[1:-1] / self.f1[1:-1]
        return ratio.min(), self.f1[1:-1][ratio.argmin()]

    def least_margin(self, k, fraction, allowance_m):
        taper = np.minimum(1, np.minimum(self.x, self.length - self.x) / 250)
        return (self.clearance(k) - fraction * self.f1 - allowance_m * taper).min()
