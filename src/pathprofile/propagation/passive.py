"""Passive repeaters: how a plane reflector stands, and what reaches one dish from another.

Directions are unit vectors (east, north, up). Lengths are in metres.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.propagation.geometry import wavelength_m

# A reflector's far-field gain holds from this value of 1/K on.
FAR_FIELD_INVERSE_K = 2.5
MAX_REFLECTORS = 2
# Between legs that are exactly in line, a reflector is edge-on. This keeps its loss finite.
_LEAST_COSINE = 1e-6
_SAMPLES_A_RADIAN, _LEAST_SAMPLES, _MOST_SAMPLES = 8, 200, 200_000

Sides = tuple[float, float]


def direction(azimuth_deg: float, elevation_deg: float) -> Floats:
    turn, rise = math.radians(azimuth_deg), math.radians(elevation_deg)
    level = math.cos(rise)
    return np.array((level * math.sin(turn), level * math.cos(turn), math.sin(rise)))


class Facing(NamedTuple):
    """The angle between the legs, and where the face looks; `tilt_deg` is positive upward.

    `foreshortening` is the share of the face's width and height that either leg sees.
    """

    included_deg: float
    azimuth_deg: float
    tilt_deg: float
    foreshortening: Sides


def facing(one: Floats, other: Floats) -> Facing:
    """How a reflector must stand to join two directions: its normal bisects them."""
    east, north, up = both = one + other
    cosine = float(np.linalg.norm(both)) / 2
    azimuth_deg = math.degrees(math.atan2(east, north)) % 360
    along_edge = float(one @ direction(azimuth_deg + 90, 0))
    seen = max(cosine, _LEAST_COSINE)
    width = max(math.sqrt(max(1 - along_edge**2, 0.0)), seen)
    return Facing(
        2 * math.degrees(math.atan2(float(np.linalg.norm(one - other)) / 2, cosine)),
        azimuth_deg,
        math.degrees(math.atan2(up, math.hypot(east, north))),
        (width, seen / width),
    )


def reflector_gain_db(frequency_ghz: float, projected_m2: float) -> float:
    """The two-way gain in the far field, 20 log(4π A/λ²)."""
    return 20 * math.log10(4 * math.pi * projected_m2 / wavelength_m(frequency_ghz) ** 2)


def inverse_k(frequency_ghz: float, projected_m2: float, shorter_leg_m: float) -> float:
    """The near-field test, 1/K = π λ s/(4 A)."""
    return math.pi * wavelength_m(frequency_ghz) * shorter_leg_m / (4 * projected_m2)


def near_field_db(
    frequency_ghz: float,
    legs_m: Sequence[float],
    projected_m: Sequence[Sides],
    gains_dbi: tuple[float | None, float | None],
) -> float:
    """The loss beyond the far-field sum, from dish to dish by way of up to two reflectors.

    This is Fresnel's integral over each face. A dish is the Gaussian beam of its gain, which is a
    point source at an imaginary distance G λ/8π; one whose gain is not known is a point.
    """
    wave_m = wavelength_m(frequency_ghz)
    legs = [complex(leg) for leg in legs_m]
    for end, gain_dbi in zip((0, -1), gains_dbi, strict=True):
        if gain_dbi is not None:
            legs[end] += 1j * 10 ** (gain_dbi / 10) * wave_m / (8 * math.pi)
    field = 1 / abs(sum(legs))
    for sides_m in zip(*projected_m, strict=True):
        field *= _through_slits(wave_m, legs, sides_m)
    far_field = math.prod(w * h / wave_m for w, h in projected_m) / math.prod(legs_m)
    return 20 * math.log10(far_field / field)


def _through_slits(wave_m: float, legs: list[complex], sides_m: Sequence[float]) -> float:
    """The field through one slit or two, over the field without them."""
    from scipy.special import erf, wofz

    half_k = 1j * math.pi / wave_m
    first = half_k * (1 / legs[0] + 1 / sum(legs[1:]))
    if len(sides_m) == 1:
        return float(abs(erf(np.sqrt(first) * sides_m[0] / 2)))
    # The integral over the second slit is closed; the one over the first is summed.
    second = np.sqrt(half_k * (1 / legs[1] + 1 / legs[2]))
    shrink, (near_m, far_m) = legs[2] / (legs[1] + legs[2]), np.divide(sides_m, 2)
    radians = abs(first) * near_m**2 + 2 * abs(second) ** 2 * (near_m + far_m) * near_m
    count = int(min(_LEAST_SAMPLES + _SAMPLES_A_RADIAN * radians, _MOST_SAMPLES))
    x = (np.arange(count) + 0.5) * (near_m / count)
    z = second * (far_m + np.outer((1, -1), shrink * x))
    sign, phase = np.where(z.real < 0, -1, 1), -first * x**2
    # exp(phase) erf(z), in a form that cannot overflow where one is tiny and the other huge.
    terms = sign * (np.exp(phase) - np.exp(phase - z**2) * wofz(1j * sign * z))
    return float(abs(terms.sum() * near_m / count * np.sqrt(first / math.pi)))
