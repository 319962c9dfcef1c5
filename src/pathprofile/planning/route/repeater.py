"""A repeater as the user describes it, and the legs that a list of them makes."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise

from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_GHZ, MAX_PATH_KM, MIN_GHZ, Link, Site
from pathprofile.model.surroundings import Surroundings

ACTIVE, BACK_TO_BACK, REFLECTOR = KINDS = ("active", "back-to-back", "reflector")
MAX_REPEATERS = 50
MAX_SIDE_M = 30.0
# No two antennas that face each other stand closer, so this is a place given twice.
MIN_LEG_M = 5.0


@dataclass(frozen=True)
class Repeater:
    """A place where a route is relayed: by radios, by two joined dishes or by a plane reflector.

    `site` is the side that faces A, and `onward` the side that faces B, if it differs. A side with
    no antenna or no radio takes that of the route's end that faces the same way. `size_m` is a
    reflector's width and height. `passive_loss_db` is its surface loss, or that of the waveguide
    between two dishes. An active repeater may change the frequency and polarization from there on.
    """

    site: Site
    kind: str = ACTIVE
    _: KW_ONLY
    onward: Site | None = None
    size_m: tuple[float, float] | None = None
    passive_loss_db: float | None = None
    frequency_ghz: float | None = None
    polarization: str | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(
                f"{self.kind!r} is not a type of repeater. Use one of: {', '.join(KINDS)}.", "via"
            )
        for side_m in self.size_m or ():
            check_range(side_m, 0.1, MAX_SIDE_M, "A reflector's side", "m", "via")
        check_range(self.passive_loss_db, 0, 100, "The passive's loss", "dB", "via")
        check_range(self.frequency_ghz, MIN_GHZ, MAX_GHZ, "The frequency", "GHz", "via")
        if self.kind != ACTIVE and (self.frequency_ghz or self.polarization):
            raise InputError(
                f"A {self.kind} repeater passes the signal on as it came, so it cannot have a "
                "frequency or polarization of its own. Leave them out, or make it active.",
                "via",
            )
        site, onward = self.sides
        if (site.lat, site.lon) != (onward.lat, onward.lon):
            raise InputError(
                "The two sides of a repeater are at different places. Give both the same "
                "coordinates, or make them two repeaters.",
                "via",
            )
        if self.kind == REFLECTOR and site.antenna_agl_m != onward.antenna_agl_m:
            raise InputError(
                f"A reflector has one centre, but is given the heights {site.antenna_agl_m:g} m "
                f"and {onward.antenna_agl_m:g} m. Give one.",
                "via",
            )

    @property
    def sides(self) -> tuple[Site, Site]:
        return self.site, self.onward or self.site

    def as_kind(self, kind: str) -> "Repeater":
        """The same place with another kind of repeater on it."""
        if kind == self.kind:
            return self
        onward = None if kind == REFLECTOR else self.onward
        return Repeater(self.site, kind, onward=onward, size_m=self.size_m)


def completed(link: Link, repeaters: Sequence[Repeater]) -> list[Repeater]:
    """The repeaters with names and equipment, once their places are known to make a route."""
    if not 1 <= len(repeaters) <= MAX_REPEATERS:
        raise InputError(
            f"The route has {len(repeaters)} repeaters, but it must have 1 to {MAX_REPEATERS}. "
            "Give --via for each, in order from A to B.",
            "via",
        )
    done = []
    for number, each in enumerate(repeaters, 1):
        name = each.site.name or f"R{number}"
        site, onward = map(_equipped, each.sides, (link.b, link.a), (name, name))
        done.append(replace(each, site=site, onward=onward))
    name_a, name_b = link.end_names
    _check_places(
        [replace(link.a, name=name_a), *(each.site for each in done), replace(link.b, name=name_b)]
    )
    return done


def _equipped(side: Site, end: Site, name: str) -> Site:
    loss_db = side.loss_db if side.radio else side.loss_db or end.loss_db
    antenna = side.antenna or (
        end.antenna and replace(end.antenna, diversity_spacing_m=None, diversity_gain_dbi=None)
    )
    return replace(side, name=name, antenna=antenna, radio=side.radio or end.radio, loss_db=loss_db)


def _check_places(sites: list[Site]) -> None:
    for index, site in enumerate(sites):
        for back, other in enumerate(reversed(sites[:index])):
            apart_m = Geodesic(other.lat, other.lon, site.lat, site.lon).length_m
            if apart_m < MIN_LEG_M:
                raise InputError(
                    f"{other.name} and {site.name} are at the same place ({site.lat:.6f}, "
                    f"{site.lon:.6f}). A repeater must be at least {MIN_LEG_M:g} m from the ends "
                    "and from every other. Check its coordinates.",
                    "via",
                )
            if back == 0 and apart_m > 1000 * MAX_PATH_KM:
                raise InputError(
                    f"{site.name} is {apart_m / 1000:.0f} km from {other.name}, but the limit is "
                    f"{MAX_PATH_KM:g} km. Check for a lost minus sign, or swapped latitude and "
                    "longitude.",
                    "via",
                )


def leg_links(link: Link, repeaters: Sequence[Repeater]) -> list[Link]:
    """A link for each leg, with the equipment that it would have between active repeaters."""
    name_a, name_b = link.end_names
    stations = [
        (replace(link.a, name=name_a),) * 2,
        *(each.sides for each in repeaters),
        (replace(link.b, name=name_b),) * 2,
    ]
    around = leg_surroundings(link)
    frequency_ghz, design = link.frequency_ghz, replace(link.design, target_pct=None)
    legs = []
    for before, ((_, a), (b, _)) in zip((None, *repeaters), pairwise(stations), strict=True):
        if before:
            frequency_ghz = before.frequency_ghz or frequency_ghz
            design = replace(design, polarization=before.polarization or design.polarization)
        leg = replace(link, a=a, b=b, name="", frequency_ghz=frequency_ghz, surroundings=around)
        gas_db = link.design.gas_loss_db
        if gas_db is not None:
            gas_db *= leg.geodesic.length_m / link.geodesic.length_m
        legs.append(replace(leg, design=replace(design, gas_loss_db=gas_db)))
    return legs


def leg_surroundings(link: Link) -> Surroundings:
    """What is known of the direct path, pinned to the map, so that a leg that meets it sees it."""
    around = replace(link.surroundings, profile=None)
    if not around.obstacles:
        return around
    from pathprofile.profile.obstacles import pinned_obstacles

    return replace(around, obstacles=pinned_obstacles(link))
