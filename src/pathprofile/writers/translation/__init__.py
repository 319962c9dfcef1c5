"""Messages in another language.

Each language is a folder of TOML files here, with lines of `"English template" = "translation"`.
Numbers keep their decimal point in every language, as on a calculator and in Pathloss.
"""

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path

from pathprofile.errors import InputError
from pathprofile.messages import Message

Translate = Callable[[str], str]

LANGUAGES = ("en", "id")


def translator(lang: str) -> Translate:
    """A function that translates a Message, and returns any other text as it is."""
    templates = translations(lang)

    def translate(text: str) -> str:
        if not isinstance(text, Message):
            return text
        values = {
            name: translate(value) if isinstance(value, Message) else value
            for name, value in text.values.items()
        }
        return templates.get(text.template, text.template).format(**values)

    return translate


@cache
def translations(lang: str) -> dict[str, str]:
    """Every template of a language. Where two files have one, the first by name counts."""
    if lang not in LANGUAGES:
        raise InputError(f"{lang!r} is not a language here. Use en or id.", "lang")
    found: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / lang).glob("*.toml"), reverse=True):
        found |= tomllib.loads(path.read_text(encoding="utf-8"))
    return found
