import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathprofile.model.climate import RAIN_ZONES
from pathprofile.propagation import crosspolar
from pathprofile.propagation.rain import coefficients, path_rain, rain_loss_db, rain_outage_pct

GHZ = st.floats(1, 100)


def test_specific_attenuation_against_itu_validation(shared):
    file = shared / "reference/itu-sg3/ITURP838-3_rain_specific_attenuation.csv"
    rows = np.loadtxt(file, delimiter=",", skiprows=2, encoding="latin-1")
    assert len(rows) > 50
    for elevation, f, _, tilt, k, alpha, _ in rows:
        assert coefficients(f, tilt, elevation) == pytest.approx((k, alpha), abs=1e-7)  # Printed.


def test_zones_against_p837(shared):
    rows = csv.DictReader((shared / "reference/p837-1_rain_zones.csv").read_text().splitlines())
    row = next(row for row in rows if row.pop("percent") == "0.01")
    assert {zone: float(rate) for zone, rate in row.items()} == RAIN_ZONES


@pytest.mark.parametrize(("rate", "published_db"), [(1, 1.3009), (10, 8.1584)])
def test_against_mathworks(rate, published_db):
    assert path_rain(20, 10, rate, "H").loss_001_db == pytest.approx(published_db, abs=1e-4)


def test_distance_factor_is_capped():
    assert path_rain(80, 0.1, 20, "V").distance_factor == 2.5
    assert path_rain(2, 60, 0.5, "V").distance_factor == 2.5  # Its divisor is negative.


@given(GHZ, st.floats(0.1, 200), st.floats(0.001, 1))
def test_outage_inverts_the_law(f, loss_db, percent):
    margin_db = rain_loss_db(loss_db, f, percent)
    assert rain_outage_pct(loss_db, f, margin_db) == pytest.approx(percent, rel=1e-9)


@given(GHZ, st.floats(0, 300), st.floats(-10, 200), st.floats(0, 50))
def test_more_margin_never_means_more_outage(f, loss_db, margin_db, more_db):
    worse, better = (rain_outage_pct(loss_db, f, margin_db + db) for db in (0, more_db))
    assert 0 <= better <= worse <= 100


def test_more_rain_never_means_less_loss():
    for f in (1, 2, 4, 6, 8, 11, 15, 23, 38, 80, 100):
        for km in (0.1, 1, 5, 20, 40, 60):
            for polarization in "HV":
                losses = [path_rain(f, km, r, polarization)[-1] for r in np.arange(0, 300, 0.25)]
                assert np.diff(losses).min() > -1e-12, (f, km, polarization)


def test_depolarisation_by_hand():
    # U = 50.283, V = 21.412, A_p = 25.96 dB, m = 17.05, n = -1.527.
    assert crosspolar.rain_pct(15, 40, 20) == pytest.approx(10**-1.527, rel=0.005)
    assert crosspolar.rain_pct(15, 40, 0) < crosspolar.rain_pct(15, 40, 20) / 10
