"""Clear-air fading: ITU-R P.530 sections 2.3 and 5.1, and Vigants-Barnett.

The occurrence factor p0 is the percentage of the worst month that the deep-fade law,
p = p0 10^(-A/10), gives at A = 0. Antenna heights are above sea level.
"""

import math

from pathprofile.model.radio import Signature

# With D in km. The textbook prints the constant that belongs to miles.
VIGANTS_CONSTANT = 6.0e-7
TEXTBOOK_CONSTANT = 2.5e-6
DEEP_FADE_DB = 20.0
MIN_ROUGHNESS_M, MAX_ROUGHNESS_M = 6.1, 42.7
# Beyond this occurrence factor the curve for shallow fades is not monotonic.
MAX_OCCURRENCE_PCT = 2000.0
# A year cannot hold less fading than its worst month: 10 log 12.
_MAX_YEAR_DB = 10.8


def inclination_mrad(a_m: float, b_m: float, distance_km: float) -> float:
    return abs(b_m - a_m) / distance_km


def geoclimatic_factor(dn1: float, area_roughness_m: float | None) -> float:
    """K of P.530-17: for detailed design, or for quick planning without the area's roughness."""
    if area_roughness_m is None:
        return 10 ** (-4.6 - 0.0027 * dn1)
    return float(10 ** (-4.4 - 0.0027 * dn1) * (10 + area_roughness_m) ** -0.46)


def occurrence_17_pct(
    frequency_ghz: float,
    distance_km: float,
    a_m: float,
    b_m: float,
    dn1: float,
    area_roughness_m: float | None,
) -> float:
    """p0 of P.530-17 section 2.3.1."""
    quick = area_roughness_m is None
    length, slope, height = (3.1, -1.29, -0.00089) if quick else (3.4, -1.03, -0.00076)
    return float(
        geoclimatic_factor(dn1, area_roughness_m)
        * distance_km**length
        * (1 + inclination_mrad(a_m, b_m, distance_km)) ** slope
        * frequency_ghz**0.8
        * 10 ** (height * min(a_m, b_m))
    )


def occurrence_18_pct(
    frequency_ghz: float,
    distance_km: float,
    a_m: float,
    b_m: float,
    mean_ground_m: float,
    log_k: float,
    dn75: float,
) -> float:
    """p0 of P.530-18 section 2.3.1."""
    f, d = frequency_ghz, distance_km
    clearance_m = (a_m + b_m) / 2 - d**2 / 102 - mean_ground_m
    decay = math.exp(min(-clearance_m / (2.5 * math.sqrt(d)), 100.0))
    subrefraction = min((dn75 / 50) ** 1.8 * decay, dn75 * d**1.5 * math.sqrt(f) / 24730)
    exponent = (
        log_k
        - 0.376 * math.tanh((clearance_m - 147) / 125)
        - 0.334 * inclination_mrad(a_m, b_m, d) ** 0.39
        - 0.00027 * min(a_m, b_m)
        + 17.85 * subrefraction
    )
    return float(d**3.51 * (f**2 + 13) ** 0.447 * 10 ** min(exponent, 30.0))


def year_conversion_db(lat: float, distance_km: float, inclination: float) -> float:
    """ΔG of section 2.3.4, from the worst month to the year; the inclination is in mrad."""
    season = math.copysign(abs(math.cos(math.radians(2 * lat))) ** 0.7, 45 - abs(lat))
    delta_db = 10.5 - 5.6 * math.log10(1.1 + season)
    delta_db += 1.7 * math.log10(1 + inclination) - 2.7 * math.log10(distance_km)
    return min(delta_db, _MAX_YEAR_DB)


def _shape(depth_db: float) -> tuple[float, float]:
    amplitude = 10 ** (-depth_db / 20)
    return (1 + 0.3 * amplitude) * 10 ** (-0.016 * depth_db), 4.3 * (amplitude + depth_db / 800)


def fade_pct(occurrence_pct: float, depth_db: float, conversion_db: float = 0.0) -> float:
    """The time for which any fade depth is exceeded (section 2.3.2).

    It is a share of the worst month, or of the year when ΔG is given. Past the occurrence factor at
    which the curve for shallow fades turns back, the deep-fade law is used throughout.
    """
    if occurrence_pct <= 0:
        return 0.0
    scaled_pct = occurrence_pct * 10 ** (-conversion_db / 10)
    transition_db = 25 + 1.2 * math.log10(occurrence_pct)
    if depth_db >= transition_db or occurrence_pct > MAX_OCCURRENCE_PCT:
        return min(scaled_pct * 10 ** (-depth_db / 10), 100.0)
    at_transition = scaled_pct / 100 * 10 ** (-transition_db / 10)
    q = -20 / transition_db * math.log10(-math.log1p(-at_transition))
    scale, offset = _shape(transition_db)
    q_t = (q - 2) / scale - offset
    scale, offset = _shape(depth_db)
    return -100 * math.expm1(-(10 ** (-(2 + scale * (q_t + offset)) * depth_db / 20)))


def vigants_occurrence_pct(
    frequency_ghz: float, distance_km: float, terrain_factor: float, constant: float
) -> float:
    """100 C a f D³. The climate factor b turns the worst month into the year."""
    return 100 * constant * terrain_factor * frequency_ghz * distance_km**3


def terrain_factor(roughness_m: float, over_water: bool) -> float:
    """a = x (w / 15.24)^-1.3, with w held within 6.1-42.7 m; x is 2 over water, else 1."""
    held_m = min(max(roughness_m, MIN_ROUGHNESS_M), MAX_ROUGHNESS_M)
    return float((2 if over_water else 1) * (held_m / 15.24) ** -1.3)


def activity(occurrence_pct: float) -> float:
    """η, the fraction of the worst month that has multipath propagation."""
    return -math.expm1(-0.2 * (occurrence_pct / 100) ** 0.75)


def selective_pct(occurrence_pct: float, distance_km: float, signature: Signature) -> float:
    """Worst-month outage from distortion of the signal (section 5.1)."""
    delay_ns = 0.7 * (distance_km / 50) ** 1.3
    other_db = signature.non_minimum_depth_db
    depths_db = signature.depth_db, signature.depth_db if other_db is None else other_db
    area = signature.width_mhz / 1000 * sum(10 ** (-depth_db / 20) for depth_db in depths_db)
    return float(215 * activity(occurrence_pct) * delay_ns**2 * area / signature.delay_ns)
