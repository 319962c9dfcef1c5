import pytest

from pathprofile.propagation import diversity


def test_against_pathloss_documentation():
    f, km, spacing_m, depth_db = 5.8825, 51.925, 18, 34.5
    itu = diversity.improvement(diversity.space_p530(f, km, spacing_m, 162.524), depth_db)
    vigants = diversity.improvement(diversity.space_vigants(f, km, spacing_m), depth_db)
    # Pathloss prints whole numbers.
    assert (itu, vigants) == pytest.approx((37, 124), abs=0.5)


def test_frequency_diversity_by_hand():
    found = diversity.improvement(diversity.frequency(4, 50, 0.08), 40)
    assert found == pytest.approx(80 / (4 * 50) * 0.02 * 1e4)
    assert diversity.frequency(4, 50, 2) == diversity.frequency(4, 50, 0.5)


def test_unequal_antennas_help_less():
    assert diversity.space_vigants(6, 50, 10, 3) == pytest.approx(0.0144 * 10**-0.3)


def test_shallow_fades_are_not_made_worse():
    assert diversity.improvement(1e-3, 5) == 1
    assert diversity.protected_pct(2.0, 1.0, 50, 1e-6, 5) <= 3.0


@pytest.mark.parametrize("amplitude", [0.5, 0.9628])
def test_the_branches_of_the_correlation_join(amplitude):
    flat = 1 - ((1 - amplitude) / (0.9746 if amplitude == 0.5 else 0.6921)) ** (
        1 / (2.170 if amplitude == 0.5 else 1.034)
    )
    below, above = (diversity.selective_correlation(flat + step) for step in (-1e-6, 1e-6))
    assert below == pytest.approx(above, abs=0.005)  # The fits have four figures.
