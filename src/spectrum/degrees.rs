//! Operations that treat all orders of a degree alike: filters, the Laplacian and spectra.

use rustfft::num_complex::Complex64;

use super::{Number, Spectrum, check_len};
use crate::base::error::{Result, require};
use crate::base::memory;
use crate::kernel::Real;
use crate::options::Layout;

impl Spectrum {
    /// Multiplies each coefficient of degree l by `factors[l]`, in place. There are `lmax + 1` factors, which
    /// serve all `nfields` fields.
    ///
    /// ```
    /// use bfsht::{Layout, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(1, &Options::new().layout(Layout::Real))?;
    /// let mut a = [1.0_f64; 4];
    /// spectrum.filter(&[1.0, 0.5], 1, &mut a)?;
    /// assert!(a.iter().zip([1.0, 0.5, 0.5, 0.5]).all(|(a, b)| (a - b).abs() < 1e-14));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if a slice has the wrong length or a factor is not finite.
    pub fn filter<E: Number>(&self, factors: &[f64], nfields: usize, coefficients: &mut [E]) -> Result<()> {
        let (len, degrees) = (factors.len(), self.lmax + 1);
        require!(len == degrees, "factors has length {len}; it must be {degrees}, one for each degree");
        for (l, factor) in factors.iter().enumerate() {
            require!(factor.is_finite(), "factors[{l}] is {factor}; it must be finite");
        }
        self.map_by_degree(nfields, coefficients, |l, a| a * factors[l])
    }

    /// Applies the Laplacian of a sphere of this radius, the factor −l(l+1)/radius², in place.
    ///
    /// ```
    /// use bfsht::{Layout, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(1, &Options::new().layout(Layout::Real))?;
    /// let mut a = [1.0_f64; 4];
    /// spectrum.laplacian(1.0, 1, &mut a)?;
    /// assert!(a.iter().zip([0.0, -2.0, -2.0, -2.0]).all(|(a, b)| (a - b).abs() < 1e-14));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if the slice has the wrong length, or if the radius is not positive and finite.
    pub fn laplacian<E: Number>(&self, radius: f64, nfields: usize, coefficients: &mut [E]) -> Result<()> {
        check_radius(radius)?;
        self.map_by_degree(nfields, coefficients, |l, a| a * (eigenvalue(l) / radius) / radius)
    }

    /// Solves Poisson's equation on a sphere of this radius, in place. The mean of the input is ignored, and
    /// that of the output is 0.
    ///
    /// ```
    /// use bfsht::{Layout, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(1, &Options::new().layout(Layout::Real))?;
    /// let mut a = [1.0_f64; 4];
    /// spectrum.inverse_laplacian(1.0, 1, &mut a)?;
    /// assert!(a.iter().zip([0.0, -0.5, -0.5, -0.5]).all(|(a, b)| (a - b).abs() < 1e-14));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if the slice has the wrong length, or if the radius is not positive and finite.
    pub fn inverse_laplacian<E: Number>(
        &self,
        radius: f64,
        nfields: usize,
        coefficients: &mut [E],
    ) -> Result<()> {
        check_radius(radius)?;
        // The quotient may be computed before the choice is made, so it must not divide by 0.
        let solve = |l: usize, a: Complex64| a * (radius / eigenvalue(l.max(1))) * radius;
        self.map_by_degree(nfields, coefficients, |l, a| if l == 0 { Complex64::ZERO } else { solve(l, a) })
    }

    fn map_by_degree<E: Number>(
        &self,
        nfields: usize,
        coefficients: &mut [E],
        change: impl Fn(usize, Complex64) -> Complex64,
    ) -> Result<()> {
        let coefficients = self.scalars_mut(coefficients)?;
        self.check_batch("coefficients", coefficients.len(), nfields)?;
        for field in coefficients.chunks_exact_mut(self.len()) {
            if self.layout == Layout::Packed {
                self.map_packed(field, &change);
            } else {
                self.for_each_term(|l, m| {
                    self.set_term(field, l, m, self.term(field, l, m).map(|a| change(l, a)))
                });
                self.for_each_missing_order(|index| field[index] = E::Real::default());
            }
        }
        Ok(())
    }

    /// Each order is one run of coefficients, which the compiler can vectorise.
    fn map_packed<T: Real>(&self, field: &mut [T], change: impl Fn(usize, Complex64) -> Complex64) {
        for (wave, m) in self.orders().enumerate() {
            let terms = field[self.packed_range(wave..wave + 1)].as_chunks_mut::<2>().0.iter_mut().zip(m..);
            if m == 0 {
                terms.for_each(|(a, l)| *a = [T::narrow(change(l, a[0].widen().into()).re), T::zero()]);
            } else {
                for (a, l) in terms {
                    let changed = change(l, Complex64::new(a[0].widen(), a[1].widen()));
                    *a = [T::narrow(changed.re), T::narrow(changed.im)];
                }
            }
        }
    }

    /// Each degree's share of the mean of |f|² over the sphere: `lmax + 1` values for each field.
    ///
    /// It does not depend on the convention. The angular power spectrum of cosmology is 4π/(2l+1) times this.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Options, Spectrum};
    ///
    /// let options = Options::new().layout(Layout::Real).normalization(Normalization::FourPi);
    /// let (spectrum, mut power) = (Spectrum::new(1, &options)?, [0.0_f64; 2]);
    /// spectrum.power_into(1, &[3.0, 1.0, 0.0, 2.0], &mut power)?;
    /// assert!((power[0] - 9.0).abs() < 1e-13 && (power[1] - 5.0).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if a slice has the wrong length, and `OutOfMemory` if the system refuses memory.
    pub fn power_into<E: Number>(
        &self,
        nfields: usize,
        coefficients: &[E],
        power: &mut [E::Real],
    ) -> Result<()> {
        self.power(nfields, self.scalars(coefficients)?, power)
    }

    /// [`Self::power_into`] on scalars.
    #[doc(hidden)]
    pub fn power<T: Real>(&self, nfields: usize, coefficients: &[T], power: &mut [T]) -> Result<()> {
        self.check_batch("coefficients", coefficients.len(), nfields)?;
        self.sum_products(nfields, coefficients, coefficients, 1, power)
    }

    /// Each degree's share of the mean of a · conj(b) over the sphere: `lmax + 1` values for each pair of
    /// fields. They are complex in the complex layout, and real in the others.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Options, Spectrum};
    ///
    /// let options = Options::new().layout(Layout::Real).normalization(Normalization::FourPi);
    /// let (spectrum, mut power) = (Spectrum::new(1, &options)?, [0.0_f64; 2]);
    /// spectrum.cross_power_into(1, &[3.0, 1.0, 0.0, 2.0], &[1.0; 4], &mut power)?;
    /// assert!(power.iter().all(|power| (power - 3.0).abs() < 1e-13));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Spectrum::power_into`].
    pub fn cross_power_into<E: Number>(
        &self,
        nfields: usize,
        a: &[E],
        b: &[E],
        power: &mut [impl Number<Real = E::Real>],
    ) -> Result<()> {
        self.cross_power(nfields, self.scalars(a)?, self.scalars(b)?, self.value_scalars(power)?)
    }

    /// [`Self::cross_power_into`] on scalars.
    #[doc(hidden)]
    pub fn cross_power<T: Real>(&self, nfields: usize, a: &[T], b: &[T], power: &mut [T]) -> Result<()> {
        self.check_batch("a", a.len(), nfields)?;
        self.check_batch("b", b.len(), nfields)?;
        self.sum_products(nfields, a, b, self.value_len(), power)
    }

    /// The share of a packed coefficient in [`Self::power_into`], over the square of its size.
    #[cfg(feature = "mpi")]
    pub(crate) fn power_share(&self, l: usize, m: usize) -> f64 {
        if m == 0 { 0.5 * self.norm(l).powi(2) } else { self.norm(l).powi(2) }
    }

    /// The cross power, with `width` scalars of each complex result.
    fn sum_products<T: Real>(
        &self,
        nfields: usize,
        a: &[T],
        b: &[T],
        width: usize,
        power: &mut [T],
    ) -> Result<()> {
        let each = width * (self.lmax + 1);
        check_len("power", power.len(), nfields, each)?;
        let mut sums = memory::filled(self.lmax + 1, Complex64::ZERO)?;
        let pairs = a.chunks_exact(self.len()).zip(b.chunks_exact(self.len()));
        for ((a, b), power) in pairs.zip(power.chunks_exact_mut(each)) {
            sums.fill(Complex64::ZERO);
            // The mean of |P(l,m) exp(imφ)|² over the sphere is ½.
            self.for_each_term(|l, m| {
                let (a, b) = (self.term(a, l, m), self.term(b, l, m));
                sums[l] +=
                    (a.east * b.east.conj() + a.west * b.west.conj()) * (0.5 * self.unit(l, m).powi(2));
            });
            for (value, sum) in power.chunks_exact_mut(width).zip(&sums) {
                value.iter_mut().zip([sum.re, sum.im]).for_each(|(scalar, part)| *scalar = T::narrow(part));
            }
        }
        Ok(())
    }
}

/// Of the Laplacian on the unit sphere.
fn eigenvalue(l: usize) -> f64 {
    -(l as f64) * (l + 1) as f64
}

/// Refuses a radius that is not positive and finite.
pub(crate) fn check_radius(radius: f64) -> Result<()> {
    require!(radius.is_finite() && radius > 0.0, "radius is {radius:?}; it must be positive and finite");
    Ok(())
}
