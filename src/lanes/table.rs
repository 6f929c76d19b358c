//! Building the table. Its bits depend on neither the threads nor the instruction set.

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::threads::Pool;
use crate::kernel::DoubleKernels;
use crate::kernel::lanes::factors::rows;
use crate::kernel::lanes::table::STRIPS;
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::Parity;
use crate::options::Options;
use crate::recipe::lanes::LaneShape;

/// In single precision, smaller entries are stored as zeros, which keeps subnormal numbers from the sums.
const SMALLEST_SINGLE: f64 = 1e-18;

/// P(m + 2j, m) for the even orders m, on ring pairs with these cos θ and sin θ.
pub fn build<T: Scalar>(
    kernels: &'static DoubleKernels,
    (shape, lmax): (&LaneShape, usize),
    angles: &[[Extended; 2]],
    pool: &Pool,
    options: &Options,
) -> Result<Aligned<T>> {
    let points = points(angles)?;
    let mut table = Aligned::zeroed(shape.table_len())?;
    let mut rest = &mut table[..];
    let held = shape.couples.iter().enumerate().filter(|(_, couple)| !couple.is_empty());
    let couples = held.map(move |(index, couple)| {
        (index, couple, rest.split_off_mut(..couple.len()).expect("the table has all couples"))
    });
    pool.try_for_each(couples, |is_caller, (index, couple, entries)| {
        if is_caller {
            options.report(couple.start as f64 / shape.table_len() as f64)?;
        }
        fill(kernels, (shape, lmax), index, &points, entries)
    })?;
    Ok(table)
}

pub fn points(angles: &[[Extended; 2]]) -> Result<Vec<Point>> {
    memory::collect(angles.iter().map(|&[cos, sin]| Point { cos, sin, scale: Extended::ONE }))
}

/// The entries of one couple.
fn fill<T: Scalar>(
    kernels: &'static DoubleKernels,
    (shape, lmax): (&LaneShape, usize),
    couple: usize,
    points: &[Point],
    entries: &mut [T],
) -> Result<()> {
    let (first_tile, tile_pairs) =
        (shape.live_couples.partition_point(|&live| live <= couple), STRIPS * shape.lanes);
    let points = &points[first_tile * tile_pairs..];
    let mut columns = Columns::new(kernels, 2 * couple, Parity::Even, points)?;
    let mut values = memory::filled(points.len(), 0.0)?;
    for row in 0..rows(2 * couple, lmax) {
        columns.fill(&mut values);
        for (tile, values) in (first_tile..).zip(values.chunks(tile_pairs)) {
            let piece = shape.pieces[couple * shape.tiles + tile];
            let Some(rows_before) = row.checked_sub(piece.first_row) else { continue };
            let start = piece.start + rows_before * shape.row_len(tile) - shape.couples[couple].start;
            for (entry, &value) in entries[start..].iter_mut().zip(values) {
                *entry = T::narrow(if T::SINGLE && value.abs() < SMALLEST_SINGLE { 0.0 } else { value });
            }
        }
    }
    Ok(())
}
