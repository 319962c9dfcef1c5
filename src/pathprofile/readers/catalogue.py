"""A user's catalogue of antennas and radios."""

from functools import lru_cache

from pathprofile.equipment.catalogue import Catalogue, parse_catalogue
from pathprofile.errors import InputError
from pathprofile.readers.source import Readable, Source, check_limit, decode, load

MAX_CATALOGUE_MB = 5


def read_catalogue(file: Readable) -> Catalogue:
    """Read a TOML catalogue in any usual encoding."""
    return _parse(load(file))


@lru_cache(maxsize=8)  # Every row of a link list asks for the same file.
def _parse(source: Source) -> Catalogue:
    check_limit(source.name, len(source.data) / 1e6, MAX_CATALOGUE_MB, "MB")
    text = decode(source).replace("\r\n", "\n").replace("\r", "\n")
    try:
        return parse_catalogue(text)
    except InputError as error:
        raise InputError(f"Cannot use the catalogue {source.name}. {error}") from None
