"""Options for what stands on the ground."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.files import Stamped, stamped
from pathprofile.messages import Message
from pathprofile.model.surroundings import (
    WORLDCOVER_M,
    WORLDCOVER_WATER,
    LandCover,
    MeasuredProfile,
    Obstacle,
    Surroundings,
)
from pathprofile.options.values import Option, Values, blaming


def _class_heights(text: str) -> dict[int, float | None]:
    """Heights by class; None for water."""
    heights = {}
    for part in text.replace(";", " ").split():
        code, _, height = part.partition("=")
        if not code.isdecimal() or not height:
            raise InputError(f"{part!r} is not CLASS=METRES. Write such as '10=25;50=12;80=water'.")
        heights[int(code)] = None if height.casefold() == "water" else quantities.metres(height)
    return heights


CLUTTER = Option("clutter", quantities.metres, "M", "Height of trees or buildings on all land.")
OBSTACLES = Option(
    "obstacles",
    Path,
    "FILE",
    "Trees and buildings, or a filled-in survey sheet: a table, KML or GeoJSON. May be repeated.",
    repeat=True,
    adds=True,
    is_file=True,
)
LAND_COVER = Option(
    "land-cover",
    Path,
    "PATH",
    "Land-cover raster or folder, in WorldCover's classes.",
    is_file=True,
)
COVER_HEIGHTS = Option(
    "cover-heights",
    _class_heights,
    "LIST",
    "Heights of land-cover classes, over WorldCover's: '10=25;50=12;80=water'.",
)
PROFILE = Option(
    "profile",
    Path,
    "FILE",
    "Measured distances and heights, in place of the terrain.",
    is_file=True,
)

OPTIONS: tuple[Option[Any], ...] = (CLUTTER, OBSTACLES, LAND_COVER, COVER_HEIGHTS, PROFILE)


@lru_cache(maxsize=4)
def _obstacles(files: tuple[Stamped, ...]) -> tuple[tuple[Obstacle, ...], list[Message]]:
    from pathprofile.readers.obstacles import read_obstacles

    read = [read_obstacles(path) for path, *_ in files]
    return tuple(each for found, _ in read for each in found), [w for _, told in read for w in told]


@lru_cache(maxsize=4)
def _profile(file: Stamped) -> tuple[MeasuredProfile, list[Message]]:
    from pathprofile.readers.measured import read_profile

    return read_profile(file[0])


def _land_cover(values: Values) -> LandCover | None:
    path, given = values.get(LAND_COVER), values.get(COVER_HEIGHTS) or {}
    if path is None:
        return None
    heights = dict(WORLDCOVER_M) | dict.fromkeys(WORLDCOVER_WATER) | given
    return LandCover(
        path=path,
        heights_m=tuple((code, height or 0.0) for code, height in heights.items()),
        water_classes=tuple(code for code, height in heights.items() if height is None),
    )


def surroundings(values: Values) -> Surroundings:
    with blaming(OBSTACLES.name):
        files = tuple(map(stamped, values.get_all(OBSTACLES)))
        obstacles, warnings = _obstacles(files) if files else ((), [])
    with blaming(PROFILE.name):
        path = values.get(PROFILE)
        profile, more = _profile(stamped(path)) if path else (None, [])
    return Surroundings(
        clutter_m=values.get(CLUTTER) or 0.0,
        obstacles=obstacles,
        land_cover=_land_cover(values),
        profile=profile,
        _warnings=(*warnings, *more),
    )


def unclaimed(obstacles: Sequence[Obstacle], titles: Iterable[str]) -> list[Message]:
    """A warning for obstacles that name none of these links: a mistyped name would lose them."""
    if not any(each.link for each in obstacles):
        return []
    from pathprofile.profile.obstacles import unclaimed_names

    if not (names := unclaimed_names(obstacles, titles)):
        return []
    return [
        Message(
            "Obstacles that name these links were left out, since there is no such link here: "
            "{names}.",
            names=", ".join(names[:10]) + ", …" * (len(names) > 10),
        )
    ]


def check_not_filled_in(sheet: Path) -> None:
    """Refuse to write a new survey sheet over one that holds a surveyor's work."""
    if sheet.suffix.lower() != ".xlsx" or not sheet.is_file():
        return
    from pathprofile.readers.obstacles import holds_measurements

    if holds_measurements(sheet):
        raise InputError(
            f"{sheet} holds measurements, which a new sheet would erase. Choose another name.",
            "survey",
        )
