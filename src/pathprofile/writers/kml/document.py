"""A small, safe KML builder: the only module that touches simplekml.

simplekml makes each feature. Its output is then tidied, since it numbers ids across the process,
orders elements against the schema and lets text through unescaped. A feature is kept only as its
finished bytes, so a document may hold very many.

Vertices are (latitude, longitude), which lies on the ground, or (latitude, longitude, height
above sea level).
"""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import simplekml

from pathprofile.writers.kml.antimeridian import Vertex, split_line, split_ring
from pathprofile.writers.kml.balloon import Balloon

Data = Sequence[tuple[str, str]]

_HEAD = b'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
_ICONS = "http://maps.google.com/mapfiles/kml/shapes/{}.png"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

# One order that satisfies the KML 2.2 schema in every parent used here. Other tags go last.
_ORDER = (
    "name visibility open Snippet description LookAt styleUrl ExtendedData color colorMode "
    "drawOrder scale longitude latitude altitude heading tilt range Icon extrude tessellate "
    "altitudeMode IconStyle LabelStyle LineStyle PolyStyle BalloonStyle"
)
_RANKS = {tag: rank for rank, tag in enumerate(_ORDER.split())}


@dataclass(frozen=True)
class Style:
    """How a feature looks. `colour` is #rrggbb; `icon` names one of Google Earth's own shapes.

    A `width` of 0 leaves polygons without an outline, and `label=False` hides a point's name.
    """

    colour: str = "#ffffff"
    width: float = 2.0
    fill_opacity: float = 0.3
    icon: str = "placemark_circle"
    label: bool = True


def _kml_colour(colour: str, opacity: float = 1.0) -> str:
    return f"{round(opacity * 255):02x}{colour[5:7]}{colour[3:5]}{colour[1:3]}".lower()


def _coordinates(vertices: Iterable[Vertex]) -> list[tuple[str, str, str]]:
    """Longitude first, to a centimetre."""
    written = []
    for lat, lon, *height in vertices:
        if not math.isfinite(lat + lon + sum(height)):
            raise ValueError(f"A KML vertex must be finite, not {(lat, lon, *height)}.")
        written.append((f"{lon:.7f}", f"{lat:.7f}", f"{height[0]:.2f}" if height else "0"))
    return written


def _placing(vertex: Vertex) -> dict[str, Any]:
    return {"altitudemode": "absolute"} if len(vertex) == 3 else {"tessellate": 1}


def _tidy(element: ElementTree.Element, **texts: str | None) -> ElementTree.Element:
    """Add elements of plain text, drop simplekml's ids and put everything in the schema's order."""
    for tag, text in texts.items():
        if text is not None:
            ElementTree.SubElement(element, tag).text = _NOT_XML.sub(" ", text)
    for each in element.iter():
        each.attrib.pop("id", None)
        if len(each) > 1:
            each[:] = sorted(each, key=lambda child: _RANKS.get(child.tag, len(_RANKS)))
    return element


def _bytes(element: ElementTree.Element) -> bytes:
    return ElementTree.tostring(element, encoding="unicode").encode() + b"\n"


class Folder:
    """Features and further folders, in the order added. An empty folder is left out."""

    def __init__(self, document: "Document", name: str, visible: bool = True) -> None:
        self.name = name
        self._document, self._visible = document, visible
        self._children: list[bytes | Folder] = []

    def folder(self, name: str, visible: bool = True) -> "Folder":
        """Add a folder. What is put in one that is not `visible` starts switched off."""
        folder = Folder(self._document, name, visible and self._visible)
        self._children.append(folder)
        return folder

    def point(
        self,
        name: str,
        at: Vertex,
        style: Style,
        balloon: Balloon | None = None,
        *,
        stem: bool = False,
        above_ground: bool = False,
    ) -> None:
        """Add a pin. `stem` joins it to the ground; `above_ground` measures its height from it."""
        holder = simplekml.Folder()
        point = holder.newpoint(coords=_coordinates([at]), extrude=1 if stem else None)
        if len(at) == 3:
            point.altitudemode = "relativeToGround" if above_ground else "absolute"
        self._add(holder, name, style, balloon)

    def line(
        self,
        name: str,
        vertices: Sequence[Vertex],
        style: Style,
        balloon: Balloon | None = None,
        data: Data = (),
    ) -> None:
        """Add a line. One with heights runs in straight chords, so give it enough vertices."""
        self.lines(name, [vertices], style, balloon, data)

    def lines(
        self,
        name: str,
        lines: Iterable[Sequence[Vertex]],
        style: Style,
        balloon: Balloon | None = None,
        data: Data = (),
    ) -> None:
        """Add several lines as one feature. `data` are attributes, for programs that read it."""
        parts = [part for line in lines for part in split_line(line)]
        holder = simplekml.Folder()
        parent = holder.newmultigeometry() if len(parts) != 1 else holder
        for part in parts:
            parent.newlinestring(coords=_coordinates(part), **_placing(part[0]))
        if parts:
            self._add(holder, name, style, balloon, data)

    def polygons(
        self,
        name: str,
        outlines: Iterable[Sequence[Vertex]],
        style: Style,
        balloon: Balloon | None = None,
    ) -> None:
        """Add polygons without holes as one feature. Outlines need not be closed."""
        rings = [ring for outline in outlines for ring in split_ring(outline)]
        holder = simplekml.Folder()
        parent = holder.newmultigeometry() if len(rings) != 1 else holder
        for ring in rings:
            parent.newpolygon(outerboundaryis=_coordinates(ring), **_placing(ring[0]))
        if rings:
            self._add(holder, name, style, balloon)

    def overlay(
        self, name: str, image: str, bounds: tuple[float, float, float, float], opacity: float = 1.0
    ) -> None:
        """Drape an attached image, gridded in degrees, over (west, south, east, north).

        `west` or `east` may run past 180, as Google's reference asks, against the 2.2 schema.
        """
        west, south, east, north = bounds
        holder = simplekml.Folder()
        overlay = holder.newgroundoverlay(color=_kml_colour("#ffffff", opacity))
        overlay.icon.href = image
        overlay.latlonbox = simplekml.LatLonBox(north=north, south=south, east=east, west=west)
        self._add(holder, name)

    def legend(self, name: str, image: str) -> None:
        """Fix an attached image in the lower left corner of the screen."""
        holder = simplekml.Folder()
        overlay = holder.newscreenoverlay()
        overlay.icon.href = image
        fraction = {"xunits": "fraction", "yunits": "fraction"}
        overlay.overlayxy = simplekml.OverlayXY(x=0, y=0, **fraction)
        overlay.screenxy = simplekml.ScreenXY(x=0.01, y=0.06, **fraction)
        self._add(holder, name)

    def _add(
        self,
        holder: Any,
        name: str,
        style: Style | None = None,
        balloon: Balloon | None = None,
        data: Data = (),
    ) -> None:
        feature = ElementTree.fromstring(str(holder))[-1]
        if balloon:  # Or the list of places would show the balloon's first lines.
            ElementTree.SubElement(feature, "Snippet", maxLines="0")
        if data:
            extended = ElementTree.SubElement(feature, "ExtendedData")
            for key, text in data:
                _tidy(ElementTree.SubElement(extended, "Data", name=key), value=text)
        _tidy(
            feature,
            name=name,
            visibility=None if self._visible else "0",
            description=balloon.html(name) if balloon else None,
            styleUrl=f"#{self._document.style_id(style)}" if style else None,
        )
        self._children.append(_bytes(feature))

    @property
    def is_empty(self) -> bool:
        return all(isinstance(child, Folder) and child.is_empty for child in self._children)

    def _heading(self) -> list[ElementTree.Element]:
        visibility = None if self._visible else "0"
        return list(_tidy(ElementTree.Element("Folder"), name=self.name, visibility=visibility))

    def _chunks(self, tag: bytes = b"Folder") -> Iterator[bytes]:
        yield b"<%s>\n" % tag
        yield from map(_bytes, self._heading())
        for child in self._children:
            if isinstance(child, bytes):
                yield child
            elif not child.is_empty:
                yield from child._chunks()
        yield b"</%s>\n" % tag


class Document(Folder):
    """A whole file. The same calls always give the same bytes."""

    def __init__(self, name: str, balloon: Balloon | None = None) -> None:
        super().__init__(self, name)
        self.balloon = balloon
        self._styles: dict[Style, str] = {}
        self._files: dict[str, bytes] = {}
        self._view: Any = None

    def style_id(self, style: Style) -> str:
        return self._styles.setdefault(style, f"style{len(self._styles) + 1}")

    def attach(self, png: bytes) -> str:
        """Pack a picture into the KMZ, and return its address for a balloon or an overlay."""
        address = f"files/picture{len(self._files) + 1}.png"
        self._files[address] = png
        return address

    def look_at(self, at: Vertex, range_m: float, heading_deg: float, tilt_deg: float) -> None:
        """Set the view that the file opens with."""
        ((lon, lat, height),) = _coordinates([at])
        self._view = simplekml.LookAt(
            latitude=lat,
            longitude=lon,
            altitude=height,
            altitudemode="absolute" if len(at) == 3 else None,
            range=f"{range_m:.0f}",
            heading=f"{heading_deg % 360:.1f}",
            tilt=f"{tilt_deg:.1f}",
        )

    def kml(self) -> bytes:
        """The document as plain KML, which cannot hold pictures."""
        if self._files:
            raise ValueError("A document with pictures must be written as KMZ.")
        return b"".join(self._whole())

    def kmz(self) -> bytes:
        """The document and its pictures, zipped."""
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            with archive.open(_member("doc.kml"), "w") as file:  # Google Earth reads the first.
                file.writelines(self._whole())
            for address, content in self._files.items():
                archive.writestr(_member(address), content)
        return packed.getvalue()

    def _whole(self) -> Iterator[bytes]:
        yield _HEAD
        yield from self._chunks(b"Document")
        yield b"</kml>\n"

    def _heading(self) -> list[ElementTree.Element]:
        heading = ElementTree.Element("Document")
        description = self.balloon.html(self.name) if self.balloon else None
        if description:
            ElementTree.SubElement(heading, "Snippet", maxLines="0")
        if self._view:
            heading.append(ElementTree.fromstring(f"<LookAt>{self._view}</LookAt>"))
        # Without a style of its own, the balloon would show the name as HTML.
        style_url = f"#{self.style_id(Style())}" if description else None
        _tidy(heading, name=self.name, open="1", description=description, styleUrl=style_url)
        return [*heading, *(_style_element(style, id_) for style, id_ in self._styles.items())]


def _style_element(style: Style, style_id: str) -> ElementTree.Element:
    made = simplekml.Style()
    made.iconstyle.color = made.linestyle.color = _kml_colour(style.colour)
    made.iconstyle.icon.href = _ICONS.format(style.icon)
    made.labelstyle.scale = 0.9 if style.label else 0
    made.linestyle.width = style.width
    made.polystyle.color = _kml_colour(style.colour, style.fill_opacity)
    made.polystyle.outline = int(style.width > 0)
    made.balloonstyle.text = "$[description]"  # The default adds the name, as HTML.
    element = _tidy(ElementTree.fromstring(str(made)))
    element.set("id", style_id)
    return element


def _member(name: str) -> zipfile.ZipInfo:
    """A zip entry without the clock's time or the system's name."""
    member = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
    member.compress_type, member.create_system = zipfile.ZIP_DEFLATED, 3
    member.external_attr = 0o644 << 16
    return member
