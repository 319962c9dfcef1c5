"""Options for what stands on the ground."""

from typing import Any

from pathprofile import quantities
from pathprofile.model.surroundings import Surroundings
from pathprofile.options.values import Option, Values

CLUTTER = Option("clutter", quantities.metres, "M", "Height of trees or buildings on all land.")

OPTIONS: tuple[Option[Any], ...] = (CLUTTER,)


def surroundings(values: Values) -> Surroundings:
    return Surroundings(clutter_m=values.get(CLUTTER) or 0.0)
