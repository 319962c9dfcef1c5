"""Compiling the kernels with numba where it exists, and running them on every core."""

import atexit
import gc
import os
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

from pathprofile.planning.parallel import cores

F = TypeVar("F", bound=Callable[..., Any])

_was_collecting = gc.isenabled()
gc.disable()  # Collecting again and again while numba loads, and at exit, takes 0.3 s.
try:
    import numba
    from numba.extending import register_jitable

    atexit.register(gc.freeze)
except ImportError:  # The kernels are plain Python too, several hundred times slower.
    numba = None
finally:
    if _was_collecting:
        gc.enable()

# Kernels allocate nothing, so no references are counted. Fused multiply-add keeps NaN and infinity.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract"}}
# The releases whose private cache `_load_quickly` is known to fit.
_KNOWN_RELEASES = ("0.68.",)

IS_COMPILED = numba is not None


# Whatever the kernels take code or constants from.
_SOURCES = (
    "planning/screening/{codes,columns,compiled,kernels,least,levels,paths,rays,sweep}",
    "clearance/{check,rules}",
    "model/{criteria,link}",
    "profile/{build,profile}",
    "propagation/{diffraction,geometry,reflection}",
    "{geodesy}",
)


@cache
def _sources_checksum() -> int:
    checksum = 0
    for pattern in _SOURCES:
        folder, _, names = pattern.rstrip("}").partition("{")
        for name in names.split(","):
            with suppress(OSError):
                source = Path(__file__).parents[2] / f"{folder}{name}.py"
                checksum = zlib.crc32(source.read_bytes(), checksum)
    return checksum


def kernel(function: F) -> F:
    """A function that Python calls. It is compiled once, kept on disk, and frees the GIL."""
    if numba is None:
        return function
    # numba notices a change only in the kernel's own file, but files its code under this name.
    function.__qualname__ += f"_{_sources_checksum():08x}"
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder for the cache can be written to.
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))
    if numba.__version__.startswith(_KNOWN_RELEASES) and hasattr(compiled, "_cache"):
        compiled._cache.load_overload = partial(_load_quickly, compiled._cache)
    return cast(F, compiled)


def _load_quickly(kept: Any, signature: Any, context: Any) -> Any:
    """numba's own loader first imports all that it could compile with, which takes 0.4 s."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with kept._guard_against_spurious_io_errors():
        return kept._load_overload(signature, context)


def step(function: F) -> F:
    """A function that kernels call."""
    if numba is not None:
        register_jitable(**_OPTIONS)(function)
    return function


def small_step(function: F) -> F:
    """A `step` that is always copied into its caller."""
    if numba is not None:
        register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cores(), "pathprofile-kernel")


def spread(work: Callable[[int, int], object], count: int, chunk: int) -> None:
    """Call `work(start, stop)` for each chunk of a range, on all cores."""
    starts = range(0, count, chunk)
    run = _pool(os.getpid()).map if IS_COMPILED and len(starts) > 1 else map
    for _ in run(lambda start: work(start, min(start + chunk, count)), starts):
        pass
