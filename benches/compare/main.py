"""Compares bfsht with SHTns, ducc0 and ecTrans, and prints the results as Markdown.

The libraries take turns in one process, on the same coefficients, and every result that is timed is
checked. A speed-up is the median over the rounds, against whichever peer is fastest in that direction; its
target stands beside it. A pair of figures is synthesis / analysis. Python's cost of making a call is
subtracted from every time.

SHTns runs tuned, with its default polar threshold, both in bfsht's layout ("rings") and in its own padded,
transposed one ("native"), and takes a batch both in a loop and in one call. The first run of a case tunes it
and later runs reuse that, so the machine must be idle then too. ducc0 runs with and without `theta_interpol`
wherever that has an effect. ecTrans runs as a program of its own: its sections keep their times for the
octahedral ones. Only `step` calls its C interface in turn with bfsht.

`make bench RELEASE=...` also races another bfsht: a git revision, which it builds, or a built library.

Results collect in build/bench/results.json, where a run replaces only the rows that it measures. `report`
prints all of them, and `chart` draws docs/images/speedup.png from them.

One case: make bench ARGS='batches --degrees 42'
"""

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import automatic
import batches
import calls
import chemistry
import dropin
import equiangular
import foreign
import gauss
import healpix
import ifs_step
import layouts
import machine
import octahedral
import once
import orientations
import peer_ducc
import peer_ectrans
import points
import poles
import recurrence
import rotations
import sectors
import small_grids
import sweep
from context import DEGREES, MODELS, Context
from library import KERNELS, Library, Refused
from peer_shtns import Shtns
from race import Effort, WrongResult
from report import MISSED, Results

ROOT = Path(__file__).resolve().parents[2]
SECTIONS = ("models", *DEGREES, "chart", "report")


def _positive(text: str) -> int:
    if not text.isdigit() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive integer")
    return int(text)


def _arguments() -> argparse.Namespace:
    def listing(sections: Mapping[str, tuple[int, ...]]) -> str:
        return "".join(f"  {name:19}{', '.join(map(str, degrees))}\n" for name, degrees in sections.items())

    parser = argparse.ArgumentParser(
        prog="make bench ARGS=",
        description=__doc__,
        epilog=f"sections and their degrees:\n{listing(DEGREES)}  chart\n  report\n\n"
        f"the section `models` stands for these, and --degrees picks among them:\n{listing(MODELS)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="all of them by default")
    add("--degrees", type=lambda text: tuple(map(_positive, text.split(","))), help="such as 255,1023")
    add("--max-degree", type=_positive, default=sys.maxsize, help="skip the degrees above this")
    add("--rounds", type=_positive, default=3, help="the fewest rounds of a case (3)")
    add("--seconds", type=float, default=3.0, help="add rounds until a case has taken this long (3)")
    add("--retune", action="store_true", help="discard the saved tuning of SHTns")
    add(
        "--kernel",
        choices=KERNELS,
        default="auto",
        help="force it on bfsht and the release, but not on the peers; results go to results-KERNEL.json",
    )
    add("--folder", type=Path, default=ROOT / "build" / "bench", help="where the results collect")
    add("--library", type=Path, default=ROOT / "target" / "release" / "libbfsht.so")
    add("--dropin", type=Path, default=ROOT / "build" / "release" / "shtns" / "libshtns.so")
    add("--release", type=Path, help="a second build of the library, to race against the first")
    arguments = parser.parse_intermixed_args()
    for section in arguments.sections:
        if section not in SECTIONS:
            parser.error(f"there is no section {section!r}; the sections are {', '.join(SECTIONS)}")
    if "models" in arguments.sections and arguments.degrees:
        if not _degrees(arguments.sections, arguments.degrees, sys.maxsize):
            parser.error("`models` has no case of those degrees; the other sections take any degree")
    return arguments


def _degrees(
    sections: Sequence[str], chosen: tuple[int, ...] | None, highest: int
) -> dict[str, tuple[int, ...]]:
    """The degrees of each section that has something to measure."""
    result = {}
    for section, defaults in DEGREES.items():
        degrees = set(chosen or defaults) if section in sections else set()
        if "models" in sections:
            degrees |= {lmax for lmax in MODELS.get(section, ()) if not chosen or lmax in chosen}
        result[section] = tuple(sorted(lmax for lmax in degrees if lmax <= highest))
    return {section: degrees for section, degrees in result.items() if degrees}


def _describe(context: Context) -> str:
    """The hardware and the libraries. A peer that leaves the widest vectors unused ends the run."""
    lines = [machine.describe(), *(library.describe() for library in context.versions)]
    for name, width in (context.shtns.describe(), peer_ducc.describe()):
        if width < machine.vector_width():
            sys.exit(
                f"{name} was compiled for {64 * width}-bit vectors, but this processor has wider ones. "
                "Remove build/bench and the wheel in pip's cache, so that it is compiled again."
            )
        lines.append(f"{name}, on {64 * width}-bit vectors")
    lines.append(f"{peer_ectrans.describe()}, in a process of its own")
    lines.append(f"Load average at the start: {os.getloadavg()[0]:.2f}")
    return "".join(f"- {line}\n" for line in lines)


def _steps(context: Context) -> list[Callable[[], None]]:
    # ecTrans comes first, while this process is small: its tables for T1279 take 8 GB.
    runners: dict[tuple[str, ...], Callable[[Context, int], None]] = {
        ("ectrans",): partial(octahedral.run_ectrans, single=False),
        ("ectrans-single",): partial(octahedral.run_ectrans, single=True),
        ("auto",): automatic.run,
        ("calls",): calls.run,
        ("dropin",): dropin.run,
        ("sweep",): sweep.run,
        ("batches",): batches.run,
        ("octahedral",): partial(octahedral.run, single=False),
        ("octahedral-single",): partial(octahedral.run, single=True),
        ("healpix",): healpix.run,
        ("least-squares",): healpix.run_least_squares,
        ("equiangular",): equiangular.run,
        ("once",): once.run,
        ("shared-recurrence",): recurrence.run,
        ("layouts",): layouts.run_gauss,
        ("blocks",): layouts.run_octahedral,
        ("step",): ifs_step.run,
        ("sectors",): sectors.run,
        ("poles",): poles.run,
        ("harmonics",): chemistry.run_values,
        ("one-point",): chemistry.run_one_point,
        ("products",): chemistry.run_products,
        ("rotation",): rotations.run,
        ("orientations",): orientations.run,
        ("points",): points.run,
        ("small-grids",): small_grids.run,
        ("points-auto",): points.run_choice,
        gauss.SECTIONS: gauss.run,
    }
    steps: list[Callable[[], None]] = []
    for sections, runner in runners.items():
        degrees = {lmax for section in sections for lmax in context.degrees.get(section, ())}
        steps += [partial(runner, context, lmax) for lmax in sorted(degrees)]
    if "auto" in context.degrees:
        steps.append(partial(automatic.run_refusal, context))
    return steps


def main() -> int:
    arguments = _arguments()
    sections, folder = arguments.sections or SECTIONS, arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    foreign.keep_freed_memory()
    if "step" in sections:
        # There ecTrans runs in this process, on the OpenBLAS that bfsht is about to load.
        os.environ.update(peer_ectrans.best_environment(machine.vector_width()))
    kernel = arguments.kernel
    try:
        context = Context(
            Library(arguments.library.resolve(), "bfsht", kernel),
            Library(arguments.release.resolve(), "release", kernel) if arguments.release else None,
            Shtns(folder / "shtns", arguments.retune),
            arguments.dropin.resolve(),
            Results(folder / ("results.json" if kernel == "auto" else f"results-{kernel}.json")),
            Effort(arguments.rounds, arguments.seconds),
            folder,
            _degrees(sections, arguments.degrees, arguments.max_degree),
        )
        print(_describe(context), flush=True)
    except (Refused, OSError) as failure:
        sys.exit(str(failure))

    steps = _steps(context)
    if "chart" in sections:
        # Matplotlib takes a second to import, in each process that `plans` starts too.
        import chart

        hardware = machine.describe() + ("" if kernel == "auto" else f"; bfsht forced to {kernel}")
        steps.append(partial(chart.draw, context.results, hardware, ROOT / "docs/images/speedup.png"))
    failures = 0
    for step in steps:
        try:
            step()
        except (WrongResult, Refused, RuntimeError, OSError) as failure:
            failures += 1
            context.announce(f"FAILED: {failure}")
    tables = context.results.markdown(only_fresh="report" not in sections)
    print(tables)
    context.announce(f"targets missed: {tables.count(MISSED)}; cases that failed: {failures}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
