//! Transforms at scattered points.
//!
//! ```text
//! coefficients ─▶ gains of the orders ─▶ inner engine ─▶ great circles ─▶ window ─▶ the caller's order
//! ```
//!
//! The inner engine synthesizes on an equiangular grid, whose rings have twice the points that the orders need.
//! [`circles`] samples its great circles through the poles twice as finely too, and each point then takes a square of
//! those samples. The other operations are the transpose, with the points' weights or without.
//!
//! If the points are few, scalar fields take a dense [`Matrix`] instead.

mod call;
mod circles;
mod design;
mod interpolation;
mod regional;
mod run;
mod sampling;
mod sorted;
mod trust;

use std::sync::Arc;

pub use self::design::Design;
use self::interpolation::{FanWorkspace, PointInterpolation};
pub use self::regional::interpolation_options;
use self::run::PointScratch;
pub use self::sampling::Sampling;
pub(crate) use self::sampling::smooth;
pub use self::trust::trusted_degree;
use crate::arrays::{Arrays, Choices, Strides};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::reuse::Reusable;
use crate::base::team::Workspaces;
use crate::engine::Engine;
use crate::grid::{Grid, Scattered};
use crate::kernel::{Kernels, Real};
use crate::matrix::Matrix;
use crate::options::Options;
use crate::recipe::choose::check_limit;
use crate::recipe::outline::Outline;

/// What takes the place of an engine on a scattered grid, and on some regional ones.
pub struct PointEngine<T: Real> {
    pub grid: Grid,
    /// The same points as a scattered grid.
    listed: Grid,
    pub design: Design,
    /// For the packed layout on the equiangular grid. Its threads serve the rest too.
    pub inner: Arc<Engine<T>>,
    inner_arrays: Arrays,
    /// What each order is multiplied by, for the window to give it back.
    gains: Vec<T>,
    interpolation: PointInterpolation<T>,
    matrix: Option<Matrix<T>>,
    /// The first point that lies on a pole.
    pole: Option<usize>,
    scratch: Reusable<PointScratch<T>>,
    fans: Workspaces<FanWorkspace<T>>,
}

/// The points of a grid that is known to be scattered.
fn scattered(grid: &Grid) -> Scattered<'_> {
    grid.as_scattered().expect("the grid is scattered")
}

impl<T: Real> PointEngine<T> {
    pub fn new(grid: &Grid, lmax: usize, options: &Options) -> Result<Self> {
        let design = Design::choose::<T>(grid, lmax, options)?;
        let (bytes, inner) = (design.bytes::<T>(grid), design.inner::<T>(grid, options)?);
        check_limit(bytes, inner.bytes as f64, options)?;
        memory::headroom(bytes + inner.bytes)?;
        let outline = Outline::<T>::new(&inner.grid, lmax, &inner.options)?;
        options.report(0.0)?;
        Self::assemble(grid.try_clone()?, design, outline.kernels, || Engine::whole(outline, &inner.options))
    }

    /// For a design that was checked. The inner engine is made last, since it reports the progress to the end.
    pub fn assemble(
        grid: Grid,
        design: Design,
        kernels: &'static Kernels<T>,
        inner: impl FnOnce() -> Result<Engine<T>>,
    ) -> Result<Self> {
        let Design { spectrum, sampling, matrix } = design;
        let listed =
            if grid.is_regional() { grid.to_scattered(spectrum.order_step)? } else { grid.try_clone()? };
        let points = scattered(&listed);
        let interpolation = PointInterpolation::new(points, sampling, kernels)?;
        let matrix = matrix.map(|_| Matrix::new(&listed, spectrum, kernels)).transpose()?;
        let gains = memory::collect(sampling.gains(2 * sampling.circles, spectrum.mmax + 1).map(T::narrow))?;
        let (pole, inner) = (points.pole(), inner()?);
        let places = Arrays::plain(&inner.grid, &inner.spectrum)?.coefficients.places().clone();
        let choices = Choices {
            strides: Strides::new().ring_distance(sampling.ring_stride::<T>()),
            ..Choices::default()
        };
        let inner_arrays = Arrays::new(choices, places, &inner.grid, &inner.spectrum)?;
        let matrix = matrix.map(|matrix| matrix.for_pool(&inner.pool)).transpose()?;
        let fans = Workspaces::new(inner.pool.threads())?;
        let (inner, scratch) = (Arc::new(inner), Reusable::new());
        Ok(Self {
            grid,
            listed,
            design,
            inner,
            inner_arrays,
            gains,
            interpolation,
            matrix,
            pole,
            scratch,
            fans,
        })
    }

    pub fn estimate_bytes(grid: &Grid, lmax: usize, options: &Options) -> Result<usize> {
        let design = Design::choose::<T>(grid, lmax, options)?;
        Ok(design.bytes::<T>(grid) + design.inner::<T>(grid, options)?.bytes)
    }

    pub fn points(&self) -> Scattered<'_> {
        scattered(&self.listed)
    }

    /// The bytes that it holds, apart from scratch.
    pub fn bytes(&self) -> usize {
        self.design.bytes::<T>(&self.grid) + self.inner.bytes
    }

    /// A line for a plan's description, which goes on with the methods of the inner engine.
    pub fn description(&self) -> String {
        let Sampling { rings, circles, window, .. } = self.design.sampling;
        let matrix = self.design.matrix.map_or(String::new(), |shape| shape.description() + ", all else ");
        format!(
            "{matrix}by interpolation of width {} from {rings} rings of {} points, with\n",
            window.width,
            2 * circles
        )
    }
}
