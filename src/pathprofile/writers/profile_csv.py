"""The profile as CSV."""

import math

from pathprofile.analysis.result import Result
from pathprofile.analysis.table import profile_columns

_DECIMALS = {"distance_km": 6, "lat": 7, "lon": 7, "filled": 0}


def profile_csv(result: Result) -> bytes:
    """Unknown values are empty cells, never zero."""
    columns = profile_columns(result)
    texts = [
        ["" if math.isnan(x) else f"{x:z.{_DECIMALS.get(name, 3)}f}" for x in values.tolist()]
        for name, values in columns.items()
    ]
    lines = [tuple(columns), *zip(*texts, strict=True)]
    return "".join(",".join(line) + "\r\n" for line in lines).encode()
