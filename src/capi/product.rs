//! Products of fields, Gaunt coefficients and 3j symbols.

use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, batch_len, create, destroy, exact, handle, query, size};
use super::precision::{Either, in_precision};
use super::spectrum::bfsht_spectrum;
use crate::{Product, Result, wigner_3j};

/// The pointwise product of two fields, on their coefficients. It is immutable, and many threads may apply it at once.
pub struct bfsht_product(Either<Product<f64>, Product<f32>>);

/// Prepares products that are exact for every degree that `result` has. The three spectra may differ in anything but
/// their order step. If a factor has the complex layout, so must the result. The options are those of a plan, apart
/// from what the spectra describe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_product_create(
    a: *const bfsht_spectrum,
    b: *const bfsht_spectrum,
    result: *const bfsht_spectrum,
    options: *const bfsht_options,
    out: *mut *mut bfsht_product,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (a, b, result) = (&handle("a", a)?.0, &handle("b", b)?.0, &handle("result", result)?.0);
            let bfsht_options { options, precision } = or_defaults(options)?;
            Ok(bfsht_product(in_precision!(precision, Product::new(a, b, result, &options)?)))
        })
    }
}

both_precisions!(
    /// Multiplies each of the `nfields` fields of `a` by the same one of `b`, which may be the same array.
    unsafe fn bfsht_product_apply<T>(
        product: *const bfsht_product,
        nfields: i64,
        a: *const T,
        a_len: i64,
        b: *const T,
        b_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let product: &Product<T> = handle("product", product)?.0.get("product")?;
            let (nfields, spectra) = (size("nfields", nfields)?, product.spectra());
            let len =
                |name, given, i: usize| exact(name, given, batch_len("nfields", nfields, spectra[i].len())?);
            let mut buffers = Buffers::default();
            product.apply_into(
                nfields,
                buffers.input("a", a, len("a_len", a_len, 0)?)?,
                buffers.input("b", b, len("b_len", b_len, 1)?)?,
                buffers.output("out", out, len("out_len", out_len, 2)?)?,
            )
        })
    }
);

/// Frees a product.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_product_destroy(product: *mut bfsht_product) {
    // SAFETY: the caller's contract.
    unsafe { destroy(product) }
}

fn degrees([l1, l2, l3]: [i64; 3]) -> Result<[usize; 3]> {
    Ok([size("l1", l1)?, size("l2", l2)?, size("l3", l3)?])
}

/// An order that does not fit is above every degree.
fn orders(orders: [i64; 3]) -> [isize; 3] {
    orders.map(|m| isize::try_from(m).unwrap_or(isize::MAX))
}

/// Wigner's 3j symbol (l1 l2 l3; m1 m2 m3), right to rounding. It is 0 unless the orders sum to 0, none exceeds its
/// degree, and the degrees can be the sides of a triangle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_wigner_3j(
    l1: i64,
    l2: i64,
    l3: i64,
    m1: i64,
    m2: i64,
    m3: i64,
    out: *mut f64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || wigner_3j(degrees([l1, l2, l3])?, orders([m1, m2, m3]))) }
}

/// The Gaunt coefficient: the integral over the sphere of Y(l1,m1) Y(l2,m2) Y(l3,m3), right to rounding. The harmonics
/// have the spectrum's normalization and phase. They are real in the real layout, and complex in the others. Its lmax
/// and mmax play no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_gaunt(
    spectrum: *const bfsht_spectrum,
    l1: i64,
    l2: i64,
    l3: i64,
    m1: i64,
    m2: i64,
    m3: i64,
    out: *mut f64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || handle("spectrum", spectrum)?.0.gaunt(degrees([l1, l2, l3])?, orders([m1, m2, m3])))
    }
}
