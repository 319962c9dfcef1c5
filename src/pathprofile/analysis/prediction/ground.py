"""A complete profile in the forms that the propagation methods take."""

import math
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Bools
from pathprofile.clearance import Clearance
from pathprofile.model.link import Link
from pathprofile.profile.profile import Profile, runs
from pathprofile.propagation.diffraction import DeltaBullington, delta_bullington, smooth_surface_m
from pathprofile.propagation.geometry import low_k
from pathprofile.propagation.refraction import beta0_pct
from pathprofile.quantities import MILE_KM

DEFAULT_POLARIZATION = "V"
# P.452's coastal land is lower than this, and nearer than this to the sea.
_COAST_M, _COAST_KM = 100.0, 50.0
_LEAST_ROUGHNESS_POINTS = 10
# Nearer than this to a site, a point is the mast's own foot.
_FOOT_KM = 1e-5


def polarization(link: Link) -> str:
    return link.design.polarization or DEFAULT_POLARIZATION


class Diffraction(NamedTuple):
    """The loss at the first rule's k, which the budget carries, and at the path's low k."""

    median: DeltaBullington
    low: DeltaBullington


class Ground:
    """Bare ground at the edges of the pieces, and the top of whatever stands at the inner ones."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.distance_km = profile.length_m / 1000
        self.edges_km = profile.edges_m / 1000
        self.bare_m = np.append(profile.ground_m[0], profile.ground_m[2, -1])
        self.inner_km = self.edges_km[1:-1]
        cover_m = profile.clutter_m
        self.top_m = np.maximum(
            profile.ground_m[0, 1:] + cover_m[1:], profile.ground_m[2, :-1] + cover_m[:-1]
        )
        self.sea_share = 0.0
        if profile.water.any():
            self.sea_share = float(np.diff(self.edges_km) @ profile.water) / self.distance_km

    def losses(self, link: Link, clearance: Clearance, *ks: float) -> list[DeltaBullington]:
        """Diffraction at each k, with the antennas and the exact tightest points of a clearance."""
        d, profile = self.distance_km, self.profile
        exact = [
            (min(max(point.at_km, _FOOT_KM), d - _FOOT_KM), point.ground_m + point.clutter_m)
            for point in (check.tightest for check in clearance.checks)
        ]
        more_km, more_m = zip(*exact, strict=True)
        at_km, top_m = (
            np.concatenate((self.inner_km, more_km)),
            np.concatenate((self.top_m, more_m)),
        )
        ends = clearance.antenna_a_asl_m, clearance.antenna_b_asl_m
        start_m, end_m = smooth_surface_m(self.edges_km, self.bare_m, *ends)
        smooth = min(start_m, profile.ground_a_m), min(end_m, profile.ground_b_m)
        wave, sea = link.frequency_ghz, self.sea_share
        return [
            delta_bullington(at_km, top_m, d, ends, smooth, wave, k, polarization(link), sea)
            for k in ks
        ]

    def diffraction(self, link: Link, clearance: Clearance) -> Diffraction:
        least_k = min(low_k(self.distance_km), *(rule.k for rule in clearance.rules))
        return Diffraction(*self.losses(link, clearance, clearance.k, least_k))

    @property
    def mean_m(self) -> float:
        return float(np.diff(self.edges_km) @ self.profile.ground_m[1]) / self.distance_km

    @property
    def roughness_m(self) -> float:
        """The deviation of the ground at about one-mile steps (ten at least), the ends left out."""
        count = max(round(self.distance_km / MILE_KM) - 1, _LEAST_ROUGHNESS_POINTS)
        at_km = np.arange(1, count + 1) * (self.distance_km / (count + 1))
        heights_m = np.interp(at_km, self.edges_km, self.bare_m)
        heights_m -= heights_m.sum() / count
        return math.sqrt(heights_m @ heights_m / count)

    def beta0_pct(self, lat: float) -> float:
        """Only sea that the path crosses is known, so a dry path counts as inland."""
        if not self.sea_share:
            return beta0_pct(lat, self.distance_km, self.distance_km)
        water, middles_m = self.profile.water, self.profile.middles_m
        behind = np.maximum.accumulate(np.where(water, middles_m, -np.inf))
        ahead = np.minimum.accumulate(np.where(water, middles_m, np.inf)[::-1])[::-1]
        far = np.minimum(middles_m - behind, ahead - middles_m) > 1000 * _COAST_KM
        inland = ~water & (far | (self.profile.ground_m[1] >= _COAST_M))
        return beta0_pct(lat, self._longest_km(~water), self._longest_km(inland))

    def _longest_km(self, pieces: Bools) -> float:
        return float(np.diff(self.edges_km[runs(pieces)]).max(initial=0.0))
