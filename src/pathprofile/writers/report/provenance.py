"""What a report rests on, and how to make it again."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from pathprofile.analysis.result import Result
from pathprofile.files import Stamped, stamped
from pathprofile.messages import Message
from pathprofile.terrain.trace import Source
from pathprofile.version import __version__
from pathprofile.writers.report.document import Block, Bullets, Heading, Paragraph
from pathprofile.writers.report.stamp import Stamp

_GEOMETRY = (
    Message("Path: the WGS84 geodesic, over the bilinear surface through the elevation posts."),
    Message("Clearance: ITU-R P.530-17 section 2.2, with an earth radius of 6371 km."),
)
_VALUES_NAMED = 4


class Basis(NamedTuple):
    """What provenance needs of a result, for a network that cannot keep them all."""

    methods: tuple[Message, ...]
    assumptions: tuple[Message, ...]
    sources: tuple[Source, ...]


def basis(result: Result) -> Basis:
    return Basis(result.prediction.methods, result.assumptions, result.profile.sources)


def provenance(
    results: Iterable[Result | Basis], stamp: Stamp, methods: Iterable[tuple[str, str] | str] = ()
) -> Iterator[Block]:
    """The last chapter of every report. `methods` are a study's own: texts, or topic and text."""
    used: dict[str, None] = dict.fromkeys(_GEOMETRY)
    assumed: dict[str, dict[Message, None]] = {}
    sources: dict[Source, None] = {}
    for result in results:
        found = result if isinstance(result, Basis) else basis(result)
        used |= dict.fromkeys(found.methods)
        sources |= dict.fromkeys(found.sources)
        for each in found.assumptions:
            assumed.setdefault(each.template, {})[each] = None
    for method in methods:
        if not isinstance(method, str):
            method = Message("{topic}: {text}", topic=method[0], text=method[1])
        used[method] = None
    yield Heading(Message("Provenance"))
    yield Paragraph(made_by(stamp))
    yield Bullets(Message("Methods"), list(used))
    defaults = [text for alike in assumed.values() for text in _few(list(alike))]
    yield Bullets(Message("Defaults that were assumed"), defaults)
    if sources:
        yield Heading(Message("Terrain files"), 2)
    for source in sorted(sources, key=lambda each: each.path):
        yield from _file(source)
    for credit in dict.fromkeys(each.product.credit for each in sources if each.product):
        yield Paragraph(credit, "note")
    if stamp.command:
        yield Heading(Message("To make this report again"), 2)
        yield Paragraph(stamp.command, "code")


def made_by(stamp: Stamp) -> Message:
    return Message(
        "Made with pathprofile {version} on {day}.", version=__version__, day=stamp.day.isoformat()
    )


def _few(alike: list[Message]) -> list[Message]:
    """A network has the same default once for each link or site, with other values."""
    if len(alike) <= _VALUES_NAMED:
        return alike
    more = len(alike) - 1
    return [Message("{first} Likewise in {count} more cases.", first=alike[0], count=more)]


def _file(source: Source) -> Iterator[Block]:
    product = source.product.title if source.product else Message("source not identified")
    yield Paragraph(
        Message(
            "{file}: {product}, cells of {metres:.0f} m",
            file=source.path.name,
            product=product,
            metres=source.cell_m,
        )
    )
    if source.path.is_file():
        yield Paragraph(f"SHA-256 {_checksum(stamped(source.path))}", "code")


@lru_cache(maxsize=1024)
def _checksum(file: Stamped) -> str:
    with file[0].open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
