"""A report as a Word document, with real styles and tables, so that it can be edited."""

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.report.document import (
    Banner,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Report,
    Step,
)
from pathprofile.writers.report.prepare import (
    ACCENT,
    INK,
    MUTED,
    RULE,
    SHADE,
    Cell,
    Grid,
    Image,
    Prepared,
    prepare,
)

_WIDTH_MM, _PICTURE_MM = 176.0, 168.0
_LOCALES = {"en": "en-GB", "id": "id-ID"}
# Size, colour, bold, and points before and after.
_STYLES = {
    "Normal": (9, INK, False, 0, 4),
    "Title": (15, INK, True, 0, 0),
    "Heading 1": (12, ACCENT, True, 8, 4),
    "Heading 2": (10, INK, True, 6, 3),
    "List Bullet": (9, INK, False, 0, 2),
    "Note": (8, MUTED, False, 0, 4),
    "Code": (8, INK, False, 0, 4),
    "Cell": (8, INK, False, 0.5, 0.5),
    "Gap": (3, INK, False, 0, 0),
}
_PARAGRAPHS = {"body": "Normal", "note": "Note", "code": "Code"}
_ALIGNS = {"center": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
_SHORT_TABLE_ROWS = 22
_CREATED = datetime(2000, 1, 1)  # Fixed, so that the same report gives the same bytes.


def write(report: Report, lang: str) -> bytes:
    title, subtitle, blocks = prepare(report, lang)
    writer = _Writer(title, lang)
    writer.paragraph(title, "Title")
    writer.paragraph(subtitle, "Note")
    for block in blocks:
        writer.add(block)
    saved, packed = io.BytesIO(), io.BytesIO()
    writer.document.save(saved)
    with zipfile.ZipFile(saved) as dated, zipfile.ZipFile(packed, "w") as archive:
        for name in dated.namelist():
            archive.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): text for name, text in attributes.items()})


def _shade(cell: Any, colour: str) -> None:
    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill=colour[1:]))


def _run(paragraph: Any, text: str, bold: bool = False, colour: str = "") -> Any:
    run = paragraph.add_run(text)
    if bold:
        run.bold = True
    if colour:
        run.font.color.rgb = RGBColor.from_string(colour[1:])
    return run


class _Writer:
    def __init__(self, title: str, lang: str) -> None:
        self.document: Any = docx.Document()
        self._new_page = False
        about = self.document.core_properties
        about.title, about.author, about.comments = title[:255], "", ""
        about.created = about.modified = _CREATED
        for language in self.document.styles.element.xpath("//w:docDefaults//w:lang"):
            language.set(qn("w:val"), _LOCALES[lang])
        self._ids = {name: self._style(name, *look) for name, look in _STYLES.items()}
        page = self.document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = Mm((210 - _WIDTH_MM) / 2)
        page.top_margin, page.bottom_margin, page.footer_distance = Mm(13), Mm(15), Mm(7)
        footer = page.footer.paragraphs[0]
        footer.style, footer.alignment = "Note", WD_ALIGN_PARAGRAPH.RIGHT
        footer._p.append(_element("fldSimple", instr="PAGE"))

    def _style(
        self, name: str, size: float, colour: str, bold: bool, before: float, after: float
    ) -> str:
        styles = self.document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr"):
            inherited.getparent().remove(inherited)
        style.font.name = "Courier New" if name == "Code" else "Arial"
        style.font.size, style.font.bold = Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
        return str(style.style_id)

    def paragraph(self, text: str, style: str) -> Any:
        paragraph = self.document.add_paragraph(text)
        paragraph._p.style = self._ids[style]  # Setting it by name searches all styles each time.
        if self._new_page:  # A break of its own could land alone on a page.
            paragraph.paragraph_format.page_break_before = True
            self._new_page = False
        return paragraph

    def add(self, block: Prepared) -> None:
        match block:
            case Heading(text, level):
                self.paragraph(text, f"Heading {level}")
            case Paragraph(text, style):
                self.paragraph(text, _PARAGRAPHS[style])
            case Bullets(_, items):
                for item in items:
                    self.paragraph(item, "List Bullet")
            case Banner():
                self._banner(block)
            case Step(name, formula, numbers, result, unit):
                paragraph = self.paragraph("", "Normal")
                paragraph.paragraph_format.keep_together = True
                paragraph.paragraph_format.left_indent = Mm(6)
                paragraph.paragraph_format.first_line_indent = Mm(-6)
                _run(paragraph, name, bold=True)
                _run(paragraph, f"\n{formula}\n= {numbers}\n")
                _run(paragraph, f"= {result} {unit}".rstrip(), bold=True)
            case Grid():
                self._grid(block)
            case Image(png, description, share):
                paragraph = self.paragraph("", "Cell")
                paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
                picture = paragraph.add_run().add_picture(io.BytesIO(png), Mm(share * _PICTURE_MM))
                picture._inline.docPr.set("descr", description)
            case PageBreak():
                self._new_page = True

    def _table(self, widths_mm: Sequence[float]) -> Any:
        if self._new_page:
            self.paragraph("", "Gap")
        table = self.document.add_table(0, 0)
        table.autofit = False
        for width_mm in widths_mm:
            table.add_column(Mm(width_mm))
        self.paragraph("", "Gap")  # Word joins tables that touch.
        return table

    def _banner(self, banner: Banner) -> None:
        badge_mm = 8 + 2.9 * len(banner.word)
        badge, reason = self._table([badge_mm, _WIDTH_MM - badge_mm]).add_row().cells
        for cell, colour in (badge, VERDICT_COLOURS[banner.verdict]), (reason, SHADE):
            _shade(cell, colour)
            cell.vertical_alignment = 1
            cell.paragraphs[0].paragraph_format.space_before = Pt(4)
        badge.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
        _run(badge.paragraphs[0], banner.word, True, "#ffffff").font.size = Pt(11)
        _run(reason.paragraphs[0], banner.text)

    def _grid(self, grid: Grid) -> None:
        # Word cannot be asked for the width of text; 1.6 mm holds a digit of Arial at 8 points.
        table = self._table(grid.widths(lambda text: 4.5 + 1.6 * len(text), _WIDTH_MM))
        borders = _element("tblBorders")
        borders.extend(
            _element(side, val="single", sz="2", color=RULE[1:]) for side in ("bottom", "insideH")
        )
        table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
        kept = len(grid.rows) if len(grid.rows) <= _SHORT_TABLE_ROWS else 2
        for number, cells in enumerate((grid.header, *grid.rows)):
            self._row(table.add_row(), cells, is_header=number == 0, with_next=number < kept)

    def _row(self, row: Any, cells: Sequence[Cell], is_header: bool, with_next: bool) -> None:
        marks = ("cantSplit", "tblHeader") if is_header else ("cantSplit",)
        row._tr.get_or_add_trPr().extend(map(_element, marks))
        places = iter(row.cells)
        for cell in cells:
            place = next(places)
            for covered in [next(places) for _ in range(cell.span - 1)]:
                place.width += covered.width
                place._tc.grid_span += 1
                row._tr.remove(covered._tc)
            if is_header:
                _shade(place, SHADE)
            paragraph = place.paragraphs[0]
            paragraph._p.style = self._ids["Cell"]
            if with_next:
                paragraph.paragraph_format.keep_with_next = True
            if cell.align in _ALIGNS:
                paragraph.alignment = _ALIGNS[cell.align]
            _run(paragraph, cell.text, is_header or bool(cell.colour), cell.colour)
