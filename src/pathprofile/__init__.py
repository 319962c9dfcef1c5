"""Terrain-aware path profile analysis for point-to-point microwave links.

The names in `__all__` are public and keep working in later releases. All else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pathprofile.version import __version__

if TYPE_CHECKING:
    from pathprofile.api import Result, analyze, read_links
    from pathprofile.errors import DownloadError, InputError, PathprofileError, TerrainError
    from pathprofile.model.climate import Climate, Design
    from pathprofile.model.criteria import Criteria, Rule, Verdict
    from pathprofile.model.link import Link, Site
    from pathprofile.model.radio import Antenna, Modulation, Radio, Signature
    from pathprofile.model.surroundings import Obstacle, Surroundings
    from pathprofile.planning.heights import find_heights, find_tower_heights
    from pathprofile.planning.interference import (
        ChannelledLink,
        InterferenceRules,
        analyze_interference,
    )
    from pathprofile.planning.repeaters import find_repeaters
    from pathprofile.planning.route import Repeater, analyze_route
    from pathprofile.planning.screening.matrix import Pair, matrix
    from pathprofile.planning.screening.visibility import Visibility, visibility
    from pathprofile.readers.adf import read_pattern
    from pathprofile.terrain.terrain import Terrain

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "api": ("Result", "analyze", "read_links"),
    "errors": ("DownloadError", "InputError", "PathprofileError", "TerrainError"),
    "model.climate": ("Climate", "Design"),
    "model.criteria": ("Criteria", "Rule", "Verdict"),
    "model.link": ("Link", "Site"),
    "model.radio": ("Antenna", "Modulation", "Radio", "Signature"),
    "model.surroundings": ("Obstacle", "Surroundings"),
    "planning.heights": ("find_heights", "find_tower_heights"),
    "planning.interference": ("ChannelledLink", "InterferenceRules", "analyze_interference"),
    "planning.repeaters": ("find_repeaters",),
    "planning.route": ("Repeater", "analyze_route"),
    "planning.screening.matrix": ("Pair", "matrix"),
    "planning.screening.visibility": ("Visibility", "visibility"),
    "readers.adf": ("read_pattern",),
    "terrain.terrain": ("Terrain",),
}

__all__ = [
    "Antenna",
    "ChannelledLink",
    "Climate",
    "Criteria",
    "Design",
    "DownloadError",
    "InputError",
    "InterferenceRules",
    "Link",
    "Modulation",
    "Obstacle",
    "Pair",
    "PathprofileError",
    "Radio",
    "Repeater",
    "Result",
    "Rule",
    "Signature",
    "Site",
    "Surroundings",
    "Terrain",
    "TerrainError",
    "Verdict",
    "Visibility",
    "__version__",
    "analyze",
    "analyze_interference",
    "analyze_route",
    "find_heights",
    "find_repeaters",
    "find_tower_heights",
    "matrix",
    "read_links",
    "read_pattern",
    "visibility",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
