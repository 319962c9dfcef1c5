"""ITU's climate maps, read from the data files of an installed itur.

Importing itur takes over a second and changes numpy's error state, so it is never imported. Each
map is unpacked once into the user's cache, and from then on only the cells in use are read.
"""

import math
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.errors import InputError
from pathprofile.files import replacing
from pathprofile.propagation.gases import ZERO_C_K
from pathprofile.terrain.store import cache_folder


class _Map(NamedTuple):
    """A grid whose first cell is at (`lat`, `lon`); rows run south if `row_deg` is negative."""

    file: str
    lat: float
    lon: float
    row_deg: float

    def place(self, lat: float, lon: float) -> tuple[int, int, float, float]:
        """The row and column of the cell that holds a point, and how far into it the point is."""
        row, column = (lat - self.lat) / self.row_deg, (lon - self.lon) % 360 / abs(self.row_deg)
        i = min(int(row), round(180 / abs(self.row_deg)) - 1)
        j = min(int(column), round(360 / abs(self.row_deg)) - 1)
        return i, j, row - i, column - j

    def corners(self, i: int, j: int) -> list[float]:
        values: list[float] = _grid(self.file)[i : i + 2, j : j + 2].ravel().tolist()
        return values

    def at(self, lat: float, lon: float) -> float:
        i, j, down, across = self.place(lat, lon)
        return _blend(self.corners(i, j), down, across)


_RAIN = _Map("837/v7_r001.npz", -90, -180, 0.125)
_DN1 = _Map("453/v12_dn65m_01d00_v1.npz", 90, 0, -0.75)
_ROUGHNESS = _Map("530/v16_gtopo_30.npz", 90, 0, -0.5)
_KELVIN = _Map("1510/v1_t_annual.npz", -90, -180, 0.75)
_VAPOUR = _Map("836/v6_rho_50.npz", 90, 0, -1.125)
_SCALE_KM = _Map("836/v6_vsch_50.npz", 90, 0, -1.125)
# This grid has one more row and column on every side.
_GROUND_KM = _Map("836/v6_topo_0dot5.npz", 90, 0, -0.5)


@cache
def _folder() -> Path | None:
    spec = find_spec("itur")
    if spec is None or spec.origin is None:
        return None
    folder = Path(spec.origin).with_name("data")
    maps = _RAIN, _DN1, _ROUGHNESS, _KELVIN, _VAPOUR, _SCALE_KM, _GROUND_KM
    return folder if all((folder / each.file).is_file() for each in maps) else None


def installed() -> bool:
    return _folder() is not None


@cache
def _grid(file: str) -> Floats:
    folder = _folder()
    assert folder is not None
    packed = folder / file
    unpacked = cache_folder() / "climate-1" / f"{packed.stem}-{packed.stat().st_size}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.asarray(np.load(unpacked, mmap_mode="r"))
    with np.load(packed) as archive:
        grid: Floats = archive["arr_0"].astype(np.float32)
    with suppress(OSError, InputError):  # A cache that cannot be written only costs time.
        unpacked.parent.mkdir(parents=True, exist_ok=True)
        with replacing(unpacked) as scratch:
            np.save(scratch, grid)
    return grid


def _blend(corners: list[float], down: float, across: float) -> float:
    upper = corners[0] + across * (corners[1] - corners[0])
    return upper + down * (corners[2] + across * (corners[3] - corners[2]) - upper)


def rain_rate_mm_h(lat: float, lon: float) -> float:
    """The rate exceeded for 0.01 % of the year (P.837-7)."""
    return _RAIN.at(lat, lon)


def dn1(lat: float, lon: float) -> float:
    """The gradient in the lowest 65 m that is not exceeded for 1 % of the year (P.453)."""
    return _DN1.at(lat, lon)


def area_roughness_m(lat: float, lon: float) -> float:
    """The standard deviation of terrain heights over a square of 110 km (P.530)."""
    return _ROUGHNESS.at(lat, lon)


def temperature_c(lat: float, lon: float) -> float:
    """The annual mean at the surface (P.1510-1)."""
    return _KELVIN.at(lat, lon) - ZERO_C_K


def vapour_g_m3(lat: float, lon: float, height_m: float) -> float | None:
    """The median density at a height above sea level (P.836-6); None at the poles."""
    i, j, down, across = _VAPOUR.place(lat, lon)
    corners = [
        density * math.exp((ground_km - height_m / 1000) / scale_km)
        for density, scale_km, ground_km in _vapour_cell(i, j)
    ]
    density = _blend(corners, down, across)
    return density if math.isfinite(density) else None


@lru_cache(maxsize=1024)
def _vapour_cell(i: int, j: int) -> list[tuple[float, float, float]]:
    step = -_VAPOUR.row_deg
    grounds = [_ground_km(90 - r * step, c * step) for r in (i, i + 1) for c in (j, j + 1)]
    return list(zip(_VAPOUR.corners(i, j), _SCALE_KM.corners(i, j), grounds, strict=True))


def _ground_km(lat: float, lon: float) -> float:
    """The height that the vapour map refers to, by P.1144's bicubic interpolation."""

    def weights(share: float) -> Floats:
        d = np.abs(share - np.arange(-1, 3))
        near, far = (1.5 * d - 2.5) * d**2 + 1, ((2.5 - 0.5 * d) * d - 4) * d + 2
        return np.asarray(np.where(d <= 1, near, far), dtype=np.float64)

    i, j, down, across = _GROUND_KM.place(lat, lon)
    return float(weights(down) @ _grid(_GROUND_KM.file)[i : i + 4, j : j + 4] @ weights(across))
