"""What the commands with long runs share: a cluster, and resuming."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from pathprofile.planning.parts.journal import Journal

scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://10.0.0.5:8786."
)


@contextmanager
def resumable(journal: Journal, parts: int) -> Iterator[Journal]:
    """Keep the finished parts unless the block ends well, and say when they are used or kept."""
    if done := len(journal.finished()):
        click.echo(f"Resuming an earlier run: {done:,} of {parts:,} parts are done.", err=True)
    try:
        yield journal
    except KeyboardInterrupt:
        if done := len(journal.finished()):
            kept = f"{done:,} of {parts:,} parts are done. Run the same command to resume."
            click.echo(kept, err=True)
        raise
    journal.discard()
