"""pathprofile.toml: the options that a project's links have in common."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pathprofile.errors import InputError, suggestion
from pathprofile.options.link import CRITERIA_OPTIONS, LINK_OPTIONS, NAME, SITE_OPTIONS
from pathprofile.options.surroundings import OPTIONS as SURROUNDINGS_OPTIONS
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import LIST_SEPARATOR, A, B, Option, Values

FILE_NAME = "pathprofile.toml"
FORMAT_VERSION = 1

_OPTIONS = tuple(option for option in (*LINK_OPTIONS, *TERRAIN_OPTIONS) if option is not NAME)
# Sections are for the reader: a key means the same in any of them. The last takes the rest.
_SECTIONS = {
    "defaults": SITE_OPTIONS,
    "criteria": CRITERIA_OPTIONS,
    "terrain": (*TERRAIN_OPTIONS, *SURROUNDINGS_OPTIONS),
    "equipment": _OPTIONS,
}


def load_settings(path: Path | None = None) -> Values:
    """The values in a settings file; with None, in ./pathprofile.toml if there is one."""
    if path is None and not Path(FILE_NAME).is_file():
        return Values()
    path = path or Path(FILE_NAME)
    document = _parse(path)
    version = document.pop("version", FORMAT_VERSION)
    if type(version) is not int or version != FORMAT_VERSION:
        raise InputError(
            f"{path} has the format version {version!r}, but this pathprofile reads version "
            f"{FORMAT_VERSION}. Upgrade pathprofile, or start a new file with `pathprofile init`."
        )
    options = {option.name: option for option in _OPTIONS}
    options |= {f"{o.name}-{end}": o for o in _OPTIONS if o.per_end for end in "ab"}
    texts: dict[str, str] = {}
    for key, value in _entries(path, document):
        name = key.lower().replace("_", "-")
        if name not in options:
            raise InputError(
                f"{path}: {key!r} is not a setting.{suggestion(name, options)} "
                "`pathprofile init --out -` lists them all."
            )
        if name in texts:
            raise InputError(f"{path}: {key!r} is set twice, and only one can hold. Remove one.")
        try:
            texts[name] = _text(
                options[name], value, path.parent, one_end=name != options[name].name
            )
            check_values(Values.of({name: texts[name]}, _OPTIONS))
        except InputError as error:
            raise InputError(f"{path}: {key}: {error}") from error
    return Values.of(texts, _OPTIONS)


def template() -> str:
    """A settings file with every option described and commented out."""
    lines = [
        "# Settings for pathprofile. Remove the # before a key, and give it a value.",
        "# The command line overrides this file, and a row of a link list overrides both.",
        '# Put text in quotes, also a number with a unit or a fraction: 30, "100ft", "4/3".',
        "# File names are relative to this file. Write them with / on Windows too.",
        "",
        f"version = {FORMAT_VERSION}",
    ]
    left = dict.fromkeys(_OPTIONS)
    for section, members in _SECTIONS.items():
        lines += ["", f"[{section}]"]
        for option in (option for option in members if option in left):
            del left[option]
            ends = ' One value, or "A/B".' if option.per_end else ""
            lines += ["", *(f"# {line}" for line in textwrap.wrap(option.help + ends, 96))]
            example = f'["{option.metavar}"]' if option.repeat else f'"{option.metavar}"'
            lines.append(f"# {option.name} = {'true' if option.is_switch else example}")
    return "\n".join(lines) + "\n"


def _parse(path: Path) -> dict[str, Any]:
    import tomllib

    from pathprofile.readers.source import decode, load

    text = decode(load(path))
    try:
        return tomllib.loads("\n".join(text.splitlines()))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Put text, units and fractions in quotes, use a "
            "decimal point, and write file names with /."
        ) from error


def _entries(path: Path, document: dict[str, Any]) -> Iterator[tuple[str, object]]:
    for key, value in document.items():
        if not isinstance(value, dict):
            yield key, value
        elif key.lower() in _SECTIONS:
            yield from value.items()
        else:
            raise InputError(
                f"{path}: [{key}] is not a section.{suggestion(key, _SECTIONS)} "
                f"Use one of: {', '.join(_SECTIONS)}."
            )


def _text(option: Option[Any], value: object, folder: Path, one_end: bool) -> str:
    items = value if isinstance(value, list) else [value]
    pair = option.per_end and not one_end and len(items) == 2
    if not all(isinstance(item, str | int | float) for item in items) or not (
        len(items) == 1 or pair or option.repeat
    ):
        raise InputError(f"{value!r} does not fit. Give one number, or one text in quotes.")
    texts = [str(item) for item in items]
    if option.is_file:
        if any(not text.isprintable() for text in texts):  # "D:\new\tiles" holds \n and \t.
            raise InputError(f"{value!r} holds a control character. Write file names with /.")
        texts = [str(folder / _expanded(text)) for text in texts if text]
    if pair:
        return "/".join(text.replace("/", "\\/") for text in texts)
    return LIST_SEPARATOR.join(texts)


def _expanded(name: str) -> Path:
    return Path.home() / name[2:] if name.startswith("~/") else Path(name)


def check_values(values: Values) -> None:
    """Parse everything now, so that a fault is told once and laid at the right door."""
    for option in _OPTIONS:
        if option.repeat:
            values.get_all(option)
        else:
            for end in (A, B) if option.per_end else (None,):
                values.get(option, end)
