"""Listening on this machine only."""

import os
import socket
from collections.abc import Callable

import uvicorn

from pathprofile.errors import InputError
from pathprofile.options.values import Values
from pathprofile.web.app import make_app

HOST = "127.0.0.1"
DEFAULT_PORT = 8347


def listen(port: int | None) -> socket.socket:
    """With no port asked for, take the usual one, or any that is free."""
    try:
        listener = socket.create_server((HOST, DEFAULT_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        raise InputError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Choose another.", "port"
        ) from error
    # Otherwise each small reply waits 40 ms for the browser's acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(defaults: Values, listener: socket.socket) -> uvicorn.Server:
    app = make_app(defaults, listener.getsockname()[1])
    # A failure reaches the page as a message, so the log would only repeat it as a traceback.
    level = "error" if os.environ.get("PATHPROFILE_DEBUG") else "critical"
    config = uvicorn.Config(
        app, log_level=level, lifespan="off", ws="none", timeout_graceful_shutdown=2
    )
    return uvicorn.Server(config)


def serve(defaults: Values, port: int | None, ready: Callable[[str], None]) -> None:
    """Run until interrupted. `ready` is given the page's address."""
    with listen(port) as listener:
        server = make_server(defaults, listener)
        ready(f"http://{HOST}:{listener.getsockname()[1]}/")
        server.run([listener])
