//! Fast spherical harmonic transforms by the butterfly scheme.
//!
//! Describe a [`Grid`], build a [`Plan`] for it once, and apply the plan as often as you like:
//!
//! ```
//! use bfsht::{Grid, Operation, Options, Plan};
//!
//! let plan: Plan = Plan::new(&Grid::gauss(64, 128)?, 63, &Options::new())?;
//! let field = vec![1.0; plan.grid_len(1)?];
//! let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
//! plan.apply(Operation::Analysis, 1, &field, &mut coefficients)?;
//! assert!((coefficients[0] - (4.0 * std::f64::consts::PI).sqrt()).abs() < 1e-14);
//! # Ok::<(), bfsht::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | transform scalars, winds and spin fields | [`Plan`], [`Operation`], [`Strides`] |
//! | choose conventions, accuracy, threads and memory | [`Options`] |
//! | index, convert, filter and evaluate coefficients | [`Spectrum`] |
//! | run the two stages on subsets | [`Partition`], [`PartialPlan`]; with the feature `mpi`, `DistributedPlan` |
//! | transform one order, or compress any matrix | [`Butterfly`], [`NodeChange`], [`legendre_quadrature`], [`Interpolative`] |
//!
//! The manual is in the package's `docs` folder: `rust.md` is the guide, and `conventions.md` defines the numbers.

mod base;
mod butterfly;
mod capi;
mod engine;
#[cfg(test)]
mod forced_kernel_tests;
mod grid;
mod id;
mod kernel;
mod lapack;
mod legendre;
#[cfg(feature = "mpi")]
mod mpi;
mod options;
mod plan;
mod recipe;
mod spectrum;
mod stage;

#[cfg(feature = "mpi")]
pub use self::mpi::{DistributedPlan, Space};
pub use base::error::{Error, ErrorKind, Result};
#[cfg(feature = "timers")]
#[doc(hidden)]
pub use base::timers;
pub use butterfly::{Butterfly, Statistics};
pub use engine::{Operation, Strides};
pub use grid::{Equiangular, Grid};
pub use id::Interpolative;
pub use kernel::Real;
pub use legendre::mixing::NodeChange;
pub use legendre::quadrature::{Parity, Quadrature, legendre_quadrature};
/// The version of `ndarray` that the interface uses, and will keep.
pub use ndarray;
/// The complex numbers of `num-complex` 0.4, which the interface uses and will keep.
pub use num_complex::Complex;
pub use options::{Kernel, Layout, Method, Normalization, Options, RingTruncation};
#[cfg(feature = "timers")]
#[doc(hidden)]
pub use plan::fitting;
pub use plan::{Convergence, Element, PartialPlan, Plan};
pub use recipe::partition::{Load, Partition};
pub use spectrum::Spectrum;

/// The guide's samples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustGuide;
