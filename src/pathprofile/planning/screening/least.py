"""Compiled: the least of a clearance measure along a path, by branch and bound.

A stretch is skipped only when the highest post near it proves that it cannot hold the least value.
Every other stretch is searched cell by cell, over the same bilinear surface as `link`'s.
"""

import math
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.planning.screening.compiled import small_step, step
from pathprofile.planning.screening.paths import Path, Piece, along, is_sea, leg_from, piece_from
from pathprofile.planning.screening.scene import Ground
from pathprofile.profile.profile import TAPER_M

# What a search met: missing ground; ground that only `link` can tell; and whether the least value
# rests on clutter that `link` may leave out as water.
VOID, DOUBTFUL, MAYBE_WATER = 1, 2, 4
STACK_SHAPE = (40, 4)
_LEAF_CELLS = 4.0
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


@small_step
def _headroom(m: Measure, best: float, tapers: float, start: float, end: float) -> float:
    """Ground under this height keeps the measure above `best` from `start` to `end`."""
    rise, zone = m.rise - best * m.per_share, m.zone + best * m.per_zone
    inner = min(max(0.5, start), end)
    outer = min(start, 1 - end)
    widest = inner * (1 - inner)
    root = math.sqrt(widest if zone >= 0 else outer * (1 - outer))
    taper = min((min(inner, 1 - inner) if m.allowance >= 0 else outer) * tapers, 1.0)
    ray = m.ray - best * m.per + min(rise * start, rise * end)
    return ray - m.bulge * widest - zone * root - m.allowance * taper - m.clutter


@small_step
def _highest(ground: Ground, path: Path, level: int, middle: float) -> float:
    """No post is higher within half a stretch of this level from share `middle`."""
    blocks = 0.5 / (1 << level)
    row = max(int(along(path.row, middle) * blocks - 1), 0)
    col = max(int(along(path.col, middle) * blocks - 1), 0)
    index = np.uint64(level)
    return np.float64(
        ground.pyramid[np.uint64(ground.levels[index, 0] + row * ground.levels[index, 1] + col)]
    )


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
    stride = length
    while low < length:
        high = min(low + stride, length)
        zone = m.zone + best * m.per_zone
        if zone >= 0:
            touch = (low + high) / 2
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
        if floor < 0:
            t = start + u
            root = math.sqrt(max(t * (1 - t), 0.0))
            divisor = m.per + m.per_share * t + m.per_zone * root
            value = (level + u * (slope + u * bend) - m.zone * root) / divisor
            gain = best - value
            if gain > 0:
                best, at = value, t
            fine = _FINE * (1 + abs(best))
            if gain > fine:
                continue
            if floor < -fine * divisor - 1e-9 and stride > 1e-11:
                stride = (high - low) / 2
                continue
        low, stride = high, 2 * stride
    return best, at


@step
def _walk(
    ground: Ground, path: Path, m: Measure, start: float, stop: float, near_gap: bool, found: Least
) -> Least:
    """Search a few cells, one at a time."""
    best, at, met, steepest_m = found
    tapers = path.length_m / TAPER_M
    kink = min(1 / tapers, 0.5)
    headroom = _headroom(m, best, tapers, start, stop)
    t, leg = start, leg_from(path, start)
    while t < stop:
        if t >= leg.end:
            leg = leg_from(path, t)
        limit = min(stop, kink if t < kink else 1 - kink if t < 1 - kink else 1.0)
        piece = piece_from(ground.posts, leg, t, limit, 2 * path.stray)
        if near_gap and piece.grazes:
            met |= DOUBTFUL
        if not math.isfinite(piece.level):
            met |= DOUBTFUL if piece.is_doubtful or piece.grazes else VOID
        elif piece.top_m > headroom - 1e-3:
            steepest_m = max(steepest_m, piece.steepest_m)
            clutter, water, before = m.clutter, 0, best
            span = piece.end - t
            if clutter > 0 and abs(piece.level) + abs(piece.slope) * span < 0.01:
                water = MAYBE_WATER
                if piece.steepest_m == 0 == piece.top_m and is_sea(ground.posts, path, t):
                    clutter, water = 0.0, 0
            best, at = _within_piece(m, clutter, tapers, piece, t, best, at)
            if best < before:
                met = met & ~MAYBE_WATER | water
        t = max(piece.end, t + 1e-15)
    return Least(best, at, met, steepest_m)


@step
def least(
    ground: Ground, path: Path, m: Measure, below: float, enough: float, give_up: int, stack: Floats
) -> Least:
    """The least value under `below`, or else `below`.

    The search ends early at a value under `enough`, or on meeting any of `give_up`.
    """
    found = Least(below, -1.0, 0, 0.0)
    tapers = path.length_m / TAPER_M
    leaf = _LEAF_CELLS / path.rate
    level = 0
    while leaf * (1 << level) < 1:
        level += 1
    start, top, depth = 0.0, math.inf, 0
    while True:
        if level:
            # Go on into the half with less room, and keep the other for later.
            level -= 1
            span = leaf * (1 << level)
            middle = min(start + span, 1.0)
            top = _highest(ground, path, level, (start + middle) / 2)
            room = _headroom(m, found.value, tapers, start, middle) - top
            if middle < 1:
                end = min(middle + span, 1.0)
                other, other_top = middle, _highest(ground, path, level, (middle + end) / 2)
                other_room = _headroom(m, found.value, tapers, middle, end) - other_top
                if other_room < room:
                    start, top, room, other, other_top, other_room = (
                        other, other_top, other_room, start, top, room,
                    )  # fmt: skip
                if other_room < 0:
                    stack[depth, 0], stack[depth, 1] = other, level
                    stack[depth, 2], stack[depth, 3] = other_top, found.value
                    depth += 1
            if room < 0:
                continue
        else:
            found = _walk(ground, path, m, start, min(start + leaf, 1.0), top == math.inf, found)
            if found.met & give_up or (found.value < enough and not found.met & MAYBE_WATER):
                return found
        while True:
            if depth == 0:
                return found
            depth -= 1
            start, level, top = stack[depth, 0], int(stack[depth, 1]), stack[depth, 2]
            if stack[depth, 3] == found.value:
                break
            if (
                _headroom(m, found.value, tapers, start, min(start + leaf * (1 << level), 1.0))
                < top
            ):
                break
