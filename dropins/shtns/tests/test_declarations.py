"""The constants of shtns.h against those of SHTns's Python module, and shtns.f03 against shtns.h."""

import importlib
import re
from ctypes import POINTER, c_double, c_int, c_size_t, c_void_p
from pathlib import Path

from libraries import HEADER, PROTOTYPES, Info

FORTRAN = (Path(__file__).parents[1] / "include/shtns.f03").read_text().replace("&\n", "")
CONSTANTS = {name: int(value, 0) for name, value in re.findall(r"#define (SHT\w+) (\d\w*)", HEADER)} | {
    name: value
    for members in re.findall(r"enum \w+ {([^}]*)}", HEADER)
    for value, name in enumerate(re.findall(r"sht_\w+", members))
}


def test_the_constants_are_those_of_shtns() -> None:
    module = vars(importlib.import_module("_shtns"))
    theirs = {name: value for name, value in module.items() if isinstance(value, int)}
    # Python has no use for this one.
    assert CONSTANTS == theirs | {"SHT_NATIVE_LAYOUT": 0}


def test_fortran_has_the_constants_of_c() -> None:
    fortran = {name: int(value) for name, value in re.findall(r"(SHT_\w+) = (\d+)", FORTRAN)}
    lacking = {"SHTNS_INTERFACE", "SHT_FP32", "sht_for_rotations"}
    assert fortran == {name.upper(): value for name, value in CONSTANTS.items() if name not in lacking}


def test_fortran_passes_what_c_takes() -> None:
    by_value = {"integer(c_int)": c_int, "real(c_double)": c_double, "integer(c_size_t)": c_size_t}
    interfaces = re.findall(r"\(([\w, ]*)\) +bind\(c, name='(\w+)'\)(.*?) end ", FORTRAN, re.DOTALL)
    assert len(interfaces) == FORTRAN.count("name=")
    for arguments, name, body in interfaces:
        types = {
            argument: by_value.get(kind, c_void_p) if attribute == "value" else c_void_p
            for kind, attribute, names in re.findall(r"(\S+), (\S+) :: (.*)", body)
            for argument in re.findall(r"\w+", names)
        }
        expected = [c_void_p if each is POINTER(Info) else each for each in PROTOTYPES[name][1]]
        assert [types[argument] for argument in re.findall(r"\w+", arguments)] == expected, name
