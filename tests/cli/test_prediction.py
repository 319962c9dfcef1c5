"""The budget and availability as `link` gives them, on made-up ground."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pathprofile.analysis.prediction import maps
from tests.ground import GEOD, write_hgt

LAT_B = GEOD.fwd(10.5, 0.4, 0, 20_000)[1]
SITES = "-a", "0.4,10.5", "-b", f"{LAT_B:.10f},10.5"
RADIO = "--power 20 --gain 40 --threshold -75"
CATALOGUE = Path(__file__).parents[2] / "examples/catalogue.toml"


@pytest.fixture
def link(run, tmp_path):
    """A 20 km hop at 15 GHz over a plain at 100 m, with a ridge across it if asked."""

    def link(options="", ridge_m=100, as_json=True, status=0, use_maps=False):
        heights = np.full((1201, 1), 100)
        heights[611:614] = ridge_m
        words = ["--dem", write_hgt(tmp_path, heights=heights), "--offline", "--height", 60]
        words += ["--freq", 15, *options.split(), "--catalogue", CATALOGUE]
        words += ["--json"] * as_json + ["--no-climate-maps"] * (not use_maps)
        found, out, err = run("link", *SITES, *words)
        assert found == status, err
        return err if status else json.loads(out) if as_json else out

    return link


def warns(result, text):
    return any(text in warning for warning in result["warnings"])


def test_every_row_of_the_textbook_in_both_directions(link):
    budget = link(
        "--power 20/1W --gain 40/36 --loss 1/2.5 --gas-loss 0.5 --bandwidth 28 --noise-figure 5/7 "
        "--cn 14 --wanted-margin 35 --degradation 0/3"
    )["budget"]
    fsl = 92.45 + 20 * math.log10(15) + 20 * math.log10(20)
    close = {"abs": 0.005}  # -99.51 is rounded.
    assert budget["fsl_db"] == pytest.approx(fsl)
    assert budget["haul"] == "medium"
    assert budget["b"]["thermal_noise_dbm"] == pytest.approx(-99.51 + 7, **close)
    for way, eirp, net_gain, least, degradation in [
        ("a_to_b", 20 + 40 - 1, 36 - 2.5, -99.51 + 7 + 14, 3),
        ("b_to_a", 30 + 36 - 2.5, 40 - 1, -99.51 + 5 + 14, 0),
    ]:
        irl, loss = eirp - fsl - 0.5, fsl + 0.5 + 3.5 - 76
        margin = irl + net_gain - least
        assert budget[way] == pytest.approx(
            {
                "eirp_dbm": eirp,
                "irl_dbm": irl,
                "rsl_dbm": irl + net_gain,
                "fade_margin_db": margin,
                "flat_margin_db": margin - degradation,
                "effective_margin_db": margin - degradation,
                "transmission_loss_db": loss,
                "min_power_dbm": loss + 35 + least,
            },
            **close,
        )


@pytest.mark.parametrize(("method", "outage"), [("vigants", 1.138e-5), ("textbook", 4.743e-5)])
def test_the_textbooks_example(link, method, outage):
    result = link(
        f"--power 21.9924 --gain 40 --threshold -75 --gas-loss 0 --availability {method} "
        "--terrain-factor 1 --climate-factor 1/2"
    )
    found = result["availability"]
    assert result["budget"]["a_to_b"]["fade_margin_db"] == pytest.approx(35, abs=1e-4)
    assert found["multipath_outage_pct"] == pytest.approx(100 * outage, rel=5e-4)  # Four figures.
    assert found["annual_pct"] == 100 - found["multipath_outage_pct"]
    assert found["rain_outage_pct"] is None
    assert warns(result, "Rain is not included")
    assert warns(result, "4.17 times") == (method == "textbook")


def test_without_a_radio(link):
    result = link(use_maps=True)
    assert result["budget"]["gas_db"] == pytest.approx(20 * 0.029, abs=0.02)
    assert result["budget"]["diffraction_db"] == 0
    assert set(result["budget"]["a_to_b"].values()) == {None}
    assert result["availability"]["annual_pct"] is result["availability"]["rain_001_db"] is None
    assert "Link budget" not in link(as_json=False)


def test_an_obstructed_path_carries_its_diffraction(link):
    clear, blocked = link(RADIO), link(RADIO, ridge_m=200)
    loss_db = blocked["budget"]["diffraction_db"]
    assert loss_db > blocked["diffraction"]["median_k"]["knife_edge_db"] > 25
    assert blocked["diffraction"]["low_k"]["loss_db"] > loss_db
    for level in "irl_dbm", "rsl_dbm", "fade_margin_db":
        expected = clear["budget"]["a_to_b"][level] - loss_db
        assert blocked["budget"]["a_to_b"][level] == pytest.approx(expected)
    assert blocked["availability"]["annual_pct"] == 0
    assert warns(blocked, "does not work")
    assert "none: below threshold" in link(RADIO, ridge_m=200, as_json=False)


def test_unknown_ground_gives_no_level(link):
    result = link(f"{RADIO} --target 99.9", ridge_m=-32768)
    assert [key for key, value in result["budget"]["a_to_b"].items() if value] == ["eirp_dbm"]
    assert result["availability"]["annual_pct"] is result["availability"]["target"] is None
    assert warns(result, "diffraction loss is unknown")
    assert "RSL" not in link(RADIO, ridge_m=-32768, as_json=False)


def test_rain_in_zone_p(link):
    vertical, horizontal = (link(f"{RADIO} --rain-zone p --polarization {p}") for p in "VH")
    found = vertical["availability"]
    assert found["rain_001_db"] == pytest.approx(74, abs=0.5)
    assert horizontal["availability"]["rain_001_db"] > found["rain_001_db"]
    outage = found["rain_outage_pct"] + found["multipath_outage_pct"]
    assert found["annual_pct"] == pytest.approx(100 - outage)
    assert found["outage_minutes"]["total"] == pytest.approx(outage / 100 * 525_960)
    assert vertical["climate"]["rain_rate_mm_h"] == {"value": 145, "source": "zone P"}


@pytest.mark.parametrize(
    ("options", "where", "width_pct"),
    [("--rain-rate 5", "below", 0.001), ("--rain-rate 145 --loss 15", "above", None)],
)
def test_rain_outside_its_law_is_bounded(link, options, where, width_pct):
    result = link(f"{RADIO} {options}")
    found = result["availability"]
    least, most = found["annual_bounds_pct"]
    assert found["rain_range"] == where
    assert least <= found["annual_pct"] <= most
    assert most - least == pytest.approx(width_pct or most)
    assert warns(result, "0.001 to 1 %")


def test_the_extra_margin_and_the_dish_just_pass(link):
    base = "--power 20 --threshold -75 --rain-rate 40 --target 99,99"
    target = link(f"{base} --antenna A15S06HAC")["availability"]["target"]
    assert not target["met"]

    def met(options):
        return link(f"{base} {options}")["availability"]["target"]["met"]

    assert met(f"--antenna A15S06HAC --power {20 + target['extra_db']}")
    assert not met(f"--antenna A15S06HAC --power {19.9 + target['extra_db']}")
    models = "A15S09HAC", "A15S12HAC", "A15S18HAC"
    assert target["antenna"] == next(model for model in models if met(f"--antenna {model}"))


def test_selective_fading_sets_a_floor_that_margin_cannot_lift(link):
    result = link(f"{RADIO} --dispersive-margin 25 --target 99.999")
    way, found = result["budget"]["a_to_b"], result["availability"]
    powers = 10 ** (-way["flat_margin_db"] / 10) + 10**-2.5
    assert way["effective_margin_db"] == pytest.approx(-10 * math.log10(powers))
    assert found["multipath_outage_pct"] == pytest.approx(found["occurrence_pct"] * powers / 2)
    assert found["target"]["extra_db"] is None


def test_each_modulation_is_the_budget_at_that_modulation(link):
    base = "--radio generic-28MHz --antenna A15S12HAC --rain-rate 60"
    found = link(base)["availability"]
    steps = found["modulations"]
    for step in steps[::2]:
        alone = link(f"{base} --modulation {step['name']}")["availability"]
        assert step["annual_pct"] == pytest.approx(alone["annual_pct"], abs=1e-9)
    held = [step["annual_pct"] / 100 for step in steps]
    spent = np.subtract(held, [*held[1:], 0])
    capacities = [step["capacity_mbps"] for step in steps]
    assert found["mean_capacity_mbps"] == pytest.approx(spent @ capacities)


def test_a_set_power_caps_and_a_set_threshold_shifts_every_modulation(link):
    def margins(options):
        steps = link(f"--radio EX7-28 --dish 1.8 --freq 7.5 {options}")["availability"]
        return np.array([step["flat_margin_db"] for step in steps["modulations"]])

    assert margins("--power 24") - margins("") == pytest.approx([-4, -1, 0])
    assert margins("--threshold -86") - margins("") == pytest.approx([-2, -2, -2])


def test_space_diversity_helps_the_end_that_has_it(link):
    result = link(f"{RADIO} --diversity-spacing 10/0 --diversity-gain 37")
    margin_db, found = result["budget"]["b_to_a"]["flat_margin_db"], result["availability"]
    expected = 1.2e-3 * 15 * 100 * 10 ** ((margin_db - 3) / 10) / 20
    assert found["b_to_a"]["diversity_improvement"] == pytest.approx(expected)
    assert found["diversity_improvement"] == 1
    assert result["budget"]["a"]["diversity"]["verdict"] == "clear"


def test_a_blocked_diversity_antenna_is_reported_and_helps_less(link):
    result = link(f"{RADIO} --diversity-spacing 40 --terrain-error 0", ridge_m=140)
    assert result["verdict"] == "clear"
    assert result["budget"]["b"]["diversity"]["verdict"] == "obstructed"
    assert warns(result, "diversity antenna at B, 20 m above the ground, is obstructed")
    assert result["availability"]["diversity_improvement"] < 200


def test_cross_polar_outage_with_and_without_xpic(link):
    options = f"{RADIO} --dn1 -300 --rain-rate 40 --dual-polar --cn 25"
    with_it, without = link(f"{options} --xpif 20")["availability"], link(options)["availability"]
    assert with_it["without_xpic"] == without["a_to_b"]
    assert with_it["cross_polar_outage_pct"] == pytest.approx(
        without["cross_polar_outage_pct"] / 100
    )
    assert link(f"{options} --cn 36")["availability"]["annual_pct"] == 0
    assert "Without XPIC" in link(f"{RADIO} --cn 25 --xpif 20", as_json=False)


def test_editions_of_p530(link):
    assert link(f"{RADIO} --dn1 -300")["availability"]["edition"] == "P.530-17"
    found = link(f"{RADIO} --log-k -4.4 --dn75 20")["availability"]
    assert (found["method"], found["edition"]) == ("p530", "P.530-18")
    assert found["multipath_outage_pct"] < found["worst_month_multipath_outage_pct"]


@pytest.mark.skipif(not maps.installed(), reason="needs the extra `climate`")
def test_the_maps_make_p530_the_default_without_importing_itur(link, tmp_path):
    result = link(f"{RADIO} --temperature 20", use_maps=True)
    sources = {key: value["source"] for key, value in result["climate"].items()}
    assert result["availability"]["method"] == "p530"
    assert (sources["rain_rate_mm_h"], sources["temperature_c"]) == ("P.837-7 map", "given")
    words = ["link", *SITES, *f"--height 60 --freq 15 --offline {RADIO}".split(), "--dem", tmp_path]
    script = (
        "import sys; from pathprofile.cli.main import main; assert main(sys.argv[1:]) == 0; "
        "assert not {'itur', 'pydantic', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, *words], check=True, capture_output=True)


def test_without_the_extra(link, monkeypatch):
    monkeypatch.setattr(maps, "installed", lambda: False)
    assert link(RADIO, use_maps=True)["availability"]["method"] == "vigants"
    assert "PASS, without rain" in link(f"{RADIO} --target 99", use_maps=True, as_json=False)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("--freq 38", "usual reach of the 38 GHz band, 10 km"),
        (f"{RADIO} --freq 60 --dn1 -300", "a frequency of 0.45 to 45 GHz; this link has 60"),
        (f"{RADIO} --loss 8", "20 dB or more"),
        (f"{RADIO} --dn1 -300 --terrain-factor 4", "does not use the terrain and climate factors"),
        ("--power 20 --gain 40", "incomplete without --threshold"),
        ("--antenna A15S06HAC --freq 7", "made for 15 GHz, not 7 GHz"),
        ("--radio EX7-28 --gain 40", "EX7-28 holds for a frequency of 7.1 to 7.9 GHz"),
    ],
)
def test_warnings(link, options, text):
    assert warns(link(options), text)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("--threshold 75", "minus sign"),
        ("--dish 60", "60cm"),
        ("--antenna A15S06HAX", "Did you mean 'A15S06HAC'"),
        ("--antenna A15S06HAC --dish 1.2", "measures 0.6 m"),
        ("--radio generic-28MHz --modulation 8PSK", "Use one of: QPSK"),
        ("--rain-zone I", "Use one of"),
        ("--rain-zone P --rain-rate 50", "Give only one"),
        ("--rain-rate 2500", "not the annual rainfall"),
        ("--target 0.99995", "in percent"),
        ("--log-k -4", "needs both"),
        ("--signature-width 28", "--signature-depth"),
        (f"{RADIO} --availability p530", "--dn1"),
        (f"{RADIO} --dual-polar", "--cn"),
        (f"{RADIO} --diversity-spacing 60", "less than the main antenna's height"),
    ],
)
def test_bad_input(link, options, text):
    assert text in link(options, status=2)


def test_efficiency_as_a_fraction_or_a_percentage(link):
    gains = {
        link(f"--dish 0.6 --efficiency {e}")["budget"]["a"]["gain_dbi"] for e in ("0.6", 60, "60%")
    }
    assert list(gains) == pytest.approx([20 * math.log10(9) + 10 * math.log10(0.6) + 20.4])
