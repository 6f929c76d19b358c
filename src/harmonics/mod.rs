//! Real harmonics at Cartesian points: their values and gradients, the sum of a series, and multipole moments.

mod batch;
mod steps;

use std::fmt;
use std::sync::Arc;

use self::batch::PointLoops;
use crate::base::error::{Result, require};
use crate::base::{float, limits};
use crate::kernel::{Real, vectorised};
use crate::options::{Layout, Options, Radial};
use crate::spectrum::Spectrum;

/// The real harmonics of a spectrum as functions of a point (x, y, z), in double or single precision.
///
/// Harmonic i is the one that coefficient i multiplies in a synthesis, times the power of the distance that [`Radial`]
/// names. Those of orders that the spectrum lacks are 0. All the arithmetic is in double precision, and a result's bits
/// do not depend on the threads.
///
/// It is immutable, and many threads may use it at once. Clones share their tables, and repeating a call allocates
/// nothing.
///
/// ```
/// use bfsht::{Harmonics, Layout, Normalization, Options, Radial, Spectrum};
///
/// let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt);
/// let spectrum = Spectrum::new(20, &options)?;
/// let regular: Harmonics = Harmonics::new(&spectrum, Radial::Regular, &options)?;
/// let irregular: Harmonics = Harmonics::new(&spectrum, Radial::Irregular, &options)?;
///
/// // The moments of a charge of 2, and from them its potential at a distance of 5.
/// let (mut moments, mut potential) = (vec![0.0; spectrum.count()], [0.0]);
/// regular.moments_into(&[[0.5, 0.0, 0.0]], &[2.0], None, &mut moments)?;
/// irregular.sum_into(&[[0.5, 3.0, 4.0]], &moments, &mut potential, None)?;
/// assert!((potential[0] - 2.0 / 5.0).abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
///
/// # Errors
/// A call that fails leaves its outputs untouched.
/// - `InvalidArgument` if a slice has the wrong length, a point is not finite, or a point is the origin and the
///   harmonics are not regular.
/// - `OutOfMemory` if the system refuses memory for the scratch.
#[derive(Clone)]
pub struct Harmonics<T: Real = f64>(Arc<PointLoops<T>>);

impl<T: Real> Harmonics<T> {
    /// Prepares the harmonics of a spectrum in the real layout. Of the options it takes the threads, the kernel and the
    /// memory limit.
    ///
    /// # Errors
    /// - `InvalidArgument` if the spectrum has another layout, or if an option has a wrong value.
    /// - `TooLarge` if its degree is above 1000.
    /// - `Unsupported` if the processor lacks a forced kernel.
    /// - `MemoryLimit` if the limit is below about 20 bytes for each harmonic.
    /// - `OutOfMemory` if the system refuses memory or a thread.
    #[inline(never)]
    pub fn new(spectrum: &Spectrum, radial: Radial, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        options.check()?;
        let layout = spectrum.layout;
        require!(
            layout == Layout::Real,
            "the layout is {layout:?}; harmonics at points need the real layout"
        );
        limits::check("lmax of harmonics at points", spectrum.lmax, limits::CARTESIAN_DEGREE)?;
        Ok(Self(Arc::new(PointLoops::new(*spectrum, radial, options)?)))
    }

    /// The degrees and conventions of the harmonics.
    pub fn spectrum(&self) -> Spectrum {
        self.0.spectrum
    }

    /// Every harmonic at every point: `values[point][harmonic]`, and `gradients[point][axis][harmonic]` if they are
    /// wanted.
    pub fn values_into(
        &self,
        points: &[[T; 3]],
        values: &mut [T],
        gradients: Option<&mut [T]>,
    ) -> Result<()> {
        let (_float, count) = (float::Standard::enter(), self.0.spectrum.count());
        check_each("values", Some(values), count, points.len())?;
        check_each("gradients", gradients.as_deref(), 3 * count, points.len())?;
        self.check_points(points)?;
        self.0.values(points, values, gradients.unwrap_or_default())
    }

    /// One series at each point, and its gradient there if that is wanted.
    pub fn sum_into(
        &self,
        points: &[[T; 3]],
        coefficients: &[T],
        values: &mut [T],
        gradients: Option<&mut [[T; 3]]>,
    ) -> Result<()> {
        let _float = float::Standard::enter();
        self.0.spectrum.check_batch("coefficients", coefficients.len(), 1)?;
        check_each("values", Some(values), 1, points.len())?;
        check_each("gradients", gradients.as_deref(), 1, points.len())?;
        self.check_points(points)?;
        self.0.sum(points, coefficients, values, gradients.unwrap_or_default())
    }

    /// The transpose of [`Self::sum_into`]. For each harmonic f, it is the sum over the points of charge · f, and of
    /// dipole · ∇f if there are dipoles. With regular harmonics these are the multipole moments.
    pub fn moments_into(
        &self,
        points: &[[T; 3]],
        charges: &[T],
        dipoles: Option<&[[T; 3]]>,
        coefficients: &mut [T],
    ) -> Result<()> {
        let _float = float::Standard::enter();
        self.0.spectrum.check_batch("coefficients", coefficients.len(), 1)?;
        check_each("charges", Some(charges), 1, points.len())?;
        check_each("dipoles", dipoles, 1, points.len())?;
        self.check_points(points)?;
        self.0.moments(points, charges, dipoles.unwrap_or_default(), coefficients)
    }

    /// Refuses a point at which the harmonics have no value.
    #[inline(never)]
    fn check_points(&self, points: &[[T; 3]]) -> Result<()> {
        let regular = self.0.radial == Radial::Regular;
        // These loops never end early, so that they vectorise.
        let all_good = vectorised(
            self.0.kernels.kind,
            #[inline(always)]
            || {
                points.as_flattened().iter().fold(true, |good, x| good & x.is_finite())
                    && (regular || points.iter().fold(true, |good, point| good & !is_origin(point)))
            },
        );
        if all_good {
            return Ok(());
        }
        for (i, point) in points.iter().enumerate() {
            require!(point.iter().all(|x| x.is_finite()), "point {i} is {point:?}; it must be finite");
            require!(
                regular || !is_origin(point),
                "point {i} is the origin, where only regular solid harmonics have a value"
            );
        }
        Ok(())
    }
}

#[inline(always)]
fn is_origin<T: Real>(&[x, y, z]: &[T; 3]) -> bool {
    (x == T::zero()) & (y == T::zero()) & (z == T::zero())
}

/// Checks that a slice, if there is one, has `each` items for each point.
fn check_each<E>(name: &str, items: Option<&[E]>, each: usize, npoints: usize) -> Result<()> {
    let Some(len) = items.map(<[E]>::len) else { return Ok(()) };
    let needed = each as u128 * npoints as u128;
    require!(
        len as u128 == needed,
        "{name} has length {len}; it must be {needed}, which is {each} for each of {npoints} points"
    );
    Ok(())
}

impl<T: Real> fmt::Debug for Harmonics<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Harmonics").field(&self.0.spectrum).field(&self.0.radial).finish()
    }
}
