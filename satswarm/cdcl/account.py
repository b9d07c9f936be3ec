"""The time that CDCL is owed, where it takes turns with another search."""

from dataclasses import dataclass


@dataclass
class Account:
    """In seconds or in counted work. What a turn overspends is taken off the next."""

    owed: float = 0

    def earn(self, others_time: float, share: float) -> None:
        """So that CDCL ends up with that `share` of the two sides' time."""
        self.owed += others_time * share / (1 - share)

    def spend(self, time: float) -> None:
        self.owed -= time
