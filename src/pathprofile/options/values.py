"""One description of an option for the command line, table columns, settings and the map page."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache, wraps
from typing import Any, Generic, Self, TypeVar, cast

from pathprofile.errors import InputError, suggestion
from pathprofile.quantities import yes_or_no

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

A, B = 0, 1
# A repeatable option's values travel as one text, a line each.
LIST_SEPARATOR = "\n"


@dataclass(frozen=True, eq=False)
class Option(Generic[T_co]):
    """A setting, named as its flag without the dashes.

    `per_end` takes one value or A/B. `is_file` marks a value that names a file or folder.
    `replaces` names options that say the same thing another way: given at a higher precedence,
    either one hides the other. A repeatable option that `adds` hides nothing: every level counts.
    """

    name: str
    parse: Callable[[str], T_co]
    metavar: str
    help: str
    _: KW_ONLY
    per_end: bool = False
    repeat: bool = False
    adds: bool = False
    is_file: bool = False
    replaces: tuple[str, ...] = ()

    @property
    def is_switch(self) -> bool:
        return self.parse is yes_or_no


def choice(*words: str) -> Callable[[str], str]:
    """A parser that accepts one of `words` in any letter case."""

    def parse(text: str) -> str:
        for word in words:
            if word.casefold() == text.strip().casefold():
                return word
        raise InputError(f"{text!r} is not a choice here. Use one of: {', '.join(words)}.")

    return parse


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """Attribute errors in the block to an option, unless they already name one."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise


@lru_cache(maxsize=1024)
def _parsed(option: Option[Any], text: str) -> Any:
    with blaming(option.name):
        return option.parse(text)


Key = tuple[Option[Any], int | None]


class Values:
    """Options as the user gave them: text, parsed when asked for."""

    def __init__(self, texts: Mapping[Key, str] | None = None) -> None:
        self._texts = dict(texts or {})

    @classmethod
    def of(cls, texts: Mapping[str, str], options: Iterable[Option[Any]]) -> Self:
        """Take texts by option name; `height-a` and `height-b` set one end. Blanks are left out."""
        by_name = {option.name: option for option in options}
        found: dict[Key, str] = {}
        one_end: dict[Key, str] = {}
        for name, text in texts.items():
            if option := by_name.get(name):
                found.update(_split_ends(option, text))
            elif (
                name[-2:] in ("-a", "-b") and (option := by_name.get(name[:-2])) and option.per_end
            ):
                one_end[option, A if name[-1] == "a" else B] = text
            else:
                raise InputError(f"{name!r} is not an option.{suggestion(name, by_name)}", name)
        pairs = [*found.items(), *one_end.items()]
        return cls({key: text for key, text in pairs if text.strip()})

    def over(self, lower: "Values") -> "Values":
        """These values, with `lower` supplying whatever they leave unsaid."""
        said = {(option.name, end) for option, end in self._texts}
        hidden = {(name, end) for option, end in self._texts for name in option.replaces}
        kept = {
            (option, end): text
            for (option, end), text in lower._texts.items()
            if (option.name, end) not in hidden
            and not any((name, end) in said for name in option.replaces)
        }
        texts = kept | self._texts
        for key, text in self._texts.items():
            if key[0].adds and key in kept:
                lines = f"{kept[key]}{LIST_SEPARATOR}{text}".split(LIST_SEPARATOR)
                texts[key] = LIST_SEPARATOR.join(dict.fromkeys(lines))
        return Values(texts)

    def replaced(self, texts: Mapping[Option[Any], str]) -> "Values":
        """These values, with other texts for some options that have no ends."""
        return Values(self._texts | {(option, None): text for option, text in texts.items()})

    def text(self, option: Option[Any], end: int | None = None) -> str | None:
        return self._texts.get((option, end))

    def get(self, option: Option[T], end: int | None = None) -> T | None:
        """The parsed value, or None when not given. A per-end option needs `end`."""
        text = self._texts.get((option, end))
        return None if text is None else cast(T, _parsed(option, text))

    def get_all(self, option: Option[T]) -> tuple[T, ...]:
        """Every value of a repeatable option."""
        lines = self._texts.get((option, None), "").split(LIST_SEPARATOR)
        with blaming(option.name):
            return tuple(option.parse(line) for line in lines if line)

    def require(self, option: Option[T], end: int | None = None) -> T:
        value = self.get(option, end)
        if value is None:
            where = "" if end is None else f" for end {'AB'[end]}"
            raise InputError(
                f"No value is given{where}, and there is no default. "
                f"Add --{option.name} {option.metavar}.",
                option.name,
            )
        return value

    def files(self) -> list[str]:
        """Every file and folder that these values name."""
        texts = (text for (option, _), text in self._texts.items() if option.is_file)
        return [line for text in texts for line in text.split(LIST_SEPARATOR)]

    def arguments(self) -> list[str]:
        """The command-line arguments that give these values."""
        words = []
        for option in dict.fromkeys(option for option, _ in self._texts):
            flag = f"--{option.name}"
            if option.is_switch:
                words += [flag] if self.get(option) else []
            elif option.per_end:
                a, b = (self.text(option, end) or "" for end in (A, B))
                words += [flag, join_ends(a, b)]
            else:
                for line in self._texts[option, None].split(LIST_SEPARATOR):
                    words += [flag, line]
        return words


def resting_on(options: Iterable[Option[Any]]) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """Keep what `build(values, …)` made from these options, which most rows of a list share.

    What rests on a file is not kept, since the file may change.
    """
    chosen = frozenset(options)

    def decorate(build: Callable[..., T]) -> Callable[..., T]:
        kept = lru_cache(maxsize=256)(lambda texts, *more: build(Values(dict(texts)), *more))

        @wraps(build)
        def remembering(values: Values, *more: Any) -> T:
            texts = tuple(each for each in values._texts.items() if each[0][0] in chosen)
            if any(option.is_file for (option, _), _ in texts):
                return build(values, *more)
            return kept(texts, *more)

        return remembering

    return decorate


def join_ends(a: str, b: str) -> str:
    a, b = a.replace("/", "\\/"), b.replace("/", "\\/")
    return a if a == b else f"{a}/{b}"


def _split_ends(option: Option[Any], text: str) -> dict[Key, str]:
    if not option.per_end:
        return {(option, None): text}
    parts = [part.replace("\0", "/") for part in text.replace("\\/", "\0").split("/")]
    if len(parts) > 2:
        raise InputError(
            f"{text!r} has {len(parts)} parts. Give one value for both ends, or two as A/B.",
            option.name,
        )
    return {(option, A): parts[0], (option, B): parts[-1]}
