"""What stands on the ground along a link."""

from dataclasses import dataclass

from pathprofile.model.checks import check_range


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """`clutter_m` is a uniform height of trees or buildings on all land."""

    clutter_m: float = 0.0

    def __post_init__(self) -> None:
        check_range(self.clutter_m, 0, 500, "The clutter height", "m", "clutter")
