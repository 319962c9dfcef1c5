"""Compiled: the mast needed at every step along a ray.

The antenna at distance D needs, over all points x before it, the greatest of the slopes

    (top + allowance + fixed - a) / x  +  (D - x) / (2 k R)  +  f √λ √(1/x - 1/D).

As D grows, a later point only gains on an earlier one. So the points that can still win form a
queue, each with the step at which it takes over.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pathprofile.arrays import Floats, Ints, Singles
from pathprofile.model.link import MAX_MAST_M
from pathprofile.planning.screening.compiled import kernel, small_step, step
from pathprofile.planning.screening.kernels import Terms, rule_at, rule_count
from pathprofile.planning.screening.rays import ALLOWANCE, AT, BARE, NO_GROUND_M, TOP
from pathprofile.profile.profile import TAPER_M
from pathprofile.propagation.geometry import earth_bulge_m

# Rows of a rule's table: 1 / (2 k R), f √λ, and the fixed metres.
_CURVE, _ZONE, _FIXED = range(3)
# Rows of the work arrays.
_INVERSE, _SLOPE, _BASE, _FINAL, _NEED = range(5)
AT_STEP, _FIRST_STEP, _QUEUE, _TAKES_OVER = range(4)


class Tables(NamedTuple):
    """What is the same for neighbouring rays, by step. `rules` is by rule, row and step.

    `near` is for the points in the far end's taper, by half steps back from it: what the rules add
    to a point's slope, and what each metre of allowance adds.
    """

    step_m: float
    rules: Floats
    per_step: Floats
    near: Singles


class Work(NamedTuple):
    """Scratch. `halves` has the steepest slope, and the allowance, at each whole and half step."""

    values: Floats
    marks: Ints
    halves: Singles


def work_for(points: int, steps: int) -> Work:
    room = points + steps
    return Work(
        np.empty((5, room)), np.empty((4, room), np.int64), np.empty((5, steps), np.float32)
    )


def tables_for(terms: Terms, step_m: float, steps: int, lat: float, end_lat: float) -> Tables:
    rules = np.empty((rule_count(terms), 3, steps))
    near = np.empty((2 * math.ceil(TAPER_M / step_m) + 1, 2, steps), dtype=np.float32)
    tables = Tables(step_m, rules, 1 / (step_m * np.maximum(np.arange(steps), 1)), near)
    _fill_tables(terms, lat, end_lat, tables)
    return tables


@small_step
def _greater(old: Any, new: Any) -> Any:
    """Adding zero keeps the compiler from storing only when there is a change, which is slower."""
    return max(old, new) + np.float32(0)


@small_step
def _by_rules(tables: Tables, at_m: float, j: int) -> float:
    """The most that any rule adds to the slope of a point, for an antenna at step j."""
    rules, back_m = tables.rules, j * tables.step_m - at_m
    root = math.sqrt(abs(back_m) * tables.per_step[j] / at_m)
    most = -math.inf
    for rule in range(len(rules)):
        added = rules[rule, _FIXED, j] / at_m + back_m * rules[rule, _CURVE, j]
        most = max(most, added + rules[rule, _ZONE, j] * root)
    return most


@small_step
def _by_allowance(at_m: float, length_m: float) -> float:
    return min(at_m, length_m - at_m, TAPER_M) / (TAPER_M * at_m)


@kernel
def _fill_tables(terms: Terms, lat: float, end_lat: float, tables: Tables) -> None:
    step_m, rules, _, near = tables
    steps = rules.shape[2]
    for j in range(steps):
        for rule in range(len(rules)):
            lats = 2 * lat + (end_lat - lat) * j / steps
            k, fraction, fixed_m = rule_at(terms, rule, max(j, 1) * step_m, lats)
            rules[rule, _CURVE, j] = earth_bulge_m(1.0, 2.0, k)
            rules[rule, _ZONE, j] = fraction * math.sqrt(terms.wavelength_m)
            rules[rule, _FIXED, j] = fixed_m
        for back in range(len(near)):
            at_m = max(j - back / 2, 0.5) * step_m
            near[back, 0, j] = _by_rules(tables, at_m, j)
            near[back, 1, j] = _by_allowance(at_m, j * step_m)


@small_step
def _slope(points: Floats, values: Floats, tables: Tables, rule: int, i: int, j: int) -> float:
    """A point's slope under one rule, less the part that all points share."""
    p, q, r = np.uint64(i), np.uint64(j), np.uint64(rule)
    root = math.sqrt(values[_INVERSE, p] - tables.per_step[q])
    bent = values[_BASE, p] - points[AT, p] * tables.rules[r, _CURVE, q]
    return float(bent + tables.rules[r, _ZONE, q] * root)


@step
def _far_points(
    points: Floats, count: int, tables: Tables, work: Work, rule: int, first: int, last: int
) -> None:
    """Raise the need at steps that share one f, for the points before the far end's taper."""
    values, first_step = work.values, work.marks[_FIRST_STEP]
    queue, takes_over = work.marks[_QUEUE], work.marks[_TAKES_OVER]
    while count and first_step[count - 1] > last:
        count -= 1
    finals, bases, inverses, at_m = values[_FINAL], values[_BASE], values[_INVERSE], points[AT]
    curve, zone = tables.rules[rule, _CURVE, last], tables.rules[rule, _ZONE, last]
    per_step = tables.per_step[last]
    for i in range(count):
        finals[i] = bases[i] - at_m[i] * curve + zone * math.sqrt(inverses[i] - per_step)
    # A point that does not lead at the last step never leads.
    leaders, leading = 0, -math.inf
    for i in range(count):
        queue[np.uint64(leaders)] = i
        leaders += finals[i] > leading
        leading = max(leading, finals[i])
    size = 0
    for n in range(leaders):
        i = queue[n]
        since = max(first_step[np.uint64(i)], first)
        while size:
            rival, rival_since = queue[np.uint64(size - 1)], takes_over[np.uint64(size - 1)]
            low = max(rival_since, since)
            own = _slope(points, values, tables, rule, i, low)
            if own >= _slope(points, values, tables, rule, rival, low):
                if rival_since < since:
                    break
                size -= 1
                continue
            # The takeover is usually soon, so look near at hand before halving.
            since, stride = last, 4
            while since - low > 1:
                j = min(low + stride, (low + since) // 2)
                own = _slope(points, values, tables, rule, i, j)
                if own >= _slope(points, values, tables, rule, rival, j):
                    since = j
                else:
                    low, stride = j, 8 * stride
            break
        queue[np.uint64(size)], takes_over[np.uint64(size)] = i, since
        size += 1
    takes_over[size] = last + 1
    leader = 0
    if size:
        need, curves = values[_NEED], tables.rules[rule, _CURVE]
        for j in range(np.uint64(takes_over[0]), np.uint64(last + 1)):
            leader += takes_over[np.uint64(leader + 1)] <= j
            slope = _slope(points, values, tables, rule, queue[np.uint64(leader)], j)
            need[j] = _greater(need[j], slope + j * tables.step_m * curves[j])


@small_step
def _near_points(points: Floats, tables: Tables, work: Work, last: int, sign: float) -> None:
    """Raise the need for the points in the far end's taper."""
    values, halves, near = work.values, work.halves, tables.near
    # While the taper reaches back towards the site, each point counts at its own place.
    first, inside = min(len(near) // 2 + 2, last) + 1, 0
    for j in range(1, first):
        while work.marks[_FIRST_STEP, inside] <= j:
            inside += 1
        for i in range(inside, work.marks[AT_STEP, j] + 1):
            at_m = points[AT, i]
            raised = sign * points[ALLOWANCE, i] * _by_allowance(at_m, j * tables.step_m)
            slope = values[_SLOPE, i] + raised + _by_rules(tables, at_m, j)
            values[_NEED, j] = _greater(values[_NEED, j], slope)
    need, signed = halves[4, first : last + 1], np.float32(sign)
    for j in range(len(need)):
        need[j] = -math.inf
    for back in range(len(near) if len(need) else 0):
        start = first - back // 2
        slopes, allowances = halves[back % 2, start:], halves[2 + back % 2, start:]
        by_rules, by_allowance = near[back, 0, first:], near[back, 1, first:]
        for j in range(len(need)):
            raised = signed * allowances[j] * by_allowance[j]
            need[j] = _greater(need[j], slopes[j] + by_rules[j] + raised)
    every = values[_NEED, first:]
    for j in range(len(need)):
        every[j] = _greater(every[j], need[j])


@small_step
def _sort_into_steps(points: Floats, count: int, step_m: float, steps: int, work: Work) -> int:
    """Note the point at each step and the steepest just before it; give the last known step."""
    slopes, halves, at_step = work.values[_SLOPE], work.halves, work.marks[AT_STEP]
    at_m, allowance_m = points[AT], points[ALLOWANCE]
    last = min(int(at_m[count - 1] / step_m + 1e-7), steps - 1) if count else 0
    for j in range(steps):
        halves[1, j], halves[3, j] = -math.inf, 0.0
    for i in range(count):
        # The step at or after the point. Its own point comes last, and so stays noted.
        exact = at_m[i] * (1 / step_m)
        at = np.uint32(min(exact + (1 - 1e-7), steps - 1))
        slope = np.float32(slopes[i] if exact < at - 1e-7 else -math.inf)
        at_step[at], halves[0, at], halves[2, at] = i, slopes[i], allowance_m[i]
        halves[1, at] = _greater(halves[1, at], slope)
        halves[3, at] = _greater(halves[3, at], np.float32(allowance_m[i]))
    return last


@kernel
def sweep_ray(
    points: Floats,
    count: int,
    a_m: float,
    tables: Tables,
    signs: Floats,
    work: Work,
    masts_m: Singles,
) -> int:
    """Fill `masts_m` by step and by each of `signs`, the allowances by which the ground is raised.

    Every step must be among the points. Gives the last step before any unknown ground. Beyond it,
    only a negative sign has an answer: the mast under which the known ground obstructs.
    """
    step_m, rules = tables.step_m, tables.rules
    at_m, top_m, allowance_m = points[AT], points[TOP], points[ALLOWANCE]
    inverses, slopes, bases = work.values[_INVERSE], work.values[_SLOPE], work.values[_BASE]
    need, at_step, first_step = work.values[_NEED], work.marks[AT_STEP], work.marks[_FIRST_STEP]
    for i in range(count):
        inverses[i] = 1 / at_m[i]
        slopes[i] = (top_m[i] - a_m) * inverses[i]
    for i in range(count):
        first_step[i] = np.int32((at_m[i] + TAPER_M) * (1 / step_m)) + 1
    furthest = _sort_into_steps(points, count, step_m, len(masts_m), work)
    known = 0
    while known < count and points[BARE, np.uint64(known)] != NO_GROUND_M:
        known += 1
    unbroken = min(int(at_m[known - 1] / step_m + 1e-7), furthest) if known else 0

    for layer in range(len(signs)):
        sign = signs[layer]
        last = furthest if sign < 0 else unbroken
        for j in range(last + 1):
            need[j] = -math.inf
        for rule in range(len(rules)):
            fixed_m, zones = rules[rule, _FIXED, 0], rules[rule, _ZONE]
            for i in range(count):
                raised_m = sign * allowance_m[i] * min(at_m[i] * (1 / TAPER_M), 1.0)
                bases[i] = slopes[i] + (raised_m + fixed_m) * inverses[i]
            first = 1
            while first <= last:
                end = first
                while end < last and zones[np.uint64(end + 1)] == zones[np.uint64(end)]:
                    end += 1
                _far_points(points, count, tables, work, rule, first, end)
                first = end + 1
        _near_points(points, tables, work, last, sign)
        for j in range(1, last + 1):
            ground_m = points[BARE, np.uint64(at_step[j])]
            # Capped, but not so low that a cell between samples seems to be under the limit.
            mast_m = min(max(a_m + need[j] * (j * step_m) - ground_m, 0.0), 100 * MAX_MAST_M)
            masts_m[j, layer] = math.nan if ground_m == NO_GROUND_M else mast_m
        for j in range(last + 1, len(masts_m)):
            masts_m[j, layer] = math.nan
        masts_m[0, layer] = masts_m[1, layer]
    return unbroken
