"""A result in the form that the page draws, so that the page calculates nothing."""

from typing import Any

import numpy as np

from pathprofile.analysis.result import Result
from pathprofile.arrays import Floats
from pathprofile.clearance.check import LEAST_F1
from pathprofile.planning.side_view import side_view
from pathprofile.writers.json_result import result_json
from pathprofile.writers.prediction_rows import availability_text
from pathprofile.writers.rows import figure
from pathprofile.writers.sections import VERDICT_WORDS, sections
from pathprofile.writers.translation import Translate

_COLUMNS = 300


def _listed(values: Floats, decimals: int = 2) -> list[float | None]:
    return [None if each != each else each for each in np.round(values, decimals).tolist()]


def _profile(result: Result) -> dict[str, Any]:
    """Heights are over the chord between the sites, so the earth is curved and the ray straight."""
    view, deciding = side_view(result, _COLUMNS), result.clearance.deciding
    lat, lon = result.profile.path.points(view.at_km * 1000)
    curves = {
        "ground": view.ground_m,
        "top": view.top_m,
        "raised": view.top_m + view.allowance_m,
        "ray": view.ray_m,
        "above": view.ray_m + view.fresnel_radius_m,
        "below": view.ray_m - view.fresnel_radius_m,
        "limit": view.limits_m.min(axis=0),
    }
    return {
        **{name: _listed(curve + view.bulge_m) for name, curve in curves.items()},
        "km": _listed(view.at_km, 4),
        "lat": _listed(lat, 6),
        "lon": _listed(np.unwrap(lon, period=360), 6),
        "ground_asl": _listed(view.ground_m, 1),
        "clearance": _listed(view.ray_m - view.top_m, 1),
        "deciding": deciding and int(np.abs(view.at_km - deciding.at_km).argmin()),
    }


def _figures(link: dict[str, Any]) -> dict[str, str]:
    """The few that stay in sight; of two directions, the worse."""

    def worse(key: str) -> float | None:
        both = (link["budget"][way][key] for way in ("a_to_b", "b_to_a"))
        return min((each for each in both if each is not None), default=None)

    annual_pct, min_f1 = link["availability"]["annual_pct"], link["clearance"]["min_f1"]
    return {
        "distance": figure(link["distance_km"]),
        "min-f1": figure(None if min_f1 == LEAST_F1 else min_f1),
        "rsl": figure(worse("rsl_dbm"), 1),
        "margin": figure(worse("fade_margin_db"), 1),
        "annual": figure(None) if annual_pct is None else availability_text(annual_pct),
    }


def link_view(result: Result, command: str, translate: Translate) -> dict[str, Any]:
    """`link` is what `link --json` prints."""
    link = result_json(result)
    return {
        "link": link,
        "word": translate(VERDICT_WORDS[result.verdict]),
        "reason": translate(result.reason),
        "warnings": [translate(each) for each in result.warnings],
        "figures": _figures(link),
        "sections": [
            {
                "title": translate(section.title),
                "rows": [
                    [
                        translate(row.label),
                        [translate(each) for each in row.values],
                        translate(row.unit),
                    ]
                    for row in section.rows
                ],
            }
            for section in sections(result)
        ],
        "profile": _profile(result),
        "command": command,
    }
