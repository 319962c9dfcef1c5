"""The refraction along a link, and the ducts of the user's own atmosphere."""

from typing import NamedTuple

import numpy as np

from pathprofile.clearance import Clearance
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.profile import Profile
from pathprofile.propagation.refraction import (
    Duct,
    Refractivity,
    find_ducts,
    gradient_from_k,
    refraction_class,
)


class Refraction(NamedTuple):
    """The gradient that the first rule's k stands for, and how often gradients are anomalous.

    `ducts` and `in_duct` (A, B) are None without a refractivity table, or with a site's ground
    unknown.
    """

    gradient_n_km: float
    kind: Message
    beta0_pct: float | None
    ducts: tuple[Duct, ...] | None = None
    in_duct: tuple[bool, ...] | None = None
    warnings: tuple[Message, ...] = ()


def refraction_at(
    link: Link, profile: Profile, clearance: Clearance, beta0_pct: float | None
) -> Refraction:
    gradient = gradient_from_k(clearance.k)
    refraction = Refraction(gradient, refraction_class(gradient), beta0_pct)
    if not (link.climate.refractivity and clearance.checks):
        return refraction
    air = Refractivity(*zip(*link.climate.refractivity, strict=True))
    a_m, b_m = antennas_m = clearance.antenna_a_asl_m, clearance.antenna_b_asl_m
    ducts = find_ducts(air, min(float(np.nanmin(profile.ground_m)), *antennas_m))
    in_duct = tuple(any(duct.holds(height_m) for duct in ducts) for height_m in antennas_m)
    warnings = []
    for name, inside in zip(link.end_names, in_duct, strict=True):
        if inside:
            warnings.append(
                Message(
                    "The antenna at {site} is inside a duct, which can cause long fades that the "
                    "availability does not include. `pathprofile ducts` traces the rays.",
                    site=name,
                )
            )
    if min(antennas_m) < air.heights_m[0] or max(antennas_m) > air.heights_m[-1]:
        warnings.append(
            Message(
                "The table covers {low:g} to {high:g} m above sea level, but the antennas are at "
                "{a:.0f} and {b:.0f} m. Outside it the gradient is taken as standard.",
                low=air.heights_m[0],
                high=air.heights_m[-1],
                a=a_m,
                b=b_m,
            )
        )
    return refraction._replace(ducts=ducts, in_duct=in_duct, warnings=tuple(warnings))
