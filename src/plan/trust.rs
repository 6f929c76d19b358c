//! How far the analysis of a plan or a grid can be trusted.

use super::Plan;
use crate::base::error::{Result, require};
use crate::base::float;
use crate::grid::{EXACT, Grid};
use crate::kernel::Real;
use crate::options::{Options, RingTruncation};
use crate::scattered;
use crate::spectrum::Spectrum;

/// The description warns of errors above this, or above the plan's tolerance if that is larger.
const WARNING_ERROR: f64 = 1e-6;

impl Grid {
    /// The highest degree at which analysis is exact, with all orders and the default options.
    ///
    /// Where analysis is a quadrature sum, as on reduced grids, it is the [trusted degree](Plan::trusted_degree) for an
    /// error of 1e-10, and takes as long to find. On HEALPix that is 0. It is `None` if the grid has no weights, or if
    /// they get even a constant wrong.
    ///
    /// ```
    /// use bfsht::{Equiangular, Grid};
    ///
    /// assert_eq!(Grid::gauss(64, 128)?.lmax()?, Some(63));
    /// assert_eq!(Grid::equiangular(Equiangular::Poles, 73, 144)?.lmax()?, Some(71));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `OutOfMemory` if the system refuses memory.
    pub fn lmax(&self) -> Result<Option<usize>> {
        let _float = float::Standard::enter();
        let spectrum = Spectrum::new(self.degree_bound()?, &Options::new())?;
        if self.as_scattered().is_some() {
            return scattered::trusted_degree(self, &spectrum, EXACT);
        }
        self.trusted_degree(spectrum.resolution(), RingTruncation::None, false, EXACT)
    }
}

impl<T: Real> Plan<T> {
    /// The highest degree L, up to `lmax`, to which analysis can be trusted: if a scalar field has no degree above
    /// L, its coefficients up to L come back with a relative error of at most about `error`. The plan's tolerance
    /// and rounding add to that.
    ///
    /// It is `lmax` where analysis is exact. It is `None` if analysis is refused, or gets even a constant wrong, as
    /// with weights that do not sum to 4π. The estimate takes about nlat · `lmax` operations. On
    /// scattered points it takes a plan and a transform, of at most twice `lmax`.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::octahedral(48)?, 95, &Options::new())?;
    /// assert!((47..63).contains(&plan.trusted_degree(1e-6)?.unwrap()));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if `error` is not above 0 and below 1, and `OutOfMemory` if the system refuses memory.
    #[inline(never)]
    pub fn trusted_degree(&self, error: f64) -> Result<Option<usize>> {
        let _float = float::Standard::enter();
        require!(error > 0.0 && error < 1.0, "the error is {error:e}; it must be above 0 and below 1");
        if self.points.is_some() {
            return scattered::trusted_degree(self.grid(), &self.spectrum(), error);
        }
        let (engine, resolution) = (&self.engine, self.engine.spectrum.resolution());
        engine.grid.trusted_degree(resolution, engine.ring_truncation, engine.plain_quadrature, error)
    }

    /// The last line of the description, with its line break in front, or nothing.
    pub(super) fn warning(&self) -> String {
        let _float = float::Standard::enter();
        let error = WARNING_ERROR.max(self.engine.recipe.tolerance);
        match (self.grid().weight_ratio(), self.trusted_degree(error)) {
            (Some(ratio), _) if (ratio - 1.0).abs() > error => format!(
                "\nwarning: the weights of all points sum to {ratio:.7} times 4 pi, so analysis is not exact at any \
                 degree; if the weights w of the rings sum to 2, point_weight must be 2 pi w / nlon"
            ),
            (_, Ok(Some(degree))) if degree < self.spectrum().lmax => format!(
                "\nwarning: analysis is not exact; it can be trusted to within {error:e} only up to degree {degree}"
            ),
            _ => String::new(),
        }
    }
}
