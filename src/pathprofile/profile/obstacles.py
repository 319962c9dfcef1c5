"""Trees, buildings and surveyed places on a profile."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.model.surroundings import Obstacle
from pathprofile.profile.footprint import footprint, shapes_near
from pathprofile.profile.profile import Beside, Profile
from pathprofile.terrain.raster import DEFAULT_ERROR_M

# A measurement further from the centre line says little about the ground on it.
SURVEYED_WITHIN_M = 30.0
AT_SITE_M = 5.0
# No elevation data is this far out, so a measurement that is has a slip in it.
IMPLAUSIBLE_M = 100.0
_OUTLINE_STEP_M = 1.0
# Nearer to zero, one list of obstacles may well cover both sides.
_MIRRORED_FROM_DEG = 0.1


@dataclass(frozen=True)
class _Span:
    obstacle: Obstacle
    start_m: float
    end_m: float


def add_obstacles(profile: Profile, link: Link) -> Profile:
    """Whatever stands in the Fresnel footprint counts as if it stood on the centre line."""
    length_m = profile.length_m
    fraction = max([1.0, *(rule.f1_fraction for rule in link.criteria.rules)])
    zone = footprint(length_m, link.frequency_ghz, fraction)
    centre_line = shapely.LineString([(0, 0), (length_m, 0)])
    shapes = list(
        shapes_near(link.surroundings.obstacles, profile.path, zone.bounds[3] + SURVEYED_WITHIN_M)
    )
    mine, warnings = _names_of(link, [obstacle for obstacle, _ in shapes])
    warnings += _lost_signs(link, zone)
    listed = {_plain(obstacle.link) for obstacle, _ in shapes}
    surveyed, standing, beside = [], [], []
    for obstacle, shape in shapes:
        is_mine = _plain(obstacle.link) in mine
        if obstacle.at_km is not None:
            if not is_mine:
                continue
            _check_distance(obstacle, length_m)
        if obstacle.ground_m is not None and not obstacle.outline:
            if is_mine and shape.centroid.distance(centre_line) <= SURVEYED_WITHIN_M:
                surveyed.append(_Span(obstacle, shape.bounds[0], shape.bounds[2]))
                continue
            # A network's survey sheet lists a shared site once for each of its links.
            repeated = obstacle.highest and not is_mine and not obstacle.height_m
            if (repeated and _plain(link.title) in listed) or not shape.intersects(zone):
                continue
            warnings.append(
                Message(
                    "The measured ground of {name} was not used: it belongs to another link, or "
                    "is over {metres:g} m from this path.",
                    name=_name(obstacle, shape.centroid.x),
                    metres=SURVEYED_WITHIN_M,
                )
            )
        for part in shapely.get_parts(shape.intersection(zone)):
            if part.is_empty or not obstacle.height_m:
                continue
            standing.append(
                _Span(obstacle, part.bounds[0], max(part.bounds[2], part.bounds[0] + 0.01))
            )
            if not part.intersects(centre_line):
                points = shapely.get_coordinates(part.segmentize(_OUTLINE_STEP_M))
                beside.append(Beside(points[:, 0], points[:, 1], obstacle.height_m))
    if beside:
        warnings.append(
            Message(
                "Obstacles beside the centre line but under the Fresnel zone count as if they "
                "stood on it: {count}. The side clearance gives their true distance.",
                count=len(beside),
            )
        )
    profile = profile.cut(
        [end for span in surveyed + standing for end in (span.start_m, span.end_m)]
    )
    if surveyed:
        profile = _apply_survey(profile, link, surveyed)
    for span in standing:
        pieces = profile.between(span.start_m, span.end_m)
        profile.clutter_m[pieces] = np.maximum(profile.clutter_m[pieces], span.obstacle.height_m)
    return replace(profile, beside=tuple(beside)).warned(*warnings)


def _lost_signs(link: Link, zone: Any) -> Iterator[Message]:
    """Warnings for obstacles that would be on the path but for a lost minus sign."""
    ends = np.array([(link.a.lat, link.a.lon), (link.b.lat, link.b.lon)])
    for axis in np.flatnonzero(ends.max(axis=0) < -_MIRRORED_FROM_DEG):
        mirrored = Geodesic(*(ends * np.where(np.arange(2) == axis, -1, 1)).ravel().tolist())
        for obstacle, shape in shapes_near(link.surroundings.obstacles, mirrored, zone.bounds[3]):
            if obstacle.lat is not None and shape.intersects(zone):
                yield Message(
                    "{name} would stand on the path if a coordinate were negative. Was a minus "
                    "sign lost?",
                    name=_name(obstacle, shape.centroid.x),
                )


def unclaimed_names(obstacles: Iterable[Obstacle], titles: Iterable[str]) -> list[str]:
    """The link names, on obstacles that need one, that are none of `titles`."""
    known = {"", *map(_plain, titles)}
    bound = (each for each in obstacles if each.at_km is not None or each.ground_m is not None)
    return list(dict.fromkeys(each.link for each in bound if _plain(each.link) not in known))


def pinned_obstacles(link: Link) -> tuple[Obstacle, ...]:
    """The obstacles, with this link's own given by position and open to any path."""
    names, _ = _names_of(link, list(link.surroundings.obstacles))

    def pinned(obstacle: Obstacle) -> Obstacle:
        if _plain(obstacle.link) not in names:
            return obstacle
        if obstacle.at_km is None:
            return replace(obstacle, link="") if obstacle.link else obstacle
        lat, lon = link.geodesic.point(1000 * obstacle.at_km)
        return replace(obstacle, at_km=None, lat=lat, lon=lon, link="")

    return tuple(map(pinned, link.surroundings.obstacles))


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _name(obstacle: Obstacle, at_m: float) -> Any:
    return obstacle.name or Message("the obstacle at {km:.2f} km", km=at_m / 1000)


def _names_of(link: Link, obstacles: list[Obstacle]) -> tuple[set[str], list[Message]]:
    """The link names that mean this link. A link with no name takes a list that has only one."""
    listed = {_plain(each.link) for each in obstacles} - {""}
    mine = {"", _plain(link.title), _plain(" - ".join(link.end_names))}
    if not (link.name or link.a.name or link.b.name) and len(listed) == 1:
        mine |= listed
    by_distance = {_plain(each.link) for each in obstacles if each.at_km is not None} - {""}
    reverse = " - ".join(link.end_names[::-1])
    if _plain(reverse) in by_distance - mine:
        note = Message(
            "Obstacles given by distance along {reverse} were left out of {link}, which runs the "
            "other way. Give their distances from {a}.",
            reverse=reverse,
            link=link.title,
            a=link.end_names[0],
        )
        return mine, [note]
    if by_distance and not listed & mine:
        note = Message(
            "The obstacles that are given by distance all name other links than {link}, and were "
            "left out.",
            link=link.title,
        )
        return mine, [note]
    return mine, []


def _check_distance(obstacle: Obstacle, length_m: float) -> None:
    at_m = (obstacle.at_km or 0) * 1000
    if at_m > length_m + AT_SITE_M:
        raise InputError(
            f"An obstacle is at {at_m / 1000:g} km, but the path is only {length_m / 1000:.3f} km "
            "long. Check the unit of its distance, and which link it belongs to.",
            "obstacles",
        )


def _against_terrain(obstacle: Obstacle, at_m: float, mapped_m: float) -> Iterator[Message]:
    """A mistyped measurement replaces the terrain and its allowance, so it could clear any path."""
    ground_m = obstacle.ground_m or 0.0
    said = {"name": _name(obstacle, at_m), "measured": ground_m, "mapped": mapped_m}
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


def _apply_survey(profile: Profile, link: Link, spans: list[_Span]) -> Profile:
    """Move the terrain to each measured height. Where two overlap, the higher top counts."""
    ground, clutter = profile.ground_m.copy(), profile.clutter_m.copy()
    measured = np.zeros(clutter.shape, dtype=bool)
    sites: list[float | None] = [link.a.ground_m, link.b.ground_m]
    doubts: list[Message] = []
    for span in spans:
        ground_m, height_m = span.obstacle.ground_m or 0.0, span.obstacle.height_m
        centre_m = min(max((span.start_m + span.end_m) / 2, 0), profile.length_m)
        pieces = profile.between(span.start_m, span.end_m)
        mapped_m = float(profile.ground_at(centre_m))
        moved = profile.ground_m[:, pieces] + ground_m - mapped_m
        if span.obstacle.highest and moved.size:
            mapped_m = float(profile.ground_m[:, pieces].max())
        if not profile.filled[pieces].any():
            doubts += _against_terrain(span.obstacle, centre_m, mapped_m)
        moved = np.where(np.isnan(moved) | span.obstacle.highest, ground_m, moved)
        higher = ~measured[pieces] | (moved[1] + height_m > ground[1, pieces] + clutter[pieces])
        ground[:, pieces] = np.where(higher, moved, ground[:, pieces])
        clutter[pieces][higher] = height_m
        measured[pieces] = True
        for end, from_site_m in enumerate((centre_m, profile.length_m - centre_m)):
            if from_site_m <= AT_SITE_M and sites[end] is None:
                sites[end] = ground_m
    profile = replace(
        profile,
        ground_m=ground,
        clutter_m=clutter,
        allowance_m=np.where(measured, 0.0, profile.allowance_m),
        filled=profile.filled & ~measured,
        surveyed_m=tuple(sorted((span.start_m + span.end_m) / 2 for span in spans)),
        measured_ends=(sites[0] is not None, sites[1] is not None),
        ground_a_m=profile.ground_a_m if sites[0] is None else sites[0],
        ground_b_m=profile.ground_b_m if sites[1] is None else sites[1],
    )
    return profile.warned(
        *doubts,
        *(
            Message(
                "Places on the path are surveyed, but the ground at {site} is still the terrain's. "
                "Measure it too: an error there moves the antenna.",
                site=name,
            )
            for name, ground_m in zip(link.end_names, sites, strict=True)
            if ground_m is None
        ),
    )
