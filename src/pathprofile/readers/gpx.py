"""Waypoints, routes and tracks from GPX."""

from collections.abc import Iterator
from typing import Literal
from xml.etree.ElementTree import Element

from pathprofile.errors import InputError
from pathprofile.readers.feature import Feature, vertex


def gpx_features(root: Element) -> Iterator[Feature]:
    shapes = [shape for shape in root if shape.tag in ("wpt", "rte", "trk")]
    # A named point of a route is a site too.
    seen = {each.findtext("name") for each in shapes if each.tag == "wpt"}
    stops = {each.findtext("name"): each for each in root.iter("rtept")}
    shapes += [each for name, each in stops.items() if name and name not in seen]
    for number, shape in enumerate(shapes, 1):
        name = (shape.findtext("name") or "").strip()
        kind: Literal["point", "line"] = "point" if shape.tag.endswith("pt") else "line"
        properties = {tag: text.strip() for tag in ("desc", "cmt") if (text := shape.findtext(tag))}
        try:
            ring = [
                vertex([point.get("lon", ""), point.get("lat", ""), point.findtext("ele") or None])
                for point in shape.iter(f"{shape.tag}pt" if kind == "line" else shape.tag)
            ]
        except InputError as error:
            yield Feature(number, name, kind, [], properties, error=str(error))
        else:
            if ring:
                yield Feature(number, name, kind, [ring], properties, "sea")
