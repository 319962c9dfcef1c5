"""Files for Google Earth."""

from pathprofile.writers.kml.balloon import Balloon
from pathprofile.writers.kml.document import Document, Folder, Style
from pathprofile.writers.kml.network import End, NetworkLink, NetworkMap

__all__ = ["Balloon", "Document", "End", "Folder", "NetworkLink", "NetworkMap", "Style"]
