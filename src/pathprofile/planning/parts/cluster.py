"""Parts done by the workers of a dask.distributed cluster."""

import hashlib
import logging
import pickle
import re
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from pathprofile.errors import InputError, PathprofileError
from pathprofile.version import __version__

P = TypeVar("P")

_REMEDY = "Give the one that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
_CONNECT_S = 10
_WAIT_FOR_WORKER_S = 120
# Parts in a row lie side by side, so one worker gets several, and finds their tiles in memory.
_RUN = 4
_AHEAD_PER_THREAD = 2 * _RUN

# On a worker, the job in hand. Its terrain cache lasts from part to part.
_job: dict[str, Callable[[Any], bytes]] = {}
_unpacking = threading.Lock()


def _do_part(version: str, key: str, packed: bytes, part: object) -> bytes:
    if version != __version__:
        raise PathprofileError(
            f"A worker has pathprofile {__version__}, but this machine has {version}, and their "
            "results could differ. Install the same version on both."
        )
    with _unpacking:
        if key not in _job:
            _job.clear()
            _job[key] = pickle.loads(packed)
        work = _job[key]
    return work(part)


def _connect(address: str) -> Any:
    # Dask hangs on an unknown scheme, and given no address it starts a cluster of its own.
    if not re.fullmatch(r"((tcp|tls|wss?)://)?([\w.-]+|\[[\w:.%]+\]):\d{1,5}/?", address):
        raise InputError(f"{address!r} is not an address. {_REMEDY}", "scheduler")
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "Running on a cluster needs dask.distributed. Install it: "
            'pip install ".[cluster]" in the project folder',
            "scheduler",
        ) from error
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. {_REMEDY}",
            "scheduler",
        ) from error


def on_cluster(
    address: str, work: Callable[[P], bytes], parts: Sequence[P]
) -> Generator[bytes, None, None]:
    """The result of each part, in order. Dask does a lost worker's parts again on another."""
    with _connect(address) as client:
        from distributed import KilledWorker

        packed = pickle.dumps(work)
        # A task and not scattered data, which would be lost with the worker that held it.
        job = client.submit(bytes, packed, pure=False)
        key = hashlib.sha256(packed + str(job.key).encode()).hexdigest()
        pending: deque[Any] = deque()
        sent = 0
        try:
            while pending or sent < len(parts):
                threads = _workers(client, address)
                names = sorted(threads)
                while sent < len(parts) and len(pending) < _AHEAD_PER_THREAD * sum(
                    threads.values()
                ):
                    task = client.submit(
                        _do_part, __version__, key, job, parts[sent],
                        pure=False, priority=-sent,
                        workers=[names[sent // _RUN % len(names)]], allow_other_workers=True,
                    )  # fmt: skip
                    pending.append(task)
                    sent += 1
                try:
                    result = pending[0].result(timeout=5)
                except TimeoutError:
                    continue
                pending.popleft()
                yield result
        except (KilledWorker, CancelledError, OSError) as error:
            raise PathprofileError(
                f"The cluster at {address} failed: {error or type(error).__name__}. Look at its "
                "logs, then run the same command again."
            ) from error
        except ModuleNotFoundError as error:
            raise PathprofileError(
                f"A worker lacks the package {error.name}. Install pathprofile on every worker."
            ) from error


def _workers(client: Any, address: str) -> dict[str, int]:
    """Each worker's threads, once there is a worker."""
    while not (threads := client.nthreads()):
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKER_S)
        except TimeoutError as error:
            raise PathprofileError(
                f"The cluster at {address} has had no worker for {_WAIT_FOR_WORKER_S} s. "
                f"Start one: dask worker {address}"
            ) from error
    return dict(threads)
