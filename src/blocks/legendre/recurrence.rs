//! The sums over degrees by the recurrence, a few orders at a time.

use std::ops::Range;

use super::group::GroupOrders;
use super::{Slot, Slots};
use crate::arrays::{join_order_zero, split_order_zero};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::panel::Panel;
use crate::kernel::recurrence::batch::{BATCH, OrderBatch};
use crate::kernel::{Kernels, Real};
use crate::legendre::recurrence::{Recurrence, RecurrenceWorkspace, Series};
use crate::recipe::Recipe;
use crate::series::BlockTask;

/// In single precision the recurrence has at least this tolerance, so that order 0 is as accurate as in double.
const SINGLE_TOLERANCE: f64 = 1e-9;

pub struct RecurrenceSums<T: 'static> {
    recurrence: Recurrence<T>,
    kernels: &'static Kernels<T>,
}

/// The first `count` columns of a group, as many at a time as the recurrence holds.
fn chunks(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(BATCH).map(move |first| first..count.min(first + BATCH))
}

/// The series of a column, and its stretch of the task's array.
fn column_series<'a, T>(
    task: &BlockTask<'a, T>,
    orders: &GroupOrders,
    column: usize,
    slots: usize,
) -> (Series<'a>, Range<usize>) {
    let (m, start) = (orders.first + task.order(2 * column), orders.starts[column]);
    let (order, position) = (scalar_order(m, task.spin), column % BATCH);
    (
        Series { order, scale: &task.scale.wide, sign: orders.sign, position, slots },
        start..start + task.series_len(m),
    )
}

impl<T: Real> RecurrenceSums<T> {
    pub fn new(kernels: &'static Kernels<T>, recipe: &Recipe, angles: &[[Extended; 2]]) -> Result<Self> {
        let tolerance = if T::SINGLE { recipe.tolerance.min(SINGLE_TOLERANCE) } else { recipe.tolerance };
        Ok(Self {
            recurrence: Recurrence::new(
                kernels,
                angles,
                [recipe.lmax, (recipe.waves - 1) * recipe.order_step],
                tolerance,
            )?,
            kernels,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut RecurrenceWorkspace, slots: usize) -> Result<()> {
        self.recurrence.prepare(scratch, slots)
    }

    /// Calls `visit` with each parity of each slot: its part of the batch, and its segment of the cells.
    fn for_each_segment<S>(
        &self,
        (group, columns, rows): (usize, &Range<usize>, &Range<usize>),
        slots: &mut Slots<T, S>,
        scratch: &mut RecurrenceWorkspace,
        visit: impl Fn(OrderBatch, &mut Panel<T>),
    ) {
        let (sums, stride) = self.recurrence.batch(scratch);
        let distance = 4 * slots.len() * stride;
        for (index, Slot { values: cells, .. }) in slots.iter().enumerate() {
            for parity in 0..2 {
                let (values, rows, columns) =
                    (&mut sums[(4 * index + 2 * parity) * stride..], rows.clone(), columns.clone());
                visit(
                    OrderBatch { values, stride, distance, rows, columns },
                    &mut cells.segment(group, parity),
                );
            }
        }
    }

    /// Writes the values of a group's first `count` orders.
    pub fn synthesize(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        count: usize,
        slots: &mut Slots<T, &[T]>,
        scratch: &mut RecurrenceWorkspace,
    ) {
        let (pairs, shared) = (task.first_pair()..task.recipe.pairs, slots.len());
        self.recurrence.restart(scratch);
        for columns in chunks(count) {
            for (order, stretch) in columns.clone().map(|column| column_series(task, orders, column, shared))
            {
                let series = slots.iter().map(|slot| &slot.series[stretch.clone()]);
                self.recurrence.sum(order, series, pairs.start, scratch);
            }
            let has_order_zero = orders.first == 0 && columns.start == 0;
            self.for_each_segment((orders.group, &columns, &pairs), slots, scratch, |mut batch, segment| {
                self.kernels.store_batch(batch.reborrowed(), segment);
                if has_order_zero {
                    for pair in batch.rows {
                        segment.row(pair)[..2].copy_from_slice(&split_order_zero(batch.values[pair]));
                    }
                }
            });
        }
    }

    /// The transpose of [`Self::synthesize`].
    pub fn project(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        count: usize,
        slots: &mut Slots<T, &mut [T]>,
        scratch: &mut RecurrenceWorkspace,
    ) {
        let (pairs, shared) = (task.first_pair()..task.recipe.pairs, slots.len());
        self.recurrence.restart(scratch);
        for columns in chunks(count) {
            let has_order_zero = orders.first == 0 && columns.start == 0;
            self.for_each_segment((orders.group, &columns, &pairs), slots, scratch, |mut batch, segment| {
                self.kernels.load_batch(batch.reborrowed(), segment);
                if has_order_zero {
                    for pair in batch.rows {
                        batch.values[pair] = join_order_zero(segment.row(pair));
                        batch.values[batch.stride + pair] = 0.0;
                    }
                }
            });
            for (order, stretch) in columns.map(|column| column_series(task, orders, column, shared)) {
                let series = slots.iter().map(|slot| &mut slot.series[stretch.clone()]);
                self.recurrence.project(order, series, pairs.start, scratch);
            }
        }
    }
}
