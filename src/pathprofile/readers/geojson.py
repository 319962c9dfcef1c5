"""Features from GeoJSON (RFC 7946)."""

import json
import re
from collections.abc import Iterator
from typing import Any, Literal

from pathprofile.errors import InputError
from pathprofile.readers.feature import Feature, Vertex, vertex
from pathprofile.readers.sheet import as_cell
from pathprofile.readers.source import Source, decode

_KINDS: dict[str, Literal["point", "line", "polygon"]] = {
    "Point": "point",
    "LineString": "line",
    "Polygon": "polygon",
}
_NO_COORDINATES = "The feature has no coordinates. Draw it again, or delete it."


def geojson_features(source: Source) -> Iterator[Feature]:
    text = decode(source)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name} is not valid JSON ({error}). Export it again.") from error
    if not isinstance(document, dict) or "type" not in document:
        raise InputError(f"{source.name} is JSON, but not GeoJSON. Export it as GeoJSON.")
    if (crs := document.get("crs")) and not re.search(r"CRS:?84|4326|4979", str(crs)):
        raise InputError(
            f"{source.name} has the coordinate system {str(crs)[:90]}, but GeoJSON must be in "
            "WGS84 degrees. Export it as EPSG:4326."
        )
    usual = _KINDS["LineString" if 'LineString"' in text else "Point"]
    for number, item in enumerate(_list(document.get("features", [document])), 1):
        item = _object(item)
        properties = {key: _cell(value) for key, value in _object(item.get("properties")).items()}
        name = next((text for key, text in properties.items() if key.lower() == "name"), "")
        geometry = _object(item.get("geometry", item))
        if not geometry and "geometry" in item:
            yield Feature(number, name, usual, [], properties, error=_NO_COORDINATES)
        for shape in map(_object, _list(geometry.get("geometries", [geometry]))):
            shape_type, coordinates = str(shape.get("type")), shape.get("coordinates")
            if kind := _KINDS.get(shape_type.removeprefix("Multi")):
                for part in _list(coordinates) if shape_type.startswith("Multi") else [coordinates]:
                    try:
                        yield Feature(number, name, kind, _rings(kind, part), properties, "sea")
                    except InputError as error:
                        yield Feature(number, name, kind, [], properties, error=str(error))


def _cell(value: object) -> str:
    # JSON can spell half of a surrogate pair, which no output could encode.
    return as_cell(value.encode(errors="replace").decode() if isinstance(value, str) else value)


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _rings(kind: str, coordinates: object) -> list[list[Vertex]]:
    nested = {"point": [[coordinates]], "line": [coordinates]}.get(kind, coordinates)
    rings = [[vertex(position) for position in _list(ring)] for ring in _list(nested)]
    if not rings or not all(rings):
        raise InputError(_NO_COORDINATES)
    return rings
