"""Compiling the kernels with numba where it exists, and running them on every core."""

import os
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from pathprofile.planning.parallel import cores

F = TypeVar("F", bound=Callable[..., Any])

try:
    import numba
    from numba.extending import register_jitable
except ImportError:  # The kernels are plain Python too, about a hundred times slower.
    numba = None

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
    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder for the cache can be written to.
        return cast(F, numba.njit(**options)(function))


def step(function: F) -> F:
    """A function that kernels call. It allocates nothing, so no references are counted."""
    if numba is not None:
        register_jitable(error_model="numpy", _nrt=False)(function)
    return function


def small_step(function: F) -> F:
    """A `step` that is always copied into its caller."""
    if numba is not None:
        register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function)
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
