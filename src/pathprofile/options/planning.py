"""Options of the searches for mast heights and repeaters."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.options.values import A, B, Option, Values, blaming, choice

if TYPE_CHECKING:
    from pathprofile.planning.repeaters.area import Polygon


def _whole_number(text: str) -> int:
    if not text.strip().isdecimal():
        raise InputError(f"{text!r} is not a count. Give a whole number, such as 10.")
    return int(text)


MAX_HEIGHT = Option(
    "max-height", quantities.metres, "M", "The highest antenna to propose.", per_end=True
)
MIN_HEIGHT = Option(
    "min-height", quantities.metres, "M", "The lowest antenna to propose.", per_end=True
)
FIX = Option("fix", choice("a", "b"), "a|b", "Keep this end at its --height.")
CORRIDOR = Option(
    "corridor",
    quantities.kilometres,
    "KM",
    "Search this far from the direct path. Default: half its length, from 3 to 15.",
)
WITHIN = Option(
    "within",
    Path,
    "FILE",
    "Search inside these polygons: KML or GeoJSON.",
    repeat=True,
    is_file=True,
)
EXCLUDE = Option(
    "exclude",
    Path,
    "FILE",
    "Keep out of these polygons: KML or GeoJSON.",
    repeat=True,
    is_file=True,
)
TOWERS = Option("towers", Path, "FILE", "A site list of existing towers to try too.", is_file=True)
TOWERS_ONLY = Option(
    "towers-only", quantities.yes_or_no, "", "Try only --towers, and no new place."
)
COUNT = Option("count", _whole_number, "N", "How many candidates to list. Default: 10.")

HEIGHTS_OPTIONS: tuple[Option[Any], ...] = (MAX_HEIGHT, MIN_HEIGHT, FIX)
REPEATER_OPTIONS: tuple[Option[Any], ...] = (
    MAX_HEIGHT,
    MIN_HEIGHT,
    CORRIDOR,
    WITHIN,
    EXCLUDE,
    TOWERS,
    TOWERS_ONLY,
    COUNT,
)


def per_end_m(values: Values, option: Option[float], default_m: float) -> tuple[float, float]:
    a_m, b_m = (values.get(option, end) for end in (A, B))
    return default_m if a_m is None else a_m, default_m if b_m is None else b_m


def single_m(values: Values, option: Option[float]) -> float | None:
    """A limit for a repeater, which is neither end."""
    if values.get(option, A) != values.get(option, B):
        raise InputError("A repeater is neither end A nor end B. Give one height.", option.name)
    return values.get(option, A)


def polygons(values: Values, option: Option[Path]) -> "list[Polygon]":
    from pathprofile.readers.maps import read_features

    found: list[Polygon] = []
    for path in values.get_all(option):
        with blaming(option.name):
            shapes = [each for each in read_features(path, whole=True) if each.kind == "polygon"]
            for each in shapes:
                if each.error:
                    raise InputError(f"{path}, shape {each.number} {each.name!r}: {each.error}")
            if not shapes:
                raise InputError(f"{path} holds no polygon. In Google Earth, use Add > Polygon.")
        found += [[[(v.lat, v.lon) for v in ring] for ring in each.rings] for each in shapes]
    return found
