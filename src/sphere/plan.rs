//! Making a plan, and what it can say of itself.

use std::f64::consts::TAU;
use std::fmt::{self, Write};
use std::sync::Arc;

use super::apply::Scratch;
use super::cost;
use super::fourier::FourierStage;
use super::legendre_stage::{LegendreStage, Scale};
use super::recipe::Recipe;
use super::resample::Resampler;
use super::rows::{Row, Rows};
use super::strides::{Arrays, Strides};
use super::tables::{self, Tables};
use crate::base::error::Result;
use crate::base::reuse::Reusable;
use crate::base::threads::Pool;
use crate::base::{float, memory};
use crate::grid::{Analysis, Grid};
use crate::kernel::{Kernels, Real};
use crate::options::{Kernel, Method, Options, RingTruncation};
use crate::spectrum::Spectrum;

/// Everything that transforms on one grid up to one degree need, in double or single precision.
///
/// A plan is immutable, and many threads may apply it at once. Clones share their tables. Scratch of about
/// one field's size is kept for each concurrent caller, so a warm call allocates nothing.
#[derive(Clone)]
pub struct Plan<T: Real = f64> {
    pub(crate) core: Arc<Core<T>>,
    pub(crate) arrays: Arc<Arrays>,
}

pub struct Core<T: Real> {
    pub grid: Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub kernels: &'static Kernels<T>,
    pub rows: Vec<Row>,
    /// The blocks of the buffer between the stages, in order.
    pub blocks: Vec<usize>,
    pub legendre: LegendreStage<T>,
    pub fourier: FourierStage<T>,
    /// What analysis needs beyond the ring weights, or why the grid allows none.
    pub resampler: Result<Option<Resampler>>,
    /// The factors of the degrees for synthesis and for analysis, and ones.
    pub scales: [Scale<T>; 3],
    pub pool: Pool,
    /// The threads that a transform of this size can keep busy.
    pub workers: usize,
    pub scratch: Reusable<Scratch<T>>,
    /// The bytes of all but the tables.
    fixed_bytes: usize,
}

/// What is known of a plan before its recipe: the checked arguments.
pub struct Outline<'a, T: Real> {
    pub grid: &'a Grid,
    pub spectrum: Spectrum,
    pub ring_truncation: RingTruncation,
    pub kernels: &'static Kernels<T>,
    pub rows: Rows,
}

impl<'a, T: Real> Outline<'a, T> {
    pub fn new(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Self> {
        options.check()?;
        let (spectrum, ring_truncation) = (Spectrum::new(lmax, options)?, options.ring_truncation);
        let (kernels, rows) =
            (Kernels::select(options.kernel)?, Rows::new(grid, &spectrum, ring_truncation)?);
        Ok(Self { grid, spectrum, ring_truncation, kernels, rows })
    }

    /// The plan with this recipe and its tables.
    pub fn assemble(self, recipe: Recipe, tables: Vec<Tables<T>>, pool: Pool) -> Result<Plan<T>> {
        let fixed_bytes = cost::fixed_bytes(&self);
        let Self { grid, spectrum, ring_truncation, kernels, rows: Rows { rows, angles } } = self;
        let (lmax, mmax) = (spectrum.lmax, spectrum.mmax);
        let resampler = match grid.analysis(lmax, mmax) {
            Ok(Analysis::Resampled(kind)) => {
                Ok(Some(Resampler::new(kind, grid.ring_count(), grid.ring_list()[0].len)?))
            }
            Ok(Analysis::Quadrature) => Ok(None),
            Err(refusal) => Err(refusal),
        };
        let core = Core {
            grid: grid.try_clone()?,
            spectrum,
            ring_truncation,
            kernels,
            blocks: memory::collect(0..recipe.blocks.len())?,
            fourier: FourierStage::new(kernels, &rows, recipe.width, mmax + 1)?,
            workers: pool.threads().min(cost::useful_threads(&recipe, grid.points())),
            legendre: LegendreStage::new(kernels, recipe, &angles, tables)?,
            rows,
            resampler,
            scales: [
                Scale::new(lmax, |l| spectrum.norm(l))?,
                Scale::new(lmax, |l| 1.0 / (TAU * spectrum.norm(l)))?,
                Scale::new(lmax, |_| 1.0)?,
            ],
            pool,
            scratch: Reusable::new(),
            fixed_bytes,
        };
        Ok(Plan { arrays: Arc::new(Arrays::new(Strides::new(), grid, &spectrum)?), core: Arc::new(core) })
    }
}

impl<T: Real> Plan<T> {
    /// Plans the transforms between a grid and the harmonics up to degree `lmax`.
    ///
    /// Any grid allows synthesis to any degree. If it is too small for analysis, or has no weights, it is
    /// analysis that is refused, with the reason.
    pub fn new(grid: &Grid, lmax: usize, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        let outline = Outline::new(grid, lmax, options)?;
        let mut recipe = cost::choose(&outline, options)?;
        options.report(0.0)?;
        let pool = Pool::new(options.threads)?;
        let mut tables = tables::build(&recipe, &outline.rows.angles, &pool, options)?;
        cost::enforce_limit(&outline, options, &mut recipe, &mut tables)?;
        let plan = outline.assemble(recipe, tables, pool)?;
        options.report(1.0)?;
        Ok(plan)
    }

    /// About how large [`Plan::bytes`] will be, found at once. A forced method is estimated even if it is over
    /// the memory limit.
    pub fn estimate_bytes(grid: &Grid, lmax: usize, options: &Options) -> Result<usize> {
        cost::estimate_bytes(&Outline::<T>::new(grid, lmax, options)?, options)
    }

    /// A plan with the same tables and threads, for arrays with gaps or with the field as the fastest index.
    pub fn with_strides(&self, strides: Strides) -> Result<Self> {
        let arrays = Arrays::new(strides, &self.core.grid, &self.core.spectrum)?;
        Ok(Self { core: self.core.clone(), arrays: Arc::new(arrays) })
    }

    /// The bytes that the plan holds, apart from scratch. Those of its FFTs are estimated.
    pub fn bytes(&self) -> usize {
        self.core.fixed_bytes + cost::table_bytes(&self.core.legendre.tables)
    }

    /// The plan's grid.
    pub fn grid(&self) -> &Grid {
        &self.core.grid
    }

    /// The degrees, orders, layout and conventions of its coefficients.
    pub fn spectrum(&self) -> Spectrum {
        self.core.spectrum
    }

    /// The threads that it uses, the caller's included.
    pub fn threads(&self) -> usize {
        self.core.pool.threads()
    }

    /// The instruction set that it uses, which is never [`Kernel::Auto`].
    pub fn kernel(&self) -> Kernel {
        self.core.kernels.kind
    }

    /// The scalars in the grid values of `nfields` fields, gaps included.
    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.grid_len(nfields)
    }

    /// The scalars in the coefficients of `nfields` fields, gaps included.
    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.coefficient_len(nfields)
    }

    /// A few lines for people to read: the sizes, the method for each range of orders, and the memory.
    pub fn description(&self) -> String {
        let (core, recipe) = (&self.core, &self.core.legendre.recipe);
        let Spectrum { lmax, mmax, layout, normalization, condon_shortley, .. } = core.spectrum;
        let mut text = format!(
            "degree {lmax}, orders to {mmax}, {} rings, {} points, {} precision\n\
             {layout:?} layout, {normalization:?} normalization, {} Condon-Shortley phase\n",
            core.grid.ring_count(),
            core.grid.points(),
            if T::SINGLE { "single" } else { "double" },
            if condon_shortley { "with the" } else { "no" },
        );
        let mut first = 0;
        for alike in recipe.blocks.chunk_by(|a, b| a.method == b.method) {
            let orders = recipe.orders(first).start..recipe.orders(first + alike.len() - 1).end;
            let _ = write!(text, "orders {} to {}: ", orders.start, orders.end - 1);
            let _ = match alike[0].method {
                Method::Butterfly => writeln!(text, "butterfly, in groups of {}", recipe.width / 2),
                Method::Dense => writeln!(text, "dense, in groups of {}", recipe.width / 2),
                _ => writeln!(text, "recurrence"),
            };
            first += alike.len();
        }
        let (kernel, threads, bytes) = (self.kernel(), self.threads(), self.bytes());
        let plural = if threads == 1 { "" } else { "s" };
        text + &format!(
            "tolerance {:e}, {kernel:?} kernel, {threads} thread{plural}, {bytes} bytes",
            recipe.tolerance
        )
    }
}

impl<T: Real> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({})", self.description().replace('\n', "; "))
    }
}
