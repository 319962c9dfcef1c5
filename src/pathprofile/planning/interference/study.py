"""An interference study from start to finish."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pathprofile.analysis.prediction.budget import levels
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.planning.interference import notes
from pathprofile.planning.interference.channels import (
    MAX_LINKS,
    ChannelledLink,
    InterferenceRules,
    Setting,
)
from pathprofile.planning.interference.ledger import Ledger
from pathprofile.planning.interference.moves import kinds_changed
from pathprofile.planning.interference.network import Network
from pathprofile.planning.interference.outcome import Outcome, calculate
from pathprofile.planning.interference.search import Search
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.trace import Source

Progress = Callable[[str, int, int], None]


class Change(NamedTuple):
    """One change to one link: its "sub-band", "polarization" or "power"."""

    link: int
    kind: str
    before: Setting
    after: Setting
    listed_dbm: tuple[float, ...]

    @property
    def new_dbm(self) -> tuple[float, ...]:
        return tuple(each + self.after.power_db for each in self.listed_dbm)


@dataclass(frozen=True)
class Proposal:
    """`outcome` is worked out afresh. No cure of every link has fewer changes than `least`."""

    changes: tuple[Change, ...]
    outcome: Outcome
    least: int

    @property
    def cures(self) -> bool:
        return not self.outcome.failing

    @property
    def is_fewest(self) -> bool:
        return self.cures and len(self.changes) <= self.least

    @property
    def summary(self) -> Message:
        count, left = len(self.changes), len(self.outcome.failing)
        if self.is_fewest:
            return Message("Changes that restore every link: {count}. No fewer will.", count=count)
        if self.cures:
            return Message(
                "Changes that restore every link: {count}. A shorter plan may exist, but none "
                "with fewer than {least}.",
                count=count,
                least=self.least,
            )
        return Message(
            "No plan was found that restores every link. Changes that help: {count}. Links that "
            "still fail: {left}. Offer more sub-bands with --channel, allow more power with "
            "--max-power, or use larger dishes.",
            count=count,
            left=left,
        )


@dataclass(frozen=True)
class InterferenceStudy:
    """The network as listed, and a proposal if one was asked for and any link fails."""

    rules: InterferenceRules
    outcome: Outcome
    proposal: Proposal | None
    paths_traced: int
    sources: tuple[Source, ...]
    warnings: tuple[Message, ...]
    assumptions: tuple[Message, ...]
    methods: tuple[Message, ...]

    @property
    def summary(self) -> Message:
        outcome = self.outcome
        return Message(
            "Links: {links}. Missing their objective through interference: {failing}. Sites with "
            "a high/low clash: {clashes}.",
            links=len(outcome.links),
            failing=len(outcome.failing),
            clashes=len(outcome.clashes),
        )


def analyze_interference(
    links: Sequence[ChannelledLink],
    terrain: Terrain,
    rules: InterferenceRules | None = None,
    *,
    propose: bool = True,
    progress: Progress | None = None,
) -> InterferenceStudy:
    """Every transmitter into every receiver. `progress(stage, done, total)` follows the work."""
    if not 1 <= len(links) <= MAX_LINKS:
        raise InputError(
            f"There are {len(links):,} links, but a study takes 1 to {MAX_LINKS:,}. "
            "Split a longer list by band."
        )
    rules, report = rules or InterferenceRules(), progress or (lambda stage, done, total: None)
    network = Network(links, terrain, rules, partial(report, "Links"))
    ledger = Ledger(network)
    outcome = calculate(ledger, partial(report, "Interference"))
    proposal = _propose(ledger, report) if propose and outcome.failing else None
    outcomes = [outcome, proposal.outcome] if proposal else [outcome]
    return InterferenceStudy(
        rules,
        outcome,
        proposal,
        network.sky.paths_traced,
        tuple({s: None for each in network.listed for s in each.sources} | network.sky.sources),
        tuple(notes.warnings(outcomes)),
        tuple(dict.fromkeys(notes.assumptions(outcome, rules))),
        tuple(dict.fromkeys(notes.methods(outcome))),
    )


def _propose(ledger: Ledger, report: Progress) -> Proposal:
    network, search = ledger.network, Search(ledger)
    search.run(partial(report, "Changes"))
    outcome = calculate(ledger, partial(report, "Check"))
    changes = []
    for index, (each, after) in enumerate(zip(network.links, network.settings, strict=True)):
        powers = (levels(site.radio).power_dbm for site in (each.link.a, each.link.b))
        listed_dbm = tuple(power for power in powers if power is not None)
        for kind in kinds_changed(each.setting, after):
            changes.append(Change(index, kind, each.setting, after, listed_dbm))
    return Proposal(tuple(changes), outcome, search.least)
