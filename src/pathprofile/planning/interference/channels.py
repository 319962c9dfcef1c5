"""What an interference study is given: links with their channels, and its own rules."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from pathprofile.analysis.prediction.budget import levels
from pathprofile.analysis.prediction.ground import polarization
from pathprofile.errors import InputError
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_GHZ, MIN_GHZ, Link
from pathprofile.propagation.patterns import Pattern

MAX_LINKS = 5000
# E-band's halves are the farthest apart, at 71 and 86 GHz.
_MOST_SPLIT = 1.25


def check_pair(
    one_ghz: float, other_ghz: float, fields: tuple[str, str] = ("go-freq", "return-freq")
) -> None:
    in_mhz = "If it is in MHz, add the unit (14515MHz), or put MHz in the column's header."
    for ghz, field in zip((one_ghz, other_ghz), fields, strict=True):
        check_range(ghz, MIN_GHZ, MAX_GHZ, "The frequency", "GHz", field, in_mhz)
    if max(one_ghz, other_ghz) > _MOST_SPLIT * min(one_ghz, other_ghz):
        raise InputError(
            f"{one_ghz:g} GHz and {other_ghz:g} GHz are not in one band, as the two directions of "
            "a link must be. Check both for a slip.",
            fields[1],
        )


class Setting(NamedTuple):
    """All that a proposal may change of one link. `power_db` is added at both ends."""

    go_ghz: float
    return_ghz: float
    polarization: str
    power_db: float = 0.0

    @property
    def sent_ghz(self) -> tuple[float, float]:
        return self.go_ghz, self.return_ghz

    @property
    def channel(self) -> tuple[float, float]:
        """The low and the high frequency."""
        return min(self.sent_ghz), max(self.sent_ghz)


@dataclass(frozen=True)
class ChannelledLink:
    """A link whose end A sends at `go_ghz` and whose end B at `return_ghz`.

    These replace the link's own frequency. An end without a pattern has that of ITU-R F.699.
    `max_power_dbm` is the most that a proposal may ask of either transmitter.
    """

    link: Link
    go_ghz: float
    return_ghz: float
    _: KW_ONLY
    patterns: tuple[Pattern | None, Pattern | None] = (None, None)
    max_power_dbm: float | None = None

    def __post_init__(self) -> None:
        check_pair(self.go_ghz, self.return_ghz)
        check_range(self.max_power_dbm, -50, 70, "The highest power", "dBm", "max-power")
        if self.link.design.frequency_spacing_mhz:
            raise InputError(
                "Frequency diversity sends on a second channel, which would be left out of the "
                "study. Give that channel a row of its own instead.",
                "frequency-diversity",
            )
        for site, name in zip((self.link.a, self.link.b), self.link.end_names, strict=True):
            figures = levels(site.radio)
            needs = {
                "gain": site.antenna,
                "power": figures.power_dbm,
                "threshold": figures.threshold_dbm,
                "bandwidth": site.radio and site.radio.bandwidth_mhz,
            }
            for option, value in needs.items():
                if value is None:
                    instead = "--dish or --antenna" if option == "gain" else "--radio"
                    raise InputError(
                        f"{name} has no {option}, and interference cannot be found without one. "
                        f"Add a column for it, or give --{option} or {instead}.",
                        option,
                    )

    @property
    def setting(self) -> Setting:
        # To a kilohertz, so that 14515 MHz and 14.515 GHz are one channel.
        return Setting(round(self.go_ghz, 6), round(self.return_ghz, 6), polarization(self.link))

    @property
    def spare_power_db(self) -> float:
        """How far both ends can be turned up: to `max_power_dbm`, or to the catalogue's power."""
        spare_db = []
        for radio in self.link.a.radio, self.link.b.radio:
            now_dbm = levels(radio).power_dbm
            assert radio is not None and now_dbm is not None
            most_dbm = radio.reference.power_dbm if radio.reference else now_dbm
            spare_db.append(
                (most_dbm if self.max_power_dbm is None else self.max_power_dbm) - now_dbm
            )
        return max(min(spare_db), 0.0)


@dataclass(frozen=True, kw_only=True)
class InterferenceRules:
    """`max_degradation_db` is the objective of a link that has no target that it can meet.

    `site_isolation_db` is the loss between two antennas at one site, from port to port.
    `channels` are the pairs of frequencies in GHz that a proposal may use; none means those in use.
    """

    max_degradation_db: float = 1.0
    adjacent_db: float = 30.0
    site_isolation_db: float = 80.0
    channels: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        check_range(self.max_degradation_db, 0.1, 60, "The degradation", "dB", "max-degradation")
        check_range(self.adjacent_db, 0, 150, "The rejection", "dB", "adjacent-rejection")
        check_range(self.site_isolation_db, 0, 250, "The isolation", "dB", "site-isolation")
        for pair in self.channels:
            check_pair(*pair, ("channel", "channel"))
        pairs = ((round(min(pair), 6), round(max(pair), 6)) for pair in self.channels)
        object.__setattr__(self, "channels", tuple(dict.fromkeys(pairs)))
