"""Trees, buildings and surveyed places on a profile."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.model.criteria import Criteria
from pathprofile.model.link import Link
from pathprofile.model.surroundings import Obstacle
from pathprofile.profile.footprint import footprint, shapes_near
from pathprofile.profile.profile import Beside, Profile
from pathprofile.profile.surveyed import AT_SITE_M, Span, apply_survey, label, with_measured_sites

# A measurement further from the centre line says little about the ground on it.
SURVEYED_WITHIN_M = 30.0
_OUTLINE_STEP_M = 1.0
# Nearer to zero, one list of obstacles may well cover both sides.
_MIRRORED_FROM_DEG = 0.1


def zone_fraction(criteria: Criteria) -> float:
    """The multiple of the first Fresnel zone under which an obstacle counts."""
    return max([1.0, *(rule.f1_fraction for rule in criteria.rules)])


def add_obstacles(profile: Profile, link: Link) -> Profile:
    """Whatever stands in the Fresnel footprint counts as if it stood on the centre line."""
    length_m = profile.length_m
    zone = footprint(length_m, link.frequency_ghz, zone_fraction(link.criteria))
    centre_line = shapely.LineString([(0, 0), (length_m, 0)])
    ends = centre_line.boundary
    shapes = list(
        shapes_near(link.surroundings.obstacles, profile.path, zone.bounds[3] + SURVEYED_WITHIN_M)
    )
    mine, warnings = _names_of(link, [obstacle for obstacle, _ in shapes])
    warnings += _lost_signs(link, zone)
    listed = {_plain(obstacle.link) for obstacle, _ in shapes}
    surveyed, standing, beside, measured = [], [], [], []
    for obstacle, shape in shapes:
        is_mine = _plain(obstacle.link) in mine
        if obstacle.at_km is not None:
            if not is_mine:
                continue
            _check_distance(obstacle, length_m)
        if obstacle.ground_m is not None and not obstacle.outline:
            measured.append((obstacle, shape.centroid.x, shape.centroid.y))
            if is_mine and shape.centroid.distance(centre_line) <= SURVEYED_WITHIN_M:
                surveyed.append(Span(obstacle, shape.bounds[0], shape.bounds[2]))
                continue
            # A network's sheet has rows of its own for this link, and a site's serve every link.
            is_expected = obstacle.highest and not is_mine and _plain(link.title) in listed
            if (
                shape.intersects(zone)
                and not is_expected
                and shape.centroid.distance(ends) > AT_SITE_M
            ):
                warnings.append(
                    Message(
                        "The measured ground of {name} was not used: it belongs to another link, "
                        "or is over {metres:g} m from this path.",
                        name=label(obstacle, shape.centroid.x),
                        metres=SURVEYED_WITHIN_M,
                    )
                )
        for part in shapely.get_parts(shape.intersection(zone)):
            if part.is_empty or not obstacle.height_m:
                continue
            standing.append(
                Span(obstacle, part.bounds[0], max(part.bounds[2], part.bounds[0] + 0.01))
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
    if measured:
        profile = with_measured_sites(profile, link, measured)
    if surveyed:
        profile = apply_survey(profile, link, surveyed)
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
                    name=label(obstacle, shape.centroid.x),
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
