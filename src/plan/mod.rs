//! The public faces of the engine: whole plans, partial plans, least squares and plan files.
//!
//! The generic functions that lead into the engine, here and in the layers below, are `#[inline(never)]`. A dependant
//! then links the copies that the C interface made this crate compile, where it would compile the engine again.

mod apply;
mod arrays;
mod file;
#[cfg(feature = "timers")]
pub mod fitting;
mod least_squares;
pub(crate) mod partial;
mod quantities;
mod subset;
mod trust;
mod views;

use std::fmt::{self, Write};
use std::sync::Arc;

pub use self::file::AnyPlan;
pub use self::least_squares::Convergence;
pub(crate) use self::least_squares::Stop;
use self::least_squares::Vectors;
pub use self::partial::PartialPlan;
pub use self::subset::Subset;
pub use self::views::Element;
use crate::arrays::Arrays;
use crate::base::error::Result;
use crate::base::float;
use crate::base::reuse::Reusable;
use crate::engine::Engine;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::matrix::{Matrix, MatrixShape};
use crate::options::{Kernel, Method, Options};
use crate::recipe::{Path, Sharing, choose};
use crate::scattered::{PointEngine, interpolation_options};
use crate::spectrum::Spectrum;

/// Everything that transforms on one grid up to one degree need, in double or single precision.
///
/// A plan is immutable, and many threads may apply it at once. Clones share their tables. Scratch memory is kept
/// between calls, so repeating a call allocates nothing; `docs/embedding.md` says how much.
#[derive(Clone)]
pub struct Plan<T: Real = f64> {
    /// Where points are interpolated it is the inner engine of `points`, whose grid and spectrum are not the plan's.
    engine: Arc<Engine<T>>,
    points: Option<Arc<PointEngine<T>>>,
    /// On small rings, what scalar fields take in place of the engine.
    matrix: Option<Arc<Matrix<T>>>,
    arrays: Arc<Arrays>,
    /// Those with no gaps.
    plain_arrays: Arc<Arrays>,
    /// For least squares, the root of the weight of each scalar of a field with no gaps.
    weight_roots: Option<Arc<Vec<T>>>,
    /// For least squares, the damping of each degree.
    damping: Option<Arc<Vec<f64>>>,
    vectors: Arc<Reusable<Vectors<T>>>,
}

impl<T: Real> Plan<T> {
    /// Plans the transforms between a grid and the harmonics up to degree `lmax`.
    ///
    /// Any grid allows synthesis to any degree. If it is too small for analysis, or has no weights, it is
    /// analysis that is refused, with the reason.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// assert_eq!((plan.grid().points(), plan.spectrum().count()), (128, 36));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if an option has a wrong value, such as an `mmax` above `lmax`.
    /// - `TooLarge` if the degree or the number of threads is beyond the library's limits.
    /// - `Unsupported` if the processor lacks a forced kernel, or if BLAS or LAPACK takes 64-bit integers.
    /// - `MemoryLimit` if the plan would not fit in the memory limit of the options.
    /// - `OutOfMemory` if the system refuses memory or a thread.
    /// - `Cancelled` if the progress callback returns `false`.
    #[inline(never)]
    pub fn new(grid: &Grid, lmax: usize, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        if let Some(options) = interpolation_options::<T>(grid, lmax, options)? {
            return Self::around_points(PointEngine::new(grid, lmax, &options)?);
        }
        let outline = choose::outline(grid, lmax, options)?;
        let matrix = MatrixShape::on_rings(&outline, options)?;
        let engine = Engine::whole(outline, options)?;
        let fits = |shape: MatrixShape| shape.fits::<T>(engine.bytes, options);
        let has_matrix = matrix.is_some_and(fits);
        Self::around(engine, has_matrix)
    }

    /// The plan for arrays with no gaps.
    fn around(engine: Engine<T>, has_matrix: bool) -> Result<Self> {
        let Engine { grid, spectrum, kernels, pool, .. } = &engine;
        let matrix = has_matrix.then(|| Matrix::new(grid, *spectrum, kernels)?.for_pool(pool)).transpose()?;
        let arrays = Arrays::plain(grid, spectrum)?;
        Ok(Self { matrix: matrix.map(Arc::new), ..Self::with_arrays(arrays, Arc::new(engine), None) })
    }

    fn around_points(points: PointEngine<T>) -> Result<Self> {
        let arrays = Arrays::plain(&points.grid, &points.design.spectrum)?;
        Ok(Self::with_arrays(arrays, points.inner.clone(), Some(Arc::new(points))))
    }

    fn with_arrays(arrays: Arrays, engine: Arc<Engine<T>>, points: Option<Arc<PointEngine<T>>>) -> Self {
        let (arrays, vectors) = (Arc::new(arrays), Arc::new(Reusable::new()));
        Self {
            engine,
            points,
            matrix: None,
            plain_arrays: arrays.clone(),
            arrays,
            weight_roots: None,
            damping: None,
            vectors,
        }
    }

    fn without_strides(&self) -> Self {
        Self { arrays: self.plain_arrays.clone(), ..self.clone() }
    }

    /// About how large [`Plan::bytes`] will be, found at once. A forced method is estimated even if it is over
    /// the memory limit.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let bytes = Plan::<f64>::estimate_bytes(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// assert!(bytes < 1_000_000);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::new`] that concern the arguments. It is never `MemoryLimit` or `Cancelled`.
    #[inline(never)]
    pub fn estimate_bytes(grid: &Grid, lmax: usize, options: &Options) -> Result<usize> {
        if let Some(options) = interpolation_options::<T>(grid, lmax, options)? {
            return PointEngine::<T>::estimate_bytes(grid, lmax, &options);
        }
        let outline = choose::outline::<T>(grid, lmax, options)?;
        let bytes = choose::estimate_bytes(&outline, options)?;
        let matrix =
            MatrixShape::on_rings(&outline, options)?.filter(|shape| shape.fits::<T>(bytes, options));
        Ok(bytes + matrix.map_or(0, |shape| shape.bytes::<T>()))
    }

    /// The bytes that the plan holds, apart from scratch. Those of its FFTs are estimated.
    pub fn bytes(&self) -> usize {
        let matrix = self.matrix.as_ref().map_or(0, |matrix| matrix.shape.bytes::<T>());
        self.points.as_ref().map_or(self.engine.bytes + matrix, |points| points.bytes())
    }

    /// The plan's grid.
    pub fn grid(&self) -> &Grid {
        self.points.as_ref().map_or(&self.engine.grid, |points| &points.grid)
    }

    /// The degrees, orders, layout and conventions of its coefficients.
    pub fn spectrum(&self) -> Spectrum {
        self.points.as_ref().map_or(self.engine.spectrum, |points| points.design.spectrum)
    }

    /// The threads that it uses, the caller's included.
    pub fn threads(&self) -> usize {
        self.engine.pool.threads()
    }

    /// The instruction set that it uses, which is never [`Kernel::Auto`].
    pub fn kernel(&self) -> Kernel {
        self.engine.kernels.kind
    }

    /// The scalars in the grid values of `nfields` fields, gaps included.
    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.grid.len(nfields)
    }

    /// The scalars in the coefficients of `nfields` fields, gaps included.
    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.coefficients.len(nfields)
    }

    /// A few lines for people to read: the sizes, the method for each range of orders, and the memory. It ends
    /// with a warning if analysis is allowed but cannot be [trusted](Plan::trusted_degree) up to `lmax`.
    #[inline(never)]
    pub fn description(&self) -> String {
        let (engine, recipe) = (&self.engine, &self.engine.recipe);
        let Spectrum { lmax, mmax, order_step, layout, normalization, condon_shortley, .. } = self.spectrum();
        let steps = if order_step > 1 { format!(" in steps of {order_step}") } else { String::new() };
        let rings = if self.grid().as_scattered().is_some() {
            String::new()
        } else {
            format!("{} rings, ", self.grid().ring_count())
        };
        let mut text = format!(
            "degree {lmax}, orders to {mmax}{steps}, {rings}{} points, {} precision\n\
             {layout:?} layout, {normalization:?} normalization, {} Condon-Shortley phase\n",
            self.grid().points(),
            if T::SINGLE { "single" } else { "double" },
            if condon_shortley { "with the" } else { "no" },
        );
        let _ = writeln!(text, "on {}", self.grid().description());
        text.extend(self.points.as_ref().map(|points| points.description()));
        text.extend(self.matrix.as_ref().map(|matrix| matrix.shape.description() + ", all else with\n"));
        let (mut first, order_step) = (0, engine.spectrum.order_step);
        for alike in recipe.blocks.chunk_by(|a, b| (a.method, a.sharing) == (b.method, b.sharing)) {
            let waves = recipe.waves_of(first).start..recipe.waves_of(first + alike.len() - 1).end;
            let _ = write!(text, "orders {} to {}: ", waves.start * order_step, (waves.end - 1) * order_step);
            let sharing = if alike[0].sharing == Sharing::Shared { ", sharing one table" } else { "" };
            let _ = match alike[0].method {
                _ if recipe.path == Path::Lanes => writeln!(text, "dense, with rings in the vector lanes"),
                Method::Butterfly => {
                    writeln!(text, "butterfly, in groups of {}{sharing}", recipe.block_size / 2)
                }
                Method::Dense => writeln!(text, "dense, in groups of {}{sharing}", recipe.block_size / 2),
                _ => writeln!(text, "recurrence"),
            };
            first += alike.len();
        }
        let (kernel, threads, bytes) = (self.kernel(), self.threads(), self.bytes());
        let plural = if threads == 1 { "" } else { "s" };
        text + &format!(
            "tolerance {:e}, {kernel:?} kernel, {threads} thread{plural}, {bytes} bytes",
            recipe.tolerance
        ) + &self.warning()
    }
}

impl<T: Real> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({})", self.description().replace('\n', "; "))
    }
}
