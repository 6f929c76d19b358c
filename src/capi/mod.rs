//! The C interface: a shell with no numerics, from which cbindgen makes `include/bfsht.h`.
//!
//! Every function that can fail runs inside [`guard::guard`], and every pointer passes through
//! [`pointers`]. The doc comments of the exported items are the header's, so they speak of C.
//!
//! # Safety
//!
//! All exported functions share one contract with their caller, which the header states: a pointer that is
//! not null leads to a live handle of its type, or to as many values as the function's comment says, and
//! nothing else changes them during the call. The rest (null, alignment, lengths, overlap) is checked.

#![allow(unsafe_code, non_camel_case_types)]

/// Exports each function for `T = f64`, and with the suffix `_f32` for `T = f32`. cbindgen expands no macros, so
/// `tests/header` does the same to the text that it hands it.
macro_rules! both_precisions {
    ($($(#[$doc:meta])* unsafe fn $name:ident<T>($($argument:ident: $type:ty),* $(,)?) -> i32 $body:block)*) => {$(
        const _: () = {
            type T = f64;
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),*) -> i32 $body
        };
        const _: () = {
            type T = f32;
            #[unsafe(export_name = concat!(stringify!($name), "_f32"))]
            unsafe extern "C" fn $name($($argument: $type),*) -> i32 $body
        };
    )*};
}

// The header lists its functions in this order; the blank lines keep rustfmt from sorting them.
mod constants;
mod guard;
mod pointers;
mod precision;

mod grid;
mod options;
mod plan;
mod transform;

mod cos_winds;
mod derivatives;
mod file;
mod least_squares;
mod spectrum;

mod coefficients;
mod legendre;
mod rotation;
mod so3;

mod harmonics;
mod product;

mod arrays;
mod butterfly;
mod interpolative;

mod stages;

/// cbindgen:ignore
#[cfg(feature = "mpi")]
mod mpi;
