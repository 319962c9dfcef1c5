"""An interference study as tables and as plain text."""

from collections.abc import Sequence
from typing import TypeVar

from pathprofile.messages import Message
from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.moves import POLARIZATION, POWER, SUB_BAND
from pathprofile.planning.interference.outcome import LinkOutcome, Offender, Outcome, Victim
from pathprofile.planning.interference.study import Change, InterferenceStudy, Proposal
from pathprofile.writers.rows import NO_VALUE, figure
from pathprofile.writers.study_tables import StudyTable, annual
from pathprofile.writers.terminal import paragraph

T = TypeVar("T")

TERMINAL_ROWS = 20
_OFFENDERS = 10
_KIND_WORDS = {
    SUB_BAND: Message("sub-band"),
    POLARIZATION: Message("polarization"),
    POWER: Message("power"),
}
KEY = Message(
    "TD is the threshold degradation, and FM the flat fade margin in dB. Before and after are "
    "without and with interference; a percentage is the annual availability."
)
OUTCOME_WORDS = {True: Message("PASS"), False: Message("FAIL")}


def headline_word(outcome: Outcome) -> Message:
    """It speaks of interference alone: a link may be no good for other reasons."""
    return Message("interference") if outcome.failing else Message("no harmful interference")


def interference_text(study: InterferenceStudy) -> str:
    word = headline_word(study.outcome).upper()
    blocks = [paragraph(f"{word}  {study.summary}"), paragraph(KEY)]
    blocks += [table.text() for table in listed_tables(study.outcome, TERMINAL_ROWS)]
    if proposal := study.proposal:
        blocks.append(paragraph(proposal.summary))
        blocks += [
            table.text() for table in proposal_tables(study.outcome, proposal, TERMINAL_ROWS)
        ]
    return "\n\n".join(blocks)


def listed_tables(outcome: Outcome, most: int) -> list[StudyTable]:
    """The network as it stands, with at most so many links in a table."""
    tables = [
        links_table(Message("Links, worst first"), outcome.worst_first, most),
        receivers_table(outcome.worst_first, most // 2),
        offenders_table(outcome, outcome.worst_offenders[: max(_OFFENDERS, most // 4)]),
        clashes_table(Message("High/low clashes"), outcome, most),
    ]
    return [table for table in tables if table.rows]


def proposal_tables(before: Outcome, proposal: Proposal, most: int) -> list[StudyTable]:
    after = proposal.outcome
    changed = {change.link for change in proposal.changes} | {
        index
        for index, pair in enumerate(zip(before.links, after.links, strict=True))
        if not all(each.passes for each in pair)
    }
    affected = [each for each in after.worst_first if each.worse.link in changed]
    changes = proposal.changes
    header = Message("Link"), Message("Change"), Message("From"), Message("To")
    rows = [(after.links[each.link].title, *change_cells(each)) for each in changes]
    tables = [
        StudyTable(Message("Proposed changes"), header, rows),
        links_table(Message("Recomputed with the changes"), affected if changes else [], most),
        clashes_table(Message("High/low clashes that remain"), after, most if changes else 0),
    ]
    return [table for table in tables if table.rows]


def _first(items: Sequence[T], most: int) -> tuple[Sequence[T], str]:
    if len(items) <= most:
        return items, ""
    return items[:most], Message("And {count} more: --json has all.", count=len(items) - most)


def mhz(ghz: float) -> str:
    return f"{1000 * ghz:.9g}"


def channel_text(setting: Setting) -> str:
    return "/".join(map(mhz, setting.sent_ghz))


def change_cells(change: Change) -> tuple[str, str, str]:
    """What changes, from what and to what."""
    settings = change.before, change.after
    if change.kind == SUB_BAND:
        before, after = (f"{channel_text(each)} MHz" for each in settings)
    elif change.kind == POLARIZATION:
        before, after = (each.polarization for each in settings)
    else:
        both = change.listed_dbm, change.new_dbm
        before, after = ("/".join(f"{dbm:g}" for dbm in each) + " dBm" for each in both)
    return _KIND_WORDS[change.kind], before, after


def links_table(title: str, links: Sequence[LinkOutcome], most: int) -> StudyTable:
    header = (
        Message("Link"),
        Message("Go/return (MHz)"),
        Message("TD (dB)"),
        Message("Before (%)"),
        Message("After (%)"),
        Message("Objective"),
    )
    shown, note = _first(links, most)
    rows = [
        (
            each.title,
            f"{channel_text(each.setting)} {polarization_text(each)}",
            figure(max(victim.degradation_db for victim in each.victims)),
            annual(each.clean_annual_pct),
            annual(each.annual_pct),
            _objective(each),
        )
        for each in shown
    ]
    return StudyTable(title, header, rows, note)


def _objective(link: LinkOutcome) -> str:
    """A link that interference spares, but that is no good anyway, must not read as passing."""
    if link.passes and link.annual_pct is None:
        return Message("unknown")
    if link.passes and link.annual_pct == 0:
        return Message("no signal")
    if link.passes and link.meets_target is False:
        return Message("short anyway")
    if link.passes and link.target_pct and link.wanted.lacks_rain:
        return Message("PASS, without rain")
    return OUTCOME_WORDS[link.passes]


def polarization_text(link: LinkOutcome) -> str:
    return "H+V" if link.channelled.link.design.dual_polar else link.setting.polarization


def station(link: LinkOutcome, end: int) -> str:
    """An antenna, by its site and the site that it faces."""
    names = link.channelled.link.end_names
    if not (link.channelled.link.a.name or link.channelled.link.b.name):
        return f"{link.title}, {names[end]}"
    return Message("{site} (to {other})", site=names[end], other=names[1 - end])


def receivers_table(links: Sequence[LinkOutcome], most: int) -> StudyTable:
    header = (
        Message("Receiver"),
        Message("RSL (dBm)"),
        Message("I (dBm)"),
        Message("C/I (dB)"),
        Message("TD (dB)"),
        Message("FM before"),
        Message("FM after"),
    )
    shown, note = _first(links, most)
    rows = [
        (
            station(link, each.end),
            *map(figure, (each.rsl_dbm, each.interference_dbm, each.ci_db, each.degradation_db)),
            *map(figure, (each.clean_margin_db, each.margin_db)),
        )
        for link in shown
        for each in link.victims
    ]
    return StudyTable(Message("Receivers"), header, rows, note)


def _path(offender: Offender) -> str:
    if offender.same_site:
        return Message("same site")
    loss = figure(offender.diffraction_db, 1)
    return f"{loss} ?" if offender.missing_ground else loss


def offenders_table(outcome: Outcome, pairs: Sequence[tuple[Victim, Offender]]) -> StudyTable:
    header = (
        Message("Transmitter"),
        Message("Receiver"),
        Message("I (dBm)"),
        Message("Off axis (°)"),
        Message("Filter (dB)"),
        Message("Terrain (dB)"),
    )
    rows = [
        (
            station(outcome.links[each.link], each.end),
            station(outcome.links[victim.link], victim.end),
            figure(each.level_dbm, 1),
            NO_VALUE
            if each.same_site
            else f"{figure(each.sender_off_deg, 1)} / {figure(each.receiver_off_deg, 1)}",
            figure(each.filter_db, 1),
            _path(each),
        )
        for victim, each in pairs
    ]
    note = ""
    if any(each.missing_ground for _, each in pairs):
        note = Message("?: some ground is missing, and counts as unobstructed.")
    return StudyTable(Message("Worst offenders"), header, rows, note)


def clashes_table(title: Message, outcome: Outcome, most: int) -> StudyTable:
    shown, note = _first(outcome.clashes, most)
    rows = [(each.site, ", ".join(each.high), ", ".join(each.low)) for each in shown]
    header = Message("Site"), Message("Sends high"), Message("Sends low")
    return StudyTable(title, header, rows, note)
