import html
import math
import re
from pathlib import Path

import pytest

from pathprofile.demo import write_demo_terrain

STEP = re.compile(r'class="step"><b>(.*?)</b><span>(.*?)<br>= (.*?)<br><b>= (.*?)</b>')
RADIO = "--radio generic-28MHz --dish 1.2/0.6 --loss 1.5/2.25 --degradation 1 --rain-zone P"
PLAIN = "--dish 0.6 --power 20 --threshold -75"


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    write_demo_terrain(path := tmp_path_factory.mktemp("dem") / "terrain.tif")
    return path


def steps(run, dem, options, far="36.33008,-84.18382"):
    ends = "-a", "36.19833,-84.23056", "-b", far, "--height", 30, "--freq", 15, "--dem", dem
    assert run("link", *ends, *options.split(), "--report", "r.html")[0] == 0
    found = STEP.findall(Path("r.html").read_text("utf-8"))
    return [tuple(map(html.unescape, each)) for each in found]


def calculator(text):
    for printed, typed in ("−", "-"), ("×", "*"), ("^", "**"), ("√", "sqrt"), (" log", " * log"):
        text = text.replace(printed, typed)
    return eval(text, {"log": math.log10, "sqrt": math.sqrt})


@pytest.mark.parametrize(
    ("options", "far"),
    [
        (f"{RADIO} --dispersive-margin 45", "36.33008,-84.18382"),
        (f"{PLAIN} --availability textbook --clutter 3 --gas-loss 1", "36.33008,-84.18382"),
        (f"{PLAIN} --lang id --k inf", "36.38286,-84.11993"),
    ],
)
def test_the_printed_numbers_give_the_printed_results(run, dem, options, far):
    found = steps(run, dem, options, far)
    assert len(found) >= 12
    for name, formula, numbers, result in found:
        printed = calculator(re.sub(r" (dB[im]?|m|%)$", "", result))
        if formula.startswith("U ="):  # Four digits.
            assert calculator(numbers) == pytest.approx(printed, rel=6e-4), name
        elif formula.startswith("A ="):  # Five decimals, and never rounded up to 100.
            assert calculator(numbers) == pytest.approx(printed, abs=1.01e-5), name
        else:  # Half of the last digit, for the result and for each rounded term.
            terms = len(re.findall(r"\.\d\d\b", numbers))
            assert calculator(numbers) == pytest.approx(printed, abs=0.0051 * (terms + 1)), name


def test_every_quantity_of_the_hand_calculation_is_worked(run, dem):
    symbols = {each[1].split(" =")[0] for each in steps(run, dem, RADIO)}
    wanted = "G_tx G_rx FSL EIRP IRL RSL FM FM_flat FM_eff N_th C_min L_tr P_min U A"
    assert symbols >= set(wanted.split())
