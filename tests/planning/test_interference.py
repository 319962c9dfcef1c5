"""Interference against closed forms, and against plain loops over every pair and every plan."""

import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pathprofile.analysis.analyze import analyze
from pathprofile.errors import InputError
from pathprofile.model.climate import Climate, Design
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.interference import (
    ChannelledLink,
    InterferenceRules,
    analyze_interference,
)
from pathprofile.planning.interference.moves import Moves
from pathprofile.planning.interference.network import Network
from pathprofile.readers.adf import read_pattern
from pathprofile.terrain.terrain import Terrain
from tests.ground import GEOD, write_hgt

DISH = Antenna(gain_dbi=37, diameter_m=0.6, front_to_back_db=60, xpd_db=30)
RADIO = Radio(power_dbm=20, threshold_dbm=-75, bandwidth_mhz=28, noise_figure_db=5)
NOISE_DBM = 10 * math.log10(1.38e-23 * 290 * 28e6) + 35
ONE, NEXT, FAR = (14.5, 15.0), (14.528, 15.028), (14.7, 15.2)


def site(east_km, north_km):
    return Site(0.5 + north_km / 110.57, 10.5 + east_km / 111.32, 60, antenna=DISH, radio=RADIO)


def hop(a, b, channel=ONE, radio=RADIO, gas_loss_db=0, **design):
    a, b = (replace(site(*end), radio=radio) for end in (a, b))
    design = Design(method="vigants", terrain_factor=1, gas_loss_db=gas_loss_db, **design)
    return ChannelledLink(Link(a, b, 15, design=design, climate=Climate(use_maps=False)), *channel)


def tuned(each, channel=None, polarization=None, power_db=0):
    link = each.link
    a, b = (replace(s, radio=replace(s.radio, power_dbm=20 + power_db)) for s in (link.a, link.b))
    design = replace(link.design, polarization=polarization or link.design.polarization)
    go, back = channel or (each.go_ghz, each.return_ghz)
    return replace(each, link=replace(link, a=a, b=b, design=design), go_ghz=go, return_ghz=back)


@pytest.fixture(scope="module")
def level(tmp_path_factory):
    return Terrain(write_hgt(tmp_path_factory.mktemp("level")))


def listed(links, terrain, **rules):
    return analyze_interference(links, terrain, InterferenceRules(**rules), propose=False)


def at_b(links, terrain, **rules):
    return listed(links, terrain, **rules).outcome.links[0].victims[1]


@pytest.mark.parametrize(
    ("other", "ci_db"),
    [
        ({}, 0),
        ({"polarization": "H"}, 30 - 10 * math.log10(2)),
        ({"dual_polar": True}, -10 * math.log10(1.002)),
        ({"channel": NEXT}, 30 + 20 * math.log10(14.528 / 14.5)),
        ({"channel": (14.514, 15.014)}, -10 * math.log10(0.5005 * (14.5 / 14.514) ** 2)),
        ({"radio": replace(RADIO, bandwidth_mhz=56, power_dbm=23)}, 10 * math.log10(2) - 3),
        ({"channel": FAR}, None),
    ],
)
def test_two_links_on_one_path(level, other, ci_db):
    found = at_b([hop((0, 0), (8, 0)), hop((0, 0), (8, 0), **other)], level)
    assert found.ci_db == (None if ci_db is None else pytest.approx(ci_db, abs=1e-4))


def test_degradation_comes_off_the_margin_as_in_link(level):
    victim = hop((0, 0), (8, 0))
    found = at_b([victim, hop((0, 0), (8, 0), NEXT)], level)
    raised_db = 10 * math.log10(1 + 10 ** ((found.interference_dbm - NOISE_DBM) / 10))
    assert found.degradation_db == pytest.approx(raised_db)
    for db, margin_db, annual_pct in (
        (0, found.clean_margin_db, found.clean_annual_pct),
        (raised_db, found.margin_db, found.annual_pct),
    ):
        b = replace(victim.link.b, radio=replace(RADIO, degradation_db=db))
        alone = analyze(replace(victim.link, b=b, frequency_ghz=14.5), level)
        outage = alone.prediction.availability.a_to_b
        assert (margin_db, 100 - annual_pct) == pytest.approx(
            (outage.flat_margin_db, outage.total_pct)
        )


def test_a_degradation_that_is_given_adds_as_a_power(level):
    links = [hop((0, 0), (8, 0)), hop((0, 0), (8, 0), NEXT)]
    plain = at_b(links, level)
    found = at_b([hop((0, 0), (8, 0), radio=replace(RADIO, degradation_db=3)), links[1]], level)
    total_db = 10 * math.log10(10**0.3 + 10 ** ((plain.interference_dbm - NOISE_DBM) / 10))
    assert found.margin_db == pytest.approx(plain.clean_margin_db - total_db)


def test_antennas_at_one_site_couple_by_the_isolation_and_clash(level):
    links = [hop((0, 0), (8, 0)), hop((8, 0.02), (8, 9)), hop((8, 0), (16, 0), (23.0, 22.0))]
    outcome = listed(links, level, site_isolation_db=95).outcome
    (offender,) = outcome.links[0].victims[1].offenders
    assert (offender.same_site, offender.level_dbm) == (True, pytest.approx(20 - 95))
    (clash,) = outcome.clashes
    assert (len(clash.high), len(clash.low), clash.lon) == (1, 1, links[0].link.b.lon)
    assert not listed([links[0], tuned(links[1], ONE[::-1])], level).outcome.clashes


def test_a_proposal_does_not_move_a_clash_to_another_site(level):
    # The middle link clashes at its west end, and swapping its ends would clash at its east end.
    links = [hop((0, 0), (8, 0)), hop((8, 0), (8, 9)), hop((0, 9), (8, 9))]
    moves = Moves(Network(links, level, InterferenceRules(), lambda *_: None)).of(1)
    assert moves and all(each.go_ghz < each.return_ghz for each in moves)


def test_a_second_channel_needs_a_row_of_its_own():
    with pytest.raises(InputError, match="row of its own"):
        hop((0, 0), (8, 0), frequency_spacing_mhz=168)


def test_a_link_on_one_frequency_does_not_interfere_with_itself(level):
    study = listed([hop((0, 0), (8, 0), (5.8, 5.8))], level)
    assert [each.interference_dbm for each in study.outcome.links[0].victims] == [None, None]


def test_a_makers_pattern_replaces_f699(level):
    pattern = read_pattern(Path(__file__).parents[2] / "examples/dish.adf")
    turned = 8 * math.cos(math.radians(25)), 8 * math.sin(math.radians(25))
    for polarization, ci_db in ("V", 36), ("H", -10 * math.log10(10**-6.6 + 10**-5.227)):
        other = hop((0, 0), turned, polarization=polarization)
        found = at_b([hop((0, 0), (8, 0)), replace(other, patterns=(pattern, None))], level)
        assert found.ci_db == pytest.approx(ci_db, abs=0.01)  # `site` is good to 0.01°.


def test_missing_ground_and_assumed_trees_never_lower_the_interference(tmp_path):
    links = [hop((0, 0), (8, 0)), hop((-12, 0), (-9, 0))]

    def study(name, *walls, links=links):
        heights = np.full((1201, 1201), 100)
        for col, height_m in walls:
            heights[:, col : col + 3] = height_m
        (tmp_path / name).mkdir()
        found = listed(links, Terrain(write_hgt(tmp_path / name, heights=heights)))
        return found.outcome.links[0].victims[1].interference_dbm, found.warnings

    clear, _ = study("clear")
    wooded = Surroundings(clutter_m=55)
    trees = [replace(each, link=replace(each.link, surroundings=wooded)) for each in links]
    assert study("trees", links=trees)[0] == clear
    void, warnings = study("void", (550, -32768))
    assert void == clear and any("counts as unobstructed" in each for each in warnings)
    wall, both = study("wall", (530, 200)), study("both", (530, 200), (550, -32768))
    assert wall[0] <= both[0] + 1e-6 < clear - 20


def test_a_link_with_missing_ground_still_interferes(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[:, 468:473] = -32768
    links = [hop((0, 0), (8, 0)), hop((-12, 0), (-9, 0))]
    study = listed(links, Terrain(write_hgt(tmp_path, heights=heights)))
    victim, other = study.outcome.links
    assert victim.victims[1].ci_db == pytest.approx(20 * math.log10(20 / 8), abs=0.01)
    assert other.annual_pct is None and not other.passes


def gains(own, aim, other, ghz, terrain):
    """F.699 as printed, at the angle between two rays as `link` reports them."""
    rays = []
    for to in aim, other:
        end = analyze(Link(replace(own, radio=None), replace(to, radio=None), ghz), terrain).a
        turn, rise = math.radians(end.azimuth_deg), math.radians(end.elevation_deg)
        rays.append(
            (math.cos(rise) * math.sin(turn), math.cos(rise) * math.cos(turn), math.sin(rise))
        )
    off, x = math.degrees(math.acos(min(np.dot(*rays), 1))), 0.6 * ghz / 0.299792458
    first = 2 + 15 * math.log10(x)
    if off < 20 / x * math.sqrt(37 - first):
        co = 37 - 0.0025 * (x * off) ** 2
    elif off < 48:
        co = first if off < 100 / x else 52 - 10 * math.log10(x) - 25 * math.log10(off)
    else:
        co = 10 - 10 * math.log10(x) if off < 140 else 37 - 60
    return 10 ** (co / 10), 10 ** (min(co, 7) / 10)


def test_every_pair_one_by_one_over_hills(tmp_path):
    rows, cols = np.ogrid[:1201, :1201]
    hills = 300 + 45 * np.sin(rows / 9) * np.cos(cols / 13) + 25 * np.sin((rows + cols) / 5)
    terrain, rng = Terrain(write_hgt(tmp_path, heights=hills)), np.random.default_rng(3)
    links = [
        hop(a, a + rng.uniform(-5, 5, 2), channel, gas_loss_db=None, polarization="HV"[n % 2])
        for n, (a, channel) in enumerate(
            zip(rng.uniform(-6, 6, (9, 2)), [ONE, ONE, ONE[::-1], ONE, NEXT] * 2, strict=False)
        )
    ]
    ends = [
        (each.link, own, far, sent, heard)
        for each in links
        for own, far, sent, heard in (
            (each.link.a, each.link.b, each.go_ghz, each.return_ghz),
            (each.link.b, each.link.a, each.return_ghz, each.go_ghz),
        )
    ]
    study = listed(links, terrain)
    victims = [victim for each in study.outcome.links for victim in each.victims]
    pairs, shielded = 0, 0
    for victim, (link, own, far, _, heard) in zip(victims, ends, strict=True):
        total_mw = 0
        for other, sender, aim, ghz, _ in ends:
            if other is link or abs(ghz - heard) > 0.03:
                continue
            path = Link(replace(sender, radio=None), replace(own, radio=None), ghz)
            budget = analyze(path, terrain).prediction.budget
            (co, cross), (rx_co, rx_cross) = (
                gains(*ray, ghz, terrain) for ray in ((sender, aim, own), (own, far, sender))
            )
            gain = co * rx_co
            if other.design.polarization != link.design.polarization:
                gain = min(gain, co * rx_cross + cross * rx_co)
            total_mw += (
                100 * gain * 10 ** (-budget.path_loss_db / 10) * (1 if ghz == heard else 1e-3)
            )
            pairs, shielded = pairs + 1, shielded + (budget.diffraction_db > 10)
        raised_db = 10 * math.log10(1 + total_mw / 10 ** (NOISE_DBM / 10))
        # Above: the floor's 0.043 dB, and the crests between cell edges that `link` adds.
        assert -0.01 < victim.degradation_db - raised_db < 0.06
    assert shielded > 20 and max(each.degradation_db for each in victims) > 5
    assert 0 < study.paths_traced < pairs / 2


def star(count, **design):
    """Links from one hub, 6° apart, all on one channel."""
    spokes = (GEOD.fwd(0, 0, 6 * n, 8000)[:2] for n in range(count))
    return [hop((0, 0), (111.32 * x, 110.57 * y), polarization="V", **design) for x, y in spokes]


def applied(links, proposal):
    return [
        tuned(each, after.setting.sent_ghz, after.setting.polarization, after.setting.power_db)
        for each, after in zip(links, proposal.outcome.links, strict=True)
    ]


def cures_by_brute_force(links, terrain, channels, count):
    """Whether any `count` changes of channel or polarization leave no link failing."""
    ways = [{"polarization": "H"}, *({"channel": c} for c in channels)]
    for plan in itertools.combinations(itertools.product(range(len(links)), ways), count):
        changed = list(links)
        for index, way in plan:
            changed[index] = tuned(changed[index], **way)
        if not listed(changed, terrain).outcome.failing:
            return True
    return False


# In the last, the greedy search alone takes four changes where three will do.
@pytest.mark.parametrize(("count", "km", "seed"), [(3, 1, 0), (3, 1, 2), (4, 4, 1), (5, 4, 2)])
def test_no_shorter_plan_exists(level, count, km, seed):
    rng, channels = np.random.default_rng(seed), (ONE, FAR, (14.6, 15.1))
    links = [
        hop(km * rng.uniform(-1, 1, 2), rng.uniform((5, -5), (9, 5)), polarization="V")
        for _ in range(count)
    ]
    proposal = analyze_interference(links, level, InterferenceRules(channels=channels)).proposal
    assert proposal.is_fewest
    assert not listed(applied(links, proposal), level).outcome.failing
    assert not cures_by_brute_force(links, level, channels[1:], len(proposal.changes) - 1)


def test_the_link_that_harms_all_the_others_is_the_one_changed(level):
    hub = hop((0, 0), (8, 0), (14.528, 15.028))
    links = [hop((0, 0), (8, 0), (14.472, 14.972)), hub, hop((0, 0), (8, 0), (14.584, 15.084))]
    rules = InterferenceRules(channels=((14.8, 15.3), (14.9, 15.4)))
    proposal = analyze_interference(links, level, rules).proposal
    assert [each.link for each in proposal.changes] == [1] and proposal.cures


def test_the_recomputed_result_is_that_of_the_changed_list(level):
    links = star(4, target_pct=99.999)
    rules = InterferenceRules(channels=(ONE, FAR, (14.6, 15.1), (14.8, 15.3)))
    proposal = analyze_interference(links, level, rules).proposal
    again = listed(applied(links, proposal), level).outcome
    assert proposal.cures and all(each.annual_pct >= 99.999 for each in again.links)
    for promised, found in zip(proposal.outcome.links, again.links, strict=True):
        for one, other in zip(promised.victims, found.victims, strict=True):
            assert one.margin_db == pytest.approx(other.margin_db, abs=1e-6)


def test_polarization_cures_a_shared_path_when_no_channel_is_free(level):
    links = [hop((0, 0), (8, 0), target_pct=99.9), hop((0, 0), (8, 0), target_pct=99.9)]
    proposal = analyze_interference(links, level).proposal
    assert [each.kind for each in proposal.changes] == ["polarization"] and proposal.is_fewest


def test_power_is_raised_only_where_allowed_and_only_as_needed(level):
    weak = hop((0, 0), (8, 0), radio=replace(RADIO, power_dbm=-5))
    links = [weak, hop((0, 0), (0, 8), (14.528, 15.028), replace(RADIO, power_dbm=36))]
    raised_db = at_b(links, level).degradation_db
    assert 2 < raised_db < 3
    assert not analyze_interference(links, level).proposal.cures
    links[0] = replace(weak, max_power_dbm=10)
    (change,) = analyze_interference(links, level).proposal.changes
    assert (change.link, change.kind, change.new_dbm) == (0, "power", (-3, -3))


def test_a_hopeless_network_says_so(level):
    proposal = analyze_interference(star(4), level).proposal
    assert not proposal.cures and not proposal.is_fewest
    assert "No plan was found" in proposal.summary


def test_a_target_that_is_missed_anyway_is_not_blamed_on_interference(level):
    study = listed([hop((0, 0), (25, 0), target_pct=99.9999)], level)
    assert not study.outcome.failing and study.outcome.links[0].target_pct is None
    assert any("missed even without interference" in each for each in study.warnings)


def test_bad_input_is_named(level):
    with pytest.raises(InputError, match="A has no bandwidth"):
        hop((0, 0), (8, 0), radio=replace(RADIO, bandwidth_mhz=None))
    with pytest.raises(InputError, match="not in one band"):
        hop((0, 0), (8, 0), (14.5, 1.5))
    with pytest.raises(InputError, match="0 links"):
        analyze_interference([], level)
