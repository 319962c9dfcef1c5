"""The links as they are set at one moment, and the power that each antenna puts into each other."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pathprofile.analysis.prediction.budget import levels
from pathprofile.arrays import Bools, Floats, Ints
from pathprofile.planning.interference.channels import ChannelledLink, InterferenceRules, Setting
from pathprofile.planning.interference.dishes import DUAL, PORTS, Dishes
from pathprofile.planning.interference.sky import Sky
from pathprofile.planning.interference.wanted import Signal, Wanted, wanted
from pathprofile.planning.list_checks import SAME_SITE_M
from pathprofile.propagation.budget import free_space_loss_db
from pathprofile.propagation.interference import channel_share, ratio, reach_mhz
from pathprofile.propagation.patterns import coupling
from pathprofile.terrain.terrain import Terrain

# Paths are traced, strongest first, until all the rest together could add no more than this share
# to the noise and interference. The rest still count, as unobstructed: 0.043 dB too much at most.
FLOOR_SHARE = 0.01
_LOSS_AT_1_GHZ_1_KM = 10 ** (free_space_loss_db(1.0, 1.0) / 10)

Step = Callable[[int, int], None]


class Paths(NamedTuple):
    """Pairs of antennas over open ground. Gains are from radio to radio, before the filter."""

    agreed: Floats
    crossed: Floats
    same_site: Bools
    distance_m: Floats
    sender_off_deg: Floats
    receiver_off_deg: Floats


class Reception(NamedTuple):
    """What reaches one receiver, in mW. The first `traced` senders have their diffraction."""

    senders: Ints
    levels_mw: Floats
    paths: Paths
    traced: int
    over_missing_ground: int


class Network:
    """Antenna 2 i is at end A of link i, and 2 i + 1 at its end B."""

    def __init__(
        self,
        links: Sequence[ChannelledLink],
        terrain: Terrain,
        rules: InterferenceRules,
        progress: Step,
    ) -> None:
        self.links, self.rules, self._terrain = links, rules, terrain
        self.settings = [each.setting for each in links]
        self._wanted: dict[tuple[int, Setting], Wanted] = {}
        self.listed = []
        for index, setting in enumerate(self.settings):
            self.listed.append(self.wanted(index, setting))
            progress(index + 1, len(links))
        sites = [site for each in links for site in (each.link.a, each.link.b)]
        self.sky = Sky(sites, [m for each in self.listed for m in each.antennas_asl_m], terrain)
        self.site: list[int] = self.sky.sites().tolist()
        self.at_site: dict[int, list[int]] = {}
        for antenna, site in enumerate(self.site):
            self.at_site.setdefault(site, []).append(antenna)
        self._dishes = Dishes(links)
        radios = [site.radio for site in sites if site.radio]
        self.bandwidth_mhz = np.array([radio.bandwidth_mhz for radio in radios], dtype=np.float64)
        self._listed_mw = 10 ** (np.array([levels(radio).power_dbm for radio in radios]) / 10)
        self._feeder = 10 ** (-np.array([site.loss_db for site in sites]) / 10)
        self.every = np.arange(len(sites))
        self.sent_ghz, self.power_mw, self.noise_mw, self.allowed_mw, self._gas = np.zeros(
            (5, len(sites))
        )
        self.ports = np.zeros(len(sites), dtype=np.int64)
        for index, setting in enumerate(self.settings):
            self.tune(index, setting)

    def wanted(self, link: int, setting: Setting) -> Wanted:
        key = link, setting._replace(power_db=0.0)
        if key not in self._wanted:
            self._wanted[key] = wanted(self.links[link], setting, self._terrain)
        return self._wanted[key]

    def signal(self, antenna: int) -> Signal:
        return self.wanted(antenna // 2, self.settings[antenna // 2]).signals[antenna % 2]

    def tune(self, link: int, setting: Setting) -> None:
        self.settings[link] = setting
        signals = self.wanted(link, setting).signals
        for end, signal in enumerate(signals):
            antenna = 2 * link + end
            self.sent_ghz[antenna] = setting.sent_ghz[end]
            self.power_mw[antenna] = self._listed_mw[antenna] * 10 ** (setting.power_db / 10)
            self.ports[antenna] = self.port(link, setting)
            self._gas[antenna ^ 1] = signal.gas_db_per_km
            self.noise_mw[antenna] = 10 ** (signal.noise_dbm / 10)
            bearable = 10 ** (self.bearable_db(antenna, signal, setting.power_db) / 10)
            self.allowed_mw[antenna] = self.noise_mw[antenna] * (bearable - 1)

    def port(self, link: int, setting: Setting) -> int:
        return (
            DUAL if self.links[link].link.design.dual_polar else PORTS.index(setting.polarization)
        )

    def bearable_db(self, antenna: int, signal: Signal, power_db: float) -> float:
        """The most degradation with which a receiver meets its objective; negative if none."""
        listed = self.listed[antenna // 2]
        if not listed.meets_target:
            return self.rules.max_degradation_db + power_db
        if signal.margin_db is None or signal.needed_db is None:
            return -math.inf
        return signal.margin_db + power_db - signal.needed_db

    def paths(self, senders: Ints, receivers: Ints) -> Paths:
        distance_m, *angles_deg = self.sky.between(senders, receivers)
        km, ghz = np.maximum(distance_m, SAME_SITE_M) / 1000, self.sent_ghz[senders]
        # Both ends in one pass: for a few hundred pairs, the number of calls is the cost.
        own, off_deg = np.concatenate((senders, receivers)), np.concatenate(angles_deg)
        co, cross = self._dishes.gains(own, self.ports[own], off_deg, np.concatenate((ghz, ghz)))
        count = len(senders)
        gains = coupling((co[:count], cross[:count]), (co[count:], cross[count:]))
        spread = ratio(-self._gas[senders] * km) / (_LOSS_AT_1_GHZ_1_KM * (ghz * km) ** 2)
        same_site, isolation = distance_m <= SAME_SITE_M, 10 ** (-self.rules.site_isolation_db / 10)
        feeders = self._feeder[senders] * self._feeder[receivers]
        agreed, crossed = (
            np.where(same_site, isolation, each * spread) * feeders for each in gains
        )
        return Paths(agreed, crossed, same_site, distance_m, off_deg[:count], off_deg[count:])

    def share(self, senders: Ints, receivers: Ints) -> Floats:
        offset_mhz = 1000 * (self.sent_ghz[senders] - self.sent_ghz[receivers ^ 1])
        widths_mhz = self.bandwidth_mhz[senders], self.bandwidth_mhz[receivers]
        return channel_share(offset_mhz, *widths_mhz, self.rules.adjacent_db)

    def partners(self, antenna: int, sends: bool) -> Ints:
        """The antennas of other links that hear this one, or that it hears, through the filter."""
        others_ghz = self.sent_ghz[self.every ^ 1] if sends else self.sent_ghz
        offset_mhz = 1000 * np.abs(others_ghz - self.sent_ghz[antenna if sends else antenna ^ 1])
        near = offset_mhz < reach_mhz(self.bandwidth_mhz, self.bandwidth_mhz[antenna]) - 1e-6
        near[[antenna, antenna ^ 1]] = False
        return np.flatnonzero(near)

    def unobstructed_mw(self, senders: Ints, receivers: Ints) -> tuple[Floats, Paths]:
        """The most that each sender can put into its receiver, and the paths."""
        paths = self.paths(senders, receivers)
        gain = polarized(paths.agreed, paths.crossed, self.ports[senders], self.ports[receivers])
        return self.power_mw[senders] * gain * self.share(senders, receivers), paths

    def receive(self, receiver: int) -> Reception:
        senders = self.partners(receiver, sends=False)
        levels_mw, paths = self.unobstructed_mw(senders, np.full(len(senders), receiver))
        order = np.argsort(-levels_mw, kind="stable")
        senders, levels_mw = senders[order], levels_mw[order]
        paths = Paths._make(column[order] for column in paths)
        rest_mw = np.cumsum(levels_mw[::-1])[::-1]
        sure_mw, traced, missing = self.noise_mw[receiver], 0, 0
        while traced < len(senders) and rest_mw[traced] > FLOOR_SHARE * sure_mw:
            if not paths.same_site[traced]:
                sender = int(senders[traced])
                shielding = self.sky.shielding(sender, receiver, self.sent_ghz[sender])
                levels_mw[traced] *= 10 ** (-shielding.loss_db / 10)
                missing += not shielding.is_complete
            sure_mw += levels_mw[traced]
            traced += 1
        return Reception(senders, levels_mw, paths, traced, missing)


def polarized(agreed: Floats, crossed: Floats, sending: Ints, receiving: Ints) -> Floats:
    """A dual-polar sender puts its power into both; a dual-polar receiver has one that agrees."""
    single = np.where((sending == receiving) | (receiving == DUAL), agreed, crossed)
    return np.where(sending == DUAL, agreed + crossed, single)
