"""ecTrans, through its own benchmark program: one process and one thread, timed by itself."""

import importlib.metadata
import os
import re
import shutil
import subprocess
from dataclasses import dataclass

from problem import Problem
from race import WrongResult

# The first iteration plans the FFTs; the faster of the other two counts.
ITERATIONS = 3
LARGEST_ERROR, LARGEST_SINGLE_ERROR = 1e-9, 1e-3


@dataclass
class Timing:
    seconds: list[float]
    setup_seconds: float


@dataclass
class Installation:
    name: str
    # What starts its benchmark, and the environment that it needs.
    command: list[str]
    environment: dict[str, str]


def describe() -> str:
    """Its name and version."""
    if shutil.which("ectrans") is None:
        return "ecTrans of unknown version"
    done = subprocess.run(["ectrans", "--version"], capture_output=True, text=True, check=False)
    return f"ecTrans {done.stdout.strip() or 'of unknown version'}"


def best_environment(vector_width: int) -> dict[str, str]:
    """The settings of OpenBLAS. One that is older than the processor falls back to AVX2 unless it is told."""
    settings = {"OPENBLAS_NUM_THREADS": "1"}
    if vector_width == 8:
        settings["OPENBLAS_CORETYPE"] = os.environ.get("OPENBLAS_CORETYPE", "SkylakeX")
    return settings


def installations(single: bool) -> list[Installation]:
    """The system's and, in double precision, that of the wheel ectrans4py."""
    launcher = ["mpirun", "-np", "1", "--mca", "pml", "ob1", "--mca", "btl", "self"]
    if os.geteuid() == 0:
        launcher.append("--allow-run-as-root")
    system = Installation(describe(), [*launcher, f"ectrans-benchmark-{'sp' if single else 'dp'}"], {})
    if single:
        return [system]
    wheel = importlib.metadata.distribution("ectrans4py")
    program = str(wheel.locate_file("ectrans4py/bin/ectrans-benchmark-cpu-dp"))
    # The wheel has the reference BLAS built in, which OpenBLAS replaces if it is loaded first.
    return [system, Installation(f"ecTrans {wheel.version}", [program], {"LD_PRELOAD": "libopenblas.so.0"})]


def run(
    installation: Installation, problem: Problem, single: bool, fast_legendre: bool, vector_width: int
) -> Timing:
    environment = (
        os.environ | {"OMP_NUM_THREADS": "1"} | best_environment(vector_width) | installation.environment
    )
    # It transforms one surface field besides the levels.
    command = [
        *installation.command,
        "-t",
        str(problem.lmax),
        "-g",
        f"O{problem.lmax + 1}",
        "-n",
        str(ITERATIONS),
    ]
    command += ["-f", "1", "-l", str(problem.fields - 1), "--norms", *(["--flt"] if fast_legendre else [])]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")

    def number(pattern: str) -> float:
        found = re.search(pattern + r"\s*([-+.\dE]+)", done.stdout, re.DOTALL)
        if found is None:
            raise RuntimeError(f"the output of {installation.name} has nothing like {pattern!r}")
        return float(found[1])

    error = number(r"max error combined =\s*=")
    if not error <= (LARGEST_SINGLE_ERROR if single else LARGEST_ERROR):
        raise WrongResult(f"ecTrans: the norms of {problem} changed by {error:.1e}")
    seconds = [number(rf"{kind} transforms\n-+\n.*?min  \(s\):") for kind in ("Inverse", "Direct")]
    return Timing(seconds, number(r"initialisation, on.*?took"))
