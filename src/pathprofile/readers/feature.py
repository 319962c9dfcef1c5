"""Points, lines and polygons, whatever map file they came from."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pathprofile.errors import InputError


class Vertex(NamedTuple):
    lat: float
    lon: float
    z_m: float | None = None


@dataclass(frozen=True)
class Feature:
    """One shape. The parts of a multiple geometry are Features that share a `number`.

    `rings` holds one list of vertices; a polygon's holes follow its outline. `z_above` says what
    the file measures `z_m` from, and is None where it does not count. A shape that could not be
    read has an `error` and no rings.
    """

    number: int
    name: str
    kind: Literal["point", "line", "polygon"]
    rings: list[list[Vertex]]
    properties: dict[str, str] = field(default_factory=dict)
    z_above: Literal["ground", "sea"] | None = None
    error: str | None = None

    @property
    def is_upright(self) -> bool:
        """Whether it is a line that only rises on one spot, as a drawn mast does."""
        ring = self.rings[0] if self.rings and self.kind == "line" else []
        return len({vertex[:2] for vertex in ring}) == 1 and len({v.z_m for v in ring}) > 1


def without_labels(features: list[Feature]) -> list[Feature]:
    """Less the points that share a placemark with a line or polygon, only to hold its label."""
    labelled = {each.number for each in features if each.kind != "point" and not each.is_upright}
    return [each for each in features if each.kind != "point" or each.number not in labelled]


def vertex(numbers: object) -> Vertex:
    """A vertex from longitude, latitude and perhaps height, as texts or numbers."""
    try:
        if not isinstance(numbers, list) or any(isinstance(n, bool) for n in numbers):
            raise TypeError
        lon, lat, *rest = (float(n) for n in numbers if n is not None or len(numbers) < 3)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{str(numbers)[:60]} is not a position. It must be a longitude and a latitude, as "
            "numbers. Export the file again."
        ) from None
    if not (abs(lat) <= 90 and abs(lon) <= 180 and all(abs(z) < 1e7 for z in rest[:1])):
        raise InputError(
            f"The position {str(numbers)[:60]} is out of range. Map files hold WGS84 degrees, "
            "longitude first. Check the order, and export it as EPSG:4326."
        )
    return Vertex(lat, lon, rest[0] if rest else None)
