"""The map page's warm update for a 50 km hop over 1" tiles, and 8 clients against one."""

import http.client
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
from common import PATHPROFILE, arguments, benchmark_terrain, report

LINK = {"a": "0.35,10.8", "height": "300", "freq": "15", "dish": "1.2", "radio": "generic-28MHz"}


def drag(address: str, steps: int) -> list[tuple[float, bytes]]:
    """The milliseconds and the reply for each step of dragging site B."""
    connection, replies = http.client.HTTPConnection(urlsplit(address).netloc), []
    for step in range(steps):
        start = time.perf_counter()
        connection.request(
            "GET", "/page/view?" + urlencode(LINK | {"b": f"{0.62 + step / 1e5},11.16"})
        )
        reply = connection.getresponse()
        body = reply.read()
        if reply.status != 200:
            raise RuntimeError(body)
        replies.append((1000 * (time.perf_counter() - start), body))
    return replies


def main() -> bool:
    steps = 20 if arguments(__doc__).parse_args().quick else 200
    with tempfile.TemporaryDirectory() as scratch:
        dem = benchmark_terrain(Path(scratch), arc_seconds=1)
        words = [*PATHPROFILE, "serve", "--dem", dem, "--offline", "--no-browser", "--port", "0"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[-1]
                drag(address, 3)
                times, alone = zip(*drag(address, steps), strict=True)
                with ThreadPoolExecutor(8) as pool:
                    crowd = list(pool.map(drag, [address] * 8, [steps] * 8))
            finally:
                server.terminate()
    differing = sum(
        body != own for each in crowd for (_, body), own in zip(each, alone, strict=True)
    )
    crowded_ms = np.median([ms for each in crowd for ms, _ in each])
    print(f"median {np.median(times):.1f} ms; with 8 clients {crowded_ms:.0f} ms")
    quick = report("95th percentile, ms", np.percentile(times, 95), at_most=100)
    return report("replies that differ among 8 clients", differing, at_most=0) and quick


if __name__ == "__main__":
    sys.exit(not main())
