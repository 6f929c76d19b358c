//! Functions of an orientation.

use super::constants::{Choice, Precision};
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, batch_len, c_size, create, destroy, exact, handle, query, size};
use super::precision::{Either, either};
use super::spectrum::bfsht_spectrum;
use crate::base::error::{Result, fail};
use crate::{Operation, Options, So3, Spectrum};

/// Transforms of functions of an orientation, on SO(3). It is immutable, and many threads may apply it at once.
pub struct bfsht_so3(Either<So3<f64>, So3<f32>>);

/// A constructor of the Rust interface.
type Constructor<T> = fn(usize, usize, [usize; 3], &Options) -> Result<So3<T>>;

unsafe fn construct(
    (double, single): (Constructor<f64>, Constructor<f32>),
    [lmax, nmax, nalpha, nbeta, ngamma]: [i64; 5],
    options: *const bfsht_options,
    out: *mut *mut bfsht_so3,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (lmax, nmax) = (size("lmax", lmax)?, size("nmax", nmax)?);
            let angles = [size("nalpha", nalpha)?, size("nbeta", nbeta)?, size("ngamma", ngamma)?];
            let bfsht_options { options, precision } = or_defaults(options)?;
            Ok(bfsht_so3(match precision {
                Precision::Double => Either::Double(double(lmax, nmax, angles, &options)?),
                Precision::Single => Either::Single(single(lmax, nmax, angles, &options)?),
            }))
        })
    }
}

/// Prepares transforms of the complex functions f = sum of c(l,m,n) exp(-i m alpha) d(l,m,n)(beta) exp(-i n gamma),
/// with l <= lmax, |m| <= l and |n| <= min(l, nmax), and with the d of `bfsht_wigner_d`.
///
/// The coefficients run degree after degree, with m and then n ascending and n fastest. The values are
/// f[nbeta][nalpha][ngamma]. alpha and gamma are equally spaced from 0, and beta ascends through the Gauss nodes.
/// Analysis needs nalpha > 2 lmax, nbeta > lmax and ngamma > 2 nmax. Of the options it takes the precision, the
/// threads, the kernel, the memory limit and plain_quadrature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_so3_create(
    lmax: i64,
    nmax: i64,
    nalpha: i64,
    nbeta: i64,
    ngamma: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_so3,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { construct((So3::new, So3::new), [lmax, nmax, nalpha, nbeta, ngamma], options, out) }
}

/// The same for real functions. Their coefficients are real and have the same indices. Each multiplies the entry
/// (m, n) of `bfsht_real_rotation_matrix`, with the option condon_shortley.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_so3_create_real(
    lmax: i64,
    nmax: i64,
    nalpha: i64,
    nbeta: i64,
    ngamma: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_so3,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { construct((So3::new_real, So3::new_real), [lmax, nmax, nalpha, nbeta, ngamma], options, out) }
}

/// The coefficients of one function; a complex one counts once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_so3_count(so3: *const bfsht_so3, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(either!(so3 => so3.count())))) }
}

/// The index of c(l,m,n), counted in coefficients from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_so3_index(
    so3: *const bfsht_so3,
    l: i64,
    m: i64,
    n: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            let (Ok(m), Ok(n)) = (isize::try_from(m), isize::try_from(n)) else {
                fail!(InvalidArgument, "m is {m} and n is {n}; they must be from -l to l")
            };
            either!(so3 => so3.index(size("l", l)?, m, n)).map(c_size)
        })
    }
}

/// The moving fields and their targets.
unsafe fn field_pairs<'a, T>(
    buffers: &mut Buffers,
    (spectrum, nfields): (&Spectrum, usize),
    [moving, target]: [*const T; 2],
    len: i64,
) -> Result<[&'a [T]; 2]> {
    let len = exact("coefficients_len", len, batch_len("nfields", nfields, spectrum.len())?)?;
    // SAFETY: the caller's contract.
    unsafe { Ok([buffers.input("moving", moving, len)?, buffers.input("target", target, len)?]) }
}

both_precisions!(
    /// Does any of the four operations on `nfields` functions, which follow one another.
    unsafe fn bfsht_so3_apply<T>(
        so3: *const bfsht_so3,
        op: i32,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let so3: &So3<T> = handle("so3", so3)?.0.get("transform")?;
            let op = Operation::from_c("op", op)?;
            let (nfields, mut buffers) = (size("nfields", nfields)?, Buffers::default());
            let [coefficients, values] = so3.lengths(nfields)?;
            let [from, to] = op.ordered(coefficients, values);
            let (from, to) = (exact("in_len", in_len, from)?, exact("out_len", out_len, to)?);
            so3.apply(op, nfields, buffers.input("in", r#in, from)?, buffers.output("out", out, to)?)
        })
    }

    /// The correlation of two fields on the sphere, which is the integral of conj target(x) moving(R^-1 x), at each
    /// rotation R of the grid. `moving` and `target` each hold the coefficients of `nfields` fields, whose correlations are
    /// added. The spectrum's lmax and mmax must be at most lmax and nmax.
    unsafe fn bfsht_so3_correlate<T>(
        so3: *const bfsht_so3,
        spectrum: *const bfsht_spectrum,
        nfields: i64,
        moving: *const T,
        target: *const T,
        coefficients_len: i64,
        values: *mut T,
        values_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let so3: &So3<T> = handle("so3", so3)?.0.get("transform")?;
            let spectrum = &handle("spectrum", spectrum)?.0;
            let (nfields, buffers) = (size("nfields", nfields)?, &mut Buffers::default());
            let [moving, target] =
                field_pairs(buffers, (spectrum, nfields), [moving, target], coefficients_len)?;
            let values =
                buffers.output("values", values, exact("values_len", values_len, so3.lengths(1)?[1])?)?;
            so3.correlate(spectrum, nfields, moving, target, values)
        })
    }

    /// The 3 Euler angles with which `bfsht_rotation_apply` takes the moving fields closest to their targets, refined from
    /// the highest peaks of `bfsht_so3_correlate`. Unless `overlap` is null, it gets the real part of the correlation there
    /// over the product of the two norms, which is 1 for a perfect match.
    unsafe fn bfsht_so3_align<T>(
        so3: *const bfsht_so3,
        spectrum: *const bfsht_spectrum,
        nfields: i64,
        moving: *const T,
        target: *const T,
        coefficients_len: i64,
        angles: *mut f64,
        overlap: *mut f64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let so3: &So3<T> = handle("so3", so3)?.0.get("transform")?;
            let spectrum = &handle("spectrum", spectrum)?.0;
            let (nfields, buffers) = (size("nfields", nfields)?, &mut Buffers::default());
            let [moving, target] =
                field_pairs(buffers, (spectrum, nfields), [moving, target], coefficients_len)?;
            let angles = buffers.output("angles", angles, 3)?;
            let overlap = buffers.output("overlap", overlap, usize::from(!overlap.is_null()))?;
            let best = so3.align(spectrum, nfields, moving, target)?;
            angles.copy_from_slice(&best.0);
            overlap.fill(best.1);
            Ok(())
        })
    }
);

/// Frees a transform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_so3_destroy(so3: *mut bfsht_so3) {
    // SAFETY: the caller's contract.
    unsafe { destroy(so3) }
}
