"""SHTns, through the C functions in its Python module, tuned, in each of its two layouts of the grid.

A batch goes both through a loop over its fields and through one call after `shtns_set_many`.
"""

import contextlib
import ctypes
import importlib.util
import shutil
import time
import weakref
from ctypes import c_double, c_long, c_void_p
from functools import partial
from pathlib import Path

import numpy as np
from foreign import idle, in_turn, pointer
from problem import Array, Problem, aligned_copy, buffer
from race import Entrant

# Flags of shtns_set_grid. With no kind of grid among them it is the Gauss grid, with all algorithms timed.
THETA_CONTIGUOUS, PHI_CONTIGUOUS, SCALAR_ONLY, LOAD_SAVE_CFG, ALLOW_PADDING = 256, 512, 4096, 16384, 65536
# "rings" is the layout of bfsht and ducc0. In the padded, transposed one, analysis overwrites its input.
LAYOUTS = {"rings": PHI_CONTIGUOUS, "native": THETA_CONTIGUOUS | ALLOW_PADDING}
DEFAULT_POLAR_THRESHOLD = 1e-10
# That threshold costs its vector transforms up to 4e-8. With a threshold of 0 they agree, but are slower.
VECTOR_AGREEMENT = 1e-6
# Tuning costs some 25 transforms. Higher degrees run the same kernels, and inherit this degree's choice.
HIGHEST_TUNED = 2047
# The seconds that FFTW may search for one plan, for fewer points than LARGE_FFT and for more.
FFTW_SECONDS, LARGE_FFTW_SECONDS, LARGE_FFT = 3.0, 10.0, 2**21
DOUBLES_IN_VECTOR = {"avx512": 8, "avx": 4}
# lmax, mmax as a multiple of mres, mres, the rings, and the points of each.
Sizes = tuple[int, int, int, int, int]


def _linear(lmax: int) -> Sizes:
    return lmax, lmax, 1, lmax + 1, 2 * lmax + 2


class Shtns:
    def __init__(self, folder: Path, retune: bool) -> None:
        """Its tuning is saved in the folder, which is its own."""
        spec = importlib.util.find_spec("_shtns")
        if spec is None:
            raise ModuleNotFoundError("SHTns is not installed; `make bench` installs it")
        self.c = ctypes.CDLL(spec.origin)
        self.c.shtns_create.restype = c_void_p
        self.c.shtns_get_build_info.restype = ctypes.c_char_p
        self.folder = folder
        if retune and folder.exists():
            shutil.rmtree(folder)

    def describe(self) -> tuple[str, int]:
        """Its version, and the doubles in the vectors that it runs on."""
        info = self.c.shtns_get_build_info().decode()
        features = info.partition("id:")[2].strip()
        width = next((width for name, width in DOUBLES_IN_VECTOR.items() if name in features), 2)
        return f"{info[1 : info.index(']')]} ({features})", width

    def fewest_rings(self) -> int:
        """It ends the process on a grid with fewer."""
        return 4 * self.describe()[1]

    def entrants(self, problem: Problem, threads: int = 1) -> list[Entrant]:
        """For scalar or spin-1 fields on a Gauss grid."""
        if problem.rings < self.fewest_rings():
            return []
        batches = sorted({1, problem.fields})
        return [self._entrant(problem, layout, threads, batch) for batch in batches for layout in LAYOUTS]

    def _tuning_folder(self, batch: int) -> Path:
        """Its records do not say which batch they were tuned for, so each size has a folder."""
        folder = self.folder / f"batch-{batch}"
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def configure(self, sizes: Sizes, flags: int, threads: int, batch: int = 1) -> tuple[c_void_p, int]:
        """A handle whose calls take `batch` fields, and the doubles in the grid of one."""
        lmax, mmax, mres, nlat, nlon = sizes
        flags |= LOAD_SAVE_CFG
        if lmax > HIGHEST_TUNED and sizes == _linear(lmax):
            self._inherit_tuning(lmax, flags, threads)
        self.c.shtns_use_threads(threads)
        large = batch * nlat * nlon >= LARGE_FFT
        self.c.fftw_set_timelimit(c_double(LARGE_FFTW_SECONDS if large else FFTW_SECONDS))
        handle = c_void_p(self.c.shtns_create(lmax, mmax, mres, 0))
        weakref.finalize(handle, self.c.shtns_destroy, c_void_p(handle.value))
        if self.c.shtns_set_many(handle, batch, c_long(0)) != batch:
            raise RuntimeError(f"SHTns refused a batch of {batch} fields")
        # It keeps its tuning in the working directory.
        with contextlib.chdir(self._tuning_folder(batch)):
            size = self.c.shtns_set_grid(handle, flags, c_double(DEFAULT_POLAR_THRESHOLD), nlat, nlon)
            # SHTns saves FFTW's plans only when it has tuned itself, so never for a degree that inherits.
            self.c.fftw_export_wisdom_to_filename(b"shtns_cfg_fftw")
        return handle, size // batch

    def _inherit_tuning(self, lmax: int, flags: int, threads: int) -> None:
        """Adds a record for lmax to the saved tuning. A record starts with version, features, lmax, mmax,
        mres, nphi, nlat, grid, threads and flags, and goes on with the algorithms."""
        tuning = self._tuning_folder(1) / "shtns_cfg"

        def sizes(degree: int) -> list[str]:
            return [str(size) for size in (degree, degree, 1, 2 * degree + 2, degree + 1)]

        def find(degree: int) -> list[str] | None:
            words = tuning.read_text().split() if tuning.exists() else []
            starts = [i for i, word in enumerate(words) if word == words[0]]
            records = (words[i:j] for i, j in zip(starts, [*starts[1:], len(words)], strict=False))
            wanted = [*sizes(degree), str(threads), str(flags)]
            return next((record for record in records if record[2:7] + record[8:10] == wanted), None)

        if find(lmax):
            return
        if not find(HIGHEST_TUNED):
            self.configure(_linear(HIGHEST_TUNED), flags, threads)
        record = find(HIGHEST_TUNED)
        if record is None:
            raise RuntimeError(f"SHTns left no tuning for degree {HIGHEST_TUNED} in {tuning}")
        with tuning.open("a") as file:
            print(*record[:2], *sizes(lmax), *record[7:], file=file)

    def _entrant(self, problem: Problem, layout: str, threads: int, batch: int) -> Entrant:
        vector = problem.spin == 1
        flags = LAYOUTS[layout] | (0 if vector else SCALAR_ONLY)
        start = time.perf_counter()
        sizes = (problem.lmax, problem.lmax, 1, problem.rings, 2 * problem.rings)
        handle, size = self.configure(sizes, flags, threads, batch)
        setup_seconds = time.perf_counter() - start

        # Its spheroidal and toroidal potentials are (E, -B) / sqrt(l(l+1)).
        scales = np.stack([problem.gradient_norms, -problem.gradient_norms]) if vector else None
        source = problem.coefficients if scales is None else aligned_copy(problem.coefficients / scales)
        grids = buffer((problem.fields, problem.components, size), np.float64)
        # The padding goes through its FFTs.
        grids.fill(0.0)
        results = buffer(source.shape, np.complex128)
        nlat, nlon = problem.rings, 2 * problem.rings

        def grid() -> Array:
            if layout == "native":
                return grids.reshape(-1, nlon, size // nlon)[..., :nlat].swapaxes(1, 2)
            return grids

        def calls(name: str, inputs: Array, outputs: Array) -> "list[partial[int]]":
            return [
                partial(self.c[name], handle, *map(pointer, [*inputs[first], *outputs[first]]))
                for first in range(0, problem.fields, batch)
            ]

        syntheses = calls("SHsphtor_to_spat" if vector else "SH_to_spat", source, grids)
        analyses = calls("spat_to_SHsphtor" if vector else "spat_to_SH", grids, results)
        way = "" if problem.fields == 1 else "loop, " if batch == 1 else "batched, "
        return Entrant(
            f"SHTns, {'vector, ' if vector else ''}{way}{layout}",
            problem,
            in_turn(syntheses),
            in_turn(analyses),
            in_turn([idle(call) for call in syntheses]),
            grid,
            lambda: results if scales is None else results * scales,
            peer=True,
            threads=threads,
            agreement=VECTOR_AGREEMENT if vector else Entrant.agreement,
            setup_seconds=setup_seconds,
        )
