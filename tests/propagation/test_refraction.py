import math

import numpy as np
import pytest

from pathprofile.propagation import refraction
from pathprofile.propagation.refraction import Refractivity, find_ducts, trace_rays


def air(*levels):
    """From pairs of height and M."""
    return Refractivity(tuple(h for h, _ in levels), tuple(m - 0.157 * h for h, m in levels))


@pytest.mark.parametrize(
    ("gradient", "k", "kind"),
    [
        (78.5, 2 / 3, "sub-refraction"),
        (0, 1, "normal refraction"),
        (-39.25, 4 / 3, "normal refraction"),
        (-117.75, 4, "super-refraction"),
        (-157, math.inf, "super-refraction"),
        (-314, -1, "ducting"),
    ],
)
def test_k_and_class(gradient, k, kind):
    assert refraction.k_from_gradient(gradient) == pytest.approx(k)
    assert refraction.gradient_from_k(k) == pytest.approx(gradient)
    assert refraction.refraction_class(gradient) == kind


def test_kinds_of_duct():
    assert find_ducts(air((0, 320), (1000, 438))) == ()
    [evaporation] = find_ducts(air((0, 350), (5, 343), (20, 340), (100, 349)))
    assert evaporation == pytest.approx((True, 0, 0, 20, 10))
    [based] = find_ducts(air((0, 350), (60, 357), (110, 340), (600, 398)))
    assert based == pytest.approx((True, 0, 60, 110, 17))
    layered = air((0, 300), (400, 340), (450, 330), (900, 380))
    [elevated] = find_ducts(layered)
    assert elevated == pytest.approx((False, 300, 400, 450, 10))
    assert [elevated.holds(h) for h in (299, 301, 449, 451)] == [False, True, True, False]
    assert find_ducts(layered, ground_m=350)[0] == pytest.approx((True, 350, 400, 450, 10))
    assert find_ducts(layered, ground_m=500) == ()


def test_standard_air_gives_the_four_thirds_earth():
    at_m = np.linspace(0, 50_000, 501)
    [ray] = trace_rays(air((0, 320), (1000, 437.75)), 100, np.array([-1.0]), at_m)
    # 157 stands for 1e6 / 6371 km = 156.96.
    assert ray == pytest.approx(100 - at_m / 1000 + at_m**2 / (2 * 6_371_000 * 4 / 3), abs=0.05)


def test_rays_are_trapped_up_to_the_critical_angle():
    layered = air((0, 300), (400, 340), (450, 330), (900, 380))
    critical = find_ducts(layered)[0].critical_mrad
    at_m = np.linspace(0, 200_000, 4001)
    held, lost = trace_rays(layered, 400, critical * np.array([0.97, 1.03]), at_m)
    assert 300 < held.min() < 320
    assert held.max() == pytest.approx(400 + 50 * 0.97**2, abs=0.5)  # Snell's law, to a step.
    assert lost[-1] > 900
