"""A tile mirror on 127.0.0.1 that misbehaves to order, and tiles for it to serve."""

import io
import threading
import time
import zipfile
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import rasterio
from rasterio.io import MemoryFile


@cache
def hgt_zip(tile="S07E110", height=100):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        posts = np.full((1201, 1201), height, ">i2").tobytes()
        archive.writestr(zipfile.ZipInfo(f"{tile}.hgt"), posts, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def geotiff(lat=-7, lon=110, height=200):
    grid = rasterio.Affine(1 / 120, 0, lon - 1 / 240, 0, -1 / 120, lat + 1 + 1 / 240)
    with MemoryFile() as memory:
        with memory.open("GTiff", 121, 121, 1, "EPSG:4326", grid, "float32") as file:
            file.write(np.full((121, 121), height, "float32"), 1)
        return memory.read()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.rsplit("/", 1)[-1]
        server.requests.append((self.path, self.headers))
        fault = server.faults.pop(0) if server.faults else None
        body = fault if isinstance(fault, bytes) else server.files.get(name)
        if isinstance(fault, int) or body is None:
            return self.send_error(fault or 404)
        if fault == "moved":
            self.send_response(302)
            self.send_header("Location", f"/moved/{name}")
            self.send_header("Content-Length", "0")
            return self.end_headers()
        tag = f'"{hash(body)}"'
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        if fault == "no ranges" or self.headers.get("If-Range", tag) != tag:
            start = 0
        if start >= len(body) > 0:
            return self.send_error(416)
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.send_header("Content-Length", str(len(body) - start))
        self.send_header("ETag", tag)
        self.end_headers()
        if fault == "slow":
            time.sleep(0.7)
        self.wfile.write(body[start : start + len(body) // 7] if fault == "cut" else body[start:])
        return None

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(monkeypatch):
    """`files` maps names to bytes. Each request takes the next of `faults`: a status, a body,
    "cut", "slow", "moved" or "no ranges"."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    server.files, server.faults, server.requests = {}, [], []
    server.url = f"http://127.0.0.1:{server.server_port}"
    for name in "http_proxy", "https_proxy", "all_proxy", "no_proxy":
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    monkeypatch.setenv("PATHPROFILE_MIRRORS", server.url)
    monkeypatch.setattr("pathprofile.terrain.download.PAUSES_S", (0, 0))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()
