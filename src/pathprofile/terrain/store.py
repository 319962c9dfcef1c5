"""The user's cache of downloaded tiles."""

import os
import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pathprofile.errors import DownloadError, InputError, TerrainError, suggestion
from pathprofile.files import make_folder, replacing
from pathprofile.terrain.products import COPERNICUS_30, COPERNICUS_90, PRODUCTS, SRTM, Product
from pathprofile.terrain.tiles import Tile, parse_tile_name, products_with, tile_name

Progress = Callable[[str, int, int | None], None]

SOURCES = {"srtm": PRODUCTS, "copernicus": (COPERNICUS_30, COPERNICUS_90)}

_FORMAT = 1
# Six tiles of lone rocks are in SRTM only. They are kept apart, since they serve either source.
_ISLETS = "srtm-islets"
# Without this, each link of a batch would wait out the same dead mirrors.
_REMEMBER_FAILURE_S = 60.0


class Mirror(NamedTuple):
    """Where to get a tile, and the name to keep it under."""

    url: str
    file_name: str


def _fill(template: str, tile: Tile) -> str:
    name = tile_name(*tile)
    return template.format(tile=name, corner=f"{name[:3]}_00_{name[3:]}_00")


def mirrors(product: Product, tile: Tile) -> list[Mirror]:
    """The addresses to try, in order. PATHPROFILE_MIRRORS replaces the public ones."""
    public = [Mirror(_fill(url, tile), _fill(name, tile)) for url, name in product.mirrors]
    own = os.environ.get("PATHPROFILE_MIRRORS", "").split()
    for base in own:
        if not base.lower().startswith(("http://", "https://")):
            raise InputError(
                f"PATHPROFILE_MIRRORS holds {base!r}, but a mirror must start with http:// or "
                "https://. For a folder of tiles, use --dem."
            )
    return [Mirror(f"{b.rstrip('/')}/{name}", name) for b in own for _, name in public] or public


def without_password(url: str) -> str:
    return re.sub(r"(?<=://)[^/]*@", "", url, count=1)


def cache_folder() -> Path:
    """Where pathprofile keeps what it can get again."""
    if chosen := os.environ.get("PATHPROFILE_CACHE"):
        return Path(chosen).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("pathprofile", appauthor=False)


class TileStore:
    """Finds tiles in the cache, and downloads the rest unless `offline`."""

    def __init__(
        self,
        source: str = "srtm",
        offline: bool = False,
        folder: Path | None = None,
        progress: Progress | None = None,
    ) -> None:
        if source not in SOURCES:
            raise InputError(
                f"The terrain source is {source!r}, but it must be srtm or copernicus."
                + suggestion(source, SOURCES),
                "source",
            )
        self.source, self.offline, self.progress = source, offline, progress
        self._folder = folder
        self._failures: dict[Tile, tuple[float, str]] = {}

    @property
    def root(self) -> Path:
        """The folder that holds all tiles."""
        return (self._folder or cache_folder()).absolute() / "tiles"

    def folders(self) -> list[Path]:
        """The folders of finished tiles, in order of priority. They need not exist."""
        root = self._checked_root()
        return [*(root / product.key for product in SOURCES[self.source]), root / _ISLETS]

    def tiles(self) -> set[Tile]:
        """The tiles of this source that the cache holds."""
        named = {parse_tile_name(f.name) for folder in self.folders() for f in folder.glob("*.*")}
        return {tile for tile in named if tile and self.find(*tile)}

    def product(self, lat: int, lon: int) -> Product | None:
        """The product that this tile would come from; None for open sea."""
        available = products_with(lat, lon)
        return next((p for p in (*SOURCES[self.source], SRTM) if p in available), None)

    def find(self, lat: int, lon: int, folder: Path | None = None) -> Path | None:
        """The tile's file in the cache, or in `folder`, if it has been downloaded."""
        if (product := self.product(lat, lon)) is None:
            return None
        folder = folder or self._home(product, (lat, lon))
        files = (folder / _fill(name, (lat, lon)) for _, name in product.mirrors)
        return next((file for file in files if file.is_file()), None)

    def fetch(self, lat: int, lon: int, folder: Path | None = None) -> Path:
        """The tile's file, downloaded if need be: into the cache, or else into `folder`."""
        tile, name = (lat, (lon + 180) % 360 - 180), tile_name(lat, lon)
        if (product := self.product(*tile)) is None:
            raise TerrainError(
                f"Tile {name} is open sea, which has no file and needs none.", [name]
            )
        if found := self.find(*tile, folder):
            return found
        if folder and (cached := self.find(*tile)):
            make_folder(folder)
            with replacing(folder / cached.name) as scratch:
                shutil.copyfile(cached, scratch)
            return folder / cached.name
        if self.offline:
            source = "" if self.source == "srtm" else f" --source {self.source}"
            raise TerrainError(
                f"Tile {name} is not in the cache, and --offline forbids downloading it. When "
                f"online, run: pathprofile tiles {name} --fetch{source}, or save "
                f"{without_password(mirrors(product, tile)[0].url)} in the folder dem.",
                [name],
            )
        return self._download(product, tile, folder or self._make_home(product, tile))

    def _download(self, product: Product, tile: Tile, folder: Path) -> Path:
        from pathprofile.terrain.download import download

        until, cause = self._failures.get(tile, (0.0, ""))
        if cause and time.monotonic() < until:
            raise DownloadError(cause)
        try:
            return download(tile, mirrors(product, tile), folder, self.progress)
        except DownloadError as error:
            self._failures[tile] = time.monotonic() + _REMEMBER_FAILURE_S, str(error)
            raise

    def _home(self, product: Product, tile: Tile) -> Path:
        return self._checked_root() / (_ISLETS if products_with(*tile) == (SRTM,) else product.key)

    def _make_home(self, product: Product, tile: Tile) -> Path:
        home = self._home(product, tile)
        try:
            home.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError), (self.root / "format").open("xb") as file:
                file.write(b"%d\n" % _FORMAT)
        except OSError as error:
            raise DownloadError(
                f"Cannot write to the tile cache {self.root}: {error.strerror}. Set "
                "PATHPROFILE_CACHE to a folder that you may write to."
            ) from error
        return home

    def _checked_root(self) -> Path:
        root = self.root
        try:
            written = int((root / "format").read_bytes())
        except (OSError, ValueError):  # No cache yet, or another process is starting one.
            return root
        if written > _FORMAT:
            raise TerrainError(
                f"The tile cache {root} has format {written}, but this pathprofile reads format "
                f"{_FORMAT}. Upgrade pathprofile, or set PATHPROFILE_CACHE to another folder."
            )
        return root
