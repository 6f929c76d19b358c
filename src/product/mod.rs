//! Exact products of fields, and the integrals of three harmonics from which they could be summed.
//!
//! A coefficient of a product is the integral of three series. Its integrand is a polynomial, whose degree is the sum
//! of theirs, so a large enough Gauss grid gives it exactly. Which way is taken to that grid depends on the spectra
//! alone, so a field's bits do not depend on its batch.

mod gaunt;
mod on_grid;
mod small;
mod three_j;

use std::fmt;
use std::sync::Arc;

use self::on_grid::GridProduct;
use self::small::SmallProduct;
pub use self::three_j::wigner_3j;
use crate::base::error::{Result, require};
use crate::base::float;
use crate::kernel::Real;
use crate::options::{Layout, Options};
use crate::spectrum::{Number, Spectrum};

/// Up to this sum of the three degrees, real fields are quicker without plans.
const SMALL_DEGREES: usize = 72;

/// The pointwise product of two fields, on their coefficients, in double or single precision.
///
/// The result is exact for every degree that its spectrum has: nothing is aliased. It is immutable, and many threads
/// may apply it at once. Clones share their tables, and repeating a call allocates nothing.
///
/// ```
/// use bfsht::{Layout, Normalization, Options, Product, Spectrum};
///
/// let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt);
/// let (factor, result) = (Spectrum::new(1, &options)?, Spectrum::new(2, &options)?);
/// let product: Product = Product::new(&factor, &factor, &result, &options)?;
/// // z² = (1 + 2 P₂(z)) / 3.
/// let (z, mut square) = ([0.0, 0.0, 1.0, 0.0], [0.0; 9]);
/// product.apply_into(1, &z, &z, &mut square)?;
/// assert!((square[0] - 1.0 / 3.0).abs() < 1e-15 && (square[6] - 2.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone)]
pub struct Product<T: Real = f64> {
    spectra: [Spectrum; 3],
    way: Arc<Way<T>>,
}

#[expect(clippy::large_enum_variant, reason = "there is one, behind a pointer")]
enum Way<T: Real> {
    Small(SmallProduct<T>),
    OnGrid(GridProduct<T>),
}

/// The highest degree and the highest wave of the integrand.
#[derive(Clone, Copy)]
struct Degrees {
    total: usize,
    waves: usize,
}

impl Degrees {
    /// The fewest Gauss rings that integrate it.
    fn rings(self) -> usize {
        self.total / 2 + 1
    }
}

impl<T: Real> Product<T> {
    /// Prepares products of fields of the spectra `a` and `b`.
    ///
    /// The three spectra may differ in anything but their order step. If a factor has the complex layout, so must the
    /// result. The options are those of a [`Plan`](crate::Plan), apart from what the spectra describe.
    ///
    /// # Errors
    /// `InvalidArgument` if the spectra do not suit each other, and those of [`Plan::new`](crate::Plan::new).
    #[inline(never)]
    pub fn new(a: &Spectrum, b: &Spectrum, result: &Spectrum, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        options.check()?;
        let spectra = [*a, *b, *result];
        let steps = spectra.map(|spectrum| spectrum.order_step);
        require!(steps == [steps[0]; 3], "the order steps are {steps:?}; those of a product must be equal");
        let is_complex = result.layout == Layout::Complex;
        require!(
            is_complex || (a.layout != Layout::Complex && b.layout != Layout::Complex),
            "the result's layout is {:?}; with a complex factor it must be complex",
            result.layout
        );
        let degrees = Degrees {
            total: spectra.iter().map(Spectrum::lmax).sum(),
            waves: spectra.iter().map(|spectrum| spectrum.waves() - 1).sum(),
        };
        let way = if degrees.total <= SMALL_DEGREES && !is_complex {
            Way::Small(SmallProduct::new(&spectra, degrees, options)?)
        } else {
            Way::OnGrid(GridProduct::new(&spectra, degrees, options)?)
        };
        Ok(Self { spectra, way: Arc::new(way) })
    }

    /// The spectra of the two factors and of the result.
    pub fn spectra(&self) -> [Spectrum; 3] {
        self.spectra
    }

    /// Multiplies each of the `nfields` fields of `a` by the same one of `b`.
    ///
    /// # Errors
    /// - `InvalidArgument` if a slice has the wrong length. The output is then untouched.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    pub fn apply_into(
        &self,
        nfields: usize,
        a: &[impl Number<Real = T>],
        b: &[impl Number<Real = T>],
        output: &mut [impl Number<Real = T>],
    ) -> Result<()> {
        let [first, second, result] = &self.spectra;
        self.apply(nfields, [first.scalars(a)?, second.scalars(b)?], result.scalars_mut(output)?)
    }

    #[inline(never)]
    fn apply(&self, nfields: usize, factors: [&[T]; 2], output: &mut [T]) -> Result<()> {
        let _float = float::Standard::enter();
        self.spectra[0].check_batch("a", factors[0].len(), nfields)?;
        self.spectra[1].check_batch("b", factors[1].len(), nfields)?;
        self.spectra[2].check_batch("output", output.len(), nfields)?;
        match &*self.way {
            _ if nfields == 0 => Ok(()),
            Way::Small(product) => product.run(&self.spectra, factors, output),
            Way::OnGrid(product) => product.run(&self.spectra, factors, output),
        }
    }
}

impl<T: Real> fmt::Debug for Product<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Product").field(&self.spectra).finish()
    }
}
