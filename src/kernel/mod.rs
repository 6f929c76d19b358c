//! The inner loops. Each is written once, over the vectors of [`isa::simd::Simd`], and compiled for AVX-512,
//! for AVX2 with FMA, for NEON and for any processor, in double and single precision. [`Kernels`] picks at run time.
//!
//! | Module | What it does |
//! |---|---|
//! | [`isa`] | the vectors, the tuning and the table of compiled kernels of each instruction set |
//! | [`product`] | multiplies a small matrix with rows of a [`panel`], or with one vector |
//! | [`program`] | applies a compressed matrix as a list of such products |
//! | [`lowering`] | takes series of several orders to one base order |
//! | [`merge`] | lets one table serve both parities and two neighbouring orders |
//! | [`recurrence`] | sums the series of one order with no tables |
//! | [`fft`] | transforms a ring pair, and packs its Fourier coefficients |
//! | [`lanes`] | does both stages at small degrees, with ring pairs in the lanes |
//! | [`winds`] | takes series of spin 1 to scalar ones |
//! | [`transpose`] | copies fields out of an array with the field index fastest, and back |
//! | [`runs`] | copies a ring out of point blocks, and back |
//! | [`points`] | interpolates from rows of samples to scattered points |
//! | [`sheet`] | applies small matrices to many fields, with those in the lanes |
//! | [`rotation`] | rotates the coefficients of one degree |
//! | [`harmonics`] | computes and sums the harmonics at Cartesian points |
//! | [`octants`] | multiplies fields of small degrees, on one octant of a grid |
//! | [`wigner`] | sums series of Wigner's d over the degrees |
//! | [`qr`], [`wide`] | serve planning: the pivoted QR, and loops in double-double arithmetic |
//!
//! An `unsafe fn` here needs the instruction set of its vector type, and whatever its contract says. The
//! safe functions around them check those conditions.
//!
//! A kernel is compiled for an instruction set by being inlined into a function that has it. Without optimisation
//! (`build.rs` sets `optimised`) it is called instead, which gives the same results and compiles sooner.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, clippy::missing_safety_doc)]
// Index loops of constant length unroll into registers, where iterators and closures may not inline.
#![allow(clippy::needless_range_loop)]

pub mod fft;
pub mod harmonics;
pub mod isa;
pub mod lanes;
pub mod lowering;
pub mod merge;
pub mod octants;
pub mod panel;
pub mod points;
mod product;
pub mod program;
pub mod qr;
pub mod recurrence;
pub mod rotation;
pub mod runs;
pub mod sheet;
#[cfg(test)]
mod tests;
pub mod transpose;
pub mod wide;
pub mod wigner;
pub mod winds;

pub(crate) use self::isa::Compiled;
pub use self::isa::hints::{MemoryRange, prefetch, prefetch_all};
pub use self::isa::plain::vectorised;
pub use self::isa::table::{DoubleKernels, Kernels};
pub use self::isa::tuning::Stores;
pub use self::product::FRESH;
pub use self::product::quarters::QuarterFactors;

/// The type of a field's values: `f64` or `f32`.
///
/// Generic code can rely on `Copy`, `Default`, `Debug`, `Send`, `Sync` and the arithmetic and comparison
/// operators. Whatever else its private supertraits bring is not part of the interface.
#[allow(private_bounds, reason = "it keeps the kernels out of reach, and seals the trait")]
pub trait Real: Compiled {}
impl Real for f64 {}
impl Real for f32 {}

/// Whether a linear map is applied as it is, or transposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Transposed,
}

/// A kernel and its transpose.
pub struct Directed<F> {
    pub forward: F,
    pub transposed: F,
}

impl<F: Copy> Directed<F> {
    pub fn get(&self, direction: Direction) -> F {
        if direction == Direction::Forward { self.forward } else { self.transposed }
    }
}
