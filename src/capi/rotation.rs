//! Rotating coefficients, and the Wigner matrices.

use ndarray::Array2;

use super::constants::flag;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, batch_len, create, destroy, exact, handle, size};
use super::precision::{Either, in_precision};
use super::spectrum::bfsht_spectrum;
use crate::base::error::Result;
use crate::base::limits;
use crate::rotation::check_angle_count;
use crate::{Real, Rotation, euler_angles, real_rotation_matrix, wigner_d};

/// What rotating the coefficients of a spectrum needs, apart from the angles. It is immutable, and many threads may
/// apply it at once.
pub struct bfsht_rotation(Either<Rotation<f64>, Rotation<f32>>);

/// Prepares rotations of a spectrum, which must have all the orders up to `lmax`. Of the options it takes the
/// precision, the threads, the kernel, the tolerance and the memory limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_rotation_create(
    spectrum: *const bfsht_spectrum,
    options: *const bfsht_options,
    out: *mut *mut bfsht_rotation,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let spectrum = &handle("spectrum", spectrum)?.0;
            let bfsht_options { options, precision } = or_defaults(options)?;
            Ok(bfsht_rotation(in_precision!(precision, Rotation::new(spectrum, &options)?)))
        })
    }
}

unsafe fn apply<T: Real>(
    rotation: *const bfsht_rotation,
    (nangles, angles): (i64, *const f64),
    nfields: i64,
    (input, in_len): (*const T, i64),
    (output, out_len): (*mut T, i64),
) -> Result<()> {
    // SAFETY: the caller's contract.
    let rotation: &Rotation<T> = unsafe { handle("rotation", rotation) }?.0.get("rotation")?;
    let (nangles, nfields) = (size("nangles", nangles)?, size("nfields", nfields)?);
    let len = batch_len("nfields", nfields, rotation.spectrum().len())?;
    let (in_len, out_len) = (exact("in_len", in_len, len)?, exact("out_len", out_len, len)?);
    check_angle_count(nangles, nfields)?;
    let mut buffers = Buffers::default();
    // SAFETY: the caller's contract.
    unsafe {
        let angles = buffers.input("angles", angles.cast::<[f64; 3]>(), nangles)?;
        let (input, output) = (buffers.input("in", input, in_len)?, buffers.output("out", output, out_len)?);
        rotation.apply(angles, nfields, input, output)
    }
}

/// Rotates `nfields` fields. `angles` holds `nangles` triples of Euler angles (alpha, beta, gamma) in radians, and
/// `nangles` is 1 or `nfields`.
///
/// The result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma), each a right-handed turn about a
/// fixed axis. The angles (-gamma, -beta, -alpha) undo it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_rotation_apply(
    rotation: *const bfsht_rotation,
    nangles: i64,
    angles: *const f64,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { apply(rotation, (nangles, angles), nfields, (r#in, in_len), (out, out_len)) })
}

/// `bfsht_rotation_apply` in single precision. The angles stay in double precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_rotation_apply_f32(
    rotation: *const bfsht_rotation,
    nangles: i64,
    angles: *const f64,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { apply(rotation, (nangles, angles), nfields, (r#in, in_len), (out, out_len)) })
}

/// Frees a rotation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_rotation_destroy(rotation: *mut bfsht_rotation) {
    // SAFETY: the caller's contract.
    unsafe { destroy(rotation) }
}

/// The 3 Euler angles of a 3 x 3 rotation matrix. Like every matrix here it is column-major: its first 3 values are
/// where the x axis goes. It must be orthogonal to within 1e-5, and must not reflect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_euler_angles(matrix: *const f64, angles: *mut f64) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let (columns, angles) = (buffers.input("matrix", matrix, 9)?, buffers.output("angles", angles, 3)?);
        angles.copy_from_slice(&euler_angles(
            &[0, 1, 2].map(|i| [columns[i], columns[3 + i], columns[6 + i]]),
        )?);
        Ok(())
    })
}

/// Writes the matrix of a degree to `out`, column by column.
unsafe fn write_matrix(
    buffers: &mut Buffers,
    degree: i64,
    (out, out_len): (*mut f64, i64),
    make: impl FnOnce(usize) -> Result<Array2<f64>>,
) -> Result<()> {
    let degree = size("degree", degree)?;
    limits::check("degree", degree, limits::DEGREE)?;
    let len = exact("out_len", out_len, batch_len("degree", 2 * degree + 1, 2 * degree + 1)?)?;
    // SAFETY: the caller's contract.
    let out = unsafe { buffers.output("out", out, len)? };
    out.iter_mut().zip(make(degree)?.t()).for_each(|(out, entry)| *out = *entry);
    Ok(())
}

/// Wigner's matrix d(m, n)(beta) of one degree l. It has (2l + 1)^2 values, with d(m, n) at (m + l) + (2l + 1)(n + l).
///
/// With the Condon-Shortley phase, a rotation takes the complex coefficients a(n) of that degree to the sum over n of
/// exp(-i m alpha) d(m, n) exp(-i n gamma) a(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_wigner_d(degree: i64, beta: f64, out: *mut f64, out_len: i64) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { write_matrix(&mut Buffers::default(), degree, (out, out_len), |l| wigner_d(l, beta)) })
}

/// The orthogonal matrix by which a rotation with these 3 angles multiplies the coefficients of one degree in the
/// real layout, with the Condon-Shortley phase (1) or without it (0). It is stored as that of `bfsht_wigner_d`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_real_rotation_matrix(
    degree: i64,
    angles: *const f64,
    condon_shortley: i32,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let angles = buffers.input("angles", angles.cast::<[f64; 3]>(), 1)?[0];
        let phase = flag("condon_shortley", condon_shortley)?;
        write_matrix(&mut buffers, degree, (out, out_len), |l| real_rotation_matrix(l, angles, phase))
    })
}
