"""A link list with its channels, and the options of an interference study."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.options.link import FREQ
from pathprofile.options.network import LinkList, explain, link_row
from pathprofile.options.radio import ANTENNA, DISH, GAIN
from pathprofile.options.terrain import DEM
from pathprofile.options.values import A, B, Option, Values, blaming
from pathprofile.planning.interference.channels import (
    MAX_LINKS,
    ChannelledLink,
    InterferenceRules,
    check_pair,
)
from pathprofile.propagation.patterns import Pattern
from pathprofile.readers.adf import read_pattern
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.records import LinkRecord

_FAULTS_SHOWN = 10


def _channel(text: str) -> tuple[float, float]:
    parts = [part.strip() for part in text.split("/")]
    if len(parts) > 2:
        raise InputError(f"{text!r} is not a channel. Write LOW/HIGH, such as 14.515/15.005.")
    # In 14515/15005MHz, the unit is that of both.
    unit = "" if parts[0][-1:].isalpha() else parts[-1].lstrip("0123456789.,")
    return quantities.gigahertz(parts[0] + unit), quantities.gigahertz(parts[-1])


GO_FREQ = Option(
    "go-freq", quantities.gigahertz, "GHZ", "Frequency that A sends, for rows with none."
)
RETURN_FREQ = Option(
    "return-freq", quantities.gigahertz, "GHZ", "Frequency that B sends, likewise."
)
PATTERN = Option(
    "pattern",
    Path,
    "FILE",
    "NSMA .adf pattern, for antennas with none. Default: F.699.",
    is_file=True,
)
MAX_POWER = Option(
    "max-power",
    quantities.dbm,
    "DBM",
    "The most power to propose. Default: the radio's, if listed.",
)
CHANNEL = Option(
    "channel",
    _channel,
    "LOW/HIGH",
    "A sub-band that may be proposed; repeat for more. Default: those in the list.",
    repeat=True,
)
MAX_DEGRADATION = Option(
    "max-degradation", quantities.decibels, "DB", "The objective without a --target. Default 1."
)
ADJACENT = Option(
    "adjacent-rejection", quantities.decibels, "DB", "Loss into the next channel. Default 30."
)
SITE_ISOLATION = Option(
    "site-isolation", quantities.decibels, "DB", "Loss between antennas at one site. Default 80."
)

_OF_A_ROW: tuple[Option[Any], ...] = (GO_FREQ, RETURN_FREQ, MAX_POWER)
INTERFERENCE_OPTIONS: tuple[Option[Any], ...] = (
    *_OF_A_ROW, PATTERN, CHANNEL, MAX_DEGRADATION, ADJACENT, SITE_ISOLATION,
)  # fmt: skip

_FREQUENCY = "freq,frequency,frekuensi,frek,f"
_AT_A, _AT_B = "a,1,s 1,ne,site a,site 1,near end", "b,2,s 2,fe,site b,site 2,far end"


def _sent_by(end: str, way: str, heard_at: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The headers of one direction's frequency: the sure ones, and those of last resort."""
    sent, heard = ",".join(phrases("tx,transmit", end)), ",".join(phrases("rx,receive", heard_at))
    sure = (*phrases(_FREQUENCY, f"{way},{sent},{end}"), *phrases(way), *phrases(sent))
    return sure, (*phrases(_FREQUENCY, heard), *phrases(heard))


_GO, _GO_ELSE = _sent_by(_AT_A, "go,kirim", _AT_B)
_RETURN, _RETURN_ELSE = _sent_by(_AT_B, "return,terima", _AT_A)
# Plain "Tx" and "Rx" are as seen from A.
CHANNEL_FIELDS = (
    Field(GO_FREQ.name, (*_GO, *phrases(_FREQUENCY, "tx")), GO_FREQ.parse, fallbacks=_GO_ELSE),
    Field(
        RETURN_FREQ.name,
        _RETURN,
        RETURN_FREQ.parse,
        fallbacks=(*phrases(_FREQUENCY, "rx"), *_RETURN_ELSE),
    ),
    Field(MAX_POWER.name, ("max tx power", "maximum power", "daya maksimum"), MAX_POWER.parse),
    Field(PATTERN.name, ("antenna pattern", "pattern file", "adf", "pola antena"), per_end=True),
)


def list_defaults(values: Values) -> Values:
    """A list need have no frequency beside its channels: each row is given its own later."""
    return values.over(Values.of({FREQ.name: "1"}, [FREQ]))


def build_rules(values: Values) -> InterferenceRules:
    options = {
        "max_degradation_db": MAX_DEGRADATION,
        "adjacent_db": ADJACENT,
        "site_isolation_db": SITE_ISOLATION,
    }
    given = {name: db for name, option in options.items() if (db := values.get(option)) is not None}
    return InterferenceRules(**given, channels=values.get_all(CHANNEL))


def channelled_links(links: LinkList, folder: Path) -> tuple[list[ChannelledLink], set[Path]]:
    """Every row of a list read with CHANNEL_FIELDS, and the pattern files that were read.

    A row left out would hide its interference, so any faulty row is an error.
    """
    name = links.listing.name
    if len(links) > MAX_LINKS:
        raise InputError(
            f"{name} has {len(links):,} links, but the limit is {MAX_LINKS:,}. Split it by band."
        )
    files: set[Path] = set()

    @cache
    def pattern(path: Path) -> Pattern:
        files.add(path)
        with blaming(PATTERN.name):
            return read_pattern(path)

    if path := links.defaults.get(PATTERN):
        pattern(path)
    found, faults = [], []
    for record in links.listing.records:
        try:
            found.append(_channelled(record, links.defaults, folder, pattern))
        except InputError as error:
            title = f" ({record.title})" if record.title else ""
            faults.append(f"Row {record.number}{title}: {explain(error)}")
    if faults:
        more = (
            [f"… and {len(faults) - _FAULTS_SHOWN:,} more."] if len(faults) > _FAULTS_SHOWN else []
        )
        lead = (
            f"{name}: {len(faults):,} of {len(links):,} rows cannot be used, and a link left out "
            "would hide its interference. Correct or remove them."
        )
        raise InputError("\n".join([lead, *faults[:_FAULTS_SHOWN], *more]))
    return found, files


def _channelled(
    record: LinkRecord, defaults: Values, folder: Path, pattern: Callable[[Path], Pattern]
) -> ChannelledLink:
    if record.error:
        raise InputError(record.error)
    if DEM.name in record.texts:
        raise InputError("All links share one terrain here. Give the file as --dem.", DEM.name)
    texts = {o.name: record.texts.pop(o.name) for o in _OF_A_ROW if o.name in record.texts}
    own = Values.of(texts, _OF_A_ROW).over(defaults)
    go_ghz, return_ghz = own.get(GO_FREQ), own.get(RETURN_FREQ)
    if go_ghz is None or return_ghz is None:
        missing = GO_FREQ if go_ghz is None else RETURN_FREQ
        raise InputError(
            "The channel is missing. Give the frequency that each end sends, in the columns "
            "go_freq and return_freq; they may be equal.",
            missing.name,
        )
    check_pair(go_ghz, return_ghz)
    record.texts[FREQ.name] = str(go_ghz)
    both = record.texts.pop(PATTERN.name, "")
    patterns = []
    for end in A, B:
        named = record.texts.pop(f"{PATTERN.name}-{'ab'[end]}", "") or both
        path = _beside(folder, named) if named else defaults.get(PATTERN)
        patterns.append(found := pattern(path) if path else None)
        if found and found.gain_dbi is not None:
            # The weakest of all sources: any gain, dish or model that is given hides it.
            listed = Values({(GAIN, end): str(found.gain_dbi)})
            if not any(defaults.text(option, end) for option in (GAIN, DISH, ANTENNA)):
                defaults = defaults.over(listed)
    row = link_row(record, defaults)
    if row.link is None:
        raise InputError(row.error or "")
    return ChannelledLink(
        row.link,
        go_ghz,
        return_ghz,
        patterns=(patterns[A], patterns[B]),
        max_power_dbm=own.get(MAX_POWER),
    )


def _beside(folder: Path, name: str) -> Path:
    # On Windows, merely opening \\host\share signs in to that host.
    if name.strip().replace("\\", "/").startswith("//"):
        raise InputError("A row may not name a network share. Copy the file.", PATTERN.name)
    return folder / name.strip().replace("\\", "/")
