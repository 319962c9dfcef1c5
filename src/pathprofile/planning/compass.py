"""Magnetic azimuths, from the World Magnetic Model."""

from datetime import date
from functools import cache
from typing import Any

from pygeomag import GeoMag, decimal_year_from_date


@cache
def _model(year: int) -> Any:
    try:
        model = GeoMag(base_year=year)
        first, last = model.life_span  # This loads it, so threads then only read it.
    except ValueError:
        return None
    return model if first <= year < last else None


def model_name(day: date) -> str | None:
    """Such as WMM-2025; None if no installed model holds for the day."""
    model = _model(day.year)
    return str(model.model) if model else None


def magnetic_azimuth_deg(true_deg: float, lat: float, lon: float, day: date) -> float | None:
    """What a compass reads; None without a model, or too near a magnetic pole for a compass."""
    if (model := _model(day.year)) is None:
        return None
    field = model.calculate(glat=lat, glon=lon, alt=0, time=decimal_year_from_date(day))
    return None if field.in_blackout_zone else float((true_deg - field.d) % 360)
