import csv
import math

import numpy as np
import pytest
from scipy.special import fresnel

from pathprofile.propagation.diffraction import delta_bullington, knife_edge_db, smooth_surface_m
from pathprofile.propagation.refraction import beta0_pct


def test_against_all_p452_results(shared):
    count = 0
    for results in sorted((shared / "reference/p452-18/results").glob("*.csv")):
        profile = results.parents[1] / "profiles" / results.name.replace("result", "profile")
        x, ground, cover = np.loadtxt(profile, delimiter=",", skiprows=1, usecols=(0, 1, 2)).T
        top = ground + np.where((x < 0.05) | (x > x[-1] - 0.05), 0, cover)
        for text in csv.DictReader(results.read_text().splitlines()):
            row = {k.strip(): float(v) for k, v in text.items() if k not in ("profile", "path")}
            ends = ground[0] + row["htg (m)"], ground[-1] + row["hrg (m)"]
            smooth = smooth_surface_m(x, ground, *ends)
            wave = row["f (GHz)"], row["ae"] / 6371, "HV"[int(row["pol (1-h/2-v)"]) - 1]
            loss = delta_bullington(x[1:-1], top[1:-1], x[-1], ends, smooth, *wave, row["omega"])
            # The set rounds the speed of light to 0.2998, which is worth under 0.001 dB.
            assert loss.loss_db == pytest.approx(row["Ld50"], abs=0.001), results.name
            assert loss.spherical_db == pytest.approx(row["Ldsph"], abs=0.001)
            assert smooth == pytest.approx((row["hstd"], row["hsrd"]), abs=1e-5)  # Six decimals.
            count += 1
    assert count == 595


def test_beta0_against_p452_results(shared):
    from pyproj import Geod

    sphere = Geod(a=6_371_000, b=6_371_000)
    files = sorted((shared / "reference/p452-18/results").glob("*.csv"))
    for results in files:
        row = next(csv.DictReader(results.read_text().splitlines()))
        a, b = ([float(row[f"phi{end}_{axis} (deg)"]) for axis in "en"] for end in "tr")
        _, lat, _ = sphere.fwd(*a, sphere.inv(*a, *b)[0], 500 * float(row["dtot"]))
        found = beta0_pct(lat, float(row["dtm"]), float(row["dlm"]))
        assert found == pytest.approx(float(row["b0"]), abs=1e-5), results.name  # Six decimals.
    assert len(files) == 17


@pytest.mark.parametrize("nu", np.linspace(-0.77, 10, 25))
def test_knife_edge_against_fresnel_integrals(nu):
    s, c = fresnel(nu)
    exact = -20 * math.log10(math.hypot(1 - c - s, c - s) / 2)
    assert knife_edge_db(nu) == pytest.approx(exact, abs=0.13)  # The error of ITU's own fit.


X = np.linspace(0, 30, 601)


def loss(ground, height_m, frequency_ghz=7.0, k=4 / 3):
    ends = height_m, height_m
    smooth = smooth_surface_m(X, ground, *ends)
    return delta_bullington(X[1:-1], ground[1:-1], 30, ends, smooth, frequency_ghz, k, "V", 0)


@pytest.mark.parametrize("frequency_ghz", [2, 7, 38])
@pytest.mark.parametrize("width_km", [0.05, 3, 1e6], ids=["edge", "hill", "plain"])
def test_loss_starts_smoothly_and_never_falls(frequency_ghz, width_km):
    ground = 100 * np.exp(-(((X - 15) / width_km) ** 2))
    radius_m, grazing_m = math.sqrt(299.792458 / frequency_ghz * 7.5), 100 + 13.24
    lowest = max(-2, -12 / radius_m) if width_km > 100 else -2  # The masts stand on the plain.
    shares = np.arange(2, lowest, -0.005)
    losses = np.array([loss(ground, grazing_m + s * radius_m, frequency_ghz)[1] for s in shares])
    assert not losses[shares > 0.6].any()
    assert losses[-1] > 20
    assert np.diff(losses).min() >= 0
    # A jump keeps its size however finely it is swept; a slope does not.
    steps = np.diff(losses)
    for i in (steps.argmax(), steps.nonzero()[0][0]):
        finer = np.linspace(shares[i], shares[i + 1], 101)
        losses = [loss(ground, grazing_m + s * radius_m, frequency_ghz)[1] for s in finer]
        # ITU's fit itself starts at 0.004 dB, which Bullington's correction makes 0.011 dB.
        assert np.diff(losses).max() < max(steps[i] / 50, 0.015)


def test_ridge_at_grazing_on_a_flat_earth():
    ground = np.where(X == 15, 200.0, 0.0)
    found = loss(ground, 200, k=math.inf)
    assert found.knife_edge_db == pytest.approx(6.02, abs=0.02)  # Half the field.
    assert found.loss_db == pytest.approx(12.4 + 0.013 * 30, abs=0.05)  # Rounded closed form.
