"""The ground along a path as exact pieces."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.terrain.trace import Source

# Within this distance of a site, a terrain error moves the ground and the antenna together.
TAPER_M = 250.0


def taper(at_m: Floats, length_m: float) -> Floats:
    """The share of the terrain allowance that applies: 0 at each site, 1 from TAPER_M on."""
    return np.minimum(np.minimum(at_m, length_m - at_m) / TAPER_M, 1.0)


@dataclass(frozen=True)
class Stretch:
    """A part of the path, measured from A."""

    start_km: float
    end_km: float


@dataclass(frozen=True, eq=False)
class Beside:
    """An obstacle in the Fresnel footprint that misses the centre line: points of its outline."""

    at_m: Floats
    right_m: Floats
    height_m: float


@dataclass(frozen=True, eq=False)
class Samples:
    """The profile at chosen distances. `allowance_m` is tapered."""

    distance_m: Floats
    ground_m: Floats
    clutter_m: Floats
    allowance_m: Floats
    water: Bools
    filled: Bools


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """n pieces between `edges_m`; on each, the ground is one parabola and all else is constant.

    `ground_m` is (3, n): the start, middle and end of each piece above sea level, NaN where
    unknown. `allowance_m` is before the taper. `filled` marks interpolated voids. `ground_a_m` and
    `ground_b_m` are what the masts stand on: surveyed if given, NaN if unknown. `surveyed_m` are
    the distances of the obstacles with a measured ground. Where any is near the path,
    `measured_ends` tells which sites' ground is surveyed.
    """

    path: Geodesic
    edges_m: Floats
    ground_m: Floats
    clutter_m: Floats
    allowance_m: Floats
    water: Bools
    filled: Bools
    ground_a_m: float
    ground_b_m: float
    beside: tuple[Beside, ...] = ()
    surveyed_m: tuple[float, ...] = ()
    measured_ends: tuple[bool, bool] = (False, False)
    sources: tuple[Source, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def length_m(self) -> float:
        return self.path.length_m

    @cached_property
    def known(self) -> Bools:
        return np.asarray(~np.isnan(self.ground_m[1]))

    @cached_property
    def is_complete(self) -> bool:
        return bool(self.known.all())

    @cached_property
    def middles_m(self) -> Floats:
        return (self.edges_m[:-1] + self.edges_m[1:]) / 2

    @cached_property
    def _parabolas(self) -> Floats:
        """For each piece: its start and length, and its ground's level, slope and bend."""
        start, middle, end = self.ground_m
        bend, edges = 2 * (start + end) - 4 * middle, self.edges_m
        return np.array((edges[:-1], edges[1:] - edges[:-1], start, end - start - bend, bend))

    def piece_at(self, at_m: ArrayLike) -> Ints:
        return np.asarray(self.edges_m[1:-1].searchsorted(np.asarray(at_m), side="right"))

    def ground_on(self, piece: Ints, at_m: Floats) -> Floats:
        """The ground at distances that lie on the given pieces."""
        start_m, length_m, level, slope, bend = self._parabolas.take(piece, axis=1)
        share = (at_m - start_m) / length_m
        ground: Floats = level + share * (slope + share * bend)
        return ground

    def ground_at(self, at_m: ArrayLike) -> Floats:
        at = np.asarray(at_m, dtype=np.float64)
        return self.ground_on(self.piece_at(at), at)

    def at(self, at_m: ArrayLike) -> Samples:
        """The profile at any distances. Use `outline` where no peak may be missed."""
        at = np.asarray(at_m, dtype=np.float64)
        return self._samples(self.piece_at(at), at)

    @cached_property
    def outline(self) -> Samples:
        """The start, middle and end of each piece, with the crest as the middle where it has one.

        A distance stands twice only where something steps, so lines through these points draw
        every peak, wall and edge of a void.
        """
        slope, bend = self._parabolas[3:]
        crest = (slope > 1e-6) & (slope + 2 * bend < -1e-6)
        share = np.divide(-slope, 2 * bend, out=np.full(slope.shape, 0.5), where=crest)
        start, end = self.edges_m[:-1], self.edges_m[1:]
        at_m = np.stack((start, start + share * (end - start), end), axis=1)
        keep = np.ones(at_m.shape, dtype=bool)
        level = np.abs(self.ground_m[2, :-1] - self.ground_m[0, 1:]) < 1e-3
        keep[:-1, 2] = ~(level | ~(self.known[:-1] | self.known[1:]))
        for values in self.clutter_m, self.allowance_m, self.water, self.filled:
            keep[:-1, 2] |= values[:-1] != values[1:]
        return self._samples(keep.nonzero()[0], at_m[keep])

    def _samples(self, piece: Ints, at_m: Floats) -> Samples:
        return Samples(
            at_m,
            self.ground_on(piece, at_m),
            self.clutter_m[piece],
            self.allowance_m[piece] * taper(at_m, self.length_m),
            self.water[piece],
            self.filled[piece],
        )

    def stretches(self, pieces: Bools) -> tuple[Stretch, ...]:
        """The runs of marked pieces."""
        bounds_km = self.edges_m[runs(pieces)] / 1000
        return tuple(Stretch(start, end) for start, end in bounds_km.tolist())

    @property
    def unknown_stretches(self) -> tuple[Stretch, ...]:
        return () if self.is_complete else self.stretches(~self.known)

    @property
    def filled_stretches(self) -> tuple[Stretch, ...]:
        return self.stretches(self.filled) if self.filled.any() else ()

    def between(self, start_m: float, end_m: float) -> slice:
        """The pieces whose middles lie between two distances."""
        return slice(*self.middles_m.searchsorted((start_m, end_m)).tolist())

    def warned(self, *warnings: Message) -> Self:
        return replace(self, warnings=self.warnings + warnings) if warnings else self

    def cut(self, at_m: ArrayLike) -> Self:
        """The same ground with further edges, and with arrays of its own that may be changed."""
        cuts = np.unique(np.round(np.clip(np.asarray(at_m, dtype=np.float64), 0, self.length_m), 4))
        piece = self.piece_at(cuts)
        apart = np.minimum(cuts - self.edges_m[piece], self.edges_m[piece + 1] - cuts) > 1e-5
        edges = np.sort(np.concatenate((self.edges_m, cuts[apart])))
        points = np.array((edges[:-1], (edges[:-1] + edges[1:]) / 2, edges[1:]))
        piece = self.piece_at(points[1])
        return replace(
            self,
            edges_m=edges,
            ground_m=self.ground_on(piece, points),
            clutter_m=self.clutter_m[piece],
            allowance_m=self.allowance_m[piece],
            water=self.water[piece],
            filled=self.filled[piece],
        )


def runs(marked: Bools) -> Ints:
    """(m, 2): the first index of each run of True, and the index after its last."""
    padded = np.concatenate(([False], marked, [False]))
    return np.asarray((padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2))
