"""The survey sheet for a GPS receiver or a phone: GPX 1.1."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pathprofile.geodesy import wrap_lon
from pathprofile.planning.survey import Survey
from pathprofile.writers.report.prepare import plain
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.survey.content import stops
from pathprofile.writers.translation import translator

_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def _texts(parent: Element, **texts: str) -> Element:
    for tag, text in texts.items():
        SubElement(parent, tag).text = plain(text)
    return parent


def _point(parent: Element, tag: str, lat: float, lon: float) -> Element:
    return SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{float(wrap_lon(lon)):.7f}")


def write(title: str, surveys: Sequence[Survey], lang: str, stamp: Stamp) -> bytes:
    """A waypoint for each site and place, and for each link a track of its stretches."""
    say = translator(lang)
    root = Element("gpx", xmlns=_NAMESPACE, version="1.1", creator="pathprofile")
    _texts(SubElement(root, "metadata"), name=title)
    # A receiver keeps one waypoint of each name, and shows only its first letters.
    prefixes = [f"L{n + 1} " if len(surveys) > 1 else "" for n in range(len(surveys))]
    for prefix, survey in zip(prefixes, surveys, strict=True):
        for stop in stops(survey, stamp.day):
            facts = (f"{say(row.label)}: {row.values[0]} {row.unit}".strip() for row in stop.rows)
            about = "; ".join([survey.title, *facts])
            _texts(_point(root, "wpt", stop.lat, stop.lon), name=prefix + stop.name, desc=about)
    for prefix, survey in zip(prefixes, surveys, strict=True):
        about = " ".join(map(say, (survey.reason, *survey.notes)))
        track = _texts(SubElement(root, "trk"), name=prefix + survey.title, desc=about)
        for place in survey.places:
            segment = SubElement(track, "trkseg")
            for limit in place.limits:
                _point(segment, "trkpt", *limit)
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))
