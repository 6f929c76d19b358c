"""Times round trips of several libraries in turn, and checks what they computed."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from problem import Array, Problem, relative_error

Call = Callable[[], object]
DIRECTIONS = ("synthesis", "analysis")

SINGLE_AGREEMENT = 1e-5
# Short transforms are repeated for this share of the race's time in each turn, so that each is timed with
# its own data in the cache.
TURN_SHARE = 1 / 60
# Where one round takes this many seconds, peers that lose by the margin are timed only once.
LONG_ROUND = 10.0
HOPELESS_MARGIN = 1.2
# Idle OpenMP threads spin for some milliseconds, and would take a core from the next entrant.
THREAD_PAUSE = 0.03


class WrongResult(Exception):
    """A transform that was timed gave the wrong numbers."""


@dataclass
class Entrant:
    """One library, set up for one problem, with all its arrays allocated."""

    name: str
    problem: Problem
    synthesize: Call
    analyze: Call
    # The same call with no work behind it. Its time is Python's, and is subtracted.
    idle: Call
    # The outputs of the two calls, in the order and conventions of the problem.
    grid: Callable[[], Array]
    coefficients: Callable[[], Array]
    peer: bool = False
    threads: int = 1
    # The largest relative difference from the race's first entrant that counts as the same result.
    agreement: float = 1e-9
    setup_seconds: float | None = None
    plan_bytes: int | None = None
    error: float = float("nan")
    samples: tuple[list[float], list[float]] = field(default_factory=lambda: ([], []))

    def seconds(self, direction: int) -> float:
        return statistics.median(self.samples[direction])

    def mean_seconds(self) -> float:
        return (self.seconds(0) + self.seconds(1)) / 2


@dataclass(frozen=True)
class Effort:
    """A race lasts at least this many rounds, and goes on until the seconds are used up."""

    rounds: int
    seconds: float


def timed(call: Call) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _ratio(entrant: Entrant, rival: Entrant, direction: int) -> float:
    return median_ratio(rival.samples[direction], entrant.samples[direction])


def strongest(entrant: Entrant, rivals: Sequence[Entrant], direction: int) -> Entrant:
    """The rival over which the entrant's speed-up is least."""
    # A rival that lost the first round clearly was not timed again, and one round is no fair sample.
    rounds = max(len(rival.samples[direction]) for rival in rivals)
    finishers = (rival for rival in rivals if len(rival.samples[direction]) == rounds)
    return min(finishers, key=lambda rival: _ratio(entrant, rival, direction))


def speedup(entrant: Entrant, rivals: Sequence[Entrant], direction: int) -> float:
    """The median over the rounds of the strongest rival's time over the entrant's."""
    return _ratio(entrant, strongest(entrant, rivals, direction), direction)


def race(entrants: Sequence[Entrant], effort: Effort) -> None:
    """Fills in the entrants' samples and errors. Each is checked against the first that has its problem."""
    _checked_round(entrants)
    trips = [2 * entrant.mean_seconds() for entrant in entrants]
    turns = [
        (entrant, int(TURN_SHARE * effort.seconds / trip) + 1, overhead(entrant.idle))
        for entrant, trip in zip(entrants, trips, strict=True)
        if sum(trips) < LONG_ROUND or not _hopeless(entrant, entrants)
    ]
    rounds = 1
    if sum(trips) < effort.seconds:
        # There is time to treat the checked round as a warm-up.
        rounds = 0
        for entrant in entrants:
            entrant.samples = ([], [])
    deadline = time.perf_counter() + effort.seconds - sum(trips)
    while rounds < effort.rounds or time.perf_counter() < deadline:
        first = rounds % len(turns)
        for turn in turns[first:] + turns[:first]:
            _take_turn(*turn)
        rounds += 1
    for entrant, _, _ in turns:
        error = relative_error(entrant.coefficients(), entrant.problem.coefficients)
        if not error <= 2 * entrant.error:
            raise WrongResult(f"{entrant.name}: the error grew from {entrant.error:.1e} to {error:.1e}")


def in_turns(calls: Sequence[Call], effort: Effort) -> list[list[float]]:
    """The times of each call in each round, after one to warm up. The caller checks the results."""
    repeats = [int(TURN_SHARE * effort.seconds / timed(call)) + 1 for call in calls]
    samples: list[list[float]] = [[] for _ in calls]
    deadline = time.perf_counter() + effort.seconds
    while len(samples[0]) < effort.rounds or time.perf_counter() < deadline:
        for call, count, times in zip(calls, repeats, samples, strict=True):
            times.append(statistics.median(timed(call) for _ in range(count)))
    return samples


def median_ratio(above: Sequence[float], below: Sequence[float]) -> float:
    return statistics.median(a / b for a, b in zip(above, below, strict=False))


def overhead(idle: Call) -> float:
    return statistics.median(timed(idle) for _ in range(101))


def _take_turn(entrant: Entrant, repeats: int, idle: float) -> None:
    # Analysis always follows a synthesis, since SHTns may overwrite the grid that it reads.
    trips = [(timed(entrant.synthesize), timed(entrant.analyze)) for _ in range(repeats)]
    for samples, times in zip(entrant.samples, zip(*trips, strict=True), strict=True):
        samples.append(statistics.median(times) - idle)
    if entrant.threads > 1:
        time.sleep(THREAD_PAUSE)


def _checked_round(entrants: Sequence[Entrant]) -> None:
    references: dict[Problem, Entrant] = {}
    for entrant in entrants:
        reference = references.setdefault(entrant.problem, entrant)
        synthesis = timed(entrant.synthesize)
        _require_agreement(entrant, reference.name, "synthesis", entrant.grid(), reference.grid())
        analysis = timed(entrant.analyze)
        result = entrant.coefficients()
        _require_agreement(entrant, reference.name, "analysis", result, reference.coefficients())
        entrant.samples = ([synthesis], [analysis])
        entrant.error = relative_error(result, entrant.problem.coefficients)
        # The quadrature of other grids is not exact, so there the others' results are the only check.
        if entrant.problem.gauss:
            _require_agreement(entrant, "its input", "round trip", result, entrant.problem.coefficients)


def _require_agreement(entrant: Entrant, other: str, what: str, actual: Array, expected: Array) -> None:
    difference = relative_error(actual, expected)
    if not difference <= entrant.agreement:
        raise WrongResult(
            f"{entrant.name}: the {what} of {entrant.problem} differs from {other} by {difference:.1e}"
        )


def _hopeless(entrant: Entrant, entrants: Sequence[Entrant]) -> bool:
    rivals = [other for other in entrants if other.peer and other.problem == entrant.problem]
    return entrant.peer and all(
        entrant.seconds(direction) > HOPELESS_MARGIN * min(rival.seconds(direction) for rival in rivals)
        for direction in (0, 1)
    )
