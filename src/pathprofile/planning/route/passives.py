"""The gain of the passive repeaters of one hop."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pathprofile.analysis.result import Result
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.link import Site
from pathprofile.planning.route.repeater import BACK_TO_BACK, MAX_SIDE_M, REFLECTOR, Repeater
from pathprofile.propagation import antennas, passive
from pathprofile.propagation.geometry import wavelength_m
from pathprofile.propagation.passive import Facing, Sides

DEFAULT_SIZE_M = (4.0, 3.0)
DEFAULT_LOSS_DB = {REFLECTOR: 0.2, BACK_TO_BACK: 0.5}
MAX_INCLUDED_DEG = 130.0
# Sizes are tried up to about that of the largest reflectors that are built.
MAX_AREA_M2 = 220.0
_LEAST_AREA_M2, _SIZE_STEPS, _HALVINGS = 0.1, 40, 12


@dataclass(frozen=True, kw_only=True)
class Passive:
    """One passive repeater. `gain_db` is two-way and for the far field, before `loss_db`.

    `dishes_dbi` belongs to back-to-back dishes, and the fields after it to a reflector.
    """

    repeater: Repeater
    facing: Facing
    gain_db: float | None
    loss_db: float
    dishes_dbi: tuple[float | None, float | None] = (None, None)
    size_m: Sides | None = None
    projected_m: Sides | None = None
    inverse_k: float | None = None

    @property
    def projected_m2(self) -> float | None:
        return self.projected_m and math.prod(self.projected_m)

    @property
    def in_near_field(self) -> bool | None:
        return None if self.inverse_k is None else self.inverse_k < passive.FAR_FIELD_INVERSE_K


def _gain_dbi(site: Site, frequency_ghz: float) -> float | None:
    return antennas.gain_dbi(site.antenna, frequency_ghz) if site.antenna else None


def _length_m(leg: Result) -> float:
    """From antenna to antenna: a leg from a dish up to a reflector may be steep."""
    rise_m = leg.clearance.antenna_b_asl_m - leg.clearance.antenna_a_asl_m
    return math.hypot(leg.profile.length_m, 0.0 if math.isnan(rise_m) else rise_m)


class Passives:
    """The passives between two radios, with the sides of every reflector multiplied by `scale`."""

    def __init__(
        self, legs: Sequence[Result], repeaters: Sequence[Repeater], scale: float = 1.0
    ) -> None:
        self._legs, self._repeaters = legs, repeaters
        self._ghz = legs[0].link.frequency_ghz
        self.lengths_m = [_length_m(leg) for leg in legs]
        self.each = tuple(self._passive(index, scale) for index in range(len(repeaters)))
        # A span runs from one dish to the next, by way of any reflectors.
        dishes = [n for n, each in enumerate(repeaters, 1) if each.kind == BACK_TO_BACK]
        self.near_field_db = sum(self._span_db(*span) for span in pairwise([0, *dishes, len(legs)]))

    @property
    def far_field_gain_db(self) -> float | None:
        gains_db = [each.gain_db - each.loss_db for each in self.each if each.gain_db is not None]
        return sum(gains_db) if len(gains_db) == len(self.each) else None

    @property
    def net_gain_db(self) -> float | None:
        gain_db = self.far_field_gain_db
        return None if gain_db is None else gain_db - self.near_field_db

    def _passive(self, index: int, scale: float) -> Passive:
        repeater, before, after = self._repeaters[index], *self._legs[index : index + 2]
        aims = (passive.direction(e.azimuth_deg, e.elevation_deg or 0) for e in (before.b, after.a))
        facing = passive.facing(*aims)
        loss_db = repeater.passive_loss_db
        loss_db = DEFAULT_LOSS_DB[repeater.kind] if loss_db is None else loss_db
        if repeater.kind == BACK_TO_BACK:
            one, other = (_gain_dbi(side, self._ghz) for side in repeater.sides)
            return Passive(
                repeater=repeater,
                facing=facing,
                gain_db=None if one is None or other is None else one + other,
                loss_db=loss_db,
                dishes_dbi=(one, other),
            )
        width_m, height_m = (scale * side for side in repeater.size_m or DEFAULT_SIZE_M)
        seen_m = width_m * facing.foreshortening[0], height_m * facing.foreshortening[1]
        area_m2 = math.prod(seen_m)
        return Passive(
            repeater=repeater,
            facing=facing,
            gain_db=passive.reflector_gain_db(self._ghz, area_m2),
            loss_db=loss_db,
            size_m=(width_m, height_m),
            projected_m=seen_m,
            inverse_k=passive.inverse_k(self._ghz, area_m2, min(self.lengths_m[index : index + 2])),
        )

    def _span_db(self, first: int, stop: int) -> float:
        between = self.each[first : stop - 1]
        if len(between) > passive.MAX_REFLECTORS:
            names = ", ".join(each.repeater.site.name for each in between)
            raise InputError(
                f"{names} are {len(between)} reflectors in a row, but the limit is "
                f"{passive.MAX_REFLECTORS}. Make one of them active.",
                "via",
            )
        ends = self._legs[first].link.a, self._legs[stop - 1].link.b
        return passive.near_field_db(
            self._ghz,
            self.lengths_m[first:stop],
            [each.projected_m for each in between if each.projected_m],
            (_gain_dbi(ends[0], self._ghz), _gain_dbi(ends[1], self._ghz)),
        )

    def sized_for(self, net_gain_db: float) -> "Passives | None":
        """The smallest reflectors of the same shapes that have this gain; None if none have."""
        sizes_m = [each.size_m for each in self.each if each.size_m]
        if not sizes_m:
            return None

        def enough(scale: float) -> bool:
            gain_db = Passives(self._legs, self._repeaters, scale).net_gain_db
            return gain_db is not None and gain_db >= net_gain_db

        largest_m2 = max(map(math.prod, sizes_m))
        least, most = (math.sqrt(m2 / largest_m2) for m2 in (_LEAST_AREA_M2, MAX_AREA_M2))
        scale = _least(enough, least, min(most, MAX_SIDE_M / max(map(max, sizes_m))))
        return None if scale is None else Passives(self._legs, self._repeaters, scale)

    def assumptions(self) -> Iterator[Message]:
        for each in self.each:
            repeater, site = each.repeater, each.repeater.site.name
            if each.size_m and repeater.size_m is None:
                width, height = each.size_m
                yield Message(
                    "A reflector of {width:g} x {height:g} m at {site}.",
                    width=width,
                    height=height,
                    site=site,
                )
            if repeater.passive_loss_db is None:
                yield Message(
                    "A loss of {db:g} dB in the passive at {site}.", db=each.loss_db, site=site
                )

    def warnings(self) -> Iterator[Message]:
        for each in self.each:
            yield from _about_reflector(each)
        for leg, length_m in zip(self._legs, self.lengths_m, strict=True):
            for site in leg.link.a, leg.link.b:
                across = site.antenna and antennas.wavelengths_across(site.antenna, self._ghz)
                if across and length_m < (far_m := 2 * across**2 * wavelength_m(self._ghz)):
                    yield Message(
                        "The dish at {site} has its far field from {far:.0f} m on, but its leg is "
                        "{metres:.0f} m long. The near-field loss is an estimate.",
                        site=site.name,
                        far=far_m,
                        metres=length_m,
                    )


def _about_reflector(each: Passive) -> Iterator[Message]:
    if each.size_m is None:
        return
    site = each.repeater.site
    if each.facing.included_deg > MAX_INCLUDED_DEG:
        yield Message(
            "The legs meet at {degrees:.1f}° at {site}. Above 130° a reflector is nearly edge-on: "
            "use two reflectors, or back-to-back dishes.",
            degrees=each.facing.included_deg,
            site=site.name,
        )
    if each.in_near_field:
        yield Message(
            "The reflector at {site} is in the near field (1/K = {value:.2f}, under 2.5), so its "
            "far-field gain does not hold. The budget includes the correction.",
            site=site.name,
            value=each.inverse_k,
        )
    if site.antenna_agl_m < each.size_m[1] / 2:
        yield Message(
            "The reflector at {site} is {tall:g} m tall, but its centre is only {metres:g} m above "
            "the ground. Raise it.",
            site=site.name,
            tall=each.size_m[1],
            metres=site.antenna_agl_m,
        )


def _least(enough: Callable[[float], bool], low: float, high: float) -> float | None:
    """In the near field, gain rises and falls with size, so step up before bisecting."""
    for step in np.geomspace(low, high, _SIZE_STEPS).tolist():
        if enough(step):
            for _ in range(_HALVINGS):
                middle = (low + step) / 2
                low, step = (low, middle) if enough(middle) else (middle, step)
            return float(step)
        low = step
    return None
