"""Options of the commands that check many paths at once."""

from typing import Any

from pathprofile import quantities
from pathprofile.options import surroundings
from pathprofile.options.link import CRITERIA_OPTIONS, FREQ
from pathprofile.options.values import Option

MAX_KM = Option("max-km", quantities.kilometres, "KM", "The longest path to check.")
CELL = Option(
    "cell", quantities.metres, "M", "Size of the map's cells. Default: 30, or more beyond 90 km."
)

PATH_OPTIONS: tuple[Option[Any], ...] = (
    MAX_KM,
    FREQ,
    *CRITERIA_OPTIONS,
    *(each for each in surroundings.OPTIONS if each is not surroundings.PROFILE),
)
