"""The gain of many antennas at once, each at its own angle and frequency."""

from collections.abc import Sequence

import numpy as np

from pathprofile.analysis.prediction.protection import ANTENNA_XPD_DB
from pathprofile.arrays import Floats, Ints
from pathprofile.planning.interference.channels import ChannelledLink
from pathprofile.propagation import antennas
from pathprofile.propagation.interference import ratio
from pathprofile.propagation.patterns import f699_dbi, with_front_to_back

# The polarizations that an antenna uses, by their code.
PORTS = ("H", "V", "HV")
DUAL = PORTS.index("HV")


class Dishes:
    """Two antennas for each link: those at A and at B."""

    def __init__(self, links: Sequence[ChannelledLink]) -> None:
        figures, used = [], [pattern for each in links for pattern in each.patterns]
        for each in links:
            ghz = each.go_ghz
            for antenna in each.link.a.antenna, each.link.b.antenna:
                assert antenna is not None
                figures.append(
                    (
                        ghz,
                        antennas.gain_dbi(antenna, ghz),
                        antenna.gain_dbi is None,
                        antennas.wavelengths_across(antenna, ghz),
                        antenna.diameter_m is not None,
                        antenna.front_to_back_db,
                        ANTENNA_XPD_DB if antenna.xpd_db is None else antenna.xpd_db,
                    )
                )
        self._figures = np.array(figures, dtype=np.float64).T.copy()
        self._patterns = [pattern for pattern in dict.fromkeys(used) if pattern]
        self._pattern = np.array([self._patterns.index(each) if each else -1 for each in used])

    def gains(
        self, index: Ints, ports: Ints, off_deg: Floats, ghz: Floats
    ) -> tuple[Floats, Floats]:
        """The co-polar and the cross-polar gain, as ratios."""
        at_ghz, gain_dbi, by_formula, across, has_size, back_db, xpd_db = self._figures.take(
            index, axis=1
        )
        # A gain from the dish formula and a size in wavelengths follow the frequency.
        gain_dbi = gain_dbi + by_formula * 20 * np.log10(ghz / at_ghz)
        across = np.where(has_size, across * ghz / at_ghz, across)
        co_dbi = f699_dbi(off_deg, gain_dbi, across, ghz)
        co_dbi = with_front_to_back(co_dbi, off_deg, gain_dbi - back_db)
        listed_dbi = np.full(len(index), np.nan)
        if self._patterns:
            kinds = self._pattern[index] * len(PORTS) + ports
            for kind in np.unique(kinds[kinds >= 0]).tolist():
                pattern, mine = self._patterns[kind // len(PORTS)], kinds == kind
                for levels_dbi, crossed in (co_dbi, False), (listed_dbi, True):
                    below_db = pattern.levels_db(off_deg[mine], PORTS[kind % len(PORTS)], crossed)
                    if below_db is not None:
                        levels_dbi[mine] = gain_dbi[mine] + below_db
        # XPD is a figure for the main beam. Side lobes below that level discriminate nothing.
        cross_dbi = np.where(
            np.isnan(listed_dbi), np.minimum(co_dbi, gain_dbi - xpd_db), listed_dbi
        )
        return ratio(co_dbi), ratio(cross_dbi)
