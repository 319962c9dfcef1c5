import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathprofile import quantities as q
from pathprofile.errors import InputError


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (q.metres, "100ft", 30.48),
        (q.gigahertz, "23000 mhz", 23),
        (q.gigahertz, "7,5", 7.5),
        (q.dbm, "1W", 30),
        (q.dbm, "−75", -75),
        (q.fraction, "60%", 0.6),
        (q.k_factor, "4/3", 4 / 3),
    ],
)
def test_units_and_spellings(parse, text, value):
    assert parse(text) == pytest.approx(value)


@pytest.mark.parametrize("text", ["1,083", "1.083,5", "nan", "1e999", "30 dB", "", "1e300/1e-300"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        q.fraction(text)


@given(st.text() | st.text("0123456789.,-+e/%mW ", max_size=12))
def test_any_text_gives_a_finite_number_or_our_error(text):
    for parse in q.metres, q.dbm, q.fraction:
        with contextlib.suppress(InputError):
            assert math.isfinite(parse(text))
