//! What is known of a plan before its recipe.

use super::model::CostModel;
use super::pairs::{FftTables, RingPairs};
use crate::base::error::{Result, fail};
use crate::grid::{Analysis, Grid, PointOrder};
use crate::kernel::{Kernels, Real};
use crate::options::{Options, RingTruncation};
use crate::spectrum::Spectrum;

/// Storing the tables of the FFTs takes about as long as making them on demand in so many transforms.
const FEW_TRANSFORMS: u64 = 4;

/// The checked arguments of a plan.
pub struct Outline<'a, T: Real> {
    pub grid: &'a Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub plain_quadrature: bool,
    pub kernels: &'static Kernels<T>,
    pub model: CostModel,
    pub pairs: RingPairs,
    /// Whether the memory limit may change its FFTs, and with them the rounding.
    pub adapts_ffts: bool,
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
        let mut pairs = RingPairs::new(grid, &spectrum, ring_truncation)?;
        let has_few = options.expected_transforms.is_some_and(|count| count <= FEW_TRANSFORMS);
        pairs.choose_ffts(kernels, if has_few { FftTables::OnDemand } else { FftTables::Stored });
        let (plain_quadrature, model) = (options.plain_quadrature, CostModel::new(kernels.tuning));
        Ok(Self {
            grid,
            spectrum,
            ring_truncation,
            plain_quadrature,
            kernels,
            model,
            pairs,
            adapts_ffts: true,
        })
    }

    /// Lets its FFTs make their tables on demand, which leaves the plan with almost none of them.
    pub fn drop_fft_tables(&mut self) {
        self.pairs.choose_ffts(self.kernels, FftTables::OnDemand);
    }

    /// How it analyses, or as `Unsupported` the reason why it cannot.
    pub fn analysis(&self) -> Result<Analysis> {
        self.grid.analysis(self.spectrum.resolution(), self.plain_quadrature)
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

    /// The same outline with the rings that [`RingPairs::keep_rings`] took out, and no choice of FFTs.
    pub fn with_all_rings(&self) -> Result<Self> {
        Ok(Self { pairs: RingPairs::new(self.grid, &self.spectrum, self.ring_truncation)?, ..*self })
    }
}
