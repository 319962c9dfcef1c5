"""Doing the parts of a run, here or on a cluster, without repeating finished ones."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeVar

from pathprofile.planning.parts.journal import Journal

P = TypeVar("P")
Results = Generator[bytes, None, None]


def run_parts(
    work: Callable[[P], bytes],
    parts: Sequence[P],
    journal: Journal | None = None,
    scheduler: str | None = None,
    here: Callable[[Sequence[P]], Results] | None = None,
) -> Results:
    """The result of each part, in order. `here` is a faster way to do many on this machine.

    The caller discards the journal once the results are safe.
    """
    finished = journal.finished() if journal else set()
    todo = [part for number, part in enumerate(parts) if number not in finished]
    if scheduler is not None:
        from pathprofile.planning.parts.cluster import on_cluster

        fresh = on_cluster(scheduler, work, todo)
    else:
        fresh = here(todo) if here else (work(part) for part in todo)
    with closing(fresh):
        for number, part in enumerate(parts):
            result = journal.load(number) if journal and number in finished else None
            if result is None:
                result = work(part) if number in finished else next(fresh)
                if journal:
                    journal.save(number, result)
            yield result
