"""Progress on stderr: a bar on a terminal, and little or nothing in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from rich.progress import Progress


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `report(done, total)`. In a log, it writes a line at each quarter."""
    if sys.stderr.isatty():
        with _bar() as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    quarters = 0

    def report(done: int, total: int) -> None:
        nonlocal quarters
        if total and 4 * done // total > quarters:
            quarters = 4 * done // total
            click.echo(f"{label}: {done:,} of {total:,}", err=True)

    yield report


class DownloadBar:
    """Follows `TileStore` downloads, one line a tile."""

    def __init__(self) -> None:
        self._tile = ""

    def __call__(self, tile: str, done_bytes: int, total_bytes: int | None) -> None:
        if tile != self._tile:
            self._tile = tile
            click.echo(f"Downloading {tile}", err=True)
        if sys.stderr.isatty():
            # Drawn by hand: a download can start inside another bar, and rich allows one at a time.
            filled = 30 * done_bytes // total_bytes if total_bytes else 0
            line = f"  [{'#' * filled:<30}] {done_bytes / 1e6:6.1f} MB"
            click.echo(f"\r{line}", err=True, nl=done_bytes == total_bytes)
