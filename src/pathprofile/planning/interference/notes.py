"""What an interference study says beside its figures."""

from collections.abc import Callable, Iterator, Sequence

from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.interference.channels import InterferenceRules
from pathprofile.planning.interference.outcome import LinkOutcome, Outcome
from pathprofile.planning.list_checks import SAME_SITE_M
from pathprofile.propagation.antennas import gain_dbi, in_band

_NAMED = 5
_SAME_GAIN_DB = 1.5
_F699_GHZ = 1.0, 86.0


def _names(outcomes: Sequence[Outcome], test: Callable[[LinkOutcome], object]) -> str:
    rows = zip(*(each.links for each in outcomes), strict=True)
    names = [same[0].title for same in rows if any(map(test, same))]
    if len(names) <= _NAMED:
        return ", ".join(names)
    return Message(
        "{names} and {count} more", names=", ".join(names[:_NAMED]), count=len(names) - _NAMED
    )


def _misfits(each: LinkOutcome) -> bool:
    link, ghz = each.channelled.link, each.setting.go_ghz
    for site, pattern in zip((link.a, link.b), each.channelled.patterns, strict=True):
        assert site.antenna is not None
        if not in_band(site.antenna, ghz):
            return True
        if pattern is None:
            if not _F699_GHZ[0] <= ghz <= _F699_GHZ[1]:
                return True
            continue
        low_ghz, high_ghz = pattern.band_ghz or each.setting.channel
        if not low_ghz <= each.setting.channel[0] <= each.setting.channel[1] <= high_ghz:
            return True
        if pattern.gain_dbi and abs(pattern.gain_dbi - gain_dbi(site.antenna, ghz)) > _SAME_GAIN_DB:
            return True
    return False


def warnings(outcomes: Sequence[Outcome]) -> Iterator[Message]:
    """`outcomes` are the network as listed and, if there is one, as proposed."""
    listed = outcomes[:1]
    if names := _names(outcomes, lambda it: any(v.over_missing_ground for v in it.victims)):
        yield Message(
            "Ground is missing on interference paths into {links}. It counts as unobstructed, so "
            "the interference may be overstated.",
            links=names,
        )
    if names := _names(listed, lambda it: it.annual_pct is None):
        yield Message(
            "Ground is missing on the path of {links}, so there is no C/I, margin or availability; "
            "only the degradation is judged.",
            links=names,
        )
    unclear = Verdict.OBSTRUCTED, Verdict.MARGINAL
    if names := _names(listed, lambda it: it.wanted.verdict in unclear):
        yield Message(
            "The path of {links} is not clear, whatever the interference. See `pathprofile batch`.",
            links=names,
        )
    if names := _names(listed, lambda it: it.clean_annual_pct == 0):
        yield Message("Even without interference, no signal gets through on {links}.", links=names)
    if names := _names(
        listed,
        lambda it: (
            it.channelled.link.design.target_pct and it.annual_pct is not None and not it.target_pct
        ),
    ):
        yield Message(
            "The target is missed even without interference on {links}. There, the objective is "
            "the limit on degradation.",
            links=names,
        )
    if names := _names(listed, lambda it: it.wanted.lacks_rain):
        yield Message(
            "Rain is not included in the availability of {links}. Give --rain-rate or --rain-zone, "
            "or install the extra `climate`.",
            links=names,
        )
    first_on = {w: each.title for each in reversed(listed[0].links) for w in each.wanted.warnings}
    for warning, title in reversed(first_on.items()):
        yield Message("{path}: {note}", path=title, note=warning)
    if names := _names(outcomes, _misfits):
        yield Message(
            "An antenna or its pattern is made for another band or gain on {links}. Check it.",
            links=names,
        )


def assumptions(outcome: Outcome, rules: InterferenceRules) -> Iterator[Message]:
    if any(each.target_pct is None for each in outcome.links):
        yield Message(
            "Without a target, a link may lose {db:g} dB of its flat margin.",
            db=rules.max_degradation_db,
        )
    yield Message(
        "{db:g} dB of rejection in the adjacent channel, 20 dB more in the next, and no coupling "
        "beyond.",
        db=rules.adjacent_db,
    )
    yield Message(
        "{db:g} dB of isolation between antennas within {metres:g} m of each other.",
        db=rules.site_isolation_db,
        metres=SAME_SITE_M,
    )
    yield from (each for link in outcome.links for each in link.wanted.assumptions)


def methods(outcome: Outcome) -> Iterator[Message]:
    yield Message(
        "Interference: free space, gas and delta-Bullington diffraction over bare ground at "
        "k = 4/3, summed as powers. It does not fade with the wanted signal. Ducting and scatter "
        "are not included."
    )
    yield Message(
        "Paths too weak to add 0.05 dB together are counted as unobstructed, without a look at "
        "their ground."
    )
    for pattern in dict.fromkeys(p for each in outcome.links for p in each.channelled.patterns):
        if pattern:
            yield Message("Antenna pattern: the maker's, for {model}.", model=pattern.name)
        else:
            yield Message("Antenna pattern: ITU-R F.699, with the front-to-back ratio and XPD.")
    yield from (each for link in outcome.links for each in link.wanted.methods)
