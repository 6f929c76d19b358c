"""Fast spherical harmonic transforms by the butterfly scheme.

Describe a Grid, build a Plan for it once, and apply the plan to any number of fields:

>>> import numpy as np
>>> import bfsht
>>> plan = bfsht.Plan(bfsht.Grid.gauss(16, 32), lmax=15)
>>> plan.analyze(np.ones((5, 16, 32))).shape
(5, 136)

All calls on fields treat arrays alike:

- The leading axes are the batch, and the result has the same ones.
- float32 and complex64 are computed in single precision. float64, complex128 and integers in double.
- The result goes to `out` if that is given, and to a new array otherwise.
- Arrays that are contiguous in C order are used where they lie. Any others are copied.
- Only least squares can leave out the masked values of a masked array.

Every object can be pickled and copied.
A wrong value, shape or dtype raises ValueError, a lack of memory MemoryError, and a bad file OSError.
In the manual, docs/python.md is the guide, and docs/conventions.md defines the numbers.
"""

from ._accuracy import AccuracyWarning
from ._grid import Grid
from ._harmonics import Harmonics
from ._least_squares import Convergence
from ._matrices import Butterfly, Interpolative
from ._native import VERSION as _VERSION
from ._plan import Plan
from ._product import Product, wigner_3j
from ._rotation import Rotation, euler_angles, real_rotation_matrix, wigner_d
from ._so3 import So3
from ._spectrum import Spectrum

__version__: str = _VERSION

__all__ = [
    "AccuracyWarning",
    "Butterfly",
    "Convergence",
    "Grid",
    "Harmonics",
    "Interpolative",
    "Plan",
    "Product",
    "Rotation",
    "So3",
    "Spectrum",
    "euler_angles",
    "real_rotation_matrix",
    "wigner_3j",
    "wigner_d",
]
