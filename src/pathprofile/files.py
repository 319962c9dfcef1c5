"""Files on disk: safe names, and writing so that a failure leaves nothing half-written."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from pathprofile.errors import InputError

Stamped = tuple[Path, int, int]

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def _unwritable(path: Path, cause: str | None) -> InputError:
    return InputError(
        f"Cannot write {path}: {cause}. An output needs an existing folder that you may write to. "
        "Choose another place, or close the file if it is open in another program."
    )


def check_writable(path: Path) -> None:
    """Refuse an output that cannot be written, before any work is spent on it."""
    if path.is_dir():
        raise _unwritable(path, "it is a folder")
    if not path.parent.is_dir():
        raise _unwritable(path, f"the folder {path.parent} does not exist")
    if path.exists() and not path.is_file():
        raise _unwritable(path, "it is not an ordinary file")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise _unwritable(path, "permission denied")


def make_folder(path: Path) -> None:
    """Create an output folder and its parents."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch file that becomes `path` only if the block finishes."""
    check_writable(path)
    scratch = path.with_name(f".{os.urandom(6).hex()}.part{path.suffix}")
    try:
        scratch.touch()
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write several files; none replaces its predecessor until all are complete."""
    with ExitStack() as stack:
        for path, content in contents.items():
            stack.enter_context(replacing(path)).write_bytes(content)


def safe_stem(name: str) -> str:
    """Turn a user's name into a file name that stays in its folder on every system."""
    stem = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]+', "_", name)
    stem = stem.encode(errors="replace")[:120].decode(errors="ignore").strip(" .").replace("?", "_")
    return f"_{stem}" if not stem or _RESERVED_ON_WINDOWS.match(stem) else stem


def stamped(path: Path) -> Stamped:
    """A key under which a file is read once for a whole list, and again if it changes."""
    if not path.is_file():
        raise InputError(f"Cannot read {path}: there is no such file. Check the name.")
    status = path.stat()
    return path.absolute(), status.st_mtime_ns, status.st_size
