"""Routes over level ground, against sums done by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pathprofile.analysis.analyze import analyze
from pathprofile.errors import InputError
from pathprofile.model.climate import Climate, Design
from pathprofile.model.link import Link, Site
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import Obstacle, Surroundings
from pathprofile.planning.route import Repeater, analyze_route
from pathprofile.terrain.terrain import Terrain
from tests.ground import GEOD, write_hgt

GHZ, WAVE_M = 8.0, 0.299792458 / 8
KIT = {"antenna": Antenna(gain_dbi=40), "radio": Radio(power_dbm=27, threshold_dbm=-85)}
DESIGN = Design(method="vigants", terrain_factor=1, climate_factor=0.5, gas_loss_db=0)


def place(azimuth_deg, km, **more):
    """Measured from the first repeater."""
    lon, lat, _ = GEOD.fwd(10.5, 0.5, azimuth_deg, 1000 * km)
    return Site(lat, lon, 80, **more)


HILL = place(0, 0)
LINK = Link(
    place(200, 20, **KIT, loss_db=1),
    place(280, 3, **KIT, loss_db=2),
    GHZ,
    design=DESIGN,
    climate=Climate(use_maps=False),
)


@pytest.fixture(scope="module")
def level(tmp_path_factory):
    return Terrain(write_hgt(tmp_path_factory.mktemp("level")))


def fsl(km):
    return 92.45 + 20 * math.log10(GHZ * km)


def vigants_pct(km, margin_db):
    return 100 * 6e-7 * 0.5 * GHZ * km**3 * 10 ** (-margin_db / 10)


def test_a_reflector_by_hand(level):
    repeater = Repeater(HILL, "reflector", size_m=(4, 3), passive_loss_db=0.3)
    route = analyze_route(LINK, [repeater], level).route
    (hop,) = route.hops
    (found,) = hop.passives
    area_m2 = 12 * math.cos(math.radians(40))
    gain_db = 20 * math.log10(4 * math.pi * area_m2 / WAVE_M**2)
    rsl_dbm = 27 + 80 - 3 - fsl(20) - fsl(3) + gain_db - 0.3
    # The rays dip by under 0.07°, and the near field takes under 0.01 dB.
    assert found.facing[:3] == pytest.approx((80, 240, 0), abs=0.06)
    assert found.inverse_k == pytest.approx(math.pi * WAVE_M * 3000 / (4 * area_m2), rel=1e-4)
    assert not found.in_near_field
    assert hop.rsl_dbm == pytest.approx(rsl_dbm, abs=0.01)
    outage_pct = vigants_pct(20, rsl_dbm + 85) + vigants_pct(3, rsl_dbm + 85)
    assert 100 - route.annual_pct == pytest.approx(outage_pct, rel=0.003)


def test_back_to_back_dishes_by_hand(level):
    sides = (replace(HILL, antenna=Antenna(gain_dbi=gain)) for gain in (44, 41))
    repeater = Repeater(next(sides), "back-to-back", onward=next(sides), passive_loss_db=1)
    (hop,) = analyze_route(LINK, [repeater], level).route.hops
    assert hop.rsl_dbm == pytest.approx(27 + 80 - 3 - fsl(20) - fsl(3) + 85 - 1, abs=0.01)


def test_two_reflectors_far_apart_add_their_gains(level):
    second = place(280, 3)
    lon, lat, _ = GEOD.fwd(second.lon, second.lat, 40, 4000)
    link = replace(LINK, b=replace(LINK.b, lat=lat, lon=lon))
    both = [Repeater(s, "reflector", size_m=(3, 3), passive_loss_db=0) for s in (HILL, second)]
    (hop,) = analyze_route(link, both, level).route.hops
    gain_db = sum(
        20 * math.log10(4 * math.pi * 9 * math.cos(math.radians(angle / 2)) / WAVE_M**2)
        for angle in (80, 60)
    )
    # Each face is a little inside the other's near field.
    assert hop.budget.path_loss_db == pytest.approx(fsl(20) + fsl(3) + fsl(4) - gain_db, abs=0.03)


def test_active_hops_are_links_and_their_outages_add(level):
    link = replace(LINK, climate=Climate(rain_zone="P", use_maps=False))
    route = analyze_route(link, [Repeater(HILL, frequency_ghz=23, polarization="H")], level).route
    first = replace(link, b=replace(link.b, lat=0.5, lon=10.5))
    second = replace(link, a=replace(link.a, lat=0.5, lon=10.5), frequency_ghz=23)
    second = replace(second, design=replace(DESIGN, polarization="H"))
    outages = [
        100 - analyze(hop, level).prediction.availability.annual_pct for hop in (first, second)
    ]
    assert min(outages) > 0
    assert 100 - route.annual_pct == pytest.approx(sum(outages))


def test_rain_on_a_passive_hop_is_for_its_whole_length(level):
    link = replace(LINK, climate=Climate(rain_zone="P", use_maps=False))
    (hop,) = analyze_route(link, [Repeater(HILL, "reflector")], level).route.hops
    straight = analyze(replace(link, b=place(20, 3, **KIT)), level)
    assert hop.rain_001_db == pytest.approx(straight.prediction.rain.loss_001_db)


@pytest.mark.parametrize("km", [3, 0.15])
def test_the_size_needed_just_gives_the_margin(level, km):
    link = replace(LINK, b=place(280, km, **KIT), design=replace(DESIGN, wanted_margin_db=40))

    def hop(size_m):
        return analyze_route(link, [Repeater(HILL, "reflector", size_m=size_m)], level).route.hops[
            0
        ]

    width_m, height_m = hop((4, 3)).needed[0].size_m
    assert width_m / height_m == pytest.approx(4 / 3)
    assert 40 <= hop((width_m, height_m)).flat_margin_db < 40.01
    assert hop((0.99 * width_m, 0.99 * height_m)).flat_margin_db < 40


def test_no_reflector_beats_free_space_by_much_however_large(level):
    link = replace(LINK, b=place(280, 0.15, **KIT), design=replace(DESIGN, wanted_margin_db=62))
    study = analyze_route(
        link, [Repeater(HILL, "reflector", size_m=(12, 9), passive_loss_db=0)], level
    )
    (hop,) = study.route.hops
    assert hop.needed == ()
    assert hop.budget.path_loss_db == pytest.approx(fsl(20.15), abs=1)  # Fresnel's ripple.
    assert any("near field" in each for each in study.warnings)


def test_the_comparison_has_each_kind_and_the_direct_hop_is_the_link(level):
    study = analyze_route(LINK, [Repeater(HILL, "back-to-back"), Repeater(place(300, 1))], level)
    kinds = [each.kind for each in study.comparison]
    assert kinds == ["direct", "active", "back-to-back", "reflector", "mixed"]
    assert [len(each.hops) for each in study.comparison] == [1, 3, 1, 1, 2]
    assert study.comparison[0].annual_pct == analyze(LINK, level).prediction.availability.annual_pct


@pytest.mark.parametrize("kind", ["active", "back-to-back", "reflector"])
@pytest.mark.parametrize(("height_m", "verdict"), [(400, "obstructed"), (-32768, "unknown")])
def test_a_route_is_only_as_clear_as_its_worst_leg(tmp_path, kind, height_m, verdict):
    heights, spot = np.full((1201, 1201), 100), place(280, 1.5)
    row, col = round((1 - spot.lat) * 1200), round((spot.lon - 10) * 1200)
    heights[row - 2 : row + 3, col - 2 : col + 3] = height_m
    terrain = Terrain(write_hgt(tmp_path, heights=heights))
    study = analyze_route(LINK, [Repeater(HILL, kind)], terrain)
    assert [leg.verdict for leg in study.route.legs] == ["clear", verdict]
    assert study.route.verdict == verdict
    assert "R1 - B" in study.reason
    if verdict == "unknown":
        assert study.route.annual_pct is study.route.weakest_hop is None
    else:
        assert study.route.hops[-1].budget.diffraction_db > 30


def test_an_obstacle_on_the_direct_path_stays_where_it_stands(level):
    tower = Surroundings(obstacles=(Obstacle(height_m=150, at_km=21),))
    link = replace(LINK, b=place(20, 3, **KIT), surroundings=tower)
    legs = analyze_route(link, [Repeater(HILL)], level).route.legs
    assert [leg.verdict for leg in legs] == ["clear", "obstructed"]
    assert legs[1].clearance.tightest.at_km == pytest.approx(1, abs=0.02)


def test_a_route_without_radios_still_has_its_geometry(level):
    link = Link(place(200, 20), place(280, 3), GHZ)
    study = analyze_route(link, [Repeater(HILL, "reflector")], level)
    assert study.route.verdict == "clear"
    assert study.route.hops[0].budget.path_loss_db > fsl(23)
    assert all(each.annual_pct is None for each in study.comparison)


@pytest.mark.parametrize(
    ("repeaters", "words"),
    [
        ([], "0 repeaters"),
        ([Repeater(LINK.a)], "A and R1 are at the same place"),
        ([Repeater(HILL), Repeater(place(0, 1)), Repeater(HILL)], "R1 and R3 are at the same"),
        ([Repeater(replace(HILL, lon=-10.5))], "R1 is 23.. km from A"),
        ([Repeater(place(0, km), "reflector") for km in (0, 1, 2)], "3 reflectors in a row"),
    ],
)
def test_bad_routes_are_named(level, repeaters, words):
    with pytest.raises(InputError, match=words):
        analyze_route(LINK, repeaters, level)
