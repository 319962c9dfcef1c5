import numpy as np
import pytest

from pathprofile.propagation.gases import gas_db_per_km, standard_pressure_hpa


@pytest.mark.parametrize("edition", [12, 13])
def test_against_itu_validation(shared, edition):
    file = shared / f"reference/itu-sg3/ITURP676-{edition}_gamma.csv"
    rows = np.loadtxt(file, delimiter=",", skiprows=2, encoding="latin-1")
    assert len(rows) > 300
    for f, p, kelvin, density, dry, wet, _ in rows:
        # The older sheet prints some values to three figures.
        close = {"rel": 1e-6, "abs": 1e-7 if edition == 12 else 0}
        assert gas_db_per_km(f, p, kelvin - 273.15, density) == pytest.approx((dry, wet), **close)


def test_textbook_bands():
    assert sum(gas_db_per_km(55)) == pytest.approx(4.3, abs=0.05)
    assert sum(gas_db_per_km(58)) == pytest.approx(12, abs=0.6)  # Quoted in whole dB.


def test_standard_pressure():
    assert standard_pressure_hpa(2000) == pytest.approx(794.95, abs=0.02)  # ICAO's table.
