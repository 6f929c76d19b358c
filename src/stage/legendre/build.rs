//! Building the tables of a recipe.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::tables::Tables;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::threads::Pool;
use crate::butterfly::{LEAF, Settings, compile};
use crate::kernel::program::Program;
use crate::kernel::{DoubleKernels, Kernels};
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::Parity;
use crate::options::{Method, Options};
use crate::recipe::Recipe;

/// Tables are built in about this many rounds, each of at least so many matrix entries.
const ROUNDS: usize = 16;
const SMALL_ROUND: usize = 1 << 21;

/// One table: P(base + parity + 2j, base) on the block's ring pairs.
///
/// It is compressed with each row weighted by the square root of the area that it would have on a Gauss grid.
/// The columns then have a norm near 1 and entries of even size, whatever the order, so that one absolute
/// tolerance suits them all. The weights are taken out of the rows again as they are stored.
fn build_table<T: Scalar>(
    kernels: &'static DoubleKernels,
    recipe: &Recipe,
    angles: &[[Extended; 2]],
    block: usize,
    table: usize,
) -> Result<Program<T>> {
    let (group, parity) = (table / 2, table % 2);
    let least_sine = 1.0 / (recipe.lmax + 1) as f64;
    let points = memory::collect(angles[recipe.blocks[block].first_pair..].iter().map(|&[cos, sin]| {
        let area = std::f64::consts::PI * sin.hi.max(least_sine) / recipe.pairs as f64;
        Point { cos, sin, scale: area.sqrt().into() }
    }))?;
    let mut columns =
        Columns::new(kernels, recipe.base(block, group), [Parity::Even, Parity::Odd][parity], &points)?;
    let interpolate = recipe.blocks[block].method == Method::Butterfly;
    let settings = Settings {
        kernels,
        tolerance: recipe.tolerance,
        column_norm: Some(1.0),
        leaf: LEAF,
        interpolate,
        // The mean of a real field dwarfs the rest, so an error in its column would be most of the whole.
        keep_first: block == 0 && table == 0,
    };
    let mut fill = |_, _, out: &mut [f64]| {
        columns.fill(out);
        Ok(())
    };
    let cols = recipe.columns(block, group, parity);
    Ok(compile(points.len(), cols, settings, &mut fill, &|row| 1.0 / points[row].scale.hi)?.0)
}

/// The tables of every block whose method has them. Progress is reported from the calling thread.
pub fn build<T: Scalar>(
    recipe: &Recipe,
    angles: &[[Extended; 2]],
    pool: &Pool,
    options: &Options,
) -> Result<Vec<Tables<T>>> {
    let kernels = Kernels::<f64>::select(options.kernel)?.double();
    let has_tables = |block: &usize| recipe.blocks[*block].method != Method::Recurrence;
    let area =
        |block: usize| (recipe.pairs - recipe.blocks[block].first_pair) * recipe.columns(block, 0, 0) + 1;
    let total: usize = (0..recipe.blocks.len()).filter(has_tables).map(|block| 4 * area(block)).sum();
    let mut tables: Vec<Tables<T>> = memory::with_capacity(recipe.blocks.len())?;
    let (done, failure) = (AtomicUsize::new(0), Mutex::new(None));
    let failure_slot = || failure.lock().unwrap_or_else(PoisonError::into_inner);

    // Each round is copied to its final allocation, so the rounds must be a small part of the whole.
    let least = (total / ROUNDS).max(SMALL_ROUND);
    while tables.len() < recipe.blocks.len() {
        let (mut blocks, mut size) = (tables.len()..tables.len(), 0);
        while size < least && blocks.end < recipe.blocks.len() {
            size += if has_tables(&blocks.end) { 4 * area(blocks.end) } else { 0 };
            blocks.end += 1;
        }
        let built = memory::collect((0..4 * blocks.len()).map(|_| OnceLock::new()))?;
        let tasks =
            (4 * blocks.start..4 * blocks.end).zip(&built).filter(|(task, _)| has_tables(&(task / 4)));
        pool.for_each(pool.threads(), tasks, Some, |&mut worker, (task, place)| {
            if failure_slot().is_some() {
                return;
            }
            let fraction = done.load(Ordering::Relaxed) as f64 / total as f64;
            let go_on = if worker == 0 { options.report(fraction) } else { Ok(()) };
            match go_on.and_then(|()| build_table(kernels, recipe, angles, task / 4, task % 4)) {
                Ok(program) => drop(place.set(program)),
                Err(error) => drop(failure_slot().get_or_insert(error)),
            }
            done.fetch_add(area(task / 4), Ordering::Relaxed);
        });
        if let Some(error) = failure_slot().take() {
            return Err(error);
        }
        let mut programs = built.into_iter().map(OnceLock::into_inner);
        tables.extend(blocks.clone().map(|_| programs.by_ref().take(4).flatten().collect()));
        gather(&mut tables[blocks], pool)?;
    }
    Ok(tables)
}

/// Moves the tables of some blocks into one allocation of their own.
pub fn gather<T: Scalar>(tables: &mut [Tables<T>], pool: &Pool) -> Result<()> {
    Program::gather(&mut tables.iter_mut().flatten().collect::<Vec<_>>(), pool)
}
