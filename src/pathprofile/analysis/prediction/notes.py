"""What the stages of a prediction have to say beside their figures."""

from pathprofile.messages import Message


class Notes:
    """Warnings, defaults that were assumed, and methods that were used."""

    def __init__(self) -> None:
        self.warnings: list[Message] = []
        self.assumptions: list[Message] = []
        self.methods: list[Message] = []

    def check_range(
        self, method: str, what: Message, value: float, low: float, high: float, unit: str
    ) -> None:
        """Warn when a method is used outside the range that it was made for."""
        if not low <= value <= high:
            self.warnings.append(
                Message(
                    "{method} holds for {what} of {low:g} to {high:g} {unit}; "
                    "this link has {value:.4g} {unit}.",
                    method=method,
                    what=what,
                    low=low,
                    high=high,
                    unit=unit,
                    value=value,
                )
            )


FREQUENCY = Message("a frequency")
LENGTH = Message("a path length")
