"""A route as strict JSON."""

from typing import Any

from pathprofile.analysis.prediction import Outage
from pathprofile.analysis.prediction.budget import Direction
from pathprofile.analysis.result import Result
from pathprofile.planning.route.chain import Route, RouteStudy
from pathprofile.planning.route.hop import Hop
from pathprofile.planning.route.passives import Passive
from pathprofile.writers.json_result import SCHEMA, result_json, strict

_OF_A_LEG = ("name", "distance_km", "frequency_ghz", "verdict", "reason", "a", "b", "clearance")


def route_json(study: RouteStudy) -> dict[str, Any]:
    """What `route --json` prints."""
    route = study.route
    data = {
        "schema": SCHEMA,
        "name": study.title,
        **_summary(route),
        "reason": study.reason,
        "warnings": study.warnings,
        "repeaters": [
            {"name": each.site.name, "type": each.kind, "lat": each.site.lat, "lon": each.site.lon}
            for each in route.repeaters
        ],
        "hops": [_hop(hop) for hop in route.hops],
        "comparison": [_summary(each) for each in study.comparison],
        "assumptions": study.assumptions,
        "methods": study.methods,
    }
    return dict(strict(data))


def _summary(route: Route) -> dict[str, Any]:
    weakest = route.weakest_hop
    return {
        "type": route.kind,
        "verdict": route.verdict.value,
        "distance_km": route.distance_km,
        "min_f1": route.min_f1,
        "rsl_dbm": weakest and weakest.rsl_dbm,
        "flat_margin_db": weakest and weakest.flat_margin_db,
        "availability": {
            "multipath_outage_pct": route.multipath_outage_pct,
            "rain_outage_pct": route.rain_outage_pct,
            "annual_pct": route.annual_pct,
            "target_pct": route.target_pct,
            "target_met": route.meets_target,
        },
    }


def _leg(leg: Result) -> dict[str, Any]:
    whole = result_json(leg)
    return {key: whole[key] for key in _OF_A_LEG}


def _hop(hop: Hop) -> dict[str, Any]:
    budget, found = hop.budget, hop.availability
    needed = hop.needed or (None,) * len(hop.passives)
    return {
        "name": hop.title,
        "distance_km": hop.distance_km,
        "legs": [_leg(leg) for leg in hop.legs],
        "passives": list(map(_passive, hop.passives, needed)),
        "budget": {
            "fsl_db": budget.fsl_db,
            "passive_gain_db": hop.passive_gain_db,
            "near_field_db": hop.near_field_db,
            "gas_db": budget.gas_db,
            "diffraction_db": budget.diffraction_db,
            "path_loss_db": budget.path_loss_db,
            "net_loss_db": budget.net_loss_db,
            "wanted_margin_db": budget.wanted_margin_db,
            "a_to_b": _direction(budget.a_to_b),
            "b_to_a": _direction(budget.b_to_a),
        },
        "availability": {"rain_001_db": hop.rain_001_db, **_outage(found.worse if found else None)},
    }


def _direction(direction: Direction) -> dict[str, Any]:
    keys = "eirp_dbm", "irl_dbm", "rsl_dbm", "fade_margin_db", "flat_margin_db"
    return {key: getattr(direction, key) for key in keys}


def _outage(outage: Outage | None) -> dict[str, Any]:
    return {
        "multipath_outage_pct": outage and outage.multipath_pct,
        "rain_outage_pct": outage and outage.rain_pct,
        "annual_pct": outage and outage.annual_pct,
    }


def _passive(each: Passive, needed: Passive | None) -> dict[str, Any]:
    return {
        "name": each.repeater.site.name,
        "type": each.repeater.kind,
        "gain_db": each.gain_db,
        "loss_db": each.loss_db,
        "included_angle_deg": each.facing.included_deg,
        "azimuth_deg": each.size_m and each.facing.azimuth_deg,
        "tilt_deg": each.size_m and each.facing.tilt_deg,
        "size_m": each.size_m,
        "projected_area_m2": each.projected_m2,
        "inverse_k": each.inverse_k,
        "near_field": each.in_near_field,
        "size_needed_m": needed and needed.size_m,
    }
