"""A look through an XLSX file before its values are read."""

import re

from pathprofile.errors import InputError
from pathprofile.readers.source import Archive, Source, parse_xml
from pathprofile.readers.workbook.unseen import Suffix, Unseen, check_extent, format_suffix

_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
# An error such as #N/A, or a formula that was never calculated.
_BROKEN = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^<>]* t="e"[^<>]*>(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?'
    rb'<v>([^<]+)|(?![^<>]* t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_STYLE = re.compile(rb"""\ss=["'](\d{1,9})""")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


def inspect_xlsx(source: Source) -> dict[str, Unseen]:
    """Also checks sizes, before the reader allocates a full grid."""
    archive = Archive(source)
    if "xl/workbook.bin" in archive.names:  # Its error cells would pass for blanks.
        raise InputError(f"{source.name} is a binary workbook (XLSB). Save it as XLSX.")
    styles, found = _styles(archive), {}
    for member in archive.names:
        content = archive.read(member)  # Also proves that each member is the size that it claims.
        if b"sheetData" in content:
            found[member] = _inspect_sheet(source, content, styles)
    if not any(each.errors or each.suffixes for each in found.values()):
        return {}
    return {name: found.get(member) or Unseen() for name, member in _members(archive).items()}


def _inspect_sheet(source: Source, content: bytes, styles: dict[int, Suffix]) -> Unseen:
    unseen, columns, last_row = Unseen(), set(), 0
    for cell in _FILLED.finditer(content):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2]))
        if styles and (style := _STYLE.search(cell[0])) and (suffix := styles.get(int(style[1]))):
            unseen.suffixes[int(cell[2]) - 1, _column_index(cell[1])] = suffix
    check_extent(source, last_row, max(map(_column_index, columns), default=0) + 1)
    if b"<f" in content or b't="e"' in content:
        for column, row, text in _BROKEN.findall(content):
            shown = text.decode(errors="replace") or "#UNCALCULATED"
            unseen.errors[int(row) - 1, _column_index(column)] = shown
    return unseen


def _styles(archive: Archive) -> dict[int, Suffix]:
    """The cell styles whose number format has a suffix."""
    if "xl/styles.xml" not in archive.names:
        return {}
    root = parse_xml(Source("xl/styles.xml", archive.read("xl/styles.xml")))
    codes = _BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in root.iterfind("numFmts/numFmt")
    }
    return {
        index: suffix
        for index, style in enumerate(root.iterfind("cellXfs/xf"))
        if (suffix := format_suffix(codes.get(style.get("numFmtId", ""), "")))
    }


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _members(archive: Archive) -> dict[str, str]:
    book, relations = (
        parse_xml(Source(member, archive.read(member)))
        for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    return {
        sheet.get("name", ""): "xl/" + targets.get(value, "").removeprefix("/xl/")
        for sheet in book.iter("sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }
