"""A whole `link --json` process on a 50 km hop over 1" tiles, against importing its libraries."""

import json
import sys
import tempfile
from pathlib import Path

from common import PATHPROFILE, arguments, benchmark_terrain, medians, report

RADIO = ["--antenna", "A15S12HAC", "--power", "20", "--threshold", "-75"]


def main() -> bool:
    quick = arguments(__doc__).parse_args().quick
    with tempfile.TemporaryDirectory() as scratch:
        dem = benchmark_terrain(Path(scratch), arc_seconds=1)
        link = [*PATHPROFILE, "link", "-a", "0.35,10.8", "-b", "0.62,11.16", "--height", "300"]
        link += ["--freq", "15", "--dem", dem, "--offline", "--json"]
        imports = [sys.executable, "-c", "import numpy, pyproj, rasterio"]
        base, plain, radio = medians([imports, link, link + RADIO], 3 if quick else 21)
    print(
        f"{json.loads(plain.stdout)['distance_km']:.1f} km; the imports take {base.seconds:.3f} s"
    )
    print(
        f"with a radio and the climate maps, if installed: "
        f"{radio.seconds / base.seconds:.2f} times, {radio.peak_mb:.0f} MB"
    )
    fast = report("time over the imports'", plain.seconds / base.seconds, at_most=1.5)
    return report("memory, MB", plain.peak_mb, at_most=200) and fast


if __name__ == "__main__":
    sys.exit(not main())
