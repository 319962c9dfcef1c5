"""Sites that send in both halves of one band."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.network import Network


class Clash(NamedTuple):
    """A site, with the links that send high there and those that send low in the same band."""

    site: str
    lat: float
    lon: float
    high: tuple[str, ...]
    low: tuple[str, ...]


def same_band(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Whether two channels, each a low and a high frequency, are interleaved."""
    return one[0] < other[1] and other[0] < one[1]


def _side(setting: Setting, end: int) -> int:
    """1 where an end sends high, -1 where low, 0 where both directions share a frequency."""
    sent, received = setting.sent_ghz[end], setting.sent_ghz[1 - end]
    return (sent > received) - (sent < received)


def clashing(network: Network, antenna: int, setting: Setting) -> Iterator[int]:
    """The antennas at the same site that this one would clash with under a setting."""
    side = _side(setting, antenna % 2)
    for other in network.at_site[network.site[antenna]]:
        theirs = network.settings[other // 2]
        opposed = other // 2 != antenna // 2 and side * _side(theirs, other % 2) < 0
        if opposed and same_band(setting.channel, theirs.channel):
            yield other


def find_clashes(network: Network) -> tuple[Clash, ...]:
    by_site = defaultdict(list)
    for antenna in network.every.tolist():
        if any(True for _ in clashing(network, antenna, network.settings[antenna // 2])):
            by_site[network.site[antenna]].append(antenna)
    found = []
    for antennas in by_site.values():
        link, end = network.links[antennas[0] // 2].link, antennas[0] % 2
        high, low = (
            tuple(
                network.links[each // 2].link.title
                for each in antennas
                if _side(network.settings[each // 2], each % 2) == side
            )
            for side in (1, -1)
        )
        site = link.named_ends[end]
        name = site.name or f"{link.title} ({link.end_names[end]})"
        found.append(Clash(name, site.lat, site.lon, high, low))
    return tuple(found)
