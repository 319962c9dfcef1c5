"""The default clearance rules (ITU-R P.530 section 2.2.2.1)."""

from pathprofile.messages import Message
from pathprofile.model.criteria import MEDIAN_K, Criteria, Rule
from pathprofile.propagation.geometry import low_k

TROPIC_DEG = 23.44
LONG_TROPICAL_KM = 30.0
LOW_K_F1, LOW_K_TROPICAL_F1 = 0.3, 0.6

_MEDIAN_RULE = Rule(MEDIAN_K, 1.0)


def rules_for(
    criteria: Criteria, distance_km: float, lat_a: float, lat_b: float
) -> tuple[Rule, ...]:
    """The user's rules, or else 1.0 F1 at k = 4/3 and a smaller share at the path's low k."""
    if criteria.rules:
        return criteria.rules
    long_tropical = abs(lat_a + lat_b) / 2 <= TROPIC_DEG and distance_km > LONG_TROPICAL_KM
    return _MEDIAN_RULE, Rule(low_k(distance_km), LOW_K_TROPICAL_F1 if long_tropical else LOW_K_F1)


def k_text(k: float) -> str:
    """k as planners write it."""
    return {MEDIAN_K: "4/3", 2 / 3: "2/3", float("inf"): "∞"}.get(k, f"{k:.3g}")


def describe(rule: Rule) -> Message:
    share = f"{rule.f1_fraction:.2f}".removesuffix("0") + " F1"
    if rule.fixed_m:
        share += f" + {rule.fixed_m:g} m"
    return Message("{share} at k = {k}", share=share, k=k_text(rule.k))
