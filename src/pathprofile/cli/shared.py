"""What the commands have in common: options, terrain, warnings and output files."""

import functools
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

import click

from pathprofile.cli.progress import DownloadBar
from pathprofile.errors import InputError
from pathprofile.files import check_writable
from pathprofile.options.settings import load_settings
from pathprofile.options.surroundings import check_not_filled_in
from pathprofile.options.terrain import build_terrain
from pathprofile.options.values import LIST_SEPARATOR, Option, Values
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.terminal import printable

Command = Callable[..., Any]
FILE = click.Path(path_type=Path, readable=False)

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")


def two_ends(command: Command) -> Command:
    """Add -a and -b, which arrive as the texts `a` and `b`."""
    far = click.option("-b", required=True, metavar="LAT,LON", help="Site B, the far end.")
    near = click.option(
        "-a", required=True, metavar="LAT,LON", help="Site A, the near end: decimal degrees or DMS."
    )
    return near(far(command))


def takes(*options: Option[Any]) -> Callable[[Command], Command]:
    """Add options and --settings. They arrive together as `values`, over the settings file's."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def collect(settings: Path | None, **arguments: Any) -> Any:
            texts = {each.name: _text(arguments.pop(_parameter(each))) for each in options}
            given = Values.of(texts, options)
            return command(values=given.over(load_settings(settings)), **arguments)

        wrapped: Command = click.option(
            "--settings", type=FILE, metavar="FILE", help="Settings. Default: ./pathprofile.toml."
        )(collect)
        for option in reversed(options):
            wrapped = click.option(
                f"--{option.name}",
                _parameter(option),
                is_flag=option.is_switch or None,  # An explicit False makes click misread "-75".
                multiple=option.repeat,
                metavar=_metavar(option),
                help=option.help,
            )(wrapped)
        return wrapped

    return decorate


def _parameter(option: Option[Any]) -> str:
    return "option_" + option.name.replace("-", "_")


def _metavar(option: Option[Any]) -> str | None:
    if option.is_switch:
        return None
    paired = option.per_end and "/" not in option.metavar
    return f"{option.metavar}[/{option.metavar}]" if paired else option.metavar


def _text(given: str | bool | tuple[str, ...] | None) -> str:
    if isinstance(given, tuple):
        return LIST_SEPARATOR.join(given)
    return "yes" if given is True else given or ""


def open_terrain(values: Values) -> Terrain:
    return build_terrain(values, DownloadBar())


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def check_outputs(
    outputs: Iterable[tuple[str, Path | None, Collection[str]]], inputs: Iterable[str | Path] = ()
) -> None:
    """Check each (option, file, allowed extensions) before any work is done.

    No output may be an input, or another output.
    """
    taken = [Path(each) for each in inputs]
    for option, path, suffixes in outputs:
        if path is None:
            continue
        if path.suffix.lower() not in suffixes:
            raise InputError(
                f"{path} has no known extension, and the extension chooses the format. "
                f"End it with one of: {', '.join(suffixes)}.",
                option,
            )
        check_writable(path)
        if option == "survey":
            check_not_filled_in(path)
        if any(_same_file(path, other) for other in taken):
            raise InputError(
                f"{path} is also an input or another output, and would be overwritten. "
                "Choose another name.",
                option,
            )
        taken.append(path)


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()
