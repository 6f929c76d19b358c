"""The drop-in against the real library: one program, linked once, runs on both."""

import re

import numpy as np
import pytest
from installations import FROM_WHEEL, SYSTEM, records

# Of a field's largest value. In single precision the error is mostly ecTrans's own.
TOLERANCES = {"dp": 1e-12, "sp": 1e-4}


def run_dropin(installation, command, folder, ranks=1, threads=1):
    done = installation.run(
        command, folder, dropin=True, ranks=ranks, threads=threads, settings={"LD_DEBUG": "libs"}
    )
    assert f"calling init: {installation.libraries}/libbfsht_ectrans" in done.stderr


def compare_records(folder, ranks, tolerance, named=""):
    wrong, compared = [], 0
    for rank in range(1, ranks + 1):
        files = [folder / f"{side}.{rank}" for side in ("ours", "theirs")]
        sides = [[record for record in records(file) if re.match(named, record[0])] for file in files]
        for (name, ours), (their_name, theirs) in zip(*sides, strict=True):
            assert (name, ours.shape) == (their_name, theirs.shape)
            errors = np.abs(ours - theirs).max(axis=1, initial=0)
            limits = (0 if "exactly" in name else tolerance) * np.abs(theirs).max(axis=1, initial=0)
            compared += 1
            for field in np.flatnonzero(~(errors <= limits))[:1]:
                wrong.append(f"rank {rank}, {name}, field {field}: {errors[field]:.1e} > {limits[field]:.1e}")
    assert compared > 10
    assert not wrong, "\n".join(wrong[:30])


def compare(installation, command, folder, ranks, tolerance, threads=1):
    installation.run(command, folder, dropin=False, ranks=ranks)
    run_dropin(installation, command, folder, ranks, threads)
    compare_records(folder, ranks, tolerance)


# Bands, columns, sets of orders, equal regions and split latitudes.
@pytest.mark.parametrize(
    ("installation", "precision", "division", "threads"),
    [
        (FROM_WHEEL, "dp", (1, 1, 1, 1, 1), 2),
        (SYSTEM, "dp", (1, 1, 1, 0, 0), 1),
        (SYSTEM, "dp", (2, 1, 2, 1, 1), 2),
        (SYSTEM, "dp", (1, 2, 1, 0, 0), 1),
        (SYSTEM, "dp", (4, 1, 2, 1, 1), 1),
        (SYSTEM, "dp", (2, 2, 4, 0, 1), 1),
        (SYSTEM, "dp", (4, 1, 1, 1, 0), 1),
        (SYSTEM, "sp", (1, 1, 1, 1, 1), 2),
        (SYSTEM, "sp", (4, 1, 2, 1, 1), 1),
    ],
    ids=str,
)
def test_fortran_routines(installation, precision, division, threads, tmp_path):
    command = [
        installation.program(f"{precision}/routines"),
        *division,
        1 if installation == FROM_WHEEL else 2,
    ]
    compare(installation, command, tmp_path, division[0] * division[1], TOLERANCES[precision], threads)


def test_the_callback_of_the_later_version(tmp_path):
    """The wheel's own library crashes when it calls FSPGL_PROC, so the earlier version is the judge."""
    arguments = (1, 1, 1, 1, 1, 2)
    SYSTEM.run([SYSTEM.program("dp/routines"), *arguments], tmp_path, dropin=False)
    run_dropin(FROM_WHEEL, [FROM_WHEEL.program("dp/routines"), *arguments], tmp_path)
    compare_records(tmp_path, 1, TOLERANCES["dp"], named="^(?!coarse|weighted).*FSPGL_PROC")


@pytest.mark.parametrize(
    "division", [(7, 1, 7, 1, 1), (13, 1, 1, 1, 1), (9, 1, 3, 1, 0), (5, 2, 5, 0, 0)], ids=str
)
def test_more_ranks_get_the_same_regions(division, tmp_path):
    command = [SYSTEM.program("dp/routines"), *division, 0]
    compare(SYSTEM, command, tmp_path, division[0] * division[1], TOLERANCES["dp"])


@pytest.mark.parametrize(
    ("installation", "ranks"), [(FROM_WHEEL, 1), (SYSTEM, 1), (SYSTEM, 2), (SYSTEM, 4)], ids=str
)
def test_transi(installation, ranks, tmp_path):
    compare(installation, [installation.program("transi")], tmp_path, ranks, TOLERANCES["dp"])


@pytest.mark.parametrize("ranks", [1, 4])
def test_atlas(ranks, tmp_path):
    compare(SYSTEM, [SYSTEM.program("atlas")], tmp_path, ranks, TOLERANCES["dp"])
