"""Any map file: KML, KMZ, GPX or GeoJSON, told apart by its contents."""

from itertools import islice

from pathprofile.errors import InputError
from pathprofile.readers.feature import Feature
from pathprofile.readers.geojson import geojson_features
from pathprofile.readers.gpx import gpx_features
from pathprofile.readers.kml import kml_features, unzip_kml
from pathprofile.readers.source import MAX_ROWS, Readable, Source, check_limit, load, parse_xml
from pathprofile.readers.workbook import is_workbook


def _opening(source: Source) -> bytes:
    """The first characters, whatever the encoding."""
    return source.data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()


def is_map(source: Source) -> bool:
    if source.is_zip:
        return not is_workbook(source)
    opening = _opening(source)
    return opening.startswith((b"{", b"<?xml", b"<kml", b"<gpx", b"<!--", b"<!doctype kml"))


def read_features(file: Readable, whole: bool = False) -> list[Feature]:
    """Every point, line and polygon in a map file. With `whole`, none may lie behind a link."""
    source = load(file)
    if source.is_zip:
        source = unzip_kml(source)
    if _opening(source).startswith((b"{", b"[")):
        found = geojson_features(source)
    else:
        root = parse_xml(source)
        if root.tag not in ("kml", "gpx", "Document", "Folder", "Placemark"):
            raise InputError(
                f"{source.name} is XML of the kind <{root.tag[:40]}>, but only KML and GPX are "
                "read. Save it as KML, XLSX or CSV."
            )
        if root.find(".//NetworkLink") is not None and (whole or root.find(".//Placemark") is None):
            raise InputError(
                f"{source.name} holds network links, which are never followed. In Google "
                "Earth, save the linked places themselves."
            )
        found = gpx_features(root) if root.tag == "gpx" else kml_features(root)
    features = list(islice(found, MAX_ROWS + 1))
    check_limit(source.name, len(features), MAX_ROWS, "shapes")
    return features
