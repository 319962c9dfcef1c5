"""Where a table's header stands, and which of the rows beneath it are data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, zip_longest

from pathprofile.errors import InputError
from pathprofile.readers.headers import Match, Vocabulary, header_unit, is_unit, unit_suits, words
from pathprofile.readers.sheet import Row, Spanned

MAX_COLUMNS = 1000
_HEADER_WITHIN_ROWS = 50
_TOTALS = ("total", "grand total", "subtotal", "sub total", "jumlah")
_DIGIT = re.compile(r"[0-9]")
_NUMBER = re.compile(r"[+\-−]?[0-9]")


@dataclass(frozen=True)
class Header:
    cells: list[str]
    matches: dict[int, Match]
    end: int  # Where the data starts, among the sheet's rows.

    @cached_property
    def numeric(self) -> list[int]:
        """The positions of the columns of numbers."""
        fields = ((n, match.field) for n, match in self.matches.items())
        return [n for n, field in fields if field.is_angle or unit_suits(field, "")]

    @property
    def merit(self) -> int:
        return len({match.key for match in self.matches.values()})


def match_headers(
    headers: Sequence[str], vocabulary: Vocabulary, chosen: Mapping[str, str]
) -> dict[int, Match]:
    by_hand = {words(header): key for key, header in chosen.items() if header}
    matches = {}
    for position, header in enumerate(headers[:MAX_COLUMNS]):
        match = vocabulary.match(header)
        if by_hand and (key := by_hand.get(words(header))):
            kind = vocabulary.keys[key]
            unit = match.unit if match and match.field is kind else header_unit(kind, header)
            matches[position] = Match(key, kind, unit)
        elif match and match.key not in chosen:
            matches[position] = match
    return _with_implied_ends(headers, matches)


def _with_implied_ends(headers: Sequence[str], matches: dict[int, Match]) -> dict[int, Match]:
    """Give ends to "Lat, Lon, Lat, Lon" and to "Lat, Lon, Far lat, Far lon"."""
    keys = {match.key for match in matches.values()}
    alike: dict[tuple[str, ...], list[int]] = {}
    for position, match in matches.items():
        if match.field.per_end and match.key == match.field.name:
            alike.setdefault(words(headers[position]), []).append(position)
    ends: dict[int, str] = {}
    for positions in alike.values():
        key = matches[positions[0]].key
        if f"{key}-a" not in keys and len(positions) + (f"{key}-b" in keys) == 2:
            ends.update(zip(positions, "ab", strict=False))
    if not any(matches[position].field.is_angle for position in ends):
        return matches
    return matches | {
        position: matches[position]._replace(key=f"{matches[position].key}-{end}")
        for position, end in ends.items()
    }


def find_header(rows: list[Row], vocabulary: Vocabulary, chosen: Mapping[str, str]) -> Header:
    """The row, or pair of rows, that names most fields; with the row of units beneath, if any."""
    best = Header(list(rows[0].cells) if rows else [], {}, 1)
    for index, row in enumerate(rows[:_HEADER_WITHIN_ROWS]):
        if any(cell[:1].isdigit() and not re.search("[A-Za-z]{3}", cell) for cell in row.cells):
            if best.merit > 1:
                break  # The data has begun.
            options = [list(row.cells)]
        else:
            options = [
                list(row.cells),
                *([_stacked(rows[index - 1], row, vocabulary)] if index else []),
            ]
        for cells in options:
            header = Header(cells, match_headers(cells, vocabulary, chosen), index + 1)
            if header.merit > best.merit:
                best = header
    if best.end > 1 and best.cells == list(rows[best.end - 1].cells):
        cells = _qualified(rows[best.end - 2], rows[best.end - 1], vocabulary, chosen)
        header = Header(cells, match_headers(cells, vocabulary, chosen), best.end)
        best = header if header.merit >= best.merit else best
    below = rows[best.end].cells if best.end < len(rows) else ()
    if _is_unit_row(below, best):
        cells = [
            top if low in ("", "-", top) else f"{top} ({low.strip('()[]')})"
            for top, low in zip_longest(best.cells, below, fillvalue="")
        ]
        return Header(cells, match_headers(cells, vocabulary, chosen), best.end + 1)
    return best


def _is_unit_row(cells: Sequence[str], header: Header) -> bool:
    pairs = zip_longest(header.cells, cells, fillvalue="")
    if cells and all(low in ("", "-", top) or is_unit(low) for top, low in pairs):
        return True
    return _has_units(cells, header)


def _has_units(cells: Sequence[str], header: Header) -> bool:
    has_unit = any(is_unit(cells[n]) for n in header.numeric if n < len(cells))
    return has_unit and not any(map(_NUMBER.match, cells))


def _qualified(
    upper: Row, lower: Row, vocabulary: Vocabulary, chosen: Mapping[str, str]
) -> list[str]:
    """Headers that are whole by themselves, with any end, unit or meaning from the row above."""
    by_hand, cells, group = set(map(words, chosen.values())), [], None
    for position, both in enumerate(_stacked(upper, lower, vocabulary)):
        low = lower.cell(position)
        match = vocabulary.match(low)
        if top := upper.cell(position):
            group = match and (match.field, header_unit(match.field, top))
        joined = vocabulary.match(both)
        # One cell alone is a title, whatever end it seems to name.
        if joined and match and joined.key != match.key and sum(map(bool, upper.cells)) == 1:
            joined = None
        if low and words(low) in by_hand:
            cells.append(low)
        elif joined and (not match or joined.field is match.field):
            cells.append(both)
        elif match and group and group[0] is match.field and group[1] and not match.unit:
            cells.append(f"{low} ({group[1]})")
        else:
            group = group if match and group and group[0] is match.field else None
            cells.append(low or top)
    return cells


def _stacked(upper: Row, lower: Row, vocabulary: Vocabulary) -> list[str]:
    """Join two header rows, where "Site A" above spans "Lat" and "Lon" below."""
    cells, span = [], ""
    ends_at = _span_ends(upper, lower, vocabulary)
    for position, (top, low) in enumerate(zip_longest(upper.cells, lower.cells, fillvalue="")):
        span = "" if position in ends_at else top or span
        if low in ("", top):
            cells.append(top)
            span = ""
        else:
            # "Antenna height" above "Height A" says "height" once.
            said = set(words(span))
            rest = [part for part in low.split() if not (words(part) and set(words(part)) <= said)]
            cells.append(" ".join([span, *rest]).strip())
    return cells


def _span_ends(upper: Row, lower: Row, vocabulary: Vocabulary) -> set[int]:
    """Where nothing above reaches: as merged, or else past the second of two like groups."""
    blanks = {n for n in range(len(lower.cells)) if not upper.cell(n)}
    if any(isinstance(cell, Spanned) for cell in upper.cells):
        return {n for n in blanks if not isinstance(upper.cell(n), Spanned)}
    starts = [n for n, cell in enumerate(upper.cells) if cell]
    found = set()
    for first, second in pairwise(starts):
        group = lower.cells[first:second]
        has_place = any((m := vocabulary.match(cell)) and m.field.is_angle for cell in group)
        if has_place and lower.cells[second : second + len(group)] == group:
            found.add(second + len(group))
    return found & blanks


def data_rows(name: str, rows: list[Row], header: Header, vocabulary: Vocabulary) -> list[Row]:
    """The rows beneath the header, less its repeats, column numbers, titles and totals."""
    if not header.end:
        return rows
    repeats = {row.cells for row in rows[max(header.end - 3, 0) : header.end]}
    rows = [row for row in rows[header.end :] if row.cells not in repeats]
    if rows and _numbers_the_columns(rows[0]):
        del rows[0]
    numeric = header.numeric
    places = [n for n, it in header.matches.items() if it.field.is_angle or it.key == "distance"]
    kept, unlike = [], None
    for row in rows:
        if any(_DIGIT.search(row.cell(n)) for n in numeric):
            if unlike:
                raise InputError(
                    f"{name}, row {unlike} is a second header, unlike the first, so the rows "
                    "beneath it would be misread. Give each table a sheet or file of its own."
                )
        elif numeric and (again := _as_header(row, header, vocabulary)) is not None:
            if all(n in again and _alike(again[n], header.matches[n]) for n in numeric):
                continue
            unlike = unlike or row.number
        is_title = row.cells.count("") == len(row.cells) - 1 and Spanned in map(type, row.cells)
        if not (is_title or (places and not any(map(row.cell, places)) and _is_total(row))):
            kept.append(row)
    return kept


def _as_header(row: Row, header: Header, vocabulary: Vocabulary) -> dict[int, Match] | None:
    """What a row without numbers would make of the columns, if it looks like a header or units."""
    if _has_units(row.cells, header):
        return {}
    again = match_headers(row.cells, vocabulary, {})
    alike = sum(row.cell(n) == header.cells[n] for n in header.matches)
    is_named = len(again) > 1 and not again.keys().isdisjoint(header.numeric)
    return again if is_named or (alike > 1 and any(map(row.cell, header.numeric))) else None


def _alike(one: Match, other: Match) -> bool:
    if one.key != other.key or one.field.parse is None or one.field.is_angle:
        return (one.key, one.unit) == (other.key, other.unit)
    return one.field.parse(f"1 {one.unit}") == one.field.parse(f"1 {other.unit}")


def _numbers_the_columns(row: Row) -> bool:
    """Whether a row is (1), (2), (3) and so on, which Excel stores as negative numbers."""
    cells = [cell.strip("()[]-") for cell in row.cells if cell]
    return len(cells) > 3 and cells == [str(n + 1) for n in range(len(cells))]


def _is_total(row: Row) -> bool:
    texts = [cell for cell in row.cells if cell and not _NUMBER.match(cell)]
    return len(texts) == 1 and " ".join(words(texts[0])) in _TOTALS
