"""Rain attenuation (ITU-R P.838-3, and P.530-17 sections 2.4.1 and 2.4.7)."""

import math
from functools import lru_cache
from typing import NamedTuple

# The law is stated for these percentages of the year.
LEAST_PCT, MOST_PCT = 0.001, 1.0
MIN_GHZ, MAX_GHZ, MAX_KM = 1.0, 100.0, 60.0
TILT_DEG = {"H": 0.0, "V": 90.0}
_MOST_FACTOR = 2.5

# P.838-3 Tables 1-4, for log kH, log kV, αH and αV: a, b and c of each Gaussian, then the line.
_FITS = (
    ((-5.33980, -0.35351, -0.23789, -0.94158), (-0.10008, 1.26970, 0.86036, 0.64552),
     (1.13098, 0.45400, 0.15354, 0.16817), -0.18961, 0.71147),
    ((-3.80595, -3.44965, -0.39902, 0.50167), (0.56934, -0.22911, 0.73042, 1.07319),
     (0.81061, 0.51059, 0.11899, 0.27195), -0.16398, 0.63297),
    ((-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
     (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
     (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990), 0.67849, -1.95537),
    ((-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
     (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
     (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479), -0.053739, 0.83433),
)  # fmt: skip


@lru_cache(maxsize=256)
def _fitted(frequency_ghz: float) -> tuple[float, ...]:
    x = math.log10(max(frequency_ghz, MIN_GHZ))
    return tuple(
        sum(a * math.exp(-(((x - b) / c) ** 2)) for a, b, c in zip(*gaussians, strict=True))
        + slope * x
        + level
        for *gaussians, slope, level in _FITS
    )


def coefficients(
    frequency_ghz: float, tilt_deg: float, elevation_deg: float = 0.0
) -> tuple[float, float]:
    """k and α of γ = k R^α. Below 1 GHz they are those of 1 GHz."""
    log_h, log_v, alpha_h, alpha_v = _fitted(frequency_ghz)
    k_h, k_v = 10**log_h, 10**log_v
    lean = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    k = (k_h + k_v + (k_h - k_v) * lean) / 2
    return k, (k_h * alpha_h + k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * lean) / (2 * k)


class Rain(NamedTuple):
    """A0.01 = γ d r, the loss exceeded for 0.01 % of the year, and its terms."""

    rate_mm_h: float
    k: float
    alpha: float
    db_per_km: float
    distance_factor: float
    loss_001_db: float


def path_rain(
    frequency_ghz: float,
    distance_km: float,
    rate_mm_h: float,
    polarization: str,
    elevation_deg: float = 0.0,
) -> Rain:
    """Rain on a path, from the one-minute rate exceeded for 0.01 % of the year."""
    k, alpha = coefficients(frequency_ghz, TILT_DEG[polarization], elevation_deg)
    db_per_km = k * rate_mm_h**alpha
    scale = 0.477 * distance_km**0.633 * frequency_ghz**0.123
    offset = 10.579 * (1 - math.exp(-0.024 * distance_km))
    factor = _MOST_FACTOR
    # The rate up to which r is at its cap, raised to α.
    capped = ((offset + 1 / _MOST_FACTOR) / scale) ** (1 / 0.073)
    if (power := rate_mm_h**alpha) > capped:
        # On long paths r first falls faster than γ rises; the loss is held level across that dip.
        factor = max(1 / (scale * power**0.073 - offset), _MOST_FACTOR * capped / power)
    return Rain(rate_mm_h, k, alpha, db_per_km, factor, db_per_km * distance_km * factor)


@lru_cache(maxsize=256)
def _law(frequency_ghz: float) -> tuple[float, float, float]:
    c0 = 0.12 + 0.4 * math.log10(max(frequency_ghz / 10, 1.0)) ** 0.8
    c1 = 0.07**c0 * 0.12 ** (1 - c0)
    return c1, 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)


def rain_loss_db(loss_001_db: float, frequency_ghz: float, percent: float) -> float:
    """The loss exceeded for 0.001 to 1 % of the year: A0.01 C1 p^-(C2 + C3 log p)."""
    c1, c2, c3 = _law(frequency_ghz)
    return float(loss_001_db * c1 * percent ** -(c2 + c3 * math.log10(percent)))


def rain_outage_pct(loss_001_db: float, frequency_ghz: float, margin_db: float) -> float:
    """The share of the year for which rain exceeds a margin.

    Outside 0.001-1 % this extrapolates, and it is zero past the greatest loss that the law gives.
    """
    if margin_db <= 0:
        return 100.0
    if loss_001_db <= 0:
        return 0.0
    c1, c2, c3 = _law(frequency_ghz)
    square = c2**2 - 4 * c3 * (math.log10(margin_db) - math.log10(c1) - math.log10(loss_001_db))
    return 0.0 if square < 0 else 10 ** min((math.sqrt(square) - c2) / (2 * c3), 2.0)
