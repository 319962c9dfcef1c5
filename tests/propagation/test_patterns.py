import math

import numpy as np
import pytest

from pathprofile.propagation.interference import channel_share, degradation_db, reach_mhz
from pathprofile.propagation.patterns import coupling, f699_dbi, with_front_to_back


@pytest.mark.parametrize(
    ("gain", "across", "ghz", "off", "expected"),
    [
        (37, 30, 15, 0, 37),
        (37, 30, 15, 35 / 30, 37 - 3.0625),  # Half of a beamwidth of 70 λ/D.
        (37, 30, 15, 3, 24.157),
        (37, 30, 15, 10, 12.229),
        (37, 30, 15, 48, -4.771),
        (37, 30, 15, 180, -4.771),
        (53, 200, 15, 0.5, 36.515),
        (53, 200, 15, 10, 7),
        (53, 200, 15, 90, -10),
        (53, 200, 80, 100, -18),
        (53, 200, 80, 150, -20),
        (44, 80, 80, 150, -19.031),
    ],
)
def test_f699_worked_by_hand(gain, across, ghz, off, expected):
    found = f699_dbi(*np.array([[off], [gain], [across], [ghz]], dtype=float))
    assert found[0] == pytest.approx(expected, abs=1e-3)


def test_no_antenna_gains_more_off_its_axis():
    off = np.linspace(0, 180, 721)
    for gain, across in (3, 0.6), (10, 30), (20, 2), (60, 400):
        assert f699_dbi(off, np.array(gain), np.array(across), np.array(5)).max() == gain


def test_front_to_back_sets_the_rear_and_bounds_the_rest():
    pattern, off = np.full(3, -5.0), np.array([90.0, 139, 180])
    assert list(with_front_to_back(pattern, off, np.array(-28))) == [-5, -5, -28]
    assert list(with_front_to_back(pattern, off, np.array(2))) == [2, 2, 2]
    assert list(with_front_to_back(pattern, off, np.array(np.nan))) == [-5, -5, -5]


def test_crossing_helps_between_main_beams_but_not_through_a_side_lobe():
    beam, side_lobe = (1e4, 10.0), (0.5, 0.5)
    assert coupling(beam, beam) == (1e8, 2e5)
    assert coupling(beam, side_lobe) == (5e3, 5e3)


def test_channel_share_against_a_sum_over_the_spectrum():
    rng = np.random.default_rng(2)
    for sent, received in rng.choice([7.0, 14, 28, 56], (60, 2)):
        wide, narrow = max(sent, received), min(sent, received)
        offset = rng.integers(-200, 200) * 0.875
        mhz = np.abs(offset + ((np.arange(6400) + 0.5) / 6400 - 0.5) * narrow)
        mask = np.select([mhz < wide / 2, mhz < 1.5 * wide, mhz < 2.5 * wide], [1, 1e-3, 1e-5])
        found = channel_share(offset, sent, received, 30)
        assert found == pytest.approx(mask.mean() * narrow / sent)
        assert (found > 0) == (abs(offset) < reach_mhz(sent, received))


def test_a_neighbour_given_in_gigahertz_does_not_overlap_by_rounding():
    assert channel_share(1000 * (14.543 - 14.515), 28, 28, 150) < 1.1e-15


@pytest.mark.parametrize(("over_db", "raised_db"), [(-10, 0.41), (-6, 0.97), (0, 3.01)])
def test_degradation(over_db, raised_db):
    assert degradation_db(math.pow(10, over_db / 10)) == pytest.approx(raised_db, abs=0.005)
