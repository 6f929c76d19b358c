"""Looks for cliffs among degrees, ring lengths, order steps and batches, and lists the worst cases."""

from collections.abc import Iterator
from itertools import count, product

import report
from context import Context
from model_call import Kind, ModelCall, ours
from race import Effort, Entrant, median_ratio, race

FORCED = ("recurrence", "dense", "butterfly")
STEPS = (1, 2, 4)
BATCHES: tuple[tuple[int, Kind], ...] = ((1, "scalar"), (1, "wind"), (16, "scalar"))
# So many ring lengths are tried from the shortest on, and as many from three times the degree on.
LENGTHS = 12
# The most that a default plan may take over a forced method, and a ring length over its smooth neighbour.
METHOD_RATIO, LENGTH_RATIO = 1.1, 1.6
LISTED = 2
# The sweep has many cases, so each gets this share of a race's time.
TIME_SHARE = 0.05

# The ratio of times, the call, and what it was compared with.
Finding = tuple[float, ModelCall, str]


def _is_smooth(length: int) -> bool:
    return 30 ** length.bit_length() % length == 0


def _compare(context: Context, call: ModelCall, own: Entrant, others: dict[str, Entrant]) -> Finding:
    """The ratio is that of a round trip, to the fastest of the others."""
    race([own, *others.values()], Effort(context.effort.rounds, TIME_SHARE * context.effort.seconds))

    def trips(entrant: Entrant) -> list[float]:
        return [there + back for there, back in zip(*entrant.samples, strict=True)]

    ratio, name = max((median_ratio(trips(own), trips(other)), name) for name, other in others.items())
    return ratio, call, name


def _methods(context: Context, lmax: int) -> Iterator[Finding]:
    for rings, step, (fields, kind) in product((lmax + 1, ModelCall(lmax).rings), STEPS, BATCHES):
        length = next(filter(_is_smooth, count(2 * rings // step + 2 * rings % step)))
        call = ModelCall(lmax, fields, kind=kind, size=(rings, length), step=step)
        forced = {method: ours(context.library, call, method=method) for method in FORCED}
        yield _compare(context, call, ours(context.library, call), forced)


def _lengths(context: Context, lmax: int) -> Iterator[Finding]:
    for rings, first in ((lmax + 1, 2 * lmax + 1), (ModelCall(lmax).rings, 3 * lmax)):
        for length in range(first, first + LENGTHS):
            smooth = next(filter(_is_smooth, count(length)))
            call, neighbour = (ModelCall(lmax, size=(rings, points)) for points in (length, smooth))
            if smooth > length:
                others = {f"{smooth} points": ours(context.library, neighbour)}
                yield _compare(context, call, ours(context.library, call), others)


def run(context: Context, lmax: int) -> None:
    context.announce(f"degree {lmax}: sweep")
    for table, findings, limit in (
        ("sweep of methods", _methods(context, lmax), METHOD_RATIO),
        ("sweep of lengths", _lengths(context, lmax), LENGTH_RATIO),
    ):
        worst = sorted(findings, key=lambda finding: -finding[0])[:LISTED]
        for rank, (ratio, call, other) in enumerate(worst):
            cells = {"Call": str(call), "Against": other, "Time": report.at_most(ratio, limit)}
            context.results.add(table, [lmax, rank], cells)
