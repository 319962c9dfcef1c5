"""Each verdict's colour, the same in every output."""

from pathprofile.model.criteria import Verdict

# Dark enough to carry white text, and to be read on white paper.
VERDICT_COLOURS = {
    Verdict.CLEAR: "#1a7f37",
    Verdict.MARGINAL: "#b36200",
    Verdict.OBSTRUCTED: "#c1121f",
    Verdict.UNKNOWN: "#57606a",
}

# Bright enough to stand out on satellite pictures, which are mostly dark green.
VERDICT_MAP_COLOURS = {
    Verdict.CLEAR: "#3dff6e",
    Verdict.MARGINAL: "#ffc400",
    Verdict.OBSTRUCTED: "#ff0000",
    Verdict.UNKNOWN: "#d0d0d0",
}
