"""What a prediction advises, and what it doubts of its equipment."""

import json

import pytest

from tests.ground import write_hgt

RADIO = "--power 20 --threshold -70"


@pytest.fixture
def link(run, tmp_path):
    hop = "link -a 0.05,10.05 -b 0.32,10.335 --height 400 --freq 6 --json --rain-zone P --dn1 -700"
    rest = "--area-roughness", 10, "--dem", write_hgt(tmp_path)
    return lambda more, *dem: json.loads(run(*hop.split(), *more.split(), *dem, *rest)[1])


def test_the_advised_dish_passes_beside_a_small_diversity_antenna(link, shared):
    given = f"{RADIO} --diversity-spacing 8 --diversity-gain 32 --target 99.99"
    hills = "--dem", shared / "terrain/srtm3/N00E010.hgt"
    advised = link(f"{given} --dish 0.9", *hills)["availability"]["target"]["antenna"]
    assert link(f"{given} --antenna {advised}", *hills)["availability"]["annual_pct"] >= 99.99


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (f"{RADIO} --gain 50 --dish 0.6", "more than a perfect dish"),
        ("--power 20 --gain 40 --threshold -100 --bandwidth 56 --noise-figure 5", "own noise"),
        ("--radio generic-28MHz --dish 0.6", "is under 99 %"),
    ],
)
def test_a_doubtful_figure_is_told(link, more, words):
    assert any(words in each for each in link(more)["warnings"])


def test_a_generic_radios_capacity_follows_its_bandwidth(link):
    both = (link(f"--radio generic-28MHz --dish 3 --bandwidth {mhz}") for mhz in (28, 56))
    narrow, wide = (each["availability"]["modulations"][0] for each in both)
    assert wide["capacity_mbps"] == 2 * narrow["capacity_mbps"]
