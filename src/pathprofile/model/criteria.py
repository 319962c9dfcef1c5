"""What a path must clear, and the four answers."""

import math
from dataclasses import dataclass
from enum import StrEnum

from pathprofile.model.checks import check_range

MEDIAN_K = 4 / 3


class Verdict(StrEnum):
    """Members are ordered from worst to best."""

    OBSTRUCTED = "obstructed"
    UNKNOWN = "unknown"
    MARGINAL = "marginal"
    CLEAR = "clear"


@dataclass(frozen=True)
class Rule:
    """At earth radius factor `k`, clear `f1_fraction` of the first Fresnel zone plus `fixed_m`."""

    k: float = MEDIAN_K
    f1_fraction: float = 1.0
    fixed_m: float = 0.0

    def __post_init__(self) -> None:
        check_range(self.k, 0.01, math.inf, "k", "", "k", "Use 4/3 for a standard atmosphere.")
        remedy = "Give a fraction of the first Fresnel radius, such as 0.6 or 60%."
        check_range(self.f1_fraction, 0, 5, "The clearance", "F1", "clearance", remedy)
        check_range(self.fixed_m, 0, 500, "The fixed clearance", "m", "fixed-clearance")


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The rules and the terrain error allowance.

    No rules means ITU-R P.530's two for the path's length and latitude; no allowance means that of
    each elevation source. `fill_voids` interpolates across missing ground.
    """

    rules: tuple[Rule, ...] = ()
    terrain_error_m: float | None = None
    fill_voids: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", tuple(self.rules))
        check_range(self.terrain_error_m, 0, 500, "The terrain error", "m", "terrain-error")
