//! Building the tables of a recipe.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Tables;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::threads::Pool;
use crate::butterfly::{Settings, compile};
use crate::kernel::program::Program;
use crate::kernel::{DoubleKernels, Kernels, Real};
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::Parity;
use crate::options::{Method, Options};
use crate::recipe::{Block, Recipe, Sharing, TableShape};

/// Tables are built in about this many rounds, each of at least so many matrix entries.
const ROUNDS: usize = 16;
const SMALL_ROUND: usize = 1 << 21;

/// A table of a block that shares one is compressed to this much of the tolerance, so that the largest error on any
/// ring stays within it.
const SHARED_TOLERANCE: f64 = 0.3;
/// For the same reason its rows are scaled as if sin θ were at least this.
const SHARED_LEAST_SINE: f64 = 0.5;

/// How much more accurate a row of a shared table must be, since its results are divided. It is 1 at 45°.
fn division_factor(recipe: &Recipe, pair: usize, [cos, sin]: [Extended; 2]) -> f64 {
    let by_cos = if pair < recipe.unpatched.end { cos.hi } else { 1.0 };
    let by_sin = if pair >= recipe.unpatched.start { sin.hi } else { 1.0 };
    (0.5 / (by_cos * by_sin)).max(1.0)
}

/// How many of a table's first columns are not compressed.
fn exact_columns(recipe: &Recipe, block: usize, shape: &TableShape) -> usize {
    let is_first = (shape.group, shape.parity) == (0, 0);
    match recipe.blocks[block].sharing {
        // Harmonics of low degree have no peak near the poles, beside which a magnified error would be small.
        Sharing::Shared if is_first && recipe.base(block, 0) < 16 => 12,
        // The mean of a real field dwarfs the rest, so an error in its column would be most of the whole.
        Sharing::Separate if is_first && block == 0 => 1,
        _ => 0,
    }
}

/// Whether no two neighbours are twice as far apart as two others. Otherwise a few lone rows may decide a skeleton.
fn are_evenly_spread(points: &[Point]) -> bool {
    let gaps = points.windows(2).map(|two| two[1].sin.hi * two[0].cos.hi - two[1].cos.hi * two[0].sin.hi);
    gaps.clone().fold(0.0, f64::max) < 2.0 * gaps.fold(1.0, f64::min)
}

/// One table of a block.
///
/// It is compressed with each row scaled by the square root of the area that it would have on a Gauss grid.
/// The columns then have a norm near 1 and entries of even size, whatever the order, so that one absolute
/// tolerance suits them all. The scales are taken out of the rows again as they are stored.
fn build_table<T: Scalar>(
    kernels: &'static DoubleKernels,
    recipe: &Recipe,
    angles: &[[Extended; 2]],
    block: usize,
    shape: &TableShape,
) -> Result<Program<T>> {
    let Block { method, sharing, first_pair } = recipe.blocks[block];
    let is_shared = sharing == Sharing::Shared;
    let least_sine = if is_shared { SHARED_LEAST_SINE } else { 1.0 / (recipe.lmax + 1) as f64 };
    let points = memory::collect(shape.ring_pairs().map(|pair| {
        let [cos, sin] = angles[pair];
        let area = std::f64::consts::PI * sin.hi.max(least_sine) / recipe.pairs as f64;
        let factor =
            if is_shared && !shape.is_patch { division_factor(recipe, pair, angles[pair]) } else { 1.0 };
        Point { cos, sin, scale: (area.sqrt() * factor).into() }
    }))?;
    // A patch has its rows' share of the error.
    let share = (shape.rows() as f64 / (recipe.pairs - first_pair).max(1) as f64).sqrt();
    let interpolate = method == Method::Butterfly && !shape.is_patch;
    let parity = [Parity::Even, Parity::Odd][shape.parity];
    let mut columns = Columns::new(kernels, recipe.base(block, shape.group), parity, &points)?;
    let settings = Settings {
        kernels,
        tolerance: recipe.tolerance * if is_shared { SHARED_TOLERANCE * share } else { 1.0 },
        column_norm: Some(1.0),
        interpolate,
        joins_before_cutting: interpolate && is_shared,
        sketches: are_evenly_spread(&points),
        exact_columns: exact_columns(recipe, block, shape),
        releases_memory: false,
    };
    let mut fill = |_, _, out: &mut [f64]| {
        columns.fill(out);
        Ok(())
    };
    Ok(compile(points.len(), shape.columns, settings, &mut fill, &|row| 1.0 / points[row].scale.hi)?.0)
}

/// The work of building a table.
fn entries(shape: &TableShape) -> usize {
    shape.rows() * shape.columns + 1
}

/// The tables of every block whose method has them. Progress is reported from the calling thread.
pub fn build<T: Real>(
    recipe: &Recipe,
    angles: &[[Extended; 2]],
    pool: &Pool,
    options: &Options,
) -> Result<Vec<Tables<T>>> {
    let kernels = Kernels::<f64>::select(options.kernel)?.double();
    let block_entries = |block: usize| recipe.tables(block).map(|shape| entries(&shape)).sum::<usize>();
    let total: usize = (0..recipe.blocks.len()).map(block_entries).sum();
    let mut tables: Vec<Tables<T>> = memory::with_capacity(recipe.blocks.len())?;
    let done = AtomicUsize::new(0);

    // Each round is copied to its final allocation, so the rounds must be a small part of the whole.
    let least = (total / ROUNDS).max(SMALL_ROUND);
    while tables.len() < recipe.blocks.len() {
        let (mut blocks, mut size) = (tables.len()..tables.len(), 0);
        while size < least && blocks.end < recipe.blocks.len() {
            size += block_entries(blocks.end);
            blocks.end += 1;
        }
        let mut built = memory::collect((0..4 * blocks.len()).map(|_| None))?;
        let tasks = blocks.clone().flat_map(|block| recipe.tables(block).map(move |shape| (block, shape)));
        pool.try_for_each(tasks.zip(&mut built), |is_caller, ((block, shape), place)| {
            if is_caller {
                options.report(done.load(Ordering::Relaxed) as f64 / total as f64)?;
            }
            *place = Some(build_table(kernels, recipe, angles, block, &shape)?);
            done.fetch_add(entries(&shape), Ordering::Relaxed);
            Ok(())
        })?;
        let mut programs = built.into_iter().flatten();
        for block in blocks.clone() {
            tables.push(Tables::new(recipe, block, &mut programs)?);
        }
        gather(&mut tables[blocks], pool)?;
    }
    Ok(tables)
}

/// Moves the tables of some blocks into one allocation of their own.
pub fn gather<T: Scalar>(tables: &mut [Tables<T>], pool: &Pool) -> Result<()> {
    Program::gather(&mut tables.iter_mut().flat_map(|tables| &mut tables.programs).collect::<Vec<_>>(), pool)
}
