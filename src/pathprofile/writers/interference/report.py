"""An interference study as a report."""

from collections.abc import Iterator
from functools import partial

from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.interference.study import InterferenceStudy
from pathprofile.writers.interference import tables
from pathprofile.writers.interference.plot import interference_plot
from pathprofile.writers.report import Banner, Block, Bullets, Heading, Paragraph, Picture, Report
from pathprofile.writers.report.provenance import Basis, provenance
from pathprofile.writers.report.stamp import Stamp

_ROWS = 200


def interference_report(study: InterferenceStudy, title: str, stamp: Stamp) -> Report:
    subtitle = Message("Every transmitter into every receiver")
    return Report(title, subtitle, _blocks(study, title, stamp))


def _blocks(study: InterferenceStudy, title: str, stamp: Stamp) -> Iterator[Block]:
    outcome = study.outcome
    colour = Verdict.OBSTRUCTED if outcome.failing else Verdict.CLEAR
    yield Banner(colour, study.summary, tables.headline_word(outcome))
    yield Picture(partial(interference_plot, study, title), title)
    yield Bullets(Message("Warnings"), study.warnings)
    yield Heading(Message("The network as listed"))
    yield Paragraph(tables.KEY, "note")
    yield from tables.listed_tables(outcome, _ROWS)
    if proposal := study.proposal:
        yield Heading(Message("Proposal"))
        yield Paragraph(proposal.summary)
        yield from tables.proposal_tables(outcome, proposal, _ROWS)
    yield from provenance([Basis(study.methods, study.assumptions, study.sources)], stamp)
