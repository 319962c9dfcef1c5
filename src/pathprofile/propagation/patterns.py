"""How much an antenna radiates off its axis, in its own polarization and in the other."""

from dataclasses import dataclass

import numpy as np

from pathprofile.arrays import Floats

# A maker's front-to-back ratio is taken to hold for 180° ± 40°.
REAR_DEG = 140.0
_MILLIMETRE_GHZ = 70.0


def f699_dbi(off_deg: Floats, gain_dbi: Floats, across: Floats, frequency_ghz: Floats) -> Floats:
    """ITU-R F.699's envelope for 1-86 GHz; `across` is the diameter in wavelengths."""
    log_x = np.log10(across)
    first_dbi = np.minimum(2 + 15 * log_x, gain_dbi)
    lobe_deg = 20 / across * np.sqrt(gain_dbi - first_dbi)
    plateau_deg = np.where(across > 100, 15.85 * np.exp(-0.6 * np.log(across)), 100 / across)
    slope_dbi = 52 - 10 * np.minimum(log_x, 2) - 25 * np.log10(np.maximum(off_deg, 1e-9))
    high = frequency_ghz > _MILLIMETRE_GHZ
    floor_dbi = np.where(high, 0, 10) - 10 * np.minimum(log_x, 2)
    beyond_dbi = np.where(off_deg < np.where(high, 120, 48), slope_dbi, floor_dbi)
    side_dbi = np.where(off_deg < plateau_deg, first_dbi, np.minimum(beyond_dbi, first_dbi))
    return np.where(off_deg < lobe_deg, gain_dbi - 0.0025 * (across * off_deg) ** 2, side_dbi)


def with_front_to_back(pattern_dbi: Floats, off_deg: Floats, rear_dbi: Floats) -> Floats:
    """The maker's level behind the dish, which is also the least anywhere; NaN if not listed."""
    listed_rear = (off_deg >= REAR_DEG) & ~np.isnan(rear_dbi)
    return np.where(listed_rear, rear_dbi, np.fmax(pattern_dbi, rear_dbi))


def coupling(one: tuple[Floats, Floats], other: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """The product of two antennas' gains when their polarizations agree, and when they cross.

    Each antenna is its co-polar and cross-polar gain as ratios. Crossed, two leaks add as powers,
    but side lobes that discriminate nothing do not couple more than when they agree.
    """
    (co, cross), (other_co, other_cross) = one, other
    agreed = np.maximum(co * other_co, cross * other_cross)
    leak, other_leak = cross * other_co, co * other_cross
    return agreed, np.minimum(leak + other_leak, np.maximum(agreed, np.maximum(leak, other_leak)))


@dataclass(frozen=True, eq=False)
class Cut:
    """Levels below the main beam round the horizon, at rising angles within -180° to 180°.

    `port` is the antenna's polarization, and `crossed` says that the wave has the other.
    """

    port: str
    crossed: bool
    angles_deg: Floats
    levels_db: Floats

    def worse_side_db(self, off_deg: Floats) -> Floats:
        # Past the end of a cut that covers one side only, the other side stands in.
        left, right = (
            np.interp(side * off_deg, self.angles_deg, self.levels_db, left=-np.inf, right=-np.inf)
            for side in (-1, 1)
        )
        return np.maximum(left, right)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A maker's pattern. Each cut reaches from the axis to 180° on one side at least."""

    name: str
    cuts: tuple[Cut, ...]
    gain_dbi: float | None = None
    band_ghz: tuple[float, float] | None = None

    def levels_db(self, off_deg: Floats, ports: str, crossed: bool) -> Floats | None:
        """The envelope of the cuts for these ports, or failing those the other's; None if none."""
        cuts = [cut for cut in self.cuts if cut.crossed == crossed]
        cuts = [cut for cut in cuts if cut.port in ports] or cuts
        return np.max([cut.worse_side_db(off_deg) for cut in cuts], axis=0) if cuts else None
