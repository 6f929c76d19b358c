"""Usage: survey.py INSTALLATION FOLDER

Finds out what an installation of ecTrans has, and writes into FOLDER what the drop-in for it is built from:
settings.mk, and the Fortran entries of each library. An entry is the declaration in the installation's own
header, with a body that hands each argument over by name. So no declaration is kept here, and the differences
between the versions' argument lists take care of themselves.
"""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

KNOWN_VERSIONS = ("1.1", "1.6")
LIMITED_AREA = re.compile(r"E|FPBIPERE|HORIZ_FIELD")
BRIDGE = "c_funloc, c_null_char, hand_over, hand_over_procedure, run_routine, jpim, jprd, jprm"


def find(folder: Path, *patterns: str) -> Path | None:
    """The first file that matches, by the order of the patterns."""
    return next((path for pattern in patterns for path in sorted(folder.glob(pattern))), None)


def find_cmake_file(installation: Path, package: str) -> Path | None:
    name = f"cmake/{package}/{package}-import.cmake"
    return find(installation, f"lib*/{name}", f"lib/*/{name}")


def statements(header: Path) -> list[str]:
    """The statements of a header, without comments and each on one line."""
    text = re.sub(r"!.*", "", header.read_text(errors="replace"))
    text = re.sub(r"&\s*\n\s*&?", " ", text)
    return [" ".join(line.upper().split()) for line in text.splitlines() if line.strip()]


def folded(statement: str) -> str:
    return statement.replace(",", ", &\n    ") if len(statement) > 100 else statement


def refusal(symbol: str, name: str, lacking: str) -> str:
    return (
        f"SUBROUTINE {symbol}\n"
        "use bfsht_ectrans_bridge, only: c_null_char, refuse_routine\n"
        f'call refuse_routine("{name}"//c_null_char, "{lacking}"//c_null_char)\n'
        "END SUBROUTINE\n"
    )


def unlisted(family: str | None, precision: str | None, version: str) -> str:
    """What has no header in version 1.6, but is needed to load the Python package ectrans4py."""
    if family == "etrans_":
        return refusal("ELLIPS", "ELLIPS", "limited areas")
    if precision:
        routine = refusal("EXEC_FFTW", "EXEC_FFTW", "the FFT routines of ecTrans")
        return f"MODULE TPM_FFTW_{precision}\nCONTAINS\n{routine}END MODULE\n"
    return (
        "MODULE ECTRANS_VERSION_MOD\nCONTAINS\n"
        f"CHARACTER({len(version)}) FUNCTION ECTRANS_VERSION_STR()\n"
        f'ECTRANS_VERSION_STR = "{version}"\n'
        "END FUNCTION\nEND MODULE\n"
    )


def entry(header: Path, precision: str, lacking: str | None) -> str:
    """The routine that a header declares. If a feature is `lacking`, it only says so."""
    lines = statements(header)
    first = next(i for i, line in enumerate(lines) if line.startswith("SUBROUTINE"))
    last = next(i for i, line in enumerate(lines) if line.startswith("END SUBROUTINE"))
    symbol, *arguments = re.findall(r"\w+", lines[first])[1:]
    name = re.sub(r"_[DS]P$", "", symbol)
    if lacking:
        return refusal(symbol, name, lacking)
    declarations = [line for line in lines[first + 1 : last] if "PARKIND" not in line]
    without_bounds = [re.sub(r"\(.*?\)", "", line) for line in declarations if "OPTIONAL" in line]
    optional = re.findall(r"\w+", " ".join(without_bounds))
    kind, size = ("jprm", 4) if precision == "sp" else ("jprd", 8)
    body = [lines[first], f"use bfsht_ectrans_bridge, only: {BRIDGE}, jprb => {kind}", *declarations]
    body = [folded(line) for line in body]
    for argument in arguments:
        call = f'call hand_over("{argument}"//c_null_char, {argument})'
        if f"EXTERNAL {argument}" in declarations:
            call = f"call hand_over_procedure(c_funloc({argument}))"
        body.append(f"if (present({argument})) {call}" if argument in optional else call)
    body.append(f'call run_routine("{name}"//c_null_char, {size})')
    return "\n".join([*body, "END SUBROUTINE", ""])


def entries(soname: str, headers: list[Path], version: str) -> str | None:
    """The source of a Fortran library, or None if it is none that the drop-in replaces."""
    parts = re.match(r"lib(?:ec)?trans_(?:(common)|(etrans_|gpu_)?([ds]p))\.", soname)
    if not parts:
        return None
    common, family, precision = parts.groups()
    # Where the two precisions have names of their own, the routines without one are in a common library.
    has_suffixes = any(re.search(r"_[ds]p$", header.stem) for header in headers)
    routines = [unlisted(family, precision, version)] if has_suffixes else []
    for header in headers:
        suffix = re.search(r"_([ds]p)$", header.stem)
        is_limited = bool(LIMITED_AREA.match(header.stem.upper()))
        if has_suffixes and (suffix[1] if suffix else None) != precision:
            continue
        if not common and is_limited != (family == "etrans_"):
            continue
        lacking = "limited areas" if is_limited else "GPUs" if family == "gpu_" else None
        routines.append(entry(header, precision, lacking))
    return "\n".join(routines)


def fiat_settings(installation: Path, cmake: str) -> dict[str, str]:
    """Where fiat is, through which ecTrans uses MPI."""
    named = os.environ.get("FIAT")
    libdirs = [Path(hint).parent.parent for hint in re.findall(r"\s(/\S+/cmake/fiat)\s", cmake) if not named]
    if beside := find_cmake_file(Path(named or installation).expanduser().resolve(), "fiat"):
        libdirs.insert(0, beside.parents[2])
    for libdir in libdirs:
        module = find(libdir, "../module/fiat/mpl_module.mod", "fortran/*/fiat/mpl_module.mod")
        if module and (libdir / "libfiat.so").exists():
            return {"FIAT_LIBDIR": str(libdir), "FIAT_MODULES": str(module.parent)}
    sys.exit("This ecTrans uses MPI through fiat, whose library and modules were not found. Name it in FIAT.")


def write(path: Path, text: str) -> None:
    """Leaves a file alone if it is up to date, so that make does not compile it again."""
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def main(installation: Path, folder: Path) -> None:
    import_file = find_cmake_file(installation, "ectrans")
    header = find(installation, "include/ectrans/setup_trans0.h", "include/*/ectrans/setup_trans0.h")
    if not import_file or not header:
        sys.exit(f"{installation} has no ecTrans with its headers and CMake files. Name one in ECTRANS.")
    cmake = import_file.read_text()
    values = dict(re.findall(r"set\( *ectrans_(\w+) +(\S+) *\)", cmake))
    version = re.findall(r"\d+", values["VERSION_STR"])[:3]
    if ".".join(version[:2]) not in KNOWN_VERSIONS:
        sys.exit(
            f"The ecTrans in {installation} is {values['VERSION_STR']}; the drop-in replaces 1.1 and 1.6."
        )
    targets = "".join(path.read_text() for path in import_file.parent.glob("ectrans-targets-*.cmake"))
    sonames = sorted(set(re.findall(r'IMPORTED_SONAME_\w+ "(.+)"', targets)))
    if not sonames:
        sys.exit(f"The ecTrans in {installation} has no shared libraries to replace.")

    headers = [path for path in sorted(header.parent.glob("*.h")) if path.stem not in ("transi", "version")]
    sources = {
        soname: source for soname in sonames if (source := entries(soname, headers, values["VERSION_STR"]))
    }
    has_mpi = values["HAVE_MPI"].upper() in ("1", "ON", "TRUE", "YES")
    settings = {
        "VERSION": ".".join(version),
        "VERSION_NUMBER": str(int("".join(part.zfill(2) for part in version))),
        "HEADERS": str(header.parents[1]),
        "ECTRANS_LIBDIR": str(import_file.parents[2]),
        "WITH_MPI": str(int(has_mpi)),
        "FORTRAN_LIBRARIES": " ".join(sources),
        "C_LIBRARIES": " ".join(soname for soname in sonames if soname.startswith("libtransi_dp.")),
        **(fiat_settings(installation, cmake) if has_mpi else {}),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for soname, source in sources.items():
        write(folder / f"{soname}.f90", source)
    write(folder / "settings.mk", "".join(f"{name} := {value}\n" for name, value in settings.items()))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
