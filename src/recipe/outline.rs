//! What is known of a plan before its recipe.

use super::model::CostModel;
use super::pairs::RingPairs;
use crate::base::error::{Result, fail};
use crate::grid::{Analysis, Grid, PointOrder};
use crate::kernel::{Kernels, Real};
use crate::options::{Options, RingTruncation};
use crate::spectrum::Spectrum;

/// The checked arguments of a plan.
pub struct Outline<'a, T: Real> {
    pub grid: &'a Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub plain_quadrature: bool,
    pub kernels: &'static Kernels<T>,
    pub model: CostModel,
    pub pairs: RingPairs,
}

impl<'a, T: Real> Outline<'a, T> {
    pub fn new(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Self> {
        if grid.as_scattered().is_some() {
            fail!(
                Unsupported,
                "the grid is scattered, so it has no rings to divide; give each part its own points"
            );
        }
        options.check()?;
        let (spectrum, ring_truncation) = (Spectrum::new(lmax, options)?, options.ring_truncation);
        let kernels = Kernels::select(options.kernel)?;
        let pairs = RingPairs::new(grid, &spectrum, ring_truncation)?;
        let (plain_quadrature, model) = (options.plain_quadrature, CostModel::new(kernels.tuning));
        Ok(Self { grid, spectrum, ring_truncation, plain_quadrature, kernels, model, pairs })
    }

    /// How it analyses, or as `Unsupported` the reason why it cannot.
    pub fn analysis(&self) -> Result<Analysis> {
        self.grid.analysis(self.spectrum.harmonics(), self.plain_quadrature)
    }

    /// The outline of a plan that is to be divided by orders and rings.
    pub fn to_divide(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Self> {
        let (outline, step) = (Self::new(grid, lmax, options)?, options.order_step);
        if step > 1 {
            fail!(Unsupported, "the order step is {step}; a plan for some of the orders needs a step of 1");
        }
        if grid.point_order() == PointOrder::Nested {
            fail!(Unsupported, "the grid is in NESTED order; a plan for some of the rings needs RING order");
        }
        Ok(outline)
    }

    /// The same outline with the rings that [`RingPairs::keep_rings`] took out.
    pub fn with_all_rings(&self) -> Result<Self> {
        Ok(Self { pairs: RingPairs::new(self.grid, &self.spectrum, self.ring_truncation)?, ..*self })
    }
}
