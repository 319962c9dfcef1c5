"""A result as strict JSON."""

import json
import math
from typing import Any

from pathprofile.analysis.result import End, Result
from pathprofile.clearance import Clearance, MastNeeded, Point
from pathprofile.model.criteria import Rule
from pathprofile.profile import Stretch
from pathprofile.writers.prediction_json import prediction_json

SCHEMA = 1


def strict(value: Any) -> Any:
    """The same data with null for every NaN and infinity, which JSON does not have."""
    if isinstance(value, dict):
        return {key: strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [strict(each) for each in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value


def dumps(data: Any) -> str:
    # ASCII, so that it survives whatever code page a Windows pipe has.
    return json.dumps(strict(data), indent=2, allow_nan=False)


def result_json(result: Result) -> dict[str, Any]:
    """What `link --json` prints."""
    profile, (mast_a, mast_b) = result.profile, result.clearance.masts_needed
    side = result.side
    data = {
        "schema": SCHEMA,
        "name": result.link.title,
        "distance_km": result.distance_km,
        "frequency_ghz": result.link.frequency_ghz,
        "verdict": result.verdict.value,
        "reason": result.reason,
        "warnings": result.warnings,
        "a": _end(result.a, mast_a),
        "b": _end(result.b, mast_b),
        "clearance": _clearance(result.clearance),
        "side_clearance": side
        and {
            key: getattr(side, key)
            for key in ("min_f1", "at_km", "right_m", "lat", "lon", "intrudes")
        },
        "terrain": {
            "files": [str(source.path) for source in profile.sources],
            "unknown": [_stretch(each) for each in profile.unknown_stretches],
            "filled": [_stretch(each) for each in profile.filled_stretches],
        },
        **prediction_json(result.prediction),
        "assumptions": result.assumptions,
    }
    return dict(strict(data))


def _end(end: End, needed: MastNeeded) -> dict[str, Any]:
    return {
        "name": end.name,
        "lat": end.lat,
        "lon": end.lon,
        "ground_m": end.ground_m,
        "antenna_m": end.antenna_agl_m,
        "azimuth_deg": end.azimuth_deg,
        "elevation_deg": end.elevation_deg,
        "radio_horizon_km": end.radio_horizon_km,
        "antenna_needed_m": needed.clear_m,
        "antenna_needed_without_allowance_m": needed.without_allowance_m,
    }


def _clearance(clearance: Clearance) -> dict[str, Any]:
    checks = {check.rule: check for check in clearance.checks}
    return {
        "k": clearance.k,
        "line_of_sight": clearance.line_of_sight,
        "min_f1": clearance.min_f1,
        **_point(clearance.tightest),
        "rules": [
            {
                **_rule(rule),
                "verdict": checks[rule].verdict.value if checks else "unknown",
                "min_f1": checks[rule].tightest.clearance_f1 if checks else None,
                **_point(checks[rule].tightest if checks else None),
            }
            for rule in clearance.rules
        ],
        "obstructions": [
            {**_point(each.point), **_stretch(each.stretch), "rule": _rule(each.point.rule)}
            for each in clearance.obstructions
        ],
    }


def _rule(rule: Rule) -> dict[str, Any]:
    return {"k": rule.k, "f1_fraction": rule.f1_fraction, "fixed_m": rule.fixed_m}


def _point(point: Point | None) -> dict[str, Any]:
    keys = (
        *("at_km", "lat", "lon", "clearance_m", "fresnel_radius_m"),
        *("ground_m", "clutter_m", "bulge_m", "allowance_m", "margin_m"),
    )
    return {key: getattr(point, key) if point else None for key in keys}


def _stretch(stretch: Stretch) -> dict[str, float]:
    return {"start_km": stretch.start_km, "end_km": stretch.end_km}
