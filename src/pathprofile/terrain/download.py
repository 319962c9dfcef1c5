"""Downloading one tile: from any mirror, over a bad line, beside other processes."""

import hashlib
import os
import re
import ssl
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote
from urllib.request import getproxies, proxy_bypass

import urllib3
from filelock import FileLock
from urllib3.exceptions import HTTPError, MaxRetryError
from urllib3.util import parse_url

from pathprofile.errors import DownloadError, TerrainError
from pathprofile.files import make_folder
from pathprofile.terrain.hgt import open_hgt
from pathprofile.terrain.store import Mirror, Progress, without_password
from pathprofile.terrain.tiles import Tile, tile_name
from pathprofile.version import __version__

# The waits before each new try. A try that gets further than all before it starts the count again.
PAUSES_S = (0.5, 2.0)
TIMEOUT = urllib3.Timeout(connect=10, read=30)
MAX_BYTES = 300_000_000

_CHUNK_BYTES = 1 << 16
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class _Failure(Exception):
    """Why a mirror did not deliver, and whether the same mirror may do better next time."""

    def __init__(self, cause: str, passing: bool = False) -> None:
        super().__init__(cause)
        self.passing = passing


class _Part:
    """The start of a file, and the server's tag for the version that it belongs to."""

    def __init__(self, folder: Path, tile: Tile, url: str) -> None:
        # Mirrors pack the same tile differently, so each address has a part of its own.
        stem = f"{tile_name(*tile)}-{hashlib.sha256(url.encode()).hexdigest()[:12]}"
        self.data, self.tag = folder / f"{stem}.part", folder / f"{stem}.tag"

    @property
    def size(self) -> int:
        return self.data.stat().st_size if self.data.exists() else 0

    def resume_headers(self) -> dict[str, str]:
        if not self.size:
            return {}
        tag = self.tag.read_text(encoding="latin-1") if self.tag.exists() else ""
        return {"Range": f"bytes={self.size}-"} | ({"If-Range": tag} if tag else {})

    def restart(self, headers: urllib3.HTTPHeaderDict) -> None:
        self.discard()
        tag = headers.get("ETag", "W/")
        if tag.startswith("W/"):  # If-Range takes no weak tag.
            tag = headers.get("Last-Modified", "")
        self.tag.write_text(tag, encoding="latin-1")

    def discard(self) -> None:
        self.data.unlink(missing_ok=True)
        self.tag.unlink(missing_ok=True)


def download(
    tile: Tile, mirrors: Sequence[Mirror], folder: Path, progress: Progress | None = None
) -> Path:
    """Put the tile in `folder`, whole and checked or not at all, and return its file."""
    name, scratch = tile_name(*tile), folder / ".partial"
    make_folder(scratch)
    causes = []
    try:
        with FileLock(scratch / f"{name}.lock"):
            for mirror in mirrors:  # Another process may have finished while this one waited.
                if (folder / mirror.file_name).is_file():
                    return folder / mirror.file_name
            for mirror in mirrors:
                part = _Part(scratch, tile, mirror.url)
                try:
                    _get_with_retries(tile, mirror, part, progress)
                except _Failure as failure:
                    causes.append(f"\n  {without_password(mirror.url)}: {failure}")
                    continue
                done = part.data.replace(folder / mirror.file_name)
                for each in mirrors:
                    _Part(scratch, tile, each.url).discard()
                return done
    except OSError as error:
        raise DownloadError(
            f"Cannot save tile {name} in {folder}: {error.strerror or error}. Free some space "
            "there, or choose a folder that you may write to."
        ) from error
    raise DownloadError(
        f"Tile {name} could not be downloaded.{''.join(causes)}\nCheck the connection (behind a "
        "proxy, set HTTPS_PROXY) and try again, or save one of these files in the folder dem."
    )


def _get_with_retries(tile: Tile, mirror: Mirror, part: _Part, progress: Progress | None) -> None:
    pauses, furthest = iter(PAUSES_S), part.size
    while True:
        try:
            resumed = _get(mirror.url, part, tile_name(*tile), progress)
            if fault := _fault(part.data, mirror.file_name, tile):
                part.discard()
                # A joined file may be two versions' halves, so it earns one more whole try.
                raise _Failure(fault, passing=resumed)
            return
        except _Failure as failure:
            if part.size > furthest:
                pauses, furthest = iter(PAUSES_S), part.size
            if not failure.passing or (pause := next(pauses, None)) is None:
                raise
            time.sleep(pause)


def _get(url: str, part: _Part, name: str, progress: Progress | None) -> bool:
    """Complete the part, and say whether it was resumed."""
    headers = {"User-Agent": f"pathprofile/{__version__}", "Accept-Encoding": "identity"}
    only_redirects = urllib3.Retry(None, connect=0, read=0, other=0, status=0, redirect=5,
                                   respect_retry_after_header=False)  # fmt: skip
    try:
        headers |= part.resume_headers() | urllib3.make_headers(basic_auth=_login(url))
        with (
            _pool(url) as pool,
            pool.request(
                "GET",
                without_password(url),
                headers=headers,
                preload_content=False,
                retries=only_redirects,
                timeout=TIMEOUT,
            ) as response,
        ):
            start, total = _extent(response, part)
            with part.data.open("ab") as file:
                done = start
                while chunk := response.read1(_CHUNK_BYTES):
                    done += file.write(chunk)
                    if max(done, total or 0) > MAX_BYTES:
                        break
                    if progress:
                        progress(name, done, total)
                file.flush()
                os.fsync(file.fileno())
    except HTTPError as error:
        raise _Failure(_explain(error), passing=True) from error
    if max(done, total or 0) > MAX_BYTES:
        part.discard()
        raise _Failure(f"it is over {MAX_BYTES // 10**6} MB, too large for a tile")
    if total is not None and done < total:
        raise _Failure("the connection was cut", passing=True)
    return start > 0


def _extent(response: urllib3.BaseHTTPResponse, part: _Part) -> tuple[int, int | None]:
    """Where in the file this answer starts, and the file's length if the server tells."""
    status = response.status
    if status == 200:
        part.restart(response.headers)
        return 0, response.length_remaining
    extent = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
    if status == 206 and extent and int(extent[1]) == part.size:
        return part.size, None if extent[2] == "*" else int(extent[2])
    if status in (206, 416):
        part.discard()
        raise _Failure("the server could not resume", passing=True)
    raise _Failure(f"HTTP {status} {response.reason or ''}".strip(), status in _WORTH_RETRYING)


def _pool(url: str) -> urllib3.PoolManager:
    address = parse_url(url)
    proxies = {} if proxy_bypass(address.netloc or "") else getproxies()
    proxy = proxies.get(address.scheme or "") or proxies.get("all")
    # The system's certificates hold a firm's own; Python on macOS has none without certifi's.
    context = ssl.create_default_context()
    with suppress(ImportError):
        import certifi

        context.load_verify_locations(certifi.where())
    if not proxy:
        return urllib3.PoolManager(ssl_context=context)
    proxy = proxy if "://" in proxy else f"http://{proxy}"
    login = urllib3.make_headers(proxy_basic_auth=_login(proxy))
    return urllib3.ProxyManager(without_password(proxy), proxy_headers=login, ssl_context=context)


def _login(url: str) -> str | None:
    return unquote(parse_url(url).auth or "") or None


def _explain(error: Exception) -> str:
    cause = (error.reason or error) if isinstance(error, MaxRetryError) else error
    kinds = urllib3.exceptions
    for kind, words in (
        (kinds.ProxyError, "the proxy did not connect"),
        (kinds.ProxySchemeUnknown, "only http and https proxies are supported"),
        (kinds.NameResolutionError, "the host was not found"),
        (kinds.NewConnectionError, "no connection"),
        (kinds.TimeoutError, "no answer in time"),
        (kinds.ProtocolError, "the connection was cut"),
        (kinds.LocationValueError, "its address or the proxy's is malformed"),
    ):
        if isinstance(cause, kind):
            return words
    return str(cause)


def is_sound(path: Path, tile: Tile) -> bool:
    """Whether a tile's file, under its own name, can be read to its end."""
    return _fault(path, path.name, tile) is None


def _fault(path: Path, file_name: str, tile: Tile) -> str | None:
    """Read every height of a download; say what is wrong if it is not that tile."""
    with path.open("rb") as file:
        start = file.read(64)
    if start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"{")):
        return "it sent a web page or an error message, not elevation data"
    if not start.startswith(b"PK" if file_name.endswith(".zip") else _TIFF_SIGNATURES):
        return "it sent a file that is not elevation data"
    try:
        if file_name.endswith(".zip"):
            raster = open_hgt(path, tile)
        else:
            from pathprofile.terrain.gdal import open_raster

            raster, (west, south, east, north) = open_raster(path)
            misses = (south - tile[0], west - tile[1], north - tile[0] - 1, east - tile[1] - 1)
            if max(map(abs, misses)) > 0.05:
                return "it sent a raster of another place"
        for i in range(-(-raster.rows // raster.block_rows)):
            for j in range(-(-raster.cols // raster.block_cols)):
                raster.read_block(i, j)
    except TerrainError:
        return "it sent a file that is damaged, or is not this tile"
    return None
