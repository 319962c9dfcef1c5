"""Compiled: the mast needed at every step along a ray, and at the cells between rays.

The antenna at distance D needs, over all points x before it, the greatest of the slopes

    (top + allowance + fixed - a) / x  +  (D - x) / (2 k R)  +  f √λ √(1/x - 1/D).

As D grows, a later point only gains on an earlier one. So the points that can still win form a
queue, each with the step at which it takes over.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Floats, Ints
from pathprofile.model.link import MAX_MAST_M
from pathprofile.planning.screening.compiled import kernel, small_step, step
from pathprofile.planning.screening.kernels import Terms, rule_at, rule_count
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
from pathprofile.profile.profile import TAPER_M
from pathprofile.propagation.geometry import earth_bulge_m

Singles = NDArray[np.float32]

# Rows of a ray's points: metres from the site, bare ground, ground and clutter, the allowance
# before its taper, and 1 on water.
AT, BARE, TOP, ALLOWANCE, WATER = range(5)
# Rows of the tables by rule and step: 1 / (2 k R), f √λ, and the fixed metres.
_CURVE, _ZONE, _FIXED = range(3)
# Rows of the work array.
_INVERSE, _SLOPE, _BASE, _NEED, _PER_STEP, _NEAR = range(6)
WORK_ROWS = 6
# Where a ray leaves a file, it crosses this many cells in doubt before the ground is unknown.
_RIM_PIECES = 4
# A verdict of clear is checked exactly if a neighbouring sample comes this close to denying it.
_CLOSE_M = 0.5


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
    """Fill `points` at each grid line and mark, as far as the ground is known; give their count.

    Gives -1 where only `link` can tell.
    """
    path = path_between(site, 0, ends, ray)
    low_m, high_m = allowances_m(ground, path)
    if not is_usable(ground, path) or low_m < high_m:
        return -1
    t, leg, per_m = 0.0, leg_from(path, 0.0), 1 / path.length_m
    count = mark = doubts = 0
    while t < 1 and mark < len(marks_m):
        if t >= leg.end:
            leg = leg_from(path, t)
        piece = piece_from(ground.posts, leg, t, 1.0)
        if not math.isfinite(piece.level):
            if not is_in_doubt(ground.posts, piece):
                break
            doubts += 1
        if doubts and (doubts > _RIM_PIECES or math.isfinite(piece.level)):
            return -1
        if not doubts:
            while mark < len(marks_m) and marks_m[mark] * per_m <= piece.end:
                u = marks_m[mark] * per_m - t
                points[AT, count] = marks_m[mark]
                points[BARE, count] = piece.level + u * (piece.slope + u * piece.bend)
                count, mark = count + 1, mark + 1
            u = piece.end - t
            if count and piece.end * path.length_m > points[AT, count - 1] + 1e-3:
                points[AT, count] = piece.end * path.length_m
                points[BARE, count] = piece.level + u * (piece.slope + u * piece.bend)
                count += 1
        t = max(piece.end, t + 1e-15)
    level_from = 0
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
def fill_tables(terms: Terms, step_m: float, lat: float, end_lat: float, tables: Floats) -> None:
    steps = tables.shape[2]
    for rule in range(rule_count(terms)):
        for j in range(steps):
            lats = 2 * lat + (end_lat - lat) * j / steps
            k, fraction, fixed_m = rule_at(terms, rule, max(j, 1) * step_m, lats)
            tables[rule, _CURVE, j] = earth_bulge_m(1.0, 2.0, k)
            tables[rule, _ZONE, j] = fraction * math.sqrt(terms.wavelength_m)
            tables[rule, _FIXED, j] = fixed_m


@small_step
def _value(points: Floats, work: Floats, table: Floats, zone: float, i: int, j: int) -> float:
    p, q = np.uint64(i), np.uint64(j)
    root = math.sqrt(work[_INVERSE, p] - work[_PER_STEP, q])
    return float(work[_BASE, p] - points[AT, p] * table[_CURVE, q] + zone * root)


@step
def _far_points(
    points: Floats,
    work: Floats,
    index: Ints,
    table: Floats,
    step_m: float,
    first: int,
    last: int,
) -> None:
    """Raise the slopes at some steps with one f, for the points beyond the far end's taper."""
    zone, far_until, queue, takes_over = table[_ZONE, first], index[1], index[2], index[3]
    head = tail = i = 0
    at_last = -math.inf
    for j in range(first, last + 1):
        while i < far_until[j]:
            final = _value(points, work, table, zone, i, last)
            if final > at_last:
                at_last, since = final, j
                while tail > head:
                    rival, low = queue[tail - 1], max(takes_over[tail - 1], j)
                    if _value(points, work, table, zone, i, low) >= _value(
                        points, work, table, zone, rival, low
                    ):
                        tail -= 1
                        continue
                    since = last
                    while since - low > 1:
                        middle = (low + since) // 2
                        wins = _value(points, work, table, zone, i, middle) >= _value(
                            points, work, table, zone, rival, middle
                        )
                        low, since = (low, middle) if wins else (middle, since)
                    break
                queue[tail], takes_over[tail] = i, since
                tail += 1
            i += 1
        while head + 1 < tail and takes_over[head + 1] <= j:
            head += 1
        if head < tail:
            slope = _value(points, work, table, zone, queue[head], j)
            work[_NEED, j] = max(work[_NEED, j], slope + j * step_m * table[_CURVE, j])


@small_step
def _near_points(
    points: Floats,
    work: Floats,
    index: Ints,
    table: Floats,
    step_m: float,
    last: int,
    allowances: float,
    most_m: float,
) -> None:
    """Raise the slopes for the points within the far end's taper, unless none can matter."""
    for j in range(1, last + 1):
        first, length_m, per_step = np.uint64(index[1, j]), j * step_m, work[_PER_STEP, j]
        curve, zone, fixed_m = table[_CURVE, j], table[_ZONE, j], table[_FIXED, j]
        need, inverse = work[_NEED, j], work[_INVERSE, first]
        short = need - work[_NEAR, j] - (most_m + fixed_m) * inverse - TAPER_M * curve
        if short > 0 and short * short > zone * zone * (inverse - per_step):
            continue
        for i in range(first, np.uint64(index[0, j] + 1)):
            at_m, inverse = points[AT, i], work[_INVERSE, i]
            taper = min(at_m, length_m - at_m) * (allowances / TAPER_M)
            slope = work[_SLOPE, i] + (points[ALLOWANCE, i] * taper + fixed_m) * inverse
            slope += (length_m - at_m) * curve + zone * math.sqrt(abs(inverse - per_step))
            need = max(need, slope)
        work[_NEED, j] = need


@kernel
def sweep_ray(
    points: Floats,
    count: int,
    a_m: float,
    step_m: float,
    tables: Floats,
    signs: Floats,
    work: Floats,
    index: Ints,
    masts_m: Singles,
) -> int:
    """Fill `masts_m` by step and by each of `signs`, the allowances by which the ground is raised.

    Every step must be among the points. Gives the last step with known ground, and leaves the
    point at each step in the first row of `index`.
    """
    most_m = 0.0
    for i in range(count):
        work[_INVERSE, i] = 1 / points[AT, i]
        work[_SLOPE, i] = (points[TOP, i] - a_m) * work[_INVERSE, i]
    for i in range(count):
        most_m = max(most_m, points[ALLOWANCE, i])
    last = at = far = steepest = 0
    while last + 1 < len(masts_m):
        length_m = (last + 1) * step_m
        while at < count and points[AT, at] < length_m - 1e-6:
            at += 1
            if at < count and work[_SLOPE, at] >= work[_SLOPE, steepest]:
                steepest = at
        if at == count:
            break
        while points[AT, far] <= length_m - TAPER_M:
            far += 1
        if steepest < far:
            steepest = far
            for i in range(far, at + 1):
                steepest = i if work[_SLOPE, i] >= work[_SLOPE, steepest] else steepest
        last += 1
        index[0, last], index[1, last] = at, far
        work[_PER_STEP, last], work[_NEAR, last] = 1 / length_m, work[_SLOPE, steepest]

    for layer in range(len(signs)):
        sign = signs[layer]
        for j in range(last + 1):
            work[_NEED, j] = -math.inf
        for table in tables:
            for i in range(count):
                raised_m = sign * points[ALLOWANCE, i] * min(points[AT, i] * (1 / TAPER_M), 1.0)
                work[_BASE, i] = work[_SLOPE, i] + (raised_m + table[_FIXED, 0]) * work[_INVERSE, i]
            first = 1
            for j in range(1, last + 1):
                if j == last or table[_ZONE, j + 1] != table[_ZONE, j]:
                    _far_points(points, work, index, table, step_m, first, j)
                    first = j + 1
        for table in tables:
            _near_points(points, work, index, table, step_m, last, sign, max(sign, 0.0) * most_m)
        for j in range(1, last + 1):
            mast_m = a_m + work[_NEED, j] * j * step_m - points[BARE, index[0, j]]
            # Capped, but not so low that a cell between samples seems to be under the limit.
            masts_m[j, layer] = min(max(mast_m, 0.0), 100 * MAX_MAST_M)
        for j in range(last + 1, len(masts_m)):
            masts_m[j, layer] = math.nan
        masts_m[0, layer] = masts_m[1, layer]
    return last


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

    `by_row` and `by_col` are the factors of a cell's east, north and up from the site. `marks` is 0
    beyond the radius, 1 within it, and 2 where a verdict of clear is too close to trust.
    """
    rays = len(fan) - 1
    for row in range(first, stop):
        axis_m, north0, north1, up0, up1 = by_row[row]
        for col in range(len(by_col)):
            east, cos = axis_m * by_col[col, 0], by_col[col, 1]
            north, up = north0 + north1 * cos, up0 + up1 * cos
            chord2 = east * east + north * north + up * up + 1e-9
            length_m = math.sqrt(chord2) * (1 + up * up / (6 * chord2))
            if length_m > radius_m:
                marks[row, col] = 0
                for layer in range(len(cells)):
                    cells[layer, row, col] = math.nan
                continue
            turn = _turn(east, north) * rays
            ray, j = min(int(turn), rays - 1), int(length_m / step_m)
            round_, out = turn - ray, length_m / step_m - j
            marks[row, col] = 1
            for layer in range(len(cells)):
                p00, p01 = fan[ray, j, layer], fan[ray, j + 1, layer]
                p10, p11 = fan[ray + 1, j, layer], fan[ray + 1, j + 1, layer]
                one, other = p00 + (p01 - p00) * out, p10 + (p11 - p10) * out
                value = one + (other - one) * round_
                if layer == 0 and value <= far_agl_m:
                    spread_m = max(max(p00, p01), max(p10, p11)) - min(min(p00, p01), min(p10, p11))
                    marks[row, col] += value + spread_m + _CLOSE_M > far_agl_m
                cells[layer, row, col] = math.inf if value >= MAX_MAST_M else value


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
