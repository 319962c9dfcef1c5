"""Compiled: the verdict of a pair of sites, and the mast that a place needs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathprofile.arrays import Floats, Ints
from pathprofile.clearance.check import LEAST_F1
from pathprofile.clearance.rules import LONG_TROPICAL_KM, LOW_K_F1, LOW_K_TROPICAL_F1, TROPIC_DEG
from pathprofile.model.criteria import MEDIAN_K
from pathprofile.model.link import MAX_MAST_M, MIN_PATH_M
from pathprofile.planning.screening import columns as c
from pathprofile.planning.screening.codes import (
    CLEAR,
    MARGINAL,
    OBSTRUCTED,
    UNDECIDED,
    UNKNOWN,
    UNPROVEN,
)
from pathprofile.planning.screening.compiled import kernel, small_step, step
from pathprofile.planning.screening.least import (
    DOUBTFUL,
    MAYBE_WATER,
    VOID,
    Least,
    Measure,
    cut_stretches,
    guess_over_f1,
    least,
    set_floors,
)
from pathprofile.planning.screening.paths import (
    Path,
    allowances_m,
    along,
    height_m,
    is_usable,
    path_between,
    site_ground_m,
)
from pathprofile.planning.screening.scene import Ground
from pathprofile.profile.profile import TAPER_M
from pathprofile.propagation.geometry import earth_bulge_m, low_k

small_step(low_k)
small_step(earth_bulge_m)

_FAILS, _HOLDS, _UNSURE = 0, 1, 2
# A margin is sought this far either side of zero; nearer to it, the search's own error is weighed.
_CLOSE_M = 0.25
# Past this, the cubic is too rough for `min_f1` to equal `link`'s.
_MAX_STRAY_M = 0.02
_PROBES = (0.5, 0.25, 0.75, 0.375, 0.625, 0.125, 0.875)


class Terms(NamedTuple):
    """A row of `rules` is k, the fraction of F1 and the fixed metres; no rows means the defaults.

    `is_whole` is false when more stands on the ground than the kernels know of. Then they can prove
    only that a path is obstructed.
    """

    rules: Floats
    wavelength_m: float
    clutter_m: float
    is_whole: bool


@small_step
def rule_count(terms: Terms) -> int:
    return len(terms.rules) if len(terms.rules) else 2


@small_step
def rule_at(terms: Terms, index: int, length_m: float, lats: float) -> tuple[float, float, float]:
    """One of `rules_for`; `lats` is the sum of both ends' latitudes."""
    if len(terms.rules):
        return terms.rules[index, 0], terms.rules[index, 1], terms.rules[index, 2]
    if index == 0:
        return MEDIAN_K, 1.0, 0.0
    long_tropical = abs(lats) / 2 <= TROPIC_DEG and length_m / 1000 > LONG_TROPICAL_KM
    return low_k(length_m / 1000), LOW_K_TROPICAL_F1 if long_tropical else LOW_K_F1, 0.0


class _Cut(NamedTuple):
    """A path's stretches."""

    size: int
    scratch: Floats


class _Hop(NamedTuple):
    """Antennas above sea level, the sum of the latitudes, and F1 over √(t (1 - t))."""

    a_m: float
    b_m: float
    lats: float
    zone_m: float


@small_step
def _margin(terms: Terms, path: Path, hop: _Hop, index: int, allowance_m: float) -> Measure:
    k, fraction, fixed_m = rule_at(terms, index, path.length_m, hop.lats)
    bulge_m = 4 * earth_bulge_m(path.length_m / 2, path.length_m, k)
    return Measure(
        hop.a_m - fixed_m, hop.b_m - hop.a_m, bulge_m, fraction * hop.zone_m, allowance_m,
        terms.clutter_m, 1.0, 0.0, 0.0,
    )  # fmt: skip


@small_step
def _is_plain(ground: Ground, path: Path) -> bool:
    """Whether the path is usable, and its length is clear of those at which `link` changes."""
    is_long = path.length_m > MIN_PATH_M + 1e-3
    is_apart = abs(path.length_m - 1000 * LONG_TROPICAL_KM) > 1e-3
    return is_long and is_apart and is_usable(ground, path)


@small_step
def _fails_at(ground: Ground, path: Path, m: Measure, t: float) -> bool:
    """Whether one point is enough to break a rule, however steep its cell."""
    ground_m = height_m(ground.posts, along(path.row, t), along(path.col, t))
    q = t * (1 - t)
    taper = min(min(t, 1 - t) * path.length_m * (1 / TAPER_M), 1.0)
    spare_m = m.ray + m.rise * t - m.bulge * q - m.zone * math.sqrt(q) - m.allowance * taper
    clutter_m = m.clutter if abs(ground_m) > 0.01 else 0.0
    return ground_m < math.inf and spare_m - ground_m - clutter_m < -1e-3 - 18_000 * path.stray


@small_step
def _error_m(path: Path, found: Least) -> float:
    return 1e-4 + 2 * found.steepest_m * path.stray


@small_step
def _least(
    ground: Ground, path: Path, cut: _Cut, m: Measure, below: float, enough: float, give_up: int
) -> Least:
    set_floors(m, path, cut.size, cut.scratch)
    return least(ground.posts, path, cut.size, cut.scratch, m, below, enough, give_up)


@small_step
def _follows_from(m: Measure, first: Measure, min_f1: float, length_m: float) -> bool:
    """Whether a margin must hold, given the least clearance over F1 at the first rule's k.

    Over √q, what is left is a constant, less terms that are greatest mid-path or as the taper ends.
    """
    left = (min_f1 - 0.01) * first.per_zone - m.zone - max(m.bulge - first.bulge, 0.0) / 2
    if m.allowance > 0:
        kink = min(TAPER_M / length_m, 0.5)
        left -= m.allowance / math.sqrt(kink * (1 - kink))
    return m.ray == first.ray and left > 0


@step
def _test(
    ground: Ground, terms: Terms, path: Path, hop: _Hop, cut: _Cut, allowance_m: float, f1: Least
) -> int:
    """Whether every rule holds over the known ground. `f1` saves work if it has been found."""
    outcome = _HOLDS
    for index in range(rule_count(terms)):
        m = _margin(terms, path, hop, index, allowance_m)
        if f1.at >= 0:
            if _follows_from(m, _over_f1(terms, path, hop), f1.value, path.length_m):
                continue
            if _fails_at(ground, path, m, f1.at):
                return _FAILS
        found = _least(ground, path, cut, m, _CLOSE_M, -_CLOSE_M, 0)
        if found.value < -_error_m(path, found) and not found.met & MAYBE_WATER:
            return _FAILS
        if found.value <= _error_m(path, found) or found.met & DOUBTFUL:
            outcome = _UNSURE
    return outcome


@small_step
def _over_f1(terms: Terms, path: Path, hop: _Hop) -> Measure:
    bulge_m = _margin(terms, path, hop, 0, 0.0).bulge
    return Measure(
        hop.a_m, hop.b_m - hop.a_m, bulge_m, 0.0, 0.0, terms.clutter_m, 1e-9, 0.0, hop.zone_m
    )


@small_step
def _is_as_link(path: Path, f1: Least) -> bool:
    if f1.met & (DOUBTFUL | MAYBE_WATER) or f1.at < 0 or path.stray_m > _MAX_STRAY_M:
        return False
    # Beside an antenna, the ratio runs away, and depends on how closely it is looked at.
    return f1.value <= LEAST_F1 or min(f1.at, 1 - f1.at) * path.length_m > 2


@step
def _judge(
    ground: Ground, terms: Terms, path: Path, hop: _Hop, measure_obstructed: bool, scratch: Floats
) -> tuple[int, float]:
    """The verdict and `min_f1`, if they are the same for every allowance that may apply."""
    low_m, high_m = allowances_m(ground, path)
    lowered = _margin(terms, path, hop, rule_count(terms) - 1, -high_m)
    if not measure_obstructed:
        for t in _PROBES:
            if _fails_at(ground, path, lowered, t):
                return OBSTRUCTED, math.nan
    cut = _Cut(cut_stretches(ground, path, scratch), scratch)
    m = _over_f1(terms, path, hop)
    set_floors(m, path, cut.size, scratch)
    guess, at = guess_over_f1(ground.posts, path, m, cut.size, scratch)
    if not measure_obstructed and _fails_at(ground, path, lowered, at):
        return OBSTRUCTED, math.nan
    f1 = least(ground.posts, path, cut.size, scratch, m, guess, LEAST_F1, DOUBTFUL)
    is_measured = terms.is_whole and _is_as_link(path, f1)
    if not is_measured:
        if measure_obstructed:
            return UNDECIDED, math.nan
        f1 = Least(math.nan, -1.0, 0, 0.0)
    min_f1 = max(f1.value, LEAST_F1) if is_measured else math.nan
    outcome = _test(ground, terms, path, hop, cut, -high_m, f1)
    if outcome == _FAILS:
        return OBSTRUCTED, min_f1
    if outcome == _HOLDS and low_m < high_m:
        outcome = _test(ground, terms, path, hop, cut, -low_m, f1)
    if outcome != _HOLDS or not is_measured:
        return UNDECIDED, math.nan
    if f1.met & VOID:
        return UNKNOWN, min_f1
    outcome = _test(ground, terms, path, hop, cut, high_m, f1)
    if outcome == _HOLDS:
        return CLEAR, min_f1
    if low_m < high_m:
        outcome = _test(ground, terms, path, hop, cut, low_m, f1)
    return (MARGINAL, min_f1) if outcome == _FAILS else (UNDECIDED, math.nan)


@kernel
def judge_pairs(
    ground: Ground,
    terms: Terms,
    places: Floats,
    a: Ints,
    b: Ints,
    measure_obstructed: bool,
    scratch: Floats,
    verdict: NDArray[np.uint8],
    length_m: Floats,
    min_f1: Floats,
) -> None:
    """Fill the last three arrays for the pairs of rows `a` and `b` of `places`."""
    for n in range(len(a)):
        i, j = a[n], b[n]
        path = path_between(places, i, places, j)
        verdict[n], length_m[n], min_f1[n] = UNDECIDED, path.length_m, math.nan
        if not _is_plain(ground, path):
            continue
        hop = _Hop(
            site_ground_m(ground.posts, places, i) + places[i, c.MAST],
            site_ground_m(ground.posts, places, j) + places[j, c.MAST],
            places[i, c.LAT] + places[j, c.LAT],
            math.sqrt(terms.wavelength_m * path.length_m),
        )
        if not math.isnan(hop.a_m + hop.b_m):
            verdict[n], min_f1[n] = _judge(ground, terms, path, hop, measure_obstructed, scratch)


@step
def _mast_m(
    ground: Ground, terms: Terms, path: Path, hop: _Hop, allowance_m: float, cut: _Cut, give_up: int
) -> float:
    """The height to add at B; NaN on meeting `give_up`, and UNPROVEN on meeting doubt."""
    spare_m, met = 0.0, 0
    for index in range(rule_count(terms)):
        m = _margin(terms, path, hop, index, allowance_m)
        m = Measure(m.ray, m.rise, m.bulge, m.zone, m.allowance, m.clutter, 1e-9, 1.0, 0.0)
        found = _least(ground, path, cut, m, spare_m, -math.inf, give_up)
        if found.met & give_up:
            return math.nan
        met |= found.met
        spare_m = found.value
    if met & ~VOID:
        return UNPROVEN
    return abs(spare_m) if spare_m > -MAX_MAST_M else math.inf


@kernel
def find_masts(
    ground: Ground,
    terms: Terms,
    site: Floats,
    places: Floats,
    allowances: float,
    past_voids: bool,
    scratch: Floats,
    mast_m: Floats,
) -> None:
    """Fill `mast_m` for each of `places`, as seen from the one row of `site`.

    It is NaN over unknown ground; with `past_voids`, only where a place's own ground is unknown.
    """
    for j in range(len(places)):
        path = path_between(site, 0, places, j)
        mast_m[j] = UNPROVEN
        if not _is_plain(ground, path):
            continue
        a_m = site_ground_m(ground.posts, site, 0) + site[0, c.MAST]
        b_m = site_ground_m(ground.posts, places, j)
        if math.isnan(a_m):
            continue
        lats = site[0, c.LAT] + places[j, c.LAT]
        zone_m = math.sqrt(terms.wavelength_m * path.length_m)
        hop = _Hop(a_m, a_m if math.isnan(b_m) else b_m, lats, zone_m)
        give_up = 0 if past_voids and not math.isnan(b_m) else VOID
        low_m, high_m = allowances_m(ground, path)
        cut = _Cut(cut_stretches(ground, path, scratch), scratch)
        needed_m = _mast_m(ground, terms, path, hop, allowances * high_m, cut, give_up)
        if math.isnan(needed_m):
            mast_m[j] = needed_m
        elif terms.is_whole and not math.isnan(b_m):
            if low_m < high_m and allowances:
                other_m = _mast_m(ground, terms, path, hop, allowances * low_m, cut, give_up)
                if other_m != needed_m and not abs(other_m - needed_m) < 1e-3:
                    continue
            mast_m[j] = needed_m
