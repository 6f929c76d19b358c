"""Times single calls of bfsht and of a peer in turn, for the cases that are no round trip on a grid."""

import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from race import TURN_SHARE, Call, Effort, timed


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
        return statistics.median(
            theirs / ours for theirs, ours in zip(rival.samples, self.samples, strict=True)
        )


def duel(contenders: Sequence[Contender], effort: Effort) -> None:
    """Fills in the samples. A first call of each, which is not counted, warms it."""
    repeats = [int(TURN_SHARE * effort.seconds / timed(contender.call)) + 1 for contender in contenders]
    rounds, deadline = 0, time.perf_counter() + effort.seconds
    while rounds < effort.rounds or time.perf_counter() < deadline:
        for contender, count in zip(contenders, repeats, strict=True):
            seconds = statistics.median(timed(contender.call) for _ in range(count))
            contender.samples.append(seconds - statistics.median(timed(contender.idle) for _ in range(5)))
        rounds += 1
