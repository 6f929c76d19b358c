//! Rotating coefficients.
//!
//! A **turn** about the z axis multiplies order m by exp(−imθ). The **swap** exchanges the x and z axes. Its matrix
//! for degree l is H(m, k) = (−1)^(l−k) d(m, k)(π/2), which is symmetric and is its own inverse. So any rotation is
//!
//! ```text
//! turn by γ + π/2,   swap,   turn by β,   swap,   turn by α − π/2
//! ```
//!
//! on coefficients without the Condon-Shortley phase. No angle is special, and the swap depends on none. For a real
//! field, with c(0) = 1 and c(m) = 2 otherwise, it takes the orders m ≥ 0 of a to those of b:
//!
//! ```text
//! Re b(k) = Σ c(m) H(m, k) Re a(m)    over the m for which l − k − m is even
//! Im b(k) = Σ c(m) H(m, k) Im a(m)    over the others
//! ```
//!
//! Low degrees take H from [`tables`], with orders in the vector lanes. The others compute it as they go, by the
//! [`recurrence`]. Which it is depends on the degree alone, so a field's bits do not depend on its batch.

mod angles;
mod batch;
mod degrees;
mod recurrence;
mod tables;
mod wigner;

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

pub use self::angles::euler_angles;
use self::batch::Rotator;
pub use self::wigner::{real_rotation_matrix, small_d, wigner_d};
use crate::base::error::{Result, fail, require};
use crate::base::float;
use crate::kernel::{Kernels, Real};
use crate::options::Options;
use crate::spectrum::{Number, Spectrum};

/// What rotating the coefficients of a spectrum needs, apart from the angles, in double or single precision.
///
/// It is immutable, and many threads may apply it at once. Clones share their tables, and repeating a call allocates
/// nothing.
///
/// ```
/// use bfsht::{Layout, Options, Rotation, Spectrum};
///
/// // The harmonics of degree 1 are y, z and x.
/// let options = Options::new().layout(Layout::Real).condon_shortley(false);
/// let rotation: Rotation = Rotation::new(&Spectrum::new(1, &options)?, &options)?;
/// let mut turned = [0.0; 4];
/// // A quarter turn about y takes z to x.
/// rotation.apply_into(&[[0.0, std::f64::consts::FRAC_PI_2, 0.0]], 1, &[0.0, 0.0, 1.0, 0.0], &mut turned)?;
/// assert!((turned[3] - 1.0).abs() < 1e-15 && turned[2].abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone)]
pub struct Rotation<T: Real = f64> {
    rotator: Arc<Rotator>,
    precision: PhantomData<T>,
}

impl<T: Real> Rotation<T> {
    /// Prepares rotations of a spectrum. Of the options it takes the threads, the kernel, the tolerance and the
    /// memory limit.
    ///
    /// # Errors
    /// - `InvalidArgument` if the spectrum has an `mmax` below `lmax` or an order step, or if an option has a wrong value.
    /// - `Unsupported` if the processor lacks a forced kernel.
    /// - `MemoryLimit` if the limit is below 32 bytes for each degree.
    /// - `OutOfMemory` if the system refuses memory or a thread.
    pub fn new(spectrum: &Spectrum, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        options.check()?;
        let (lmax, mmax) = (spectrum.lmax, spectrum.mmax);
        require!(
            mmax == lmax,
            "mmax is {mmax}; a rotation mixes all the orders of a degree, so it must be lmax, which is {lmax}"
        );
        let step = spectrum.order_step;
        require!(
            step == 1,
            "the order step is {step}; a rotation mixes all the orders of a degree, so it must be 1"
        );
        let kernels = Kernels::<T>::select(options.kernel)?.double();
        let tolerance = options.tolerance.max(if T::SINGLE { 1e-8 } else { 1e-16 });
        let rotator = Rotator::new(*spectrum, kernels, tolerance, options)?;
        Ok(Self { rotator: Arc::new(rotator), precision: PhantomData })
    }

    /// The degrees, layout and conventions of its coefficients.
    pub fn spectrum(&self) -> Spectrum {
        self.rotator.spectrum
    }

    /// Rotates `nfields` fields, by one triple of Euler angles (α, β, γ) for all or one for each, in radians.
    ///
    /// The result g satisfies g(R x) = f(x), with R = Rz(α) Ry(β) Rz(γ), each a right-handed turn about a fixed
    /// axis. So the field turns as a body would. The angles (−γ, −β, −α) undo it.
    ///
    /// # Errors
    /// On an error the output is untouched.
    /// - `InvalidArgument` if a slice has the wrong length, or an angle is not finite.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    pub fn apply_into<E: Number<Real = T>>(
        &self,
        angles: &[[f64; 3]],
        nfields: usize,
        input: &[E],
        output: &mut [E],
    ) -> Result<()> {
        let spectrum = self.spectrum();
        self.apply(angles, nfields, spectrum.scalars(input)?, spectrum.scalars_mut(output)?)
    }

    /// [`Self::apply_into`] on scalars.
    #[doc(hidden)]
    pub fn apply(&self, angles: &[[f64; 3]], nfields: usize, input: &[T], output: &mut [T]) -> Result<()> {
        let _float = float::Standard::enter();
        check_angle_count(angles.len(), nfields)?;
        self.rotator.spectrum.check_batch("input", input.len(), nfields)?;
        self.rotator.spectrum.check_batch("output", output.len(), nfields)?;
        if let Some(triple) = angles.iter().position(|triple| !triple.iter().all(|angle| angle.is_finite())) {
            fail!(
                InvalidArgument,
                "the angles of triple {triple} are {:?}; they must be finite",
                angles[triple]
            );
        }
        self.rotator.run(angles, input, output)
    }
}

/// Refuses a number of triples that is neither 1 nor that of the fields.
pub fn check_angle_count(nangles: usize, nfields: usize) -> Result<()> {
    require!(
        nangles == 1 || nangles == nfields,
        "nangles, the number of triples of angles, is {nangles}; it must be 1 or the number of fields, {nfields}"
    );
    Ok(())
}

impl<T: Real> fmt::Debug for Rotation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rotation").field(&self.rotator.spectrum).finish()
    }
}
