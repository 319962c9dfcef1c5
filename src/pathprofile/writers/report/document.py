"""The one description of a report's content, from which every format is written.

Any text may be a Message, which is translated when the document is rendered. All text is plain:
nothing in it is read as markup.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from pathprofile.model.criteria import Verdict
from pathprofile.writers.rows import Section
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.translation import Translate


@dataclass(frozen=True)
class Heading:
    """Level 1 heads a chapter, and level 2 a part of one."""

    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    """A note is small and grey; code is of fixed width, and stays one line when copied."""

    text: str
    style: Literal["body", "note", "code"] = "body"


@dataclass(frozen=True)
class Bullets:
    """A list under a title. An empty one is left out, with its title."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Banner:
    """A verdict and its reason. `word` stands in for the verdict's name, in its colour."""

    verdict: Verdict
    text: str
    word: str = ""


@dataclass(frozen=True)
class Picture:
    """`draw(format, translate)` is called when the picture is reached, so that few are in memory.

    It fills `share` of the page's width. `description` is for those who cannot see it.
    """

    draw: Callable[[str, Translate], bytes]
    description: str
    share: float = 1.0


@dataclass(frozen=True)
class Step:
    """A formula, the same with numbers in it, and the result."""

    name: str
    formula: str
    numbers: str
    result: str
    unit: str = ""


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Bullets | Banner | Picture | Step | PageBreak | Section | StudyTable


@dataclass(frozen=True)
class Report:
    """`blocks` is read once, so a long report may give a generator.

    A Section is a table of labels, one or two values and units; a StudyTable one of columns, in
    which the words of `sections.VERDICT_WORDS` get their colour. Empty tables are left out.
    """

    title: str
    subtitle: str
    blocks: Iterable[Block]
