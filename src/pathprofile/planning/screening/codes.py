"""Verdicts as the small numbers that arrays hold."""

from pathprofile.model.criteria import Verdict

VERDICTS = tuple(Verdict)
OBSTRUCTED, UNKNOWN, MARGINAL, CLEAR = (
    VERDICTS.index(each)
    for each in (Verdict.OBSTRUCTED, Verdict.UNKNOWN, Verdict.MARGINAL, Verdict.CLEAR)
)
# The kernels could prove no verdict, so the pair is analysed as `link` does it.
UNDECIDED = len(VERDICTS)
# The same, for the height of a mast.
UNPROVEN = -1.0

# Marks on a map's cells: either side of its radius, and two reasons to check a cell exactly.
BEYOND, WITHIN, JUST_CLEAR, BESIDE_UNKNOWN = range(4)
