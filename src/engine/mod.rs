//! The engine behind every kind of plan: the Legendre stage for some blocks of orders, and the Fourier stage for
//! some rings. A whole plan has all of both.
//!
//! [`build`] makes it, and a [`Runner`] takes a batch through one of its two paths, pass by pass.

mod build;
mod run;
#[cfg(test)]
mod tests;

use self::run::CallScratch;
#[cfg(feature = "mpi")]
pub use self::run::Runner;
pub use self::run::Step;
use crate::base::reuse::Reusable;
use crate::base::threads::Pool;
use crate::blocks::Blocks;
use crate::call::{Factors, Geometry};
use crate::grid::Grid;
use crate::kernel::{Kernels, Real};
use crate::lanes::Lanes;
use crate::options::RingTruncation;
use crate::recipe::Recipe;
use crate::spectrum::Spectrum;

pub struct Engine<T: Real> {
    pub grid: Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub plain_quadrature: bool,
    pub kernels: &'static Kernels<T>,
    pub recipe: Recipe,
    /// The blocks of its Legendre stage, ascending.
    pub held: Vec<usize>,
    /// Beside lanes, the blocks have no tables, and serve the calls that those cannot.
    pub blocks: Blocks<T>,
    lanes: Option<Lanes<T>>,
    factors: Factors<T>,
    geometry: Geometry,
    pub pool: Pool,
    scratch: Reusable<CallScratch<T>>,
    /// What it holds, apart from scratch. Those of its FFTs are estimated.
    pub bytes: usize,
}
