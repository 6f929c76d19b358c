//! The constants of the header, and their Rust values. None may ever change.

use super::pointers::size;
use crate::base::error::{Result, fail};
use crate::{
    Equiangular, ErrorKind, Kernel, Layout, Method, Normalization, Operation, Parity, Quantity, Radial,
    RingTruncation,
};

/// Success.
pub const BFSHT_OK: i32 = 0;
/// An argument has a wrong value or length.
pub const BFSHT_ERROR_INVALID_ARGUMENT: i32 = 1;
/// A size is beyond the library's limits.
pub const BFSHT_ERROR_TOO_LARGE: i32 = 2;
/// The system refused memory or a thread.
pub const BFSHT_ERROR_OUT_OF_MEMORY: i32 = 3;
/// The plan would not fit in the memory limit of its options.
pub const BFSHT_ERROR_MEMORY_LIMIT: i32 = 4;
/// The grid, the plan or the processor cannot do what was asked.
pub const BFSHT_ERROR_UNSUPPORTED: i32 = 5;
/// A column callback reported a failure.
pub const BFSHT_ERROR_CALLBACK: i32 = 6;
/// The progress callback asked to stop.
pub const BFSHT_ERROR_CANCELLED: i32 = 7;
/// A file could not be read or written.
pub const BFSHT_ERROR_IO: i32 = 8;
/// A file is not a plan that this version can load.
pub const BFSHT_ERROR_BAD_FILE: i32 = 9;
/// An MPI call failed, or another rank did.
pub const BFSHT_ERROR_MPI: i32 = 10;
/// A fault in the library or in LAPACK.
pub const BFSHT_ERROR_INTERNAL: i32 = 11;

/// Operation: coefficients to grid values.
pub const BFSHT_SYNTHESIS: i32 = 0;
/// Operation: grid values to coefficients.
pub const BFSHT_ANALYSIS: i32 = 1;
/// Operation: the adjoint of synthesis, from grid values to coefficients.
pub const BFSHT_ADJOINT_SYNTHESIS: i32 = 2;
/// Operation: the adjoint of analysis, from coefficients to grid values.
pub const BFSHT_ADJOINT_ANALYSIS: i32 = 3;

/// Quantity: a scalar; its values. Each names its arrays of coefficients, and then its arrays of grid values.
pub const BFSHT_QUANTITY_SCALAR: i32 = 0;
/// Quantity: vorticity and divergence; the eastward and the northward wind.
pub const BFSHT_QUANTITY_WINDS: i32 = 1;
/// Quantity: stream function and velocity potential; the eastward and the northward wind.
pub const BFSHT_QUANTITY_POTENTIALS: i32 = 2;
/// Quantity: E and B of a spin; Q and U.
pub const BFSHT_QUANTITY_SPIN: i32 = 3;
/// Quantity: a scalar; its eastward and its northward derivative.
pub const BFSHT_QUANTITY_GRADIENT: i32 = 4;
/// Quantity: a scalar; its values, and its eastward and its northward derivative.
pub const BFSHT_QUANTITY_DERIVATIVES: i32 = 5;
/// Quantity: vorticity and divergence; the eastward and the northward wind, and the eastward derivative of each.
pub const BFSHT_QUANTITY_WIND_DERIVATIVES: i32 = 6;
/// Quantity: a scalar, vorticity and divergence; the scalar's values, and the eastward and the northward wind.
pub const BFSHT_QUANTITY_SCALAR_WINDS: i32 = 7;
/// Quantity: the same, with stream function and velocity potential.
pub const BFSHT_QUANTITY_SCALAR_POTENTIALS: i32 = 8;

/// As a top degree or an order: no limit.
pub const BFSHT_ALL: i64 = -1;

/// Y(l,m) of the point's direction.
pub const BFSHT_RADIAL_NONE: i32 = 0;
/// r^l Y(l,m), a polynomial, which is defined at the origin too.
pub const BFSHT_RADIAL_REGULAR: i32 = 1;
/// r^(-l-1) Y(l,m).
pub const BFSHT_RADIAL_IRREGULAR: i32 = 2;

/// Ring i is at colatitude pi i / (nlat - 1).
pub const BFSHT_EQUIANGULAR_POLES: i32 = 0;
/// Ring i is at colatitude pi (i + 1/2) / nlat.
pub const BFSHT_EQUIANGULAR_MIDPOINTS: i32 = 1;
/// Ring i is at colatitude pi i / nlat.
pub const BFSHT_EQUIANGULAR_DRISCOLL_HEALY: i32 = 2;

/// Whichever method, or mixture, a deterministic cost model expects to be fastest.
pub const BFSHT_METHOD_AUTO: i32 = 0;
/// Tables compressed by the butterfly scheme.
pub const BFSHT_METHOD_BUTTERFLY: i32 = 1;
/// The three-term recurrence, with no tables.
pub const BFSHT_METHOD_RECURRENCE: i32 = 2;
/// Uncompressed tables.
pub const BFSHT_METHOD_DENSE: i32 = 3;

/// The fastest instruction set that this processor has.
pub const BFSHT_KERNEL_AUTO: i32 = 0;
/// AVX-512.
pub const BFSHT_KERNEL_AVX512: i32 = 1;
/// AVX2 with FMA.
pub const BFSHT_KERNEL_AVX2: i32 = 2;
/// BLAS and portable loops, for any processor.
pub const BFSHT_KERNEL_BLAS: i32 = 3;
/// NEON, on 64-bit ARM.
pub const BFSHT_KERNEL_NEON: i32 = 4;

/// N = 1 / sqrt(2 pi), as in ducc0, SHTns and healpy.
pub const BFSHT_NORM_ORTHONORMAL: i32 = 0;
/// N = sqrt(2), as in IFS, GRIB and SHTOOLS.
pub const BFSHT_NORM_FOUR_PI: i32 = 1;
/// N = sqrt(2 / (2l + 1)), as in geomagnetism.
pub const BFSHT_NORM_SCHMIDT: i32 = 2;
/// N = 1, as in Tygert's paper.
pub const BFSHT_NORM_LEGENDRE: i32 = 3;

/// Real fields; complex coefficients for m >= 0, at m (2 lmax + 1 - m) / 2 + l.
pub const BFSHT_LAYOUT_PACKED: i32 = 0;
/// Real fields; real coefficients at l (l + 1) + m.
pub const BFSHT_LAYOUT_REAL: i32 = 1;
/// Complex fields; complex coefficients at l (l + 1) + m.
pub const BFSHT_LAYOUT_COMPLEX: i32 = 2;

/// Orders that a ring is too short to carry are folded onto it.
pub const BFSHT_RING_TRUNCATION_NONE: i32 = 0;
/// They are dropped by the rule of IFS and ecTrans.
pub const BFSHT_RING_TRUNCATION_IFS: i32 = 1;

/// The plan transforms `double` fields.
pub const BFSHT_PRECISION_DOUBLE: i32 = 0;
/// The plan transforms `float` fields, through the functions that end in `_f32`.
pub const BFSHT_PRECISION_SINGLE: i32 = 1;

/// The degrees m, m + 2, m + 4, ...
pub const BFSHT_PARITY_EVEN: i32 = 0;
/// The degrees m + 1, m + 3, m + 5, ...
pub const BFSHT_PARITY_ODD: i32 = 1;

/// The status code of a failure.
pub(super) fn status(kind: ErrorKind) -> i32 {
    match kind {
        ErrorKind::InvalidArgument => BFSHT_ERROR_INVALID_ARGUMENT,
        ErrorKind::TooLarge => BFSHT_ERROR_TOO_LARGE,
        ErrorKind::OutOfMemory => BFSHT_ERROR_OUT_OF_MEMORY,
        ErrorKind::MemoryLimit => BFSHT_ERROR_MEMORY_LIMIT,
        ErrorKind::Unsupported => BFSHT_ERROR_UNSUPPORTED,
        ErrorKind::Callback => BFSHT_ERROR_CALLBACK,
        ErrorKind::Cancelled => BFSHT_ERROR_CANCELLED,
        ErrorKind::Io => BFSHT_ERROR_IO,
        ErrorKind::BadFile => BFSHT_ERROR_BAD_FILE,
        ErrorKind::Mpi => BFSHT_ERROR_MPI,
        ErrorKind::Internal => BFSHT_ERROR_INTERNAL,
    }
}

/// A yes or no from C.
pub(super) fn flag(name: &str, value: i32) -> Result<bool> {
    match value {
        0 | 1 => Ok(value == 1),
        _ => fail!(InvalidArgument, "{name} is {value}; it must be 0 or 1"),
    }
}

/// The quantity of a constant, with the parameter that it needs.
pub(super) fn quantity_of(quantity: i32, radius: f64, spin: i64) -> Result<Quantity> {
    Ok(match quantity {
        BFSHT_QUANTITY_SCALAR => Quantity::Scalar,
        BFSHT_QUANTITY_WINDS => Quantity::Winds { radius },
        BFSHT_QUANTITY_POTENTIALS => Quantity::Potentials { radius },
        BFSHT_QUANTITY_SPIN => Quantity::Spin(size("spin", spin)?),
        BFSHT_QUANTITY_GRADIENT => Quantity::Gradient { radius },
        BFSHT_QUANTITY_DERIVATIVES => Quantity::ScalarDerivatives { radius },
        BFSHT_QUANTITY_WIND_DERIVATIVES => Quantity::WindDerivatives { radius },
        BFSHT_QUANTITY_SCALAR_WINDS => Quantity::ScalarWinds { radius },
        BFSHT_QUANTITY_SCALAR_POTENTIALS => Quantity::ScalarPotentials { radius },
        _ => {
            fail!(InvalidArgument, "quantity is {quantity}; it must be one of the BFSHT_QUANTITY_ constants")
        }
    })
}

/// The type of a plan's fields. Rust has it as a type parameter.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Precision {
    #[default]
    Double,
    Single,
}

/// An enum that C knows as a set of constants.
pub(super) trait Choice: Sized {
    /// The value of the constant `code`, given for the argument `name`.
    fn from_c(name: &str, code: i32) -> Result<Self>;

    /// The constant of this value.
    fn to_c(self) -> i32;
}

macro_rules! choice {
    ($type:ident: $($variant:ident = $constant:ident),+) => {
        impl Choice for $type {
            fn from_c(name: &str, code: i32) -> Result<Self> {
                match code {
                    $($constant => Ok(Self::$variant),)+
                    _ => {
                        let names = [$(stringify!($constant)),+].join(", ");
                        fail!(InvalidArgument, "{name} is {code}; it must be one of {names}")
                    }
                }
            }

            fn to_c(self) -> i32 {
                match self {
                    $(Self::$variant => $constant,)+
                }
            }
        }
    };
}

choice!(Operation:
    Synthesis = BFSHT_SYNTHESIS,
    Analysis = BFSHT_ANALYSIS,
    AdjointSynthesis = BFSHT_ADJOINT_SYNTHESIS,
    AdjointAnalysis = BFSHT_ADJOINT_ANALYSIS
);
choice!(Equiangular:
    Poles = BFSHT_EQUIANGULAR_POLES,
    Midpoints = BFSHT_EQUIANGULAR_MIDPOINTS,
    DriscollHealy = BFSHT_EQUIANGULAR_DRISCOLL_HEALY
);
choice!(Method:
    Auto = BFSHT_METHOD_AUTO,
    Butterfly = BFSHT_METHOD_BUTTERFLY,
    Recurrence = BFSHT_METHOD_RECURRENCE,
    Dense = BFSHT_METHOD_DENSE
);
choice!(Kernel:
    Auto = BFSHT_KERNEL_AUTO,
    Avx512 = BFSHT_KERNEL_AVX512,
    Avx2 = BFSHT_KERNEL_AVX2,
    Blas = BFSHT_KERNEL_BLAS,
    Neon = BFSHT_KERNEL_NEON
);
choice!(Normalization:
    Orthonormal = BFSHT_NORM_ORTHONORMAL,
    FourPi = BFSHT_NORM_FOUR_PI,
    Schmidt = BFSHT_NORM_SCHMIDT,
    Legendre = BFSHT_NORM_LEGENDRE
);
choice!(Layout: Packed = BFSHT_LAYOUT_PACKED, Real = BFSHT_LAYOUT_REAL, Complex = BFSHT_LAYOUT_COMPLEX);
choice!(Radial: None = BFSHT_RADIAL_NONE, Regular = BFSHT_RADIAL_REGULAR, Irregular = BFSHT_RADIAL_IRREGULAR);
choice!(RingTruncation: None = BFSHT_RING_TRUNCATION_NONE, Ifs = BFSHT_RING_TRUNCATION_IFS);
choice!(Precision: Double = BFSHT_PRECISION_DOUBLE, Single = BFSHT_PRECISION_SINGLE);
choice!(Parity: Even = BFSHT_PARITY_EVEN, Odd = BFSHT_PARITY_ODD);
