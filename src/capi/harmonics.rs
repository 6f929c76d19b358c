//! Harmonics at Cartesian points.

use super::constants::Choice;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, batch_len, create, destroy, exact, handle, size};
use super::precision::{Either, in_precision};
use super::spectrum::bfsht_spectrum;
use crate::{Harmonics, Radial};

/// The real harmonics of a spectrum as functions of a point (x, y, z). It is immutable, and many threads may use it at
/// once.
pub struct bfsht_harmonics(Either<Harmonics<f64>, Harmonics<f32>>);

/// Prepares the harmonics of a spectrum in the real layout, up to degree 1000. Harmonic i is the one that coefficient i
/// multiplies in a synthesis, times the power of the distance that the `BFSHT_RADIAL_` constant names. Of the options
/// it takes the precision, the threads, the kernel and the memory limit.
///
/// Points must be finite, and only regular harmonics allow the origin. In single precision they are floats too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_harmonics_create(
    spectrum: *const bfsht_spectrum,
    radial: i32,
    options: *const bfsht_options,
    out: *mut *mut bfsht_harmonics,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (spectrum, radial) = (&handle("spectrum", spectrum)?.0, Radial::from_c("radial", radial)?);
            let bfsht_options { options, precision } = or_defaults(options)?;
            Ok(bfsht_harmonics(in_precision!(precision, Harmonics::new(spectrum, radial, &options)?)))
        })
    }
}

both_precisions!(
    /// Every harmonic at every point: `xyz[npoints][3]` to `values[npoints][count]`, and to
    /// `gradients[npoints][3][count]` unless that is null.
    unsafe fn bfsht_harmonics_values<T>(
        harmonics: *const bfsht_harmonics,
        npoints: i64,
        xyz: *const T,
        values: *mut T,
        gradients: *mut T,
        values_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let harmonics: &Harmonics<T> = handle("harmonics", harmonics)?.0.get("set of harmonics")?;
            let (npoints, count) = (size("npoints", npoints)?, harmonics.spectrum().count());
            let len = exact("values_len", values_len, batch_len("npoints", npoints, count)?)?;
            let mut buffers = Buffers::default();
            let (points, values) =
                (buffers.input("xyz", xyz.cast(), npoints)?, buffers.output("values", values, len)?);
            let gradients = buffers.optional_output("gradients", gradients.cast::<[T; 3]>(), len)?;
            harmonics.values_into(points, values, gradients.map(<[_]>::as_flattened_mut))
        })
    }

    /// One series at each point: `values[npoints]`, and `gradients[npoints][3]` unless that is null.
    unsafe fn bfsht_harmonics_sum<T>(
        harmonics: *const bfsht_harmonics,
        npoints: i64,
        xyz: *const T,
        coefficients: *const T,
        coefficients_len: i64,
        values: *mut T,
        gradients: *mut T,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let harmonics: &Harmonics<T> = handle("harmonics", harmonics)?.0.get("set of harmonics")?;
            let npoints = size("npoints", npoints)?;
            let len = exact("coefficients_len", coefficients_len, harmonics.spectrum().count())?;
            let mut buffers = Buffers::default();
            harmonics.sum_into(
                buffers.input("xyz", xyz.cast(), npoints)?,
                buffers.input("coefficients", coefficients, len)?,
                buffers.output("values", values, npoints)?,
                buffers.optional_output("gradients", gradients.cast(), npoints)?,
            )
        })
    }

    /// The transpose of that sum. For each harmonic f, it is the sum over the points of `charges[npoints]` times f, and
    /// of `dipoles[npoints][3]` times its gradient unless that is null. With regular harmonics these are the multipole
    /// moments.
    unsafe fn bfsht_harmonics_moments<T>(
        harmonics: *const bfsht_harmonics,
        npoints: i64,
        xyz: *const T,
        charges: *const T,
        dipoles: *const T,
        coefficients: *mut T,
        coefficients_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let harmonics: &Harmonics<T> = handle("harmonics", harmonics)?.0.get("set of harmonics")?;
            let npoints = size("npoints", npoints)?;
            let len = exact("coefficients_len", coefficients_len, harmonics.spectrum().count())?;
            let mut buffers = Buffers::default();
            harmonics.moments_into(
                buffers.input("xyz", xyz.cast(), npoints)?,
                buffers.input("charges", charges, npoints)?,
                buffers.optional("dipoles", dipoles.cast(), npoints)?,
                buffers.output("coefficients", coefficients, len)?,
            )
        })
    }
);

/// Frees harmonics.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_harmonics_destroy(harmonics: *mut bfsht_harmonics) {
    // SAFETY: the caller's contract.
    unsafe { destroy(harmonics) }
}
