//! Fast spherical harmonic transforms by the butterfly scheme.
//!
//! Describe a [`Grid`], build a [`Plan`] for it once, and apply the plan as often as you like:
//!
//! ```
//! use bfsht::ndarray::{Array1, Array2};
//! use bfsht::{Complex, Grid, Options, Plan};
//!
//! // 16 latitudes and 32 longitudes, and the harmonics up to degree 15.
//! let plan: Plan = Plan::new(&Grid::gauss(16, 32)?, 15, &Options::new())?;
//! let mut coefficients = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
//! coefficients[plan.spectrum().index(3, 2)?] = Complex::new(1.0, -0.5); // degree 3, order 2
//!
//! let mut field = Array2::<f64>::zeros((16, 32));
//! plan.synthesize_into(&coefficients, &mut field)?;
//! let mut again = Array1::<Complex<f64>>::zeros(coefficients.len());
//! plan.analyze_into(&field, &mut again)?;
//! assert!((again - coefficients).iter().all(|difference| difference.norm() < 1e-13));
//! # Ok::<(), bfsht::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | transform `ndarray` arrays | [`Plan::apply_views`], [`Plan::apply_to_views`], [`Plan::least_squares_views`] |
//! | transform plain slices | [`Plan::apply`], [`Operation`]; for any [`Quantity`], [`Plan::apply_to`] |
//! | use a model's own arrays | [`Strides`], [`Plan::with_latitude_fastest`], [`Plan::with_point_blocks`], [`Plan::with_coefficient_places`] |
//! | choose conventions, accuracy, threads and memory | [`Options`] |
//! | index, convert, filter and evaluate coefficients | [`Spectrum`] |
//! | rotate coefficients | [`Rotation`], [`euler_angles`], [`wigner_d`], [`real_rotation_matrix`] |
//! | take harmonics at Cartesian points, and multipole moments | [`Harmonics`] |
//! | multiply fields | [`Product`], [`Spectrum::gaunt`], [`wigner_3j`] |
//! | transform functions of an orientation, and align two fields | [`So3`] |
//! | run the two stages on subsets | [`Partition`], [`PartialPlan`]; with the feature `mpi`, `DistributedPlan` |
//! | transform one order, or compress any matrix | [`Butterfly`], [`NodeChange`], [`legendre_quadrature`], [`Interpolative`] |
//!
//! The manual is in the package's `docs` folder: `rust.md` is the guide, and `conventions.md` defines the numbers.

mod arrays;
mod base;
mod blocks;
mod butterfly;
mod call;
mod capi;
mod engine;
#[cfg(test)]
mod forced_kernel_tests;
mod grid;
#[cfg(test)]
mod guard_page_tests;
mod harmonics;
mod id;
mod kernel;
mod lanes;
mod lapack;
mod legendre;
mod matrix;
#[cfg(feature = "mpi")]
mod mpi;
mod options;
mod plan;
mod product;
mod recipe;
mod rotation;
mod scattered;
mod series;
mod so3;
mod spectrum;

#[cfg(feature = "mpi")]
pub use self::mpi::{DistributedPlan, Division, Space, Stretch};
pub use arrays::Strides;
pub use base::error::{Error, ErrorKind, Result};
#[cfg(feature = "timers")]
#[doc(hidden)]
pub use base::timers;
pub use butterfly::{Butterfly, Statistics};
pub use call::Quantity;
pub use grid::{Equiangular, Grid};
pub use harmonics::Harmonics;
pub use id::Interpolative;
pub use kernel::Real;
pub use legendre::mixing::NodeChange;
pub use legendre::quadrature::{Parity, Quadrature, legendre_quadrature};
/// The version of `ndarray` that the interface uses, and will keep.
pub use ndarray;
/// The complex numbers of `num-complex` 0.4, which the interface uses and will keep.
pub use num_complex::Complex;
pub use options::{Kernel, Layout, Method, Normalization, Operation, Options, Radial, RingTruncation};
#[cfg(feature = "timers")]
#[doc(hidden)]
pub use plan::fitting;
pub use plan::{AnyPlan, Convergence, Element, PartialPlan, Plan, Subset};
pub use product::{Product, wigner_3j};
pub use recipe::partition::{Load, Partition};
pub use rotation::{Rotation, euler_angles, real_rotation_matrix, wigner_d};
pub use so3::So3;
pub use spectrum::{Number, Spectrum};

/// The guide's samples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustGuide;
