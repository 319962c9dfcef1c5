"""One antenna height for each tower of a network."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathprofile.analysis import notes
from pathprofile.clearance import check_clearance
from pathprofile.errors import InputError, about
from pathprofile.geodesy import Geodesic
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import MAX_MAST_M, MIN_PATH_M, Link, Site
from pathprofile.planning.heights.frontier import Frontier, Heights, Limits, PerEnd, is_known
from pathprofile.planning.heights.link import doubts, floors_m, why_not, with_heights
from pathprofile.planning.list_checks import SAME_SITE_M, name_key
from pathprofile.profile import Profile, build_profile
from pathprofile.terrain.terrain import Terrain

# Every hop's profile stays in memory.
MAX_LINKS = 2000


class Tower(NamedTuple):
    """`antenna_m` is None if none of the tower's hops can be cleared."""

    name: str
    lat: float
    lon: float
    antenna_m: float | None
    without_allowance_m: float | None


class TowerHop(NamedTuple):
    """A link at its towers' heights; or one that no heights clear, with the `reason`.

    The verdict of such a link is that at its towers' heights, or the greatest allowed without one.
    """

    link: Link
    towers: tuple[int, int]
    profile: Profile
    verdict: Verdict
    min_f1: float | None
    reason: Message | None


@dataclass(frozen=True, eq=False)
class TowerStudy:
    towers: tuple[Tower, ...]
    hops: tuple[TowerHop, ...]
    assumptions: tuple[Message, ...]
    warnings: tuple[Message, ...]


class _Towers:
    """Ends share a tower if they are at one place, or have one name and are near each other."""

    def __init__(self) -> None:
        self.sites: list[Site] = []
        self._places = np.empty((0, 2))

    def number(self, site: Site, other_end: int | None = None) -> int:
        for i in (np.abs(self._places[:, 0] - site.lat) < 0.001).nonzero()[0].tolist():
            known = self.sites[i]
            namesake = site.name and name_key(site.name) == name_key(known.name)
            apart_m = Geodesic(known.lat, known.lon, site.lat, site.lon).length_m
            if i != other_end and apart_m < (SAME_SITE_M if namesake else MIN_PATH_M):
                return int(i)
        self.sites.append(site)
        self._places = np.vstack((self._places, (site.lat, site.lon)))
        return len(self.sites) - 1


def find_tower_heights(
    links: Iterable[Link],
    terrain: Terrain,
    *,
    max_height_m: PerEnd = MAX_MAST_M,
    min_height_m: PerEnd = 0.0,
    progress: Callable[[int, int], None] | None = None,
) -> TowerStudy:
    """The heights with the least sum of squares that clear every hop that can be cleared.

    A limit is one height, or one for the links' A ends and one for their B ends.
    """
    from pathprofile.planning.heights.solver import Span, solve

    links, limits = list(links), Limits.of(min_height_m, max_height_m)
    if not 1 <= len(links) <= MAX_LINKS:
        raise InputError(
            f"The list has {len(links):,} links, but it must have 1 to {MAX_LINKS:,}. Split it "
            "into parts that share no tower."
        )
    register, profiles = _Towers(), []
    ends = [
        (a := register.number(near), register.number(far, a))
        for near, far in (link.named_ends for link in links)
    ]
    for link in links:
        with about(link.title):
            profiles.append(build_profile(link, terrain))
        if progress:
            progress(len(profiles), len(links) + 1)
    names = [site.name or f"T{number}" for number, site in enumerate(register.sites, 1)]
    lowest_m, highest_m = np.zeros(len(names)), np.full(len(names), MAX_MAST_M)
    np.maximum.at(lowest_m, np.ravel(ends), np.ravel([floors_m(link, limits) for link in links]))
    np.minimum.at(highest_m, np.ravel(ends), np.tile(limits.highest, len(ends)))
    for tower in (lowest_m > highest_m).nonzero()[0]:
        raise InputError(
            f"{names[tower]} is both an A end and a B end, and their limits leave it no height. "
            "Give the same limits for both ends.",
            "max-height",
        )

    cleared = {
        i: (a, b)
        for i, (a, b) in enumerate(ends)
        if is_known(profiles[i])
        and Frontier(links[i], profiles[i]).clears(Heights(highest_m[a], highest_m[b]))
    }
    used = {tower for pair in cleared.values() for tower in pair}

    def optimum(allowances: float) -> list[float | None]:
        spans = [
            Span(*ab, Frontier(links[i], profiles[i], allowances)) for i, ab in cleared.items()
        ]
        found = solve(spans, lowest_m, highest_m)
        return [h if tower in used else None for tower, h in enumerate(found)]

    clear_m, mapped_m = optimum(1), optimum(0)
    shown_m = [
        float(top_m) if m is None else m for m, top_m in zip(clear_m, highest_m, strict=True)
    ]
    towers = tuple(
        Tower(name, site.lat, site.lon, *heights)
        for name, site, *heights in zip(names, register.sites, clear_m, mapped_m, strict=True)
    )
    warnings = [note for each in towers for note in doubts(each.name, each.antenna_m)]
    hops = []
    assumptions: dict[Message, None] = {}
    for i, (link, profile, (a, b)) in enumerate(zip(links, profiles, ends, strict=True)):
        reason = None if i in cleared else why_not(link, profile)
        heights = Heights(shown_m[a], shown_m[b])
        link = link if reason else with_heights(link, heights)
        clearance = check_clearance(link, profile, heights)
        hops.append(TowerHop(link, (a, b), profile, clearance.verdict, clearance.min_f1, reason))
        assumptions |= dict.fromkeys(notes.assumptions(link, clearance))
        own = (
            *filter(None, [reason]),
            *profile.warnings,
            *notes.warnings(link, profile, clearance, None),
        )
        warnings += [Message("{path}: {note}", path=link.title, note=note) for note in own]
    if progress:
        progress(len(links) + 1, len(links) + 1)
    return TowerStudy(towers, tuple(hops), tuple(assumptions), tuple(warnings))
