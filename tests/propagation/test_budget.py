import math

import pytest

from pathprofile.equipment.catalogue import built_in
from pathprofile.model.radio import Antenna
from pathprofile.propagation import antennas, budget


def test_free_space_loss_against_friis():
    exact = 20 * math.log10(4 * math.pi * 20e3 * 15e9 / 299_792_458)
    assert budget.free_space_loss_db(15, 20) == pytest.approx(exact, abs=0.003)  # 92.45 is rounded.


def test_thermal_noise():
    assert budget.thermal_noise_dbm(28, 0) == pytest.approx(-99.51, abs=0.005)


def test_composite_margin():
    assert budget.composite_margin_db(30, 40) == pytest.approx(-10 * math.log10(1.1e-3))
    assert budget.composite_margin_db(-5000, 40) == -5000


def test_dish_formula_against_the_listed_gains():
    dishes = [each for each in built_in().antennas if each.maker == "Huawei"]
    assert len(dishes) == 4
    for dish in dishes:
        found = antennas.dish_gain_dbi(15, dish.diameter_m, 0.55)
        assert found == pytest.approx(dish.gain_dbi, abs=0.25)  # Real efficiencies vary.


def test_a_dish_out_of_band_never_gains():
    dish = built_in().antenna("A15S06HAC")
    gains = [antennas.gain_dbi(dish, f) for f in (7.5, 14.4, 38)]
    assert gains == pytest.approx([36.8 - 6.02, 36.8, 36.8], abs=0.005)


def test_half_power_beamwidth_is_about_70_wavelengths_over_the_diameter():
    dish = Antenna(diameter_m=1.2)
    half_deg = 35 * 0.02 / 1.2
    assert antennas.main_lobe_discrimination_db(dish, 15, half_deg) == pytest.approx(3, abs=0.1)
    assert antennas.main_lobe_discrimination_db(Antenna(gain_dbi=0), 1, 0) == 0


@pytest.mark.parametrize(
    ("ghz", "name", "reach_km"),
    [(2, "long", 80), (7.5, "long", 50), (11, "medium", 40), (18, "medium", 20),
     (23, "short", 18), (58, "short", 2), (80, "short", None)],
)  # fmt: skip
def test_haul(ghz, name, reach_km):
    assert budget.haul(ghz)[::2] == (name, reach_km)
