"""Many links in one file, coloured by verdict."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pathprofile.geodesy import Geodesic
from pathprofile.model.criteria import MEDIAN_K, Verdict
from pathprofile.planning.shapes import Ray
from pathprofile.writers.colours import VERDICT_MAP_COLOURS
from pathprofile.writers.kml.balloon import Balloon, Row
from pathprofile.writers.kml.document import Data, Document, Style

# Coarser than a single link's ray, which keeps a large network small.
_SAG_M = 0.25
# Beyond this many, names would hide the map; each still shows in its balloon and in the list.
_MAX_LABELLED_SITES = 2000

# Widths differ too, for those who cannot tell red from green.
_WIDTHS = {Verdict.OBSTRUCTED: 4.5, Verdict.UNKNOWN: 1.5, Verdict.MARGINAL: 3.0, Verdict.CLEAR: 2.0}
_STYLES: dict[Verdict | None, Style] = {
    **{verdict: Style(VERDICT_MAP_COLOURS[verdict], _WIDTHS[verdict]) for verdict in Verdict},
    None: Style("#c77dff", 1.5),
}


class End(NamedTuple):
    """A link's end. `antenna_asl_m` is above sea level; None or NaN where the ground is unknown."""

    name: str
    lat: float
    lon: float
    antenna_asl_m: float | None = None


class NetworkLink(NamedTuple):
    """All that the map needs of a link. No `verdict` means that it could not be analysed."""

    title: str
    a: End
    b: End
    verdict: Verdict | None
    rows: Sequence[Row] = ()
    k: float = MEDIAN_K
    data: Data = ()


class NetworkMap:
    """Call `add` for each link, then `kml` or `kmz`. `notes` go in the file's own balloon."""

    def __init__(self, title: str, notes: Sequence[str] = ()) -> None:
        self._document = Document(title, Balloon(notes) if notes else None)
        self._folders = {verdict: self._document.folder("") for verdict in _STYLES}
        self._site_folder = self._document.folder("Sites")
        self._counts: Counter[Verdict | None] = Counter()
        self._site_is_drawn: dict[tuple[str, float, float], bool] = {}

    def add(self, link: NetworkLink) -> None:
        verdict = link.verdict and Verdict(link.verdict)
        label = verdict.value.capitalize() if verdict else "Not analysed"
        self._counts[verdict] += 1
        folder = self._folders[verdict]
        folder.name = f"{label} ({self._counts[verdict]:,})"
        balloon = Balloon([label], link.rows)
        folder.line(link.title, _vertices(link), _STYLES[verdict], balloon, link.data)
        self.add_site(link.a)
        self.add_site(link.b)

    def add_site(self, site: End) -> None:
        """Pin a site, which need not have a link. `add` does this for both ends."""
        self._site_is_drawn.setdefault((site.name, site.lat, site.lon), False)

    def kml(self) -> bytes:
        return self.finished().kml()

    def kmz(self) -> bytes:
        return self.finished().kmz()

    def finished(self) -> Document:
        style = Style(label=len(self._site_is_drawn) <= _MAX_LABELLED_SITES)
        for (name, lat, lon), drawn in self._site_is_drawn.items():
            if not drawn:
                self._site_folder.point(name, (lat, lon), style, Balloon([f"{lat:.6f}, {lon:.6f}"]))
                self._site_is_drawn[name, lat, lon] = True
        return self._document


def _vertices(link: NetworkLink) -> Sequence[Sequence[float]]:
    """The ray where it passes; otherwise a line on the ground, which no hill can swallow."""
    a, b = link.a, link.b
    passes = link.verdict in (Verdict.CLEAR, Verdict.MARGINAL)
    a_m, b_m = a.antenna_asl_m, b.antenna_asl_m
    if not passes or a_m is None or b_m is None or math.isnan(a_m + b_m):
        return [(a.lat, a.lon), (b.lat, b.lon)]
    ray = Ray(Geodesic(a.lat, a.lon, b.lat, b.lon), a_m, b_m, link.k)
    vertices: list[list[float]] = ray.line(_SAG_M).tolist()
    return vertices
