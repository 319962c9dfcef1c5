import io
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from pathprofile import Criteria, InputError, Link, Rule, Site, Terrain, analyze
from pathprofile.messages import Message
from pathprofile.planning.side_view import side_view
from pathprofile.writers import profile_plot as module
from pathprofile.writers.plot_style import _SETTINGS, render
from pathprofile.writers.profile_plot import profile_plot
from tests.ground import write_hgt

NASTY = r"AT&T <b>]]> $5 $\frac$"


@pytest.fixture(scope="module")
def over(tmp_path_factory):
    """Analyse along 0.5° N: a plain at 100 m, one 2,100 m post at 10.3° E, a void at 10.8° E."""
    heights = np.full((1201, 1201), 100)
    heights[:, 360], heights[:, 960:964] = 2100, -32768
    terrain = Terrain(write_hgt(tmp_path_factory.mktemp("dem"), heights=heights))

    def over(west, east, names=("", ""), **more):
        a, b = Site(0.5, west, 90, names[0]), Site(0.5, east, 90, names[1])
        return analyze(Link(a, b, 6, **more), terrain)

    return over


def figure_of(result):
    figures = []
    render(
        lambda figure: (module._draw(result, str, figure), figures.append(figure)), "png", dpi=100
    )
    return figures[0]


def words(result, translate=str):
    pdf = profile_plot(result, "pdf", translate)
    return PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


@pytest.mark.parametrize("fmt", ["png", "svg", "pdf"])
def test_same_bytes_in_any_thread_and_under_any_style(over, fmt):
    result = over(10.4, 10.5)
    plain = profile_plot(result, fmt)
    with (
        matplotlib.rc_context({"text.usetex": True, "font.size": 30}),
        ThreadPoolExecutor() as pool,
    ):
        assert set(pool.map(profile_plot, [result] * 2, [fmt] * 2)) == {plain}
        assert matplotlib.rcParams["font.size"] == 30
    if fmt == "png":
        assert Image.open(io.BytesIO(plain)).size == (1600, 960)


def test_names_stay_text_and_the_deciding_point_is_labelled(over):
    text = words(over(10.2, 10.4, (NASTY, "B")))
    assert NASTY in text and "OBSTRUCTED" in text
    assert "11.13 km: clearance" in text  # 0.1° of longitude


def test_every_label_is_translated_and_no_name_is(over):
    seen = []
    text = words(over(10.7, 10.9, ("Ground", "Zed")), lambda label: seen.append(label) or "xx")
    assert all(isinstance(label, Message) for label in seen)
    assert set(
        "".join(c if c.isalpha() else " " for c in text).lower().replace("xx", " ").split()
    ) == {
        "ground",
        "zed",
    }


def test_missing_and_filled_ground_are_named(over):
    assert "Ground unknown at 11.04-11.50 km" in words(over(10.7, 10.9))
    filled = over(10.7, 10.9, criteria=Criteria(fill_voids=True))
    assert "Voids interpolated at 11.04-11.50 km" in words(filled)
    assert "ground unknown" in words(over(10.801, 10.9))
    assert "UNKNOWN" in words(over(10.8005, 10.802))


def test_thinning_keeps_a_lone_post_and_the_edges_of_a_void(over):
    result = over(10.01, 10.99)
    view = side_view(result, columns=20)
    assert len(view.at_km) < 100
    assert np.nanmax(view.top_m) == pytest.approx(2100)
    (void,) = result.profile.unknown_stretches
    missing = view.at_km[np.isnan(view.ground_m)]
    assert missing[[0, -1]] == pytest.approx([void.start_km, void.end_km])


def test_the_earth_curves_under_a_straight_ray(over):
    result = over(10.35, 10.75, criteria=Criteria(rules=(Rule(k=1),)))
    (axes,) = figure_of(result).axes
    ray = next(line for line in axes.lines if line.get_color() == module.BLUE)
    ground = next(line for line in axes.lines if line.get_color() == module._GROUND_EDGE)
    assert ray.get_ydata() == pytest.approx(190)
    assert ground.get_ydata().max() == pytest.approx(100 + result.distance_km**2 / 8 / 6.371)


def test_a_mountain_gets_a_close_up_of_the_zone(over):
    result = over(10.2, 10.4)
    whole, close = figure_of(result).axes
    radius_m = (0.05 * result.distance_km * 1000) ** 0.5 / 2
    assert whole.get_ylim()[1] > 2100
    assert 2 * radius_m < np.ptp(close.get_ylim()) < 8 * radius_m


@pytest.mark.parametrize("name", ["W" * 60, "東京タワー Москва برج " * 50, "two\nlines\x00\udc80"])
def test_no_name_overlaps_or_leaves_the_page(over, name):
    figure = figure_of(over(10.2, 10.4, (name, name)))
    parts = [*figure.texts, *figure.legends, *figure.axes[0].texts]
    with matplotlib.rc_context(_SETTINGS):
        boxes = [each.get_window_extent() for each in parts]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]


def test_unknown_format(over):
    with pytest.raises(InputError, match="png, svg or pdf"):
        profile_plot(over(10.4, 10.5), "jpg")
