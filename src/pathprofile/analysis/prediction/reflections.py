"""Specular points on the real profile.

Each stretch of water is a level mirror. On land, a line is fitted to overlapping stretches of
several lengths; a stretch reflects if the specular point of its line lies well inside it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathprofile.analysis.prediction.ground import Ground, polarization
from pathprofile.arrays import Floats
from pathprofile.clearance import Clearance
from pathprofile.model.link import Link
from pathprofile.profile.profile import runs
from pathprofile.propagation import reflection
from pathprofile.propagation.antennas import main_lobe_discrimination_db
from pathprofile.propagation.diffraction import knife_edge_db
from pathprofile.propagation.geometry import LIGHT_M_PER_NS, fresnel_radius_m, ray_height_m

MAX_REFLECTIONS = 3
# Land that keeps less of the field than this scatters, and has no specular point.
_WEAKEST_LAND = 0.01
# The deviation of the top of trees or buildings, as a share of their height.
_CLUTTER_DEVIATION = 0.2

_SAMPLES = 256
_PLACES = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
_FIRST, _SIZE = np.array(
    [
        (first, size)
        for size in (256, 128, 64, 32, 16, 8)
        for first in range(0, _SAMPLES - size + 1, size // 2)
    ]
).T
_STOP, _CENTRE, _WIDTH = _FIRST + _SIZE, (_FIRST + _SIZE / 2) / _SAMPLES, _SIZE / _SAMPLES
_SPREAD = (_SIZE**2 - 1) / 12 / _SAMPLES**2  # The variance of the places in a stretch.
# The middle half of a stretch, and the part between that and a site.
_INNER_START = np.where(_FIRST == 0, 0.0, _CENTRE - _WIDTH / 4)
_INNER_END = np.where(_STOP == _SAMPLES, 1.0, _CENTRE + _WIDTH / 4)


class Mirror(NamedTuple):
    """A reflecting stretch. `surface_m` is the height of its line, extended, under A and B."""

    start_km: float
    end_km: float
    surface_m: tuple[float, float]
    deviation_m: float
    water: bool


@dataclass(frozen=True, kw_only=True)
class Reflection:
    """A reflected ray. `effective` is its field over the direct ray's, before the extra path.

    It is the product of the surface's `coefficient`, the `divergence` by the earth's curve, the
    `roughness` factor, the `coverage` of the zone that reflects, and the two losses in dB.
    `level_db` is both rays against the direct one. `spacing_m` is the best diversity spacing.
    """

    mirror: Mirror
    at_km: float
    lat: float
    lon: float
    height_m: float
    shielded: bool
    grazing_mrad: float
    delay_ns: float
    coefficient: float
    divergence: float
    roughness: float
    coverage: float
    discrimination_db: float
    shielding_db: float
    effective: complex
    level_db: float
    spacing_m: tuple[float, float]

    @property
    def strength(self) -> float:
        return abs(self.effective)

    @property
    def loss_db(self) -> float:
        """How far the reflected ray is below the direct one."""
        return -20 * math.log10(max(self.strength, 1e-6))

    @property
    def deepest_fade_db(self) -> float:
        return -20 * math.log10(max(1 - self.strength, 1e-6))


def _water(ground: Ground) -> list[Mirror]:
    if not ground.sea_share:
        return []
    profile, edges_km = ground.profile, ground.edges_km
    mirrors = []
    for first, stop in runs(profile.water).tolist():
        level_m = float(np.median(profile.ground_m[1, first:stop]))
        start_km, end_km = edges_km[[first, stop]].tolist()
        mirrors.append(Mirror(start_km, end_km, (level_m, level_m), 0.0, water=True))
    return mirrors


def _land(ground: Ground, ends_m: tuple[float, float], f: float, k: float) -> list[Mirror]:
    profile, km = ground.profile, ground.distance_km
    at_km = _PLACES * km
    terms = np.zeros((4, _SAMPLES + 1))
    top_m = np.interp(at_km, ground.edges_km, ground.bare_m)
    if profile.clutter_m.any():
        cover_m = profile.clutter_m[profile.piece_at(1000 * at_km)]
        top_m += cover_m
        terms[3, 1:] = (_CLUTTER_DEVIATION * cover_m) ** 2
    terms[:3, 1:] = top_m, top_m * _PLACES, top_m * top_m
    sums = terms.cumsum(axis=1)
    mean, moment, square, rustle = (sums.take(_STOP, 1) - sums.take(_FIRST, 1)) / _SIZE
    slope = (moment - mean * _CENTRE) / _SPREAD
    start_m = mean - slope * _CENTRE
    h1, h2 = ends_m[0] - start_m, ends_m[1] - start_m - slope
    found = (np.minimum(h1, h2) > 0).nonzero()[0]
    share = reflection.specular_share(h1[found], h2[found], km, k)
    inside = (share >= _INNER_START[found]) & (share <= _INNER_END[found])
    ranked = []
    for i in found[inside].tolist():
        variance = float(square[i] - mean[i] ** 2 - slope[i] ** 2 * _SPREAD[i] + rustle[i])
        deviation_m = math.sqrt(max(variance, 0.0))
        span = _FIRST[i] / _SAMPLES * km, _STOP[i] / _SAMPLES * km
        line_m = float(start_m[i]), float(start_m[i] + slope[i])
        mirror = Mirror(float(span[0]), float(span[1]), line_m, deviation_m, water=False)
        ray = reflection.geometry(float(h1[i]), float(h2[i]), km, k)
        if ray is None or (kept := math.prod(_surface(mirror, ray, km, f))) < _WEAKEST_LAND:
            continue
        if not profile.water[profile.piece_at(1000 * ray.at_km)]:
            ranked.append((round(kept, 3), mirror))
    # The sort is stable, so of two that reflect alike the longer stretch comes first.
    ranked.sort(key=lambda each: -each[0])
    chosen: list[Mirror] = []
    for _, mirror in ranked:
        if all(mirror.start_km >= it.end_km or mirror.end_km <= it.start_km for it in chosen):
            chosen.append(mirror)
    return chosen[:MAX_REFLECTIONS]


def _surface(mirror: Mirror, ray: reflection.Geometry, km: float, f: float) -> tuple[float, float]:
    """The roughness factor, and the share of the field that a mirror of this length returns."""
    radius_m = fresnel_radius_m(1000 * ray.at_km, 1000 * km, f)
    seen_m = (mirror.end_km - mirror.start_km) * ray.grazing_mrad
    roughness = reflection.roughness_factor(f, ray.grazing_mrad, mirror.deviation_m)
    return roughness, min(seen_m / radius_m, 1.0)


def _shielding_db(
    ground: Ground,
    mirror: Mirror,
    point: tuple[float, float],
    ends_m: tuple[float, float],
    f: float,
    k: float,
) -> float:
    """Knife-edge loss at the worst ground that stands in each leg, outside the mirror itself."""
    (point_km, point_m), km, loss_db = point, ground.distance_km, 0.0
    before, after = ground.inner_km.searchsorted((mirror.start_km - 1e-9, mirror.end_km + 1e-9))
    legs: tuple[tuple[Floats, Floats, float], ...] = (
        (ground.inner_km[:before], ground.top_m[:before], point_km),
        (km - ground.inner_km[after:], ground.top_m[after:], km - point_km),
    )
    for (at_km, top_m, leg_km), antenna_m in zip(legs, ends_m, strict=True):
        above_m = top_m - ray_height_m(1000 * at_km, 1000 * leg_km, antenna_m, point_m, k)
        if above_m.max(initial=0.0) > 0:
            radius_m = fresnel_radius_m(1000 * at_km, 1000 * km, f)
            loss_db += knife_edge_db(math.sqrt(2) * float((above_m / radius_m).max()))
    return loss_db


def reflect(
    link: Link, ground: Ground, mirror: Mirror, ends_m: tuple[float, float], k: float
) -> Reflection | None:
    """The ray off one mirror, for antennas at `ends_m`; None if its point is not on the mirror."""
    f, km, (start_m, end_m) = link.frequency_ghz, ground.distance_km, mirror.surface_m
    ray = reflection.geometry(ends_m[0] - start_m, ends_m[1] - end_m, km, k)
    if ray is None or not mirror.start_km <= ray.at_km <= mirror.end_km:
        return None
    height_m = start_m + (end_m - start_m) * ray.at_km / km
    kind = reflection.WATER if mirror.water else reflection.LAND
    rho = reflection.coefficient(f, ray.grazing_mrad, polarization(link), kind)
    roughness, coverage = _surface(mirror, ray, km, f)
    shielding_db = _shielding_db(ground, mirror, (ray.at_km, height_m), ends_m, f, k)
    discrimination_db, spacings_m = 0.0, []
    for site, far_m in zip((link.a, link.b), reversed(ray.tangent_m), strict=True):
        dish_m = 0.0
        if site.antenna:
            # The far antenna and its image are 2 h' apart.
            off_deg = math.degrees(math.atan(2 * far_m / (1000 * km)))
            discrimination_db += main_lobe_discrimination_db(site.antenna, f, off_deg)
            dish_m = site.antenna.diameter_m or 0.0
        between_m = reflection.null_spacing_m(f, km, far_m)
        spacings_m.append(reflection.diversity_spacing_m(between_m, dish_m))
    effective = rho * ray.divergence * roughness * coverage
    effective *= 10 ** (-(discrimination_db + shielding_db) / 20)
    lat, lon = ground.profile.path.point(1000 * ray.at_km)
    return Reflection(
        mirror=mirror,
        at_km=ray.at_km,
        lat=lat,
        lon=lon,
        height_m=height_m,
        shielded=shielding_db > 0,
        grazing_mrad=ray.grazing_mrad,
        delay_ns=ray.extra_path_m / LIGHT_M_PER_NS,
        coefficient=abs(rho),
        divergence=ray.divergence,
        roughness=roughness,
        coverage=coverage,
        discrimination_db=discrimination_db,
        shielding_db=shielding_db,
        effective=effective,
        level_db=reflection.level_db(effective, ray.extra_path_m, f),
        spacing_m=(spacings_m[0], spacings_m[1]),
    )


def find_reflections(link: Link, ground: Ground, clearance: Clearance) -> tuple[Reflection, ...]:
    """The strongest few, strongest first. A path without line of sight has none."""
    if not clearance.line_of_sight:
        return ()
    ends_m, k = (clearance.antenna_a_asl_m, clearance.antenna_b_asl_m), clearance.k
    mirrors = _water(ground) + _land(ground, ends_m, link.frequency_ghz, k)
    found = filter(None, (reflect(link, ground, mirror, ends_m, k) for mirror in mirrors))
    return tuple(sorted(found, key=lambda each: -each.strength)[:MAX_REFLECTIONS])
