"""The trade-off between the two masts of one link."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pathprofile.analysis import notes
from pathprofile.analysis.analyze import analyze_profile
from pathprofile.analysis.result import Result
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import MAX_MAST_M, Link
from pathprofile.planning.heights.frontier import Frontier, Heights, Limits, PerEnd, is_known
from pathprofile.profile import Profile, build_profile
from pathprofile.terrain.terrain import Terrain

_LOW_M = 5.0
_ANY = Limits(Heights(0, 0), Heights(MAX_MAST_M, MAX_MAST_M))


@dataclass(frozen=True, eq=False, kw_only=True)
class HeightStudy:
    """`best` and `curve` are `clear`; the other two meet the rules on the ground as mapped.

    `result` is the link at the best heights, or at the greatest allowed if there are none.
    """

    best: Heights | None
    best_without_allowance: Heights | None
    curve: tuple[Heights, ...]
    curve_without_allowance: tuple[Heights, ...]
    limits: Limits
    reason: Message
    result: Result
    warnings: tuple[Message, ...]

    @property
    def verdict(self) -> Verdict:
        """The best verdict that the limits allow."""
        return self.result.verdict


def with_heights(link: Link, heights: Heights) -> Link:
    a, b = replace(link.a, antenna_agl_m=heights.a_m), replace(link.b, antenna_agl_m=heights.b_m)
    return replace(link, a=a, b=b)


def floors_m(link: Link, limits: Limits) -> Heights:
    """The lowest heights, with room beneath for a diversity antenna."""
    spacings_m = (
        site.antenna.diversity_spacing_m if site.antenna else None for site in (link.a, link.b)
    )
    ends = zip(limits.lowest, limits.highest, spacings_m, strict=True)
    return Heights(*(max(low, min(m + _LOW_M, high)) if m else low for low, high, m in ends))


def why_not(link: Link, profile: Profile, fixed: str | None = None) -> Message:
    """Why a link has no pair within its limits."""
    if not is_known(profile):
        return Message(
            "The ground is missing at {where} from {a}, so no heights can be called clear.",
            where=notes.stretches_text(profile.unknown_stretches),
            a=link.end_names[0],
        )
    frontier = Frontier(link, profile)
    if free := frontier.best(_fixing(link, _ANY, fixed)) or frontier.best(_ANY):
        return Message(
            "No heights within the limits clear the path: it needs masts such as {a:.1f} m and "
            "{b:.1f} m. `pathprofile repeaters` looks for a way round.",
            a=math.ceil(round(10 * free.a_m, 6)) / 10,
            b=math.ceil(round(10 * free.b_m, 6)) / 10,
        )
    return Message(
        "Not even masts of {m:g} m clear the path. `pathprofile repeaters` looks for a way round.",
        m=MAX_MAST_M,
    )


def doubts(name: str, height_m: float | None) -> Iterator[Message]:
    """What to beware of in a proposed height."""
    if height_m is not None and height_m > notes.TALL_MAST_M:
        yield Message(
            "{site} needs {m:.0f} m, more than most towers have. Set --max-height, or consider a "
            "repeater.",
            site=name,
            m=height_m,
        )
    elif height_m is not None and height_m < _LOW_M:
        yield Message(
            "{site} needs only {m:.1f} m, but the terrain does not show nearby trees, walls or "
            "people. Set --min-height.",
            site=name,
            m=height_m,
        )


def _drawn(limits: Limits, best: Heights | None) -> Limits:
    """With no limit of the user's, the curve stops well beyond the best pair."""
    reach_m = min(max(notes.TALL_MAST_M, 2 * max(*best or (0,), *limits.lowest)), MAX_MAST_M)
    highest = (reach_m if top_m == MAX_MAST_M else top_m for top_m in limits.highest)
    return Limits(limits.lowest, Heights(*highest))


def _fixing(link: Link, limits: Limits, fixed: str | None) -> Limits:
    if fixed is None:
        return limits
    if fixed not in ("a", "b"):
        raise InputError(f"The fixed end is {fixed!r}, but it must be 'a' or 'b'.", "fix")
    kept = {f"{fixed}_m": getattr(link, fixed).antenna_agl_m}
    return Limits(*(each._replace(**kept) for each in limits))


def find_heights(
    link: Link,
    terrain: Terrain,
    *,
    max_height_m: PerEnd = MAX_MAST_M,
    min_height_m: PerEnd = 0.0,
    fixed: str | None = None,
) -> HeightStudy:
    """The pairs of antenna heights that just clear a link, and that with the least sum of squares.

    A limit is one height, or one for each end. `fixed` is "a" or "b": that end keeps its height.
    """
    limits = Limits.of(min_height_m, max_height_m)
    limits = limits._replace(lowest=floors_m(link, limits))
    choice, profile = _fixing(link, limits, fixed), build_profile(link, terrain)
    known = is_known(profile)
    safe, mapped = Frontier(link, profile), Frontier(link, profile, allowances=0)
    best = safe.best(choice) if known else None
    result = analyze_profile(with_heights(link, best or choice.highest), profile, terrain)
    if best:
        reason = Message(
            "The path is clear with antennas at {a_m:.2f} m at {a} and {b_m:.2f} m at {b}.",
            a=link.end_names[0],
            b=link.end_names[1],
            **best._asdict(),
        )
        odd = [each for pair in zip(link.end_names, best, strict=True) for each in doubts(*pair)]
        warnings = (*odd, *result.warnings)
    else:
        reason, warnings = why_not(link, profile, fixed), profile.warnings
    as_mapped = mapped.best(choice) if known else None
    # A fixed end may lie outside the limits, and the curve must reach it.
    lowest, highest = (
        map(min, limits.lowest, choice.lowest),
        map(max, limits.highest, choice.highest),
    )
    limits = _drawn(Limits(Heights(*lowest), Heights(*highest)), best or as_mapped)
    return HeightStudy(
        best=best,
        best_without_allowance=as_mapped,
        curve=safe.curve(limits) if known else (),
        curve_without_allowance=mapped.curve(limits) if known else (),
        limits=limits,
        reason=reason,
        result=result,
        warnings=warnings,
    )
