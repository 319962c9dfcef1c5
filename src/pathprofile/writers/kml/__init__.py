"""Files for Google Earth."""

from pathprofile.writers.kml.balloon import Balloon, section_rows
from pathprofile.writers.kml.document import Document, Folder, Style
from pathprofile.writers.kml.link import add_link, link_balloon, link_kml, link_kmz
from pathprofile.writers.kml.network import End, NetworkLink, NetworkMap

__all__ = [
    "Balloon",
    "Document",
    "End",
    "Folder",
    "NetworkLink",
    "NetworkMap",
    "Style",
    "add_link",
    "link_balloon",
    "link_kml",
    "link_kmz",
    "section_rows",
]
