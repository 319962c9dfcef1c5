"""Compiled: a geodesic as a cubic in rows and columns, and the ground under it."""

import math
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import EARTH_RADIUS_KM, WGS84
from pathprofile.planning.screening import columns as c
from pathprofile.planning.screening.compiled import small_step, step
from pathprofile.planning.screening.scene import Ground, Posts
from pathprofile.profile.build import LEVEL_SEA_M

Cubic = tuple[float, float, float, float]

_RADIUS_M = 1000 * EARTH_RADIUS_KM
_TWIST = WGS84.es / (1 - WGS84.es) / (6 * WGS84.a**2)
# In cells: the squares of `tops` are this much wider than the stretches that they bound.
MAX_STRAY = 0.01
_SLACK = 1.01


class Path(NamedTuple):
    """A path by its share t, from 0 at A to 1 at B.

    `rate` bounds the cells that it moves in rows or columns for a unit of t. `link` takes it as
    `legs` straight lines, and puts it at most `stray` cells, or `stray_m`, from where it is here.
    """

    length_m: float
    row: Cubic
    col: Cubic
    rate: float
    legs: float
    stray: float
    stray_m: float


@small_step
def along(cubic: Cubic, t: float) -> float:
    return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]))


@small_step
def heading(places: Floats, i: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """East and north of the geodesic's unit heading at a place, and the rise of its chord."""
    outward = x * places[i, c.COS_LON] + y * places[i, c.SIN_LON]
    east = y * places[i, c.COS_LON] - x * places[i, c.SIN_LON]
    north = z * places[i, c.COS_LAT] - outward * places[i, c.SIN_LAT]
    # A geodesic leaves at a slight angle to the vertical plane through its far end.
    turn = _TWIST * places[i, c.COS_LAT] ** 2 * east * north
    scale = 1 / math.sqrt(east * east + north * north + 1e-30)
    up = z * places[i, c.SIN_LAT] + outward * places[i, c.COS_LAT]
    return (east - turn * north) * scale, (north + turn * east) * scale, up


@small_step
def _hermite(start: float, end: float, start_rate: float, end_rate: float) -> Cubic:
    rise = end - start
    return start, start_rate, 3 * rise - 2 * start_rate - end_rate, start_rate + end_rate - 2 * rise


@small_step
def _fastest(cubic: Cubic) -> float:
    """The derivative is a parabola, which stays within the hull of its control points."""
    _, first, second, third = cubic
    return max(abs(first), abs(first + second), abs(first + 2 * second + 3 * third))


@small_step
def path_between(starts: Floats, i: int, ends: Floats, j: int) -> Path:
    x, y, z = (
        ends[j, c.X] - starts[i, c.X],
        ends[j, c.Y] - starts[i, c.Y],
        ends[j, c.Z] - starts[i, c.Z],
    )
    east_a, north_a, up_a = heading(starts, i, x, y, z)
    east_b, north_b, up_b = heading(ends, j, x, y, z)
    chord_m = math.sqrt(x * x + y * y + z * z) + 1e-30
    arc = ((up_b - up_a) / chord_m) ** 2
    length_m = chord_m * (1 + arc * (1 / 24 + arc * (3 / 640)))
    row = _hermite(
        starts[i, c.ROW],
        ends[j, c.ROW],
        length_m * (starts[i, c.ROW_EAST] * east_a + starts[i, c.ROW_NORTH] * north_a),
        length_m * (ends[j, c.ROW_EAST] * east_b + ends[j, c.ROW_NORTH] * north_b),
    )
    col = _hermite(
        starts[i, c.COL],
        ends[j, c.COL],
        length_m * (starts[i, c.COL_EAST] * east_a + starts[i, c.COL_NORTH] * north_a),
        length_m * (ends[j, c.COL_EAST] * east_b + ends[j, c.COL_NORTH] * north_b),
    )
    steep = max(starts[i, c.STEEPNESS], ends[j, c.STEEPNESS])
    leg_m = min(max(math.sqrt(8 * _RADIUS_M * 0.002 / steep), 10.0), 1000.0)
    legs = max(np.ceil(length_m / leg_m), 1.0)
    # A cubic misses by L⁴/384 times the fourth derivative, which grows towards the poles.
    stray_m = 1e-5 + length_m**4 * (1 / (384 * _RADIUS_M**3)) * (1 + 8 * steep * (1 + steep**2))
    cells_per_m = (
        abs(starts[i, c.ROW_EAST])
        + abs(starts[i, c.ROW_NORTH])
        + abs(starts[i, c.COL_EAST])
        + abs(starts[i, c.COL_NORTH])
    )
    bend = 2 * (abs(row[2]) + abs(col[2])) + 6 * (abs(row[3]) + abs(col[3]))
    stray = 2e-7 + stray_m * cells_per_m + bend / (8 * legs * legs)
    rate = _SLACK * max(_fastest(row), _fastest(col), 1e-9)
    return Path(length_m, row, col, rate, legs, stray, stray_m)


@small_step
def _reach(cubic: Cubic) -> tuple[float, float]:
    start, first, second, third = cubic
    near, far = start + first / 3, start + (2 * first + second) / 3
    end = start + first + second + third
    return min(start, near, far, end), max(start, near, far, end)


@small_step
def is_usable(ground: Ground, path: Path) -> bool:
    """Whether the path is inside the window, and placed well enough for `tops`."""
    (top, bottom), (left, right) = _reach(path.row), _reach(path.col)
    rows, cols = ground.posts.shape
    inside = top >= 2 and left >= 2 and bottom < rows - 3 and right < cols - 3
    return bool(inside and path.stray <= MAX_STRAY and path.rate < 2 * max(rows, cols))


@small_step
def allowances_m(ground: Ground, path: Path) -> tuple[float, float]:
    """The least and the greatest terrain allowance that may apply along the path."""
    zones = ground.zones
    if len(zones) == 1:
        return zones[0, 4], zones[0, 4]
    (top, bottom), (left, right) = _reach(path.row), _reach(path.col)
    low, high = 1e9, 0.0
    for i in range(len(zones)):
        if zones[i, 0] <= bottom and zones[i, 1] >= top:  # noqa: SIM102
            if zones[i, 2] <= right and zones[i, 3] >= left:
                low, high = min(low, zones[i, 4]), max(high, zones[i, 4])
    return min(low, high), high


@small_step
def corners(posts: Posts, row: int, col: int) -> tuple[float, float, float, float]:
    # Unsigned indices spare the compiled code a test for negative ones.
    r0, r1, c0, c1 = np.uint64(row), np.uint64(row + 1), np.uint64(col), np.uint64(col + 1)
    return (
        np.float64(posts[r0, c0]),
        np.float64(posts[r0, c1]),
        np.float64(posts[r1, c0]),
        np.float64(posts[r1, c1]),
    )


@small_step
def height_m(posts: Posts, row: float, col: float) -> float:
    """The bilinear surface; not finite beside a post that is missing or in doubt."""
    r, k = int(row), int(col)
    p00, p01, p10, p11 = corners(posts, r, k)
    down, across = row - r, col - k
    return p00 + (p01 - p00) * across + down * (p10 - p00 + (p11 - p10 - p01 + p00) * across)


@small_step
def site_ground_m(posts: Posts, places: Floats, i: int) -> float:
    """What a mast stands on; NaN unless every cell that a path can leave by is known."""
    if not math.isnan(places[i, c.SURVEYED]):
        return float(places[i, c.SURVEYED])
    row, col = places[i, c.ROW], places[i, c.COL]
    ground_m = height_m(posts, row, col)
    if is_on_line(row, 1e-3) or is_on_line(col, 1e-3):
        for down in (-1e-3, 1e-3):
            for across in (-1e-3, 1e-3):
                if not math.isfinite(height_m(posts, row + down, col + across)):
                    return math.nan
    return ground_m if math.isfinite(ground_m) else math.nan


@small_step
def is_on_line(cells: float, within: float) -> bool:
    return abs(cells - int(cells + 0.5)) <= within


@step
def is_sea(posts: Posts, path: Path, t: float) -> bool:
    """Whether the ground surely stays at zero round a place for long enough to count as water."""
    stride, needed = 0.5 / path.rate, LEVEL_SEA_M / path.length_m
    level = 0.0
    for direction in (-1.0, 1.0):
        reached = t
        while level < needed:
            at = min(max(reached + direction * stride, 0.0), 1.0)
            row, col = int(along(path.row, at) + 0.5), int(along(path.col, at) + 0.5)
            is_level = at != reached
            for down in range(-1, 2):
                for across in range(-1, 2):
                    is_level &= posts[row + down, col + across] == 0
            if not is_level:
                break
            level += abs(at - reached)
            reached = at
    return level >= needed


class Piece(NamedTuple):
    """A stretch within one cell, up to share `end`. The ground is a parabola from its start.

    `level` is not finite where a post is missing or in doubt. `steepest_m` bounds the cell's rise
    along a side.
    """

    end: float
    level: float
    slope: float
    bend: float
    steepest_m: float
    row: int
    col: int


class Leg(NamedTuple):
    """One of `link`'s straight lines, up to share `end`, extended back to share 0."""

    end: float
    row: float
    col: float
    row_rate: float
    col_rate: float
    per_row: float
    per_col: float


@small_step
def leg_from(path: Path, t: float) -> Leg:
    number = min(np.floor(t * path.legs + 1e-9), path.legs - 1)
    start, end = number / path.legs, (number + 1) / path.legs
    row, col = along(path.row, start), along(path.col, start)
    row_rate = (along(path.row, end) - row) * path.legs
    col_rate = (along(path.col, end) - col) * path.legs
    return Leg(
        end,
        row - row_rate * start,
        col - col_rate * start,
        row_rate,
        col_rate,
        1 / row_rate if abs(row_rate) > 1e-6 else 0.0,
        1 / col_rate if abs(col_rate) > 1e-6 else 0.0,
    )


@small_step
def piece_from(posts: Posts, leg: Leg, t: float, stop: float) -> Piece:
    """The piece that starts at share `t`, and ends at `stop` if no grid line comes first."""
    row, col = leg.row + leg.row_rate * t, leg.col + leg.col_rate * t
    r = int(row + math.copysign(1e-8, leg.row_rate))
    k = int(col + math.copysign(1e-8, leg.col_rate))
    end = min(stop, leg.end)
    if leg.per_row != 0:
        end = min(end, (r + (leg.row_rate > 0) - leg.row) * leg.per_row)
    if leg.per_col != 0:
        end = min(end, (k + (leg.col_rate > 0) - leg.col) * leg.per_col)
    p00, p01, p10, p11 = corners(posts, r, k)
    down, across, twist = row - r, col - k, p11 - p10 - p01 + p00
    by_row, by_col = p10 - p00 + twist * across, p01 - p00 + twist * down
    return Piece(
        end,
        p00 + (p01 - p00) * across + down * by_row,
        by_row * leg.row_rate + by_col * leg.col_rate,
        twist * leg.row_rate * leg.col_rate,
        max(abs(p01 - p00), abs(p10 - p00)) + abs(twist),
        r,
        k,
    )


@small_step
def is_in_doubt(posts: Posts, piece: Piece) -> bool:
    p00, p01, p10, p11 = corners(posts, piece.row, piece.col)
    return p00 == math.inf or p01 == math.inf or p10 == math.inf or p11 == math.inf


@small_step
def grazes(leg: Leg, start: float, end: float, stray: float) -> bool:
    """Whether a piece is so near a post, or a grid line, that `link` may see other cells."""
    on_row = is_on_line(leg.row + leg.row_rate * start, stray)
    on_col = is_on_line(leg.col + leg.col_rate * start, stray)
    to_row = is_on_line(leg.row + leg.row_rate * end, stray)
    to_col = is_on_line(leg.col + leg.col_rate * end, stray)
    return (
        (on_row and on_col)
        or (to_row and to_col)
        or (on_row and abs(leg.row_rate) * (end - start) < stray)
        or (on_col and abs(leg.col_rate) * (end - start) < stray)
    )
