"""Terrain-aware path profile analysis for point-to-point microwave links.

The names in `__all__` are public and keep working in later releases. All else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pathprofile.version import __version__

if TYPE_CHECKING:
    from pathprofile.analysis.analyze import analyze
    from pathprofile.errors import InputError, PathprofileError, TerrainError
    from pathprofile.model.criteria import Criteria, Rule, Verdict
    from pathprofile.model.link import Link, Site
    from pathprofile.terrain.terrain import Terrain

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "analysis.analyze": ("analyze",),
    "errors": ("InputError", "PathprofileError", "TerrainError"),
    "model.criteria": ("Criteria", "Rule", "Verdict"),
    "model.link": ("Link", "Site"),
    "terrain.terrain": ("Terrain",),
}

__all__ = [
    "Criteria",
    "InputError",
    "Link",
    "PathprofileError",
    "Rule",
    "Site",
    "Terrain",
    "TerrainError",
    "Verdict",
    "__version__",
    "analyze",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
