"""Running one function over many chunks of work on all cores, in order and in bounded memory."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from pathprofile.errors import PathprofileError

T = TypeVar("T")
R = TypeVar("R")

_MAX_WORKERS = 61  # Windows can wait on no more.
_AHEAD_PER_WORKER = 3

# Only ever set in a worker, which keeps its function, and so its terrain cache, between chunks.
_function: Callable[[Any], Any]


def cores() -> int:
    """How many cores this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def chunked(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def map_chunks(
    function: Callable[[T], R], chunks: Iterable[T], workers: int
) -> Generator[R, None, None]:
    """Yield `function(chunk)` for each chunk in turn. With several workers, all must pickle.

    Closing the generator, or an exception in it, stops the workers at once.
    """
    if workers <= 1:
        yield from map(function, chunks)
        return
    workers = min(workers, _MAX_WORKERS)
    context = multiprocessing.get_context("spawn")  # The same on every system, and thread-safe.
    pool = ProcessPoolExecutor(workers, context, _start, (function, gc.get_threshold()))
    waiting: deque[Future[R]] = deque()
    try:
        for chunk in chunks:
            waiting.append(pool.submit(_call, chunk))
            if len(waiting) > _AHEAD_PER_WORKER * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenProcessPool as error:
        raise PathprofileError(
            "A worker process ended without warning, perhaps for want of memory. "
            "Try fewer --jobs, or a smaller --cache-mb."
        ) from error
    finally:
        # Waiting for the workers to finish, or only to tidy up, would gain nothing.
        for process in list(pool._processes.values()):
            process.terminate()
        # A worker may have died halfway through a result. The pool would wait for the rest for
        # ever, unless this last end of its pipe is closed too.
        pool._result_queue._writer.close()  # type: ignore[attr-defined]
        pool.shutdown(cancel_futures=True)


def _start(function: Callable[[Any], Any], thresholds: tuple[int, int, int]) -> None:
    global _function
    _function = function
    gc.set_threshold(*thresholds)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(chunk: Any) -> Any:
    return _function(chunk)
