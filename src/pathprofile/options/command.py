"""The command line that repeats an analysis."""

import os
import re
import shlex
from collections.abc import Iterable

from pathprofile.model.link import Link
from pathprofile.options.values import Values

_PLAIN = re.compile(r"[\w@%+=:./-]+", re.ASCII)
# Inside double quotes, no shell on any system changes anything else.
_EXPANDED = re.compile(r'["$`!%]|\\(?!\w)')


def quote(word: str) -> str:
    """Quote a word for the user's shell; where possible, for every shell."""
    if _PLAIN.fullmatch(word):
        return word
    if not _EXPANDED.search(word):
        return f'"{word}"'
    return '"' + word.replace('"', '\\"') + '"' if os.name == "nt" else shlex.quote(word)


def command_line(words: Iterable[str]) -> str:
    return " ".join(["pathprofile", *map(quote, words)])


def link_arguments(link: Link, values: Values, command: str = "link") -> list[str]:
    a, b = (f"{round(site.lat, 9):.12g},{round(site.lon, 9):.12g}" for site in (link.a, link.b))
    return [command, "-a", a, "-b", b, *values.arguments()]
