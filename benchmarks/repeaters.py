"""A repeater search round a 40 km path over 1" terrain, against one `link --json` process."""

import json
import sys
import tempfile
from pathlib import Path

from common import PATHPROFILE, arguments, benchmark_terrain, medians, report

# The second leaves no single place, so that pairs are searched too.
CASES = {"default": [], "low masts": ["--height", "15", "--max-height", "15"]}


def main() -> bool:
    quick = arguments(__doc__).parse_args().quick
    with tempfile.TemporaryDirectory() as scratch:
        dem = benchmark_terrain(Path(scratch), arc_seconds=1)
        link = ["-a", "0.4,10.8", "-b", "0.6,11.1", "--height", "60", "--freq", "15"]
        link += ["--dem", dem, "--offline", "--json"]
        searches = [[*PATHPROFILE, "repeaters", *link, *more] for more in CASES.values()]
        base, *runs = medians([[*PATHPROFILE, "link", *link], *searches], 1 if quick else 5)
    print(f"{json.loads(base.stdout)['distance_km']:.1f} km; link takes {base.seconds:.2f} s")
    met = []
    for case, run in zip(CASES, runs, strict=True):
        found = json.loads(run.stdout)
        print(f"{case}: {found['search']['area_km2']:.0f} km². {found['reason']}")
        met.append(report("time over link's", run.seconds / base.seconds, at_most=30))
        met.append(report("memory, MB", run.peak_mb, at_most=2000))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
