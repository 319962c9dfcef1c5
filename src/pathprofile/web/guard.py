"""Keeping other sites out. Any page in the user's browser can send requests to 127.0.0.1."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

BASE_MAP = "https://tile.openstreetmap.org"


class Guard:
    """Refuses a foreign Host, which is how DNS rebinding shows, and every cross-origin request."""

    def __init__(self, app: ASGIApp, port: int, offline: bool) -> None:
        self._app = app
        ports = [f":{port}", *([""] if port == 80 else [])]
        self._hosts = {name + each for name in ("127.0.0.1", "localhost") for each in ports}
        self._headers = {
            "Content-Security-Policy": (
                f"default-src 'self'; img-src 'self' data: {'' if offline else BASE_MAP}; "
                "frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
            ),
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "strict-origin",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-cache",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        app = self._refusal(scope) or self._app
        await app(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> ASGIApp | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return PlainTextResponse("This server answers only to 127.0.0.1 and localhost.", 400)
        own = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        # A link from elsewhere may open the page itself, which holds no data.
        opening = scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
        if headers.get("origin", f"http://{host}") != f"http://{host}" or not (own or opening):
            return PlainTextResponse("Requests from other sites are refused.", 403)
        return None
