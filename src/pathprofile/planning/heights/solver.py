"""One height for each tower, with the least sum of squares over all hops together.

The problem is convex, and is solved by cutting planes on HiGHS: each round adds the worst place of
every hop that fails, and a tangent to every square that the programme still underrates.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from pathprofile.arrays import Floats
from pathprofile.errors import PathprofileError
from pathprofile.planning.heights.frontier import Frontier, Heights, just_enough_m

_SHORT_M, _UNDERRATED_M2 = 1e-5, 1e-5
_MOST_ROUNDS = 200


class Span(NamedTuple):
    """A hop between two towers, by their numbers."""

    a: int
    b: int
    frontier: Frontier


def solve(spans: Sequence[Span], lowest_m: Floats, highest_m: Floats) -> list[float]:
    """Each span must clear with both its towers at their highest."""
    count = len(lowest_m)
    # Each row says: weights times two unknowns >= a floor. Squares follow the heights.
    unknowns: list[tuple[int, int]] = []
    weights: list[tuple[float, float]] = []
    floors: list[float] = []
    bounds = [*zip(lowest_m, highest_m, strict=True), *((low**2, None) for low in lowest_m)]
    heights, squares = lowest_m.copy(), lowest_m**2
    checked: dict[int, Heights] = {}
    for _ in range(_MOST_ROUNDS):
        known = len(floors)
        for number, (a, b, frontier) in enumerate(spans):
            now = Heights(heights[a], heights[b])
            if checked.get(number) == now:
                continue
            checked[number] = now
            short_m, share = frontier.demand(now)
            if short_m > _SHORT_M:
                unknowns.append((a, b))
                weights.append((1 - share, share))
                floors.append((1 - share) * now.a_m + share * now.b_m + short_m)
        gaps = heights**2 - squares
        for tower in (gaps > _UNDERRATED_M2).nonzero()[0].tolist():
            for at_m in heights[tower] + np.sqrt(gaps[tower]) * np.array([-0.5, 0, 0.5]):
                unknowns.append((count + tower, tower))
                weights.append((1, -2 * at_m))
                floors.append(-(at_m**2))
        if len(floors) == known:
            return _settled(spans, heights, lowest_m, highest_m)
        places = np.arange(len(floors)).repeat(2), np.ravel(unknowns)
        rows = coo_array((-np.ravel(weights), places), shape=(len(floors), 2 * count))
        found = linprog(np.repeat([0, 1], count), rows, -np.array(floors), bounds=bounds)
        if not found.success:
            raise PathprofileError(f"The solver found no heights: {found.message}")
        heights, squares = found.x[:count], found.x[count:]
    raise PathprofileError(f"The solver did not settle in {_MOST_ROUNDS} rounds. Split the list.")


def _settled(
    spans: Sequence[Span], heights: Floats, lowest_m: Floats, highest_m: Floats
) -> list[float]:
    """Round up to centimetres; then set each tower in turn to just what its hops need."""
    limits = list(zip(lowest_m.tolist(), highest_m.tolist(), strict=True))
    rounded = [just_enough_m(h, *limit) for h, limit in zip(heights.tolist(), limits, strict=True)]
    hops: list[list[tuple[Frontier, int, int]]] = [[] for _ in limits]
    for a, b, frontier in spans:
        hops[a].append((frontier, 0, b))
        hops[b].append((frontier, 1, a))
    for tower, limit in enumerate(limits):
        needs_m = [each.needs_m(end, rounded[other])[0] for each, end, other in hops[tower]]
        rounded[tower] = just_enough_m(max(needs_m, default=-1), *limit)
    return rounded
