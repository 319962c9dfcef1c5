"""The TOML catalogue format, and the catalogue that ships with the package."""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pathprofile.errors import InputError, suggestion
from pathprofile.model.radio import Antenna, Modulation, Radio, Signature, same_name

FORMAT = 1

Entry = TypeVar("Entry", Antenna, Radio)
Part = TypeVar("Part", Antenna, Radio, Modulation, Signature)

# These describe an installation, not a product.
NOT_LISTED = {"diversity_spacing_m", "diversity_gain_dbi", "degradation_db", "modulation"}
_TEXTS = {"model", "maker", "part", "name"}


@dataclass(frozen=True)
class Catalogue:
    antennas: tuple[Antenna, ...] = ()
    radios: tuple[Radio, ...] = ()

    def over(self, lower: "Catalogue") -> "Catalogue":
        """Both catalogues; an entry here hides one of the same model in `lower`."""
        return Catalogue(_merge(self.antennas, lower.antennas), _merge(self.radios, lower.radios))

    def antenna(self, name: str) -> Antenna:
        """The antenna with that model name (with or without its maker) or part number."""
        return _find(name, self.antennas, "antenna")

    def radio(self, name: str) -> Radio:
        return _find(name, self.radios, "radio")


def _merge(upper: tuple[Entry, ...], lower: tuple[Entry, ...]) -> tuple[Entry, ...]:
    hidden = {same_name(entry.model) for entry in upper}
    return upper + tuple(entry for entry in lower if same_name(entry.model) not in hidden)


def _find(name: str, entries: tuple[Entry, ...], kind: str) -> Entry:
    wanted = same_name(name)
    for entry in entries:
        names = (entry.model, entry.maker + entry.model, getattr(entry, "part", ""))
        if wanted and wanted in map(same_name, names):
            return entry
    raise InputError(
        f"The {kind} {name!r} is not in the catalogue."
        f"{suggestion(name, (entry.model for entry in entries))} "
        "`pathprofile equipment` lists the models, and --catalogue FILE adds your own.",
        kind,
    )


@cache
def built_in() -> Catalogue:
    return parse_catalogue(Path(__file__).with_name("built_in.toml").read_text(encoding="utf-8"))


def parse_catalogue(text: str) -> Catalogue:
    """Read a catalogue from TOML text."""
    import tomllib

    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"It is not valid TOML: {error}. Put text in quotes and write decimals with a point."
        ) from None
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"It must state its format. Put `format = {FORMAT}` on the first line.")
    if version > FORMAT:
        raise InputError(
            f"It has format {version}, but this version reads format {FORMAT}. Upgrade pathprofile."
        )
    _check_keys(document, ("format", "antenna", "radio"))
    return Catalogue(_entries(document, "antenna", Antenna), _entries(document, "radio", Radio))


def _check_keys(table: Mapping[str, Any], known: Iterable[str]) -> None:
    known = list(known)
    for key in table:
        if key not in known:
            remedy = suggestion(key, known) or f" Use: {', '.join(known)}."
            raise InputError(f"{key!r} is not a key here.{remedy}")


def _entries(document: Mapping[str, Any], key: str, kind: type[Entry]) -> tuple[Entry, ...]:
    tables = document.get(key, [])
    if not isinstance(tables, list):
        raise InputError(f"{key!r} must be a list of tables. Start each with [[{key}]].")
    entries: dict[str, Entry] = {}
    for number, table in enumerate(tables, 1):
        try:
            entry = _build(kind, table)
            if not same_name(entry.model):
                raise InputError('It has no model name. Add model = "…".')
            if entries.setdefault(same_name(entry.model), entry) is not entry:
                raise InputError("That model is listed twice. Rename or remove one.")
        except InputError as error:
            model = f" ({table['model']})" if isinstance(table, dict) and "model" in table else ""
            raise InputError(f"In {key} {number}{model}: {error}") from None
    return tuple(entries.values())


def _build(kind: type[Part], table: object) -> Part:
    what = kind.__name__.lower()
    if not isinstance(table, dict):
        raise InputError(f"The {what} is {table!r}, but it must be a table of keys and values.")
    known = [field for field in fields(kind) if field.name not in NOT_LISTED]
    _check_keys(table, (field.name for field in known))
    for field in known:
        if field.default is MISSING and field.name not in table:
            raise InputError(f"A {what} lacks {field.name}, which it needs. Add it.")
    if kind is Antenna and not {"gain_dbi", "diameter_m"} & table.keys():
        raise InputError("An antenna needs gain_dbi or diameter_m. Add one.")
    return kind(**{key: _value(key, value) for key, value in table.items()})


def _value(key: str, value: object) -> Any:
    if key == "signature":
        return _build(Signature, value)
    if key == "modulations":
        if not isinstance(value, list):
            raise InputError("modulations must be a list. Start each with [[radio.modulations]].")
        return tuple(_build(Modulation, table) for table in value)
    if key in _TEXTS:
        if type(value) not in (str, int):
            raise InputError(f"{key} is {value!r}, but it must be text. Put it in quotes.")
        return str(value).strip()
    if key == "generic":
        if not isinstance(value, bool):
            raise InputError(f"generic is {value!r}, but it must be true or false.")
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300:
        raise InputError(f"{key} is {value!r}, but it must be a number, without quotes or a unit.")
    return float(value)
