"""Exact minima of clearance measures over a profile.

Every measure is a ratio of two weighted sums of six terms. On one piece each term is concave or
convex, so it strays from its chord by at most twice its stray at the middle. That bounds the
measure on every piece, and only the few pieces that could hold the minimum are searched inside.
"""

from dataclasses import dataclass

import numpy as np

from pathprofile.arrays import Floats, Ints
from pathprofile.model.criteria import Rule
from pathprofile.profile.profile import Profile, taper
from pathprofile.propagation.geometry import earth_bulge_m, fresnel_radius_m

# Weights of: 1, share of the way to B, ground and clutter, bulge at k = 1, F1, allowance.
Weights = tuple[float, float, float, float, float, float]

# The divisors that are zero at a site have a floor, far below anything that matters.
PER_METRE: Weights = (1, 0, 0, 0, 0, 0)
PER_F1: Weights = (1e-9, 0, 0, 0, 1, 0)
PER_METRE_AT_A: Weights = (1 + 1e-9, -1, 0, 0, 0, 0)
PER_METRE_AT_B: Weights = (1e-9, 1, 0, 0, 0, 0)

# Two rounds of this many points place a minimum within 1/1000 of its piece.
_STEPS = np.linspace(0, 1, 33)
_BEFORE, _AFTER = np.clip(np.arange(33) + np.array([[-1], [1]]), 0, 32)


def margin(a_m: float, b_m: float, rule: Rule, allowances: float = 0) -> Weights:
    """Metres to spare under a rule, with the ground raised by a number of allowances."""
    return a_m - rule.fixed_m, b_m - a_m, -1, -1 / rule.k, -rule.f1_fraction, -allowances


def clearance(a_m: float, b_m: float, k: float) -> Weights:
    """Metres from the ground or clutter up to the ray."""
    return a_m, b_m - a_m, -1, -1 / k, 0, 0


@dataclass(frozen=True, eq=False)
class Minima:
    """Least values, and the place of each."""

    value: Floats
    at_m: Floats
    piece: Ints


class Search:
    """Searches the known ground of one profile at one frequency, for any antenna heights."""

    def __init__(self, profile: Profile, frequency_ghz: float) -> None:
        self.profile, self.frequency_ghz = profile, frequency_ghz
        self._pieces = profile.known.nonzero()[0]
        known = slice(None) if profile.is_complete else self._pieces
        edges = profile.edges_m
        self._at_m = np.array((edges[:-1][known], profile.middles_m[known], edges[1:][known]))
        terms = self._terms(known, self._at_m, profile.ground_m[:, known])
        self._stray = np.abs(2 * terms[:, 1] - terms[:, 0] - terms[:, 2])
        self._flat_terms = terms.reshape(6, -1)

    def _terms(self, piece: Ints | slice, at_m: Floats, ground_m: Floats) -> Floats:
        profile, length_m = self.profile, self.profile.length_m
        terms = np.empty((6, *at_m.shape))
        terms[0] = 1
        terms[1] = at_m / length_m
        terms[2] = ground_m + profile.clutter_m[piece]
        terms[3] = earth_bulge_m(at_m, length_m, 1.0)
        terms[4] = fresnel_radius_m(at_m, length_m, self.frequency_ghz)
        terms[5] = profile.allowance_m[piece] * taper(at_m, length_m)
        return terms

    def terms_at(self, piece: Ints, at_m: Floats) -> Floats:
        return self._terms(piece, at_m, self.profile.ground_on(piece, at_m))

    def least(self, measures: list[tuple[Weights, Weights]]) -> Minima:
        """The least of each (dividend, divisor) over all known ground."""
        top, bottom = np.array(measures, dtype=np.float64).transpose(1, 0, 2)
        values = (top @ self._flat_terms) / (bottom @ self._flat_terms)
        best = values.argmin(axis=1)
        value = values[np.arange(len(best)), best]
        at_m, piece = self._at_m.ravel()[best], self._pieces[best % len(self._pieces)]
        which, suspects = (self._floor(top - value[:, None] * bottom) < 0).nonzero()
        if len(which):
            inside = self._inside(top[which], bottom[which], self._pieces[suspects])
            for i in (inside.value < value[which]).nonzero()[0].tolist():
                if inside.value[i] < value[j := which[i]]:
                    value[j], at_m[j], piece[j] = inside.value[i], inside.at_m[i], inside.piece[i]
        return Minima(value, at_m, piece)

    def below(self, weights: Weights, limit: float = 0.0) -> Minima:
        """Every piece on which a weighted sum falls under `limit`, with its least there."""
        top = np.array([weights], dtype=np.float64)
        pieces = self._pieces[self._floor(top)[0] < limit]
        found = self._inside(top, np.array([PER_METRE], dtype=np.float64), pieces)
        keep = found.value < limit
        return Minima(found.value[keep], found.at_m[keep], found.piece[keep])

    def extent_m(self, weights: Weights, least: Minima) -> tuple[Floats, Floats]:
        """Where a sum first and last is negative on each piece that `below` found."""
        start, end = self.profile.edges_m[least.piece], self.profile.edges_m[least.piece + 1]
        at_m = start + _STEPS[:, None] * (end - start)
        failing = np.tensordot(weights, self.terms_at(least.piece, at_m), 1) < 0
        at_m = np.where(failing, at_m, least.at_m)
        return at_m.min(axis=0), at_m.max(axis=0)

    def _floor(self, weights: Floats) -> Floats:
        """For each sum and piece, a value that the sum stays above."""
        count = len(self._pieces)
        starts = weights @ self._flat_terms[:, :count]
        ends = weights @ self._flat_terms[:, 2 * count :]
        floor: Floats = np.minimum(starts, ends) - np.abs(weights) @ self._stray
        return floor

    def _inside(self, top: Floats, bottom: Floats, piece: Ints) -> Minima:
        low, high = self.profile.edges_m[piece], self.profile.edges_m[piece + 1]
        each, weights = np.arange(len(piece)), np.array((top, bottom)).transpose(1, 0, 2)

        def scan(start_m: Floats, span_m: Floats) -> tuple[Floats, Floats, Ints]:
            at_m = start_m[:, None] + span_m[:, None] * _STEPS
            sums = weights @ self.terms_at(piece[:, None], at_m).transpose(1, 0, 2)
            values = sums[:, 0] / sums[:, 1]
            return at_m, values, values.argmin(axis=1)

        at_m, _, best = scan(low, high - low)
        low, high = at_m[each, _BEFORE[best]], at_m[each, _AFTER[best]]
        at_m, values, best = scan(low, high - low)
        return Minima(values[each, best], at_m[each, best], piece)
