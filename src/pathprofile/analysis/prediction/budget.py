"""The link budget, in both directions."""

from dataclasses import dataclass
from typing import NamedTuple

from pathprofile.analysis.prediction.notes import FREQUENCY, Notes
from pathprofile.analysis.prediction.weather import Weather
from pathprofile.messages import Message
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import DISH_EFFICIENCY, Modulation, Radio, Signature
from pathprofile.propagation import antennas
from pathprofile.propagation.budget import Haul, free_space_loss_db, haul, thermal_noise_dbm
from pathprofile.propagation.gases import gas_db_per_km

WANTED_MARGIN_DB = 30.0


class Levels(NamedTuple):
    """A radio at one modulation. `threshold_dbm` is also the textbook's minimum received level."""

    power_dbm: float | None = None
    threshold_dbm: float | None = None
    noise_dbm: float | None = None
    cn_db: float | None = None
    dispersive_margin_db: float | None = None
    signature: Signature | None = None


@dataclass(frozen=True)
class Terminal:
    """One end's figures. `efficiency` is set where the gain comes from the dish formula."""

    site: Site
    gain_dbi: float | None
    efficiency: float | None
    levels: Levels


@dataclass(frozen=True)
class Direction:
    """From one end's transmitter to the other's receiver; None where an input is not known.

    `fade_margin_db` is the thermal fade margin. `transmission_loss_db` holds rain for 0.01 % of
    the year where the rain is known.
    """

    eirp_dbm: float | None
    irl_dbm: float | None
    rsl_dbm: float | None
    fade_margin_db: float | None
    flat_margin_db: float | None
    transmission_loss_db: float | None
    min_power_dbm: float | None


@dataclass(frozen=True)
class Budget:
    """`net_loss_db` is from radio to radio. `gas_db_per_km` is None where the loss was given."""

    fsl_db: float
    gas_db: float
    gas_db_per_km: float | None
    diffraction_db: float | None
    path_loss_db: float | None
    net_loss_db: float | None
    wanted_margin_db: float
    haul: Haul | None
    a: Terminal
    b: Terminal
    a_to_b: Direction
    b_to_a: Direction


def _first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)


def _add(first: float | None, *others: float | None) -> float | None:
    for other in others:
        if first is None or other is None:
            return None
        first += other
    return first


def _minus(value: float | None) -> float | None:
    return None if value is None else -value


def _listed_threshold_dbm(step: Modulation, noise_dbm: float | None) -> float:
    threshold_dbm = _first(step.threshold_dbm, _add(noise_dbm, step.cn_db))
    assert threshold_dbm is not None  # Radio refuses a modulation that has neither.
    return threshold_dbm


def levels(radio: Radio | None, step: Modulation | None = None) -> Levels:
    """A radio's figures at a modulation, by default the one that the budget is for.

    A power set on the radio is the most that any other modulation sends. A threshold or C/N set
    on it moves every modulation's by the same amount.
    """
    if radio is None:
        return Levels()
    noise_dbm = None
    if radio.bandwidth_mhz is not None and radio.noise_figure_db is not None:
        noise_dbm = thermal_noise_dbm(radio.bandwidth_mhz, radio.noise_figure_db)
    power_dbm, cn_db = radio.power_dbm, radio.cn_db
    threshold_dbm = _first(radio.threshold_dbm, _add(noise_dbm, cn_db))
    selective = radio.dispersive_margin_db, radio.signature
    if reference := radio.reference:
        step = step or reference
        listed_dbm = _listed_threshold_dbm(step, noise_dbm)
        above_db = listed_dbm - _listed_threshold_dbm(reference, noise_dbm)
        threshold_dbm = _first(_add(threshold_dbm, above_db), listed_dbm)
        cn_db = _first(_add(cn_db, above_db), step.cn_db)
        if power_dbm is None or (step is not reference and step.power_dbm < power_dbm):
            power_dbm = step.power_dbm
        own = step.dispersive_margin_db, step.signature
        if selective == (None, None) or (step is not reference and own != (None, None)):
            selective = own
    cn_db = _first(cn_db, _add(threshold_dbm, _minus(noise_dbm)))
    return Levels(power_dbm, threshold_dbm, noise_dbm, cn_db, *selective)


def _terminal(site: Site, name: str, frequency_ghz: float, notes: Notes) -> Terminal:
    gain_dbi = efficiency = None
    antenna, radio = site.antenna, site.radio
    if antenna:
        gain_dbi = antennas.gain_dbi(antenna, frequency_ghz)
        if antenna.gain_dbi is None:
            efficiency = antenna.efficiency or DISH_EFFICIENCY
            if antenna.efficiency is None:
                notes.assumptions.append(Message("Dish efficiency of {share:g}.", share=efficiency))
        elif not antennas.in_band(antenna, frequency_ghz):
            notes.warnings.append(
                Message(
                    "The antenna {model} is made for {listed:g} GHz, not {ghz:g} GHz. Its gain "
                    "is taken as {gain:.1f} dBi; choose an antenna for this band.",
                    model=antenna.model,
                    listed=antenna.frequency_ghz,
                    ghz=frequency_ghz,
                    gain=gain_dbi,
                )
            )
        elif antenna.diameter_m:
            most_dbi = antennas.dish_gain_dbi(frequency_ghz, antenna.diameter_m, 1.0)
            if gain_dbi > most_dbi:
                notes.warnings.append(
                    Message(
                        "A gain of {gain:g} dBi at {site} is more than a perfect dish of {m:g} m "
                        "gives, {most:.1f} dBi. Check both.",
                        gain=gain_dbi,
                        site=name,
                        m=antenna.diameter_m,
                        most=most_dbi,
                    )
                )
    figures = levels(radio)
    if radio:
        notes.check_range(radio.model, FREQUENCY, frequency_ghz, *radio.band_ghz, "GHz")
        if radio.generic:
            notes.assumptions.append(
                Message("The radio {model} is generic, not a maker's product.", model=radio.model)
            )
        if not site.loss_db:
            notes.assumptions.append(Message("No feeder or branching loss at {site}.", site=name))
        if figures.threshold_dbm is not None and figures.noise_dbm is not None:
            _check_threshold(radio, figures.threshold_dbm, figures.noise_dbm, notes)
    return Terminal(site, gain_dbi, efficiency, figures)


def _check_threshold(radio: Radio, threshold_dbm: float, noise_dbm: float, notes: Notes) -> None:
    if radio.cn_db is None and threshold_dbm < noise_dbm:
        notes.warnings.append(
            Message(
                "The threshold of {threshold:g} dBm is under the receiver's own noise, "
                "{noise:.1f} dBm. Check it, the bandwidth and the noise figure.",
                threshold=threshold_dbm,
                noise=noise_dbm,
            )
        )
    if radio.cn_db is not None and abs(noise_dbm + radio.cn_db - threshold_dbm) > 0.05:
        notes.warnings.append(
            Message(
                "Thermal noise and C/N give a minimum received level of {level:.2f} dBm. The "
                "threshold that was given, {threshold:g} dBm, is used instead.",
                level=noise_dbm + radio.cn_db,
                threshold=threshold_dbm,
            )
        )


def _warn_of_gaps(a: Terminal, b: Terminal, notes: Notes) -> None:
    needs = {
        "--power": (a.levels.power_dbm, b.levels.power_dbm),
        "--gain": (a.gain_dbi, b.gain_dbi),
        "--threshold": (a.levels.threshold_dbm, b.levels.threshold_dbm),
    }
    missing = [
        flag if values == (None, None) else f"{flag} ({'AB'[values.index(None)]})"
        for flag, values in needs.items()
        if None in values
    ]
    if missing:
        notes.warnings.append(
            Message("The link budget is incomplete without {flags}.", flags=", ".join(missing))
        )


def _gas(link: Link, km: float, air: Weather, notes: Notes) -> tuple[float, float | None]:
    if link.design.gas_loss_db is not None:
        return link.design.gas_loss_db, None
    state = air.pressure_hpa.value, air.temperature_c.value, air.vapour_g_m3.value
    db_per_km = sum(gas_db_per_km(link.frequency_ghz, *state))
    notes.methods.append(_GAS_METHOD)
    notes.check_range("P.676", FREQUENCY, link.frequency_ghz, 1, 1000, "GHz")
    climate = link.climate
    if None in (climate.pressure_hpa, climate.temperature_c, climate.vapour_g_m3):
        notes.assumptions.append(
            Message(
                "Gas loss for air at {hpa:.0f} hPa, {celsius:.1f} °C and {vapour:.1f} g/m³.",
                hpa=state[0],
                celsius=state[1],
                vapour=state[2],
            )
        )
    return db_per_km * km, db_per_km


_GAS_METHOD = Message("Gas loss: ITU-R P.676-12 Annex 1, line by line.")


def _haul(frequency_ghz: float, distance_km: float, notes: Notes) -> Haul | None:
    found = haul(frequency_ghz)
    if found and found.reach_km and distance_km > found.reach_km:
        notes.warnings.append(
            Message(
                "At {km:.1f} km this hop exceeds the usual reach of the {band:g} GHz band, "
                "{reach:g} km. Consider a lower band or a repeater.",
                km=distance_km,
                band=found.band_ghz,
                reach=found.reach_km,
            )
        )
    return found


def link_budget(
    link: Link, weather: Weather, diffraction_db: float | None, rain_db: float, notes: Notes
) -> Budget:
    """With unknown diffraction, nothing that depends on the path loss is given."""
    f, km = link.frequency_ghz, link.geodesic.length_m / 1000
    fsl_db = free_space_loss_db(f, km)
    gas_db, db_per_km = _gas(link, km, weather, notes)
    path_db = _add(diffraction_db, fsl_db + gas_db)
    name_a, name_b = link.end_names
    a, b = _terminal(link.a, name_a, f, notes), _terminal(link.b, name_b, f, notes)
    if link.a.radio or link.b.radio:
        _warn_of_gaps(a, b, notes)
    feeders_db = link.a.loss_db + link.b.loss_db
    net_db = _add(path_db, feeders_db, _minus(a.gain_dbi), _minus(b.gain_dbi))
    wanted_db = link.design.wanted_margin_db
    wanted_db = WANTED_MARGIN_DB if wanted_db is None else wanted_db

    def direction(sender: Terminal, receiver: Terminal) -> Direction:
        threshold_dbm, radio = receiver.levels.threshold_dbm, receiver.site.radio
        eirp_dbm = _add(sender.levels.power_dbm, sender.gain_dbi, -sender.site.loss_db)
        irl_dbm = _add(eirp_dbm, _minus(path_db))
        rsl_dbm = _add(irl_dbm, receiver.gain_dbi, -receiver.site.loss_db)
        margin_db = _add(rsl_dbm, _minus(threshold_dbm))
        flat_db = _add(margin_db, -radio.degradation_db if radio else 0.0)
        loss_db = _add(net_db, rain_db)
        least_dbm = _add(loss_db, wanted_db, threshold_dbm)
        return Direction(eirp_dbm, irl_dbm, rsl_dbm, margin_db, flat_db, loss_db, least_dbm)

    there, back = direction(a, b), direction(b, a)
    if link.design.wanted_margin_db is None and there.min_power_dbm is not None:
        notes.assumptions.append(
            Message(
                "Wanted fade margin of {db:g} dB, for the minimum transmit power.", db=wanted_db
            )
        )
    losses = fsl_db, gas_db, db_per_km, diffraction_db, path_db, net_db
    return Budget(*losses, wanted_db, _haul(f, km, notes), a, b, there, back)
