"""A route from end to end, and the other ways of joining the same places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pathprofile.analysis.analyze import analyze_profile
from pathprofile.analysis.prediction import Outage
from pathprofile.analysis.prediction.outage import minutes_a_year
from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Link, Site
from pathprofile.planning.route.hop import Hop, least, passive_hop, plain_hop
from pathprofile.planning.route.repeater import (
    ACTIVE,
    KINDS,
    REFLECTOR,
    Repeater,
    completed,
    leg_links,
)
from pathprofile.profile import Profile, build_profile
from pathprofile.propagation.passive import MAX_REFLECTORS
from pathprofile.terrain.terrain import Terrain

DIRECT, MIXED = "direct", "mixed"

_SUMMED = Message("End to end, the outages of the hops are added, as if no two fell together.")
_PROFILE = Message("The measured profile is that of the direct hop. The legs use the terrain.")
_NO_MARGIN = Message("The target cannot be checked without a fade margin.")


@dataclass(frozen=True, eq=False)
class Route:
    """One way from A to B. `kind` is that of all its repeaters, or else "mixed" or "direct"."""

    kind: str
    repeaters: tuple[Repeater, ...]
    hops: tuple[Hop, ...]
    target_pct: float | None

    @property
    def legs(self) -> tuple[Result, ...]:
        return tuple(leg for hop in self.hops for leg in hop.legs)

    @property
    def worst_leg(self) -> Result:
        return min(self.legs, key=lambda leg: (list(Verdict).index(leg.verdict), leg.min_f1 or 0))

    @property
    def verdict(self) -> Verdict:
        return self.worst_leg.verdict

    @property
    def distance_km(self) -> float:
        return sum(hop.distance_km for hop in self.hops)

    @property
    def min_f1(self) -> float | None:
        return least([leg.min_f1 for leg in self.legs])

    @property
    def weakest_hop(self) -> Hop | None:
        """The hop of least flat margin; None unless every hop has a margin."""
        if any(hop.flat_margin_db is None for hop in self.hops):
            return None
        return min(self.hops, key=lambda hop: hop.flat_margin_db or 0.0)

    @property
    def outages(self) -> list[Outage]:
        """Each hop's, in the direction that is worse from end to end; none if one is unknown."""
        found = [hop.availability for hop in self.hops if hop.availability]
        there = [each.a_to_b for each in found if each.a_to_b]
        back = [each.b_to_a for each in found if each.b_to_a]
        whole = (way for way in (there, back) if len(way) == len(self.hops))
        return max(whole, key=lambda way: sum(each.total_pct for each in way), default=[])

    def _sum_pct(self, shares: list[float | None]) -> float | None:
        known = [share for share in shares if share is not None]
        return min(sum(known), 100.0) if known else None

    @property
    def multipath_outage_pct(self) -> float | None:
        return self._sum_pct([each.multipath_pct for each in self.outages])

    @property
    def rain_outage_pct(self) -> float | None:
        return self._sum_pct([each.rain_pct for each in self.outages])

    @property
    def annual_pct(self) -> float | None:
        outage_pct = self._sum_pct([each.total_pct for each in self.outages])
        return None if outage_pct is None else 100 - outage_pct

    @property
    def outage_minutes(self) -> float | None:
        return None if self.annual_pct is None else minutes_a_year(100 - self.annual_pct)

    @property
    def meets_target(self) -> bool | None:
        if self.target_pct is None or self.annual_pct is None:
            return None
        return self.annual_pct >= self.target_pct


@dataclass(frozen=True, eq=False)
class RouteStudy:
    """The route as planned. `comparison` has the direct hop, each kind of repeater, and `route`."""

    link: Link
    route: Route
    comparison: tuple[Route, ...]

    @property
    def title(self) -> str:
        first, last = self.link.end_names
        names = [first, *(each.site.name for each in self.route.repeaters), last]
        return self.link.name or " - ".join(names)

    @property
    def reason(self) -> Message:
        """Why the verdict is what it is, and whether a signal gets through."""
        leg, hop = self.route.worst_leg, self.route.weakest_hop
        words = Message("Worst leg, {leg}: {reason}", leg=leg.link.title, reason=leg.reason)
        if hop and hop.flat_margin_db is not None and hop.flat_margin_db <= 0:
            return Message(
                "The route does not work: {hop} is {db:.1f} dB short of the threshold. {reason}",
                hop=hop.title,
                db=abs(hop.flat_margin_db),
                reason=words,
            )
        return words

    @property
    def warnings(self) -> tuple[Message, ...]:
        route = self.route
        found = [each for hop in route.hops for each in hop.warnings]
        if self.link.surroundings.profile:
            found.append(_PROFILE)
        if route.target_pct is not None and route.meets_target is None:
            found.append(_NO_MARGIN)
        return tuple(dict.fromkeys(found))

    @property
    def assumptions(self) -> tuple[Message, ...]:
        routes = self.route, *self.comparison
        return tuple(dict.fromkeys(a for r in routes for hop in r.hops for a in hop.assumptions))

    @property
    def methods(self) -> tuple[Message, ...]:
        found = (each for route in self.comparison for hop in route.hops for each in hop.methods)
        return (*dict.fromkeys(found), _SUMMED)


def analyze_route(link: Link, repeaters: Sequence[Repeater], terrain: Terrain) -> RouteStudy:
    """Analyse `link` by way of repeaters, given in order from A to B."""
    planned = completed(link, repeaters)
    profiles = [build_profile(leg, terrain) for leg in leg_links(link, planned)]
    route = _route(link, planned, profiles, terrain)
    # The user need not have the ground of a path that the route avoids.
    direct = analyze_profile(link, build_profile(link, terrain, absent_is_unknown=True), terrain)
    comparison = [Route(DIRECT, (), (plain_hop(direct),), link.design.target_pct)]
    for kind in KINDS:
        if kind == route.kind:
            comparison.append(route)
        elif kind != REFLECTOR or len(planned) <= MAX_REFLECTORS:
            others = [each.as_kind(kind) for each in planned]
            comparison.append(_route(link, others, profiles, terrain))
    if route.kind == MIXED:
        comparison.append(route)
    return RouteStudy(link, route, tuple(comparison))


def _route(
    link: Link, repeaters: list[Repeater], profiles: list[Profile], terrain: Terrain
) -> Route:
    links = leg_links(link, repeaters)
    radios = [n for n, each in enumerate(repeaters, 1) if each.kind == ACTIVE]
    hops = []
    for first, stop in pairwise([0, *radios, len(links)]):
        if stop - first == 1:
            hops.append(plain_hop(analyze_profile(links[first], profiles[first], terrain)))
            continue
        passives = repeaters[first : stop - 1]
        has_dish = [True, *(each.kind != REFLECTOR for each in passives), True]
        legs = [
            analyze_profile(_without_radios(links[index], *dishes), profiles[index], terrain)
            for index, dishes in enumerate(pairwise(has_dish), first)
        ]
        between_radios = replace(links[first], b=links[stop - 1].b)
        hops.append(passive_hop(between_radios, legs, passives))
    kinds = {each.kind for each in repeaters}
    kind = kinds.pop() if len(kinds) == 1 else MIXED
    return Route(kind, tuple(repeaters), tuple(hops), link.design.target_pct)


def _without_radios(leg: Link, dish_at_a: bool, dish_at_b: bool) -> Link:
    def bare(site: Site, has_dish: bool) -> Site:
        antenna = site.antenna and replace(
            site.antenna, diversity_spacing_m=None, diversity_gain_dbi=None
        )
        return replace(site, radio=None, antenna=antenna if has_dish else None)

    return replace(leg, a=bare(leg.a, dish_at_a), b=bare(leg.b, dish_at_b))
