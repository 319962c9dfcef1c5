import math

import numpy as np
import pytest

from pathprofile.model.radio import Signature
from pathprofile.propagation import crosspolar, multipath
from pathprofile.propagation.multipath import fade_pct

# Spot values come from other implementations, and are held to their last printed digit.


def test_occurrence_spot_values():
    edition_17 = multipath.occurrence_17_pct(6, 40, 100, 120, -121.842, 39.944)
    assert edition_17 == pytest.approx(9.1164, abs=1e-4)
    edition_18 = multipath.occurrence_18_pct(7.5, 40, 600, 700, 400, -4.4, 20)
    assert edition_18 == pytest.approx(15.1198, abs=1e-4)


def test_quick_form_is_near_the_detailed_one_on_usual_ground():
    quick, detailed = (multipath.occurrence_17_pct(6, 40, 100, 120, -300, s) for s in (None, 30))
    assert 0.5 < quick / detailed < 2


@pytest.mark.parametrize(
    ("depth_db", "percent"), [(5, 3.05827), (10, 0.658585), (20, 0.0786640), (30, 0.00911638)]
)
def test_every_fade_depth(depth_db, percent):
    assert fade_pct(9.11638, depth_db) == pytest.approx(percent, rel=3e-6)


@pytest.mark.parametrize("year_db", [0, 7, 10.8])
@pytest.mark.parametrize("p0", [1e-12, 1e-6, 0.01, 1, 100, 1999, 2001, 1e6])
def test_curve_is_continuous_and_falls(p0, year_db):
    curve = [fade_pct(p0, depth_db, year_db) for depth_db in np.arange(0, 80, 0.05)]
    assert np.diff(curve).max() <= 0
    if p0 < 2000:
        joint_db = 25 + 1.2 * math.log10(p0)
        deep = p0 * 10 ** (-(joint_db + year_db) / 10)
        assert fade_pct(p0, joint_db - 1e-9, year_db) == pytest.approx(deep, rel=1e-6)
        assert curve[0] == pytest.approx(63.21, abs=0.005)


def test_worst_month_to_year():
    assert multipath.year_conversion_db(-51.5, 40, 0.5) == pytest.approx(7.180, abs=5e-4)
    assert multipath.year_conversion_db(70, 2, 30) == 10.8


def test_vigants_constant_is_that_for_miles_converted():
    in_miles = 2.5e-6 * 7 * (50 / 1.609344) ** 3
    found = multipath.vigants_occurrence_pct(7, 50, 1, multipath.VIGANTS_CONSTANT)
    assert found / 100 == pytest.approx(in_miles, rel=5e-4)  # 6.0e-7 is rounded from 5.998e-7.


def test_terrain_factor_spans_the_usual_values():
    factors = [multipath.terrain_factor(w, over_water=False) for w in (0, 15.24, 500)]
    assert factors == pytest.approx([3.29, 1, 0.262], abs=0.005)


def test_selective_fading_by_hand():
    # P0 = 1 gives η = 0.18127; 50 km gives 0.7 ns; 2 x 0.028 x 0.1 / 6.3 = 8.889e-4.
    found = multipath.selective_pct(100, 50, Signature(width_mhz=28, depth_db=20))
    assert found == pytest.approx(100 * 2.15 * 0.18127 * 0.49 * 8.889e-4, rel=1e-4)


def test_cross_polar_against_the_long_form():
    p0, eta = 0.2, 1 - math.exp(-0.2 * 0.2**0.75)
    margin_db = 35 - 10 * math.log10(0.7 * eta / p0) - 28 + 20
    assert crosspolar.clear_air_pct(20, 30, 8) == pytest.approx(100 * p0 * 10 ** (-margin_db / 10))
