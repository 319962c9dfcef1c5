"""The Fresnel zone's whole cross-section: what stands beside the centre line."""

import math
from dataclasses import dataclass

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.clearance.check import Clearance
from pathprofile.model.link import Link
from pathprofile.profile import Profile
from pathprofile.propagation.geometry import fresnel_radius_m
from pathprofile.terrain.terrain import Terrain

_MAX_POINTS = 500_000
# A side figure this close to the centre line's says nothing new.
_SAME_F1 = 0.01


@dataclass(frozen=True)
class SideClearance:
    """The nearest ground or obstacle to the ray within the zone's width, in first Fresnel radii.

    `right_m` is to the right as seen from A. `intrudes` is true when the first rule is broken
    from the side at a place where the centre line meets it; the figures are then of the worst such.
    """

    min_f1: float
    at_km: float
    right_m: float
    lat: float
    lon: float
    intrudes: bool


def check_sides(
    link: Link, profile: Profile, clearance: Clearance, terrain: Terrain
) -> SideClearance | None:
    """None when the ray itself is blocked, or when there is no terrain beside the path to see."""
    tightest = clearance.tightest
    if tightest is None or (tightest.clearance_m <= 0 and not profile.beside):
        return None
    found = [
        (each.at_m, each.right_m, _drop_m(profile, clearance, each.at_m) - each.height_m)
        for each in profile.beside
    ]
    if not link.surroundings.profile:
        found.append(_ground(link, profile, clearance, terrain, tightest.at_km * 1000))
    if not found:
        return None
    at_m, right_m, drop_m = (np.concatenate(column) for column in zip(*found, strict=True))
    radius_m = np.maximum(fresnel_radius_m(at_m, profile.length_m, link.frequency_ghz), 1e-9)
    ratios = np.hypot(right_m, np.maximum(drop_m, 0)) / radius_m
    ratios[np.isnan(ratios)] = np.inf
    if not np.isfinite(ratios).any():
        return None
    i = ratios.argmin()
    rule = tightest.rule
    needed = rule.f1_fraction + rule.fixed_m / radius_m
    centre = (_drop_m(profile, clearance, at_m) - _own_clutter_m(profile, at_m)) / radius_m
    # Of the places where only the side breaks the rule, the worst is the one to report.
    only_side = (ratios < needed) & (centre >= needed) & (centre - ratios > _SAME_F1)
    if intrudes := bool(only_side.any()):
        i = np.where(only_side, ratios, np.inf).argmin()
    lat, lon = profile.path.beside(at_m[i], right_m[i])
    place = float(at_m[i]) / 1000, float(right_m[i]), float(lat), float(lon)
    return SideClearance(float(ratios[i]), *place, intrudes)


def _drop_m(profile: Profile, clearance: Clearance, at_m: Floats) -> Floats:
    """From the ray down to the bare ground on the centre line."""
    return clearance.ray_m(at_m) - profile.ground_at(at_m)


def _own_clutter_m(profile: Profile, at_m: Floats) -> Floats:
    """The clutter on the centre line, without the obstacles that only stand beside it."""
    clutter_m = profile.clutter_m[profile.piece_at(at_m)]
    for each in profile.beside:
        alongside = (at_m > each.at_m.min() - 1e-3) & (at_m < each.at_m.max() + 1e-3)
        clutter_m[alongside & (clutter_m == each.height_m)] = 0
    return clutter_m


def _ground(
    link: Link, profile: Profile, clearance: Clearance, terrain: Terrain, tightest_m: float
) -> tuple[Floats, Floats, Floats]:
    """The point nearest the ray in a cross-section at each cell border: along, right and down."""
    at_m = np.append(profile.edges_m[1:-1], tightest_m)
    half_m = fresnel_radius_m(at_m, profile.length_m, link.frequency_ghz)
    half_m *= max(1.0, clearance.rules[0].f1_fraction)
    cell_m = min((source.cell_m for source in profile.sources), default=math.inf)
    steps = max(min(math.ceil(2 * half_m.max() / cell_m), _MAX_POINTS // (2 * len(at_m))), 1)
    right_m = (np.arange(-steps, steps + 1) / steps)[:, None] * half_m
    ground_m = terrain.heights_m(*profile.path.beside(at_m, right_m))
    # Taken relative to the centre line, so that a surveyed height moves its whole cross-section.
    centre_m = _drop_m(profile, clearance, at_m) - _own_clutter_m(profile, at_m)
    drop_m = centre_m - (ground_m - ground_m[steps])
    across, down = right_m[1:] - right_m[:-1], drop_m[1:] - drop_m[:-1]
    share = -(right_m[:-1] * across + drop_m[:-1] * down) / (across**2 + down**2 + 1e-18)
    share = np.minimum(np.maximum(share, 0), 1)
    right_m, drop_m = right_m[:-1] + share * across, drop_m[:-1] + share * down
    squared = right_m**2 + drop_m**2
    nearest = np.where(np.isnan(squared), np.inf, squared).argmin(axis=0), np.arange(len(at_m))
    return at_m, right_m[nearest], drop_m[nearest]
