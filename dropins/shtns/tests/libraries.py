"""The drop-in and the real SHTns, behind one way of calling their C functions."""

import ctypes
import importlib.util
import os
import re
from ctypes import POINTER, c_char_p, c_double, c_int, c_long, c_size_t, c_uint, c_ushort, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

HEADER = (Path(__file__).parents[1] / "include/shtns.h").read_text()


class Info(ctypes.Structure):
    _fields_ = (
        ("nlm", c_uint),
        *((name, c_ushort) for name in ("lmax", "mmax", "mres", "nlat_2")),
        *((name, c_uint) for name in ("nlat", "nphi", "nspat")),
        *((name, POINTER(c_ushort)) for name in ("li", "mi")),
        *((name, POINTER(c_double)) for name in ("ct", "st")),
        *((name, c_uint) for name in ("nlat_padded", "nlm_cplx")),
    )


def _c_type(declaration: str) -> Any:
    if "char" in declaration:
        return c_char_p
    if "*" in declaration:
        return c_void_p
    types = {"shtns_cfg": POINTER(Info), "shtns_rot": c_void_p, "double": c_double, "void": None}
    return {**types, "long": c_long, "size_t": c_size_t}.get(declaration.split()[0], c_int)


# The result and the parameters of each function. The last three are those that only shtns.f03 declares.
PROTOTYPES: dict[str, tuple[Any, list[Any]]] = {
    name: (_c_type(result), [_c_type(each) for each in parameters.split(",") if each != "void"])
    for result, name, parameters in re.findall(r"^(\w[\w ]*[ *])(\w+)\(([^)]*)\);", HEADER, re.MULTILINE)
} | {
    f"shtns_{name}_fortran": (c_int, [POINTER(Info), *[c_void_p] * count])
    for name, count in (("lmidx", 2), ("lm2l", 1), ("lm2m", 1))
}


class Library:
    def __init__(self, path: str, is_peer: bool) -> None:
        self.c, self.is_peer = ctypes.CDLL(path), is_peer
        self.called: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        """The C function. It takes arrays for pointers, and an Info for a configuration."""
        function = self.c[name]
        function.restype, function.argtypes = PROTOTYPES[name]
        self.called.add(name)
        return lambda *arguments: function(
            *(each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments)
        )


def dropin() -> Library:
    return Library(os.environ["DROPIN"], is_peer=False)


def peer() -> Library:
    spec = importlib.util.find_spec("_shtns")
    assert spec and spec.origin, "SHTns is not installed; `make test-shtns` installs it"
    return Library(spec.origin, is_peer=True)
