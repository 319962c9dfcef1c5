"""A look through an ODS file before its values are read."""

import html
import re
from itertools import product

from pathprofile.readers.source import Archive, Source
from pathprofile.readers.workbook.unseen import Suffix, Unseen, check_extent, suffix_of

# A tag, and for a cell the text that it shows.
_TAG = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>"
    rb"(?:\s*<text:p>((?:[^<]|<text:s[^<>]{0,30}>){0,60}))?"
)
_REPEAT = re.compile(rb"""-repeated=["'](\d{1,12})""")
_SPAN = re.compile(rb"""number-(rows|columns)-spanned=["'](\d{1,12})""")
_NAME = re.compile(rb"""table:name=(["'])(.*?)\1""")
_SPACES = re.compile(rb"<[^<>]*>")
_AFTER_NUMBER = re.compile(rb"\d(\D+)$")


def inspect_ods(source: Source) -> dict[str, Unseen]:
    """Also checks sizes, before the reader allocates a full grid."""
    archive = Archive(source)
    for member in archive.names:
        if member != "content.xml":
            archive.read(member)  # Proves that each member is the size that it claims.
    found: dict[str, Unseen] = {}
    unseen, top, row, column, widest = Unseen(), 0, 0, 0, 0
    for tag in _TAG.finditer(archive.read("content.xml")):
        attributes = tag[2] or b""
        repeat = int(match[1]) if (match := _REPEAT.search(attributes)) else 1
        if tag[1] == b"table":
            name = match[2] if (match := _NAME.search(attributes)) else b""
            unseen = found[html.unescape(name.decode(errors="replace"))] = Unseen()
            row = widest = 0
        elif tag[1] == b"table-row":
            top, row, column = row, row + repeat, 0
        else:
            left, column = column, column + repeat
            if b"value" not in attributes:
                continue
            widest = max(widest, column)
            check_extent(source, row, widest)
            if suffix := _suffix(attributes, tag[3] or b""):
                cells = product(range(top, row), range(left, column))
                unseen.suffixes |= dict.fromkeys(cells, suffix)
            if spans := {way: int(count) - 1 for way, count in _SPAN.findall(attributes)}:
                corner = top + spans.get(b"rows", 0), left + spans.get(b"columns", 0)
                unseen.merged.append(((top, left), corner))
    return found


def _suffix(attributes: bytes, shown: bytes) -> Suffix | None:
    if b'"percentage"' in attributes:
        return Suffix("%", 100)
    if b'"float"' in attributes and (after := _AFTER_NUMBER.search(_SPACES.sub(b" ", shown))):
        return suffix_of(html.unescape(after[1].decode(errors="replace")))
    return None
