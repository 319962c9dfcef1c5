import multiprocessing
import os
import time

import pytest

from pathprofile.errors import PathprofileError
from pathprofile.planning.parallel import chunked, map_chunks


def test_results_keep_their_order():
    found = map_chunks(sum, chunked(range(100), 2), workers=2)
    assert list(found) == [4 * n + 1 for n in range(50)]


def test_closing_stops_busy_workers():
    results = map_chunks(time.sleep, [0, 3600, 3600], workers=2)
    next(results)
    results.close()
    assert not multiprocessing.active_children()


def test_a_dead_worker_is_explained():
    with pytest.raises(PathprofileError, match="worker process ended"):
        list(map_chunks(os._exit, [1], workers=2))
