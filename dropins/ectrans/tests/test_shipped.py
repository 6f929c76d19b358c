"""ecTrans's own programs, as they were shipped."""

import re
import shutil
import sys

import pytest
from installations import FROM_WHEEL, SYSTEM, WHEEL

OPTIONS = "-t 47 -n 2 -l 3 -f 2 --vordiv --scders --uvders --nproma 16 --norms".split()


def check(installation, program, folder, limit, ranks=1, **settings):
    done = installation.run(
        [program, *OPTIONS], folder, dropin=True, ranks=ranks, settings={"LD_DEBUG": "libs", **settings}
    )
    started = re.findall(r"calling init: (\S*/lib(?:ec)?trans\S*)", done.stderr)
    assert started and all(path.startswith(str(installation.libraries)) for path in started)
    assert float(re.findall(r"max error combined =\s*=\s*(\S+)", done.stdout)[0]) < limit


@pytest.mark.parametrize("ranks", [1, 2, 4])
@pytest.mark.parametrize(("precision", "limit"), [("dp", 1e-14), ("sp", 1e-5)])
def test_debian(precision, limit, ranks, tmp_path):
    check(SYSTEM, f"ectrans-benchmark-{precision}", tmp_path, limit, ranks)


def test_the_wheel_outside_its_folder(tmp_path):
    program = shutil.copy(WHEEL / "bin" / "ectrans-benchmark-cpu-dp", tmp_path)
    check(FROM_WHEEL, program, tmp_path, 1e-14, LD_LIBRARY_PATH=f"{FROM_WHEEL.libraries}:{WHEEL}.libs")


def test_the_wheel_in_place_where_its_run_path_comes_first(tmp_path):
    preloaded = " ".join(map(str, FROM_WHEEL.libraries.glob("libectrans_*.so")))
    check(FROM_WHEEL, WHEEL / "bin" / "ectrans-benchmark-cpu-dp", tmp_path, 1e-14, LD_PRELOAD=preloaded)


def test_the_library_of_the_python_package_loads(tmp_path):
    preloaded = " ".join(map(str, FROM_WHEEL.libraries.glob("libectrans_*.so")))
    program = f"import ctypes; ctypes.CDLL('{WHEEL}/lib64/libectrans4py_dp.so')"
    FROM_WHEEL.run([sys.executable, "-c", program], tmp_path, dropin=True, settings={"LD_PRELOAD": preloaded})
