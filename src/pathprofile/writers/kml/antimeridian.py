"""Cutting shapes at 180°, where flat maps would otherwise join them the long way round."""

from collections.abc import Sequence
from itertools import pairwise

Vertex = Sequence[float]
"""Latitude, longitude and, where it matters, height."""


def _at_180(p: Vertex, q: Vertex) -> tuple[Vertex, Vertex]:
    """Where the short step from p to q meets 180°, as seen from p's side and from q's."""
    edge = 180.0 if p[1] > 0 else -180.0
    span = q[1] + 2 * edge - p[1]
    share = (edge - p[1]) / span if span else 0.0
    lat, _, *height = (a + share * (b - a) for a, b in zip(p, q, strict=True))
    return (lat, edge, *height), (lat, -edge, *height)


def split_line(line: Sequence[Vertex]) -> list[list[Vertex]]:
    """The parts of a line between its crossings."""
    parts = [[line[0]]]
    for p, q in pairwise(line):
        if abs(q[1] - p[1]) > 180:
            before, after = _at_180(p, q)
            parts[-1].append(before)
            parts.append([after])
        parts[-1].append(q)
    return parts


def split_ring(ring: Sequence[Vertex]) -> list[list[Vertex]]:
    """A polygon's outline as closed rings, one for each side of 180° that it lies on."""
    closed = tuple(ring[0]) == tuple(ring[-1])
    parts = split_line(ring if closed else [*ring, ring[0]])
    if len(parts) == 1:
        return parts
    sides = ([vertex for part in parts[side::2] for vertex in part] for side in (0, 1))
    return [side if tuple(side[0]) == tuple(side[-1]) else [*side, side[0]] for side in sides]
