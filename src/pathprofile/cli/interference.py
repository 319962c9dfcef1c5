"""`pathprofile interference`"""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from pathprofile.cli._lists import Lists, link_list_options
from pathprofile.cli._study import StudyOutputs, Translate, study_outputs
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import FILE, open_terrain, takes, warn
from pathprofile.messages import Message
from pathprofile.options.interference import (
    CHANNEL_FIELDS,
    INTERFERENCE_OPTIONS,
    build_rules,
    channelled_links,
    list_defaults,
)
from pathprofile.options.link import LINK_OPTIONS, NAME
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.planning.interference import analyze_interference
from pathprofile.writers.interference.data import interference_json
from pathprofile.writers.interference.kml import interference_document
from pathprofile.writers.interference.tables import interference_text
from pathprofile.writers.json_result import dumps
from pathprofile.writers.report import Report
from pathprofile.writers.report.stamp import Stamp

# A shorter list is done before a bar could be read.
_PROGRESS_FROM_LINKS = 20


class _Stages(ExitStack):
    """One progress bar after another, a stage each."""

    _stage = ""
    _report: Callable[[int, int], None]

    def __call__(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage:
            self.close()
            self._stage, self._report = stage, self.enter_context(progress_bar(stage))
        self._report(done, total)


@click.command()
@click.argument("file", type=FILE)
@click.option("--no-proposal", is_flag=True, help="Report only; propose no changes.")
@takes(*INTERFERENCE_OPTIONS, *(o for o in LINK_OPTIONS if o is not NAME), *TERRAIN_OPTIONS)
@link_list_options
@study_outputs
def command(
    file: Path, no_proposal: bool, values: Values, lists: Lists, outputs: StudyOutputs
) -> None:
    """Find how links interfere, and the fewest changes that cure it.

    FILE is a link list with the columns go_freq and return_freq: what A sends and what B sends.
    These take the place of --freq. Each end needs a gain, a power, a threshold and a bandwidth.

    \b
    pathprofile interference links.csv --radio generic-28MHz --dish 0.6 --target 99.99
    """
    rules, inputs = build_rules(values), [file, *lists.site_files, *map(Path, values.files())]
    outputs.check(inputs)
    terrain = open_terrain(values)
    listed = lists.links(file, list_defaults(values), terrain, fields=CHANNEL_FIELDS)
    links, pattern_files = channelled_links(listed, file.parent)
    outputs.check([*inputs, *listed.files(), *pattern_files])
    with _Stages() as stages:
        progress = stages if len(links) >= _PROGRESS_FROM_LINKS else None
        study = analyze_interference(
            links, terrain, rules, propose=not no_proposal, progress=progress
        )
    records = listed.listing.records
    of_rows = [
        Message("{path}: {note}", path=record.title or record.number, note=note)
        for record in records
        for note in record.warnings
    ]
    study = replace(study, warnings=(*of_rows, *study.warnings))
    title = Message("Interference in {file}", file=file.name)

    def plot(fmt: str, translate: Translate) -> bytes:
        from pathprofile.writers.interference.plot import interference_plot

        return interference_plot(study, title, fmt, translate)

    def report(stamp: Stamp) -> Report:
        from pathprofile.writers.interference.report import interference_report

        return interference_report(study, title, stamp)

    outputs.write(plot, partial(interference_document, study, title), report)
    click.echo(dumps(interference_json(study)) if outputs.as_json else interference_text(study))
    warn(study.warnings)
