"""`pathprofile init`"""

from pathlib import Path

import click

from pathprofile.cli.shared import FILE
from pathprofile.errors import InputError
from pathprofile.files import write_all
from pathprofile.options.settings import FILE_NAME, template


@click.command()
@click.option(
    "--out", type=FILE, default=FILE_NAME, metavar="FILE", help="Where to write it; - prints it."
)
def command(out: Path) -> None:
    """Write a commented pathprofile.toml, for the options that your links share."""
    if str(out) == "-":
        click.echo(template(), nl=False)
        return
    if out.exists():
        raise InputError(
            f"{out} exists, and settings are never overwritten. Edit it, or choose another name "
            "with --out."
        )
    write_all({out: template().encode()})
    click.echo(f"Wrote {out}. Every setting in it is commented out.", err=True)
