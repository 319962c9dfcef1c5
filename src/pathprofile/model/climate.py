"""The weather along a link, and how its effect is predicted."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Climate:
    rain_rate_mm_h: float | None = None


@dataclass(frozen=True, kw_only=True)
class Design:
    """Choices for the whole hop that shape the budget and availability."""

    polarization: str = "V"
