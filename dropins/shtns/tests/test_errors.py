"""A bad argument ends the process, with a message that names the cause."""

import subprocess
import sys

import pytest

PROGRAM = """
import ctypes, os
from ctypes import c_double as real
c = ctypes.CDLL(os.environ["DROPIN"])
c.shtns_create.restype = c.shtns_init.restype = c.shtns_rotation_create.restype = ctypes.POINTER(ctypes.c_int)
bare, gridded = c.shtns_create(8, 4, 2, 0), c.shtns_init(0, 8, 4, 2, 12, 10)
a, f, g = ((real * 999)() for _ in range(3))
"""


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("c.shtns_create(0, 0, 1, 0)", "lmax is 0"),
        ("c.shtns_create(70000, 0, 1, 0)", "lmax is 70000"),
        ("c.shtns_create(8, 5, 2, 0)", "mmax is 5"),
        ("c.shtns_create(8, 0, 0, 0)", "mres is 0"),
        ("c.shtns_init(0, 8, 4, 2, 8, 10)", "nlat is 8"),
        ("c.shtns_init(0, 8, 4, 2, 12, 8)", "nphi is 8"),
        ("c.shtns_init(7, 8, 4, 2, 12, 10)", "the kind of grid is 7"),
        ("c.shtns_init(0, 8, 4, 2, 100000, 100000)", "more values than nspat can count"),
        ("c.SH_to_spat(None, a, f)", "the configuration is null"),
        ("c.SH_to_spat(bare, a, f)", "has no grid"),
        ("c.SH_to_spat(gridded, None, f)", "coefficients is null"),
        ("c.SHsph_to_spat(gridded, a, f, None)", "grid values is null"),
        ("c.SH_to_spat_l(gridded, a, f, 9)", "ltr is 9"),
        ("c.spat_to_SH_ml(gridded, 5, f, a, 8)", "im is 5"),
        ("c.SH_to_spat_cplx(gridded, a, f)", "mres is 2"),
        ("c.SH_to_point(bare, a, real(1.5), real(0))", "cos(theta) is 1.5"),
        ("c.SH_to_lat(bare, a, real(0), f, 0, 8, 4)", "nphi is 0"),
        ("c.legendre_sphPlm_array(bare, 10, 0, real(0), f)", "lmax is 10"),
        ("c.SH_Yrotate90(bare, a, f)", "needs every order"),
        (
            "c.shtns_rotation_set_angle_axis(c.shtns_rotation_create(2, 2, 0), *map(real, (1, 0, 0, 0)))",
            "the axis",
        ),
        ("c.spat_to_SHsphtor(c.shtns_init(5 + 131072, 4, 4, 1, 12, 10), f, f, a, g)", "pole"),
        ("c.shtns_reset(); c.shtns_destroy(bare)", "destroyed already"),
    ],
)
def test_a_bad_argument_ends_the_process(call: str, cause: str) -> None:
    child = subprocess.run([sys.executable, "-S", "-c", PROGRAM + call], capture_output=True, text=True)
    assert (child.returncode, child.stdout) == (1, "")
    assert child.stderr.startswith("SHTns (bfsht) error: ") and cause in child.stderr
