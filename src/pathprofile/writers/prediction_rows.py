"""A prediction as labelled rows. Of two values the first is at A, as sent or received there."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from pathprofile.analysis.prediction import Availability, Outage, Prediction
from pathprofile.analysis.prediction.outage import minutes_a_year
from pathprofile.analysis.prediction.reflections import Reflection
from pathprofile.analysis.prediction.weather import STANDARD, Sourced
from pathprofile.analysis.result import Result
from pathprofile.clearance.rules import k_text
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.radio import Antenna, Radio
from pathprofile.writers.rows import NO_VALUE, Row, Section, figure, row

T = TypeVar("T")

_HAULS = {
    "long": Message("long haul"),
    "medium": Message("medium haul"),
    "short": Message("short haul"),
}
_POLARIZATIONS = {"H": Message("horizontal"), "V": Message("vertical")}
_VERDICTS = {
    Verdict.CLEAR: Message("clear"),
    Verdict.MARGINAL: Message("marginal"),
    Verdict.OBSTRUCTED: Message("obstructed"),
    Verdict.UNKNOWN: Message("unknown"),
}
_MINUTES = Message("min/year")


def prediction_sections(result: Result) -> list[Section]:
    """Only the rows that have a value, and only the sections that have rows."""
    prediction = result.prediction
    found = prediction.availability
    sections = [
        _section(Message("Path loss"), _path_loss(prediction)),
        _section(Message("Link budget"), _budget(prediction)),
        _section(Message("Diversity"), _diversity(result)),
        _section(Message("Availability"), _availability(prediction, found) if found else ()),
        _section(Message("Adaptive modulation"), _modulations(prediction)),
        *(Section(Message("Reflection"), reflection_rows(it)) for it in prediction.reflections[:1]),
        _section(Message("Climate"), _climate(prediction) if found or prediction.rain else ()),
        _section(Message("Ducts"), _ducts(prediction)),
    ]
    return [section for section in sections if section.rows]


def _section(title: Message, rows: Iterable[Row]) -> Section:
    return Section(title, tuple(each for each in rows if set(each.values) != {NO_VALUE}))


def _each(items: Iterable[T | None], value: Callable[[T], float | None]) -> list[float | None]:
    return [None if item is None else value(item) for item in items]


def _texts(
    label: Message, items: Iterable[T | None], text: Callable[[T], str], unit: str = ""
) -> Row:
    return Row(label, tuple(NO_VALUE if i is None else text(i) or NO_VALUE for i in items), unit)


def availability_text(percent: float) -> str:
    """Five decimals, as Pathloss prints; rounding never turns an outage into 100 %."""
    return figure(min(percent, 99.99999), 5)


def _small(value: float | None) -> str:
    return NO_VALUE if value is None else f"{value:.3e}" if 0 < value < 0.001 else f"{value:.6f}"


def _path_loss(prediction: Prediction) -> Iterator[Row]:
    budget, diffraction = prediction.budget, prediction.diffraction
    yield _texts(Message("Haul class"), [budget.haul], lambda haul: _HAULS[haul.name])
    yield row(Message("Free space loss (FSL)"), "dB", budget.fsl_db)
    yield row(Message("Atmospheric absorption loss"), "dB", budget.gas_db)
    if diffraction is None:
        yield Row(Message("Diffraction loss"), (Message("unknown"),))
        return
    median, low = diffraction
    yield row(Message("Diffraction loss"), "dB", median.loss_db)
    if median.loss_db:
        yield row(Message("Single knife edge, for comparison"), "dB", median.knife_edge_db)
    if low.loss_db != median.loss_db:
        yield row(Message("Diffraction loss at k = {k}", k=k_text(low.k)), "dB", low.loss_db)
    if budget.net_loss_db is None:
        yield row(Message("Total path loss"), "dB", budget.path_loss_db)
    yield row(Message("Net path loss"), "dB", budget.net_loss_db)
    if prediction.rain:
        yield row(Message("Rain attenuation, 0.01 %"), "dB", prediction.rain.loss_001_db)


def _model(product: Antenna | Radio) -> str:
    if product.generic and "generic" not in product.model.casefold():
        return Message("{model} (generic)", model=product.model)
    return product.model


def _budget(prediction: Prediction) -> Iterator[Row]:
    budget, found = prediction.budget, prediction.availability
    ends = budget.a, budget.b
    antennas, radios = [end.site.antenna for end in ends], [end.site.radio for end in ends]
    if not any(antennas) and not any(radios):
        return
    sent, received = (budget.a_to_b, budget.b_to_a), (budget.b_to_a, budget.a_to_b)
    yield Row(Message("Polarization"), (_POLARIZATIONS[prediction.polarization],))
    yield _texts(Message("Antenna model"), antennas, _model)
    yield row(Message("Antenna diameter"), "m", *_each(antennas, lambda it: it.diameter_m))
    yield row(Message("Antenna gain"), "dBi", *(end.gain_dbi for end in ends))
    yield row(Message("Feeder and branching loss"), "dB", *(end.site.loss_db for end in ends))
    yield _texts(Message("Radio model"), radios, _model)
    yield _texts(
        Message("Modulation"), radios, lambda it: it.reference.name if it.reference else ""
    )
    yield row(Message("TX power"), "dBm", *(end.levels.power_dbm for end in ends))
    yield row(Message("EIRP"), "dBm", *(each.eirp_dbm for each in sent))
    yield row(Message("Isotropic received level (IRL)"), "dBm", *(it.irl_dbm for it in received))
    yield row(Message("Received signal level (RSL)"), "dBm", *(it.rsl_dbm for it in received))
    yield row(Message("Thermal noise"), "dBm", *(end.levels.noise_dbm for end in ends))
    yield row(Message("Required C/N"), "dB", *(end.levels.cn_db for end in ends))
    thresholds = (end.levels.threshold_dbm for end in ends)
    yield row(Message("RX threshold (minimum level)"), "dBm", *thresholds)
    yield row(Message("Thermal fade margin"), "dB", *(each.fade_margin_db for each in received))
    yield row(Message("Flat fade margin"), "dB", *(each.flat_margin_db for each in received))
    outages = (found.b_to_a, found.a_to_b) if found else (None, None)
    dispersive = _each(outages, lambda it: it.dispersive_margin_db)
    yield row(Message("Dispersive fade margin"), "dB", *dispersive)
    effective = _each(outages, lambda it: it.effective_margin_db)
    yield row(Message("Effective fade margin"), "dB", *effective)
    label = Message("Transmission loss, with rain") if prediction.rain else None
    yield row(label or Message("Transmission loss"), "dB", sent[0].transmission_loss_db)
    label = Message("Minimum TX power, {db:g} dB margin", db=budget.wanted_margin_db)
    yield row(label, "dBm", *(each.min_power_dbm for each in sent))


def _diversity(result: Result) -> Iterator[Row]:
    lower, found = result.prediction.lower_antennas, result.prediction.availability
    yield row(Message("Diversity antenna height"), "m", *_each(lower, lambda it: it.antenna_agl_m))
    yield row(Message("Diversity antenna clearance"), "F1", *_each(lower, lambda it: it.min_f1))
    yield _texts(Message("Against 0.6 F1"), lower, lambda it: _VERDICTS[it.verdict])
    yield row(Message("Frequency spacing"), "MHz", result.link.design.frequency_spacing_mhz)
    if found and any(each.diversity for each in found.receivers):
        improvements = _each((found.b_to_a, found.a_to_b), lambda it: it.improvement)
        yield row(Message("Diversity improvement factor"), "", *improvements)


def _rain_text(outage: Outage) -> str:
    if outage.rain_range == "below" and (outage.rain_pct or 0.0) < 0.001:
        return "< 0.001"
    return "> 1" if outage.rain_range == "above" else _small(outage.rain_pct)


def _availability(prediction: Prediction, found: Availability) -> Iterator[Row]:
    fading, outages = found.fading, (found.b_to_a, found.a_to_b)

    def percent(label: Message, value: Callable[[Outage], float | None]) -> Row:
        return _texts(label, outages, lambda it: _small(value(it)), "%")

    def minutes(label: Message, value: Callable[[Outage], float | None]) -> Row:
        each = (None if pct is None else minutes_a_year(pct) for pct in _each(outages, value))
        return row(label, _MINUTES, *each)

    if found.worse.flat_margin_db <= 0:
        yield Row(Message("Annual availability"), (Message("none: below threshold"),))
        yield from _target(prediction)
        return
    textbook = fading.method == "textbook"
    yield Row(Message("Multipath method"), (Message("textbook") if textbook else fading.edition,))
    yield row(Message("Terrain roughness"), "m", fading.roughness_m)
    yield row(Message("Terrain factor a"), "", fading.terrain_factor, decimals=3)
    yield row(Message("Climate factor b"), "", fading.climate_factor, decimals=3)
    if fading.geoclimatic_factor is not None:
        yield Row(Message("Geoclimatic factor"), (_small(fading.geoclimatic_factor),))
        yield Row(Message("Fade occurrence factor"), (_small(fading.occurrence_pct),), "%")
    if any(it and (it.selective_pct or it.cross_polar_pct or it.improvement > 1) for it in outages):
        yield percent(Message("Flat fading, no diversity"), lambda it: it.flat_pct)
        yield percent(Message("Selective fading, no diversity"), lambda it: it.selective_pct)
        yield from _cross_polar(found)
    yield percent(Message("Worst month multipath outage"), lambda it: it.worst_month_pct)
    yield percent(Message("Annual multipath unavailability"), lambda it: it.multipath_pct)
    if fading.rain:
        if fading.method != "p530":  # The textbook's own answer, (1 - U) 100 %.
            alone = Message("Annual multipath availability")
            yield _texts(alone, outages, lambda it: availability_text(100 - it.multipath_pct), "%")
        yield _texts(Message("Annual rain outage"), outages, _rain_text, "%")
        yield minutes(Message("Multipath outage"), lambda it: it.multipath_pct)
        yield minutes(Message("Rain outage"), lambda it: it.rain_pct)
    else:
        yield Row(Message("Annual rain outage"), (Message("not included"),))
    yield minutes(Message("Total outage"), lambda it: it.total_pct)
    label = Message("Annual availability") if fading.rain else None
    label = label or Message("Annual availability, without rain")
    yield _texts(label, outages, lambda it: availability_text(it.annual_pct), "%")
    yield from _target(prediction)


def _cross_polar(found: Availability) -> Iterator[Row]:
    outages = found.b_to_a, found.a_to_b
    label = Message("Cross-polar outage, clear air")
    yield _texts(label, outages, lambda it: _small(it.cross_polar_pct), "%")
    label = Message("Cross-polar outage, rain")
    yield _texts(label, outages, lambda it: _small(it.cross_polar_rain_pct), "%")
    if off := found.without_xpic:
        outages = off.b_to_a, off.a_to_b
        label = Message("Without XPIC, clear air")
        yield _texts(label, outages, lambda it: _small(it.cross_polar_pct), "%")
        label = Message("Without XPIC, rain")
        yield _texts(label, outages, lambda it: _small(it.cross_polar_rain_pct), "%")


def _target(prediction: Prediction) -> Iterator[Row]:
    if (target := prediction.target) is None:
        return
    label = Message("Target of {percent:.10g} %", percent=target.target_pct)
    passed = Message("PASS") if prediction.rain else Message("PASS, without rain")
    yield Row(label, (passed if target.met else Message("FAIL"),))
    if target.met:
        return
    label = Message("Extra margin needed")
    if target.extra_db is None:
        yield Row(label, (Message("margin alone cannot pass"),))
        return
    yield row(label, "dB", target.extra_db, decimals=1)
    dish = target.dish
    text = f"{dish.model}, {dish.diameter_m:g} m" if dish else Message("none in the catalogue")
    yield Row(Message("Smallest dish that passes"), (text,))


def _modulations(prediction: Prediction) -> Iterator[Row]:
    if not prediction.mean_capacity_mbps:
        return
    for step in prediction.modulations:
        label = Message(
            "{name}, {mbps:g} Mbit/s, margin {db:.1f} dB",
            name=step.name,
            mbps=step.capacity_mbps,
            db=step.flat_margin_db,
        )
        yield Row(label, (availability_text(step.annual_pct),), "%")
    yield row(Message("Mean capacity"), "Mbit/s", prediction.mean_capacity_mbps)


def reflection_rows(found: Reflection) -> tuple[Row, ...]:
    surface = Message("water") if found.mirror.water else Message("land")
    return (
        row(Message("Reflection point"), "km", found.at_km),
        Row(Message("Surface"), (surface,)),
        Row(Message("Shielded by terrain"), (Message("yes") if found.shielded else Message("no"),)),
        row(Message("Reflection loss"), "dB", found.loss_db),
        row(Message("Deepest fade"), "dB", found.deepest_fade_db),
        row(Message("Best diversity spacing"), "m", *found.spacing_m),
    )


def _climate(prediction: Prediction) -> Iterator[Row]:
    weather, refraction = prediction.weather, prediction.refraction
    values: list[tuple[Message, Sourced | None, str]] = [
        (Message("Rain rate, 0.01 %"), weather.rain_rate_mm_h, "mm/h"),
        (Message("dN1"), weather.dn1, "N/km"),
        (Message("Area roughness"), weather.area_roughness_m, "m"),
        (Message("LogK"), weather.log_k, ""),
        (Message("dN75"), weather.dn75, ""),
    ]
    air = weather.temperature_c, weather.vapour_g_m3, weather.pressure_hpa
    if prediction.budget.gas_db_per_km is None:
        pass  # The gas loss was given, so the air is not used.
    elif all(each.source == STANDARD for each in air):
        yield Row(Message("Air, for the gas loss"), (STANDARD,))
    else:
        values += [
            (Message("Temperature"), weather.temperature_c, "°C"),
            (Message("Water vapour"), weather.vapour_g_m3, "g/m³"),
            (Message("Pressure"), weather.pressure_hpa, "hPa"),
        ]
    for what, known, unit in values:
        if known:
            yield row(
                Message("{what} ({source})", what=what, source=known.source), unit, known.value
            )
    label = Message("Gradient ({kind})", kind=refraction.kind)
    yield row(label, "N/km", refraction.gradient_n_km)
    yield row(Message("Anomalous propagation, β0"), "%", refraction.beta0_pct)


def _ducts(prediction: Prediction) -> Iterator[Row]:
    refraction = prediction.refraction
    for duct in refraction.ducts or ():
        kind = Message("Surface duct") if duct.surface else Message("Elevated duct")
        yield Row(kind, (f"{duct.base_m:.0f} - {duct.top_m:.0f}",), "m")
    if refraction.in_duct:
        inside = (Message("yes") if each else Message("no") for each in refraction.in_duct)
        yield Row(Message("Antenna in a duct"), tuple(inside))
