"""What every plot shares: its look, its heading, and a safe way from a figure to bytes."""

import io
import threading
import unicodedata
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from pathprofile.errors import InputError
from pathprofile.model.criteria import Verdict
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.sections import VERDICT_WORDS

Translate = Callable[[str], str]

INK, MUTED, BLUE = "#1f2328", "#57606a", "#0b4f9e"
SIZE_IN = (8.0, 4.8)
DPI = 200
MARGIN_IN = 0.12

_FONT = "DejaVu Sans"  # Comes with matplotlib, so a plot looks the same everywhere.
_GOOD_FALLBACKS = ("Noto Sans", "Microsoft YaHei", "Malgun", "Leelawadee", "Nirmala", "PingFang")
# No dates or versions, which would make each file differ from the last.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_SETTINGS: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
    "font.family": _FONT,
    "font.size": 8.0,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # Text is then equally wide in every format.
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "grid.color": "#d0d7de",
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "svg.hashsalt": "pathprofile",
    **{f"{axis}tick.color": MUTED for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}
# matplotlib's settings belong to the whole process.
DRAWING = threading.RLock()


def render(
    draw: Callable[[Figure], None], fmt: str, size_in: tuple[float, float] = SIZE_IN, dpi: int = DPI
) -> bytes:
    """Call `draw` on a new figure and return it as png, svg or pdf.

    The same drawing gives the same bytes, in any thread and under any matplotlibrc.
    """
    if fmt not in _METADATA:
        raise InputError(f"{fmt!r} is not a plot format. Use png, svg or pdf.", "plot")
    written = io.BytesIO()
    with DRAWING, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        # Text may be measured before it has been given its fallback fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=size_in, dpi=dpi)
        FigureCanvasAgg(figure)  # For measuring text, whatever the format.
        draw(figure)
        for text in figure.findobj(Text):
            _make_drawable(text)
        packing = {"pil_kwargs": {"compress_level": 3}} if fmt == "png" else {}
        figure.savefig(written, format=fmt, metadata=_METADATA[fmt], **packing)  # type: ignore[arg-type]
    return written.getvalue()


def heading(
    figure: Figure, title: str, subtitle: str, verdict: Verdict | None, translate: Translate = str
) -> None:
    """Fill the top half inch: the title, a line under it, and the verdict at the right."""
    width_in, height_in = figure.get_size_inches()
    room_in = width_in - 2 * MARGIN_IN
    if verdict:
        badge = write(
            figure,
            width_in - MARGIN_IN - 0.08,
            height_in - 0.3,
            translate(VERDICT_WORDS[verdict]).upper(),
            size=11,
            weight="bold",
            color="white",
            ha="right",
            bbox={"boxstyle": "round,pad=0.45", "fc": VERDICT_COLOURS[verdict], "ec": "none"},
        )
        room_in -= width_of(badge) + 0.3
    fit(write(figure, MARGIN_IN, height_in - 0.26, title, size=12, weight="bold"), room_in)
    fit(write(figure, MARGIN_IN, height_in - 0.45, subtitle, size=8.5, color=MUTED), room_in)


def write(figure: Figure, x_in: float, y_in: float, words: str, **style: Any) -> Text:
    """Put one line of text at inches from the lower left corner."""
    line = " ".join(words.split())
    return figure.text(x_in, y_in, line, transform=figure.dpi_scale_trans, **style)


def width_of(text: Text) -> float:
    """The width of the longest line, in inches."""
    _make_drawable(text)
    return text.get_window_extent().width / (text.figure.dpi if text.figure else DPI)


def fit(text: Text, room_in: float) -> None:
    """Shrink a line by up to a quarter, then drop its middle, until it fits."""
    words = text.get_text()
    if len(words) > 400:
        text.set_text(words := f"{words[:200]}…{words[-200:]}")
    if (width_in := width_of(text)) <= room_in:
        return
    text.set_fontsize(float(text.get_fontsize()) * max(0.99 * room_in / width_in, 0.75))
    keep = len(words)
    while keep > 2 and (width_in := width_of(text)) > room_in:
        keep = max(min(keep - 2, int(keep * room_in / width_in)), 2)
        text.set_text(f"{words[: keep - keep // 2]}…{words[-(keep // 2) :]}")


def _make_drawable(text: Text) -> None:
    """Drop control characters, and add fonts for letters that the usual one lacks."""
    words = text.get_text()
    if words.isascii() and words.isprintable():
        return
    words = "".join(
        " " if char != "\n" and unicodedata.category(char) in ("Cc", "Cs", "Cn") else char
        for char in words
    )
    text.set_text(words := spelled_out(words))
    text.set_fontfamily(families_for(words))


def spelled_out(words: str) -> str:
    """Write each letter that no installed font has as its code, such as [U+4E2D]."""
    return "".join(c if c.isascii() or _family_with(c) else f"[U+{ord(c):04X}]" for c in words)


def families_for(words: str) -> list[str]:
    """The usual font, then those that have the letters that it lacks."""
    found = (_family_with(char) for char in words if not char.isascii())
    return list(dict.fromkeys([_FONT, *filter(None, found)]))


@lru_cache(maxsize=4096)
def _family_with(char: str) -> str | None:
    for family, path in _installed_fonts():
        with suppress(OSError, RuntimeError):  # Removed since matplotlib listed it, or broken.
            font = font_manager.get_font(path)
            if font.scalable and font.get_char_index(ord(char)):
                return family
    return None


@cache
def _installed_fonts() -> list[tuple[str, str]]:
    """One upright file for each family, best first. "Last Resort" draws only placeholders."""
    entries = sorted(
        (each for each in font_manager.fontManager.ttflist if each.style == "normal"),
        key=lambda each: (
            each.name != _FONT,
            not each.name.startswith(_GOOD_FALLBACKS),
            each.name,
            each.weight != 400,
            each.fname,
        ),
    )
    fonts: dict[str, str] = {}
    for each in entries:
        if not any(word in each.name for word in ("Last Resort", "LastResort", "Color Emoji")):
            fonts.setdefault(each.name, each.fname)
    return list(fonts.items())
