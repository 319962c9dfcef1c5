"""What a repeater search says: why it cannot start, why it found nothing, what to beware of."""

from collections.abc import Iterator

import numpy as np

from pathprofile.analysis.notes import site_warnings
from pathprofile.analysis.result import Result
from pathprofile.errors import InputError
from pathprofile.geodesy import wrap_lon
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Site
from pathprofile.planning.repeaters.candidates import Candidate
from pathprofile.planning.repeaters.field import Field
from pathprofile.terrain.terrain import Terrain


def check_ends(direct: Result) -> None:
    for end in direct.a, direct.b:
        if end.ground_m is None:
            raise InputError(
                f"The ground at {end.name} is unknown, so no path from it can be called clear. "
                "Add terrain that covers it, or use --fill-voids.",
                "dem",
            )


def check_field(places: int, towers_only: bool) -> None:
    if places:
        return
    if towers_only:
        raise InputError(
            "There is no tower to try: none is given, or each is at an end, excluded or outside "
            "the polygons. Give others with --towers, or leave out --towers-only.",
            "towers",
        )
    raise InputError(
        "The search area is empty: it holds only sea or ground that no elevation file covers. "
        "Move it, or add terrain with --dem.",
        "within",
    )


def reason(field: Field, fine: Field, candidates: tuple[Candidate, ...]) -> Message:
    if candidates and len(candidates[0].stops) == 1:
        return Message(
            "One repeater is enough. The best places are listed: {n}.", n=len(candidates)
        )
    single = _why_no_single(fine)
    if candidates:
        return Message("{single} Two repeaters do. Pairs: {n}.", single=single, n=len(candidates))
    for name, sees in zip(field.link.end_names, field.sees, strict=True):
        if not sees.any():
            return Message(
                "None of the {n} places tried has a clear path to {site} within the height limit. "
                "Raise that site's antenna or --max-height, or widen the search area.",
                n=len(sees),
                site=name,
            )
    return Message(
        "{single} Nor do two: {a_count} places see {a} and {b_count} see {b}, but no pair of them "
        "was found clear. Raise --max-height, or widen the search area.",
        single=single,
        a=field.link.end_names[0],
        b=field.link.end_names[1],
        a_count=int(field.sees[0].sum()),
        b_count=int(field.sees[1].sum()),
    )


def _why_no_single(field: Field) -> Message:
    if (field.sees[0] & field.sees[1]).any():
        return Message("The places that see both ends over bare ground fail the full analysis.")
    needs_m = np.nan_to_num(np.maximum(*field.needs_m), nan=np.inf, posinf=np.inf)
    i = needs_m.argmin()
    if np.isinf(needs_m[i]):
        return Message("No single place clears both ends.")
    return Message(
        "No single place clears both ends: the best, {lat:.5f}, {lon:.5f}, needs {m:.0f} m.",
        lat=float(field.lat[i]),
        lon=float(wrap_lon(field.lon[i])),
        m=float(np.ceil(needs_m[i])),
    )


def towers_off_terrain(towers: list[Site], terrain: Terrain) -> Iterator[Message]:
    lat, lon = np.reshape([(each.lat, each.lon) for each in towers], (-1, 2)).T
    if count := int(np.isnan(terrain.heights_m(lat, lon)).sum()):
        yield Message(
            "The terrain has no ground at {count:,} of the towers, which were not tried.",
            count=count,
        )


def warnings(
    direct: Result, candidates: tuple[Candidate, ...], unknown: float
) -> Iterator[Message]:
    if direct.verdict is Verdict.CLEAR:
        yield Message("The direct path is clear, and needs no repeater for clearance.")
    if unknown >= 0.005:
        yield Message(
            "{share:.0%} of the search area has no terrain data, and was not searched.",
            share=unknown,
        )
    of_ends = (*direct.profile.warnings, *site_warnings(direct.link, direct.profile))
    yield from of_ends
    for number, each in enumerate(candidates, 1):
        for leg in each.legs:
            for note in leg.warnings:
                if note not in (*of_ends, *leg.prediction.warnings):
                    yield Message(
                        "Candidate {n}, {path}: {note}", n=number, path=leg.link.title, note=note
                    )
