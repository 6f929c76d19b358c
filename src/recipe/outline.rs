//! What is known of a plan before its recipe.

use super::model::CostModel;
use super::pairs::RingPairs;
use crate::base::error::{Result, fail};
use crate::grid::Grid;
use crate::kernel::{Kernels, Real};
use crate::options::{Options, RingTruncation};
use crate::spectrum::Spectrum;

/// The checked arguments of a plan.
pub struct Outline<'a, T: Real> {
    pub grid: &'a Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub kernels: &'static Kernels<T>,
    pub model: CostModel,
    pub pairs: RingPairs,
}

impl<'a, T: Real> Outline<'a, T> {
    pub fn new(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Self> {
        options.check()?;
        let (spectrum, ring_truncation) = (Spectrum::new(lmax, options)?, options.ring_truncation);
        let kernels = Kernels::select(options.kernel)?;
        let pairs = RingPairs::new(grid, &spectrum, ring_truncation)?;
        Ok(Self { grid, spectrum, ring_truncation, kernels, model: CostModel::new(kernels.tuning), pairs })
    }

    /// The outline of a plan that is to be divided by orders and rings.
    pub fn to_divide(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Self> {
        let (outline, step) = (Self::new(grid, lmax, options)?, options.order_step);
        if step > 1 {
            fail!(Unsupported, "the order step is {step}; a plan for some of the orders needs a step of 1");
        }
        Ok(outline)
    }

    /// The same outline with the rings that [`RingPairs::keep_rings`] took out.
    pub fn with_all_rings(&self) -> Result<Self> {
        Ok(Self { pairs: RingPairs::new(self.grid, &self.spectrum, self.ring_truncation)?, ..*self })
    }
}
