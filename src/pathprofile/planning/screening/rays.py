"""Compiled: the ground along a ray, and the cells between rays."""

import math

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Floats, Singles
from pathprofile.model.link import MAX_MAST_M
from pathprofile.planning.screening.codes import BESIDE_UNKNOWN, BEYOND, JUST_CLEAR, WITHIN
from pathprofile.planning.screening.compiled import kernel, small_step
from pathprofile.planning.screening.paths import (
    allowances_m,
    is_in_doubt,
    is_usable,
    leg_from,
    path_between,
    piece_from,
)
from pathprofile.planning.screening.scene import Ground
from pathprofile.profile.build import LEVEL_SEA_M

# Rows of a ray's points: metres from the site, bare ground, ground and clutter, the allowance
# before its taper, and 1 on water.
AT, BARE, TOP, ALLOWANCE, WATER = range(5)
# Unknown ground is so low that it never decides anything.
NO_GROUND_M = -1e6
# Where a ray leaves a file, it crosses this many cells in doubt before the ground is unknown.
_RIM_PIECES = 4
# A cell is only just clear if it has less to spare than this, and this share of the spread among
# the samples round it.
_CLOSE_M, _CLOSE_SHARE = 0.6, 0.6


@kernel
def trace_ray(
    ground: Ground,
    clutter_m: float,
    site: Floats,
    ends: Floats,
    ray: int,
    marks_m: Floats,
    points: Floats,
) -> int:
    """Fill `points` at each grid line and mark, up to the last known ground; give their count.

    Gives -1 where only `link` can tell.
    """
    path = path_between(site, 0, ends, ray)
    low_m, high_m = allowances_m(ground, path)
    if not is_usable(ground, path) or low_m < high_m:
        return -1
    t, leg, per_m = 0.0, leg_from(path, 0.0), 1 / path.length_m
    count = known = mark = doubts = 0
    after_void = False
    while t < 1 and mark < len(marks_m):
        if t >= leg.end:
            leg = leg_from(path, t)
        piece = piece_from(ground.posts, leg, t, 1.0)
        level, slope, bend = piece.level, piece.slope, piece.bend
        if not math.isfinite(level):
            level, slope, bend = NO_GROUND_M, 0.0, 0.0
            doubts = doubts + 1 if is_in_doubt(ground.posts, piece) else 0
            after_void |= not doubts
        if doubts > _RIM_PIECES or (doubts and level != NO_GROUND_M and not after_void):
            return -1
        while mark < len(marks_m) and marks_m[mark] * per_m <= piece.end:
            u = marks_m[mark] * per_m - t
            points[AT, count], points[BARE, count] = marks_m[mark], level + u * (slope + u * bend)
            count, mark = count + 1, mark + 1
        u, end_m = piece.end - t, piece.end * path.length_m
        if 0 < mark < len(marks_m) and end_m > points[AT, count - 1] + 1e-3:
            points[AT, count], points[BARE, count] = end_m, level + u * (slope + u * bend)
            count += 1
        if level != NO_GROUND_M:
            known, doubts = count, 0
        t = max(piece.end, t + 1e-15)
    if doubts and not after_void:
        return -1
    count, level_from = known, 0
    for i in range(count + 1):
        if i < count:
            points[TOP, i] = points[BARE, i] + clutter_m
            points[ALLOWANCE, i], points[WATER, i] = high_m, 0.0
        if i == count or points[BARE, i] != 0:
            if level_from < i and points[AT, i - 1] - points[AT, level_from] >= LEVEL_SEA_M:
                for wet in range(level_from + 1, i - 1):
                    points[TOP, wet], points[WATER, wet] = 0.0, 1.0
            level_from = i + 1
    return count


@kernel
def fill_cells(
    fan: Singles,
    step_m: float,
    radius_m: float,
    far_agl_m: float,
    by_row: Floats,
    by_col: Floats,
    first: int,
    stop: int,
    cells: Singles,
    marks: NDArray[np.uint8],
) -> None:
    """Interpolate a fan (ray, step, layer) at some rows of cells (layer, row, column).

    `by_row` and `by_col` are the factors of a cell's east, north and up from the site.
    """
    rays = len(fan) - 1
    # Down each column, so that the next finds the same samples still in the cache.
    for col in range(len(by_col)):
        for row in range(first, stop):
            axis_m, north0, north1 = by_row[row, 0], by_row[row, 1], by_row[row, 2]
            up0, up1 = by_row[row, 3], by_row[row, 4]
            east, cos = axis_m * by_col[col, 0], by_col[col, 1]
            north, up = north0 + north1 * cos, up0 + up1 * cos
            chord2 = east * east + north * north + up * up + 1e-9
            length_m = math.sqrt(chord2) * (1 + up * up / (6 * chord2))
            if length_m > radius_m:
                marks[row, col] = BEYOND
                for layer in range(len(cells)):
                    cells[layer, row, col] = math.nan
                continue
            turn = _turn(east, north) * rays
            ray, j = min(int(turn), rays - 1), int(length_m / step_m)
            round_, out = turn - ray, length_m / step_m - j
            mark = WITHIN
            for layer in range(len(cells)):
                p00, p01 = fan[ray, j, layer], fan[ray, j + 1, layer]
                p10, p11 = fan[ray + 1, j, layer], fan[ray + 1, j + 1, layer]
                one, other = p00 + (p01 - p00) * out, p10 + (p11 - p10) * out
                value = one + (other - one) * round_
                if layer == 0 and value <= far_agl_m:
                    spread_m = max(max(p00, p01), max(p10, p11)) - min(min(p00, p01), min(p10, p11))
                    if value + _CLOSE_SHARE * spread_m + _CLOSE_M > far_agl_m:
                        mark = JUST_CLEAR
                    # The corner of a void may lie between the rays, which meet it a step later.
                    later = min(j + 2, fan.shape[1] - 1)
                    if math.isnan(fan[ray, later, 0] + fan[ray + 1, later, 0]):
                        mark = BESIDE_UNKNOWN
                if math.isnan(value) and (p00 >= 0 or p01 >= 0 or p10 >= 0 or p11 >= 0):
                    mark = BESIDE_UNKNOWN
                cells[layer, row, col] = math.inf if value >= MAX_MAST_M else value
            marks[row, col] = mark


@small_step
def _turn(east: float, north: float) -> float:
    """The azimuth as a share of a turn, to 2e-6, by a polynomial that is quicker than atan2."""
    z = min(abs(east), abs(north)) / (max(abs(east), abs(north)) + 1e-30)
    s = z * z
    turn = z * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))))
    turn *= 1 / math.tau
    turn = 0.25 - turn if abs(east) > abs(north) else turn
    turn = 0.5 - turn if north < 0 else turn
    return 1 - turn if east < 0 else turn
