import json
import math

import pytest
from scipy.optimize import brentq
from scipy.special import erfc


def test_the_list_is_filtered_by_word_and_band(run):
    assert run("equipment", "huawei")[1].count("A15S") == 4
    out = run("equipment", "--freq", "23")[1]
    assert "VHLPX1-220" in out
    assert "A15S" not in out
    assert "eband" not in out


def test_generic_thresholds_follow_from_noise_and_theory(run):
    radios = json.loads(run("equipment", "--json")[1])["radios"]
    assert len(radios) == 7
    for radio in radios:
        assert radio["generic"]
        noise_dbm = -113.98 + 10 * math.log10(radio["bandwidth_mhz"]) + radio["noise_figure_db"]
        for step in radio["modulations"]:
            m = 4 if step["name"] == "QPSK" else int(step["name"][:-3])

            def excess(db, m=m):
                tail = erfc(math.sqrt(1.5 * 10 ** (db / 10) / (m - 1)))
                return 2 / math.log2(m) * (1 - m**-0.5) * tail - 1e-6

            expected = noise_dbm + brentq(excess, 0, 50) - 4
            assert step["threshold_dbm"] == pytest.approx(
                expected, abs=0.06
            )  # C/N has one decimal.
