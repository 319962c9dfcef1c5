"""Measured ground on a profile: at the sites, and over surveyed stretches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.model.surroundings import Obstacle
from pathprofile.profile.profile import Profile
from pathprofile.terrain.raster import DEFAULT_ERROR_M

AT_SITE_M = 5.0
# No elevation data is this far out, so a measurement that is has a slip in it.
IMPLAUSIBLE_M = 100.0
_SAME_GROUND_M = 1.0


@dataclass(frozen=True)
class Span:
    obstacle: Obstacle
    start_m: float
    end_m: float


def label(obstacle: Obstacle, at_m: float) -> Any:
    return obstacle.name or Message("the obstacle at {km:.2f} km", km=at_m / 1000)


def _against_terrain(obstacle: Obstacle, at_m: float, mapped_m: float) -> Iterator[Message]:
    """A mistyped measurement replaces the terrain and its allowance, so it could clear any path."""
    ground_m = obstacle.ground_m or 0.0
    said = {"name": label(obstacle, at_m), "measured": ground_m, "mapped": mapped_m}
    # The terrain data holds part of the canopy, so it may lie anywhere up to the top.
    off_m = max(ground_m - mapped_m, mapped_m - ground_m - obstacle.height_m)
    if off_m > IMPLAUSIBLE_M:
        raise InputError(
            "The measured ground of {name} is {measured:g} m, but the terrain has {mapped:.1f} m, "
            "and they must agree within {most:g} m. Check the figure, its unit and the "
            "place.".format(**said, most=IMPLAUSIBLE_M),
            "obstacles",
        )
    if off_m > DEFAULT_ERROR_M:
        yield Message(
            "The measured ground of {name} is {measured:.1f} m, but the terrain has {mapped:.1f} "
            "m. The verdict rests on it: check the figure and its datum.",
            **said,
        )


def with_measured_sites(
    profile: Profile, link: Link, measured: Iterable[tuple[Obstacle, float, float]]
) -> Profile:
    """Stand each mast on the lowest measurement at its foot, whichever link it was noted for.

    `measured` holds obstacles, with their metres along the path and beside it.
    """
    grounds_m, found = [profile.ground_a_m, profile.ground_b_m], []
    notes: list[Message] = []
    places = list(measured)
    for end, site in enumerate((link.a, link.b)):
        at_m = end * profile.length_m
        here = [each for each, x, y in places if np.hypot(x - at_m, y) <= AT_SITE_M]
        found.append(bool(here) or site.ground_m is not None)
        if not here or site.ground_m is not None:
            continue
        lowest, *others = sorted(here, key=lambda each: each.ground_m or 0.0)
        if not profile.filled[-end]:
            notes += _against_terrain(lowest, at_m, grounds_m[end])
        grounds_m[end] = lowest.ground_m or 0.0
        if others and (others[-1].ground_m or 0.0) - grounds_m[end] > _SAME_GROUND_M:
            notes.append(
                Message(
                    "The ground at {site} was measured as {low:.1f} m and as {high:.1f} m. The "
                    "lower is used.",
                    site=link.end_names[end],
                    low=grounds_m[end],
                    high=others[-1].ground_m,
                )
            )
    return replace(
        profile,
        ground_a_m=grounds_m[0],
        ground_b_m=grounds_m[1],
        measured_ends=(found[0], found[1]),
    ).warned(*notes)


def apply_survey(profile: Profile, link: Link, spans: list[Span]) -> Profile:
    """Move the terrain to each measured height. Where two overlap, the higher top counts."""
    ground, clutter = profile.ground_m.copy(), profile.clutter_m.copy()
    measured = np.zeros(clutter.shape, dtype=bool)
    doubts: list[Message] = []
    for span in spans:
        ground_m, height_m = span.obstacle.ground_m or 0.0, span.obstacle.height_m
        centre_m = min(max((span.start_m + span.end_m) / 2, 0), profile.length_m)
        pieces = profile.between(span.start_m, span.end_m)
        mapped_m = float(profile.ground_at(centre_m))
        moved = profile.ground_m[:, pieces] + ground_m - mapped_m
        if span.obstacle.highest and moved.size:
            mapped_m = float(profile.ground_m[:, pieces].max())
        is_at_site = min(centre_m, profile.length_m - centre_m) <= AT_SITE_M
        if not (is_at_site or profile.filled[pieces].any()):
            doubts += _against_terrain(span.obstacle, centre_m, mapped_m)
        moved = np.where(np.isnan(moved) | span.obstacle.highest, ground_m, moved)
        higher = ~measured[pieces] | (moved[1] + height_m > ground[1, pieces] + clutter[pieces])
        ground[:, pieces] = np.where(higher, moved, ground[:, pieces])
        clutter[pieces][higher] = height_m
        measured[pieces] = True
    profile = replace(
        profile,
        ground_m=ground,
        clutter_m=clutter,
        allowance_m=np.where(measured, 0.0, profile.allowance_m),
        filled=profile.filled & ~measured,
        surveyed_m=tuple(sorted((span.start_m + span.end_m) / 2 for span in spans)),
    )
    return profile.warned(
        *doubts,
        *(
            Message(
                "Places on the path are surveyed, but the ground at {site} is still the terrain's. "
                "Measure it too: an error there moves the antenna.",
                site=name,
            )
            for name, is_measured in zip(link.end_names, profile.measured_ends, strict=True)
            if not is_measured
        ),
    )
