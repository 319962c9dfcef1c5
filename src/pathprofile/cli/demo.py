"""`pathprofile demo`"""

from pathlib import Path

import click

from pathprofile.cli import link
from pathprofile.cli.shared import FILE
from pathprofile.demo import DEMO_LINKS, write_demo_terrain
from pathprofile.files import make_folder
from pathprofile.options.command import command_line


@click.command()
@click.option(
    "--out",
    type=FILE,
    default="pathprofile-demo",
    metavar="DIR",
    show_default=True,
    help="Folder for the terrain, plots and KMZ files.",
)
@click.option("--offline", is_flag=True, expose_value=False, hidden=True)
def command(out: Path) -> None:
    """Run one clear and one obstructed link on real terrain, with no network."""
    make_folder(out)
    terrain = out / "terrain.tif"
    write_demo_terrain(terrain)
    for demo in DEMO_LINKS:
        words = ["-a", demo.a, "-b", demo.b]
        words += [word for name, text in demo.options.items() for word in (f"--{name}", text)]
        words += ["--dem", terrain.as_posix(), "--offline"]
        for option, suffix in ("--plot", "png"), ("--kml", "kmz"):
            words += [option, (out / f"{demo.stem}.{suffix}").as_posix()]
        click.echo(command_line(["link", *words]) + "\n")
        link.command.main(words, standalone_mode=False)
        click.echo()
    click.echo(f"The plots and Google Earth files are in {out}.")
