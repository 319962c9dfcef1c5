"""Uploaded link and site lists. An upload is read in memory, and its name is only a label."""

import base64
import json
from collections.abc import Iterator
from typing import Any

from pathprofile.analysis.analyze import analyze
from pathprofile.errors import InputError, PathprofileError
from pathprofile.messages import Message
from pathprofile.options.link import FREQ, GROUND, HEIGHT, LINK_OPTIONS, TITLE
from pathprofile.options.network import LinkList, LinkRow, explain, read_links, read_sites
from pathprofile.options.values import A, B, Values, join_ends
from pathprofile.readers.records import LinkRecord
from pathprofile.readers.source import Source, check_limit
from pathprofile.web.desk import Asked, Desk, state_of
from pathprofile.writers.sections import VERDICT_WORDS

MAX_UPLOAD_MB = 10
MAX_FILES, MAX_ROWS, MAX_TOTAL_KM = 2, 2000, 60_000
# In a body, files are base64.
MAX_BODY_BYTES = MAX_UPLOAD_MB * 10**6 * 4 // 3 + 10_000

_ANY_HEIGHT = Values.of({HEIGHT.name: "0"}, LINK_OPTIONS)


def _sources(body: bytes) -> list[Source]:
    try:
        files = json.loads(body)["files"]
        found = [
            (str(each["name"])[:100], base64.b64decode(each["base64"], validate=True))
            for each in files
        ]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError('An upload must be JSON: {"files": [{"name": …, "base64": …}]}.') from None
    if not 1 <= len(found) <= MAX_FILES:
        raise InputError(
            f"{len(found)} files came. Give a link list, and its site list if it has one."
        )
    return [Source(*each) for each in found]


def network(desk: Desk, asked: Asked, body: bytes) -> dict[str, Any]:
    """The links of one file, with the other as its sites; or, from a site list alone, its sites."""
    sources, faults = _sources(body), []
    with desk.long_job():
        for source in sources:
            others = [each for each in sources if each is not source]
            try:
                links = read_links(source, asked.values, sites=others)
            except InputError as fault:
                faults.append(fault)
            else:
                return _links(desk, asked, links)
        try:
            if len(sources) == 1:
                return _sites(sources[0])
        except InputError as fault:
            faults.append(fault)
    # The fault that counts is the one that does not ask for other columns.
    raise min(faults, key=lambda fault: "needs columns" in str(fault))


def _sites(source: Source) -> dict[str, Any]:
    sites = read_sites(source, _ANY_HEIGHT)
    check_limit(source.name, len(sites), MAX_ROWS, "sites for the map page")
    return {
        "links": [],
        "sites": [
            {
                "name": row.name,
                "place": record.place,
                "height": row.values.text(HEIGHT, A) if HEIGHT.name in record.texts else None,
                "ground": row.values.text(GROUND, A),
            }
            for row, record in zip(sites, sites.listing.records, strict=True)
            if row.site
        ],
        "read_as": sites.listing.read_as,
        "unused": sites.listing.extra_headers,
        "warnings": [
            *sites.listing.warnings,
            *(f"{row.name}: {row.error}" for row in sites if row.error),
        ],
    }


def _links(desk: Desk, asked: Asked, links: LinkList) -> dict[str, Any]:
    name = links.listing.name
    check_limit(name, len(links), MAX_ROWS, "links for the map page")
    rows = list(links)
    total_km = sum(row.link.geodesic.length_m for row in rows if row.link) / 1000
    check_limit(name, total_km, MAX_TOTAL_KM, "km of links for the map page")
    return {
        "links": [
            _link(desk, asked, *pair) for pair in zip(rows, links.listing.records, strict=True)
        ],
        "sites": [],
        "read_as": links.listing.read_as,
        "unused": links.listing.extra_headers,
        "warnings": [
            asked.translate(each) for each in (*_borrowed(links), *links.listing.warnings)
        ],
    }


def _borrowed(links: LinkList) -> Iterator[Message]:
    """The form always holds a height and a frequency, so a column that was missed must be told."""
    for option, what in (HEIGHT, Message("Antenna height (m)")), (FREQ, Message("Frequency (GHz)")):
        if not any(record.states(option.name) for record in links.listing.records):
            given = links.defaults.text(option) or join_ends(
                *(links.defaults.text(option, end) or "" for end in (A, B))
            )
            yield Message(
                "{what} was not found in the list, so every verdict is for the form's {given}.",
                what=what,
                given=given,
            )


def _title(row: LinkRow) -> dict[str, str]:
    """Obstacles and survey sheets know a link by its name, so an opened link must keep it."""
    link = row.link
    return {TITLE.name: link.name} if link and link.title != " - ".join(link.end_names) else {}


def _link(desk: Desk, asked: Asked, row: LinkRow, record: LinkRecord) -> dict[str, Any]:
    verdict, error = None, row.error
    try:
        verdict = analyze(row.link, desk.terrain).verdict if row.link else None
    except PathprofileError as fault:
        error = explain(fault)
    a, b = (end.place for end in record.ends)
    places = {key: "{:.8f},{:.8f}".format(*place) for key, place in (("a", a), ("b", b)) if place}
    return {
        "name": row.name,
        "ends": [a, b] if a and b else None,
        "verdict": verdict and verdict.value,
        "word": verdict and asked.translate(VERDICT_WORDS[verdict]),
        "note": error or " ".join(map(asked.translate, row.warnings)),
        "state": places | state_of(row.values) | _title(row),
    }
