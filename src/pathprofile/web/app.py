"""The routes. Each parses a request, calls the library in a thread, and returns what it gave."""

import json
import mimetypes
from collections.abc import Awaitable, Callable
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from pathprofile.analysis.analyze import analyze
from pathprofile.errors import InputError, PathprofileError
from pathprofile.model.climate import RAIN_ZONES
from pathprofile.options.link import parse_place
from pathprofile.options.radio import catalogue
from pathprofile.options.values import Values
from pathprofile.web import network, studies
from pathprofile.web.desk import Asked, BusyError, Desk, state_of
from pathprofile.web.guard import BASE_MAP, Guard
from pathprofile.web.texts import TEXTS
from pathprofile.web.view import link_view
from pathprofile.writers.json_result import dumps, result_json, strict
from pathprofile.writers.map_tiles import hillshade_tile

_STATIC = Path(__file__).parent / "static"
# Further out, one picture would read a great many elevation files.
MIN_SHADE_ZOOM, MAX_SHADE_ZOOM = 8, 18
_MOST_OUTLINES = 2000

Endpoint = Callable[[Request], Response | Awaitable[Response]]


def _json(data: Any, status: int = 200) -> Response:
    return Response(json.dumps(data, allow_nan=False), status, media_type="application/json")


def _failure(_: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return _json({"error": str(error), "field": error.field}, 400)
    if isinstance(error, PathprofileError):
        return _json(
            {"error": str(error), "field": None}, 503 if isinstance(error, BusyError) else 502
        )
    text = f"pathprofile failed unexpectedly ({type(error).__name__}: {error})."
    return _json({"error": text, "field": None}, 500)


def _setup(desk: Desk, asked: Asked) -> dict[str, Any]:
    known = catalogue(desk.defaults)
    return {
        "texts": {key: asked.translate(text) for key, text in TEXTS.items()},
        "state": desk.first_state(),
        "defaults": state_of(desk.defaults),
        "choices": {
            "antenna": [each.model for each in known.antennas],
            "radio": [each.model for each in known.radios],
            "rain-zone": list(RAIN_ZONES),
        },
        "terrain": desk.terrain.bounds()[:_MOST_OUTLINES],
        "shade_zoom": [MIN_SHADE_ZOOM, MAX_SHADE_ZOOM],
        "base_map": None if desk.terrain.offline else BASE_MAP + "/{z}/{x}/{y}.png",
        "max_upload_bytes": network.MAX_UPLOAD_MB * 10**6,
    }


def _view(desk: Desk, asked: Asked) -> dict[str, Any]:
    result = analyze(asked.link, desk.terrain)
    return link_view(result, desk.command(asked, result), asked.translate)


def _places(_: Desk, asked: Asked) -> dict[str, Any]:
    """Where the sites are, for a link that is incomplete or that cannot be analysed."""
    return {
        key: parse_place(text, key) for key, text in zip("ab", asked.places, strict=True) if text
    }


class _Routes:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def _asked(self, request: Request) -> Asked:
        return self._desk.read(request.query_params)

    def answering(
        self, answer: Callable[[Desk, Asked], dict[str, Any]], tidy: bool = True
    ) -> Endpoint:
        def endpoint(request: Request) -> Response:
            data = answer(self._desk, self._asked(request))
            return _json(strict(data) if tidy else data)

        return endpoint

    def link(self, request: Request) -> Response:
        result = analyze(self._asked(request).link, self._desk.terrain)
        return Response(dumps(result_json(result)) + "\n", media_type="application/json")

    async def progress(self, _: Request) -> Response:
        return _json(self._desk.download)

    def download(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in studies.DOWNLOADS:
            return Response(status_code=404)
        saved_as, content = studies.download(self._desk, self._asked(request), name)
        headers = {
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote(saved_as, safe='')}"
        }
        return Response(content, headers=headers, media_type=studies.DOWNLOADS[name])

    def shade(self, request: Request) -> Response:
        zoom, x, y = (request.path_params[key] for key in "zxy")
        if not MIN_SHADE_ZOOM <= zoom <= MAX_SHADE_ZOOM or max(x, y) >= 2**zoom:
            return Response(status_code=404)
        return Response(hillshade_tile(self._desk.terrain, zoom, x, y), media_type="image/png")

    async def upload(self, request: Request) -> Response:
        asked, body = self._asked(request), bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > network.MAX_BODY_BYTES:
                text = (
                    f"The upload is over the limit of {network.MAX_UPLOAD_MB} MB. "
                    "Use `pathprofile batch`."
                )
                return _json({"error": text, "field": None}, 413)
        return _json(await run_in_threadpool(network.network, self._desk, asked, bytes(body)))


def make_app(defaults: Values, port: int) -> ASGIApp:
    """`defaults` are the terrain and the options that a request does not give."""
    # Windows' registry can call scripts text/plain, which a browser refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    desk = Desk(defaults)
    routes = _Routes(desk)
    app = Starlette(
        routes=[
            Route("/", lambda _: FileResponse(_STATIC / "index.html")),
            Route("/api/link", routes.link),
            Route("/page/setup", routes.answering(_setup)),
            Route("/page/view", routes.answering(_view, tidy=False)),
            Route("/page/places", routes.answering(_places)),
            Route("/page/heights", routes.answering(studies.heights)),
            Route("/page/repeaters", routes.answering(studies.repeaters)),
            Route("/page/visibility", routes.answering(studies.visibility)),
            Route("/page/network", routes.upload, methods=["POST"]),
            Route("/page/progress", routes.progress),
            Route("/page/download/{name}", routes.download),
            Route("/page/shade/{z:int}/{x:int}/{y:int}.png", routes.shade),
            Mount("/static", StaticFiles(directory=_STATIC)),
            Mount("/leaflet", StaticFiles(directory=import_module("xstatic.pkg.leaflet").BASE_DIR)),
        ],
        exception_handlers={PathprofileError: _failure, Exception: _failure},
    )
    return Guard(app, port, desk.terrain.offline)
