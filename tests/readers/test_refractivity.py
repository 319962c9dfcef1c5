import pytest

from pathprofile.errors import InputError
from pathprofile.readers.refractivity import read_refractivity
from pathprofile.readers.source import Source


def read(text):
    return read_refractivity(Source("air.csv", text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        "height_m,N\n0,345\n304.8,330.5\n",
        "Sounding 00Z\n\nKetinggian (m);Refraktivitas\n304,8;330,5\n0;345\n",
        "Altitude (ft)\tRefractivity (N-units)\n0\t345\n1000\t330.5\n",
        "Height (km),M\n0,345\n0.3048,378.3536\n",
        "Height (m),Modified refractivity (M)\n0,345\n304.8,378.3536\n",
        "Height (m),Refractivity (M-units)\n0,345\n304.8,378.3536\n",
        "Height,N,M\n0,345,345\n304.8,330.5,378.4\n",
    ],
)
def test_spellings(text):
    air = read(text)
    assert air.heights_m == pytest.approx((0, 304.8))
    assert air.n_units == pytest.approx((345, 330.5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("height,N\n0,345\n", "two heights"),
        ("height,N\n0,345\n0,340\n", "row 3.*two values"),
        ("height,N\n0,345\n10,\n20,340\n", "row 3"),
        ("height,N\n0,1.000345\n10,1.00034\n", "refractive index"),
        ("height,temperature\n0,25\n10,24\n", "needs columns"),
        ("Height AGL (m),N\n0,345\n10,340\n", "above sea level"),
        ("Height (above ground),N\n0,345\n10,340\n", "above sea level"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
