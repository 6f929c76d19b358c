//! Conversion between conventions, layouts and truncations.

use super::{Number, Spectrum};
use crate::base::error::Result;
use crate::kernel::Real;

impl Spectrum {
    /// Rewrites `nfields` fields of this spectrum as coefficients of the same functions in the spectrum `to`.
    ///
    /// Degrees and orders that `to` lacks are dropped, and those that only it has are 0. A real field becomes
    /// a complex one with no imaginary part; of a complex field, the packed and real layouts keep the real
    /// part.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Options, Spectrum};
    ///
    /// let ifs = Options::new().normalization(Normalization::FourPi).condon_shortley(false);
    /// let (packed, real) = (Spectrum::new(1, &ifs)?, Spectrum::new(0, &ifs.clone().layout(Layout::Real))?);
    /// let mut mean = [0.0];
    /// packed.convert_into(&real, 1, &[288.0, 0.0, 5.0, 0.0, 1.0, 2.0], &mut mean)?;
    /// assert_eq!(mean, [288.0]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if a slice does not hold exactly `nfields` fields of its spectrum.
    pub fn convert_into<E: Number>(
        &self,
        to: &Spectrum,
        nfields: usize,
        input: &[E],
        output: &mut [impl Number<Real = E::Real>],
    ) -> Result<()> {
        self.convert(to, nfields, self.scalars(input)?, to.scalars_mut(output)?)
    }

    /// [`Self::convert_into`] on scalars.
    #[doc(hidden)]
    #[inline(never)]
    pub fn convert<T: Real>(
        &self,
        to: &Spectrum,
        nfields: usize,
        input: &[T],
        output: &mut [T],
    ) -> Result<()> {
        self.check_batch("input", input.len(), nfields)?;
        to.check_batch("output", output.len(), nfields)?;
        let common = Self { lmax: self.lmax.min(to.lmax), mmax: self.mmax.min(to.mmax), ..*to };
        for (source, target) in input.chunks_exact(self.len()).zip(output.chunks_exact_mut(to.len())) {
            target.fill(T::zero());
            common.for_each_term(|l, m| {
                if self.has_order(m) {
                    let factor = self.unit(l, m) / to.unit(l, m);
                    to.set_term(target, l, m, self.term(source, l, m).map(|a| a * factor));
                }
            });
        }
        Ok(())
    }
}
