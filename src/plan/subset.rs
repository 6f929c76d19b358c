//! Transforms of some of a plan's harmonics.

use super::Plan;
use crate::arrays::{Footprint, RingSpectra, Stages, product};
use crate::base::error::{Result, fail, require};
use crate::call::{Extent, Quantity, Request};
use crate::kernel::Real;
use crate::options::{Layout, Operation};
use crate::spectrum::Spectrum;

/// The harmonics that one call of [`Plan::apply_subset`] takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Subset {
    top_degree: Option<usize>,
    order: Option<usize>,
}

impl Subset {
    /// All of them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only the degrees up to this one. The arrays stay as they are: higher degrees count as 0 in an input, whatever it
    /// holds there, and are set to 0 in an output.
    pub fn top_degree(self, top_degree: usize) -> Self {
        Self { top_degree: Some(top_degree), ..self }
    }

    /// Only the Legendre transform of order m.
    ///
    /// Each array then has one field after another with no gaps, whatever the plan's layout of arrays. A field's
    /// coefficients are the complex a(l, m) for l from m to `lmax`. In place of its grid values it has a complex F(m) for
    /// each ring, where f = F(0) + 2 Re Σ F(m) exp(imφ). Analysis inverts synthesis.
    pub fn order(self, m: usize) -> Self {
        Self { order: Some(m), ..self }
    }
}

impl<T: Real> Plan<T> {
    /// [`Plan::apply_to`] for some of the harmonics.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan, Quantity, Subset};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// // The degrees 2 to 7 of order 2, of which those above 5 are left out.
    /// let (series, subset) = ([1.0; 2 * 6], Subset::new().order(2).top_degree(5));
    /// let (mut on_rings, mut again) = ([0.0; 2 * 8], [0.0; 2 * 6]);
    /// plan.apply_subset(Operation::Synthesis, Quantity::Scalar, subset, 1, &[&series], &mut [&mut on_rings])?;
    /// plan.apply_subset(Operation::Analysis, Quantity::Scalar, subset, 1, &[&on_rings], &mut [&mut again])?;
    /// assert!((again[7] - 1.0).abs() < 1e-14 && again[8] == 0.0);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::apply_to`], and:
    /// - `InvalidArgument` if the top degree is above `lmax`, or the order is not one of the plan's.
    /// - `Unsupported` for one order of a quantity with eastward derivatives, in another layout than the packed one, or
    ///   of a plan that interpolates to its points.
    pub fn apply_subset(
        &self,
        operation: Operation,
        quantity: Quantity,
        subset: Subset,
        nfields: usize,
        inputs: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<()> {
        self.transform_subset(&Request::of_lists(operation, quantity, nfields, inputs, outputs)?, subset)
    }

    /// The lengths of an operation's input and output.
    pub(crate) fn subset_lengths(
        &self,
        operation: Operation,
        nfields: usize,
        subset: Subset,
    ) -> Result<[usize; 2]> {
        let Some(m) = subset.order else { return self.arrays.lengths(operation, nfields) };
        let Spectrum { lmax, mmax, order_step, layout, .. } = self.spectrum();
        require!(m <= mmax, "the order is {m}; it must be at most mmax, which is {mmax}");
        require!(
            m.is_multiple_of(order_step),
            "the order is {m}; it must be a multiple of the order step, {order_step}"
        );
        if layout != Layout::Packed {
            fail!(Unsupported, "the layout is {layout:?}; a transform of one order needs the packed one");
        }
        if self.points.is_some() {
            fail!(
                Unsupported,
                "the plan interpolates to its points; a transform of one order needs a plan on whole rings"
            );
        }
        Ok(operation
            .ordered(product(nfields, 2 * (lmax + 1 - m))?, product(nfields, 2 * self.grid().ring_count())?))
    }

    /// What an operation touches of each input and of each output.
    pub(crate) fn subset_footprints(
        &self,
        operation: Operation,
        nfields: usize,
        subset: Subset,
    ) -> Result<[Footprint; 2]> {
        match subset.order {
            Some(_) => Ok(self.subset_lengths(operation, nfields, subset)?.map(Footprint::whole)),
            None => self.footprints(operation, nfields),
        }
    }

    /// Checks a request that has the right number of arrays, and carries it out.
    pub(crate) fn transform_subset(&self, request: &Request<T>, subset: Subset) -> Result<()> {
        let Spectrum { lmax, order_step, .. } = self.spectrum();
        let lengths = self.subset_lengths(request.operation, request.nfields, subset)?;
        let top_degree = subset.top_degree.unwrap_or(lmax);
        require!(
            top_degree <= lmax,
            "the top degree is {top_degree}; it must be at most lmax, which is {lmax}"
        );
        let wave = subset.order.map(|m| [m / order_step]);
        let (stages, arrays) = match (&wave, request.quantity) {
            (None, _) => (Stages::Both, &self.arrays),
            (Some(_), quantity @ (Quantity::ScalarDerivatives { .. } | Quantity::WindDerivatives { .. })) => {
                fail!(
                    Unsupported,
                    "the quantity is {quantity:?}; the eastward derivative of one order is im / (r sin θ) times its values, \
                 so take Gradient or Winds"
                )
            }
            (Some(orders), _) => (
                Stages::Order(RingSpectra { orders, ring_count: self.grid().ring_count(), rings: None }),
                &self.plain_arrays,
            ),
        };
        request.check(lmax, lengths, &stages)?;
        self.run_extent(arrays, request, Extent { stages, top_degree })
    }
}
