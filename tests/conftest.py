import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout. Users may lack it; CI may not."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        if os.environ.get("CI"):
            pytest.fail(f"{folder} is missing")
        pytest.skip("needs the reference data in ../shared")
    return folder


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """Keep a test away from the user's cache and working folder, and from other machines."""
    monkeypatch.setenv("PATHPROFILE_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))
    resolve = socket.getaddrinfo

    def loopback_only(host, *args, **kwargs):
        if host not in ("127.0.0.1", "localhost"):
            pytest.fail(f"a test tried to reach {host}")
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)


@pytest.fixture
def run(capsys):
    """Run the command line in this process; give its status, stdout and stderr."""

    def run(*arguments):
        from pathprofile.cli.main import main

        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
