"""From a link and terrain to a profile."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pathprofile.arrays import Bools
from pathprofile.messages import Message
from pathprofile.model.link import Link, Site
from pathprofile.profile.measured import measured_trace
from pathprofile.profile.profile import Profile, runs
from pathprofile.profile.voids import fill_voids
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.trace import Trace

# SRTM and Copernicus set the sea to exactly zero. Land is never that level for this long.
LEVEL_SEA_M = 1000.0
# Polders and marsh lie above this. Deeper ground between two sites that do not is likely sea bed.
SEA_BED_M = -15.0
# Few coasts rise so high so soon.
_CLIFF_M, _CLIFF_WITHIN_M = 200.0, 100.0
COARSE_M = 150.0


def build_profile(link: Link, terrain: Terrain, absent_is_unknown: bool = False) -> Profile:
    """The ground under a link. Land outside every file is an error unless `absent_is_unknown`."""
    around, error_m = link.surroundings, link.criteria.terrain_error_m
    if around.profile:
        trace, clutter_m = measured_trace(around.profile, link.geodesic.length_m)
    else:
        trace, clutter_m = terrain.trace(link.geodesic, absent_is_unknown), np.zeros(1)
    water = _water(trace)
    profile = Profile(
        path=link.geodesic,
        edges_m=trace.edges_m,
        ground_m=trace.ground_m,
        clutter_m=np.maximum(clutter_m, np.where(water, 0.0, around.clutter_m)),
        allowance_m=trace.error_m if error_m is None else np.full(water.shape, float(error_m)),
        water=water,
        filled=np.zeros(water.shape, dtype=bool),
        ground_a_m=_site_ground_m(link.a, trace.ground_m[0, 0]),
        ground_b_m=_site_ground_m(link.b, trace.ground_m[2, -1]),
        sources=trace.sources,
        warnings=terrain.warnings + around._warnings,
    )
    profile = profile.warned(*_doubts(profile))
    profile = _distrust_sea_bed(profile, widen_allowance=error_m is None)
    if link.criteria.fill_voids:
        profile = fill_voids(profile, widen_allowance=error_m is None)
        profile = replace(
            profile,
            ground_a_m=_site_ground_m(link.a, profile.ground_m[0, 0]),
            ground_b_m=_site_ground_m(link.b, profile.ground_m[2, -1]),
        )
    if around.land_cover:
        from pathprofile.profile.cover import add_land_cover

        profile = add_land_cover(profile, around.land_cover)
    if around.obstacles:
        from pathprofile.profile.obstacles import add_obstacles

        profile = add_obstacles(profile, link)
    return profile


def _site_ground_m(site: Site, mapped_m: float) -> float:
    return float(mapped_m if site.ground_m is None else site.ground_m)


def _water(trace: Trace) -> Bools:
    water = trace.open_sea.copy()
    if (trace.ground_m[1] == 0).any():
        for first, stop in runs(water | (trace.ground_m == 0).all(axis=0)):
            if trace.edges_m[stop] - trace.edges_m[first] >= LEVEL_SEA_M:
                water[first:stop] = True
    return water


def _doubts(profile: Profile) -> Iterator[Message]:
    if cell_m := coarse_cell_m(profile):
        yield coarse_warning(cell_m)
    for first, stop in runs(profile.water) if profile.water.any() else ():
        for shore_m, inland in (profile.edges_m[first], -1), (profile.edges_m[stop], 1):
            at_m = min(max(shore_m + inland * _CLIFF_WITHIN_M, 0), profile.length_m)
            if (top_m := float(profile.ground_at(at_m))) > _CLIFF_M:
                yield Message(
                    "At {km:.2f} km the terrain drops from {top:.0f} m to a level 0 m, which was "
                    "taken as sea. If it is a hole in the file, the verdict is void.",
                    km=shore_m / 1000,
                    top=top_m,
                )


def coarse_warning(cell_m: float) -> Message:
    return Message(
        "The terrain's cells are {metres:.0f} m wide, so whole hills are missing from it and the "
        "terrain error does not cover them. Use SRTM or finer.",
        metres=cell_m,
    )


def coarse_cell_m(profile: Profile) -> float | None:
    """The widest cell of the terrain's files, if it is too wide to show a ridge."""
    widest_m = max((each.cell_m for each in profile.sources if each.is_grid), default=0.0)
    return widest_m if widest_m > COARSE_M else None


def _distrust_sea_bed(profile: Profile, widen_allowance: bool) -> Profile:
    """Some tiles hold the sea bed, which would clear a path that the sea's surface blocks."""
    ground = profile.ground_m
    deep = (ground[1] < SEA_BED_M) & ~profile.water
    if not deep.any():
        return profile
    warning = Message(
        "The terrain goes down to {depth:.0f} m. If this is sea, the file holds the sea bed and "
        "not its surface, and the clearance is overstated: use SRTM or Copernicus tiles.",
        depth=float(ground[:, deep].min()),
    )
    allowance = profile.allowance_m
    if widen_allowance and not min(ground[0, 0], ground[2, -1]) < SEA_BED_M:
        allowance = np.fmax(allowance, np.where(profile.water, 0, -ground.min(axis=0)))
    return replace(profile, allowance_m=allowance).warned(warning)
