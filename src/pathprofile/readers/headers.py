"""Recognising what a column holds from its header."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import NamedTuple

from pathprofile.coordinates import parse_latitude, parse_longitude
from pathprofile.errors import InputError

Words = tuple[str, ...]

_MAX_HEADER_CHARACTERS = 100
_NOISE = {"of", "the", "in", "dalam"}
_UNITS = {
    unit.casefold(): unit
    for unit in (
        "m", "meter", "meters", "metre", "metres", "ft", "feet", "foot", "kaki", "cm", "km", "mi",
        "GHz", "MHz", "kHz", "dB", "dBi", "dBd", "dBm", "dBW", "W", "mW", "%", "deg", "degrees",
    )
}  # fmt: skip
# What a coordinate's header may add without changing its meaning.
_ANGLE_NOISE = re.compile(
    r"\b(wgs ?(19)?84|decimal|desimal|dec|degrees?|deg|derajat|dd|dms|ddm|gps|koordinat|coord)\b"
)
_SOUTH_WEST = {"s": "S", "ls": "S", "south": "S", "selatan": "S", "w": "W", "bb": "W", "west": "W"}
_SIDES = {*_SOUTH_WEST, "n", "lu", "north", "utara", "e", "bt", "east", "timur"}
_ENDS = {
    "a": "near end, a end, end a, end 1, s 1, a, 1, ne, near, from, local, start, source, origin, "
    "left, asal, dari, awal, tx, pemancar",
    "b": "far end, b end, end b, end 2, s 2, b, 2, fe, far, to, remote, end, target, destination, "
    "right, tujuan, ke, akhir, lawan, rx, penerima",
}
_END_WORDS = [(end, tuple(m.split())) for end, marks in _ENDS.items() for m in marks.split(", ")]
_SITE_WORDS = {"site", "station", "stasiun", "lokasi", "titik", "point"}


@dataclass(frozen=True)
class Field:
    """Something that a column may hold.

    A header matches `name` or one of `aliases`, whatever its case, punctuation and word order.
    `fallbacks` match, in their order, only where no better column exists. `parse` is the parser of
    a number: a unit in the header must suit it. A `per_end` field also matches with a mark for
    either end, and then has the key `name-a` or `name-b`.
    """

    name: str
    aliases: tuple[str, ...] = ()
    parse: Callable[[str], object] | None = None
    _: KW_ONLY
    fallbacks: tuple[str, ...] = ()
    per_end: bool = False

    @property
    def is_angle(self) -> bool:
        return self.parse in (parse_latitude, parse_longitude)


class Match(NamedTuple):
    """A lower `rank` is a surer match. `doubt` is a part of the header that was not understood."""

    key: str
    field: Field
    unit: str = ""
    rank: int = 0
    doubt: str = ""


def words(text: str) -> Words:
    """A header's words, without case, accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    plain = plain.replace("pct", "%").replace("°", " deg ").replace("(')", " ft ")
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return tuple(word for word in re.findall(r"[^\W\d_]+|\d+|%", plain) if word not in _NOISE)


def phrases(firsts: str, seconds: str = "") -> tuple[str, ...]:
    """Each of one comma-separated list of phrases joined to each of another."""
    return tuple(f"{a} {b}".strip() for a in firsts.split(",") for b in seconds.split(","))


def _without(all_words: Words, some: Words) -> Words | None:
    for start in range(len(all_words) - len(some), -1, -1):
        if all_words[start : start + len(some)] == some:
            return all_words[:start] + all_words[start + len(some) :]
    return None


def unit_suits(field: Field, unit: str) -> bool:
    """Whether the field is a number that can have this unit."""
    if field.parse is None or field.is_angle:
        return False
    try:
        return isinstance(field.parse(f"1 {unit}"), float)
    except InputError:
        return False


def is_unit(text: str) -> bool:
    """Whether a cell is only a unit, as in a row of units beneath the headers."""
    found = words(text[:_MAX_HEADER_CHARACTERS])
    return len(found) == 1 and found[0] in (*_UNITS, "dd", "dms")


class Vocabulary:
    """The headers of a set of fields."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields = tuple(fields)
        self.keys = {
            field.name + suffix: field
            for field in self.fields
            for suffix in (("", "-a", "-b") if field.per_end else ("",))
        }
        self._phrases: dict[Words, list[tuple[Field, int]]] = {}
        for field in self.fields:
            sure = [(phrase, 0) for phrase in (field.name, *field.aliases)]
            for phrase, rank in sure + [(p, n) for n, p in enumerate(field.fallbacks, 1)]:
                for spelling in {tuple(sorted(words(phrase))), ("".join(words(phrase)),)}:
                    self._phrases.setdefault(spelling, []).append((field, rank))
        self.match = lru_cache(maxsize=4096)(self._match)

    def _match(self, header: str) -> Match | None:
        """What a header names, or None."""
        if len(header) > _MAX_HEADER_CHARACTERS or not re.search(r"[^\W\d]", header):
            return None
        camel = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\b[A-Z])(?=[A-Z][a-z]{2})", " ", header)
        for spelling in dict.fromkeys([header, camel]):
            if match := next(self._readings(words(spelling)), None):
                return match
        # "Height (yards)" must not pass for metres, nor be passed over in silence.
        if brackets := re.fullmatch(r"(.*)[(\[]([^()\[\]]+)[)\]](.*)", header, re.DOTALL):
            match = next(self._readings(words(f"{brackets[1]} {brackets[3]}")), None)
            if match and not match.unit and unit_suits(match.field, brackets[2]):
                return match._replace(unit=brackets[2])
            if match and not is_unit(brackets[2]):
                numeric = match.field.is_angle or unit_suits(match.field, "")
                return match._replace(rank=100, doubt=brackets[2] if numeric else "")
        return None

    def _readings(self, header: Words) -> Iterator[Match]:
        for suffix, rest in self._ends(header):
            for field, unit, rank in self._fields(rest):
                if field.per_end or not suffix:
                    yield Match(field.name + suffix, field, unit, rank)

    @staticmethod
    def _ends(header: Words) -> Iterator[tuple[str, Words]]:
        """The header whole; then less a mark of an end; then less a word such as "site" too."""
        marked = [("", header)]
        for end, mark in _END_WORDS:
            if (rest := _without(header, mark)) is not None:
                marked.append((f"-{end}", rest or ("site",)))
        yield from marked
        for suffix, rest in marked:
            if not _SITE_WORDS.isdisjoint(rest):
                yield suffix, tuple(word for word in rest if word not in _SITE_WORDS)

    def _fields(self, header: Words) -> Iterator[tuple[Field, str, int]]:
        def named(phrase: Iterable[str]) -> list[tuple[Field, int]]:
            return sorted(self._phrases.get(tuple(sorted(phrase)), []), key=lambda pair: pair[1])

        for field, rank in named(header):
            yield field, _side(header) if field.is_angle else "", rank
        for unit in reversed(header):
            if unit in _UNITS:
                for field, rank in named(_without(header, (unit,)) or ()):
                    if unit_suits(field, unit):
                        yield field, _UNITS[unit], rank
        bare = _ANGLE_NOISE.sub(" ", " ".join(header)).split()
        for field, rank in named(word for word in bare if word not in _SIDES):
            if field.is_angle:
                yield field, _side(header), rank


def _side(header: Words) -> str:
    """Beneath "Lintang (LS)", a number without a sign is south."""
    sides = [word for word in header if word in _SIDES]
    return _SOUTH_WEST.get(sides[0], "") if len(sides) == 1 else ""


def header_unit(field: Field, header: str) -> str:
    """The unit in a header that the user assigned to `field`."""
    if field.is_angle:
        return _side(words(re.sub(r"(?i)\bs ?[12]\b", "", header)))
    units = [word for word in words(header) if word in _UNITS and unit_suits(field, word)]
    return _UNITS[units[-1]] if units else ""
