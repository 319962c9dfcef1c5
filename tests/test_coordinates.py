import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathprofile.coordinates import parse_latitude, parse_longitude, parse_point, utm_to_point
from pathprofile.errors import InputError

LAT, LON = -(7 + 33 / 60 + 12.5 / 3600), 110 + 24 / 60 + 9 / 3600
CENTIMETRE = 1e-7  # In degrees: the spellings below are rounded to 8 decimals or to millimetres.


@pytest.mark.parametrize(
    "text",
    [
        "-7.55347222", "−7,55347222", "7.55347222S", "S 7.55347222°", "-7.55347222 LS",
        "7°33'12.5\"S", "7°33'12,5\" LS", "07 33 12.50 S", "7º 33′ 12.5″ s", "7:33:12.5S",
        "S7-33-12.5", "-7d33m12.5s", "7d33m12.5sS", "7d33m12.5S", "7°33’12.5’’ Selatan",
        "7.33.12,5 LS", "073312.5S", "7°33'12\".5 S", "7'33'12.5 S", "7°33.208333' S",
        "'-7.55347222", "7Â°33'12.5\"S", "\u00a0-7 33 12.5\u200e", "-7.55347222E+00",
    ],
)  # fmt: skip
def test_latitude_spellings(text):
    assert parse_latitude(text) == pytest.approx(LAT, abs=CENTIMETRE)


@pytest.mark.parametrize(
    "text",
    [
        "-7.55347222,110.4025", "-7,55347222,110,4025", "-7,55347222 110,4025",
        "-7,55347222; 110,4025", "(-7.55347222, 110.4025)", "-7.55347222\t110.4025",
        "7°33'12.5\"S 110°24'09\"E", "7°33'12.5\"S110°24'09\"E", "110°24'09\"BT, 7°33'12,5\"LS",
        "S 7 33 12.5 E 110 24 9", "S7.55347222E110.4025", "-7 33 12.5 110 24 9",
        "-7 33 12.5, 110.4025", "lon: 110.4025 lat: -7.55347222", "-7.55347222/110.4025",
        "7.55347222S,110.4025", "49M 434085.168 9165020.783", "49S 434085.168mE 9165020.783mN",
        "434085.168, 9165020.783, 49 South",
    ],
)  # fmt: skip
def test_point_spellings(text):
    assert parse_point(text) == pytest.approx((LAT, LON), abs=CENTIMETRE)


def test_minus_zero_degrees_is_south():
    assert parse_latitude("-0 23 33") == pytest.approx(-0.3925)


def test_hyphens_are_separators():
    assert parse_point("46-13.4N 004-26.2E") == pytest.approx((46 + 13.4 / 60, 4 + 26.2 / 60))


def test_west_and_north_in_indonesian():
    assert parse_point("13,6 LU 172,5 BB") == (13.6, -172.5)


@pytest.mark.parametrize(
    ("parse", "text", "words"),
    [
        (parse_point, "110.4,-7.5", "swapped"),
        (parse_point, "7°75'S 110°E", "75 minutes"),
        (parse_point, "nan,110", "nan"),
        (parse_point, "7,5,110", "ambiguous"),
        (parse_point, "7°33'", "not a place"),
        (parse_point, "7 33 12", "not a place"),
        (parse_point, "7.5 S 110.4", "not a place"),
        (parse_point, "7N 8S", "swapped"),
        (parse_point, "49S 434085 4000000", "49 North or 49 South"),
        (parse_point, "49K 434085 9165020", "band K"),
        (parse_latitude, "110 24 09 E", "swapped"),
        (parse_latitude, "-7.5 N", "disagree"),
        (parse_latitude, "7.5-", "not a latitude"),
        (parse_latitude, "7.5 30", "not a latitude"),
        (parse_latitude, "7D33M12S", "not a latitude"),
        (parse_latitude, "-7.553.472", "thousands"),
        (parse_latitude, "-755347222", "thousands"),
        (parse_longitude, "110 24 61", "61 seconds"),
        (parse_longitude, "inf", "not a longitude"),
        (parse_longitude, "249.6", "-180 to 180"),
    ],
)
def test_faults_are_named(parse, text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


@pytest.mark.parametrize("zone", ["49 South", "49m", "UTM zone 49S", "EPSG:32749", "49 LS"])
def test_utm_zone_spellings(zone):
    assert utm_to_point(434085.168, 9165020.783, zone) == pytest.approx((LAT, LON), abs=CENTIMETRE)


def test_utm_zone_needs_a_hemisphere():
    with pytest.raises(InputError, match="hemisphere"):
        utm_to_point(434085, 9165020, "49")


@given(
    st.integers(-8999_000, 8999_000),
    st.integers(-17999_000, 17999_000),
    st.sampled_from(["{}°{}'{}\"{}", "{} {} {} {}", "{3}{0}:{1}:{2}", "{}-{}-{}{}"]),
    st.sampled_from([" ", ", ", ";", ","]),
    st.sampled_from(".,"),
)
def test_dms_round_trip(lat, lon, form, between, mark):
    def spell(hundredths, letters):
        minutes, seconds = divmod(abs(hundredths), 6000)
        seconds = f"{seconds / 100:.2f}".replace(".", mark)
        return form.format(*divmod(minutes, 60), seconds, letters[hundredths < 0])

    text = spell(lat, "NS") + between + spell(lon, "EW")
    assert parse_point(text) == pytest.approx((lat / 360_000, lon / 360_000), abs=1e-12)


@given(st.text() | st.text("0123456789 .,;-+°'\"NSEWLTdmse:/ſK", max_size=30))
def test_any_text_gives_a_place_or_our_error(text):
    with contextlib.suppress(InputError):
        lat, lon = parse_point(text)
        assert abs(lat) <= 90 and abs(lon) <= 180
    with contextlib.suppress(InputError):
        assert abs(parse_latitude(text)) <= 90


def test_an_accountants_negative_is_not_taken_for_north():
    with pytest.raises(InputError, match=r"Write -7\.55 or 7\.55"):
        parse_latitude("(7.55)")


def test_indonesian_letters_with_full_stops():
    assert parse_point("7°30' L.S. 110°15' B.T.") == (-7.5, 110.25)


@pytest.mark.parametrize("text", ["-7.5535 - 110.4025", "-7, 55; 110, 40"])
def test_a_loose_dash_or_comma_is_not_guessed(text):
    with pytest.raises(InputError):
        parse_point(text)
