"""Text on a PDF page, in any script.

reportlab embeds only TrueType outlines, and neither joins letters nor orders them from right to
left. So it sets what DejaVu can show letter by letter, and matplotlib shapes all else from the
machine's fonts into outlines, marked with their text so that they can be searched and copied.
"""

import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath, text_to_path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_NON_ZERO

from pathprofile.writers.plot_style import DRAWING, families_for, spelled_out
from pathprofile.writers.report.prepare import INK

SANS, BOLD, MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"
_EM = 100.0


class Style(NamedTuple):
    size: float
    font: str = SANS
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.3 * self.size


@cache
def _font(name: str) -> Any:
    font = TTFont(name, str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    pdfmetrics.registerFont(font)
    return font


def _runs(text: str, font: str) -> Iterator[tuple[bool, str]]:
    """Stretches of text, and whether each needs shaping. Spaces stay with what they follow."""
    if text.isascii():
        yield False, text
        return
    glyphs, shaped = _font(font).face.charToGlyph, False

    def needs_shaping(char: str) -> bool:
        nonlocal shaped
        if char != " ":
            backward = unicodedata.bidirectional(char) in ("R", "AL", "NSM")
            # reportlab records the wrong text for letters past U+FFFF.
            shaped = backward or ord(char) not in glyphs or ord(char) > 0xFFFF
        return shaped

    for kind, chars in groupby(text, needs_shaping):
        run = "".join(chars)
        words = run.rstrip(" ") if kind else run
        yield kind, words
        if words != run:
            yield False, run[len(words) :]


def _properties(text: str) -> FontProperties:
    return FontProperties(family=families_for(text), style="normal", weight="normal", size=_EM)


@lru_cache(maxsize=4096)
def _shaped_width(text: str) -> float:
    with DRAWING:
        return text_to_path.get_text_width_height_descent(text, _properties(text), False)[0] / _EM


def _run_width(shaped: bool, text: str, style: Style) -> float:
    if shaped:
        return _shaped_width(text) * style.size
    return float(_font(style.font).stringWidth(text, style.size))


def legible(text: str) -> str:
    with DRAWING:
        return text if text.isascii() else spelled_out(text)


def width(text: str, style: Style) -> float:
    return sum(_run_width(shaped, run, style) for shaped, run in _runs(text, style.font))


def wrap(text: str, style: Style, room: float) -> list[str]:
    """Lines that fit. A word is broken only if it is longer than a line."""
    room += 0.01  # A column may be exactly as wide as its longest word.
    if width(text, style) <= room:
        return [text]
    lines = [""]
    for word in text.split(" "):
        longer = f"{lines[-1]} {word}" if lines[-1] else word
        if width(longer, style) <= room:
            lines[-1] = longer
        elif width(word, style) <= room:
            lines.append(word)
        else:
            lines[-1] += " " * bool(lines[-1])
            for char in word:
                is_mark = unicodedata.category(char).startswith("M")
                if lines[-1] and not is_mark and width(lines[-1] + char, style) > room:
                    lines.append("")
                lines[-1] += char
    return lines


def draw(canvas: Any, x: float, y: float, text: str, style: Style) -> None:
    canvas.setFillColor(style.colour)
    canvas.setFont(_font(style.font).fontName, style.size)
    for shaped, run in _runs(text, style.font):
        if shaped:
            _draw_shaped(canvas, x, y, run, style)
        else:
            canvas.drawString(x, y, run)
        x += _run_width(shaped, run, style)


def _draw_shaped(canvas: Any, x: float, y: float, text: str, style: Style) -> None:
    with DRAWING:
        letters = TextPath((0, 0), text, prop=_properties(text), usetex=False)
    outline, here = canvas.beginPath(), (0.0, 0.0)
    for points, code in letters.iter_segments(simplify=False):
        at = points.reshape(-1, 2) * style.size / _EM + (x, y)
        if code == letters.MOVETO:
            outline.moveTo(*at[0])
        elif code == letters.LINETO:
            outline.lineTo(*at[0])
        elif code == letters.CURVE3:
            outline.curveTo(*(here + 2 * at[0]) / 3, *(at[1] + 2 * at[0]) / 3, *at[1])
        elif code == letters.CURVE4:
            outline.curveTo(*at.ravel())
        else:
            outline.close()
        here = at[-1]
    canvas.saveState()
    canvas.drawPath(outline, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
    # One invisible letter, stretched over the outlines, carries their text.
    canvas.addLiteral(f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC")
    carrier = canvas.beginText(x, y)
    carrier.setTextRenderMode(3)
    carrier.setHorizScale(100 * _run_width(True, text, style) / width("?", style))
    carrier.textOut("?")
    canvas.drawText(carrier)
    canvas.addLiteral("EMC")
    canvas.restoreState()
