"""The single changes that a link allows, most promising first."""

from collections.abc import Iterator

import numpy as np

from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.clashes import clashing, same_band
from pathprofile.planning.interference.ledger import Ledger
from pathprofile.planning.interference.network import FLOOR_SHARE, Network, polarized
from pathprofile.propagation.interference import channel_share

SUB_BAND, POLARIZATION, POWER = KINDS = ("sub-band", "polarization", "power")
POWER_STEPS_DB = (1.0, 2.0, 3.0, 6.0, 10.0)
# Channels whose directions share a frequency are in one band if they are this near.
_SAME_BAND_SHARE = 0.05
# Wider than any link's two halves lie apart.
_HEARD_SHARE = 0.3


def kinds_changed(before: Setting, after: Setting) -> list[str]:
    differs = (
        before.sent_ghz != after.sent_ghz,
        before.polarization != after.polarization,
        before.power_db != after.power_db,
    )
    return [kind for kind, is_changed in zip(KINDS, differs, strict=True) if is_changed]


def with_only(kind: str, of: Setting, into: Setting) -> Setting:
    """One setting with one kind of value taken from another."""
    if kind == SUB_BAND:
        return into._replace(go_ghz=of.go_ghz, return_ghz=of.return_ghz)
    if kind == POLARIZATION:
        return into._replace(polarization=of.polarization)
    return into._replace(power_db=of.power_db)


class Moves:
    """A link may take the user's channels in its band, or else those that links as wide use."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._in_use: dict[float, set[tuple[float, float]]] = {}
        for index, each in enumerate(network.links):
            self._in_use.setdefault(self._width_mhz(index), set()).add(each.setting.channel)

    def _width_mhz(self, link: int) -> float:
        return float(self._network.bandwidth_mhz[2 * link : 2 * link + 2].max())

    def channels(self, link: int) -> list[tuple[float, float]]:
        """The channels open to a link, its own first."""
        own = low, high = self._network.links[link].setting.channel
        offered = self._network.rules.channels or sorted(self._in_use[self._width_mhz(link)])

        def fits(other: tuple[float, float]) -> bool:
            if low == high or other[0] == other[1]:
                return (
                    low == high
                    and other[0] == other[1]
                    and abs(other[0] / low - 1) < _SAME_BAND_SHARE
                )
            return same_band(own, other)

        return [own, *(other for other in offered if other != own and fits(other))]

    def of(self, link: int) -> list[Setting]:
        """Each change of a kind that the link has not had yet. None adds a high/low clash."""
        network = self._network
        now = network.settings[link]
        done = kinds_changed(network.links[link].setting, now)
        found: list[Setting] = []
        if POLARIZATION not in done and not network.links[link].link.design.dual_polar:
            found.append(now._replace(polarization="H" if now.polarization == "V" else "V"))
        if SUB_BAND not in done:
            known = self._clashes(link, now)
            found += (each for each in self._retuned(link) if self._clashes(link, each) <= known)
        if POWER not in done:
            spare_db = network.links[link].spare_power_db
            steps_db = [min(step, spare_db) for step in POWER_STEPS_DB]
            if network.listed[link].meets_target:  # Only a target says what margin is to spare.
                steps_db += [-step for step in POWER_STEPS_DB]
            found += (now._replace(power_db=step) for step in steps_db)
        return [each for each in dict.fromkeys(found) if each != now]

    def _retuned(self, link: int) -> Iterator[Setting]:
        now = self._network.settings[link]
        for a_is_low in now.go_ghz <= now.return_ghz, now.go_ghz > now.return_ghz:
            for low, high in self.channels(link):
                go_ghz, return_ghz = (low, high) if a_is_low else (high, low)
                yield now._replace(go_ghz=go_ghz, return_ghz=return_ghz)

    def _clashes(self, link: int, setting: Setting) -> set[int]:
        return {n for end in (0, 1) for n in clashing(self._network, 2 * link + end, setting)}

    def ranked(self, link: int, ledger: Ledger) -> list[Setting]:
        """The same changes, ordered by an estimate that looks at no new ground."""
        network, moves = self._network, self.of(link)
        if len(moves) < 2:
            return moves
        ports = np.array([[network.port(link, move)] for move in moves])
        louder = np.array([[move.power_db - network.settings[link].power_db] for move in moves])
        ends = slice(2 * link, 2 * link + 2)
        totals_mw = np.tile(
            ledger.total_mw - ledger.levels_mw[:, ends].sum(axis=1), (len(moves), 1)
        )
        in_band = np.abs(network.sent_ghz / network.sent_ghz[2 * link] - 1) < _HEARD_SHARE
        in_band[ends] = False
        for end in 0, 1:
            own, others = 2 * link + end, in_band.nonzero()[0]
            paths = network.paths(np.full(len(others), own), others)
            near = (
                paths.agreed * network.power_mw[own] > FLOOR_SHARE * network.noise_mw[others] / 10
            )
            others = others[near]
            through = 10 ** (-network.sky.known_losses_db(own, others) / 10)
            gains = paths.agreed[near] * through, paths.crossed[near] * through
            sent_ghz, received_ghz = np.array([m.sent_ghz for m in moves]).T[
                [end, 1 - end], :, None
            ]
            own_mhz, their_mhz = network.bandwidth_mhz[own : own + 1], network.bandwidth_mhz[others]
            adjacent_db = network.rules.adjacent_db
            out = channel_share(
                1000 * (sent_ghz - network.sent_ghz[others ^ 1]), own_mhz, their_mhz, adjacent_db
            )
            out *= polarized(*gains, ports, network.ports[others])
            totals_mw[:, others] += out * network.power_mw[own] * 10 ** (louder / 10)
            back = channel_share(
                1000 * (received_ghz - network.sent_ghz[others]), their_mhz, own_mhz, adjacent_db
            )
            back *= polarized(*gains, network.ports[others], ports)
            heard_mw = network.noise_mw[own] + back @ network.power_mw[others]
            totals_mw[:, own] = heard_mw / 10 ** (louder[:, 0] / 10) - network.noise_mw[own]
        # Rounded, so that the order of `of` decides between changes that both cure.
        harm_db = ledger.excess_db(totals_mw).sum(axis=1).round(2)
        return [moves[index] for index in np.argsort(harm_db, kind="stable")]
