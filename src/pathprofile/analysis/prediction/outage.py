"""From a fade margin and the path's figures to outage and availability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pathprofile.analysis.prediction.fading import Fading
from pathprofile.model.radio import Signature
from pathprofile.propagation import crosspolar, diversity, multipath, rain
from pathprofile.propagation.budget import composite_margin_db

MINUTES_A_YEAR = 365.25 * 24 * 60


def minutes_a_year(percent: float) -> float:
    return percent / 100 * MINUTES_A_YEAR


class CrossPolar(NamedTuple):
    """The worse antenna's discrimination, the C/I that the modem needs and the XPIC's gain."""

    xpd_db: float
    needed_db: float
    xpif_db: float


class Receiver(NamedTuple):
    """What decides a receiver's outage beside its margin.

    `diversity` is the improvement factor over 10^(A/10), or zero. A dispersive fade margin is used
    in preference to a signature.
    """

    dispersive_margin_db: float | None = None
    signature: Signature | None = None
    diversity: float = 0.0
    cross_polar: CrossPolar | None = None


class Outage(NamedTuple):
    """One direction, in percent of the year; None for a cause that is not included.

    `flat_pct` and `selective_pct` are without diversity, which divides their sum by `improvement`.
    `multipath_pct` is all clear-air outage, cross-polar included. `rain_pct` is the greater of
    attenuation and depolarisation; `rain_range` says whether the attenuation's share lies "below",
    "within" or "above" the 0.001-1 % of the law, outside which it is extrapolated.
    """

    flat_margin_db: float
    effective_margin_db: float
    dispersive_margin_db: float | None
    flat_pct: float
    selective_pct: float | None
    improvement: float
    cross_polar_pct: float | None
    multipath_pct: float
    worst_month_pct: float
    rain_pct: float | None
    rain_range: str | None
    cross_polar_rain_pct: float | None
    total_pct: float

    @property
    def annual_pct(self) -> float:
        """Availability over the year."""
        return 100 - self.total_pct

    @property
    def annual_bounds_pct(self) -> tuple[float, float]:
        """The least and most availability that hold without extrapolating the rain law."""
        least_pct = most_pct = self.rain_pct or 0.0
        if self.rain_range == "below":
            least_pct = self.cross_polar_rain_pct or 0.0
            most_pct = max(least_pct, rain.LEAST_PCT)
        elif self.rain_range == "above":
            least_pct, most_pct = rain.MOST_PCT, 100.0
        dry_pct = 100 - self.multipath_pct
        return max(dry_pct - most_pct, 0.0), max(dry_pct - least_pct, 0.0)


def _selective(fading: Fading, receiver: Receiver) -> tuple[float | None, float | None]:
    """The worst month's selective outage, and the dispersive fade margin that it amounts to."""
    p0, margin_db = fading.occurrence_pct, receiver.dispersive_margin_db
    if margin_db is not None:
        return p0 * 10 ** (-margin_db / 10), margin_db
    if receiver.signature is None:
        return None, None
    percent = multipath.selective_pct(p0, fading.distance_km, receiver.signature)
    return percent, 10 * math.log10(p0 / percent)


def _rain(
    fading: Fading, cross: CrossPolar | None, margin_db: float
) -> tuple[float | None, str | None, float | None]:
    if fading.rain is None:
        return None, None, None
    f, loss_db = fading.frequency_ghz, fading.rain.loss_001_db
    percent = rain.rain_outage_pct(loss_db, f, margin_db)
    where = "within"
    if loss_db > 0 and not rain.LEAST_PCT <= percent <= rain.MOST_PCT:
        where = "below" if percent < rain.LEAST_PCT else "above"
    if cross is None:
        return percent, where, None
    cross_pct = crosspolar.rain_pct(f, loss_db, cross.needed_db - cross.xpif_db)
    return max(percent, cross_pct), where, cross_pct


def outage_at(fading: Fading, receiver: Receiver, flat_margin_db: float) -> Outage:
    """The outage of one receiver at any flat fade margin."""
    p0, to_year = fading.occurrence_pct, 10 ** (-fading.year_db / 10)
    selective_pct, dispersive_db = _selective(fading, receiver)
    effective_db = flat_margin_db
    if dispersive_db is not None:
        effective_db = composite_margin_db(flat_margin_db, dispersive_db)
    if flat_margin_db <= 0:  # Down in clear air: there is nothing for rain to add.
        return Outage(
            flat_margin_db, effective_db, dispersive_db, 100.0, None, 1.0, None, 100.0, 100.0,
            None, None, None, 100.0,
        )  # fmt: skip

    spread_pct, coefficient = selective_pct or 0.0, receiver.diversity
    if fading.method == "p530":
        month_pct = multipath.fade_pct(p0, flat_margin_db)
        flat_pct = multipath.fade_pct(p0, flat_margin_db, fading.year_db)
    else:
        month_pct = p0 * 10 ** (-flat_margin_db / 10)
        flat_pct = month_pct * to_year
    improvement = 1.0
    if coefficient and fading.method == "p530":
        left_pct = diversity.protected_pct(month_pct, spread_pct, p0, coefficient, flat_margin_db)
        improvement = (month_pct + spread_pct) / left_pct if left_pct else 1.0
    elif coefficient:
        improvement = diversity.improvement(coefficient, effective_db)
        improvement = min(improvement, diversity.MAX_VIGANTS_IMPROVEMENT)

    cross, cross_pct = receiver.cross_polar, 0.0
    if cross:
        cross_pct = crosspolar.clear_air_pct(p0, cross.xpd_db, cross.needed_db - cross.xpif_db)
        if cross.needed_db - cross.xpif_db >= crosspolar.clear_air_xpd_db(cross.xpd_db):
            cross_pct = 100 / to_year  # The other polarisation is too strong even without a fade.
    year_pct = min((flat_pct + spread_pct * to_year) / improvement + cross_pct * to_year, 100.0)
    rain_pct, rain_range, cross_rain_pct = _rain(fading, cross, flat_margin_db)
    return Outage(
        flat_margin_db=flat_margin_db,
        effective_margin_db=effective_db,
        dispersive_margin_db=dispersive_db,
        flat_pct=min(flat_pct, 100.0),
        selective_pct=None if selective_pct is None else min(selective_pct * to_year, 100.0),
        improvement=improvement,
        cross_polar_pct=min(cross_pct * to_year, 100.0) if cross else None,
        multipath_pct=year_pct,
        worst_month_pct=min((month_pct + spread_pct) / improvement + cross_pct, 100.0),
        rain_pct=rain_pct,
        rain_range=rain_range,
        cross_polar_rain_pct=cross_rain_pct,
        total_pct=min(year_pct + (rain_pct or 0.0), 100.0),
    )


@dataclass(frozen=True)
class Availability:
    """Both directions; one that has no margin is None. `receivers` are those at B and at A."""

    fading: Fading
    receivers: tuple[Receiver, Receiver]
    a_to_b: Outage | None
    b_to_a: Outage | None

    @property
    def worse(self) -> Outage:
        known = (each for each in (self.a_to_b, self.b_to_a) if each)
        return max(known, key=lambda each: (each.total_pct, -each.flat_margin_db))

    @property
    def annual_pct(self) -> float:
        return self.worse.annual_pct

    def degraded(self, a_to_b_db: float, b_to_a_db: float) -> "Availability":
        """The same link with so much less flat margin in each direction; negative for more."""
        margins_db = [
            each.flat_margin_db - less_db if each else None
            for each, less_db in ((self.a_to_b, a_to_b_db), (self.b_to_a, b_to_a_db))
        ]
        return assess(self.fading, self.receivers, margins_db)

    @property
    def without_xpic(self) -> "Availability | None":
        """The same link with its cancellers off; None if it has none."""
        there, back = (
            each._replace(cross_polar=each.cross_polar and each.cross_polar._replace(xpif_db=0.0))
            for each in self.receivers
        )
        if (there, back) == self.receivers:
            return None
        return Availability(self.fading, (there, back), self.a_to_b, self.b_to_a).degraded(0, 0)


def assess(
    fading: Fading, receivers: tuple[Receiver, Receiver], flat_margins_db: Sequence[float | None]
) -> Availability:
    """Availability from the receivers and flat margins of A to B and of B to A; one is needed."""
    there_db, back_db = flat_margins_db
    there = None if there_db is None else outage_at(fading, receivers[0], there_db)
    if (there_db, receivers[0]) == (back_db, receivers[1]):
        return Availability(fading, receivers, there, there)
    back = None if back_db is None else outage_at(fading, receivers[1], back_db)
    return Availability(fading, receivers, there, back)
