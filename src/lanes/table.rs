//! Building the table. Its bits depend on neither the threads nor the instruction set.

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::threads::Pool;
use crate::kernel::DoubleKernels;
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::Parity;
use crate::options::Options;
use crate::recipe::lanes::{CoupleShape, LaneShape};

/// In single precision, smaller entries are stored as zeros, which keeps subnormal numbers from the sums.
const SMALLEST_SINGLE: f64 = 1e-18;

/// P(m + 2j, m) for the even orders m, on ring pairs with these cos θ and sin θ.
pub fn build<T: Scalar>(
    kernels: &'static DoubleKernels,
    shape: &LaneShape,
    angles: &[[Extended; 2]],
    pool: &Pool,
    options: &Options,
) -> Result<Aligned<T>> {
    let points = points(angles)?;
    let mut table = Aligned::zeroed(shape.table_len())?;
    let mut rest = &mut table[..];
    let held = shape.couples.iter().enumerate().filter(|(_, couple)| !couple.scalars.is_empty());
    let couples = held.map(move |(index, couple)| {
        (2 * index, couple, rest.split_off_mut(..couple.scalars.len()).expect("the table has all couples"))
    });
    pool.try_for_each(couples, |is_caller, (order, couple, entries)| {
        if is_caller {
            options.report(couple.scalars.start as f64 / shape.table_len() as f64)?;
        }
        fill(kernels, order, couple, shape.lanes, &points, entries)
    })?;
    Ok(table)
}

pub fn points(angles: &[[Extended; 2]]) -> Result<Vec<Point>> {
    memory::collect(angles.iter().map(|&[cos, sin]| Point { cos, sin, scale: Extended::ONE }))
}

fn fill<T: Scalar>(
    kernels: &'static DoubleKernels,
    order: usize,
    couple: &CoupleShape,
    lanes: usize,
    points: &[Point],
    entries: &mut [T],
) -> Result<()> {
    let points = &points[..points.len().min(couple.strips.len() * lanes)];
    let mut columns = Columns::new(kernels, order, Parity::Even, points)?;
    let mut values = memory::filled(points.len(), 0.0)?;
    for row in 0..couple.rows {
        columns.fill(&mut values);
        let live = couple.strips.iter().take_while(|strip| strip.first_row <= row);
        for (strip, values) in live.zip(values.chunks(lanes)) {
            let start = strip.origin + row * lanes - couple.scalars.start;
            for (entry, &value) in entries[start..].iter_mut().zip(values) {
                *entry = T::narrow(if T::SINGLE && value.abs() < SMALLEST_SINGLE { 0.0 } else { value });
            }
        }
    }
    Ok(())
}
