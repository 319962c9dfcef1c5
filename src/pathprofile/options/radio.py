"""Options for equipment, climate and the prediction."""

from typing import Any

from pathprofile.model.climate import Climate, Design
from pathprofile.options.values import Option, Values

OPTIONS: tuple[Option[Any], ...] = ()


def equipment(values: Values, end: int) -> dict[str, Any]:
    """The keyword arguments of `Site` that describe one end's equipment."""
    return {}


def climate(values: Values) -> Climate:
    return Climate()


def design(values: Values) -> Design:
    return Design()
