"""The interference at every receiver, kept up to date while settings are tried."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pathprofile.arrays import Bools, Floats
from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.network import FLOOR_SHARE, Network, Reception


class Trial:
    keep = False


class Ledger:
    """`levels_mw[receiver, sender]` is what is counted of each pair; `total_mw` sums each row."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.levels_mw = np.zeros((len(network.every),) * 2, dtype=np.float32)
        self.total_mw = np.zeros(len(network.every))

    def enter(self, receiver: int, reception: Reception) -> None:
        row = self.levels_mw[receiver]
        row[:] = 0
        row[reception.senders] = reception.levels_mw
        self.total_mw[receiver] = row.sum(dtype=np.float64)

    @property
    def failing(self) -> Bools:
        return np.asarray(self.total_mw > self.network.allowed_mw)

    def excess_db(self, total_mw: Floats | None = None) -> Floats:
        """By how much each receiver misses its objective; zero where it meets it."""
        noise_mw, allowed_mw = self.network.noise_mw, self.network.allowed_mw
        total_mw = self.total_mw if total_mw is None else total_mw
        bearable_mw = np.maximum(noise_mw + allowed_mw, 1e-30)
        return np.asarray(10 * np.log10(np.maximum((noise_mw + total_mw) / bearable_mw, 1.0)))

    def change(self, link: int, setting: Setting) -> None:
        self.network.tune(link, setting)
        for antenna in 2 * link, 2 * link + 1:
            self._send(antenna)
            self.enter(antenna, self.network.receive(antenna))

    @property
    def near_limit(self) -> Bools:
        """The receivers whose outcome could turn on the paths below the floor."""
        noise_mw = self.network.noise_mw
        over = (noise_mw + self.total_mw) / np.maximum(noise_mw + self.network.allowed_mw, 1e-30)
        return np.asarray(np.abs(over - 1) < 1.1 * FLOOR_SHARE)

    def settle(self) -> None:
        """Work those out afresh, as the final result will."""
        for receiver in self.near_limit.nonzero()[0].tolist():
            self.enter(receiver, self.network.receive(receiver))

    @contextmanager
    def trying(self, link: int, setting: Setting) -> Iterator[Trial]:
        """Change one link for the length of a block, or for good if the block keeps the trial."""
        ends, before = slice(2 * link, 2 * link + 2), self.network.settings[link]
        kept = self.levels_mw[ends].copy(), self.levels_mw[:, ends].copy(), self.total_mw.copy()
        self.change(link, setting)
        trial = Trial()
        try:
            yield trial
        finally:
            if not trial.keep:
                self.network.tune(link, before)
                self.levels_mw[ends], self.levels_mw[:, ends], self.total_mw = kept

    def _send(self, sender: int) -> None:
        network, column = self.network, self.levels_mw[:, sender]
        self.total_mw = np.maximum(self.total_mw - column, 0.0)
        receivers = network.partners(sender, sends=True)
        levels_mw, paths = network.unobstructed_mw(np.full(len(receivers), sender), receivers)
        others_mw, allowed_mw = self.total_mw[receivers], network.allowed_mw[receivers]
        notable = levels_mw > FLOOR_SHARE * (network.noise_mw[receivers] + others_mw)
        decisive = (others_mw <= allowed_mw) & (others_mw + levels_mw > allowed_mw)
        for index in ((notable | decisive) & ~paths.same_site).nonzero()[0].tolist():
            shielding = network.sky.shielding(sender, receivers[index], network.sent_ghz[sender])
            levels_mw[index] *= 10 ** (-shielding.loss_db / 10)
        column[:] = 0
        column[receivers] = levels_mw
        self.total_mw += column

    def culprits(self, receiver: int) -> list[int]:
        """Links of which one at least must change for a failing receiver to pass.

        They are its own, and the strongest others, as many as would make it fail by themselves.
        """
        if self.network.allowed_mw[receiver] < 0:
            return [receiver // 2]
        by_link = self.levels_mw[receiver, ::2].astype(np.float64) + self.levels_mw[receiver, 1::2]
        heard = by_link.nonzero()[0]
        heard = heard[np.argsort(-by_link[heard], kind="stable")]
        count = np.cumsum(by_link[heard]).searchsorted(self.network.allowed_mw[receiver], "right")
        return [receiver // 2, *heard[: count + 1].tolist()]
