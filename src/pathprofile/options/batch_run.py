"""A link list analysed in parts: on this machine's cores or on a cluster, and resumably."""

import math
import pickle
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

from pathprofile.options.batch import Job, Outcome
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.terrain import DEM
from pathprofile.options.values import LIST_SEPARATOR
from pathprofile.planning.parallel import chunked, cores, map_chunks
from pathprofile.planning.parts.journal import Journal, file_stamps, terrain_stamp
from pathprofile.planning.parts.run import Results, run_parts
from pathprofile.readers.records import LinkRecord
from pathprofile.terrain.terrain import Terrain

# Rows in a part, and rows that repay the start of a worker. A plot costs as much as 100 rows.
_PART, _WORTH_A_WORKER = 100, 400
_PLOT_PART, _PLOTS_WORTH_A_WORKER = 2, 6
# For a cluster, this many parts' rows are sorted by area; their outcomes wait to be put in order.
_PARTS_SORTED = 200
_FILE_OPTIONS = tuple(option for option in (*LINK_OPTIONS, DEM) if option.is_file)


@dataclass(frozen=True)
class _Packed:
    job: Job

    def __call__(self, records: Sequence[LinkRecord]) -> bytes:
        return pickle.dumps(self.job(records))


class BatchRun:
    """`parts` holds indices into `records`. Unless told, it uses the cores that the work repays."""

    def __init__(
        self,
        job: Job,
        records: Sequence[LinkRecord],
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        draws = job.plot_format or job.report_day
        size, worth = (_PLOT_PART, _PLOTS_WORTH_A_WORKER) if draws else (_PART, _WORTH_A_WORKER)
        order: Sequence[int] = range(len(records))
        if scheduler is not None:
            stretch = size * _PARTS_SORTED
            order = sorted(order, key=lambda i: (i // stretch, _area(records[i])))
            job, records = _from_anywhere(job, records)
        self.job, self.records, self.scheduler = job, records, scheduler
        self.parts = list(chunked(order, size))
        self._workers, self._part_worth = workers, worth / size

    def journal(self, terrain: Terrain, files: Iterable[str | Path], read_how: object) -> Journal:
        """`files` are the lists and those that their rows name."""
        values = self.job.values
        named = [path for each in _FILE_OPTIONS if each is not DEM for path in values.get_all(each)]
        wanted = {
            key: each
            for key, each in vars(self.job).items()
            if key[0] != "_" and each is not values
        }
        return Journal(
            "batch",
            (self.job.texts(), wanted, read_how, self.scheduler is None, len(self.parts)),
            sorted(file_stamps([*files, *named])),
            terrain_stamp(terrain),
        )

    def outcomes(self, journal: Journal | None = None) -> Generator[Outcome, None, None]:
        """Each record's outcome, in the order of the list."""
        parts = [[self.records[i] for i in part] for part in self.parts]
        journal = journal if len(parts) > 1 else None
        early: dict[int, Outcome] = {}
        due = 0
        with closing(
            run_parts(_Packed(self.job), parts, journal, self.scheduler, self._here)
        ) as results:
            for part, result in zip(self.parts, results, strict=True):
                early.update(zip(part, pickle.loads(result), strict=True))
                while due in early:
                    yield early.pop(due)
                    due += 1

    def _here(self, parts: Sequence[list[LinkRecord]]) -> Results:
        workers = self._workers or min(cores(), int(len(parts) / self._part_worth))
        return map_chunks(_Packed(self.job), parts, min(workers, len(parts)))


def _area(record: LinkRecord) -> tuple[int, int, float]:
    """The tile of a link's first end, then its latitude."""
    lat, lon = record.ends[0].place or (0.0, 0.0)
    return math.floor(lat), math.floor(lon), lat


def _from_anywhere(job: Job, records: Sequence[LinkRecord]) -> tuple[Job, list[LinkRecord]]:
    """With every file's full name, since a worker has a working folder of its own."""

    def in_full(text: str) -> str:
        return LIST_SEPARATOR.join(
            str(Path(n).expanduser().absolute()) for n in text.split(LIST_SEPARATOR) if n
        )

    def moved(record: LinkRecord) -> LinkRecord:
        files = {
            o.name: in_full(record.texts[o.name]) for o in _FILE_OPTIONS if o.name in record.texts
        }
        return replace(record, texts=record.texts | files) if files else record

    texts = {o: in_full(text) for o in _FILE_OPTIONS if (text := job.values.text(o))}
    job = copy(job)
    job.values = job.values.replaced(texts)
    return job, [moved(record) for record in records]
