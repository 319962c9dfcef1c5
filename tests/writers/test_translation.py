import ast
import re
import tomllib
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest

import pathprofile
from pathprofile import InputError
from pathprofile.messages import Message
from pathprofile.writers.translation import translations, translator

SOURCE = Path(pathprofile.__file__).parent


def templates_by_file():
    found = defaultdict(dict)
    for path in sorted(SOURCE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"
            if is_message and isinstance(node.args[0], ast.Constant):
                found[path.relative_to(SOURCE).as_posix()][node.args[0].value] = None
    return found


def placeholders(template):
    return {part[1:] for part in Formatter().parse(template) if part[1] is not None}


def has_words(template):
    return any(re.search("[A-Za-z]", part[0]) for part in Formatter().parse(template))


def test_every_message_has_a_translation():
    known, lines = translations("id"), []
    for file, templates in templates_by_file().items():
        missing = [each for each in templates if each not in known and has_words(each)]
        lines += [f"# {file}", *(f'"{each}" = ""' for each in missing)] if missing else []
    if lines:
        pytest.fail("Add to writers/translation/id/:\n" + "\n".join(lines), pytrace=False)


def test_translations_keep_their_placeholders():
    wrong = {
        template: text
        for template, text in translations("id").items()
        if not text or placeholders(text) != placeholders(template)
    }
    assert wrong == {}


def test_no_translation_is_unused_or_contradicted():
    used = {each for templates in templates_by_file().values() for each in templates}
    wrong = [
        (path.name, template)
        for path in (SOURCE / "writers/translation/id").glob("*.toml")
        for template, text in tomllib.loads(path.read_text(encoding="utf-8")).items()
        if template not in used or text != translations("id")[template]
    ]
    assert wrong == []


def test_messages_within_are_translated_but_users_text_is_not():
    message = Message("{one}, {other}", one=Message("obstructed"), other="obstructed {x}")
    assert translator("id")(message) == "terhalang, obstructed {x}"
    assert translator("id")("obstructed") == "obstructed"
    assert translator("en")(message) == "obstructed, obstructed {x}"


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="en or id"):
        translator("fr")
