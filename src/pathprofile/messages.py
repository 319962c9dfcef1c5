"""Sentences and labels that can be shown in another language."""

from typing import Any, Self


class Message(str):
    """English text that remembers its template and values, so that a writer can translate it.

    The template must be a string literal, since it is the key into the translations. Users' text
    goes in `values`, where it is never translated; a value that is itself a Message is.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template = template
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values
