"""The page in a real browser. Set PATHPROFILE_SCREENSHOTS to a folder to keep a picture of each."""

import json
import os
import shlex
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlencode

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

from pathprofile.web import app
from tests.ground import write_hgt

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = '<img src=x onerror="window.hacked=1">&'
LAFOLLETTE, CARYVILLE = "36.38286,-84.11993", "36.29897,-84.22326"


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __call__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.browser.execute_script(
            "return document.querySelector(arguments[0])?.textContent ?? ''", selector
        )

    def until(self, condition):
        # Long enough for the kernels' first compilation on a busy machine.
        return WebDriverWait(self.browser, 180, 0.05).until(lambda _: condition())

    def shows(self, selector, words):
        self.until(
            lambda: (
                words in self.text(selector)
                and self("#result").get_attribute("aria-busy") == "false"
            )
        )

    def open(self, address, **state):
        self.browser.get("about:blank")
        self.browser.get(f"{address}/#{urlencode(state)}")
        self.until(lambda: self.text("#verdict"))

    def type(self, name, text):
        field = self(f'[name="{name}"]')
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text, Keys.TAB)

    def value(self, name):
        return self(f'[name="{name}"]').get_attribute("value")


@pytest.fixture
def page(browser, request, serve):
    yield Page(browser)
    if folder := os.environ.get("PATHPROFILE_SCREENSHOTS"):
        time.sleep(1)
        browser.save_screenshot(str(Path(folder) / f"{request.node.name}.png"))
    faults = [
        entry["message"] for entry in browser.get_log("browser") if entry["source"] != "network"
    ]
    browser.get("about:blank")
    assert not faults


@pytest.fixture
def demo(page, serve):
    page.open(serve())
    page.shows("#verdict", "clear")
    return page


def test_it_starts_on_the_demo_link_with_nothing_from_elsewhere(demo, run):
    assert demo.text("#figure-min-f1") == "4.97"
    demo.until(lambda: demo.all(".leaflet-tile-loaded"))
    loaded = demo.browser.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert all(name.startswith("http://127.0.0.1:") for name in loaded)
    assert demo.browser.execute_script(
        "const e = document.documentElement; return [e.scrollWidth, e.scrollHeight]"
    ) == [1366, 650]
    result = json.loads(run(*shlex.split(demo.text("#command"))[1:], "--json")[1])
    assert f"{result['budget']['a_to_b']['rsl_dbm']:.1f}" == demo.text("#figure-rsl")


def test_two_clicks_place_the_sites(page, serve, tmp_path):
    page.open(serve(dem=str(write_hgt(tmp_path))))
    page.shows("#reason", "Click the map")
    for x in -10, 10:
        ActionChains(page.browser).move_to_element_with_offset(
            page("#map"), x, 2 * x
        ).click().perform()
        page.until(lambda x=x: page.value("a" if x < 0 else "b"))
    page.shows("#command", "pathprofile link -a")
    (lat_a, lon_a), (lat_b, lon_b) = (map(float, page.value(end).split(",")) for end in "ab")
    assert 1 > lat_a > 0.5 > lat_b > 0 and 10 < lon_a < 10.5 < lon_b < 11


def test_the_result_follows_a_drag_before_it_ends_and_the_address_keeps_it(demo):
    before = demo.text("#figure-distance")
    ActionChains(demo.browser).click_and_hold(demo(".site-b")).move_by_offset(
        10, 20
    ).move_by_offset(10, 20).perform()
    demo.until(lambda: demo.text("#figure-distance") != before)
    ActionChains(demo.browser).release().perform()
    place = demo.value("b")
    demo.until(lambda: parse_qs(demo.browser.current_url.partition("#")[2]).get("b") == [place])
    demo.shows("#command", place.split(",")[0].rstrip("0"))
    after = demo.text("#figure-distance")
    demo.browser.refresh()
    demo.shows("#figure-distance", after)


def test_the_keyboard_moves_a_site_a_mast_and_the_profile_cursor(demo):
    demo('[data-for="height-b"]').send_keys(Keys.LEFT * 2)
    demo.shows("#verdict", "marginal")
    assert demo.value("height-b") == "28"
    demo(".site-a").send_keys(Keys.UP)
    demo.until(lambda: float(demo.value("a").split(",")[0]) > 36.199)
    demo('[data-for="k"]').send_keys(Keys.LEFT)
    demo.shows("#command", "--k 1.32")
    demo("#profile").send_keys(Keys.RIGHT * 10)
    assert demo.text("#readout").startswith("1.")


def test_hovering_on_the_profile_marks_the_map(demo):
    demo("#close-up").click()
    ActionChains(demo.browser).move_to_element(demo("#profile")).perform()
    a, b, mark = (demo(each).rect for each in (".site-a", ".site-b", "#map .cursor"))
    middle = [(a["y"] + b["y"] + a["height"]) / 2, mark["y"] + mark["height"] / 2]
    assert middle[1] == pytest.approx(middle[0], abs=0.05 * abs(a["y"] - b["y"]))
    assert "clearance" in demo.text("#readout")


def test_a_bad_coordinate_is_explained_beside_its_field(demo, run):
    demo.type("b", "36 75 00 N 84 11 00 W")
    demo.shows('[name="b"] + .fault', "75")
    assert demo.text(".fault") in run("link", "-a", "36,-84", "-b", demo.value("b"))[2]
    assert "No result" in demo.text("#verdict") and not demo("#details").is_displayed()
    demo.type("b", "36°22'58,3\" LU 84°07'11,7\" BB")
    demo.shows("#verdict", "obstructed")
    demo.type("height-b", "-4")
    demo.shows('.slider:has([name="height-b"]) + .fault', "-4 m")


def test_a_slow_reply_never_overwrites_a_newer_one(demo, monkeypatch):
    analyze, slowed = app.analyze, threading.Event()

    def slow(link, terrain):
        if link.b.antenna_agl_m == 9:
            time.sleep(0.7)
            slowed.set()
        return analyze(link, terrain)

    monkeypatch.setattr(app, "analyze", slow)
    demo.type("height-b", "90")
    assert slowed.wait(60)
    time.sleep(0.5)
    demo.shows("#command", "30/90")
    assert "clear" in demo.text("#verdict")


def test_markup_in_a_name_stays_text(demo, tmp_path):
    demo.type("name-a", MARKUP)
    demo.shows("#reason", MARKUP)
    (tmp_path / "l.csv").write_text(
        'name,lat_a,lon_a,lat_b,lon_b\n"{}",36.19833,-84.23056,{}\n'.format(
            MARKUP.replace('"', '""'), LAFOLLETTE
        )
    )
    demo("#file").send_keys(str(tmp_path / "l.csv"))
    demo.shows(".entry", MARKUP)
    demo.browser.execute_script(
        "document.querySelector('path.link.obstructed')"
        ".dispatchEvent(new MouseEvent('mouseover', {bubbles: true}))"
    )
    demo.shows(".leaflet-tooltip", MARKUP)
    assert (
        not demo.all('img[src="x"]') and demo.browser.execute_script("return window.hacked") is None
    )


def test_an_uploaded_network_is_drawn_and_a_click_opens_a_link(demo):
    demo("#file").send_keys(str(EXAMPLES / "sites.csv"))
    demo.shows("#panel", "Click a site")
    demo("#file").send_keys(str(EXAMPLES / "links_by_name.csv"))
    demo.shows("#panel", ": obstructed")
    assert len(demo.all("path.link.obstructed")) == len(demo.all(".entry.obstructed"))
    entry = demo(".entry.obstructed")
    entry.click()
    demo.shows("#verdict", "obstructed")
    assert demo.value("name-b") in entry.text


def test_a_dropped_file_that_is_no_list_is_explained(demo):
    demo.browser.execute_script(
        "const dataTransfer = new DataTransfer();"
        "dataTransfer.items.add(new File(['x,q\\n1,2'], 'odd.csv'));"
        "document.dispatchEvent(new DragEvent('drop', {dataTransfer, cancelable: true}))"
    )
    demo.shows(".problem", "odd.csv")


def test_one_click_sets_the_best_heights(demo):
    demo.type("b", LAFOLLETTE)
    demo.shows("#verdict", "obstructed")
    demo("#heights").click()
    demo.shows("#verdict", "clear")
    assert demo.value("height-b") in demo.text("#panel")


def test_one_click_finds_repeaters(demo):
    demo.type("b", CARYVILLE)
    demo.shows("#verdict", "obstructed")
    demo("#repeaters").click()
    demo.shows("#panel", "One repeater")
    assert len(demo.all(".pin.stop")) == len(demo.all(".entry")) > 0


def test_one_click_overlays_visibility_until_its_site_changes(demo):
    demo("#visibility").click()
    demo.until(lambda: demo.all(".leaflet-image-layer"))
    assert "Up to 10 m" in demo.text("#panel")
    if not os.environ.get("PATHPROFILE_SCREENSHOTS"):
        demo.type("height-a", "50")
        demo.until(lambda: not demo.all(".leaflet-image-layer"))


def test_downloads_in_indonesian(demo, tmp_path):
    demo.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    Select(demo("#lang")).select_by_value("id")
    demo.shows("#verdict", "bebas")
    assert demo.text("#repeaters") == "Cari repeater"
    for name, start in ("link.kmz", b"PK"), ("report.pdf", b"%PDF"):
        demo(f'[data-download="{name}"]').click()
        saved = tmp_path / f"Cross Mountain - Jacksboro {name}"
        demo.until(lambda saved=saved: saved.exists() and saved.stat().st_size)
        assert saved.read_bytes().startswith(start)


def test_a_tile_download_shows_progress(page, serve, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "tile.zip", "w") as archive:
        archive.write(write_hgt(tmp_path, shape=(3601, 3601)), "N00E010.hgt")
    body, seen = (tmp_path / "tile.zip").read_bytes(), threading.Event()

    class Mirror(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2])
            seen.wait(60)
            self.wfile.write(body[len(body) // 2 :])

    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as mirror:
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        monkeypatch.setenv("PATHPROFILE_MIRRORS", f"http://127.0.0.1:{mirror.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        page.open(serve(offline="no"))
        page.browser.execute_script("location.hash = 'a=0.2,10.5&b=0.3,10.5&height=40&freq=15'")
        page.until(lambda: "Downloading tile N00E010: 1" in page.text("#busy"))
        assert 0.3 < float(page("#busy progress").get_attribute("value")) < 0.6
        seen.set()
        page.shows("#figure-distance", "11.06")
        mirror.shutdown()
    assert not any(
        "openstreetmap" in tile.get_attribute("src") for tile in page.all("img.leaflet-tile")
    )


def test_no_verdict_stands_beside_half_typed_coordinates(demo):
    field, before = demo('[name="b"]'), demo.value("b")
    for text, verdict in (before, "clear"), (CARYVILLE, "obstructed"):
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text)
        demo.shows("#verdict", "No result")
        field.send_keys(Keys.ENTER)
        demo.shows("#verdict", verdict)


def test_a_surveyed_ground_stays_with_its_own_place(page, serve):
    state = {"a": "36.19833,-84.23056", "b": LAFOLLETTE, "height": 30, "freq": 15}
    page.open(serve(), **state, **{"ground-a": 1070, "ground-b": 320})
    page.shows("#command", "--ground 1070/320")
    page(".site-a").send_keys(Keys.UP)
    page.shows("#command", "--ground /320")
    page.type("b", CARYVILLE)
    page.shows("#command", "36.29897")
    assert "--ground" not in page.text("#command")


def test_a_list_tells_what_it_took_from_the_form_and_can_be_run_again(demo, tmp_path):
    (tmp_path / "l.csv").write_text(
        "name,lat_a,lon_a,lat_b,lon_b,Pylon\nUp - Down,36.19833,-84.23056,36.33008,-84.18382,3"
    )
    demo("#file").send_keys(str(tmp_path / "l.csv"))
    demo.shows("#panel", "Up - Down: clear")
    assert "Antenna height (m) was not found" in demo.text("#panel .warnings")
    assert "Columns not used: Pylon" in demo.text("#panel")
    demo(".entry").click()
    demo.shows("#command", '--title "Up - Down"')
    assert not demo(".edited").is_displayed()
    demo.type("clutter", "25")
    demo.shows("#verdict", "obstructed")
    assert demo(".edited").is_displayed()
    demo("#list-again").click()
    demo.shows("#panel", "Up - Down: obstructed")


def test_a_link_list_may_come_before_its_site_list(demo):
    demo("#file").send_keys(str(EXAMPLES / "links_by_name.csv"))
    demo.shows(".problem", "Open its site list next")
    demo("#file").send_keys(str(EXAMPLES / "sites.csv"))
    demo.shows("#panel", ": obstructed")
