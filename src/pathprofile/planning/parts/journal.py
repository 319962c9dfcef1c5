"""The finished parts of a run, kept in the cache folder until the whole run is done."""

import hashlib
import os
import shutil
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pathprofile.terrain.store import TileStore
from pathprofile.terrain.terrain import Terrain
from pathprofile.version import __version__

# Part of every run's name, so a run kept in another format is never found, let alone misread.
_FORMAT = 1
_KEEP_DAYS = 14


def file_stamps(places: Iterable[str | Path]) -> list[tuple[str, int, int]]:
    """The name, size and time of files, and of those in folders. A missing one has none."""
    stamps = []
    for place in (Path(each).absolute() for each in places):
        for file in sorted(place.rglob("*")) if place.is_dir() else [place]:
            with suppress(OSError):
                if file.is_file():
                    status = file.stat()
                    stamps.append((str(file), status.st_size, status.st_mtime_ns))
    return stamps


def terrain_stamp(terrain: Terrain) -> object:
    """What tells one terrain from another. Downloads come and go, but never differ."""
    downloads = TileStore().root
    own = [file for file in terrain.files() if terrain.dem or downloads not in file.parents]
    return terrain.source, terrain.offline, [str(each) for each in terrain.dem], file_stamps(own)


class Journal:
    """Named by all that the results depend on: bytes, or values whose `repr` says it all.

    Keeping parts is a convenience: a part that cannot be saved, or was damaged, is done again.
    """

    def __init__(self, *depends_on: object) -> None:
        digest = hashlib.sha256()
        for each in (_FORMAT, __version__, *depends_on):
            text = each if isinstance(each, bytes) else ascii(each).encode()
            digest.update(b"%d:%s" % (len(text), text))
        self.folder = TileStore().root.parent / "runs" / digest.hexdigest()[:32]

    def _is_own(self) -> bool:
        """Users may share a cache folder, but must not run on each other's say-so."""
        return not hasattr(os, "getuid") or self.folder.stat().st_uid == os.getuid()

    def finished(self) -> set[int]:
        if not (self.folder.is_dir() and self._is_own()):
            return set()
        return {int(file.stem) for file in self.folder.glob("*.part") if file.stem.isdecimal()}

    def load(self, number: int) -> bytes | None:
        with suppress(OSError):
            stored = (self.folder / f"{number}.part").read_bytes()
            if len(stored) > 4 and stored[:4] == _checksum(stored[4:]):
                return stored[4:]
        return None

    def save(self, number: int, content: bytes) -> None:
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            scratch = self.folder / f"{number}.{os.urandom(4).hex()}"
            scratch.write_bytes(_checksum(content) + content)
            scratch.replace(self.folder / f"{number}.part")

    def discard(self) -> None:
        """Remove this run, and any that was abandoned long ago."""
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            for other in self.folder.parent.iterdir():
                if time.time() - other.stat().st_mtime > _KEEP_DAYS * 86_400:
                    shutil.rmtree(other, ignore_errors=True)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "big")
