"""How much a path fades, whatever equipment is on it."""

import math
from dataclasses import dataclass

from pathprofile.analysis.prediction.ground import Ground, polarization
from pathprofile.analysis.prediction.notes import FREQUENCY, LENGTH, Notes
from pathprofile.analysis.prediction.weather import Weather
from pathprofile.clearance import Clearance
from pathprofile.clearance.rules import TROPIC_DEG
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.propagation import multipath, rain
from pathprofile.propagation.rain import Rain

_INCLINATION = Message("a path inclination")
_LOWER_ANTENNA = Message("a lower antenna's altitude")
_DN1 = Message("a dN1")
_ROUGHNESS = Message("an area roughness")
_OCCURRENCE = Message("a multipath occurrence factor")
_RAIN_METHOD = Message(
    "Rain: ITU-R P.838-3 and P.530-17 section 2.4.1, with C0 = 0.12 + 0.4 (log(f/10))^0.8."
)
_TEXTBOOK_WARNING = Message(
    "The textbook formula uses the constant for miles with the distance in km, so its multipath "
    "outage is 4.17 times that of --availability vigants."
)


@dataclass(frozen=True, kw_only=True)
class Fading:
    """The path's figures from which any margin's outage follows.

    `occurrence_pct` is p0, for the worst month; `year_db` turns that month into the year.
    `constant`, the two factors and `roughness_m` belong to textbook and vigants (the roughness only
    where it gave the terrain factor), and `geoclimatic_factor` to p530.
    """

    method: str
    edition: str
    frequency_ghz: float
    distance_km: float
    inclination_mrad: float
    occurrence_pct: float
    year_db: float
    rain: Rain | None
    geoclimatic_factor: float | None = None
    constant: float | None = None
    terrain_factor: float | None = None
    climate_factor: float | None = None
    roughness_m: float | None = None


def link_rain(link: Link, clearance: Clearance, weather: Weather, notes: Notes) -> Rain | None:
    if weather.rain_rate_mm_h is None:
        return None
    f, length_m = link.frequency_ghz, link.geodesic.length_m
    rise_m = clearance.antenna_b_asl_m - clearance.antenna_a_asl_m
    slope_deg = 0.0 if math.isnan(rise_m) else math.degrees(math.atan(rise_m / length_m))
    notes.methods.append(_RAIN_METHOD)
    notes.check_range("P.530 rain", FREQUENCY, f, rain.MIN_GHZ, rain.MAX_GHZ, "GHz")
    notes.check_range("P.530 rain", LENGTH, length_m / 1000, 0, rain.MAX_KM, "km")
    rate = weather.rain_rate_mm_h.value
    return rain.path_rain(f, length_m / 1000, rate, polarization(link), slope_deg)


def path_fading(
    link: Link,
    ground: Ground,
    clearance: Clearance,
    weather: Weather,
    wet: Rain | None,
    notes: Notes,
) -> Fading:
    ends_m = clearance.antenna_a_asl_m, clearance.antenna_b_asl_m
    if weather.method == "p530":
        return _p530(link.frequency_ghz, ground, ends_m, weather, wet, notes)
    return _vigants(link, ground, ends_m, weather, wet, notes)


def _p530(
    f: float,
    ground: Ground,
    ends_m: tuple[float, float],
    weather: Weather,
    wet: Rain | None,
    notes: Notes,
) -> Fading:
    km = ground.distance_km
    inclination = multipath.inclination_mrad(*ends_m, km)
    if weather.log_k and weather.dn75:
        edition, log_k, dn75 = "P.530-18", weather.log_k.value, weather.dn75.value
        factor = 10**log_k
        occurrence_pct = multipath.occurrence_18_pct(f, km, *ends_m, ground.mean_m, log_k, dn75)
    else:
        assert weather.dn1 is not None
        edition, dn1 = "P.530-17", weather.dn1.value
        roughness_m = weather.area_roughness_m.value if weather.area_roughness_m else None
        factor = multipath.geoclimatic_factor(dn1, roughness_m)
        occurrence_pct = multipath.occurrence_17_pct(f, km, *ends_m, dn1, roughness_m)
        notes.check_range("P.530-17 multipath", _DN1, dn1, -860, -150, "N/km")
        if roughness_m is None:
            notes.assumptions.append(
                Message("No area roughness is known, so P.530's form for quick planning is used.")
            )
        else:
            notes.check_range("P.530-17 multipath", _ROUGHNESS, roughness_m, 6, 850, "m")
    notes.methods.append(
        Message("Multipath: ITU-R {edition} sections 2.3.1, 2.3.2 and 2.3.4.", edition=edition)
    )
    name = f"{edition} multipath"
    notes.check_range(name, LENGTH, km, 7.5, 185, "km")
    notes.check_range(name, FREQUENCY, f, 0.45, 45, "GHz")
    notes.check_range(name, _INCLINATION, inclination, 0, 37, "mrad")
    notes.check_range(name, _LOWER_ANTENNA, min(ends_m), 17, 2300, "m")
    notes.check_range(name, _OCCURRENCE, occurrence_pct, 0, multipath.MAX_OCCURRENCE_PCT, "%")
    return Fading(
        method="p530",
        edition=edition,
        frequency_ghz=f,
        distance_km=km,
        inclination_mrad=inclination,
        occurrence_pct=occurrence_pct,
        year_db=multipath.year_conversion_db(weather.lat, km, inclination),
        rain=wet,
        geoclimatic_factor=factor,
    )


def _vigants(
    link: Link,
    ground: Ground,
    ends_m: tuple[float, float],
    weather: Weather,
    wet: Rain | None,
    notes: Notes,
) -> Fading:
    f, km = link.frequency_ghz, ground.distance_km
    a, b, roughness_m = link.design.terrain_factor, link.design.climate_factor, None
    if a is None:
        roughness_m = ground.roughness_m
        a = multipath.terrain_factor(roughness_m, over_water=ground.sea_share > 0.5)
        notes.assumptions.append(
            Message(
                "Terrain factor of {a:.3g}, from the profile's roughness of {metres:.1f} m.",
                a=a,
                metres=roughness_m,
            )
        )
    if b is None:
        b = 0.5 if abs(weather.lat) <= TROPIC_DEG else 0.25
        notes.assumptions.append(Message("Climate factor of {b:g}, from the latitude.", b=b))
    constant = multipath.VIGANTS_CONSTANT
    if weather.method == "textbook":
        constant = multipath.TEXTBOOK_CONSTANT
        notes.warnings.append(_TEXTBOOK_WARNING)
    notes.methods.append(
        Message("Multipath: Vigants-Barnett, U = {c:.1e} a b f D³ 10^(-FM/10).", c=constant)
    )
    return Fading(
        method=weather.method,
        edition="Vigants-Barnett",
        frequency_ghz=f,
        distance_km=km,
        inclination_mrad=multipath.inclination_mrad(*ends_m, km),
        occurrence_pct=multipath.vigants_occurrence_pct(f, km, a, constant),
        year_db=-10 * math.log10(b),
        rain=wet,
        constant=constant,
        terrain_factor=a,
        climate_factor=b,
        roughness_m=roughness_m,
    )
