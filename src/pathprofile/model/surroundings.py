"""What stands on the ground along a link, and what was measured there."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.checks import check_range

Ring = tuple[tuple[float, float], ...]

DEFAULT_WIDTH_M = 20.0
SURVEY_FORMAT = 1
# Heights by ESA WorldCover class: trees, shrub, grass, crops, built, bare, ice, water, wetland,
# mangrove, moss. They are round planning figures, not measurements.
WORLDCOVER_M = (
    *((10, 15.0), (20, 3.0), (30, 0.0), (40, 2.0), (50, 15.0), (60, 0.0)),
    *((70, 0.0), (80, 0.0), (90, 1.0), (95, 15.0), (100, 0.0)),
)
WORLDCOVER_WATER = (80,)


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """A tree or building `height_m` above the ground, placed in one of three ways.

    By `lat` and `lon` it is a disc `width_m` across. By `at_km` it stands across the path for
    `width_m`. By `outline` (rings of lat, lon; the first is the outer one) it is a polygon.
    With `ground_m`, the place counts as surveyed: over the obstacle's width the terrain is moved to
    that height, its error allowance is dropped, and `height_m` replaces any other clutter.
    If that is the `highest` ground in the width, all of the width is taken to be so high.
    With `link`, it belongs to the link of that name alone.
    """

    height_m: float
    lat: float | None = None
    lon: float | None = None
    at_km: float | None = None
    outline: tuple[Ring, ...] = ()
    width_m: float = DEFAULT_WIDTH_M
    ground_m: float | None = None
    name: str = ""
    link: str = ""
    highest: bool = False

    def __post_init__(self) -> None:
        check_range(self.height_m, 0, 1000, "An obstacle's height", "m", "obstacles")
        check_range(self.width_m, 0.01, 100_000, "An obstacle's width", "m", "obstacles")
        check_range(self.ground_m, -500, 9000, "An obstacle's ground height", "m", "obstacles")
        check_range(self.at_km, 0, 500, "An obstacle's distance", "km", "obstacles")
        for lat, lon in [(self.lat, self.lon), *(each for ring in self.outline for each in ring)]:
            check_range(lat, -90, 90, "An obstacle's latitude", "°", "obstacles")
            check_range(lon, -180, 180, "An obstacle's longitude", "°", "obstacles")
        ways = [self.lat is not None, self.at_km is not None, bool(self.outline)]
        if sum(ways) != 1 or (self.lat is None) != (self.lon is None):
            raise InputError(
                "An obstacle needs one place: a latitude and longitude, a distance along the "
                "path, or an outline. Give exactly one.",
                "obstacles",
            )
        if any(len(set(ring)) < 3 for ring in self.outline):
            raise InputError("An obstacle's outline needs three corners. Redraw it.", "obstacles")


@dataclass(frozen=True, kw_only=True)
class LandCover:
    """A raster of classes, the clutter height of each class, and the classes that are water."""

    path: Path
    heights_m: tuple[tuple[int, float], ...] = WORLDCOVER_M
    water_classes: tuple[int, ...] = WORLDCOVER_WATER

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))
        for _, height_m in self.heights_m:
            check_range(height_m, 0, 500, "A land-cover height", "m", "cover-heights")


@dataclass(frozen=True, kw_only=True)
class MeasuredProfile:
    """Ground heights above sea level from A to B, joined by straight lines; NaN is unknown.

    `clutter_m`, if given, holds from each point to both its neighbours.
    """

    distance_km: tuple[float, ...]
    ground_m: tuple[float, ...]
    clutter_m: tuple[float, ...] = ()
    path: Path | None = None

    def __post_init__(self) -> None:
        count = len(self.distance_km)
        if count < 2 or len(self.ground_m) != count or len(self.clutter_m) not in (0, count):
            raise InputError(
                "A measured profile needs two or more points, each with a distance and a height. "
                "Add the missing ones.",
                "profile",
            )
        for distance_km, ground_m in zip(self.distance_km, self.ground_m, strict=True):
            check_range(distance_km, 0, 500, "A profile distance", "km", "profile")
            if not math.isnan(ground_m):
                check_range(ground_m, -500, 9000, "A profile height", "m", "profile")
        for clutter_m in self.clutter_m:
            check_range(clutter_m, 0, 1000, "A profile's clutter height", "m", "profile")
        for before, after in pairwise(self.distance_km):
            if after < before:
                raise InputError(
                    f"The profile goes back from {before:g} km to {after:g} km, but its distances "
                    "must rise from A to B. Sort it by distance.",
                    "profile",
                )


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """`clutter_m` is a uniform height of trees or buildings on all land.

    Where it, the land cover and an obstacle meet, the tallest counts.
    `profile` replaces the terrain. `_warnings` are the files' own, for each result.
    """

    clutter_m: float = 0.0
    obstacles: tuple[Obstacle, ...] = ()
    land_cover: LandCover | None = None
    profile: MeasuredProfile | None = None
    _warnings: tuple[Message, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "obstacles", tuple(self.obstacles))
        if not all(isinstance(each, Obstacle) for each in self.obstacles[:1]):
            raise InputError("`obstacles` takes Obstacle objects, not a file's name.", "obstacles")
        check_range(self.clutter_m, 0, 500, "The clutter height", "m", "clutter")
