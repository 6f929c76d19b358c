"""Times single calls of bfsht and of a peer in turn, for the cases that are no round trip on a grid."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from race import Call, Effort, in_turns, median_ratio, overhead


@dataclass
class Contender:
    call: Call
    # The same call with no work behind it. Its time is Python's, and is subtracted.
    idle: Call = lambda: None
    samples: list[float] = field(default_factory=list)

    def seconds(self) -> float:
        return statistics.median(self.samples)

    def speedup(self, rival: "Contender") -> float:
        """The median over the rounds of the rival's time over this one's."""
        return median_ratio(rival.samples, self.samples)


def duel(contenders: Sequence[Contender], effort: Effort) -> None:
    """Fills in the samples."""
    for contender, times in zip(
        contenders, in_turns([each.call for each in contenders], effort), strict=True
    ):
        idle = overhead(contender.idle)
        contender.samples = [seconds - idle for seconds in times]
