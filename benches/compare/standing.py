"""How bfsht stands in one case against the fastest peer and against its own release."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import report
from context import Context
from problem import Problem
from race import Entrant, speedup, strongest
from report import Cells

# What a round trip on a Gauss grid may lose in double precision, and the highest degree for which that holds.
LARGEST_ERROR, HIGHEST_BOUNDED = 5e-15, 4095


@dataclass(frozen=True)
class Targets:
    """The least speed-up, for both directions, and the largest error of a round trip on a Gauss grid."""

    peer: float | None = None
    error: float | None = LARGEST_ERROR


def versions(
    context: Context, problem: Problem, *, field_fastest: bool = False, **choices: int | str
) -> list[Entrant]:
    """bfsht, and then the release if there is one, with the same options."""
    return [
        library.plan(problem, None, **choices).entrant(library.name, problem, field_fastest)
        for library in context.versions
    ]


def cells(
    raced: Sequence[Entrant],
    peers: Sequence[Entrant],
    targets: Targets,
    timed_apart: Mapping[str, Sequence[float]] | None = None,
) -> Cells:
    """`raced` is as `versions` orders it. `timed_apart` has the seconds of peers that cannot take turns."""
    ours, *release = raced

    def fastest_peer(direction: int) -> tuple[float, float, str]:
        peer = strongest(ours, peers, direction)
        figures = [(speedup(ours, [peer], direction), peer.seconds(direction), peer.name)]
        for name, seconds in (timed_apart or {}).items():
            figures.append((seconds[direction] / ours.seconds(direction), seconds[direction], name))
        return min(figures)

    ratios, seconds, names = zip(*map(fastest_peer, (0, 1)), strict=True)
    row = {
        "bfsht": report.pair(map(ours.seconds, (0, 1)), report.seconds),
        "Over the fastest peer": report.both_at_least(ratios, targets.peer),
        "That peer": " / ".join(dict.fromkeys(names)),
        "Its time": report.pair(seconds, report.seconds),
    }
    if release:
        gains = [speedup(ours, release, direction) for direction in (0, 1)]
        row["Over the release"] = report.pair(gains)
        row["Release's time"] = report.pair(map(release[0].seconds, (0, 1)), report.seconds)
    bounded = ours.problem.gauss and ours.problem.lmax <= HIGHEST_BOUNDED
    row["Error"] = report.at_most(ours.error, targets.error if bounded else None, report.error)
    if release:
        row["Release's error"] = report.error(release[0].error)
    row["Peers' least error"] = report.error(min(peer.error for peer in peers))
    return row
