"""Any tabular file, with its columns recognised and its numbers made plain."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from pathprofile.errors import InputError, suggestion
from pathprofile.quantities import metres
from pathprofile.readers.delimited import read_delimited
from pathprofile.readers.headers import Field, Vocabulary, words
from pathprofile.readers.heading import MAX_COLUMNS, Header, data_rows, find_header, match_headers
from pathprofile.readers.sheet import Exact, Row, Sheet
from pathprofile.readers.source import Readable, Source, check_limit, load
from pathprofile.readers.workbook import is_workbook, read_workbook

T = TypeVar("T")

_BLANKS = {"", "-", "–", "—", "n/a", "N/A"}
_LEADING_NUMBER = re.compile(r"'?([+\-−]?)([0-9](?:[0-9.,'’\u00a0\u202f ]*[0-9])?)(\s*[^0-9]*)")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_HUNDREDS, _THOUSANDS = re.compile(r"[1-9][0-9]{2}"), re.compile(r"[1-9]\.[0-9]{3}")
_GROUPED = re.compile(
    r"([1-9][0-9]{0,2}([.,'’\u00a0\u202f ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?"
)
_FRACTION = re.compile(
    r"(?<![0-9.,])[0-9]+(?:(?:\.[0-9]{3})+(?=,)|(?:,[0-9]{3})+(?=\.))?([.,])[0-9]+(?![0-9.,])"
)


class Column(NamedTuple):
    position: int
    header: str
    field: Field
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """`columns` holds the recognised columns by key; `extras` the others' positions by header.

    `other_sheets` have the required columns too; `unfit_sheets` hold something else.
    `further` holds the other sheets' tables, if they were asked for.
    """

    name: str
    rows: list[Row]
    columns: dict[str, Column]
    extras: dict[str, int]
    separator: str = ""
    width: int = 0
    sheet: str = ""
    guessed_word: str = ""
    other_sheets: list[str] = field(default_factory=list)
    unfit_sheets: list[str] = field(default_factory=list)
    further: list["Table"] = field(default_factory=list)

    def text(self, row: Row, key: str) -> str:
        """A cell, ready for its parser: with a decimal point, and with its header's unit.

        Gives "" for a blank cell or an absent column.
        """
        if self.separator == "," and len(row.cells) > self.width and any(row.cells[self.width :]):
            raise InputError(
                f"The row has {len(row.cells)} cells, but the header has {self.width}. Put quotes "
                "round any value with a comma in it, or save the file with semicolons."
            )
        column = self.columns.get(key)
        cell = row.cell(column.position) if column else ""
        if column is None or column.field.parse is None:
            return cell
        if cell in _BLANKS:
            return ""
        if column.field.is_angle:
            return cell + column.unit if column.unit and not cell[-1].isalpha() else cell
        if column.field.per_end and key == column.field.name and "/" in cell:
            return "/".join(self._number(part.strip(), column) for part in cell.split("/"))
        return self._number(cell, column)

    def value(self, row: Row, key: str, parse: Callable[[str], T]) -> T | None:
        """A cell parsed, or None if it is blank. An error names the file, row and column."""
        try:
            text = self.text(row, key)
            return parse(text) if text else None
        except InputError as error:
            column = f", column {self.columns[key].header!r}" if key in self.columns else ""
            raise InputError(f"{self.where(row)}{column}: {error}") from error

    def where(self, row: Row) -> str:
        sheet = f", sheet {self.sheet!r}" if self.sheet else ""
        return f"{self.name}{sheet}, row {row.number}"

    def extra_cells(self, row: Row) -> dict[str, str]:
        return {header: str(row.cell(position)) for header, position in self.extras.items()}

    def carry(self, key: str) -> None:
        """Count a recognised column among the extras instead, if there is one."""
        if column := self.columns.pop(key, None):
            self.add_extra(column)

    def add_extra(self, column: Column) -> None:
        positions = {**self.extras, column.header: column.position}
        self.extras.clear()
        self.extras.update(sorted(positions.items(), key=lambda item: item[1]))

    def describe(self) -> list[tuple[str, str]]:
        """Each recognised header, with what it was read as."""
        return [
            (column.header, f"{key} ({column.unit})" if column.unit else key)
            for key, column in sorted(self.columns.items(), key=lambda item: item[1].position)
        ]

    def _number(self, cell: str, column: Column) -> str:
        if isinstance(cell, Exact) and not cell[-1].isdigit():
            return str(cell)
        if not (cell.isdigit() or isinstance(cell, Exact)):
            match = _LEADING_NUMBER.fullmatch(cell)
            if not match:
                return f"{cell} {column.unit}".strip() if cell[-1:].isdigit() else cell
            cell = match[1] + self._ungroup(match[2], column) + match[3]
            if match[3].strip(" .,"):
                return cell
        return f"{cell} {column.unit}" if column.unit else str(cell)

    def _ungroup(self, digits: str, column: Column) -> str:
        """Drop thousands separators. Whether 1.083 has one is told by the file's other numbers."""
        if either := _EITHER.fullmatch(digits):
            mark = either[1]
            marks = self._decimal_marks[column.position] or set().union(
                *self._decimal_marks.values()
            )
            if not marks and self.separator != ";" and mark == ".":
                marks = set() if column.position in self._maybe_thousands else {"."}
            if len(marks) != 1:
                raise InputError(
                    f"{digits!r} is ambiguous: the {mark!r} may mark decimals or thousands, and "
                    f"the other numbers do not settle it. Write {digits}0 or "
                    f"{digits.replace(mark, '')}."
                )
            return digits.replace(mark, "." if mark in marks else "")
        if grouped := _GROUPED.fullmatch(digits):
            return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
        return digits

    @cached_property
    def _maybe_thousands(self) -> set[int]:
        """Columns where 1.050 may well be 1,050: among 980 and 985, or among only such metres."""
        found = set()
        for position, _, kind, _ in self.columns.values():
            cells = [cell for row in self.rows if (cell := row.cell(position))]
            if any(map(_HUNDREDS.fullmatch, cells)) or (
                kind.parse is metres and len(cells) > 1 and all(map(_THOUSANDS.fullmatch, cells))
            ):
                found.add(position)
        return found

    @cached_property
    def _decimal_marks(self) -> dict[int, set[str]]:
        """For each column of numbers, the marks that can only be decimal marks."""
        found: dict[int, set[str]] = {}
        for position, _, kind, _ in self.columns.values():
            cells = (row.cell(position) for row in self.rows) if kind.parse else ()
            found[position] = {
                match[1]
                for cell in cells
                if not isinstance(cell, Exact)
                and (match := _FRACTION.search(cell))
                and (kind.is_angle or not _EITHER.fullmatch(match[0]))
            }
        return found


def read_sheets(file: Readable, merit: Callable[[list[Row]], int] | None = None) -> Iterator[Sheet]:
    """The rows of a text table, or of each sheet of a workbook, told apart by their contents."""
    source = load(file)
    if is_workbook(source):
        yield from read_workbook(source)
    elif source.data[:200].lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<html", b"<!doc")):
        raise InputError(f"{source.name} is a web page. Open it in Excel and save it as XLSX.")
    else:
        yield read_delimited(source, merit)


def read_table(
    file: Readable,
    fields: Iterable[Field],
    required: Callable[[Collection[str]], bool],
    expected: str,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    every_sheet: bool = False,
) -> Table:
    """Read the first sheet whose recognised keys satisfy `required`, or `every_sheet` that does.

    `expected` names the needed columns in words, for the error. `columns` assigns headers to keys
    by hand; an empty header leaves a key unread. With None, the user has no way to do that.
    """
    source, vocabulary = load(file), Vocabulary(fields)
    chosen, by_hand = _checked(columns or {}, vocabulary), columns is not None
    tables: list[Table] = []
    nearest, names, unfit = Header([], {}, 0), [], []
    for candidate in read_sheets(source, lambda rows: find_header(rows, vocabulary, chosen).merit):
        if candidate.is_hidden:
            unfit.append(candidate.name)
            continue
        names.append(candidate.name)
        if sheet and candidate.name and candidate.name.casefold() != sheet.casefold():
            continue
        header = find_header(candidate.rows, vocabulary, chosen)
        if not required({match.key for match in header.matches.values()}):
            nearest = max(nearest, header, key=lambda h: (h.merit, len(h.cells)))
            unfit += [candidate.name] if candidate.rows else []
        elif tables and not every_sheet:
            tables[0].other_sheets.append(candidate.name)
        else:
            tables.append(_table(source.name, candidate, header, vocabulary, chosen, by_hand))
    if tables:
        tables[0].unfit_sheets.extend(unfit)
        tables[0].further.extend(tables[1:])
        return tables[0]
    if sheet and any(names) and sheet.casefold() not in map(str.casefold, names):
        raise InputError(f"{source.name} has no sheet {sheet!r}. Use one of: {', '.join(names)}.")
    if not nearest.cells:
        raise InputError(f"{source.name} is empty. It needs a header row with {expected}.")
    _check_chosen(source.name, nearest.cells, chosen)
    found = ", ".join(
        f"{cell[:40]!r}" + (f" (read as {nearest.matches[n].key})" if n in nearest.matches else "")
        for n, cell in enumerate(nearest.cells[:30])
    )
    raise InputError(
        f"{source.name} needs columns for {expected}, but its headers are {found}. "
        "Rename the headers, or add a header row."
    )


def table_of(
    source: Source,
    headers: Sequence[str],
    rows: list[Row],
    fields: Iterable[Field],
    columns: Mapping[str, str] | None = None,
) -> Table:
    """Recognise the columns of rows whose headers are known, such as a map's attributes."""
    vocabulary = Vocabulary(fields)
    chosen = _checked(columns or {}, vocabulary)
    header = Header(list(headers), match_headers(headers, vocabulary, chosen), 0)
    return _table(source.name, Sheet(rows), header, vocabulary, chosen, columns is not None)


def _checked(columns: Mapping[str, str], vocabulary: Vocabulary) -> dict[str, str]:
    """The user's assignments, by proper key: `lat_a` and `lat-a` are one."""
    chosen = {}
    for name, header in columns.items():
        match = vocabulary.match(name)
        if name not in vocabulary.keys and not match:
            raise InputError(
                f"{name!r} is not something that a column can be read as."
                f"{suggestion(name, vocabulary.keys)} Write KEY=HEADER, such as freq=Band.",
                "column",
            )
        chosen[match.key if match and name not in vocabulary.keys else name] = header
    return chosen


def _check_chosen(name: str, headers: list[str], chosen: Mapping[str, str]) -> None:
    for header in filter(None, chosen.values()):
        if words(header) not in map(words, headers):
            raise InputError(
                f"{name} has no column {header!r}.{suggestion(header, headers)} "
                "Give the header as it stands in the file.",
                "column",
            )


def _table(
    name: str,
    sheet: Sheet,
    header: Header,
    vocabulary: Vocabulary,
    chosen: Mapping[str, str],
    by_hand: bool,
) -> Table:
    check_limit(name, len(header.cells), MAX_COLUMNS, "columns")
    _check_chosen(name, header.cells, chosen)
    rows = data_rows(name, sheet.rows, header, vocabulary)
    columns: dict[str, Column] = {}
    for position, match in sorted(header.matches.items(), key=lambda item: item[1].rank):
        title = " ".join(header.cells[position].split())
        shared = columns.get(match.field.name) if match.key != match.field.name else None
        if (
            shared
            and match.field.parse is metres
            and header.matches[shared.position].rank < match.rank
        ):
            continue  # "Antenna height" for both ends is surer than "Tower height A".
        if rival := columns.get(match.key):
            if header.matches[rival.position].rank == match.rank and any(
                row.cell(position) != row.cell(rival.position) or match.unit != rival.unit
                for row in rows
            ):
                choose = f', or choose with --column "{match.key}={title}"' * by_hand
                raise InputError(
                    f"{name}: both {rival.header!r} and {title!r} could be {match.key}, and only "
                    f"one can. Rename one{choose}."
                )
        elif match.doubt:
            choose = by_hand * (
                f', confirm it with --column "{match.key}={title}", or leave it unread with '
                f"--column {match.key}="
            )
            raise InputError(
                f"{name}: the column {title!r} looks like {match.key}, but {match.doubt!r} is not "
                f"a unit of it. Rename it{choose}."
            )
        else:
            columns[match.key] = Column(position, title, match.field, match.unit)
    taken = {column.position for column in columns.values()}
    if header.end:
        rows = [row for row in rows if not _is_remark(row, taken)]
    width = min(max((len(row.cells) for row in rows), default=0), MAX_COLUMNS)
    extras: dict[str, int] = {}
    for position in range(len(header.cells) if sheet.separator == "," else width):
        title = " ".join("".join(header.cells[position : position + 1]).split())
        if position not in taken and (title or any(row.cell(position) for row in rows)):
            unique = title and title not in extras
            extras[title if unique else f"{title or 'column'} {position + 1}"] = position
    return Table(
        name,
        rows,
        columns,
        extras,
        sheet.separator,
        len(header.cells),
        sheet.name,
        sheet.guessed_word,
    )


def _is_remark(row: Row, taken: set[int]) -> bool:
    """Whether a row is a # comment, or one stray cell outside the recognised columns."""
    if row.cells[0].startswith("# ") and not row.cells[0][2:].isdigit():
        return True
    if len(row.cells) - row.cells.count("") > 1:
        return False
    return row.cells[0].startswith("#") or not any(row.cell(position) for position in taken)
