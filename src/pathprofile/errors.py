"""The errors that pathprofile raises. A message gives the value, the rule and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class PathprofileError(Exception):
    """Any failure that pathprofile can explain."""


class InputError(PathprofileError, ValueError):
    """A value or file that cannot be used. `field` is the option at fault, where one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class TerrainError(InputError):
    """Elevation data is absent or damaged. `tiles` names the 1° tiles that are needed."""

    def __init__(self, message: str, tiles: Iterable[str] = ()) -> None:
        super().__init__(message, "dem")
        self.tiles = tuple(tiles)


class DownloadError(PathprofileError):
    """No mirror delivered a tile."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Lead an InputError in the block with the name of one of many links. It keeps its kind."""
    try:
        yield
    except InputError as error:
        error.args = (f"{subject}: {error}",)
        raise


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean …?" for a near miss, else an empty string."""
    by_folded = {name.casefold(): name for name in known}
    # "frequency" is nearer in letters to "frequency-diversity", but it means "freq".
    starts = [name for name in by_folded if len(name) > 3 and word.casefold().startswith(name)]
    close = sorted(starts, key=len, reverse=True) or get_close_matches(
        word.casefold(), by_folded, n=1
    )
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""
