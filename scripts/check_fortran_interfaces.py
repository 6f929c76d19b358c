"""Compares the Fortran module with the C header, each as its own compiler reads it.

Usage: check_fortran_interfaces.py CC GFORTRAN
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import c_header
from generate_fortran import NOT_CALLED

ROOT = Path(__file__).resolve().parent.parent
HEADER = ROOT / "include" / "bfsht.h"
MODULE = ROOT / "include" / "bfsht.f90"
# gfortran names integers by their size on this machine.
INTEGERS = {"int": "int32_t", "long": "int64_t", "long_long": "int64_t"}


def passed_as(c_type: str) -> str:
    """What Fortran knows of a type: pointers to all but integers and characters are plain addresses."""
    base, _, stars = c_type.partition(" ")
    base = INTEGERS.get(base, base)
    if c_type == "function" or stars == "**" or (stars and base not in ("int32_t", "int64_t", "char")):
        return "address"
    return base + stars


def signature(function: c_header.Function) -> list[str]:
    result = "address" if function.result.endswith("*") else passed_as(function.result)
    return [result, *(f"{passed_as(parameter.type)} {parameter.name}" for parameter in function.parameters)]


def output(*command: str | Path, folder: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    cc, gfortran = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        prototypes = output(gfortran, "-fsyntax-only", "-fc-prototypes", MODULE, folder=folder)
        macros = output(cc, "-E", "-dM", HEADER, folder=folder)
        declarations = output(cc, "-E", "-P", HEADER, folder=folder)
    c, fortran = c_header.functions(declarations), c_header.functions(prototypes)
    named = set(re.findall(r"\b(bfsht_\w+)\(", declarations))
    faults = [f"{name} is not in both" for name in (named ^ set(c)) | ((named - NOT_CALLED) ^ set(fortran))]
    for name in c.keys() & fortran.keys():
        if signature(c[name]) != signature(fortran[name]):
            faults.append(f"{name} is {signature(c[name])} in C and {signature(fortran[name])} in Fortran")

    parameters = {
        (name, int(value)) for name, value in re.findall(r":: (BFSHT_\w+) = (-?\d+)", MODULE.read_text())
    }
    constants = set(c_header.constants(macros).items())
    faults += [f"{name} = {value} is not in both" for name, value in parameters ^ constants]
    if faults or not named or not constants:
        sys.exit("\n".join(sorted(faults)) or "found nothing to compare")
    print(f"{len(fortran)} functions and {len(constants)} constants agree between C and Fortran")


if __name__ == "__main__":
    main()
