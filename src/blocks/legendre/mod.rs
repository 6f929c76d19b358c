//! The sums over degrees for one block of orders, through [`tables`] or the [`recurrence`].

mod group;
mod recurrence;
pub mod resample;
pub mod tables;

use bytemuck::fill_zeroes;

use self::group::GroupOrders;
use self::recurrence::RecurrenceSums;
use self::tables::{TableSums, TableWorkspace, Tables};
use super::buffer::BlockValues;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::kernel::recurrence::MOST_SLOTS;
use crate::kernel::{Kernels, Real};
use crate::legendre::recurrence::RecurrenceWorkspace;
use crate::recipe::Recipe;
use crate::series::BlockTask;

/// The scratch of one thread.
#[derive(Default)]
pub struct LegendreWorkspace<T> {
    tables: TableWorkspace<T>,
    recurrence: RecurrenceWorkspace,
}

/// One block of one slot.
pub struct Slot<'a, T, S> {
    pub series: S,
    pub values: BlockValues<'a, T>,
}

/// Those of one spin that go through the stage together, and share the recurrence.
pub struct Slots<'a, T, S>([Option<Slot<'a, T, S>>; MOST_SLOTS]);

impl<'a, T, S> Slots<'a, T, S> {
    /// There must be at most [`MOST_SLOTS`].
    pub fn new(mut slots: impl Iterator<Item = Slot<'a, T, S>>) -> Self {
        let all = Self(std::array::from_fn(|_| slots.next()));
        assert!(slots.next().is_none());
        all
    }

    fn len(&self) -> usize {
        self.0.iter().flatten().count()
    }

    pub fn iter(&mut self) -> impl Iterator<Item = &mut Slot<'a, T, S>> {
        self.0.iter_mut().flatten()
    }
}

pub struct LegendreStage<T: 'static> {
    pub tables: TableSums<T>,
    recurrence: RecurrenceSums<T>,
}

impl<T: Real> LegendreStage<T> {
    pub fn new(
        kernels: &'static Kernels<T>,
        recipe: &Recipe,
        angles: &[[Extended; 2]],
        tables: Vec<Tables<T>>,
    ) -> Result<Self> {
        let recurrence = RecurrenceSums::new(kernels, recipe, angles)?;
        Ok(Self { tables: TableSums::new(kernels, recipe, angles, tables)?, recurrence })
    }

    /// Makes the scratch large enough for so many [`Slots`].
    pub fn prepare(&self, scratch: &mut LegendreWorkspace<T>, slots: usize) -> Result<()> {
        self.tables.prepare(&mut scratch.tables)?;
        self.recurrence.prepare(&mut scratch.recurrence, slots)
    }

    /// How many of a group's first orders take the recurrence. Beside tables that is only order 0 of a scalar in
    /// single precision, which needs the recurrence's double precision.
    fn recurrence_orders(&self, task: &BlockTask<T>, orders: &GroupOrders) -> usize {
        if task.only_wave.is_some() || !self.tables.serves(task, orders) {
            orders.count
        } else if T::SINGLE && orders.first == 0 && task.spin == 0 {
            1
        } else {
            0
        }
    }

    /// From the block's series to its values, from its first ring pair on.
    pub fn synthesize(
        &self,
        task: &BlockTask<T>,
        slots: &mut Slots<T, &[T]>,
        scratch: &mut LegendreWorkspace<T>,
    ) {
        let groups = GroupOrders::both(task);
        if task.only_wave.is_none() {
            for Slot { series, values } in slots.iter() {
                self.tables.synthesize(task, &groups, series, values, &mut scratch.tables);
                for orders in groups.iter().filter(|orders| !self.tables.serves(task, orders)) {
                    clear_unused_columns(task, orders, values);
                }
            }
        }
        for orders in &groups {
            let count = self.recurrence_orders(task, orders);
            self.recurrence.synthesize(task, orders, count, slots, &mut scratch.recurrence);
        }
    }

    /// The transpose of [`Self::synthesize`]. It only reads the values.
    pub fn project(
        &self,
        task: &BlockTask<T>,
        slots: &mut Slots<T, &mut [T]>,
        scratch: &mut LegendreWorkspace<T>,
    ) {
        let groups = GroupOrders::both(task);
        if task.only_wave.is_none() {
            for Slot { series, values } in slots.iter() {
                self.tables.project(task, &groups, values, series, &mut scratch.tables);
            }
        }
        for orders in &groups {
            let count = self.recurrence_orders(task, orders);
            self.recurrence.project(task, orders, count, slots, &mut scratch.recurrence);
        }
    }
}

/// Zeroes what a group's segments have beyond its orders, since the Fourier stage reads whole cache lines.
fn clear_unused_columns<T: Real>(task: &BlockTask<T>, orders: &GroupOrders, values: &mut BlockValues<T>) {
    if 2 * orders.count == task.recipe.group_width::<T>(task.block) {
        return;
    }
    for parity in 0..2 {
        let mut segment = values.segment(orders.group, parity);
        for pair in task.first_pair()..task.recipe.pairs {
            fill_zeroes(&mut segment.row(pair)[2 * orders.count..]);
        }
    }
}
