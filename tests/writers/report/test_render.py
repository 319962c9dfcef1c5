import io
from datetime import date

import docx
import pypdf
import pytest

from pathprofile import Verdict
from pathprofile.writers import plot_style
from pathprofile.writers.report import Banner, Bullets, Heading, Paragraph, Report, Step, render
from pathprofile.writers.report.provenance import provenance
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.rows import Row, Section
from pathprofile.writers.study_tables import StudyTable

MARKUP = "<b>&amp;</b> $x$ {0} (\\)"


def everywhere(text):
    blocks = [
        Heading(text),
        Paragraph(text),
        Banner(Verdict.UNKNOWN, text),
        Bullets(text, [text]),
        Section(text, (Row(text, (text, text), "m"), Row("x", (text,)))),
        StudyTable(text, [text, text], [[text, text]], text),
        Step(text, "a = b", "1", "1"),
        *provenance([], Stamp(date(2026, 1, 1), text)),
    ]
    return Report(text, text, blocks)


def pdf_pages(report):
    return pypdf.PdfReader(io.BytesIO(render(report, "pdf"))).pages


def test_users_text_stays_text():
    report, times = everywhere(MARKUP + "\x00\x1b"), 20
    body = docx.Document(io.BytesIO(render(report, "docx"))).element.body
    assert "".join(each.text for each in body.xpath("//w:t")).count(MARKUP) == times
    assert render(report, "html").decode().count("&lt;b&gt;&amp;amp;&lt;/b&gt; $x$") == times + 1
    assert " ".join(pdf_pages(report)[0].extract_text().split()).count(MARKUP) == times + 1


@pytest.mark.parametrize("fmt", ["pdf", "docx", "html"])
def test_the_same_report_gives_the_same_bytes(fmt):
    assert render(everywhere("Жук"), fmt) == render(everywhere("Жук"), fmt)


def test_long_names_stay_on_the_page():
    from reportlab.pdfbase.pdfmetrics import stringWidth

    edges = []

    def measure(text, _, matrix, font, size):
        if text.strip():
            name = font["/BaseFont"].split("+")[1]
            edges.append((matrix[4] + stringWidth(text.strip(), name, size), matrix[5]))

    for page in pdf_pages(everywhere("W" * 120)):
        page.extract_text(visitor_text=measure)
    # A4 is 595.3 points wide, with margins of 48.
    assert 530 < max(x for x, _ in edges) <= 547.4
    assert min(y for _, y in edges) > 20


def test_a_long_table_loses_no_row_and_repeats_its_header():
    table = StudyTable("", ["Header", "n"], [[f"row{n}x", "1"] for n in range(150)])
    texts = [page.extract_text() for page in pdf_pages(Report("t", "", [table]))]
    assert len(texts) > 1 and all("Header" in text for text in texts)
    assert all(f"row{n}x" in "".join(texts) for n in range(150))


def test_shaped_letters_are_drawn_and_carry_their_text():
    name = "برج"  # DejaVu has Arabic, so every machine can shape it.
    drawn = pdf_pages(Report("t", "", [Paragraph(name)]))[0].get_contents().get_data().decode()
    assert name.encode("utf-16-be").hex() in drawn
    assert drawn.count(" c\n") + drawn.count(" c ") > 20


def test_without_a_font_letters_are_spelled_out_with_a_note(monkeypatch):
    monkeypatch.setattr(plot_style, "_family_with", lambda char: None)
    text = pdf_pages(Report("東京", "", []))[0].extract_text()
    assert "[U+6771][U+4EAC]" in text and "Install a font" in text
