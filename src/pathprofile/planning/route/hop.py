"""From one radio to the next, directly or by way of passives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pathprofile.analysis.notes import assumptions
from pathprofile.analysis.prediction import Availability, Fading, assess, fading_of, protection
from pathprofile.analysis.prediction.budget import Budget, link_budget
from pathprofile.analysis.prediction.cautions import about_availability, about_diffraction
from pathprofile.analysis.prediction.ground import Diffraction, polarization
from pathprofile.analysis.prediction.notes import LENGTH, Notes
from pathprofile.analysis.prediction.weather import weather_at
from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.planning.route.passives import Passive, Passives
from pathprofile.planning.route.repeater import Repeater
from pathprofile.propagation import rain
from pathprofile.propagation.budget import free_space_loss_db

_METHOD = Message(
    "Passive repeaters: free space loss of each leg, less the two-way gain, with Fresnel's "
    "integral for the near field. Multipath is summed over the legs; "
    "rain is for their whole length."
)
_NO_DIVERSITY = Message("Space diversity is given no credit on a hop with a passive repeater.")


@dataclass(frozen=True, kw_only=True)
class Hop:
    """The budget's free space, gas and diffraction losses are sums over `legs`.

    `needed` holds the passives again with the reflectors sized for the wanted margin, or nothing if
    there are none or no size gives it.
    """

    title: str
    legs: tuple[Result, ...]
    budget: Budget
    availability: Availability | None
    rain_001_db: float | None
    warnings: tuple[Message, ...]
    assumptions: tuple[Message, ...]
    methods: tuple[Message, ...]
    passives: tuple[Passive, ...] = ()
    passive_gain_db: float | None = None
    near_field_db: float | None = None
    needed: tuple[Passive, ...] = ()

    @property
    def distance_km(self) -> float:
        return sum(leg.distance_km for leg in self.legs)

    @property
    def rsl_dbm(self) -> float | None:
        """In the worse direction."""
        return least([self.budget.a_to_b.rsl_dbm, self.budget.b_to_a.rsl_dbm])

    @property
    def flat_margin_db(self) -> float | None:
        """In the worse direction."""
        return _worse_margin_db(self.budget)


def least(values: Sequence[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def _worse_margin_db(budget: Budget) -> float | None:
    return least([budget.a_to_b.flat_margin_db, budget.b_to_a.flat_margin_db])


def on(path: str, notes: Sequence[Message]) -> list[Message]:
    return [Message("{path}: {note}", path=path, note=note) for note in notes]


def plain_hop(result: Result) -> Hop:
    prediction = result.prediction
    return Hop(
        title=result.link.title,
        legs=(result,),
        budget=prediction.budget,
        availability=prediction.availability,
        rain_001_db=prediction.rain and prediction.rain.loss_001_db,
        warnings=tuple(on(result.link.title, result.warnings)),
        assumptions=result.assumptions,
        methods=prediction.methods,
    )


def passive_hop(link: Link, legs: Sequence[Result], repeaters: Sequence[Repeater]) -> Hop:
    """`link` joins the two radios. Each of `legs` is analysed without any."""
    notes, passives = Notes(), Passives(legs, repeaters)
    notes.methods += [*(each for leg in legs for each in leg.prediction.methods), _METHOD]
    notes.assumptions += [each for leg in legs for each in assumptions(leg.link, leg.clearance)]
    notes.assumptions += passives.assumptions()
    notes.warnings += passives.warnings()
    of_legs = [each for leg in legs for each in on(leg.link.title, leg.warnings)]
    has_radio = bool(link.a.radio or link.b.radio)
    diffraction = _diffraction(legs)
    fading = _fading(link, legs, notes, of_legs) if has_radio and diffraction else None
    rain_db = fading.rain.loss_001_db if fading and fading.rain else None
    budget = _budget(link, legs, passives, diffraction, rain_db, notes)
    if has_radio:
        notes.warnings += about_diffraction(diffraction)
    availability = needed = None
    margin_db, gain_db = _worse_margin_db(budget), passives.net_gain_db
    if fading and diffraction and margin_db is not None and gain_db is not None:
        availability = _availability(link, budget, fading, notes)
        notes.warnings += about_availability(availability, diffraction)
        needed = passives.sized_for(gain_db + budget.wanted_margin_db - margin_db)
    return Hop(
        title=link.title,
        legs=tuple(legs),
        budget=budget,
        availability=availability,
        rain_001_db=rain_db,
        warnings=tuple(dict.fromkeys([*of_legs, *on(link.title, notes.warnings)])),
        assumptions=tuple(notes.assumptions),
        methods=tuple(notes.methods),
        passives=passives.each,
        passive_gain_db=passives.far_field_gain_db,
        near_field_db=passives.near_field_db,
        needed=needed.each if needed else (),
    )


def _diffraction(legs: Sequence[Result]) -> Diffraction | None:
    known = [found for leg in legs if (found := leg.prediction.diffraction)]
    if len(known) < len(legs):
        return None
    median, low = (
        max(each, key=lambda loss: loss.loss_db)._replace(loss_db=sum(e.loss_db for e in each))
        for each in zip(*known, strict=True)
    )
    return Diffraction(median, low)


def _budget(
    link: Link,
    legs: Sequence[Result],
    passives: Passives,
    diffraction: Diffraction | None,
    rain_db: float | None,
    notes: Notes,
) -> Budget:
    """The budget of a straight hop between the radios, with the excess of the real path added."""
    longest = max(legs, key=lambda leg: leg.distance_km).clearance
    height_m = (longest.antenna_a_asl_m + longest.antenna_b_asl_m) / 2
    weather = weather_at(link, height_m, bool(link.a.radio or link.b.radio), notes)
    straight = link_budget(link, weather, 0.0, 0.0, Notes())
    gas_db = sum(leg.prediction.budget.gas_db for leg in legs)
    if straight.gas_db_per_km is not None:
        gas_db = straight.gas_db_per_km * sum(leg.distance_km for leg in legs)
    fsl_db = sum(free_space_loss_db(link.frequency_ghz, m / 1000) for m in passives.lengths_m)
    diffraction_db = diffraction.median.loss_db if diffraction else None
    excess_db = None
    if diffraction_db is not None and (gain_db := passives.net_gain_db) is not None:
        excess_db = fsl_db + gas_db + diffraction_db - gain_db - straight.fsl_db - straight.gas_db
    budget = link_budget(link, weather, excess_db, rain_db or 0.0, notes)
    return replace(budget, fsl_db=fsl_db, gas_db=gas_db, diffraction_db=diffraction_db)


def _fading(link: Link, legs: Sequence[Result], notes: Notes, of_legs: list[Message]) -> Fading:
    """One path that fades as often as all the legs together, in the worst month and in the year."""
    each = []
    for leg in legs:
        fading, warnings = fading_of(leg.link, leg.profile, leg.clearance)
        assert fading is not None
        each.append(fading)
        of_legs += on(leg.link.title, warnings)
    km, wet = sum(fading.distance_km for fading in each), None
    if rates := [fading.rain.rate_mm_h for fading in each if fading.rain]:
        wet = rain.path_rain(link.frequency_ghz, km, max(rates), polarization(link))
        notes.check_range("P.530 rain", LENGTH, km, 0, rain.MAX_KM, "km")
    month_pct = sum(fading.occurrence_pct for fading in each)
    year_pct = sum(fading.occurrence_pct * 10 ** (-fading.year_db / 10) for fading in each)
    worst = max(each, key=lambda fading: fading.occurrence_pct)
    year_db = 10 * math.log10(month_pct / year_pct) if year_pct else worst.year_db
    return replace(worst, distance_km=km, occurrence_pct=month_pct, year_db=year_db, rain=wet)


def _availability(link: Link, budget: Budget, fading: Fading, notes: Notes) -> Availability:
    if any(site.antenna and site.antenna.diversity_spacing_m for site in (link.a, link.b)):
        notes.warnings.append(_NO_DIVERSITY)
    diversity = protection.frequency_coefficient(link, fading, notes)
    xpd_db = protection.antenna_xpd_db(link, fading, notes)
    at_a, at_b = (protection.receiver(e, e.levels, diversity, xpd_db) for e in (budget.a, budget.b))
    margins_db = budget.a_to_b.flat_margin_db, budget.b_to_a.flat_margin_db
    return assess(fading, (at_b, at_a), margins_db)
