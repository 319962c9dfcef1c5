"""The options that describe a link, and the link that they give."""

from dataclasses import replace
from typing import Any

from pathprofile import quantities
from pathprofile.coordinates import parse_point
from pathprofile.errors import InputError
from pathprofile.model.criteria import MEDIAN_K, Criteria, Rule
from pathprofile.model.link import Link, Site
from pathprofile.options import radio, surroundings
from pathprofile.options.values import A, B, Option, Values, blaming

Place = tuple[float, float]


def _rules(text: str) -> tuple[Rule, ...]:
    rules = []
    for part in filter(str.strip, text.split(";")):
        share, at, k = part.partition("@")
        if not at:
            raise InputError(
                f"{part!r} is not a rule. Write the fraction of F1, any fixed metres, and k, "
                "such as 1.0@4/3;0.3@2/3 or 0.6+3m@1."
            )
        fraction, _, fixed = share.partition("+")
        fixed_m = quantities.metres(fixed) if fixed else 0.0
        try:
            rules.append(Rule(quantities.k_factor(k), quantities.fraction(fraction), fixed_m))
        except InputError as error:
            raise InputError(str(error), "rules") from error
    return tuple(rules)


NAME = Option("name", str.strip, "A/B", "Names of the sites.", per_end=True)
TITLE = Option(
    "title",
    str.strip,
    "TEXT",
    "The link's name, as in a list or survey sheet. Default: its sites'.",
)
HEIGHT = Option("height", quantities.metres, "M", "Antenna height above ground.", per_end=True)
GROUND = Option(
    "ground",
    quantities.metres,
    "M",
    "Surveyed ground above sea level, replacing the terrain's at the site.",
    per_end=True,
)
FREQ = Option("freq", quantities.gigahertz, "GHZ", "Frequency.")
K = Option(
    "k",
    quantities.k_factor,
    "K",
    "Check one rule at this earth radius factor (4/3, 0.67, inf) instead of P.530's two.",
)
CLEARANCE = Option(
    "clearance",
    quantities.fraction,
    "FRACTION",
    "Check one rule with this fraction of the first Fresnel radius (0.6, 60%).",
)
RULES = Option(
    "rules",
    _rules,
    "RULES",
    "Rules of your own, as F1[+metres]@k: '1.0@4/3;0.3@2/3' or '0.6+3m@1'.",
    replaces=("k", "clearance"),
)
TERRAIN_ERROR = Option(
    "terrain-error",
    quantities.metres,
    "M",
    "Allowance for terrain error. Default: 10, or 4 for Copernicus.",
)
FILL_VOIDS = Option("fill-voids", quantities.yes_or_no, "", "Interpolate across missing ground.")

SITE_OPTIONS: tuple[Option[Any], ...] = (NAME, HEIGHT, GROUND, FREQ)
CRITERIA_OPTIONS: tuple[Option[Any], ...] = (K, CLEARANCE, RULES, TERRAIN_ERROR, FILL_VOIDS)
LINK_OPTIONS = (*SITE_OPTIONS, *CRITERIA_OPTIONS, *surroundings.OPTIONS, *radio.OPTIONS)


def parse_place(text: str, field: str) -> Place:
    with blaming(field):
        return parse_point(text)


def build_criteria(values: Values) -> Criteria:
    k, fraction, rules = values.get(K), values.get(CLEARANCE), values.get(RULES)
    if k is not None or fraction is not None:
        if rules:
            raise InputError(
                "Both a list of rules and --k or --clearance are given, and only one can hold. "
                "Leave one out.",
                "rules",
            )
        rules = (Rule(MEDIAN_K if k is None else k, 1.0 if fraction is None else fraction),)
    return Criteria(
        rules=rules or (),
        terrain_error_m=values.get(TERRAIN_ERROR),
        fill_voids=bool(values.get(FILL_VOIDS)),
    )


def build_site(place: Place, values: Values, end: int) -> Site:
    return Site(
        *place,
        values.require(HEIGHT, end),
        values.get(NAME, end) or "",
        ground_m=values.get(GROUND, end),
        **radio.equipment(values, end),
    )


def build_link(a: Place, b: Place, values: Values, name: str = "") -> Link:
    """The link between two places (latitude, longitude) that the options describe."""
    name = name or values.get(TITLE) or ""
    site_a, site_b = build_site(a, values, A), build_site(b, values, B)
    if site_a.name and site_a.name == site_b.name:
        # One name for both ends would make every message about an end ambiguous.
        name = name or site_a.name
        site_a, site_b = (
            replace(site_a, name=f"{site_a.name} A"),
            replace(site_b, name=f"{site_b.name} B"),
        )
    return Link(
        site_a,
        site_b,
        values.require(FREQ),
        name=name,
        criteria=build_criteria(values),
        climate=radio.climate(values),
        design=radio.design(values),
        surroundings=surroundings.surroundings(values),
    )
