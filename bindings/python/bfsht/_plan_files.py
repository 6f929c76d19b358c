"""Loaded plans, which another process takes from their file if it can, and otherwise builds."""

import os
from contextlib import suppress
from os import PathLike

from . import _native
from ._grid import Grid, wrap_grid
from ._precision import ByPrecision, adopt
from ._spectrum import Spectrum, wrap_spectrum

DECIDING = ("ring_truncation", "plain_quadrature", "tolerance")


def load(
    path: str | PathLike[str], **options: object
) -> tuple[Grid, Spectrum, ByPrecision[_native.Plan], bool]:
    """The last result is whether the precision is single."""
    handle = _native.Plan.load(path, _native.Options(**options))
    grid, spectrum = wrap_grid(handle.grid()), wrap_spectrum(handle.spectrum())
    deciding, single = handle.deciding_options(), handle.is_single()
    options |= spectrum._keywords() | dict(zip(DECIDING, deciding, strict=True))
    arguments = os.path.abspath(path), grid, spectrum, deciding
    return grid, spectrum, adopt(handle, load_or_build, *arguments, options=options, single=single), single


def load_or_build(
    path: str,
    grid: _native.Grid,
    spectrum: _native.Spectrum,
    deciding: tuple[str, bool, float],
    options: _native.Options,
    single: bool,
) -> _native.Plan:
    """The file may be gone, be on another machine, or hold another plan by now."""
    with suppress(OSError, MemoryError):
        plan = _native.Plan.load(path, options)
        found = plan.grid(), plan.spectrum(), plan.deciding_options(), plan.is_single()
        if found == (grid, spectrum, deciding, single):
            return plan
    return _native.Plan(grid, spectrum.lmax(), options, single)
