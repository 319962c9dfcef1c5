import math

import numpy as np
import pytest
from scipy.special import fresnel

from pathprofile.propagation import passive

WAVE_M = 0.299792458 / 10
POINTS = None, None


def test_a_level_reflector_bisects_its_legs_across_north():
    found = passive.facing(passive.direction(340, 0), passive.direction(80, 0))
    assert found[:3] == pytest.approx((100, 30, 0))
    assert found.foreshortening == pytest.approx((math.cos(math.radians(50)), 1))


def test_a_periscope_leans_down_at_45_degrees_and_loses_height_not_width():
    found = passive.facing(passive.direction(90, 0), passive.direction(0, -90))
    assert found[:3] == pytest.approx((90, 90, -45))
    assert found.foreshortening == pytest.approx((1, math.sqrt(0.5)))


def test_any_face_mirrors_one_leg_into_the_other():
    for angles in np.random.default_rng(1).uniform((0, -40, 0, -40), (360, 40, 360, 40), (50, 4)):
        one, other = passive.direction(*angles[:2]), passive.direction(*angles[2:])
        found = passive.facing(one, other)
        normal = passive.direction(found.azimuth_deg, found.tilt_deg)
        assert 2 * (one @ normal) * normal - one == pytest.approx(other, abs=1e-9)
        assert math.prod(found.foreshortening) == pytest.approx(one @ normal)


def test_legs_in_line_give_a_huge_but_finite_loss():
    found = passive.facing(passive.direction(0, 0), passive.direction(180, 0))
    assert -100 < passive.reflector_gain_db(10, 12 * math.prod(found.foreshortening)) < 0


@pytest.mark.parametrize(("inverse_k", "loss_db"), [(2.5, 0.05), (1, 0.3), (0.5, 1.2)])
def test_the_far_field_formula_overstates_by_the_known_amounts(inverse_k, loss_db):
    leg_m = inverse_k * 4 * 16 / (math.pi * WAVE_M)
    assert passive.inverse_k(10, 16, leg_m) == pytest.approx(inverse_k)
    found = passive.near_field_db(10, [leg_m, 1e8], [(4, 4)], POINTS)
    assert found == pytest.approx(loss_db, rel=0.06)  # The expected values have one or two digits.


def net_db(legs_m, sides_m, gains_dbi=POINTS):
    """The gain over free space along the whole length."""
    far = math.prod(w * h / WAVE_M for w, h in sides_m) * sum(legs_m) / math.prod(legs_m)
    return 20 * math.log10(far) - passive.near_field_db(10, legs_m, sides_m, gains_dbi)


@pytest.mark.parametrize("leg_m", [30, 200, 3000])
def test_one_reflector_between_points_is_fresnels_integral(leg_m):
    scale = math.sqrt(2 / WAVE_M * (1 / leg_m + 1 / 20_000))
    field = 2 * math.prod(math.hypot(*fresnel(side / 2 * scale)) for side in (3, 5))
    assert net_db([leg_m, 20_000], [(3, 5)]) == pytest.approx(20 * math.log10(field))


def by_huygens(legs_m, sides_m):
    """Along one axis: every point of the first face into every point of the second."""
    x, y = ((np.arange(900) + 0.5) / 900 * side - side / 2 for side in sides_m)
    x = x[:, None]
    excess_m = x**2 / legs_m[0] + (x - y) ** 2 / legs_m[1] + y**2 / legs_m[2]
    total = np.exp(-1j * np.pi / WAVE_M * excess_m).mean() * math.prod(sides_m)
    return abs(total) / WAVE_M * math.sqrt(sum(legs_m) / math.prod(legs_m))


@pytest.mark.parametrize("legs_m", [(2000, 25, 15_000), (300, 400, 9000), (5000, 6000, 700)])
def test_two_reflectors_against_a_double_sum(legs_m):
    field = by_huygens(legs_m, (3, 4)) * by_huygens(legs_m, (2, 2.5))
    # The sums' own steps are worth a few thousandths of a decibel.
    assert net_db(legs_m, [(3, 2), (4, 2.5)]) == pytest.approx(20 * math.log10(field), abs=0.01)


def test_two_reflectors_work_the_same_both_ways_and_never_overflow():
    for ghz, gains in (10, (45, 38)), (80, (55, 50)):
        there = passive.near_field_db(ghz, [40, 30, 5000], [(9, 6), (3, 2)], gains)
        back = passive.near_field_db(ghz, [5000, 30, 40], [(3, 2), (9, 6)], gains[::-1])
        assert there == pytest.approx(back, abs=0.01)


def test_a_reflector_that_catches_a_dishs_whole_beam_is_a_plain_mirror():
    assert net_db([20, 30_000], [(8, 8)], (42, 42)) == pytest.approx(0, abs=0.01)


def test_dishes_face_to_face_pass_all_their_power_and_no_more():
    def coupling_db(apart_m):
        free_db = 20 * math.log10(4 * math.pi * apart_m / WAVE_M)
        return 80 - free_db - passive.near_field_db(10, [apart_m], [], (40, 40))

    assert -0.01 < coupling_db(0.5) <= 0
    assert passive.near_field_db(10, [5000], [], (40, 40)) < 0.001
