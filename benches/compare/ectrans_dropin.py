"""Runs ecTrans's own benchmarks on ecTrans and on the drop-in in turn, and prints median ratios.

`make bench-ectrans` calls it. Each rank has one thread, and the times are the benchmark's own.
"""

import argparse
import os
import re
import shlex
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from machine import vector_width
from peer_ectrans import best_environment

OPTIONS = ["--vordiv", "--scders", "--uvders", "--nproma", "16", "--norms"]
CASES = ["159:1", "159:60", "319:1", "319:30", "639:1", "639:10"]
ENVIRONMENT = {"OMP_NUM_THREADS": "1"} | best_environment(vector_width())
LARGEST_ERRORS = {"dp": 1e-11, "sp": 1e-3}
# Prints the most memory that the command in its arguments held. It writes once, since ranks share the stream.
WITH_MEMORY = (
    "import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]);"
    "sys.stdout.write(f'kilobytes {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}\\n');"
    "sys.exit(status)"
)


@dataclass
class Result:
    inverse: float
    direct: float
    setup: float
    megabytes: float


def run(command: list[str], settings: dict[str, str], precision: str) -> Result:
    environment = os.environ | ENVIRONMENT | settings
    output = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout

    def numbers(pattern: str) -> list[float]:
        return [float(text) for text in re.findall(pattern + r"\s*([-+.\dE]+)", output, re.DOTALL)]

    error = numbers(r"max error combined =\s*=")[0]
    if not error <= LARGEST_ERRORS[precision]:
        sys.exit(f"{shlex.join(command)}: the norms changed by {error:.1e}")
    inverse, direct = (
        numbers(rf"{kind} transforms\n-+\n.*?min  \(s\):")[0] for kind in ("Inverse", "Direct")
    )
    setup = numbers(r"SETUP_TRANS +- Setup ecTrans handle +1")[0] / 1000
    return Result(inverse, direct, setup, sum(numbers("kilobytes")) / 1024)


def race(arguments: argparse.Namespace, version: str, ranks: int, lmax: int, levels: int) -> None:
    if version == "1.1":
        launcher = [*shlex.split(os.environ["MPIRUN"]), "-np", str(ranks)]
        program = [f"ectrans-benchmark-{arguments.precision}"]
        theirs: dict[str, str] = {}
        ours = {"LD_LIBRARY_PATH": str(arguments.built / "system/prefix/lib")}
    else:
        launcher, program = [], [str(arguments.wheel / "bin/ectrans-benchmark-cpu-dp")]
        # The wheel has the reference BLAS built in, which OpenBLAS replaces if it is loaded first.
        theirs = {"LD_PRELOAD": "libopenblas.so.0"}
        ours = {"LD_PRELOAD": " ".join(map(str, arguments.built.glob("wheel/prefix/lib/libectrans_*.so")))}
    sizes = ["-t", str(lmax), "-l", str(levels), "-n", str(arguments.steps)]
    command = [*launcher, sys.executable, "-c", WITH_MEMORY, *program, *sizes, *OPTIONS]
    pairs = [
        [run(command, side, arguments.precision) for side in (theirs, ours)] for _ in range(arguments.rounds)
    ]

    def ratio(name: str) -> str:
        return f"{statistics.median(getattr(a, name) / getattr(b, name) for a, b in pairs):.2f}"

    def both(name: str, form: str) -> str:
        return " / ".join(format(statistics.median(getattr(p[i], name) for p in pairs), form) for i in (1, 0))

    cells = [f"{ratio('inverse')} / {ratio('direct')}", both("inverse", ".4f"), both("direct", ".4f")]
    cells += [both("setup", ".2f"), both("megabytes", ".0f")]
    print(f"| {version} | {ranks} | T{lmax} | {levels} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("built", type=Path, help="the folder of the installed drop-ins")
    parser.add_argument("wheel", type=Path, help="the folder of ectrans4py")
    parser.add_argument("--cases", nargs="+", default=CASES, metavar="DEGREE:LEVELS")
    parser.add_argument("--setups", nargs="+", default=["1.1:1", "1.1:2", "1.6:1"], metavar="VERSION:RANKS")
    parser.add_argument("--precision", choices=list(LARGEST_ERRORS), default="dp", help="of version 1.1")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--steps", type=int, default=3, help="of each run, of which the fastest counts")
    arguments = parser.parse_args()
    print("Times and memory are those of the drop-in / ecTrans.")
    print(
        "| Version | Ranks | Degree | Levels | Speed-up | Inverse, s | Direct, s | Set-up, s | Memory, MB |"
    )
    for version, ranks in (setup.split(":") for setup in arguments.setups):
        for lmax, levels in (case.split(":") for case in arguments.cases):
            race(arguments, version, int(ranks), int(lmax), int(levels))


if __name__ == "__main__":
    main()
