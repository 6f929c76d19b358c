"""The installations of ecTrans that are replaced, and running programs on them or on their drop-ins."""

import os
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# It has a folder for each installation, with the test programs, and the drop-in installed in `prefix`.
BUILT = Path(os.environ["ECTRANS_BUILT"])
WHEEL = Path(os.environ["ECTRANS_WHEEL"])


@dataclass(frozen=True)
class Installation:
    name: str
    has_mpi: bool

    def __str__(self):
        return self.name

    @property
    def libraries(self):
        return BUILT / self.name / "prefix" / "lib"

    def program(self, name):
        return BUILT / self.name / "tests" / name

    def run(self, command, folder, *, dropin, ranks=1, threads=1, check=True, settings=None):
        environment = os.environ | {
            "RECORDS": str(folder / ("ours" if dropin else "theirs")),
            "OMP_NUM_THREADS": str(threads),
            "OMP_WAIT_POLICY": "passive",
            "OPENBLAS_NUM_THREADS": "1",
            "LD_LIBRARY_PATH": str(self.libraries) if dropin else "",
            **(settings or {}),
        }
        launcher = [*shlex.split(os.environ["MPIRUN"]), "-np", str(ranks)] if self.has_mpi and ranks else []
        words = [*launcher, *map(str, command)]
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
        assert not check or done.returncode == 0, done.stdout[-2000:] + done.stderr[:4000]
        return done


SYSTEM, FROM_WHEEL = Installation("system", has_mpi=True), Installation("wheel", has_mpi=False)


def records(path):
    """The names and the fields that records.c wrote."""
    with open(path, "rb") as file:
        while line := file.readline():
            count, size, name = line.decode().split(maxsplit=2)
            values = np.frombuffer(file.read(8 * int(count) * int(size)))
            yield name.strip(), values.reshape(int(count), int(size))
