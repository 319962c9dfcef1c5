"""Validation shared by the frozen objects."""

import math
from numbers import Real

from pathprofile.errors import InputError


def check_range(
    value: float | None,
    low: float,
    high: float,
    what: str,
    unit: str,
    field: str,
    remedy: str = "Check the value and its unit.",
) -> None:
    """Require a real number within [low, high]; None passes, as "not given"."""
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, float | int | Real) or math.isnan(value):
        raise InputError(f"{what} is {value!r}, but it must be a number. {remedy}", field)
    if not low <= value <= high:
        unit = f" {unit}" if unit else ""
        raise InputError(
            f"{what} is {value:.10g}{unit}, but it must be from {low:g} to {high:g}{unit}. "
            + remedy,
            field,
        )
