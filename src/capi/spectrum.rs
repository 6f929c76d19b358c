//! Coefficients without a grid: their conventions, and where each lies.

use super::constants::Choice;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, c_size, create, destroy, handle, query, size};
use crate::Spectrum;
use crate::base::error::fail;

/// The truncation, layout, normalization and phase of a field's coefficients.
pub struct bfsht_spectrum(pub(super) Spectrum);

/// Coefficients up to degree `lmax`, with the highest order, layout, normalization and phase of `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_create(
    lmax: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_spectrum,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || Spectrum::new(size("lmax", lmax)?, &or_defaults(options)?.options).map(bfsht_spectrum))
    }
}

/// The highest degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_lmax(spectrum: *const bfsht_spectrum, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("spectrum", spectrum)?.0.lmax()))) }
}

/// The highest order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_mmax(spectrum: *const bfsht_spectrum, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("spectrum", spectrum)?.0.mmax()))) }
}

/// Only the multiples of this, up to mmax, are orders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_order_step(spectrum: *const bfsht_spectrum, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("spectrum", spectrum)?.0.order_step()))) }
}

/// The coefficients of one field; a complex one counts once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_count(spectrum: *const bfsht_spectrum, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("spectrum", spectrum)?.0.count()))) }
}

/// The scalars of one field; a complex coefficient counts twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_len(spectrum: *const bfsht_spectrum, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("spectrum", spectrum)?.0.len()))) }
}

/// The `BFSHT_LAYOUT_` constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_layout(spectrum: *const bfsht_spectrum, out: *mut i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(handle("spectrum", spectrum)?.0.layout().to_c())) }
}

/// The `BFSHT_NORM_` constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_normalization(spectrum: *const bfsht_spectrum, out: *mut i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(handle("spectrum", spectrum)?.0.normalization().to_c())) }
}

/// 1 if harmonics of order m > 0 carry the phase (-1)^m, or else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_condon_shortley(
    spectrum: *const bfsht_spectrum,
    out: *mut i32,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(handle("spectrum", spectrum)?.0.condon_shortley().into())) }
}

/// The place of degree `l` and order `m`, counted in coefficients from 0. Where they are complex, the real part is
/// the scalar at twice this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_index(
    spectrum: *const bfsht_spectrum,
    l: i64,
    m: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            let Ok(m) = isize::try_from(m) else {
                fail!(InvalidArgument, "m is {m}; it must be from -l to l")
            };
            handle("spectrum", spectrum)?.0.index(size("l", l)?, m).map(c_size)
        })
    }
}

/// The degree and the order at a place: the inverse of `bfsht_spectrum_index`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_degree_order(
    spectrum: *const bfsht_spectrum,
    index: i64,
    l: *mut i64,
    m: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let (degree, order) = handle("spectrum", spectrum)?.0.degree_order(size("index", index)?)?;
        let mut buffers = Buffers::default();
        let (l, m) = (buffers.result("l", l)?, buffers.result("m", m)?);
        (*l, *m) = (c_size(degree), order as i64);
        Ok(())
    })
}

/// The harmonics Y(l,m) of one order at longitude 0, which are the associated Legendre functions in this spectrum's
/// normalization and phase, for the `values_len` degrees from `m` on. Unless they are null, `derivatives` gets as many
/// dY/dtheta, and `eastward` as many m Y / sin(theta), which is finite on the poles too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_legendre(
    spectrum: *const bfsht_spectrum,
    m: i64,
    colatitude: f64,
    values: *mut f64,
    derivatives: *mut f64,
    eastward: *mut f64,
    values_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let (spectrum, m, len) =
            (&handle("spectrum", spectrum)?.0, size("m", m)?, size("values_len", values_len)?);
        spectrum.check_degrees_of_order(m, len)?;
        let mut buffers = Buffers::default();
        let values = buffers.output("values", values, len)?;
        let mut wanted =
            |name, start: *mut f64| (!start.is_null()).then(|| buffers.output(name, start, len)).transpose();
        spectrum.legendre_into(
            m,
            colatitude,
            values,
            wanted("derivatives", derivatives)?,
            wanted("eastward", eastward)?,
        )
    })
}

/// Frees a spectrum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_spectrum_destroy(spectrum: *mut bfsht_spectrum) {
    // SAFETY: the caller's contract.
    unsafe { destroy(spectrum) }
}
