"""Space and frequency diversity (ITU-R P.530-17 sections 6.2.4 and 6.2.5; Vigants).

Each improvement grows as 10^(A/10) with the fade depth A. The functions give its coefficient.
"""

import math

from pathprofile.propagation.multipath import activity

MAX_SPACING_GHZ = 0.5
MAX_VIGANTS_IMPROVEMENT = 200.0


def space_p530(
    frequency_ghz: float,
    distance_km: float,
    spacing_m: float,
    occurrence_pct: float,
    imbalance_db: float = 0.0,
) -> float:
    """(1 - exp(-0.04 S^0.87 f^-0.12 d^0.48 p0^-1.04)) 10^(-V/10)."""
    geometry = spacing_m**0.87 * frequency_ghz**-0.12 * distance_km**0.48
    return -math.expm1(-0.04 * geometry * occurrence_pct**-1.04) * 10 ** (-abs(imbalance_db) / 10)


def space_vigants(
    frequency_ghz: float, distance_km: float, spacing_m: float, imbalance_db: float = 0.0
) -> float:
    """1.2e-3 f S² 10^(-V/10) / d."""
    return 1.2e-3 * frequency_ghz * spacing_m**2 / distance_km * 10 ** (-abs(imbalance_db) / 10)


def frequency(frequency_ghz: float, distance_km: float, spacing_ghz: float) -> float:
    """80 / (f d) · Δf / f, with Δf held to 0.5 GHz."""
    return 80 / distance_km * min(spacing_ghz, MAX_SPACING_GHZ) / frequency_ghz**2


def improvement(coefficient: float, depth_db: float) -> float:
    """The improvement factor at a fade depth; never under 1, as the laws are for deep fades."""
    return max(coefficient * 10 ** (depth_db / 10), 1.0)


def selective_correlation(flat_correlation: float) -> float:
    """k_s², from k_ns²."""
    rest = 1 - flat_correlation
    amplitude = 1 - (0.9746 * rest**2.170 if flat_correlation <= 0.26 else 0.6921 * rest**1.034)
    if amplitude <= 0.5:
        return 0.8238
    if amplitude <= 0.9628:
        return float(1 - 0.195 * (1 - amplitude) ** (0.109 - 0.13 * math.log10(1 - amplitude)))
    return float(1 - 0.3957 * (1 - amplitude) ** 0.5136)


def protected_pct(
    flat_pct: float,
    selective_pct: float,
    occurrence_pct: float,
    coefficient: float,
    depth_db: float,
) -> float:
    """Worst-month outage, (P_dns^0.75 + P_ds^0.75)^(4/3); never more than without diversity."""
    flat_left = flat_pct / improvement(coefficient, depth_db)
    if not selective_pct:
        return flat_left
    active_pct = 100 * activity(occurrence_pct)
    # I P_ns does not depend on the depth of a deep fade.
    correlation = max(1 - coefficient * occurrence_pct / active_pct, 0.0)
    independent_pct = active_pct * (1 - selective_correlation(correlation))
    selective_left = selective_pct**2 / max(independent_pct, selective_pct)
    return min(float((flat_left**0.75 + selective_left**0.75) ** (4 / 3)), flat_pct + selective_pct)
