"""What interference does to each link, as plain figures."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathprofile.planning.interference.channels import ChannelledLink, Setting
from pathprofile.planning.interference.clashes import Clash, find_clashes
from pathprofile.planning.interference.ledger import Ledger
from pathprofile.planning.interference.network import FLOOR_SHARE, Network, Paths, Reception, Step
from pathprofile.planning.interference.wanted import Wanted
from pathprofile.propagation.interference import degradation_db

MAX_OFFENDERS = 5


class Offender(NamedTuple):
    """One transmitter into one receiver. `link` counts from 0, and `end` is 0 for A.

    At one site the antennas' isolation stands in for their patterns and the path, which are None.
    """

    link: int
    end: int
    level_dbm: float
    ci_db: float | None
    filter_db: float
    cross_polar: bool
    distance_km: float
    sender_off_deg: float | None
    receiver_off_deg: float | None
    diffraction_db: float | None
    missing_ground: bool

    @property
    def same_site(self) -> bool:
        return self.diffraction_db is None


class Victim(NamedTuple):
    """One receiver. A `clean` figure is without interference; None is for missing ground.

    `interference_dbm` and `ci_db` are also None where no other transmitter passes the filter.
    """

    link: int
    end: int
    frequency_ghz: float
    rsl_dbm: float | None
    noise_dbm: float
    interference_dbm: float | None
    ci_db: float | None
    degradation_db: float
    bearable_db: float
    clean_margin_db: float | None
    margin_db: float | None
    clean_annual_pct: float | None
    annual_pct: float | None
    passes: bool
    offenders: tuple[Offender, ...]
    over_missing_ground: int


@dataclass(frozen=True)
class LinkOutcome:
    """A link under one setting, with its receivers at A and at B.

    `target_pct` is None where the objective is instead the limit on degradation.
    """

    channelled: ChannelledLink
    setting: Setting
    wanted: Wanted
    target_pct: float | None
    victims: tuple[Victim, Victim]

    @property
    def title(self) -> str:
        return self.channelled.link.title

    @property
    def passes(self) -> bool:
        return all(each.passes for each in self.victims)

    @property
    def meets_target(self) -> bool | None:
        """Against the user's target, whether or not interference is to blame."""
        target_pct, annual_pct = self.channelled.link.design.target_pct, self.annual_pct
        return None if target_pct is None or annual_pct is None else annual_pct >= target_pct

    @property
    def worse(self) -> Victim:
        """The receiver that is nearer to its limit, or farther past it."""
        return max(self.victims, key=lambda each: each.degradation_db - each.bearable_db)

    @property
    def clean_annual_pct(self) -> float | None:
        return _least(*(each.clean_annual_pct for each in self.victims))

    @property
    def annual_pct(self) -> float | None:
        return _least(*(each.annual_pct for each in self.victims))


def _least(*values: float | None) -> float | None:
    return min((value for value in values if value is not None), default=None)


@dataclass(frozen=True)
class Outcome:
    """A whole network under one set of settings."""

    links: tuple[LinkOutcome, ...]
    clashes: tuple[Clash, ...]

    @property
    def failing(self) -> list[LinkOutcome]:
        return [each for each in self.links if not each.passes]

    @property
    def worst_first(self) -> list[LinkOutcome]:
        return sorted(self.links, key=lambda each: (each.passes, -each.worse.degradation_db))

    @property
    def worst_offenders(self) -> list[tuple[Victim, Offender]]:
        """Every listed pair, by the level over the receiver's noise."""
        victims = (victim for each in self.links for victim in each.victims)
        pairs = ((victim, offender) for victim in victims for offender in victim.offenders)
        return sorted(pairs, key=lambda pair: pair[0].noise_dbm - pair[1].level_dbm)

    def station(self, link: int, end: int) -> str:
        return self.links[link].channelled.link.end_names[end]


def calculate(ledger: Ledger, progress: Step) -> Outcome:
    """Work out every receiver afresh, and bring the ledger up to date with it."""
    network, links = ledger.network, []
    for index, each in enumerate(network.links):
        victims = []
        for antenna in 2 * index, 2 * index + 1:
            reception = network.receive(antenna)
            ledger.enter(antenna, reception)
            victims.append(_victim(network, antenna, reception, float(ledger.total_mw[antenna])))
        setting = network.settings[index]
        target_pct = each.link.design.target_pct if network.listed[index].meets_target else None
        wanted = network.wanted(index, setting)
        links.append(LinkOutcome(each, setting, wanted, target_pct, (victims[0], victims[1])))
        progress(index + 1, len(network.links))
    return Outcome(tuple(links), find_clashes(network))


def _victim(network: Network, antenna: int, reception: Reception, total_mw: float) -> Victim:
    signal, power_db = network.signal(antenna), network.settings[antenna // 2].power_db
    rsl_dbm = None if signal.rsl_dbm is None else signal.rsl_dbm + power_db
    level_dbm = 10 * math.log10(total_mw) if total_mw else None
    raised_db = degradation_db(total_mw / network.noise_mw[antenna])
    clean, degraded = signal.outage(power_db), signal.outage(power_db - raised_db)
    return Victim(
        link=antenna // 2,
        end=antenna % 2,
        frequency_ghz=float(network.sent_ghz[antenna ^ 1]),
        rsl_dbm=rsl_dbm,
        noise_dbm=signal.noise_dbm,
        interference_dbm=level_dbm,
        ci_db=None if rsl_dbm is None or level_dbm is None else rsl_dbm - level_dbm,
        degradation_db=raised_db,
        bearable_db=network.bearable_db(antenna, signal, power_db),
        clean_margin_db=clean.flat_margin_db if clean else None,
        margin_db=degraded.flat_margin_db if degraded else None,
        clean_annual_pct=clean.annual_pct if clean else None,
        annual_pct=degraded.annual_pct if degraded else None,
        passes=bool(total_mw <= network.allowed_mw[antenna]),
        offenders=_offenders(network, antenna, reception, rsl_dbm),
        over_missing_ground=reception.over_missing_ground,
    )


def _offenders(
    network: Network, antenna: int, reception: Reception, rsl_dbm: float | None
) -> tuple[Offender, ...]:
    levels_mw = reception.levels_mw[: reception.traced]
    order = np.argsort(-levels_mw, kind="stable")[:MAX_OFFENDERS]
    order = order[levels_mw[order] > FLOOR_SHARE * network.noise_mw[antenna]]
    if not len(order):
        return ()
    senders, receivers = reception.senders[order], np.full(len(order), antenna)
    paths = Paths._make(column[order] for column in reception.paths)
    shares = network.share(senders, receivers)
    found = []
    for index, sender in enumerate(senders.tolist()):
        level_dbm, apart = 10 * math.log10(levels_mw[order[index]]), not paths.same_site[index]
        ghz = network.sent_ghz[sender]
        shielding = network.sky.shielding(sender, antenna, ghz) if apart else None
        found.append(
            Offender(
                link=sender // 2,
                end=sender % 2,
                level_dbm=level_dbm,
                ci_db=None if rsl_dbm is None else rsl_dbm - level_dbm,
                filter_db=10 * math.log10(1 / shares[index]),
                cross_polar={network.ports[sender], network.ports[antenna]} == {0, 1},
                distance_km=float(paths.distance_m[index]) / 1000,
                sender_off_deg=float(paths.sender_off_deg[index]) if apart else None,
                receiver_off_deg=float(paths.receiver_off_deg[index]) if apart else None,
                diffraction_db=shielding.loss_db if shielding else None,
                missing_ground=bool(shielding and not shielding.is_complete),
            )
        )
    return tuple(found)
