import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathprofile import Criteria, Link, Rule, Site, Terrain, analyze
from pathprofile.analysis.prediction import Fading, Receiver, fading_of, outage_at
from pathprofile.analysis.prediction.outage import CrossPolar
from pathprofile.equipment.catalogue import built_in
from pathprofile.model.climate import Climate, Design
from pathprofile.model.radio import Antenna, Radio, Signature
from pathprofile.model.surroundings import Surroundings
from pathprofile.propagation.rain import path_rain
from pathprofile.writers.prediction_json import prediction_json
from pathprofile.writers.prediction_rows import prediction_sections
from tests.ground import write_hgt


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


RECEIVERS = st.builds(
    Receiver,
    st.none() | st.floats(20, 70),
    st.none() | st.builds(Signature, width_mhz=st.floats(5, 100), depth_db=st.floats(5, 40)),
    st.just(0.0) | powers(-6, 0),
    st.none() | st.builds(CrossPolar, st.floats(20, 40), st.floats(5, 40), st.floats(0, 25)),
)


@settings(max_examples=200)
@given(st.sampled_from(["p530", "vigants"]), powers(-8, 5), RECEIVERS, st.floats(0, 200))
def test_more_margin_or_diversity_never_means_more_outage(method, p0, receiver, rate):
    fading = Fading(
        method=method, edition="", frequency_ghz=11, distance_km=40, inclination_mrad=1,
        occurrence_pct=p0, year_db=6, rain=path_rain(11, 40, rate, "H"),
    )  # fmt: skip
    margins = np.arange(-1, 80, 0.5).tolist()
    totals = np.array([outage_at(fading, receiver, db).total_pct for db in margins])
    plain = [outage_at(fading, receiver._replace(diversity=0), db).total_pct for db in margins]
    assert totals[0] == 100
    assert (np.diff(totals) <= 1e-12 * totals[1:]).all()
    assert (totals <= np.multiply(plain, 1 + 1e-12)).all()


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    row, column = np.mgrid[:1201, :1201]
    heights = np.maximum(30 + 60 * np.sin(row / 37) * np.cos(column / 53), 0)
    return Terrain(write_hgt(tmp_path_factory.mktemp("hills"), heights=heights), offline=True)


def test_the_ends_swap_without_effect(hills):
    random, reflections = np.random.default_rng(5), 0
    for i in range(40):
        a, b = (
            Site(
                *random.uniform((0.35, 10.35, 15), (0.65, 10.65, 120)),
                antenna=Antenna(diameter_m=random.uniform(0.6, 3), diversity_spacing_m=5),
                radio=Radio(power_dbm=random.uniform(20, 30), threshold_dbm=-90),
            )
            for _ in "ab"
        )
        climate = Climate(rain_zone="N", use_maps=False, dn1=-300 if i % 2 else None)
        one, other = (
            analyze(Link(*ends, 7.5, climate=climate), hills).prediction
            for ends in ((a, b), (b, a))
        )
        # The two geodesics differ by millimetres.
        assert one.diffraction.low.loss_db == pytest.approx(other.diffraction.low.loss_db, abs=0.01)
        assert one.budget.a_to_b.rsl_dbm == pytest.approx(other.budget.b_to_a.rsl_dbm, abs=0.01)
        outages = one.availability.worse.total_pct, other.availability.worse.total_pct
        assert outages[0] == pytest.approx(outages[1], rel=0.003)
        strengths = [[each.strength for each in it.reflections] for it in (one, other)]
        assert strengths[0] == pytest.approx(strengths[1], abs=0.005)
        reflections += len(strengths[0])
    assert reflections > 5


@settings(max_examples=150)
@given(
    powers(-4.9, -0.4),
    st.sampled_from([0, 0.01, 30, 1000]),
    st.sampled_from([0.03, 2, 60, 300]),
    st.sampled_from([0.01, 4 / 3, float("inf")]),
    st.sampled_from([{}, {"dn1": -2000}, {"dn1": 0}, {"log_k": 0, "dn75": 200}]),
    st.sampled_from([0, 40]),
)
def test_extreme_links_give_finite_figures(hills, degrees, height, ghz, k, climate, clutter_m):
    dish = Antenna(diameter_m=1.2, diversity_spacing_m=10 if height > 10 else None)
    radio = replace(built_in().radio("generic-7MHz"), signature=Signature(width_mhz=7, depth_db=30))
    a, b = (Site(0.5 + d, 10.5, height, antenna=dish, radio=radio) for d in (0, degrees))
    link = Link(
        a, b, ghz,
        criteria=Criteria(rules=(Rule(k),)),
        climate=Climate(rain_rate_mm_h=300, use_maps=False, **climate),
        design=Design(target_pct=99.999, dual_polar=True, frequency_spacing_mhz=100),
        surroundings=Surroundings(clutter_m=clutter_m),
    )  # fmt: skip
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        result = analyze(link, hills)
    data = prediction_json(result.prediction)
    data.pop("diffraction")  # It repeats k, which may be infinite.
    json.dumps(data, allow_nan=False)
    assert 0 <= result.prediction.availability.annual_pct <= 100
    assert prediction_sections(result)


def test_a_degraded_link_is_the_link_with_that_interference(hills):
    def result(degradation_db):
        radio = Radio(power_dbm=25, threshold_dbm=-80, degradation_db=degradation_db)
        ends = (
            Site(lat, 10.5, 150, antenna=Antenna(gain_dbi=40), radio=radio) for lat in (0.4, 0.6)
        )
        return analyze(Link(*ends, 7.5, climate=Climate(rain_zone="P", use_maps=False)), hills)

    quiet = result(0)
    assert quiet.prediction.availability.degraded(4, 4) == result(4).prediction.availability
    fading, _ = fading_of(quiet.link, quiet.profile, quiet.clearance)
    assert fading == quiet.prediction.availability.fading
