"""`pathprofile repeaters`"""

from functools import partial

import click

from pathprofile.cli._lists import Lists, list_options
from pathprofile.cli._study import StudyOutputs, study_outputs
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import open_terrain, takes, two_ends, warn
from pathprofile.errors import InputError
from pathprofile.model.link import Site
from pathprofile.options import planning as asked
from pathprofile.options.link import HEIGHT, LINK_OPTIONS, build_link, parse_place
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values, blaming
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.json_result import dumps


@click.command()
@two_ends
@takes(*asked.REPEATER_OPTIONS, *LINK_OPTIONS, *TERRAIN_OPTIONS)
@list_options
@study_outputs
def command(a: str, b: str, values: Values, lists: Lists, outputs: StudyOutputs) -> None:
    """Search the terrain for repeater sites that clear both ends.

    A new mast is 10 to 100 m high unless --min-height and --max-height say otherwise. If no single
    repeater works, pairs are tried.

    \b
    pathprofile repeaters -a 36.19833,-84.23056 -b 36.29897,-84.22326 --height 30 --freq 15
    """
    from pathprofile.planning.repeaters import search
    from pathprofile.writers import repeaters as show

    link = build_link(parse_place(a, "a"), parse_place(b, "b"), values)
    outputs.check(values.files())
    terrain, count = open_terrain(values), values.get(asked.COUNT)
    highest_m = asked.single_m(values, asked.MAX_HEIGHT)
    highest_m = search.DEFAULT_MAX_HEIGHT_M if highest_m is None else highest_m
    towers = _towers(values, lists, terrain)
    with progress_bar("Search steps") as progress:
        study = search.find_repeaters(
            link,
            terrain,
            max_height_m=highest_m,
            min_height_m=asked.single_m(values, asked.MIN_HEIGHT),
            corridor_km=values.get(asked.CORRIDOR),
            within=asked.polygons(values, asked.WITHIN),
            exclude=asked.polygons(values, asked.EXCLUDE),
            towers=towers,
            towers_only=bool(values.get(asked.TOWERS_ONLY)),
            count=search.DEFAULT_COUNT if count is None else count,
            progress=progress,
        )
    outputs.write(
        partial(show.plot, study, terrain),
        partial(show.document, study),
        partial(show.report, study, terrain),
    )
    click.echo(dumps(show.data(study)) if outputs.as_json else show.text(study))
    warn(study.warnings)


def _towers(values: Values, lists: Lists, terrain: Terrain) -> list[Site]:
    """The ends' own options say nothing of the towers, so the list is read without them."""
    if not (file := values.get(asked.TOWERS)):
        return []
    towers = []
    with blaming(asked.TOWERS.name):
        for row in lists.sites(file, Values(), terrain):
            if row.site is None:
                raise InputError(
                    f"{file}, row {row.number}: {row.error}".replace(
                        f"Add --{HEIGHT.name} M.", "Give each tower's height in the list."
                    )
                )
            warn(f"{row.name}: {note}" for note in row.warnings)
            towers.append(row.site)
    return towers
