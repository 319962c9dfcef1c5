"""The share of a transmitter that a receiver's filter lets in, and what that does to it."""

import math

import numpy as np

from pathprofile.arrays import Floats

# Beyond the first adjacent channel, the second lies this much lower again.
SECOND_ADJACENT_DB = 20.0


def ratio(db: Floats) -> Floats:
    """10^(dB/10), by way of exp, which numpy does several times faster than a power."""
    return np.exp(db * (math.log(10) / 10))


def _overlap_mhz(offset_mhz: Floats, one_mhz: Floats, other_mhz: Floats) -> Floats:
    common = (one_mhz + other_mhz) / 2 - np.abs(offset_mhz)
    # Channels that only touch must not overlap by a rounding error.
    return np.where(common > 1e-6, np.minimum(common, np.minimum(one_mhz, other_mhz)), 0.0)


def reach_mhz(sent_mhz: Floats, received_mhz: Floats) -> Floats:
    """The spacing of two channels from which `channel_share` is zero."""
    return 2.5 * np.maximum(sent_mhz, received_mhz) + np.minimum(sent_mhz, received_mhz) / 2


def channel_share(
    offset_mhz: Floats, sent_mhz: Floats, received_mhz: Floats, adjacent_db: float
) -> Floats:
    """The share of the power sent that is received, at a spacing of the channels' centres.

    The wider channel has skirts: `adjacent_db` down for one more bandwidth on each side, and
    20 dB lower for another. The narrower is a rectangle.
    """
    wide, narrow = np.maximum(sent_mhz, received_mhz), np.minimum(sent_mhz, received_mhz)
    inside, first, second = (_overlap_mhz(offset_mhz, n * wide, narrow) for n in (1, 3, 5))
    skirts = first - inside + (second - first) * 10 ** (-SECOND_ADJACENT_DB / 10)
    share: Floats = (inside + skirts * 10 ** (-adjacent_db / 10)) / sent_mhz
    return share


def degradation_db(interference_over_noise: float) -> float:
    """How far the threshold rises, 10 log(1 + I/N), with I/N as a ratio of powers."""
    return 10 * math.log10(1 + interference_over_noise)
