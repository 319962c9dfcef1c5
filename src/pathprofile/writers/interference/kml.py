"""An interference study for Google Earth."""

from pathprofile.model.criteria import Verdict
from pathprofile.planning.interference.outcome import LinkOutcome, Outcome
from pathprofile.planning.interference.study import InterferenceStudy
from pathprofile.writers.colours import VERDICT_MAP_COLOURS
from pathprofile.writers.interference import tables
from pathprofile.writers.kml import Balloon, Document, Folder, Style
from pathprofile.writers.kml.balloon import Row

_LINKS = {
    False: Style(VERDICT_MAP_COLOURS[Verdict.OBSTRUCTED], 4.5),
    True: Style(VERDICT_MAP_COLOURS[Verdict.CLEAR], 2),
}
_PATH, _CHANGED = Style("#ff5cf4", 1.5), Style("#00e5ff", 3)
_CLASH = Style(VERDICT_MAP_COLOURS[Verdict.MARGINAL], icon="caution")


def interference_document(study: InterferenceStudy, title: str, png: bytes | None) -> Document:
    """Links by outcome, the paths that harm them, the clashes and the proposed changes."""
    outcome, proposal, document = study.outcome, study.proposal, Document(title)
    document.balloon = Balloon(
        [study.summary, *([proposal.summary] if proposal else [])],
        notes=[f"Warning: {each}" for each in study.warnings],
        image=document.attach(png) if png else None,
    )
    for passes, name in (False, "Miss their objective"), (True, "Meet their objective"):
        links = [each for each in outcome.links if each.passes == passes]
        folder = document.folder(f"{name} ({len(links):,})")
        for each in links:
            folder.line(each.title, _ends(each), _LINKS[passes], _balloon(each))
    _add_paths(document.folder("Interference paths"), outcome)
    folder = document.folder("High/low clashes")
    for clash in outcome.clashes:
        rows = [("Sends high", ", ".join(clash.high)), ("Sends low", ", ".join(clash.low))]
        folder.point(clash.site, (clash.lat, clash.lon), _CLASH, Balloon(rows=rows))
    folder = document.folder("Proposed changes", visible=False)
    for change in proposal.changes if proposal else ():
        assert proposal is not None
        after, (what, old, new) = proposal.outcome.links[change.link], tables.change_cells(change)
        folder.line(
            f"{after.title}: {what} {old} to {new}", _ends(after), _CHANGED, _balloon(after)
        )
    folder = document.folder("Sites")
    sites = {
        place: name
        for each in outcome.links
        for place, name in zip(_ends(each), each.channelled.link.end_names, strict=True)
    }
    for place, name in sites.items():
        folder.point(name, place, Style(label=len(sites) <= 2000), Balloon())
    return document


def _ends(each: LinkOutcome) -> list[tuple[float, float]]:
    return [(site.lat, site.lon) for site in (each.channelled.link.a, each.channelled.link.b)]


def _upright(header: Row, *rows: Row) -> list[Row]:
    return list(zip(header, *rows, strict=True))


def _balloon(link: LinkOutcome) -> Balloon:
    whole, ends = tables.links_table("", [link], 1), tables.receivers_table([link], 1)
    rows = [("Clearance", link.wanted.verdict.value), *_upright(whole.header, *whole.rows)[1:]]
    return Balloon(rows=[*rows, *_upright(ends.header, *ends.rows)])


def _add_paths(folder: Folder, outcome: Outcome) -> None:
    for victim, offender in outcome.worst_offenders:
        if not victim.passes and not offender.same_site:
            table = tables.offenders_table(outcome, [(victim, offender)])
            (cells,) = table.rows
            line = [_ends(outcome.links[each.link])[each.end] for each in (offender, victim)]
            balloon = Balloon(rows=_upright(table.header, cells), notes=[table.note])
            folder.line(f"{cells[0]} into {cells[1]}", line, _PATH, balloon)
