"""A catalogue as text tables and as JSON."""

from dataclasses import asdict
from typing import Any

from pathprofile.analysis.prediction.budget import levels
from pathprofile.equipment.catalogue import NOT_LISTED, Catalogue
from pathprofile.model.radio import Antenna, Radio
from pathprofile.propagation.antennas import gain_dbi
from pathprofile.writers.rows import NO_VALUE, figure
from pathprofile.writers.terminal import column_table, printable


def _short(value: float | None) -> str:
    return NO_VALUE if value is None else f"{value:g}"


def _maker(product: Antenna | Radio) -> str:
    return "generic" if product.generic else product.maker or NO_VALUE


def _gain(antenna: Antenna, frequency_ghz: float | None) -> float | None:
    frequency_ghz = frequency_ghz or antenna.frequency_ghz
    return gain_dbi(antenna, frequency_ghz) if frequency_ghz else antenna.gain_dbi


def _antennas(catalogue: Catalogue, frequency_ghz: float | None) -> str:
    header = "Antenna", "Maker", "GHz", "Dish m", "Gain dBi", "Beam °", "F/B dB", "XPD dB"
    rows = [
        (
            *(it.model, _maker(it), _short(it.frequency_ghz), _short(it.diameter_m)),
            figure(_gain(it, frequency_ghz)),
            *map(_short, (it.beamwidth_deg, it.front_to_back_db, it.xpd_db)),
        )
        for it in catalogue.antennas
    ]
    return column_table(header, rows)


def _radio(radio: Radio) -> str:
    facts = [_maker(radio)] if radio.generic or radio.maker else []
    if radio.min_ghz and radio.max_ghz:
        facts.append(f"{radio.min_ghz:g}-{radio.max_ghz:g} GHz")
    if radio.bandwidth_mhz:
        facts.append(f"{radio.bandwidth_mhz:g} MHz")
    rows = []
    for step in radio.modulations or (None,):
        own = levels(radio, step)
        name, mbps = (step.name, step.capacity_mbps) if step else ("fixed", None)
        rows.append(
            (f"  {name}", _short(mbps), figure(own.power_dbm, 1), figure(own.threshold_dbm, 1))
        )
    table = column_table(("  Modulation", "Mbit/s", "Power dBm", "Threshold dBm"), rows)
    return printable(", ".join([f"Radio {radio.model}", *facts])) + f"\n{table}"


def catalogue_text(catalogue: Catalogue, frequency_ghz: float | None) -> str:
    antennas = [_antennas(catalogue, frequency_ghz)] if catalogue.antennas else []
    return "\n\n".join([*antennas, *map(_radio, catalogue.radios)])


def _listed(product: Antenna | Radio) -> dict[str, Any]:
    return {key: value for key, value in asdict(product).items() if key not in NOT_LISTED}


def catalogue_json(catalogue: Catalogue, frequency_ghz: float | None) -> dict[str, Any]:
    """The catalogue's own keys, with gains and thresholds worked out where they follow."""
    antennas = [_listed(it) | {"gain_dbi": _gain(it, frequency_ghz)} for it in catalogue.antennas]
    radios = [
        _listed(radio)
        | {
            "modulations": [
                asdict(step) | {"threshold_dbm": levels(radio, step).threshold_dbm}
                for step in radio.modulations
            ]
        }
        for radio in catalogue.radios
    ]
    return {"antennas": antennas, "radios": radios}
