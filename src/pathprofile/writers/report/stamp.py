"""When and how a report was made."""

from dataclasses import dataclass, field
from datetime import date


@dataclass(frozen=True)
class Stamp:
    """`day` is also the date of the magnetic azimuths. `command` makes the report again."""

    day: date = field(default_factory=date.today)
    command: str = ""
