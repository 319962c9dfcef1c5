"""`pathprofile heights`"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import click

from pathprofile.cli._lists import Lists, link_list_options
from pathprofile.cli._study import StudyOutputs, study_outputs
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import FILE, check_outputs, open_terrain, takes, warn
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.link import MAX_MAST_M, Link
from pathprofile.options.link import HEIGHT, LINK_OPTIONS, build_link, parse_place
from pathprofile.options.network import LinkList
from pathprofile.options.planning import FIX, HEIGHTS_OPTIONS, MAX_HEIGHT, MIN_HEIGHT, per_end_m
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.planning.heights import TowerStudy, find_heights, find_tower_heights
from pathprofile.readers.records import is_tower_top
from pathprofile.writers.heights import link as one
from pathprofile.writers.heights import network as many
from pathprofile.writers.json_result import dumps
from pathprofile.writers.table import TABLE_SUFFIXES, open_table

# A shorter list is done before a bar could be read.
_PROGRESS_FROM_LINKS = 200
_NO_HEIGHT = Values.of({HEIGHT.name: "0"}, [HEIGHT])


@click.command()
@click.argument("file", type=FILE, required=False)
@click.option("-a", metavar="LAT,LON", help="Site A, the near end: decimal degrees or DMS.")
@click.option("-b", metavar="LAT,LON", help="Site B, the far end.")
@click.option(
    "--out", type=FILE, metavar="FILE", help="Write the curve, or a list's towers: .csv, .xlsx."
)
@takes(*HEIGHTS_OPTIONS, *LINK_OPTIONS, *TERRAIN_OPTIONS)
@link_list_options
@study_outputs
def command(
    file: Path | None,
    a: str | None,
    b: str | None,
    out: Path | None,
    values: Values,
    lists: Lists,
    outputs: StudyOutputs,
) -> None:
    """Find the lowest masts that clear a link, or every link of a list.

    With -a and -b it gives the trade-off between the two masts and the best pair. With FILE, a link
    list, it gives one height for each tower.

    \b
    pathprofile heights -a 36.19833,-84.23056 -b 36.38286,-84.11993 --freq 15 --max-height 80
    """
    inputs: list[str | Path] = [*filter(None, [file]), *lists.site_files, *values.files()]
    outputs.check(inputs)
    check_outputs([("out", out, TABLE_SUFFIXES)], inputs)
    if a and b and not file:
        _one_link(a, b, out, values, outputs)
    elif file and not (a or b):
        _network(file, out, values, lists, outputs)
    else:
        raise InputError("Give either one link, with both -a and -b, or a link list as FILE.")


def _limits(values: Values) -> dict[str, Any]:
    return {
        "max_height_m": per_end_m(values, MAX_HEIGHT, MAX_MAST_M),
        "min_height_m": per_end_m(values, MIN_HEIGHT, 0.0),
    }


def _one_link(a: str, b: str, out: Path | None, values: Values, outputs: StudyOutputs) -> None:
    if fixed := values.get(FIX):
        values.require(HEIGHT, "ab".index(fixed))
    link = build_link(parse_place(a, "a"), parse_place(b, "b"), values.over(_NO_HEIGHT))
    study = find_heights(link, open_terrain(values), fixed=fixed, **_limits(values))
    outputs.write(
        partial(one.plot, study), partial(one.document, study), partial(one.report, study)
    )
    if out:
        with open_table(out, one.CURVE_COLUMNS) as write:
            for cells in one.curve_rows(study):
                write(cells)
    click.echo(dumps(one.data(study)) if outputs.as_json else one.text(study))
    warn(study.warnings)


def _above_towers(listed: LinkList, links: list[Link], study: TowerStudy) -> Iterator[Message]:
    read_as = chain(listed.listing.read_as, *(each.read_as for each in listed.site_listings))
    if not any(key.startswith(HEIGHT.name) and is_tower_top(header) for header, key in read_as):
        return
    for link, hop in zip(links, study.hops, strict=True):
        for site, number in zip((link.a, link.b), hop.towers, strict=True):
            tower = study.towers[number]
            if 0 < site.antenna_agl_m < (tower.antenna_m or 0):
                yield Message(
                    "{site} needs {m:.2f} m, but the list's tower there is {top:g} m high.",
                    site=tower.name,
                    m=tower.antenna_m,
                    top=site.antenna_agl_m,
                )


def _network(
    file: Path, out: Path | None, values: Values, lists: Lists, outputs: StudyOutputs
) -> None:
    if values.get(FIX):
        raise InputError("Only a single link can have a fixed end. Leave it out.", FIX.name)
    terrain = open_terrain(values)
    listed = lists.links(file, values.over(_NO_HEIGHT), terrain)
    check_outputs([("out", out, TABLE_SUFFIXES)], listed.files())
    links, doubts = [], []
    for row in listed:
        if row.link is None:
            # Without this hop, its towers' heights could be too low.
            raise InputError(f"{file}, row {row.number}: {row.error}")
        links.append(row.link)
        doubts += [Message("{path}: {note}", path=row.name, note=note) for note in row.warnings]
    with progress_bar("Links") as report:
        progress = report if len(links) >= _PROGRESS_FROM_LINKS else None
        study = find_tower_heights(links, terrain, progress=progress, **_limits(values))
    doubts += _above_towers(listed, links, study)
    study = replace(study, warnings=tuple(dict.fromkeys((*doubts, *study.warnings))))
    title = Message("Tower heights for {file}", file=file.name)
    outputs.write(
        partial(many.plot, study, terrain),
        partial(many.document, study, title),
        partial(many.report, study, title, terrain),
    )
    if out:
        with open_table(out, many.TOWER_COLUMNS) as write:
            for tower in study.towers:
                write(tower)
    click.echo(dumps(many.data(study)) if outputs.as_json else many.text(study))
    warn(study.warnings)
