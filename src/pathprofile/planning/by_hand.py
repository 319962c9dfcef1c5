"""What the hand formulas give for a link, also where the analysis used something better."""

from dataclasses import replace
from typing import NamedTuple

from pathprofile.analysis.prediction import predict
from pathprofile.analysis.prediction.fading import Fading
from pathprofile.analysis.prediction.outage import Receiver, outage_at
from pathprofile.analysis.result import Result
from pathprofile.model.link import Site
from pathprofile.model.radio import DISH_EFFICIENCY
from pathprofile.propagation.antennas import dish_gain_dbi


class Dish(NamedTuple):
    diameter_m: float
    efficiency: float
    gain_dbi: float


class Unavailability(NamedTuple):
    """`share` is U, as a fraction of the year."""

    fading: Fading
    margin_db: float
    share: float

    @property
    def availability_pct(self) -> float:
        return 100 * (1 - self.share)


def dish_by_formula(site: Site, frequency_ghz: float) -> Dish | None:
    if site.antenna is None or site.antenna.diameter_m is None:
        return None
    size = site.antenna.diameter_m, site.antenna.efficiency or DISH_EFFICIENCY
    return Dish(*size, dish_gain_dbi(frequency_ghz, *size))


def unavailability(result: Result, method: str, margin_db: float) -> Unavailability | None:
    """By `vigants` or `textbook`, without diversity. None where the formula passes 1."""
    link = replace(result.link, design=replace(result.link.design, method=method))
    found = predict(link, result.profile, result.clearance).availability
    if found is None:
        return None
    share = outage_at(found.fading, Receiver(), margin_db).flat_pct / 100
    return Unavailability(found.fading, margin_db, share) if share < 1 else None
