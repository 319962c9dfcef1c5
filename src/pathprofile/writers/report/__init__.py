"""Reports: one description of the content, written as PDF, DOCX or HTML."""

from importlib import import_module

from pathprofile.errors import InputError
from pathprofile.writers.report.document import (
    Banner,
    Block,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Report,
    Step,
)

__all__ = [
    "Banner",
    "Block",
    "Bullets",
    "Heading",
    "PageBreak",
    "Paragraph",
    "Picture",
    "Report",
    "Step",
    "render",
]


def render(report: Report, fmt: str, lang: str = "en") -> bytes:
    """The report as pdf, docx or html. The same report gives the same bytes."""
    if fmt not in ("pdf", "docx", "html"):
        raise InputError(f"{fmt!r} is not a report format. Use pdf, docx or html.", "report")
    written: bytes = import_module(f"{__name__}.as_{fmt}").write(report, lang)
    return written
