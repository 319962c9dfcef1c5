"""A study's lists, in the one form that the terminal, balloons and reports all take."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from pathprofile.writers.prediction_rows import availability_text
from pathprofile.writers.rows import NO_VALUE
from pathprofile.writers.terminal import WIDTH, column_table, printable


class StudyTable(NamedTuple):
    """Words among the cells are Messages. `note` explains the columns."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""

    def text(self) -> str:
        lines = column_table(self.header, self.rows).splitlines()
        lines += textwrap.wrap(self.note, WIDTH - 2)
        return "\n".join([printable(self.title), *(f"  {line}" for line in lines)])


def annual(percent: float | None) -> str:
    return NO_VALUE if percent is None else availability_text(percent)
