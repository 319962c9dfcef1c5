"""`interference` on 1,000 links against `batch` on the same list: at most 10 times, under 2 GB.

The links are a backhaul tree between hilltops on the two benchmark tiles, all in one band. Each
takes one of sixteen 28 MHz channels at random, so that there is plenty to cure.
"""

import csv
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import PATHPROFILE, arguments, benchmark_terrain, measure, medians, report

from pathprofile import Terrain

CHANNELS_MHZ = [(14515 + 28 * n, 15005 + 28 * n) for n in range(16)]


def write_network(path: Path, terrain: Terrain, count: int) -> None:
    """Each new hilltop joins one of the three nearest before it, 2 km away or more."""
    rng = np.random.default_rng(6)
    middles = rng.uniform((0.03, 10.03), (0.97, 11.97), (count + 1, 1, 2))
    tried = middles + rng.uniform(-0.015, 0.015, (count + 1, 200, 2))
    tops = np.nanargmax(terrain.heights_m(tried[..., 0], tried[..., 1]), axis=1)
    places, is_high = tried[np.arange(count + 1), tops], [False]
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        header = "site_a lat_a lon_a site_b lat_b lon_b freq_mhz go_freq_mhz return_freq_mhz pol"
        table.writerow(header.split())
        for new in range(1, count + 1):
            km = 111 * np.hypot(*(places[:new] - places[new]).T)
            old = rng.choice(np.argsort(np.where(km < 2, np.inf, km))[:3])
            is_high.append(not is_high[old])
            pair = CHANNELS_MHZ[rng.integers(len(CHANNELS_MHZ))][:: -1 if is_high[old] else 1]
            ends = f"S{old}", *places[old].round(6), f"S{new}", *places[new].round(6)
            table.writerow((*ends, pair[0], *pair, rng.choice(["H", "V"])))


def main() -> int:
    quick = arguments(__doc__).parse_args().quick
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        dem, links = benchmark_terrain(folder / "dem"), folder / "links.csv"
        write_network(links, Terrain(dem), 100 if quick else 1000)
        shared = [links, "--dem", dem, "--offline", "--height", "50", "--antenna", "A15S06HAC"]
        shared += ["--radio", "generic-28MHz"]
        study = [*PATHPROFILE, "interference", *shared, "--json"]
        batch = [*PATHPROFILE, "batch", *shared, "--out", folder / "results.csv"]
        plain, whole = medians([batch, study], 1 if quick else 3)
        alone = measure([*study, "--no-proposal"])
    found = json.loads(whole.stdout)
    proposal = found["proposal"] or {"changes": [], "least_changes": 0, "failing": 0}
    print(
        f"{len(found['links']):,} links: batch {plain.seconds:.2f} s, interference "
        f"{whole.seconds:.2f} s ({alone.seconds:.2f} s without the proposal), "
        f"{found['paths_traced']:,} paths traced\n{found['failing']} links fail; "
        f"{len(proposal['changes'])} changes (at least {proposal['least_changes']} are needed) "
        f"leave {proposal['failing']}"
    )
    met = [
        report("interference / batch", whole.seconds / plain.seconds, at_most=10),
        report("peak memory, MB", whole.peak_mb, at_most=2000),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
