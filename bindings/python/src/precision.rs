//! Double and single precision, chosen when the program runs.

use std::ffi::c_int;

use numpy::npyffi::NPY_TYPES;

pub trait Scalar: bfsht::Real {
    /// NumPy's numbers for this type and for its complex one.
    const TYPE_NUMBERS: [c_int; 2];
}

impl Scalar for f64 {
    const TYPE_NUMBERS: [c_int; 2] = [NPY_TYPES::NPY_DOUBLE as c_int, NPY_TYPES::NPY_CDOUBLE as c_int];
}

impl Scalar for f32 {
    const TYPE_NUMBERS: [c_int; 2] = [NPY_TYPES::NPY_FLOAT as c_int, NPY_TYPES::NPY_CFLOAT as c_int];
}

pub enum Precision<D, S> {
    Double(D),
    Single(S),
}

/// Evaluates `$body` with `$name` bound to whichever of its two types a [`Precision`] holds.
macro_rules! in_either {
    ($precision:expr, $name:ident => $body:expr) => {
        match $precision {
            $crate::precision::Precision::Double($name) => $body,
            $crate::precision::Precision::Single($name) => $body,
        }
    };
}

pub(crate) use in_either;
