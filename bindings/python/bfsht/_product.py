"""Products of fields, and 3j symbols."""

from math import prod
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._choices import Kernel, Method
from ._inputs import Array, read_each
from ._outputs import deliver, reserve
from ._precision import build
from ._spectrum import Spectrum, checked_spectrum


class Product:
    """The pointwise product of fields of the spectra a and b, exact for every degree that `result` has.

    The three spectra may differ in anything but their order step. If a factor has the complex layout, so must
    the result. The options are as for a Plan.
    """

    def __init__(
        self,
        a: Spectrum,
        b: Spectrum,
        result: Spectrum,
        *,
        method: Method = "auto",
        expected_transforms: SupportsIndex | None = None,
        memory_limit: SupportsIndex | None = None,
        tolerance: float = 1e-14,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> None:
        options = dict(
            method=method,
            expected_transforms=expected_transforms,
            memory_limit=memory_limit,
            tolerance=tolerance,
            threads=threads,
            kernel=kernel,
        )
        self._spectra = checked_spectrum(a, "a"), checked_spectrum(b, "b"), checked_spectrum(result, "result")
        self._handles = build(_native.Product, *self._spectra, options=options)

    @property
    def spectra(self) -> tuple[Spectrum, Spectrum, Spectrum]:
        """Those of the two factors and of the result."""
        return self._spectra

    def apply(self, a: ArrayLike, b: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of the products. The batches of a and b are broadcast against each other."""
        *forms, target = (spectrum._form for spectrum in self._spectra)
        arrays, batches, single = read_each((a, b), forms)
        batch = batches[0]
        if batch != batches[1]:
            batch = np.broadcast_shapes(*batches)
            arrays = [np.ascontiguousarray(np.broadcast_to(x, batch + x.shape[-1:])) for x in arrays]
        results = reserve((out,), target, batch, single)
        self._handles[single].apply(prod(batch), arrays[0], arrays[1], results[0])
        return deliver(results, (out,))[0]


def wigner_3j(
    l1: SupportsIndex,
    l2: SupportsIndex,
    l3: SupportsIndex,
    m1: SupportsIndex,
    m2: SupportsIndex,
    m3: SupportsIndex,
) -> float:
    """Wigner's 3j symbol (l1 l2 l3; m1 m2 m3) of whole degrees, right to rounding."""
    return _native.wigner_3j((l1, l2, l3, m1, m2, m3))
