//! The engine behind every kind of plan: the Legendre stage for some blocks of orders, and the Fourier stage for
//! some rings. A whole plan has all of both.
//!
//! [`run`] takes a batch through the stages, pass by pass. What happens between them is up to an
//! [`exchange::Exchange`]. A distributed plan calls the same stages in an order of its own, to overlap its messages.

pub mod arrays;
mod build;
pub mod call;
pub mod exchange;
pub mod interleaved;
mod lanes;
mod orders;
mod quantity;
mod rings;
mod route;
pub mod run;
mod series;
pub mod team;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::arrays::Strides;
pub use self::quantity::Quantity;
use self::route::Geometry;
use self::team::Workspaces;
use crate::base::error::Result;
use crate::base::threads::Pool;
use crate::grid::Grid;
use crate::kernel::{Kernels, Real};
use crate::legendre::roots::Roots;
pub use crate::options::Operation;
use crate::options::RingTruncation;
use crate::recipe::Recipe;
use crate::recipe::pairs::RingPair;
use crate::spectrum::Spectrum;
use crate::stage::fourier::FourierStage;
use crate::stage::lanes::LaneStages;
use crate::stage::legendre::LegendreStage;
use crate::stage::legendre::resample::Resampler;
use crate::stage::legendre::task::Scale;

pub struct Engine<T: Real> {
    pub grid: Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub plain_quadrature: bool,
    pub kernels: &'static Kernels<T>,
    pub recipe: Recipe,
    /// The blocks of its Legendre stage, ascending.
    pub blocks: Vec<usize>,
    /// Every ring pair of the grid, with only the rings of its Fourier stage.
    pub pairs: Vec<RingPair>,
    /// The pairs outside these have none of those rings.
    band: Range<usize>,
    pub legendre: LegendreStage<T>,
    fourier: FourierStage<T>,
    /// What takes the place of the stages on the path for small degrees, except for a Fourier stage that runs alone.
    lanes: Option<LaneStages<T>>,
    /// What analysis needs beyond the ring weights, or why the grid allows none.
    resampler: Result<Option<Resampler>>,
    scales: Scales<T>,
    roots: Roots,
    geometry: Geometry,
    pub pool: Pool,
    workspaces: Workspaces<T>,
    bytes: usize,
}

/// The factors of the degrees.
struct Scales<T> {
    synthesis: Scale<T>,
    analysis: Scale<T>,
    ones: Scale<T>,
}

impl<T: Real> Engine<T> {
    /// The bytes that it holds, apart from scratch. Those of its FFTs are estimated.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
