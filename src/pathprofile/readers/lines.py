"""Turning a line drawn on a map into hops."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from math import radians, sin

from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.readers.feature import Feature, Vertex
from pathprofile.readers.records import SiteRecord

# How far a hand-drawn line may miss a pin, or stray from straight.
SNAP_M = 25.0
_SNAP_DEG = SNAP_M / 110_000


class SiteFinder:
    """Finds the site at a place. Of two on one spot, the first listed wins."""

    def __init__(self, sites: Iterable[SiteRecord]) -> None:
        self._sites = {site.place: site for site in reversed(list(sites)) if site.place}
        self._places = sorted(self._sites)

    def at(self, vertex: Vertex) -> SiteRecord | None:
        first = bisect_left(self._places, (vertex.lat - _SNAP_DEG,))
        last = bisect_right(self._places, (vertex.lat + _SNAP_DEG,))
        near = [(Geodesic(*vertex[:2], *at).length_m, at) for at in self._places[first:last]]
        return self._sites[min(near)[1]] if near and min(near)[0] <= SNAP_M else None


def hops(line: Feature, finder: SiteFinder) -> list[tuple[Vertex, Vertex]]:
    """One hop for a straight line; one for each leg of a line that runs from site to site."""
    if line.error:
        raise InputError(line.error)
    ring = line.rings[0]
    ring = [ring[0], *(b for a, b in pairwise(ring) if a[:2] != b[:2])]
    if len(ring) > 2 and all(finder.at(vertex) for vertex in ring[1:-1]):
        return list(pairwise(ring))
    whole = Geodesic(*ring[0][:2], *ring[-1][:2])
    for vertex in ring[1:-1]:
        part = Geodesic(*ring[0][:2], *vertex[:2])
        aside_m = part.length_m * abs(sin(radians(part.azimuth_a_deg - whole.azimuth_a_deg)))
        if aside_m > SNAP_M or part.length_m > whole.length_m + SNAP_M:
            raise InputError(
                f"The line bends at {vertex.lat:.6f}, {vertex.lon:.6f}, but a link is straight. "
                "Draw one line for each hop, or put a point at each bend."
            )
    return [(ring[0], ring[-1])]
