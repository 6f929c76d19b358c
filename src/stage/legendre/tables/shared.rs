//! A block with one table, that of the even degrees of its even base order.
//!
//! Its four panels lie side by side, as the segments of a cell do. [`crate::kernel::merge`] multiplies three of them
//! by cos θ, sin θ or both, the table takes all four to the ring pairs at once, and its results are divided again.
//! Dividing magnifies errors next to the equator and the poles, so there those three have **patches**: dense tables of
//! their own, on a few ring pairs.

use super::{TableSums, TableWorkspace, Tables};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::timers::{Clock, timed};
use crate::kernel::merge::MergedSeries;
use crate::kernel::panel::{Panel, padded};
use crate::kernel::program::{NextProgram, Program, Run};
use crate::kernel::{Direction, QuarterFactors, Real};
use crate::recipe::{Recipe, Sharing, TableShape};
use crate::stage::buffer::{BlockValues, cell_len};
use crate::stage::legendre::task::{BlockTask, GroupOrders};

/// What undoes the merging, for each ring pair and segment. It is 0 where a patch gives the value.
pub struct Divisions<T> {
    /// For an even and for an odd spin, which exchanges the groups.
    by_spin: [Vec<QuarterFactors<T>>; 2],
}

impl<T: Real> Divisions<T> {
    pub fn new(recipe: &Recipe, angles: &[[Extended; 2]]) -> Result<Self> {
        let is_needed = recipe.blocks.iter().any(|block| block.sharing == Sharing::Shared);
        let angles = if is_needed { angles } else { &[] };
        let even = memory::collect(angles.iter().enumerate().map(|(pair, &[cos, sin])| {
            let secant = if pair < recipe.unpatched.end { Extended::ONE / cos } else { Extended::ZERO };
            let cosecant = if pair >= recipe.unpatched.start { Extended::ONE / sin } else { Extended::ZERO };
            [Extended::ONE, secant, cosecant, secant * cosecant].map(|factor| T::narrow(factor.hi))
        }))?;
        let odd = memory::collect(even.iter().map(|&[a, b, c, d]| [c, d, a, b]))?;
        Ok(Self { by_spin: [even, odd] })
    }

    /// From the task's first ring pair on.
    fn of(&self, task: &BlockTask<T>) -> &[QuarterFactors<T>] {
        &self.by_spin[task.spin % 2][task.first_pair()..]
    }
}

/// A panel as wide as a cell.
fn wide_panel<'a, T>(recipe: &Recipe, values: &'a mut [T], rows: usize) -> Panel<'a, T> {
    let width = cell_len(recipe.block_size);
    Panel::new(values, rows, width, padded::<T>(width))
}

impl<T: Real> TableSums<T> {
    /// The patches that have any rows, in the order of their weights.
    fn patches(&self, task: &BlockTask<T>) -> impl DoubleEndedIterator<Item = (&TableShape, &Program<T>)> {
        let Tables { programs, patches, .. } = self.tables(task);
        patches.iter().map(|(index, shape)| (shape, &programs[*index]))
    }

    fn shared_table(&self, block: usize) -> Option<&Program<T>> {
        self.blocks.get(block)?.programs.last()
    }

    /// Merges the panels of the slots, or does the transpose.
    fn merge(&self, task: &BlockTask<T>, direction: Direction, slots: &mut Panel<T>) {
        let [first, second] = &mut slots.quarters();
        let ([_, odd], [next_even, next_odd]) =
            if task.table_group(0) == 0 { (first, second) } else { (second, first) };
        let merge = || {
            MergedSeries { odd, next_even, next_odd }.merge(self.kernels, direction, &self.tables(task).merge)
        };
        timed(Clock::Lowering, || 0, merge);
    }

    pub(super) fn synthesize_shared(
        &self,
        task: &BlockTask<T>,
        groups: &[GroupOrders; 2],
        series: &[T],
        values: &mut BlockValues<T>,
        scratch: &mut TableWorkspace<T>,
    ) {
        let (recipe, block, spare) = (task.recipe, task.table_block(), &mut scratch.spare);
        let mut slots = wide_panel(recipe, &mut scratch.slots, self.slot_rows);
        for (orders, panels) in groups.iter().zip(&mut slots.quarters()) {
            if orders.count > 0 {
                timed(
                    Clock::Lowering,
                    || 0,
                    || self.lowering(task, orders).lower(self.kernels, series, panels, spare),
                );
            }
            for (parity, panel) in panels.iter_mut().enumerate() {
                let lowered = if orders.count > 0 {
                    recipe.columns(block, task.table_group(orders.group), parity)
                } else {
                    0
                };
                (lowered..recipe.merged_rows(block)).for_each(|row| panel.row(row).fill(T::zero()));
            }
        }
        for (shape, patch) in self.patches(task) {
            let (group, mut patched) =
                (task.table_group(shape.group), wide_panel(recipe, &mut scratch.patches, shape.rows()));
            let (slots, outer) =
                (&mut slots.quarters()[group][shape.parity], &mut patched.quarters()[group][shape.parity]);
            patch.run(self.kernels, Run::new(Direction::Forward), slots, outer, spare);
        }
        self.merge(task, Direction::Forward, &mut slots);
        let run = Run {
            row_factors: Some(self.divisions.of(task)),
            fetch: task.upcoming,
            ..Run::new(Direction::Forward)
        };
        let table = self.shared_table(block).expect("the block shares a table");
        table.run(self.kernels, run, &mut slots, &mut values.cells().rows_from(task.first_pair()), spare);
        for (shape, _) in self.patches(task) {
            let (group, mut patched) =
                (task.table_group(shape.group), wide_panel(recipe, &mut scratch.patches, shape.rows()));
            let (from, mut to) = (&mut patched.quarters()[group][shape.parity], values.cells());
            let to = &mut to.quarters()[group][shape.parity];
            shape
                .ring_pairs()
                .enumerate()
                .for_each(|(row, pair)| to.row(pair).copy_from_slice(from.row(row)));
        }
    }

    pub(super) fn project_shared(
        &self,
        task: &BlockTask<T>,
        groups: &[GroupOrders; 2],
        values: &mut BlockValues<T>,
        series: &mut [T],
        scratch: &mut TableWorkspace<T>,
    ) {
        let (recipe, block, spare) = (task.recipe, task.table_block(), &mut scratch.spare);
        let mut slots = wide_panel(recipe, &mut scratch.slots, self.slot_rows);
        for (shape, _) in self.patches(task) {
            let (group, mut patched) =
                (task.table_group(shape.group), wide_panel(recipe, &mut scratch.patches, shape.rows()));
            let (mut from, to) = (values.cells(), &mut patched.quarters()[group][shape.parity]);
            let from = &mut from.quarters()[group][shape.parity];
            shape
                .ring_pairs()
                .enumerate()
                .for_each(|(row, pair)| to.row(row).copy_from_slice(from.row(pair)));
        }
        let next = self
            .shared_table(block + 1)
            .map(|program| NextProgram { program, shift: cell_len(recipe.block_size) });
        let run = Run {
            next,
            row_factors: Some(self.divisions.of(task)),
            fetch: task.upcoming,
            ..Run::new(Direction::Transposed)
        };
        let table = self.shared_table(block).expect("the block shares a table");
        table.run(self.kernels, run, &mut slots, &mut values.cells().rows_from(task.first_pair()), spare);
        self.merge(task, Direction::Transposed, &mut slots);
        for (shape, patch) in self.patches(task).rev() {
            let (group, mut patched) =
                (task.table_group(shape.group), wide_panel(recipe, &mut scratch.patches, shape.rows()));
            let (slots, outer) =
                (&mut slots.quarters()[group][shape.parity], &mut patched.quarters()[group][shape.parity]);
            patch.run(
                self.kernels,
                Run { accumulates: true, ..Run::new(Direction::Transposed) },
                slots,
                outer,
                spare,
            );
        }
        for (orders, panels) in groups.iter().zip(&mut slots.quarters()) {
            if orders.count > 0 {
                timed(
                    Clock::Lowering,
                    || 0,
                    || self.lowering(task, orders).raise(self.kernels, panels, series, spare),
                );
            }
        }
    }
}
