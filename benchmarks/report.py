"""One link's PDF report against its plot alone, and the memory of a 200-link report."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import PATHPROFILE, arguments, benchmark_terrain, measure, medians, report

RADIO = ["--freq", "15", "--antenna", "A15S12HAC", "--radio", "generic-28MHz", "--rain-zone", "P"]


def write_links(path: Path, count: int) -> Path:
    """Hops of up to 45 km, spread over both tiles."""
    random = np.random.default_rng(1)
    a = random.uniform((0.3, 10.3), (0.7, 11.7), (count, 2))
    ends = np.column_stack((a, a + random.uniform(-0.29, 0.29, (count, 2))))
    np.savetxt(path, ends, "%.5f", ",", header="lat_a,lon_a,lat_b,lon_b", comments="")
    return path


def main() -> bool:
    quick = arguments(__doc__).parse_args().quick
    count = 6 if quick else 200
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        dem = benchmark_terrain(folder / "dem", arc_seconds=1)
        shared = [*RADIO, "--height", "300", "--dem", dem, "--offline"]
        link = [*PATHPROFILE, "link", "-a", "0.35,10.8", "-b", "0.62,11.16", *shared]
        both = [[*link, "--plot", folder / "a.png"], [*link, "--report", folder / "a.pdf"]]
        plot, pdf = medians(both, 1 if quick else 7)
        print(f"the plot takes {plot.seconds:.2f} s, and the report {pdf.seconds:.2f} s")
        met = [report("the PDF's time over the PNG's", pdf.seconds / plot.seconds, at_most=3)]
        # One process, so that its peak is all the memory that is used.
        batch = [*PATHPROFILE, "batch", write_links(folder / "links.csv", count), "--jobs", "1"]
        network = folder / "network.pdf"
        run = measure([*batch, *shared, "--report", network])
        print(f"{count} links take {run.seconds:.0f} s, for {network.stat().st_size / 1e6:.1f} MB")
        met.append(report(f"memory for {count} links, MB", run.peak_mb, at_most=1000))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
