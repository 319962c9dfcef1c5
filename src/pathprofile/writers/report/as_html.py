"""A report as one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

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

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# Every rule is under one class, so that a notebook's own look is left alone.
_RULES = {
    "": f"font: 14px/1.4 system-ui, sans-serif; color: {INK}; background: #fff; padding: 12px; "
    "max-width: 860px; overflow-wrap: break-word; print-color-adjust: exact",
    "h1": "font-size: 1.7em; margin: 0",
    "h2": f"font-size: 1.35em; color: {ACCENT}; break-after: avoid",
    "h3": "font-size: 1.1em; margin: 1em 0 .4em; break-after: avoid",
    "img": "display: block; margin: .5em auto",
    "table": "border-collapse: collapse; width: 100%; margin: .7em 0; color: inherit",
    "th": f"background: {SHADE}",
    ":is(td, th)": f"padding: .05em .5em; border-bottom: 1px solid {RULE}; text-align: left; "
    "vertical-align: top",
    ":is(td, th).center": "text-align: center",
    ":is(td, th).right": "text-align: right",
    "td.long": "overflow-wrap: anywhere",
    ":is(tr, .step)": "break-inside: avoid",
    ".note": f"color: {MUTED}; font-size: .9em; margin: .3em 0 .8em",
    ".code": f"font-family: monospace; background: {SHADE}; padding: .6em; white-space: pre-wrap",
    ".banner": f"display: flex; align-items: center; background: {SHADE}; margin: .5em 0",
    ".banner b": "color: #fff; padding: .7em 1em; font-size: 1.2em; white-space: nowrap; "
    "align-self: stretch; align-content: center",
    ".banner span": "padding: .4em .8em; min-width: 0",
    ".step": f"display: grid; grid-template-columns: 30% 1fr; gap: 1em; padding: .3em 0; "
    f"border-top: 1px solid {RULE}",
    "hr": "border: 0; margin: 1.5em 0 0; break-after: page",
}
_STYLE = "\n".join(f".pathprofile {selector} {{{rule}}}" for selector, rule in _RULES.items())
_PAGE_STYLE = (
    ".pathprofile {margin: auto} @page {size: A4; margin: 13mm 17mm} "
    "@media print {.pathprofile {font-size: 7.5pt; padding: 0} .pathprofile hr {margin: 0}}"
)


def write(report: Report, lang: str) -> bytes:
    title, subtitle, blocks = prepare(report, lang)
    return (
        f'<!DOCTYPE html>\n<html lang="{lang}">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}\n{_PAGE_STYLE}</style>\n</head>\n"
        f"<body>\n{_body(title, subtitle, blocks)}\n</body>\n</html>\n"
    ).encode()


def fragment(report: Report) -> str:
    """The same for use inside another page, such as a notebook."""
    return f"<style>{_STYLE}</style>\n{_body(*prepare(report, 'en'))}"


def _body(title: str, subtitle: str, blocks: Iterable[Prepared]) -> str:
    head = f'<h1>{escape(title)}</h1>\n<p class="note">{escape(subtitle)}</p>' if title else ""
    # The other two classes keep Jupyter from reading $ in a name as mathematics.
    opening = '<div class="pathprofile tex2jax_ignore mathjax_ignore">'
    return "\n".join([opening, head, *map(_block, blocks), "</div>"])


def _block(block: Prepared) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level + 1}>{escape(text)}</h{level + 1}>"
        case Paragraph(text, style):
            return f'<p class="{style}">{escape(text)}</p>'
        case Bullets(_, items):
            return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"
        case Banner(verdict, text, word):
            badge = f'<b style="background: {VERDICT_COLOURS[verdict]}">{escape(word)}</b>'
            return f'<div class="banner">{badge}<span>{escape(text)}</span></div>'
        case Step(name, formula, numbers, result, unit):
            answer = escape(f"= {result} {unit}".rstrip())
            sums = f"{escape(formula)}<br>= {escape(numbers)}<br><b>{answer}</b>"
            return f'<div class="step"><b>{escape(name)}</b><span>{sums}</span></div>'
        case Image(png, description, share):
            data = b64encode(png).decode()
            about = f'alt="{escape(description)}" style="width: {share:.0%}"'
            return f'<img {about} src="data:image/png;base64,{data}">'
        case Grid(header, rows, shares):
            columns = "".join(f'<col style="width: {share:.0%}">' for share in shares)
            body = "\n".join(_row(cells, "td") for cells in rows)
            head = f"<thead>{_row(header, 'th')}</thead>"
            return f"<table>{columns}{head}<tbody>\n{body}\n</tbody></table>"
        case PageBreak():
            return "<hr>"


def _row(cells: Sequence[Cell], tag: str) -> str:
    def element(cell: Cell) -> str:
        kind = cell.align + " long" * any(len(word) > 24 for word in cell.text.split())
        span = f' colspan="{cell.span}"' if cell.span > 1 else ""
        style = f' style="color: {cell.colour}; font-weight: bold"' if cell.colour else ""
        return f'<{tag} class="{kind}"{span}{style}>{escape(cell.text)}</{tag}>'

    return f"<tr>{''.join(map(element, cells))}</tr>"
