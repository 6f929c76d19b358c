"""The strings that stand for the library's enums."""

from typing import Literal

Equiangular = Literal["poles", "midpoints", "driscoll_healy"]
Kernel = Literal["auto", "avx512", "avx2", "neon", "blas"]
Layout = Literal["packed", "real", "complex"]
Method = Literal["auto", "butterfly", "dense", "recurrence"]
Normalization = Literal["orthonormal", "four_pi", "schmidt", "legendre"]
Operation = Literal["synthesis", "analysis", "adjoint_synthesis", "adjoint_analysis"]
Radial = Literal["none", "regular", "irregular"]
RingTruncation = Literal["none", "ifs"]
