import subprocess
import sys

# Results far larger than a pipe, so that a worker is always halfway through sending one.
SCRIPT = """
from pathprofile.planning.parallel import map_chunks
for _ in range(3):
    results = map_chunks(bytes, [30_000_000] * 20, 2)
    print(len(next(results)))
    results.close()
"""


def test_stopping_does_not_wait_for_a_result_that_was_cut_off():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=60
    )
    assert (done.stdout.split(), done.stderr) == (["30000000"] * 3, "")
