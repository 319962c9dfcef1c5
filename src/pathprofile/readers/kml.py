"""Placemarks from KML and KMZ. Network links are never followed."""

import re
from collections.abc import Iterator
from typing import Literal
from xml.etree.ElementTree import Element

from pathprofile.errors import InputError
from pathprofile.readers.feature import Feature, Vertex, vertex
from pathprofile.readers.source import Archive, Source

_KINDS: dict[str, Literal["point", "line", "polygon"]] = {
    "Point": "point",
    "LineString": "line",
    "Polygon": "polygon",
    "LinearRing": "polygon",
    "Model": "point",
}
_Z_ABOVE: dict[str, Literal["ground", "sea"]] = {"relativeToGround": "ground", "absolute": "sea"}


def unzip_kml(source: Source) -> Source:
    """The main document of a KMZ."""
    archive = Archive(source)
    members = [n for n in archive.names if n.lower().endswith(".kml") and "__MACOSX" not in n]
    if not members:
        raise InputError(f"{source.name} is a zip file with no KML in it. Unzip it first.")
    main = min(members, key=lambda name: (name.count("/"), name != "doc.kml"))
    return Source(source.name, archive.read(main))


def kml_features(root: Element) -> Iterator[Feature]:
    for number, placemark in enumerate(root.iter("Placemark"), 1):
        name = (placemark.findtext("name") or "").strip()
        properties = {
            data.get("name", ""): (data.findtext("value") or data.text or "").strip()
            for tag in ("Data", "SimpleData")
            for data in placemark.iter(tag)
        }
        borders = {ring for each in placemark.iter("Polygon") for ring in each.iter("LinearRing")}
        for shape in placemark.iter():
            if shape not in borders and (kind := _KINDS.get(shape.tag)):
                z_above = _Z_ABOVE.get((shape.findtext("altitudeMode") or "").strip())
                try:
                    rings = _rings(shape)
                except InputError as error:
                    yield Feature(number, name, kind, [], properties, error=str(error))
                else:
                    yield Feature(number, name, kind, rings, properties, z_above)


def _rings(shape: Element) -> list[list[Vertex]]:
    if shape.tag == "Model":  # Its altitude is that of its base, and its size is in another file.
        return [
            [vertex([shape.findtext(f"Location/{axis}") for axis in ("longitude", "latitude")])]
        ]
    rings = []
    for part in sorted(shape, key=lambda part: part.tag == "innerBoundaryIs"):
        for element in part.iter("coordinates"):
            tuples = re.sub(" ?, ?", ",", " ".join((element.text or "").split())).split()
            if bad := next((text for text in tuples if text.rstrip(",").count(",") > 2), None):
                raise InputError(
                    f"{bad[:60]!r} is not a KML position: it must be longitude,latitude,height "
                    "with decimal points. Export it again without decimal commas."
                )
            rings.append([vertex(text.rstrip(",").split(",")) for text in tuples])
    if not rings or not all(rings):
        raise InputError("The placemark has no coordinates. Draw it again, or delete it.")
    return rings
