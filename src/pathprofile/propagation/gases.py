"""Absorption by oxygen and water vapour (ITU-R P.676-12 Annex 1, line by line; 1-1000 GHz)."""

from functools import lru_cache

import numpy as np

from pathprofile.propagation.gas_lines import OXYGEN, VAPOUR

STANDARD_HPA = 1013.25
STANDARD_C = 15.0
STANDARD_G_M3 = 7.5
ZERO_C_K = 273.15

_OXYGEN = np.array(OXYGEN).T.copy()
_VAPOUR = np.array(VAPOUR).T.copy()


def standard_pressure_hpa(height_m: float) -> float:
    """Pressure in the standard troposphere (ITU-R P.835)."""
    return float(STANDARD_HPA * (1 - 0.0065 * height_m / 288.15) ** 5.2559)


@lru_cache(maxsize=256)
def gas_db_per_km(
    frequency_ghz: float,
    pressure_hpa: float = STANDARD_HPA,
    temperature_c: float = STANDARD_C,
    vapour_g_m3: float = STANDARD_G_M3,
) -> tuple[float, float]:
    """Specific attenuation of dry air and of water vapour; the pressure is that of dry air."""
    f, p, kelvin = frequency_ghz, pressure_hpa, temperature_c + ZERO_C_K
    theta, e = 300 / kelvin, vapour_g_m3 * kelvin / 216.7

    line, a1, a2, a3, a4, a5, a6 = _OXYGEN
    width = a3 * (1e-4 * p * theta ** (0.8 - a4) + 1.1e-4 * e * theta)
    squared = width * width + 2.25e-6  # Zeeman splitting.
    width = np.sqrt(squared)
    mixing = (a5 + a6 * theta) * (1e-4 * (p + e) * theta**0.8)
    below, above = line - f, line + f
    shape = (width - mixing * below) / (below * below + squared)
    shape += (width - mixing * above) / (above * above + squared)
    dry = 1e-7 * p * theta**3 * f * float((a1 * np.exp(a2 * (1 - theta)) / line) @ shape)
    debye = 5.6e-4 * (p + e) * theta**0.8
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    dry += f * p * theta**2 * (6.14e-5 / (debye * (1 + (f / debye) ** 2)) + nitrogen)

    line, b1, b2, b3, b4, b5, b6 = _VAPOUR
    width = b3 * (1e-4 * p * theta**b4 + 1e-4 * e * b5 * theta**b6)
    width = 0.535 * width + np.sqrt(0.217 * width * width + 2.1316e-12 / theta * line * line)
    squared = width * width
    shape = width / ((line - f) ** 2 + squared) + width / ((line + f) ** 2 + squared)
    wet = 0.1 * e * theta**3.5 * f * float((b1 * np.exp(b2 * (1 - theta)) / line) @ shape)
    return 0.182 * f * dry, 0.182 * f * wet
