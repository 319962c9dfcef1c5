"""Write docs/commands.md from the commands' own help. Run it after changing an option."""

import inspect
from pathlib import Path

import click

from pathprofile.cli.main import commands
from pathprofile.options import radio, surroundings
from pathprofile.options.link import CRITERIA_OPTIONS, SITE_OPTIONS
from pathprofile.options.terrain import TERRAIN_OPTIONS

PAGE = Path(__file__).resolve().parents[1] / "docs/commands.md"
GROUPS = {
    "Sites": SITE_OPTIONS,
    "Criteria": CRITERIA_OPTIONS,
    "Surroundings": surroundings.OPTIONS,
    "Equipment and climate": radio.OPTIONS,
    "Terrain": TERRAIN_OPTIONS,
}
GUIDES = {
    "link": "tutorial", "demo": "tutorial", "ducts": "availability", "reflection": "availability",
    "init": "settings", "matrix": "screening", "visibility": "screening", "serve": "map-page",
    "tiles": "downloads",
}  # fmt: skip
OPENING = """\
# Commands

<!-- Written by tools/make_command_reference.py. -->

An option means the same in every command that takes it. A per-end option takes one value for both
ends or `A/B`; write `\\/` for a slash within a name. Numbers may carry a unit (`100ft`, `23000MHz`,
`1W`) and a decimal comma. [Coordinates](formats.md#coordinates) are read as people type them. Any
shared option can also stand in the [settings file](settings.md), or in another given by
`--settings FILE`.

Results go to stdout; progress and warnings go to stderr.

| exit status | meaning |
|---|---|
| 0 | the analysis ran, whatever its verdict |
| 1 | a row of a list, a download or something else failed; `PATHPROFILE_DEBUG=1` shows more |
| 2 | bad input, or missing or damaged terrain |
| 130 | interrupted |
"""


def table(parameters: list[click.Parameter]) -> str:
    rows = ["| option | meaning |", "|---|---|"]
    for each in parameters:
        choices = "|".join(getattr(each.type, "choices", ()))
        value = "" if each.is_flag else f" {each.metavar or choices or 'VALUE'}"
        cells = (cell.replace("|", "\\|") for cell in (f"`{each.opts[0]}{value}`", each.help))
        rows.append("| {} | {} |".format(*cells))
    return "\n".join(rows)


def reference() -> str:
    context = click.Context(commands)
    found = {name: commands.get_command(context, name) for name in commands.list_commands(context)}
    of_link = {each.opts[0]: each for each in found["link"].params}
    flags = {title: [f"--{each.name}" for each in group] for title, group in GROUPS.items()}
    shared = {flag for group in flags.values() for flag in group}
    parts = [OPENING.rstrip()]
    for name, command in found.items():
        options = [p for p in command.params if isinstance(p, click.Option) and not p.hidden]
        taken = {each.opts[0] for each in options}
        groups = [
            ("" if taken >= set(group) else "some of ")
            + f"[{title.lower()}](#{title.lower().replace(' ', '-')})"
            for title, group in flags.items()
            if taken & set(group)
        ]
        usage = " ".join([name, *command.collect_usage_pieces(context)[1:]])
        summary = inspect.cleandoc(command.help).split("\n\n")[0]
        parts += [
            f"## {name}",
            f"`pathprofile {usage}`: {summary} See [the guide]({GUIDES.get(name, name)}.md).",
        ]
        if own := [each for each in options if each.opts[0] not in {*shared, "--settings"}]:
            parts.append(table(own))
        if groups:
            parts.append(f"Shared options: {', '.join(groups)}.")
    parts.append("## Shared options")
    for title, group in flags.items():
        parts += [f"### {title}", table([of_link[flag] for flag in group])]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
