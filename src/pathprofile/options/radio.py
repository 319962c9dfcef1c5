"""Options for equipment, climate and the prediction."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from pathprofile.equipment.catalogue import Catalogue, built_in
from pathprofile.errors import InputError
from pathprofile.files import Stamped, stamped
from pathprofile.model.climate import METHODS, RAIN_ZONES, Climate, Design
from pathprofile.model.radio import Antenna, Radio, Signature
from pathprofile.options.values import A, B, Option, Values, blaming, choice, resting_on
from pathprofile.propagation.refraction import Refractivity
from pathprofile.quantities import (
    Quantity,
    dbi,
    dbm,
    decibels,
    fraction,
    megahertz,
    metres,
    number,
    yes_or_no,
)

_POLARIZATIONS = {"horizontal": "H", "horisontal": "H", "vertical": "V", "vertikal": "V"}


def _polarization(text: str) -> str:
    return choice("H", "V")(_POLARIZATIONS.get(text.strip().casefold(), text))


def _method(text: str) -> str:
    return choice(*METHODS)(text.replace(".", ""))


def _efficiency(text: str) -> float:
    value = fraction(text)
    return value / 100 if value > 1 and "%" not in text else value


def _target(text: str) -> float:
    # A percentage has no thousands, so 99,995 is not ambiguous.
    return Quantity("%", {})(text.replace(",", "."))


def _end(name: str, parse: Any, metavar: str, text: str, *replaces: str) -> Option[Any]:
    return Option(name, parse, metavar, text, per_end=True, replaces=replaces)


gradient = Quantity("N/km", {})
_celsius = Quantity("°C", {"C": 1.0, "K": lambda v: v - 273.15})
_rain_rate = Quantity("mm/h", {"mm/hr": 1.0, "mm/jam": 1.0})

POWER = _end("power", dbm, "DBM", "Transmit power, such as 20 or 100mW.")
GAIN = _end("gain", dbi, "DBI", "Antenna gain.", "dish", "antenna")
DISH = _end("dish", metres, "M", "Dish diameter, from which the gain follows.", "antenna")
ANTENNA = _end("antenna", str.strip, "MODEL", "An antenna from the catalogue.")
EFFICIENCY = _end("efficiency", _efficiency, "SHARE", "Dish efficiency: 0.55 (default) or 55%.")
LOSS = _end("loss", decibels, "DB", "Feeder, connector and branching loss. Default 0.")
THRESHOLD = _end("threshold", dbm, "DBM", "Receiver threshold, such as -75.")
RADIO = _end("radio", str.strip, "MODEL", "A radio from the catalogue.")
MODULATION = Option(
    "modulation", str.strip, "NAME", "The radio's modulation for the budget. Default: the lowest."
)
CATALOGUE = Option(
    "catalogue", Path, "FILE", "Your antennas and radios, in TOML.", repeat=True, is_file=True
)
BANDWIDTH = _end("bandwidth", megahertz, "MHZ", "Channel bandwidth.")
NOISE_FIGURE = _end("noise-figure", decibels, "DB", "Receiver noise figure.")
CN = _end("cn", decibels, "DB", "The carrier-to-noise ratio that the receiver needs.")
DEGRADATION = _end("degradation", decibels, "DB", "Threshold degradation by interference.")
DISPERSIVE_MARGIN = _end(
    "dispersive-margin", decibels, "DB", "Dispersive fade margin, for selective fading.",
    "signature-width", "signature-depth",
)  # fmt: skip
SIGNATURE_WIDTH = _end("signature-width", megahertz, "MHZ", "Signature width, at 6.3 ns.")
SIGNATURE_DEPTH = _end("signature-depth", decibels, "DB", "Signature depth, at 6.3 ns.")
DIVERSITY_SPACING = _end(
    "diversity-spacing", metres, "M", "Space diversity: a second antenna this far below the main."
)
DIVERSITY_GAIN = _end("diversity-gain", dbi, "DBI", "Gain of that antenna. Default: the main's.")
FREQUENCY_DIVERSITY = Option(
    "frequency-diversity", megahertz, "MHZ", "Frequency diversity: the spacing of the channels."
)
POLARIZATION = Option("polarization", _polarization, "H|V", "Polarization. Default V.")
DUAL_POLAR = Option("dual-polar", yes_or_no, "", "Both polarizations share the channel.")
XPD = _end("xpd", decibels, "DB", "The antenna's cross-polar discrimination. Default 30.")
XPIF = _end("xpif", decibels, "DB", "Gain of the XPIC, typically 20. Implies --dual-polar.")
AVAILABILITY = Option(
    "availability", _method, "|".join(METHODS),
    "Multipath method. Default: p530 where its climate values are known, else vigants.",
)  # fmt: skip
TARGET = Option("target", _target, "PERCENT", "Annual availability to meet, such as 99.995.")
WANTED_MARGIN = Option(
    "wanted-margin", decibels, "DB", "Fade margin for the minimum transmit power. Default 30."
)
TERRAIN_FACTOR = Option(
    "terrain-factor", fraction, "A",
    "Vigants' a: 4 water, 1 average, 1/4 mountains. Default: from the profile's roughness.",
)  # fmt: skip
CLIMATE_FACTOR = Option(
    "climate-factor", fraction, "B",
    "Vigants' b: 1/2 hot and humid (default in the tropics), 1/4 normal, 1/8 dry.",
)  # fmt: skip
RAIN_RATE = Option(
    "rain-rate", _rain_rate, "MM/H", "Rain rate exceeded for 0.01 % of the year.",
    replaces=("rain-zone",),
)  # fmt: skip
RAIN_ZONE = Option("rain-zone", choice(*RAIN_ZONES), "A-Q", "ITU rain zone; Indonesia is in P.")
GAS_LOSS = Option("gas-loss", decibels, "DB", "Atmospheric loss, replacing the calculated one.")
TEMPERATURE = Option("temperature", _celsius, "°C", "Mean temperature, for the gas loss.")
VAPOUR = Option(
    "vapour", Quantity("g/m³", {"g/m3": 1.0}), "G/M³", "Water vapour density, for the gas loss."
)
PRESSURE = Option(
    "pressure", Quantity("hPa", {"mbar": 1.0}), "HPA", "Dry-air pressure, for the gas loss."
)
DN1 = Option("dn1", gradient, "N/KM", "P.530-17: the 1 % refractivity gradient, such as -300.")
AREA_ROUGHNESS = Option(
    "area-roughness", metres, "M", "P.530-17: deviation of terrain heights over 110 km square."
)
LOG_K = Option("log-k", number, "LOGK", "P.530-18: the value from ITU's LogK map.")
DN75 = Option("dn75", number, "N", "P.530-18: the value from ITU's dN75 map.")
REFRACTIVITY = Option(
    "refractivity", Path, "FILE", "A table of N or M by height, to look for ducts in.", is_file=True
)
NO_CLIMATE_MAPS = Option("no-climate-maps", yes_or_no, "", "Take no value from ITU's maps.")

OPTIONS: tuple[Option[Any], ...] = (
    POWER, GAIN, DISH, ANTENNA, EFFICIENCY, LOSS, THRESHOLD, RADIO, MODULATION, CATALOGUE,
    BANDWIDTH, NOISE_FIGURE, CN, DEGRADATION, DISPERSIVE_MARGIN, SIGNATURE_WIDTH, SIGNATURE_DEPTH,
    DIVERSITY_SPACING, DIVERSITY_GAIN, FREQUENCY_DIVERSITY, POLARIZATION, DUAL_POLAR, XPD, XPIF,
    AVAILABILITY, TARGET, WANTED_MARGIN, TERRAIN_FACTOR, CLIMATE_FACTOR, RAIN_RATE, RAIN_ZONE,
    GAS_LOSS, TEMPERATURE, VAPOUR, PRESSURE, DN1, AREA_ROUGHNESS, LOG_K, DN75, REFRACTIVITY,
    NO_CLIMATE_MAPS,
)  # fmt: skip

_ANTENNA_FIELDS = {
    "gain_dbi": GAIN, "diameter_m": DISH, "efficiency": EFFICIENCY, "xpd_db": XPD,
    "diversity_spacing_m": DIVERSITY_SPACING, "diversity_gain_dbi": DIVERSITY_GAIN,
}  # fmt: skip
_RADIO_FIELDS = {
    "power_dbm": POWER, "threshold_dbm": THRESHOLD, "bandwidth_mhz": BANDWIDTH,
    "noise_figure_db": NOISE_FIGURE, "cn_db": CN, "degradation_db": DEGRADATION,
    "dispersive_margin_db": DISPERSIVE_MARGIN, "xpif_db": XPIF,
}  # fmt: skip
_CLIMATE_FIELDS: dict[str, Option[Any]] = {
    "rain_rate_mm_h": RAIN_RATE, "rain_zone": RAIN_ZONE, "dn1": DN1,
    "area_roughness_m": AREA_ROUGHNESS, "log_k": LOG_K, "dn75": DN75,
    "temperature_c": TEMPERATURE, "vapour_g_m3": VAPOUR, "pressure_hpa": PRESSURE,
}  # fmt: skip
_DESIGN_FIELDS: dict[str, Option[Any]] = {
    "polarization": POLARIZATION, "method": AVAILABILITY, "gas_loss_db": GAS_LOSS,
    "terrain_factor": TERRAIN_FACTOR, "climate_factor": CLIMATE_FACTOR, "target_pct": TARGET,
    "wanted_margin_db": WANTED_MARGIN, "frequency_spacing_mhz": FREQUENCY_DIVERSITY,
    "dual_polar": DUAL_POLAR,
}  # fmt: skip


def _given(
    values: Values, options: dict[str, Option[Any]], end: int | None = None
) -> dict[str, Any]:
    found = ((name, values.get(option, end)) for name, option in options.items())
    return {name: value for name, value in found if value is not None}


def catalogue(values: Values) -> Catalogue:
    """The user's catalogues, the first on top, over the built-in one."""
    merged = built_in()
    for path in reversed(values.get_all(CATALOGUE)):
        from pathprofile.readers.catalogue import read_catalogue

        with blaming(CATALOGUE.name):
            merged = read_catalogue(path).over(merged)
    return merged


def _antenna(values: Values, end: int) -> Antenna | None:
    given = _given(values, _ANTENNA_FIELDS, end)
    if given.get("diversity_spacing_m") == 0:  # As in `--diversity-spacing 10/0`.
        del given["diversity_spacing_m"]
        given.pop("diversity_gain_dbi", None)
    if model := values.get(ANTENNA, end):
        listed = catalogue(values).antenna(model)
        diameter_m = given.pop("diameter_m", None)
        # 5 % lets a size in feet name the same dish.
        if diameter_m and listed.diameter_m and abs(diameter_m / listed.diameter_m - 1) > 0.05:
            raise InputError(
                f"The dish is given as {diameter_m:g} m, but {listed.model} measures "
                f"{listed.diameter_m:g} m. Give either --dish or --antenna.",
                DISH.name,
            )
        if "gain_dbi" in given:  # The user's gain is for the link's frequency, whatever it is.
            given["frequency_ghz"] = None
        return replace(listed, diameter_m=listed.diameter_m or diameter_m, **given)
    return Antenna(**given) if given.keys() - {"efficiency", "xpd_db"} else None


def _radio(values: Values, end: int) -> Radio | None:
    given = _given(values, _RADIO_FIELDS, end)
    if values.text(SIGNATURE_WIDTH, end) or values.text(SIGNATURE_DEPTH, end):
        given["signature"] = Signature(
            width_mhz=values.require(SIGNATURE_WIDTH, end),
            depth_db=values.require(SIGNATURE_DEPTH, end),
        )
    if model := values.get(RADIO, end):
        listed = catalogue(values).radio(model)
        if listed.generic and listed.bandwidth_mhz and "bandwidth_mhz" in given:
            wider = given["bandwidth_mhz"] / listed.bandwidth_mhz
            given["modulations"] = [
                replace(each, capacity_mbps=each.capacity_mbps * wider)
                for each in listed.modulations
            ]
        return replace(listed, modulation=values.get(MODULATION), **given)
    # Without a radio, a modulation (a column of many link lists) selects nothing.
    return Radio(**given) if given else None


@resting_on(OPTIONS)
def equipment(values: Values, end: int) -> dict[str, Any]:
    """The keyword arguments of `Site` that describe one end's equipment."""
    return {
        "antenna": _antenna(values, end),
        "radio": _radio(values, end),
        "loss_db": values.get(LOSS, end) or 0.0,
    }


@lru_cache(maxsize=4)
def _refractivity(file: Stamped) -> Refractivity:
    from pathprofile.readers.refractivity import read_refractivity

    return read_refractivity(file[0])


def refractivity(values: Values) -> Refractivity | None:
    with blaming(REFRACTIVITY.name):
        path = values.get(REFRACTIVITY)
        return _refractivity(stamped(path)) if path else None


@resting_on(OPTIONS)
def climate(values: Values) -> Climate:
    air = refractivity(values)
    return Climate(
        **_given(values, _CLIMATE_FIELDS),
        refractivity=tuple(zip(air.heights_m, air.n_units, strict=True)) if air else (),
        use_maps=not values.get(NO_CLIMATE_MAPS),
    )


@resting_on(OPTIONS)
def design(values: Values) -> Design:
    dishes = catalogue(values).antennas if values.text(CATALOGUE) else ()
    given = _given(values, _DESIGN_FIELDS)
    given.setdefault("dual_polar", any(values.get(XPIF, end) for end in (A, B)))
    return Design(**given, dishes=dishes)
