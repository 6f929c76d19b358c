//! The butterfly scheme for any real matrix. It knows nothing of spheres.

mod compress;
mod schedule;

use std::sync::Arc;

use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder, s};

pub(crate) use self::compress::Settings;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail, require};
use crate::base::real::Scalar;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::base::{float, limits, memory};
use crate::kernel::panel::{Panel, line, padded};
use crate::kernel::program::{Program, Run};
use crate::kernel::{Direction, Kernels};
use crate::options::{Method, Options};

/// Vectors that go through the program together.
const PANEL: usize = 32;

/// What a butterfly holds, and what building it took.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The largest rank of a block.
    pub max_rank: usize,
    /// The mean of the blocks' ranks.
    pub mean_rank: f64,
    /// Their standard deviation.
    pub rank_deviation: f64,
    /// The floating-point numbers that are stored.
    pub stored_words: usize,
    /// The most floating-point numbers that were held at once while building.
    pub peak_words: usize,
}

/// A stream of columns: it fills `rows · count` values, column by column, given the first and the count.
pub(crate) type Fill<'a> = &'a mut dyn FnMut(usize, usize, &mut [f64]) -> Result<()>;

/// Compresses a matrix into a program, whose row `i` is the matrix's times `row_scale(i)`.
pub(crate) fn compile<T: Scalar>(
    rows: usize,
    cols: usize,
    settings: Settings,
    fill: Fill,
    row_scale: &dyn Fn(usize) -> f64,
) -> Result<(Program<T>, Statistics)> {
    let graph = compress::compress(rows, cols, settings, fill, row_scale)?;
    let count = graph.ranks.len().max(1) as f64;
    let mean_rank = graph.ranks.iter().map(|&rank| f64::from(rank)).sum::<f64>() / count;
    let variance = graph.ranks.iter().map(|&rank| (f64::from(rank) - mean_rank).powi(2)).sum::<f64>() / count;
    let statistics = Statistics {
        max_rank: graph.ranks.iter().max().map_or(0, |&rank| rank as usize),
        mean_rank,
        rank_deviation: variance.sqrt(),
        stored_words: graph.entries.len(),
        peak_words: graph.peak_words,
    };
    let mut entries: Vec<T> = if T::SINGLE {
        // Subnormal entries would slow every product, and add nothing.
        let round = |&entry: &f64| T::narrow(if entry.abs() < 1e-20 { 0.0 } else { entry });
        memory::collect(graph.entries.iter().map(round))?
    } else {
        bytemuck::allocation::cast_vec(graph.entries)
    };
    entries.shrink_to_fit();
    let code = schedule::schedule(rows, cols, graph.values, graph.nodes)?;
    Ok((Program::new(code, Arc::new(entries))?, statistics))
}

/// A matrix compressed by the butterfly scheme, to be applied as it is or transposed.
///
/// It pays for matrices whose blocks have a rank in proportion to their area, such as those of Fourier-like
/// transforms. Any other matrix is stored in no more words than its dense form. A butterfly is immutable,
/// and many threads may apply it at once.
pub struct Butterfly {
    program: Program<f64>,
    statistics: Statistics,
    kernels: &'static Kernels<f64>,
    pool: Pool,
    scratch: Workspaces<Aligned<f64>>,
}

impl std::fmt::Debug for Butterfly {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Butterfly({} x {}, {} bytes)", self.rows(), self.cols(), self.bytes())
    }
}

impl Butterfly {
    /// Compresses the matrix whose columns `columns(first, count, out)` writes to `out`, one after the other.
    ///
    /// Each column is asked for once, from left to right, on the calling thread. The tolerance of the options
    /// is relative to the root mean square of the columns' norms. Their kernel, memory limit and progress
    /// callback apply too, and their threads share the work of applying many vectors.
    ///
    /// ```
    /// use bfsht::{Butterfly, Options};
    ///
    /// // Entry (i, j) is cos(ij / 8).
    /// let butterfly = Butterfly::from_columns(8, 8, &Options::new(), |first, _count, out| {
    ///     for (index, entry) in out.iter_mut().enumerate() {
    ///         let (i, j) = (index % 8, first + index / 8);
    ///         *entry = ((i * j) as f64 / 8.0).cos();
    ///     }
    ///     Ok(())
    /// })?;
    /// let mut sums = [0.0; 8];
    /// butterfly.apply(1, &[1.0; 8], &mut sums)?;
    /// assert!((sums[0] - 8.0).abs() < 1e-12);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - Any error that `columns` returns.
    /// - `InvalidArgument` if `rows` or `cols` is 0, an entry is not finite, an option has a wrong value, or the method
    ///   is `Recurrence`.
    /// - `TooLarge` if the matrix is beyond the library's limits.
    /// - `MemoryLimit` if the options set a limit and the finished butterfly is above it.
    /// - `Unsupported`, `OutOfMemory` and `Cancelled` as in [`Plan::new`](crate::Plan::new).
    pub fn from_columns(
        rows: usize,
        cols: usize,
        options: &Options,
        mut columns: impl FnMut(usize, usize, &mut [f64]) -> Result<()>,
    ) -> Result<Self> {
        Self::build(rows, cols, options, None, &mut columns)
    }

    /// Compresses a matrix that is in memory.
    ///
    /// ```
    /// use bfsht::ndarray::array;
    /// use bfsht::{Butterfly, Options};
    ///
    /// let butterfly = Butterfly::from_matrix(array![[1.0, 2.0], [3.0, 4.0]].view(), &Options::new())?;
    /// let mut product = [0.0; 2];
    /// butterfly.apply(1, &[1.0, 1.0], &mut product)?;
    /// assert!((product[0] - 3.0).abs() < 1e-13);
    /// butterfly.apply_transposed(1, &[1.0, 1.0], &mut product)?;
    /// assert!((product[0] - 4.0).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Butterfly::from_columns`].
    pub fn from_matrix(matrix: ArrayView2<f64>, options: &Options) -> Result<Self> {
        let (rows, cols) = matrix.dim();
        Self::from_columns(rows, cols, options, |first, count, out| {
            let mut out = ArrayViewMut2::from_shape((rows, count).f(), out).expect("`out` has that shape");
            out.assign(&matrix.slice(s![.., first..first + count]));
            Ok(())
        })
    }

    /// With `column_norm`, the tolerance is relative to that, and the entries are trusted to be finite.
    pub(crate) fn build(
        rows: usize,
        cols: usize,
        options: &Options,
        column_norm: Option<f64>,
        fill: Fill,
    ) -> Result<Self> {
        options.check()?;
        limits::check("rows", rows, limits::MATRIX_SIDE)?;
        limits::check("cols", cols, limits::MATRIX_SIDE)?;
        require!(rows > 0 && cols > 0, "the matrix is {rows} x {cols}; rows and cols must be at least 1");
        require!(options.method != Method::Recurrence, "the method is Recurrence, which only plans have");
        let kernels = Kernels::<f64>::select(options.kernel)?;
        let interpolate = options.method != Method::Dense;
        let settings = Settings {
            kernels: kernels.double(),
            tolerance: options.tolerance,
            column_norm,
            interpolate,
            joins_before_cutting: false,
            sketches: false,
            exact_columns: 0,
            releases_memory: true,
        };
        let _float = float::Standard::enter();
        let mut reporting = |first: usize, count: usize, out: &mut [f64]| {
            options.report(first as f64 / cols as f64)?;
            fill(first, count, out)
        };
        let (program, statistics) = compile(rows, cols, settings, &mut reporting, &|_| 1.0)?;
        if let Some(limit) = options.memory_limit.filter(|&limit| program.bytes() > limit) {
            fail!(MemoryLimit, "the butterfly needs {} bytes; the memory limit is {limit}", program.bytes());
        }
        options.report(1.0)?;
        Self::around(program, statistics, options)
    }

    pub(crate) fn around(program: Program<f64>, statistics: Statistics, options: &Options) -> Result<Self> {
        let (kernels, pool) = (Kernels::select(options.kernel)?, options.pool()?);
        Ok(Self { program, statistics, kernels, scratch: Workspaces::new(pool.threads())?, pool })
    }

    pub(crate) fn program(&self) -> &Program<f64> {
        &self.program
    }

    /// The number of rows of the matrix.
    pub fn rows(&self) -> usize {
        self.program.code().rows
    }

    /// The number of columns of the matrix.
    pub fn cols(&self) -> usize {
        self.program.code().cols
    }

    /// The bytes of the entries and their indices.
    pub fn bytes(&self) -> usize {
        self.program.bytes()
    }

    /// Its ranks and sizes.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Multiplies `nvectors` vectors, which follow one another, by the matrix. [`Butterfly::from_matrix`] has an
    /// example.
    ///
    /// # Errors
    /// `InvalidArgument` if a slice has the wrong length, and `OutOfMemory` if the system refuses memory for the
    /// scratch.
    pub fn apply(&self, nvectors: usize, input: &[f64], output: &mut [f64]) -> Result<()> {
        self.multiply(Direction::Forward, nvectors, input, output)
    }

    /// Multiplies `nvectors` vectors, which follow one another, by the transposed matrix.
    ///
    /// # Errors
    /// Those of [`Butterfly::apply`].
    pub fn apply_transposed(&self, nvectors: usize, input: &[f64], output: &mut [f64]) -> Result<()> {
        self.multiply(Direction::Transposed, nvectors, input, output)
    }

    fn multiply(
        &self,
        direction: Direction,
        nvectors: usize,
        input: &[f64],
        output: &mut [f64],
    ) -> Result<()> {
        let transposed = direction == Direction::Transposed;
        let (from, to) = if transposed { (self.rows(), self.cols()) } else { (self.cols(), self.rows()) };
        for (name, len, each) in [("input", input.len(), from), ("output", output.len(), to)] {
            let needed = nvectors as u128 * each as u128;
            require!(
                len as u128 == needed,
                "the {name} length is {len}; {nvectors} vectors of {each} need {needed}"
            );
        }
        if nvectors == 0 {
            return Ok(());
        }
        let _float = float::Standard::enter();
        let code = self.program.code();
        let width = if nvectors == 1 { 1 } else { nvectors.min(PANEL).next_multiple_of(line::<f64>()) };
        let stride = if nvectors == 1 { 1 } else { padded::<f64>(width) };
        let share = (code.variables + code.rows) * stride + self.program.scratch_len(self.kernels, width);
        let mut team = self.scratch.team(&self.pool, |scratch| scratch.ensure(share))?;
        let panels = input.chunks(PANEL * from).zip(output.chunks_mut(PANEL * to));
        team.spread(nvectors.div_ceil(PANEL), panels, |scratch, (input, output)| {
            let (variables, scratch) = scratch.split_at_mut(code.variables * stride);
            let (outer, scratch) = scratch.split_at_mut(code.rows * stride);
            let source = if transposed { &mut *outer } else { &mut *variables };
            let count = input.len() / from;
            for (i, row) in source.chunks_exact_mut(stride).take(from).enumerate() {
                for (vector, value) in row[..width].iter_mut().enumerate() {
                    *value = if vector < count { input[vector * from + i] } else { 0.0 };
                }
            }
            if nvectors == 1 {
                self.program.run_vector(self.kernels, direction, variables, outer, scratch);
            } else {
                let mut variables = Panel::new(variables, code.variables, width, stride);
                let mut outer = Panel::new(outer, code.rows, width, stride);
                self.program.run(self.kernels, Run::new(direction), &mut variables, &mut outer, scratch);
            }
            let result = if transposed { variables } else { outer };
            for (i, row) in result.chunks_exact(stride).take(to).enumerate() {
                row[..count].iter().enumerate().for_each(|(vector, &value)| output[vector * to + i] = value);
            }
        });
        Ok(())
    }
}
