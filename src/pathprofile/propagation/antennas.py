"""The gain of a dish, on its axis and off it."""

import math

from pathprofile.model.radio import DISH_EFFICIENCY, Antenna
from pathprofile.propagation.geometry import wavelength_m

# A maker's gain holds this far either side of the frequency that it is listed for.
BAND_SHARE = 0.1


def dish_gain_dbi(frequency_ghz: float, diameter_m: float, efficiency: float) -> float:
    """G = 20 log f + 20 log d + 10 log η + 20.4, with η a fraction."""
    return 20 * math.log10(frequency_ghz * diameter_m) + 10 * math.log10(efficiency) + 20.4


def in_band(antenna: Antenna, frequency_ghz: float) -> bool:
    listed_ghz = antenna.frequency_ghz
    return listed_ghz is None or abs(frequency_ghz / listed_ghz - 1) <= BAND_SHARE


def gain_dbi(antenna: Antenna, frequency_ghz: float) -> float:
    """The stated gain, or else the dish formula's.

    Out of its band a listed gain is scaled as an aperture's, by 20 log f, but never upward.
    """
    if antenna.gain_dbi is None:
        assert antenna.diameter_m is not None
        efficiency = antenna.efficiency or DISH_EFFICIENCY
        return dish_gain_dbi(frequency_ghz, antenna.diameter_m, efficiency)
    if antenna.frequency_ghz is None or in_band(antenna, frequency_ghz):
        return antenna.gain_dbi
    return antenna.gain_dbi + min(20 * math.log10(frequency_ghz / antenna.frequency_ghz), 0.0)


def wavelengths_across(antenna: Antenna, frequency_ghz: float) -> float:
    """D/λ; without a diameter, from 20 log(D/λ) = G - 7.7 (ITU-R F.699)."""
    if antenna.diameter_m is not None:
        return antenna.diameter_m / wavelength_m(frequency_ghz)
    return 10 ** ((gain_dbi(antenna, frequency_ghz) - 7.7) / 20)


def main_lobe_discrimination_db(antenna: Antenna, frequency_ghz: float, off_deg: float) -> float:
    """How far the gain falls off the axis: F.699's main lobe, down to its first side lobe."""
    across = wavelengths_across(antenna, frequency_ghz)
    side_lobe_db = gain_dbi(antenna, frequency_ghz) - 2 - 15 * math.log10(across)
    return min(0.0025 * (across * off_deg) ** 2, max(side_lobe_db, 0.0))
