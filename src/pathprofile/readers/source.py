"""Users' files as bytes, text, archives and XML, within stated limits."""

import codecs
import io
import lzma
import os
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from pathprofile.errors import InputError

MAX_FILE_MB = 100
MAX_UNZIPPED_MB = 300
MAX_ROWS = 500_000
MAX_CELLS = 10_000_000
MAX_XML_TAGS = 6_000_000

_ZIP_FAULTS = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError,
)  # fmt: skip
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
# º and ª stand for degrees, and µ for micro.
_FOREIGN_LETTER = re.compile(r"[^\W\x00-\x7f²³¹¼½¾ºªµ]|\ufffd")
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w-]{1,30})")


@dataclass(frozen=True)
class Source:
    """A file's name and contents. An upload is a Source that never touched the disk."""

    name: str
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        check_limit(self.name, len(self.data) / 1e6, MAX_FILE_MB, "MB")

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")


Readable = Source | str | os.PathLike[str]


def check_limit(name: str, amount: float, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(
            f"{name} holds more than the limit of {limit:,} {what}. "
            "Split it, or remove what is not needed."
        )


def load(file: Readable) -> Source:
    """Read a file whole, unless it is already a Source."""
    if isinstance(file, Source):
        return file
    path = Path(file)
    try:
        check_limit(str(path), path.stat().st_size / 1e6, MAX_FILE_MB, "MB")
        with path.open("rb") as stream:  # A pipe or device has no size to check beforehand.
            return Source(str(path), stream.read(MAX_FILE_MB * 10**6 + 1))
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the name, and that it is a file."
        ) from error


def decode(source: Source) -> str:
    """Text by its byte-order mark or XML declaration, else UTF-8, else Windows-1252."""
    data = source.data
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if not encoding and max(even, odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if not encoding and (declared := _DECLARED.match(data[:200])):
        encoding = declared[1].decode()
        if encoding.lower().startswith("utf"):  # Editors re-save without mending the declaration.
            encoding = None
    try:
        text = data.decode(encoding) if encoding else _unmarked(data)
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"{source.name} is marked as {encoding} text, but cannot be read so. "
            "Save it again as UTF-8."
        ) from error
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            f"{source.name} is neither text nor a spreadsheet. Save it as CSV, XLSX or KML."
        )
    return text


def guessed_word(source: Source, text: str) -> str:
    """A word of the decoded `text` that another code page would spell otherwise, if any."""
    letter = _FOREIGN_LETTER.search(text)
    if not letter or text[: letter.end()].encode() in source.data or b"\0" in source.data[:400]:
        return ""
    before, after = text[: letter.start()][-20:], text[letter.start() :][:20]
    return re.split(r"[\s,;|\"]", before)[-1] + re.split(r"[\s,;|\"]", after)[0]


def _unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        # UTF-8 with a pasted byte or two is still UTF-8; Windows-1252 almost never looks like it.
        text = data.decode(errors="surrogateescape")
        readable = len(data.decode(errors="ignore"))
        if readable - len(text.encode("ascii", "ignore")) >= len(text) - readable:
            return text.translate(_STRAY_BYTES)
        return data.decode("cp1252", errors="replace")


class Archive:
    """A zip file that is read in memory and never unpacked."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        except _ZIP_FAULTS as error:
            raise self._damaged(error) from error
        size = sum(member.file_size for member in self._zip.infolist())
        check_limit(source.name, size / 1e6, MAX_UNZIPPED_MB, "MB when unzipped")
        self.names = self._zip.namelist()

    def read(self, member: str) -> bytes:
        """A member's bytes. No more than its stated size is inflated, and its checksum must fit."""
        try:
            info = self._zip.getinfo(member)
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("an unusual compression")
            with self._zip.open(info) as stream:
                return stream.read(info.file_size + 1)
        except (KeyError, *_ZIP_FAULTS) as error:
            raise self._damaged(error) from error

    def _damaged(self, error: Exception) -> InputError:
        return InputError(
            f"{self._name} is damaged or locked with a password ({error}). Save it again."
        )


def parse_xml(source: Source) -> Element:
    """The root of an XML document, with namespaces dropped from its tags. Entities are refused."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    text = decode(source).strip()
    check_limit(source.name, text.count("<"), MAX_XML_TAGS, "XML tags")
    if "xsi:" in text and "xmlns:xsi" not in text:  # Google Earth leaves this prefix undeclared.
        text = re.sub(r'\sxsi:schemaLocation="[^"]*"', "", text)
    try:
        root: Element = fromstring(text)
    except DefusedXmlException as error:
        raise InputError(
            f"{source.name} declares XML entities, which are never followed. "
            "Remove its <!DOCTYPE …> section."
        ) from error
    except (ParseError, UnicodeError) as error:
        raise InputError(
            f"{source.name} is not well-formed XML ({error}). Export it again."
        ) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
