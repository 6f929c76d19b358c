"""The cost of building, saving and loading a butterfly plan."""

import multiprocessing
import statistics
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import machine
import report
from context import Context
from library import Library, Plan
from problem import Problem
from race import WrongResult
from report import at_least, at_most

DEGREES_WITH_TARGETS = (2047, 4095)
REPEATS = 3
LOADS = {"load": "Load", "load_mapped": "Mapped load"}


@dataclass
class Cost:
    seconds: float
    plan_bytes: int
    peak_bytes: int
    load_seconds: dict[str, float] = field(default_factory=dict)


def _output_bits(plan: Plan, problem: Problem) -> tuple[bytes, bytes]:
    entrant = plan.entrant("bfsht", problem)
    if entrant.synthesize() != 0 or entrant.analyze() != 0:
        raise WrongResult(f"bfsht: a plan for {problem} could not be applied")
    return entrant.grid().tobytes(), entrant.coefficients().tobytes()


def _measure(path: Path, kernel: str, lmax: int, threads: int, folder: Path) -> Cost:
    library, problem = Library(path, kernel=kernel), Problem(lmax)
    before = machine.memory("/proc/self/status", "VmRSS")
    plan = library.plan(problem, method="butterfly", threads=threads)
    cost = Cost(plan.seconds, plan.bytes, machine.memory("/proc/self/status", "VmHWM") - before)
    if threads == 1:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            plan.save(Path(scratch, "plan"))
            expected = _output_bits(plan, problem)
            for way in LOADS:
                loaded = library.load(Path(scratch, "plan"), way)
                cost.load_seconds[way] = loaded.seconds
                if _output_bits(loaded, problem) != expected:
                    raise WrongResult(f"bfsht: after {way}, the plan of degree {lmax} gives other bits")
    return cost


def _in_new_process(context: Context, lmax: int, threads: int) -> Cost:
    """A process's peak memory says something about a plan only if it has built nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        library = context.library
        return pool.submit(_measure, library.path, library.kernel, lmax, threads, context.folder).result()


def _median(costs: list[Cost]) -> Cost:
    """The median times, and the highest peak."""
    return Cost(
        statistics.median(cost.seconds for cost in costs),
        costs[0].plan_bytes,
        max(cost.peak_bytes for cost in costs),
        {way: statistics.median(cost.load_seconds[way] for cost in costs) for way in costs[0].load_seconds},
    )


def run(context: Context, lmax: int, shtns_seconds: float, most_bytes: float | None) -> None:
    rounds = [[_in_new_process(context, lmax, threads) for threads in (1, 2)] for _ in range(REPEATS)]
    one, two = (_median(list(costs)) for costs in zip(*rounds, strict=True))

    def target(value: float) -> float | None:
        return value if lmax in DEGREES_WITH_TARGETS else None

    for threads, cost in ((1, one), (2, two)):
        cells = {
            "Degree": str(lmax),
            "Threads": str(threads),
            "Build": report.seconds(cost.seconds),
            "In one-thread SHTns transforms": at_most(
                cost.seconds / shtns_seconds, target(20) if threads == 1 else None
            ),
            "Speed-up": at_least(one.seconds / cost.seconds, target(1.8)) if threads > 1 else "",
            "Size": at_most(cost.plan_bytes, most_bytes, report.size),
            "Peak memory over size": at_most(cost.peak_bytes / cost.plan_bytes, target(1.3)),
        }
        for way, seconds in cost.load_seconds.items():
            cells[LOADS[way]] = report.seconds(seconds)
            cells[f"{LOADS[way]} over build"] = at_most(seconds / cost.seconds, target(0.1))
        if cost.load_seconds:
            cells["Loaded results"] = "bit-identical"
        context.results.add("plans", [lmax, threads], cells)
