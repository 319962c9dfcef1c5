"""Compiled: the least of a clearance measure along a path, by branch and bound.

A stretch is skipped only when the highest post near it proves that it cannot hold the least value.
Every other stretch is searched cell by cell, over the same bilinear surface as `link`'s.
"""

import math
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.planning.screening.compiled import small_step, step
from pathprofile.planning.screening.paths import (
    Path,
    Piece,
    along,
    grazes,
    height_m,
    is_in_doubt,
    is_sea,
    leg_from,
    piece_from,
)
from pathprofile.planning.screening.scene import Ground, Posts
from pathprofile.profile.profile import TAPER_M

# What a search met: missing ground; ground that only `link` can tell; and whether the least value
# rests on clutter that `link` may leave out as water.
VOID, DOUBTFUL, MAYBE_WATER = 1, 2, 4
_STRETCH_CELLS = 4.0
_PICKS = 8
# Rows of the scratch array.
_TOP, _ROOT, _FLOOR, _QUEUE = range(4)
# A least value is found to this share of its divisor.
_FINE = 1e-6


class Measure(NamedTuple):
    """Metres to spare at share t, over a divisor. With q = t (1 - t), they are

    ray + rise t - bulge q - zone √q - allowance taper - ground - clutter
    per + per_share t + per_zone √q
    """

    ray: float
    rise: float
    bulge: float
    zone: float
    allowance: float
    clutter: float
    per: float
    per_share: float
    per_zone: float


class Least(NamedTuple):
    """`steepest_m` is the greatest rise across a cell that came near to holding the value."""

    value: float
    at: float
    met: int
    steepest_m: float


def scratch_for(ground: Ground) -> Floats:
    """Room for the stretches of any usable path."""
    return np.empty((4, max(ground.posts.shape) // 2 + 8))


@small_step
def cut_stretches(ground: Ground, path: Path, scratch: Floats) -> int:
    """Note the highest post near each stretch, and give their count.

    The count is even, so that q rises or falls all along each.
    """
    count = 2 * int(path.rate / (2 * _STRETCH_CELLS) + 1)
    span = 1 / count
    tops, roots, rows, cols = scratch[_TOP], scratch[_ROOT], scratch[_FLOOR], scratch[_QUEUE]
    # Loops without a branch or a look-up are compiled to vector instructions.
    for k in range(count + 1):
        roots[k] = math.sqrt(k * float(count - k)) * span
    for k in range(count):
        middle = (k + 0.5) * span
        rows[k] = max(along(path.row, middle) * 0.5 - 1, 0.0)
        cols[k] = max(along(path.col, middle) * 0.5 - 1, 0.0)
    for k in range(count):
        tops[k] = ground.tops[np.uint32(rows[k]), np.uint32(cols[k])]
    return count


@small_step
def set_floors(m: Measure, path: Path, count: int, scratch: Floats) -> None:
    """For each stretch, a value that the measure stays above."""
    tops, roots, floors = scratch[_TOP], scratch[_ROOT], scratch[_FLOOR]
    span, tapers = 1 / count, path.length_m * (1 / TAPER_M)
    for k in range(count):
        start, end = k * span, (k + 1) * span
        narrow, wide = min(roots[k], roots[k + 1]), max(roots[k], roots[k + 1])
        taper = min((min(end, 1 - start) if m.allowance > 0 else min(start, 1 - end)) * tapers, 1.0)
        spare = m.ray - m.clutter + min(m.rise * start, m.rise * end) - tops[k]
        spare -= (m.bulge * wide + m.zone) * wide + m.allowance * taper
        large = m.per_share * end + m.per_zone * wide
        small = m.per_share * start + m.per_zone * narrow
        floors[k] = spare / (m.per + (large if spare > 0 else small))


@small_step
def _headroom(
    m: Measure, best: float, tapers: float, start: float, end: float
) -> tuple[float, float]:
    """A line, as its height at `start` and its slope. Lower ground leaves the measure over `best`.

    Each term is concave, so it lies under its tangent and over its chord.
    """
    middle, zone = (start + end) / 2, m.zone + best * m.per_zone
    slope = m.rise - best * m.per_share
    level = m.ray - best * m.per - m.clutter + slope * start
    level -= m.bulge * (start * (1 - start) + (middle - start) ** 2)
    slope -= m.bulge * (1 - 2 * middle)
    if zone >= 0:
        root = math.sqrt(middle * (1 - middle))
        rate = (0.5 - middle) / root
        root -= rate * (middle - start)
    else:
        root = math.sqrt(start * (1 - start))
        rate = (math.sqrt(max(end * (1 - end), 0.0)) - root) / (end - start)
    taper = min((min(end, 1 - start) if m.allowance > 0 else min(start, 1 - end)) * tapers, 1.0)
    return level - zone * root - m.allowance * taper, slope - zone * rate


@small_step
def _within_piece(
    m: Measure, clutter: float, tapers: float, piece: Piece, start: float, best: float, at: float
) -> tuple[float, float]:
    """Lower `best` to the least on one piece, along which the taper is a straight line.

    With a line in place of √q, what is left to spare over `best` is a parabola under the true
    curve. Its lowest point either improves on `best`, or shows that the step must be shorter.
    """
    middle = (start + piece.end) / 2
    taper, taper_rate = min(min(start, 1 - start) * tapers, 1.0), 0.0
    if min(middle, 1 - middle) * tapers < 1:
        taper_rate = tapers if middle < 0.5 else -tapers
    level = m.ray + m.rise * start - m.bulge * start * (1 - start)
    level -= m.allowance * taper + clutter + piece.level
    slope = m.rise - m.bulge * (1 - 2 * start) - m.allowance * taper_rate - piece.slope
    bend = m.bulge - piece.bend
    low, length = 0.0, piece.end - start
    stride, lowest = length, -1.0
    while low < length:
        high = min(low + stride, length)
        zone = m.zone + best * m.per_zone
        if zone >= 0:
            # A tangent at the lowest point so far is exact there.
            touch = (
                lowest
                if 1e-7 < start + lowest < 1 - 1e-7 and low <= lowest <= high
                else (low + high) / 2
            )
            t = min(start + touch, 1 - 1e-16)
            root = math.sqrt(t * (1 - t)) + 1e-30
            root_rate = (0.5 - t) / root
        else:
            touch, t, last = low, start + low, start + high
            root = math.sqrt(max(t * (1 - t), 0.0))
            root_rate = (math.sqrt(max(last * (1 - last), 0.0)) - root) / (high - low)
        spare = level - best * (m.per + m.per_share * start) - zone * (root - root_rate * touch)
        rate = slope - best * m.per_share - zone * root_rate
        if bend > 0:
            u = min(max(-rate / (2 * bend), low), high)
        else:
            u = low if rate + bend * (low + high) > 0 else high
        floor = spare + u * (rate + u * bend)
        if floor < -1e-9:
            t = start + u
            root = math.sqrt(max(t * (1 - t), 0.0))
            divisor = m.per + m.per_share * t + m.per_zone * root
            value = (level + u * (slope + u * bend) - m.zone * root) / divisor
            gain = best - value
            if gain > 0:
                best, at = value, t
            fine = _FINE * (1 + abs(best))
            lowest = u if gain > fine else -1.0
            if gain > fine:
                continue
            if floor < -fine * divisor - 1e-9 and stride > 1e-11:
                stride = (high - low) / 2
                continue
        low, stride = high, 2 * stride
    return best, at


@small_step
def _walk(
    posts: Posts, path: Path, m: Measure, start: float, stop: float, top_m: float, found: Least
) -> Least:
    """Search one stretch, cell by cell."""
    best, at, met, steepest_m = found
    tapers = path.length_m * (1 / TAPER_M)
    room, room_rate = _headroom(m, best, tapers, start, stop)
    if top_m < room + min(room_rate * (stop - start), 0.0):
        return found
    kink = min(TAPER_M / path.length_m, 0.5)
    t, leg, at_sea = start, leg_from(path, start), False
    while t < stop:
        if t >= leg.end:
            leg = leg_from(path, t)
        limit = min(stop, kink if t < kink else 1 - kink if t < 1 - kink else 1.0)
        piece = piece_from(posts, leg, t, limit)
        span = piece.end - t
        if top_m == math.inf:
            if grazes(leg, t, piece.end, 2 * path.stray) or is_in_doubt(posts, piece):
                met |= DOUBTFUL
            elif math.isnan(piece.level):
                met |= VOID
        if math.isfinite(piece.level):
            steepest_m = max(steepest_m, piece.steepest_m)
            # A parabola stays within the hull of its control points.
            rise = (piece.slope - room_rate) * span
            over = piece.level + max(max(rise / 2, rise + piece.bend * span * span), 0.0)
            over -= room + room_rate * (t - start)
            at_sea &= piece.level == 0 == piece.steepest_m
            if over > (m.clutter if at_sea else 0.0):
                water, before = 0, best
                if (
                    m.clutter > 0
                    and not at_sea
                    and abs(piece.level) + abs(piece.slope) * span < 0.01
                ):
                    at_sea = piece.level == 0 == piece.steepest_m and is_sea(posts, path, t)
                    water = 0 if at_sea else MAYBE_WATER
                clutter = 0.0 if at_sea else m.clutter
                best, at = _within_piece(m, clutter, tapers, piece, t, best, at)
                if best < before:
                    met = met & ~MAYBE_WATER | water
                    room, room_rate = _headroom(m, best, tapers, start, stop)
        t = max(piece.end, t + 1e-15)
    return Least(best, at, met, steepest_m)


@small_step
def _keep_under(limit: float, waiting: int, floors: Floats, queue: Floats) -> int:
    kept = 0
    for n in range(waiting):
        floor = floors[n]
        queue[np.uint64(kept)], floors[np.uint64(kept)] = queue[n], floor
        kept += floor < limit
    return kept


@small_step
def guess_over_f1(
    posts: Posts, path: Path, m: Measure, count: int, scratch: Floats
) -> tuple[float, float]:
    """A value above the least clearance over F1, and its place, from round the lowest floor."""
    floors = scratch[_FLOOR]
    pick, lowest = 0, floors[0]
    for k in range(count):
        if floors[k] < lowest:
            pick, lowest = k, floors[k]
    best, at = 1e6, 0.5
    for n in range(6):
        t = min(max((pick - 0.25 + n * 0.3) / count, 1e-4), 1 - 1e-4)
        q = t * (1 - t)
        ground_m = height_m(posts, along(path.row, t), along(path.col, t)) - 0.1
        value = (m.ray + m.rise * t - m.bulge * q - ground_m) / (m.per_zone * math.sqrt(q))
        if -math.inf < value < best:
            best, at = value, t
    return best, at


@step
def least(
    posts: Posts,
    path: Path,
    count: int,
    scratch: Floats,
    m: Measure,
    below: float,
    enough: float,
    give_up: int,
) -> Least:
    """The least value under `below`, or else `below`, once the measure's floors are set.

    The search ends early at a value under `enough`, or on meeting any of `give_up`.
    """
    floors, queue = scratch[_FLOOR], scratch[_QUEUE]
    found = Least(below, -1.0, 0, 0.0)
    for k in range(count):
        queue[k] = k
    waiting = _keep_under(below, count, floors, queue)
    picks = 0
    while waiting:
        # The lowest floors first, as their values rule out most of the others.
        pick = waiting - 1
        if picks < _PICKS:
            lowest = floors[pick]
            for n in range(waiting - 1):
                if floors[n] < lowest:
                    pick, lowest = n, floors[n]
        k, floor = queue[pick], floors[pick]
        waiting, picks = waiting - 1, picks + 1
        queue[pick], floors[pick] = queue[waiting], floors[waiting]
        if floor >= found.value:
            continue
        before = found.value
        found = _walk(posts, path, m, k / count, (k + 1) / count, scratch[_TOP, int(k)], found)
        if found.met & give_up or (found.value < enough and not found.met & MAYBE_WATER):
            break
        if found.value < before and picks <= _PICKS:
            waiting = _keep_under(found.value, waiting, floors, queue)
    return found
