//! Moving the sums of a few orders between arrays over the rings and the rows of a panel.

use std::ops::Range;

use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;
use crate::kernel::panel::Panel;

/// Orders whose values on the rings are held together, so that they move to and from memory in whole lines.
pub const BATCH: usize = 4;

/// One parity of a batch. Order `j` has its real parts from `j · distance`, and its imaginary parts `stride` on.
pub struct OrderBatch<'a> {
    pub values: &'a mut [f64],
    pub stride: usize,
    pub distance: usize,
    /// The rows to move, and the complex columns of the panel that the orders have.
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl OrderBatch<'_> {
    pub fn reborrowed(&mut self) -> OrderBatch<'_> {
        OrderBatch { values: self.values, rows: self.rows.clone(), columns: self.columns.clone(), ..*self }
    }
}

/// Moves a batch to a panel or, with `LOAD`, from it. It touches only the batch's
/// rows and columns.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn exchange<V: Simd<Scalar = f64>, T: Scalar, const LOAD: bool>(
    batch: OrderBatch,
    panel: &mut Panel<T>,
) {
    let OrderBatch { values, stride, distance, rows, columns } = batch;
    let array = |i: usize| i / 2 * distance + i % 2 * stride;
    assert!(columns.len() <= BATCH && array(2 * BATCH - 1) + rows.end <= values.len());
    assert!(rows.end <= panel.rows && 2 * columns.end <= panel.width);
    let first = rows.start.next_multiple_of(V::LANES).min(rows.end);
    let squares = if columns.len() == BATCH { (rows.end - first) / V::LANES } else { 0 };
    for square in 0..squares {
        let row = first + square * V::LANES;
        for i in 0..V::LANES {
            panel.prefetch(row + i + const { V::TUNING.prefetch.batch_rows }, 2 * columns.start);
        }
        for part in 0..2 * BATCH / V::LANES {
            let corner = panel.base.add(row * panel.stride + 2 * columns.start + part * V::LANES);
            let (mut vectors, mut lanes) = ([V::zero(); 16], [0.0; 8]);
            for i in 0..V::LANES {
                if LOAD {
                    for lane in 0..V::LANES {
                        lanes[lane] = (*corner.add(i * panel.stride + lane)).widen();
                    }
                    vectors[i] = V::load(lanes.as_ptr());
                } else {
                    vectors[i] = V::load(values.as_ptr().add(array(part * V::LANES + i) + row));
                }
            }
            V::transpose(&mut vectors);
            for i in 0..V::LANES {
                if LOAD {
                    vectors[i].store(values.as_mut_ptr().add(array(part * V::LANES + i) + row));
                } else {
                    vectors[i].store(lanes.as_mut_ptr());
                    for lane in 0..V::LANES {
                        *corner.add(i * panel.stride + lane) = T::narrow(lanes[lane]);
                    }
                }
            }
        }
    }
    for row in (rows.start..first).chain(first + squares * V::LANES..rows.end) {
        for (i, value) in panel.row(row)[2 * columns.start..2 * columns.end].iter_mut().enumerate() {
            let held = &mut values[array(i) + row];
            if LOAD { *held = value.widen() } else { *value = T::narrow(*held) }
        }
    }
}
