"""A link's own signal, and how much degradation each of its receivers can bear."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import NamedTuple

from pathprofile.analysis.notes import site_warnings
from pathprofile.analysis.prediction import Fading, Outage, Receiver, outage_at, predict
from pathprofile.analysis.prediction.budget import Terminal
from pathprofile.clearance import check_clearance
from pathprofile.errors import about
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Site
from pathprofile.planning.interference.channels import ChannelledLink, Setting
from pathprofile.profile import build_profile
from pathprofile.propagation.budget import thermal_noise_dbm
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.trace import Source

NOISE_FIGURE_DB = 5.0
_STEPS_A_DB, _MOST_MARGIN_DB = 1000, 200


class Signal(NamedTuple):
    """What one end receives from the other. Levels are None where ground is missing.

    `noise_dbm` includes any degradation that the user gave for interference from elsewhere.
    `needed_db` is the least flat margin that meets the target, if there is one and any does.
    """

    rsl_dbm: float | None
    margin_db: float | None
    noise_dbm: float
    gas_db_per_km: float
    fading: Fading | None
    receiver: Receiver | None
    needed_db: float | None

    def outage(self, more_db: float) -> Outage | None:
        """The outage with so much more flat margin."""
        if self.fading is None or self.receiver is None or self.margin_db is None:
            return None
        return outage_at(self.fading, self.receiver, self.margin_db + more_db)


@dataclass(frozen=True)
class Wanted:
    """A link on one channel and polarization, at its listed power. `signals` arrive at A and B."""

    verdict: Verdict
    k: float
    antennas_asl_m: tuple[float, float]
    signals: tuple[Signal, Signal]
    assumptions: tuple[Message, ...]
    methods: tuple[Message, ...]
    sources: tuple[Source, ...]
    warnings: tuple[Message, ...]

    @property
    def lacks_rain(self) -> bool:
        return any(each.fading and not each.fading.rain for each in self.signals)

    @property
    def meets_target(self) -> bool:
        return all(
            each.needed_db is not None
            and each.margin_db is not None
            and each.margin_db >= each.needed_db
            for each in self.signals
        )


def wanted(each: ChannelledLink, setting: Setting, terrain: Terrain) -> Wanted:
    """Analyse each direction at its own frequency."""
    with about(each.link.title):
        return _wanted(each, setting, terrain)


def _wanted(each: ChannelledLink, setting: Setting, terrain: Terrain) -> Wanted:
    design = replace(each.link.design, polarization=setting.polarization, target_pct=None)
    a, b = map(_at_one_modulation, (each.link.a, each.link.b))
    # The lower frequency has the wider Fresnel zone, and so decides the verdict.
    lowest = replace(each.link, a=a, b=b, frequency_ghz=setting.channel[0], design=design)
    profile = build_profile(lowest, terrain)
    clearance = check_clearance(lowest, profile)
    signals = []
    assumptions: list[Message] = []
    for end, sent_ghz in enumerate(reversed(setting.sent_ghz)):
        prediction = predict(replace(lowest, frequency_ghz=sent_ghz), profile, clearance)
        budget, found = prediction.budget, prediction.availability
        arriving, terminal = ((budget.b_to_a, budget.a), (budget.a_to_b, budget.b))[end]
        signal = Signal(
            arriving.rsl_dbm,
            arriving.flat_margin_db,
            _noise_dbm(terminal, assumptions),
            budget.gas_db / (profile.length_m / 1000),
            found.fading if found else None,
            found.receivers[1 - end] if found else None,
            None,
        )
        signals.append(signal._replace(needed_db=_needed_db(signal, each.link.design.target_pct)))
    assumptions += prediction.assumptions
    if each.link.design.polarization is None:
        assumptions.append(Message("Vertical polarization."))
    return Wanted(
        clearance.verdict,
        clearance.k,
        (clearance.antenna_a_asl_m, clearance.antenna_b_asl_m),
        (signals[0], signals[1]),
        tuple(assumptions),
        prediction.methods,
        profile.sources,
        (*profile.warnings, *site_warnings(lowest, profile)),
    )


def _at_one_modulation(site: Site) -> Site:
    """The study is of the budget's modulation, so the others need not be worked out."""
    if site.radio is None or site.radio.reference is None:
        return site
    return replace(site, radio=replace(site.radio, modulations=(site.radio.reference,)))


def _noise_dbm(end: Terminal, assumptions: list[Message]) -> float:
    figures, radio = end.levels, end.site.radio
    assert radio and radio.bandwidth_mhz and figures.threshold_dbm is not None
    noise_dbm = figures.noise_dbm
    if noise_dbm is None and figures.cn_db is not None:
        noise_dbm = figures.threshold_dbm - figures.cn_db
    if noise_dbm is None:
        noise_dbm = thermal_noise_dbm(radio.bandwidth_mhz, NOISE_FIGURE_DB)
        assumptions.append(Message("A noise figure of {db:g} dB.", db=NOISE_FIGURE_DB))
    return noise_dbm + radio.degradation_db


def _needed_db(signal: Signal, target_pct: float | None) -> float | None:
    fading, receiver = signal.fading, signal.receiver
    if target_pct is None or fading is None or receiver is None:
        return None

    def passes(steps: int) -> bool:
        return outage_at(fading, receiver, steps / _STEPS_A_DB).annual_pct >= target_pct

    most = _STEPS_A_DB * _MOST_MARGIN_DB
    steps = bisect_left(range(most), True, key=passes)
    return None if steps == most else steps / _STEPS_A_DB
