"""What a planner signs off: each modulation's availability, and the result against the target."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from pathprofile.analysis.prediction.budget import Budget, Terminal, levels
from pathprofile.analysis.prediction.outage import Availability, Receiver, assess
from pathprofile.analysis.prediction.protection import receiver
from pathprofile.equipment.catalogue import built_in
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import Antenna, Modulation
from pathprofile.propagation import antennas

MOST_EXTRA_DB = 200
# A dish wider than this has a beam under 0.3°, which a mast cannot hold on the far end.
_MOST_WAVELENGTHS = 233


class ModulationResult(NamedTuple):
    """One modulation in its worse direction; `annual_pct` is the time at this one or a higher."""

    name: str
    capacity_mbps: float
    flat_margin_db: float
    annual_pct: float


def _at_step(
    sender: Terminal,
    end: Terminal,
    steps: tuple[Modulation, Modulation],
    usual: Receiver,
    net_loss_db: float,
) -> tuple[Receiver, float]:
    power_dbm, own = levels(sender.site.radio, steps[0]).power_dbm, levels(end.site.radio, steps[1])
    assert power_dbm is not None and own.threshold_dbm is not None and end.site.radio
    xpd_db = usual.cross_polar.xpd_db if usual.cross_polar else None
    margin_db = power_dbm - net_loss_db - own.threshold_dbm - end.site.radio.degradation_db
    return receiver(end, own, usual.diversity, xpd_db), margin_db


def modulations(budget: Budget, usual: Availability) -> tuple[ModulationResult, ...]:
    """Every modulation that both radios have, lowest first."""
    a, b, loss_db = budget.a, budget.b, budget.net_loss_db
    if a.site.radio is None or b.site.radio is None or loss_db is None:
        return ()
    found = []
    for at_a in a.site.radio.modulations:
        if at_b := b.site.radio.step(at_a.name):
            there, there_db = _at_step(a, b, (at_a, at_b), usual.receivers[0], loss_db)
            back, back_db = _at_step(b, a, (at_b, at_a), usual.receivers[1], loss_db)
            worse = assess(usual.fading, (there, back), (there_db, back_db)).worse
            capacity_mbps = min(at_a.capacity_mbps, at_b.capacity_mbps)
            found.append((at_a.name, capacity_mbps, worse.flat_margin_db, worse.annual_pct))
    results: list[ModulationResult] = []
    best_pct = 0.0
    for name, capacity_mbps, margin_db, annual_pct in sorted(found, key=lambda each: -each[1]):
        best_pct = max(best_pct, annual_pct)
        results.append(ModulationResult(name, capacity_mbps, margin_db, best_pct))
    return tuple(reversed(results))


def mean_capacity_mbps(steps: tuple[ModulationResult, ...]) -> float | None:
    """Each modulation adds its gain in capacity for as long as it holds."""
    mean_mbps = below_mbps = 0.0
    for step in steps:
        mean_mbps += (step.capacity_mbps - below_mbps) * step.annual_pct / 100
        below_mbps = step.capacity_mbps
    return mean_mbps if steps else None


class Target(NamedTuple):
    """`extra_db` is the further flat margin that would pass: 0 if met, None if no margin would.

    `dish` is the smallest in the catalogue that would pass at both ends; an end that already has
    more gain keeps its own.
    """

    target_pct: float
    met: bool
    extra_db: float | None
    dish: Antenna | None


def against_target(
    link: Link, budget: Budget, found: Availability, annual_pct: Callable[[Link], float]
) -> Target | None:
    """`annual_pct` gives the availability of the same path with other equipment."""
    target_pct = link.design.target_pct
    if target_pct is None:
        return None
    if found.annual_pct >= target_pct:
        return Target(target_pct, True, 0.0, None)

    def passes(tenths: int) -> bool:
        return found.degraded(-tenths / 10, -tenths / 10).annual_pct >= target_pct

    tenths = bisect_left(range(10 * MOST_EXTRA_DB), True, key=passes)
    if tenths == 10 * MOST_EXTRA_DB:
        return Target(target_pct, False, None, None)
    # A new dish also changes the XPD, and the balance with a diversity antenna.
    dishes = _dishes_with_more(link, budget, tenths / 10)
    passing = (each for each in dishes if annual_pct(_fitted(link, budget, each)) >= target_pct)
    return Target(target_pct, False, tenths / 10, next(passing, None))


def _fitted(link: Link, budget: Budget, dish: Antenna) -> Link:
    def site(end: Terminal) -> Site:
        old = end.site.antenna
        if old is None or (end.gain_dbi or 0) > antennas.gain_dbi(dish, link.frequency_ghz):
            return end.site
        spacing_m, gain_dbi = old.diversity_spacing_m, old.diversity_gain_dbi
        new = replace(dish, diversity_spacing_m=spacing_m, diversity_gain_dbi=gain_dbi)
        return replace(end.site, antenna=new)

    return replace(link, a=site(budget.a), b=site(budget.b))


def _dishes_with_more(link: Link, budget: Budget, extra_db: float) -> list[Antenna]:
    f = link.frequency_ghz
    gains_dbi = [end.gain_dbi for end in (budget.a, budget.b) if end.gain_dbi is not None]
    enough = (
        dish
        for dish in link.design.dishes or built_in().antennas
        if dish.diameter_m is not None
        and antennas.in_band(dish, f)
        and antennas.wavelengths_across(dish, f) <= _MOST_WAVELENGTHS
        and sum(max(antennas.gain_dbi(dish, f) - now, 0.0) for now in gains_dbi) >= extra_db
    )
    return sorted(enough, key=lambda dish: (dish.diameter_m, dish.generic))
