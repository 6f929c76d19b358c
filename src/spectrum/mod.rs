//! Arrays of coefficients: their layouts and conventions, and what can be done to them without a grid.

mod convert;
mod cos_winds;
pub(crate) mod degrees;
mod evaluate;
mod functions;
pub(crate) mod layout;
mod number;
mod one_degree;
mod order_terms;
mod terms;

use std::f64::consts::{PI, SQRT_2};
use std::fmt;

pub use self::number::Number;
use crate::base::error::{Result, fail, require};
use crate::base::limits;
use crate::grid::Resolution;
use crate::options::{Kernel, Layout, Normalization, Options};

/// The truncation, layout and convention of an array of coefficients.
///
/// Its methods take slices of real or complex [`Number`]s, in which the fields of a batch follow one another.
///
/// ```
/// let spectrum = bfsht::Spectrum::new(3, &bfsht::Options::new())?;
/// assert_eq!((spectrum.count(), spectrum.len()), (10, 20));
/// assert_eq!(spectrum.index(2, 1)?, 5);
/// assert_eq!(spectrum.degree_order(5)?, (2, 1));
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Spectrum {
    pub(crate) lmax: usize,
    pub(crate) mmax: usize,
    pub(crate) order_step: usize,
    pub(crate) layout: Layout,
    pub(crate) normalization: Normalization,
    pub(crate) condon_shortley: bool,
    /// The instruction set of [`Spectrum::evaluate_into`]. It says nothing of the array, so it is neither compared
    /// nor printed.
    kernel: Kernel,
}

impl PartialEq for Spectrum {
    fn eq(&self, other: &Self) -> bool {
        let described =
            |&Self { lmax, mmax, order_step, layout, normalization, condon_shortley, kernel: _ }: &Self| {
                (lmax, mmax, order_step, layout, normalization, condon_shortley)
            };
        described(self) == described(other)
    }
}

impl fmt::Debug for Spectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Spectrum");
        fields.field("lmax", &self.lmax).field("mmax", &self.mmax);
        if self.order_step > 1 {
            fields.field("order_step", &self.order_step);
        }
        fields
            .field("layout", &self.layout)
            .field("normalization", &self.normalization)
            .field("condon_shortley", &self.condon_shortley)
            .finish()
    }
}

impl Spectrum {
    /// Coefficients up to degree `lmax`, with the highest order, order step, layout, normalization and phase of `options`.
    ///
    /// ```
    /// let spectrum = bfsht::Spectrum::new(3, &bfsht::Options::new().mmax(1))?;
    /// assert_eq!(spectrum.count(), 4 + 3);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if `mmax` is above `lmax` or the order step is 0, and `TooLarge` if `lmax` or the step is
    /// beyond the library's limit.
    pub fn new(lmax: usize, options: &Options) -> Result<Self> {
        limits::check("lmax", lmax, limits::DEGREE)?;
        if (lmax + 1).checked_mul(2 * (lmax + 1)).is_none() {
            fail!(TooLarge, "lmax is {lmax}; its coefficients cannot be addressed on this machine");
        }
        let mmax = options.mmax.unwrap_or(lmax);
        require!(mmax <= lmax, "mmax is {mmax}; it must be at most lmax, which is {lmax}");
        options.check_order_step()?;
        let Options { order_step, layout, normalization, condon_shortley, kernel, .. } = *options;
        Ok(Self { lmax, mmax, order_step, layout, normalization, condon_shortley, kernel })
    }

    /// The highest degree.
    pub fn lmax(&self) -> usize {
        self.lmax
    }

    /// The highest order.
    pub fn mmax(&self) -> usize {
        self.mmax
    }

    /// Only the multiples of this, up to `mmax`, are orders.
    pub fn order_step(&self) -> usize {
        self.order_step
    }

    /// The orders that exist. The index of one among them is its **wave**: its number of periods along a ring.
    pub(crate) fn orders(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.mmax + 1).step_by(self.order_step)
    }

    pub(crate) fn waves(&self) -> usize {
        self.mmax / self.order_step + 1
    }

    pub(crate) fn has_order(&self, m: usize) -> bool {
        m <= self.mmax && m.is_multiple_of(self.order_step)
    }

    /// Whether some degree lacks one of its orders.
    pub(crate) fn lacks_orders(&self) -> bool {
        self.mmax < self.lmax || self.order_step > 1
    }

    /// Where each coefficient lies.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The normalization of the harmonics.
    pub fn normalization(&self) -> Normalization {
        self.normalization
    }

    /// Whether harmonics of order m > 0 carry the phase (−1)^m.
    pub fn condon_shortley(&self) -> bool {
        self.condon_shortley
    }

    pub(crate) fn resolution(&self) -> Resolution {
        Resolution { lmax: self.lmax, mmax: self.mmax, order_step: self.order_step }
    }

    /// Checks that a buffer holds the coefficients of `nfields` fields.
    pub(crate) fn check_batch(&self, name: &str, len: usize, nfields: usize) -> Result<()> {
        check_len(name, len, nfields, self.len())
    }

    /// The scalars of one value of a field: 2 if the fields are complex, else 1.
    pub(crate) fn value_len(&self) -> usize {
        if self.layout == Layout::Complex { 2 } else { 1 }
    }

    /// The factor N in Y(l,m) = N · phase · P(l,|m|)(cos θ) · exp(imφ).
    pub(crate) fn norm(&self, l: usize) -> f64 {
        match self.normalization {
            Normalization::Orthonormal => (0.5 / PI).sqrt(),
            Normalization::FourPi => SQRT_2,
            Normalization::Schmidt => (2.0 / (2 * l + 1) as f64).sqrt(),
            Normalization::Legendre => 1.0,
        }
    }
}

/// Checks that a buffer holds `nfields` times `each` scalars.
fn check_len(name: &str, len: usize, nfields: usize, each: usize) -> Result<()> {
    let needed = nfields as u128 * each as u128;
    require!(
        len as u128 == needed,
        "{name} has length {len}; it must be {needed}, which is {each} scalars for each of {nfields} fields"
    );
    Ok(())
}
