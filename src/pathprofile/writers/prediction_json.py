"""The groups of `link --json` that a prediction gives."""

from typing import Any

from pathprofile.analysis.prediction import Availability, Outage, Prediction
from pathprofile.analysis.prediction.answer import Target
from pathprofile.analysis.prediction.budget import Direction, Terminal
from pathprofile.analysis.prediction.outage import minutes_a_year
from pathprofile.analysis.prediction.protection import LowerAntenna
from pathprofile.analysis.prediction.reflections import Reflection
from pathprofile.analysis.prediction.weather import Sourced
from pathprofile.propagation.diffraction import DeltaBullington
from pathprofile.propagation.refraction import Duct


def _pick(source: object, *same: str, **renamed: str) -> dict[str, Any]:
    """Attributes under their own names or others; all null if there is no source."""
    names = {name: name for name in same} | renamed
    return {key: None if source is None else getattr(source, name) for key, name in names.items()}


def duct_json(duct: Duct) -> dict[str, Any]:
    figures = _pick(duct, "base_m", "top_m", "deficit_m_units", "critical_mrad")
    return {"kind": "surface" if duct.surface else "elevated", **figures}


def prediction_json(prediction: Prediction) -> dict[str, Any]:
    """Every key of `budget`, `availability` and `diffraction` is present, null if not known."""
    diffraction, refraction = prediction.diffraction, prediction.refraction
    return {
        "budget": _budget(prediction),
        "availability": _availability(prediction),
        "diffraction": {
            "median_k": _diffraction(diffraction.median if diffraction else None),
            "low_k": _diffraction(diffraction.low if diffraction else None),
        },
        "reflections": [reflection_json(each) for each in prediction.reflections],
        "refraction": {
            **_pick(refraction, "gradient_n_km", "beta0_pct"),
            "class": refraction.kind,
            "ducts": refraction.ducts and [duct_json(each) for each in refraction.ducts],
            "a_in_duct": refraction.in_duct and refraction.in_duct[0],
            "b_in_duct": refraction.in_duct and refraction.in_duct[1],
        },
        "climate": {
            name: value._asdict()
            for name, value in prediction.weather._asdict().items()
            if isinstance(value, Sourced)
        },
        "methods": list(prediction.methods),
    }


def _diffraction(loss: DeltaBullington | None) -> dict[str, Any]:
    return _pick(loss, "k", "loss_db", "knife_edge_db")


def _budget(prediction: Prediction) -> dict[str, Any]:
    budget, found = prediction.budget, prediction.availability
    return {
        **_pick(budget, "fsl_db", "gas_db", "diffraction_db", "path_loss_db", "net_loss_db"),
        "wanted_margin_db": budget.wanted_margin_db,
        "polarization": prediction.polarization,
        **_pick(budget.haul, haul="name", usual_reach_km="reach_km"),
        "a": _terminal(budget.a, prediction.lower_antennas[0]),
        "b": _terminal(budget.b, prediction.lower_antennas[1]),
        "a_to_b": _direction(budget.a_to_b, found.a_to_b if found else None),
        "b_to_a": _direction(budget.b_to_a, found.b_to_a if found else None),
    }


def _terminal(end: Terminal, lower: LowerAntenna | None) -> dict[str, Any]:
    antenna, radio = end.site.antenna, end.site.radio
    return {
        "antenna": (antenna.model or None) if antenna else None,
        **_pick(antenna, dish_m="diameter_m"),
        "gain_dbi": end.gain_dbi,
        "loss_db": end.site.loss_db,
        "radio": (radio.model or None) if radio else None,
        **_pick(radio.reference if radio else None, modulation="name"),
        **_pick(end.levels, "power_dbm", "threshold_dbm", "cn_db", thermal_noise_dbm="noise_dbm"),
        "diversity": lower
        and {
            **_pick(lower, "spacing_m", "min_f1", "diffraction_db", antenna_m="antenna_agl_m"),
            "verdict": lower.verdict.value,
        },
    }


def _direction(direction: Direction, outage: Outage | None) -> dict[str, Any]:
    return {
        **_pick(direction, "eirp_dbm", "irl_dbm", "rsl_dbm", "fade_margin_db", "flat_margin_db"),
        **_pick(outage, "effective_margin_db"),
        **_pick(direction, "transmission_loss_db", "min_power_dbm"),
    }


def _outage(outage: Outage | None) -> dict[str, Any]:
    return _pick(
        outage,
        "annual_pct",
        "rain_range",
        multipath_outage_pct="multipath_pct",
        rain_outage_pct="rain_pct",
        flat_outage_pct="flat_pct",
        selective_outage_pct="selective_pct",
        diversity_improvement="improvement",
        cross_polar_outage_pct="cross_polar_pct",
        cross_polar_rain_outage_pct="cross_polar_rain_pct",
        worst_month_multipath_outage_pct="worst_month_pct",
    )


def _minutes(outage: Outage | None) -> dict[str, float | None]:
    causes = _pick(outage, multipath="multipath_pct", rain="rain_pct", total="total_pct")
    return {key: None if pct is None else minutes_a_year(pct) for key, pct in causes.items()}


def _target(target: Target) -> dict[str, Any]:
    return {
        **_pick(target, "target_pct", "met", "extra_db"),
        **_pick(target.dish, antenna="model", dish_m="diameter_m"),
    }


def _availability(prediction: Prediction) -> dict[str, Any]:
    found: Availability | None = prediction.availability
    fading, worse = (found.fading, found.worse) if found else (None, None)
    no_xpic = found and found.without_xpic
    return {
        **_pick(fading, "method", "edition"),
        **_outage(worse),
        **_pick(prediction.rain, rain_001_db="loss_001_db"),
        "annual_bounds_pct": worse and list(worse.annual_bounds_pct),
        "outage_minutes": _minutes(worse),
        **_pick(fading, "occurrence_pct", "geoclimatic_factor", "terrain_factor", "climate_factor"),
        "a_to_b": _outage(found.a_to_b if found else None),
        "b_to_a": _outage(found.b_to_a if found else None),
        "without_xpic": no_xpic and _outage(no_xpic.worse),
        "modulations": [step._asdict() for step in prediction.modulations],
        "mean_capacity_mbps": prediction.mean_capacity_mbps,
        "target": prediction.target and _target(prediction.target),
    }


def reflection_json(found: Reflection) -> dict[str, Any]:
    return {
        **_pick(found, "at_km", "lat", "lon", "height_m", "shielded"),
        "surface": "water" if found.mirror.water else "land",
        **_pick(found, "grazing_mrad", "delay_ns", "strength", "level_db", "deepest_fade_db"),
        "spacing_a_m": found.spacing_m[0],
        "spacing_b_m": found.spacing_m[1],
    }
