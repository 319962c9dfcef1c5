"""The climate values of one link, each with where it came from."""

import math
from typing import NamedTuple

from pathprofile.analysis.prediction import maps
from pathprofile.analysis.prediction.notes import Notes
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.climate import RAIN_ZONES
from pathprofile.model.link import Link
from pathprofile.propagation import gases

GIVEN = Message("given")
STANDARD = Message("standard atmosphere")
_AT_HEIGHT = Message("standard, at path height")


class Sourced(NamedTuple):
    value: float
    source: Message


class Weather(NamedTuple):
    """The values in use at mid-path, and the multipath method that they allow."""

    method: str
    lat: float
    temperature_c: Sourced
    vapour_g_m3: Sourced
    pressure_hpa: Sourced
    rain_rate_mm_h: Sourced | None
    dn1: Sourced | None
    area_roughness_m: Sourced | None
    log_k: Sourced | None
    dn75: Sourced | None


def _given(value: float | None) -> Sourced | None:
    return None if value is None else Sourced(value, GIVEN)


def _mapped(value: float | None, recommendation: str) -> Sourced | None:
    if value is None:
        return None
    return Sourced(value, Message("{recommendation} map", recommendation=recommendation))


def _method(link: Link, has_maps: bool, needed: bool, notes: Notes) -> str:
    climate, design = link.climate, link.design
    possible = has_maps or climate.dn1 is not None or climate.log_k is not None
    if design.method == "p530" and needed and not possible:
        raise InputError(
            "The p530 method needs the climate at the path, and none is known. Install ITU's maps "
            "(the extra `climate`), give --dn1, or use --availability vigants.",
            "availability",
        )
    method = design.method or ("p530" if possible else "vigants")
    if needed and design.method is None:
        notes.assumptions.append(Message("Availability by the {method} method.", method=method))
    factors = design.terrain_factor, design.climate_factor
    if needed and method == "p530" and factors != (None, None):
        notes.warnings.append(
            Message(
                "The p530 method does not use the terrain and climate factors. To apply them, add "
                "--availability vigants or textbook."
            )
        )
    return method


def weather_at(link: Link, height_m: float, has_radio: bool, notes: Notes) -> Weather:
    """The user's values, then the maps' if there is a radio to predict for, then the standard's.

    The maps' air goes with p530 only, so that a textbook budget can be checked by hand.
    """
    climate = link.climate
    has_maps = has_radio and climate.use_maps and maps.installed()
    method = _method(link, has_maps, has_radio, notes)
    lat, lon = link.geodesic.point(link.geodesic.length_m / 2)

    rain = _given(climate.rain_rate_mm_h)
    if zone := climate.rain_zone:
        rain = Sourced(RAIN_ZONES[zone], Message("zone {zone}", zone=zone))
    elif has_maps:
        rain = rain or _mapped(maps.rain_rate_mm_h(lat, lon), "P.837-7")

    temperature, vapour = _given(climate.temperature_c), _given(climate.vapour_g_m3)
    pressure = _given(climate.pressure_hpa)
    dn1 = roughness = log_k = dn75 = None
    if method == "p530":
        log_k, dn75 = _given(climate.log_k), _given(climate.dn75)
        if log_k is None:
            dn1, roughness = _given(climate.dn1), _given(climate.area_roughness_m)
            if has_maps:
                dn1 = dn1 or _mapped(maps.dn1(lat, lon), "P.453")
                roughness = roughness or _mapped(maps.area_roughness_m(lat, lon), "P.530")
        if has_maps and math.isfinite(height_m):
            temperature = temperature or _mapped(maps.temperature_c(lat, lon), "P.1510-1")
            vapour = vapour or _mapped(maps.vapour_g_m3(lat, lon, height_m), "P.836-6")
            pressure = pressure or Sourced(gases.standard_pressure_hpa(height_m), _AT_HEIGHT)
    return Weather(
        method=method,
        lat=lat,
        temperature_c=temperature or Sourced(gases.STANDARD_C, STANDARD),
        vapour_g_m3=vapour or Sourced(gases.STANDARD_G_M3, STANDARD),
        pressure_hpa=pressure or Sourced(gases.STANDARD_HPA, STANDARD),
        rain_rate_mm_h=rain,
        dn1=dn1,
        area_roughness_m=roughness,
        log_k=log_k,
        dn75=dn75,
    )
