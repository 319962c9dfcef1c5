"""Interpolating across missing ground, on request."""

from dataclasses import replace

import numpy as np

from pathprofile.profile.profile import Profile, runs

_NEARBY_M = 500.0


def fill_voids(profile: Profile, widen_allowance: bool) -> Profile:
    """Bridge each void with a straight line; one at a site is filled level.

    Voids gather on ridges, where a straight line cuts off the crest. So the allowance grows into
    the void at the steepest slope of the known ground nearby.
    """
    if profile.is_complete or not profile.known.any():
        return profile
    edges, middles = profile.edges_m, profile.middles_m
    ground, allowance = profile.ground_m.copy(), profile.allowance_m.copy()
    slopes = np.nan_to_num(np.abs(ground[2] - ground[0]) / np.diff(edges))
    for first, stop in runs(~profile.known):
        banks = [(edges[first], ground[2, first - 1])] if first else []
        banks += [(edges[stop], ground[0, stop])] if stop < len(middles) else []
        banks_m, heights_m = np.array(banks).T
        at_m = (edges[first:stop], middles[first:stop], edges[first + 1 : stop + 1])
        ground[:, first:stop] = np.interp(at_m, banks_m, heights_m)
        if widen_allowance:
            nearby = (edges[1:] > edges[first] - _NEARBY_M) & (edges[:-1] < edges[stop] + _NEARBY_M)
            depth_m = np.abs(middles[first:stop, None] - banks_m).min(axis=1)
            allowance[first:stop] += slopes[nearby].max() * depth_m
    return replace(profile, ground_m=ground, allowance_m=allowance, filled=~profile.known)
