"""The words that go with a clearance: its reason, its warnings and its assumptions."""

from collections.abc import Iterator

from pathprofile.clearance import Clearance
from pathprofile.clearance.rules import describe
from pathprofile.clearance.side import SideClearance
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Link
from pathprofile.profile import Profile, Stretch
from pathprofile.profile.build import coarse_cell_m
from pathprofile.terrain.raster import DEFAULT_ERROR_M

# Few link antennas are higher than this above the ground.
TALL_MAST_M = 120.0
_RARE_MAST_M = 300.0
_STRETCHES_NAMED = 4


def stretches_text(stretches: tuple[Stretch, ...]) -> str:
    """Such as "1.20-1.45, 3.00-3.10 km"."""
    named = [f"{each.start_km:.2f}-{each.end_km:.2f}" for each in stretches[:_STRETCHES_NAMED]]
    if len(stretches) > _STRETCHES_NAMED:
        named.append(f"… {stretches[-1].end_km:.2f}")
    return ", ".join(named) + " km"


def reason(link: Link, profile: Profile, clearance: Clearance) -> Message:
    found = _clearance_reason(link, profile, clearance)
    if clearance.verdict is Verdict.CLEAR and (cell_m := coarse_cell_m(profile)):
        return Message(
            "Terrain in cells of {metres:.0f} m is too coarse to trust. {reason}",
            metres=cell_m,
            reason=found,
        )
    if clearance.verdict is Verdict.CLEAR and profile.surveyed_m and not all(profile.measured_ends):
        return Message(
            "{reason} This takes the ground at the sites from the terrain data: measure it too.",
            reason=found,
        )
    # A lost minus sign puts Java in the South China Sea, where every short hop is clear.
    if profile.water[0] and profile.water[-1] and link.a.ground_m is link.b.ground_m is None:
        return Message(
            "Both sites are in the sea or on water: check their coordinates. {reason}", reason=found
        )
    return found


def _clearance_reason(link: Link, profile: Profile, clearance: Clearance) -> Message:
    point = clearance.deciding
    if point is None or clearance.verdict is Verdict.UNKNOWN:
        return Message(
            "The ground is missing at {where} from {a}, so the path cannot be called clear.",
            where=stretches_text(profile.unknown_stretches),
            a=link.end_names[0],
        )
    values = {
        "km": point.at_km,
        "a": link.end_names[0],
        "rule": describe(point.rule),
        "metres": abs(point.margin_m),
        "allowance": point.allowance_m,
    }
    if clearance.verdict is Verdict.CLEAR:
        return Message(
            "Every rule holds. At the tightest place, {km:.2f} km from {a}, {rule} is met with "
            "{metres:.1f} m to spare against a terrain error of {allowance:.1f} m.",
            **values,
        )
    if clearance.verdict is Verdict.OBSTRUCTED:
        return Message(
            "At {km:.2f} km from {a} the path is {metres:.1f} m short of {rule}, more than the "
            "terrain error of {allowance:.1f} m.",
            **values,
        )
    if point.margin_m < 0:
        return Message(
            "At {km:.2f} km from {a} the path is {metres:.1f} m short of {rule}, within the "
            "terrain error of {allowance:.1f} m. A survey decides.",
            **values,
        )
    return Message(
        "At {km:.2f} km from {a} the path meets {rule} by only {metres:.1f} m, within the "
        "terrain error of {allowance:.1f} m. A survey decides.",
        **values,
    )


def warnings(
    link: Link, profile: Profile, clearance: Clearance, side: SideClearance | None
) -> Iterator[Message]:
    if unknown := profile.unknown_stretches:
        yield Message(
            "The terrain has no heights at {where}. Add a source that covers it with another "
            "--dem, or interpolate with --fill-voids.",
            where=stretches_text(unknown),
        )
    if filled := profile.filled_stretches:
        yield Message(
            "Voids at {where} were filled by interpolation. The real ground there may be higher.",
            where=stretches_text(filled),
        )
    yield from site_warnings(link, profile)
    if side and side.intrudes:
        yield Message(
            "Side clearance: at {km:.2f} km, ground or an obstacle {offset:.1f} m beside the path "
            "is within {f1:.2f} F1 of the ray. The verdict covers the centre line only.",
            km=side.at_km,
            offset=abs(side.right_m),
            f1=side.min_f1,
        )


def site_warnings(link: Link, profile: Profile) -> Iterator[Message]:
    mapped = float(profile.ground_m[0, 0]), float(profile.ground_m[2, -1])
    for site, name, mapped_m, i in zip(
        (link.a, link.b), link.end_names, mapped, (0, -1), strict=True
    ):
        ground_m = mapped_m if site.ground_m is None else site.ground_m
        mast_m = site.antenna_agl_m
        if mast_m > TALL_MAST_M and ground_m > 50 and -20 <= mast_m - ground_m <= TALL_MAST_M:
            yield Message(
                "The antenna height of {mast:g} m at {site} looks like a height above sea level: "
                "the ground there is {ground:.0f} m. It was taken as above the ground.",
                mast=mast_m,
                site=name,
                ground=ground_m,
            )
        elif mast_m > _RARE_MAST_M:
            yield Message(
                "The antenna height of {mast:g} m at {site} is more than almost any tower's. It "
                "was taken as above the ground.",
                mast=mast_m,
                site=name,
            )
        if abs(ground_m - mapped_m) > DEFAULT_ERROR_M:
            yield Message(
                "The surveyed ground at {site} is {surveyed:.1f} m, but the terrain has "
                "{mapped:.1f} m. Check the coordinates and the height's datum.",
                site=name,
                surveyed=ground_m,
                mapped=mapped_m,
            )
        if profile.water[i]:
            yield Message(
                "Site {site} is in the sea or on water. Check for a lost minus sign.", site=name
            )


def assumptions(link: Link, clearance: Clearance) -> Iterator[Message]:
    profile = clearance.search.profile
    if not link.criteria.rules:
        first, second = map(describe, clearance.rules)
        yield Message(
            "Clearance rules of P.530: {first}, and {second}.", first=first, second=second
        )
    if link.criteria.terrain_error_m is None:
        errors = {
            each.product.error_m if each.product else DEFAULT_ERROR_M for each in profile.sources
        }
        metres = "/".join(f"{error:g}" for error in sorted(errors or {DEFAULT_ERROR_M}))
        yield Message("Terrain error of {metres} m.", metres=metres)
    if not profile.clutter_m.any():
        yield Message("No trees or buildings beyond what the terrain data already holds.")
    if places_m := profile.surveyed_m:
        yield Message(
            "Surveyed heights replace the terrain and its error at {count} places, from "
            "{first:.2f} to {last:.2f} km.",
            count=len(places_m),
            first=places_m[0] / 1000,
            last=places_m[-1] / 1000,
        )
    ends = zip((link.a, link.b), link.end_names, profile.measured_ends, strict=True)
    for site, name, measured in ends:
        if site.ground_m is None and not measured:
            yield Message("The ground at {site} is taken from the terrain data.", site=name)
