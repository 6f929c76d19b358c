//! The choices that shape a plan or a butterfly.

use std::fmt;
use std::sync::Arc;

use crate::base::error::{Result, fail, require};
use crate::base::limits;
use crate::base::threads::Pool;

/// How the sums over degrees are computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever method, or mixture, a deterministic cost model expects to be fastest.
    #[default]
    Auto,
    /// Tables compressed by the butterfly scheme.
    Butterfly,
    /// The three-term recurrence, with no tables.
    Recurrence,
    /// Uncompressed tables.
    Dense,
}

/// The instruction set of the inner loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest that this processor has.
    #[default]
    Auto,
    /// AVX-512.
    Avx512,
    /// AVX2 with FMA.
    Avx2,
    /// BLAS and portable loops, for any processor.
    Blas,
    /// NEON, on 64-bit ARM.
    Neon,
}

/// The factor N in Y(l,m) = N · phase · P(l,|m|)(cos θ) · exp(imφ), with P orthonormal on (−1, 1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// 1/√(2π), as in ducc0, SHTns and healpy.
    #[default]
    Orthonormal,
    /// √2, as in IFS, GRIB and SHTOOLS.
    FourPi,
    /// √(2/(2l+1)), as in geomagnetism.
    Schmidt,
    /// 1, as in Tygert's paper.
    Legendre,
}

/// Where each coefficient lies in its array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Real fields; complex coefficients for m ≥ 0, at m(2·lmax+1−m)/2 + l.
    #[default]
    Packed,
    /// Real fields; real coefficients at l(l+1)+m.
    Real,
    /// Complex fields; complex coefficients at l(l+1)+m.
    Complex,
}

/// How [`Harmonics`](crate::Harmonics) depend on a point's distance r from the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radial {
    /// Y(l,m) of the point's direction.
    None,
    /// r^l Y(l,m), a polynomial, which is defined at the origin too.
    Regular,
    /// r^(−l−1) Y(l,m).
    Irregular,
}

/// What becomes of orders that a ring is too short to carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RingTruncation {
    /// They are folded onto the ring, which gives the series' exact value at each point.
    #[default]
    None,
    /// They are dropped by the rule of IFS and ecTrans.
    Ifs,
}

/// Which way a transform goes.
///
/// Adjoints are for the plain sum over grid points and the plain sum over coefficients, in which the packed
/// layout counts each m > 0 twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// From coefficients to grid values.
    Synthesis,
    /// From grid values to coefficients.
    Analysis,
    /// From grid values to coefficients: a(l,m) = Σ f conj(Y(l,m)).
    AdjointSynthesis,
    /// From coefficients to grid values.
    AdjointAnalysis,
}

impl Operation {
    pub(crate) fn makes_grid(self) -> bool {
        matches!(self, Self::Synthesis | Self::AdjointAnalysis)
    }

    /// What belongs to its input and to its output.
    pub(crate) fn ordered<A>(self, coefficients: A, grid: A) -> [A; 2] {
        if self.makes_grid() { [coefficients, grid] } else { [grid, coefficients] }
    }

    /// Whether it is analysis or its adjoint.
    pub(crate) fn integrates(self) -> bool {
        matches!(self, Self::Analysis | Self::AdjointAnalysis)
    }
}

/// A callback that takes the fraction done and says whether to go on.
#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(f64) -> bool + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// Options for plans and butterflies. They are checked when they are used.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) kernel: Kernel,
    pub(crate) tolerance: f64,
    pub(crate) threads: usize,
    pub(crate) openmp: bool,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) expected_transforms: Option<u64>,
    pub(crate) mmax: Option<usize>,
    pub(crate) order_step: usize,
    pub(crate) normalization: Normalization,
    pub(crate) condon_shortley: bool,
    pub(crate) layout: Layout,
    pub(crate) ring_truncation: RingTruncation,
    pub(crate) plain_quadrature: bool,
    pub(crate) progress: Option<Progress>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            kernel: Kernel::Auto,
            tolerance: 1e-14,
            threads: 1,
            openmp: false,
            memory_limit: None,
            expected_transforms: None,
            mmax: None,
            order_step: 1,
            normalization: Normalization::Orthonormal,
            condon_shortley: true,
            layout: Layout::Packed,
            ring_truncation: RingTruncation::None,
            plain_quadrature: false,
            progress: None,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces a method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Forces an instruction set. One that the processor lacks is an error.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The accuracy of the tables, 1e-14 by default. From 1e-14 to 1e-3, a result's error is at most 5 times
    /// this, relative to the field in the 2-norm over the sphere. Rounding sets a floor, which is higher in
    /// single precision.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Threads for planning and applying. With 1, the default, none is started; 0 means all that this
    /// process may use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether those threads are the ones of the process's OpenMP runtime, if it has one. A count of 0 then means what
    /// the program has set for its own parallel regions. By default a plan starts threads of its own.
    pub fn openmp(self, openmp: bool) -> Self {
        Self { openmp, ..self }
    }

    /// The most bytes that a plan may hold. The default is half of this process's share of the machine's or the
    /// container's memory, which the ranks of an MPI job on one node divide equally.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// How many fields the plan will transform in its life, so that [`Method::Auto`] can weigh the time of
    /// building tables against what they save. By default their number is unlimited.
    pub fn expected_transforms(self, count: u64) -> Self {
        Self { expected_transforms: Some(count), ..self }
    }

    /// The highest order; `lmax` by default.
    pub fn mmax(self, mmax: usize) -> Self {
        Self { mmax: Some(mmax), ..self }
    }

    /// Keeps only the orders 0, `step`, 2 · `step`, … up to `mmax`, as SHTns's `mres` does; 1 by default. The packed
    /// layout holds just those, and the points of each ring span 2π / `step` of longitude.
    pub fn order_step(self, step: usize) -> Self {
        Self { order_step: step, ..self }
    }

    /// The normalization of the harmonics.
    pub fn normalization(self, normalization: Normalization) -> Self {
        Self { normalization, ..self }
    }

    /// Whether harmonics of order m > 0 carry the phase (−1)^m. By default they do.
    pub fn condon_shortley(self, condon_shortley: bool) -> Self {
        Self { condon_shortley, ..self }
    }

    /// The layout of the coefficients.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The treatment of short rings.
    pub fn ring_truncation(self, ring_truncation: RingTruncation) -> Self {
        Self { ring_truncation, ..self }
    }

    /// Whether analysis is the sum with the grid's weights on every grid that has some, at any degree. By default
    /// it is exact on Gauss and equally spaced rings, and refused if they are too few.
    /// [`Plan::trusted_degree`](crate::Plan::trusted_degree) says how far the sum is right.
    pub fn plain_quadrature(self, plain_quadrature: bool) -> Self {
        Self { plain_quadrature, ..self }
    }

    /// Calls `report` on the planning thread with the fraction done, from 0 to 1. Returning `false`
    /// cancels the planning.
    pub fn progress(self, report: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(report))), ..self }
    }

    /// The threads that these options ask for.
    pub(crate) fn pool(&self) -> Result<Pool> {
        if self.openmp { Pool::of_openmp(self.threads) } else { Pool::new(self.threads) }
    }

    /// Tells the progress callback, and fails if it cancels.
    pub(crate) fn report(&self, fraction: f64) -> Result<()> {
        if self.progress.as_ref().is_some_and(|progress| !progress.0(fraction)) {
            fail!(Cancelled, "the progress callback cancelled the planning");
        }
        Ok(())
    }

    /// Checks the values that are wrong for any grid and degree.
    pub(crate) fn check(&self) -> Result<()> {
        let tolerance = self.tolerance;
        require!(
            tolerance.is_finite() && tolerance > 0.0 && tolerance < 1.0,
            "tolerance is {tolerance:e}; it must be above 0 and below 1"
        );
        require!(self.memory_limit != Some(0), "the memory limit is 0 bytes; it must be positive");
        require!(self.expected_transforms != Some(0), "expected transforms is 0; it must be positive");
        limits::check("threads", self.threads, limits::THREADS)?;
        limits::check("mmax", self.mmax.unwrap_or(0), limits::DEGREE)?;
        self.check_order_step()
    }

    pub(crate) fn check_order_step(&self) -> Result<()> {
        require!(self.order_step > 0, "the order step is 0; it must be at least 1");
        limits::check("the order step", self.order_step, limits::DEGREE)
    }
}
