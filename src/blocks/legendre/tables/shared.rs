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
use crate::base::timers::Clock;
use crate::blocks::buffer::{BlockValues, cell_len};
use crate::blocks::legendre::group::GroupOrders;
use crate::kernel::merge::MergedSeries;
use crate::kernel::panel::{Panel, padded};
use crate::kernel::program::{NextProgram, Program, Run};
use crate::kernel::{Direction, QuarterFactors, Real};
use crate::recipe::{Recipe, Sharing, TableShape};
use crate::series::BlockTask;

/// What undoes the merging, for each ring pair and segment. It is 0 where a patch gives the value. There is a list for
/// an even and for an odd spin, which changes the parity of the orders.
pub fn divisions<T: Real>(recipe: &Recipe, angles: &[[Extended; 2]]) -> Result<[Vec<QuarterFactors<T>>; 2]> {
    let is_needed = recipe.blocks.iter().any(|block| block.sharing == Sharing::Shared);
    let angles = if is_needed { angles } else { &[] };
    let panels = memory::collect(angles.iter().enumerate().map(|(pair, &[cos, sin])| {
        let secant = if pair < recipe.unpatched.end { Extended::ONE / cos } else { Extended::ZERO };
        let cosecant = if pair >= recipe.unpatched.start { Extended::ONE / sin } else { Extended::ZERO };
        [Extended::ONE, secant, cosecant, secant * cosecant].map(|factor| T::narrow(factor.hi))
    }))?;
    let of_spin = |spin: usize| {
        let [first, second] = [spin, recipe.order_step + spin].map(|order| 2 * (order % 2));
        memory::collect(panels.iter().map(|all| [all[first], all[first + 1], all[second], all[second + 1]]))
    };
    Ok([of_spin(0)?, of_spin(1)?])
}

/// A panel as wide as a cell.
fn wide_panel<'a, T>(recipe: &Recipe, values: &'a mut [T], rows: usize) -> Panel<'a, T> {
    let width = cell_len(recipe.block_size);
    Panel::new(values, rows, width, padded::<T>(width))
}

impl<T: Real> TableSums<T> {
    /// Each patch that has any rows, with each group that it serves, in the order of their entries.
    fn patches(
        &self,
        task: &BlockTask<T>,
    ) -> impl DoubleEndedIterator<Item = (&Program<T>, &TableShape, usize)> {
        let Tables { programs, patches, .. } = self.tables(task);
        let all =
            patches.iter().flat_map(|(index, shape)| [0, 1].map(|group| (&programs[*index], shape, group)));
        all.filter(|(_, shape, group)| task.table_group(*group) == shape.group)
    }

    /// From the values of the patches to the block's or, transposed, back.
    fn copy_patches(
        &self,
        task: &BlockTask<T>,
        direction: Direction,
        patched: &mut [T],
        block: &mut BlockValues<T>,
    ) {
        for (_, shape, group) in self.patches(task) {
            let (mut patched, mut cells) = (wide_panel(task.recipe, patched, shape.rows()), block.cells());
            let patch = &mut patched.quarters()[group][shape.parity];
            let segment = &mut cells.quarters()[group][shape.parity];
            for (row, pair) in shape.ring_pairs().enumerate() {
                match direction {
                    Direction::Forward => segment.row(pair).copy_from_slice(patch.row(row)),
                    Direction::Transposed => patch.row(row).copy_from_slice(segment.row(pair)),
                }
            }
        }
    }

    /// How a task runs its shared table.
    fn shared_run(&self, task: &BlockTask<T>, direction: Direction) -> Run<'_, T> {
        let row_factors = Some(&self.divisions[task.spin % 2][task.first_pair()..]);
        Run { row_factors, fetch: task.upcoming, ..Run::new(direction) }
    }

    fn shared_table(&self, block: usize) -> Option<&Program<T>> {
        self.blocks.get(block)?.programs.last()
    }

    /// Merges the panels of the variables, or does the transpose.
    fn merge(&self, task: &BlockTask<T>, direction: Direction, variables: &mut Panel<T>) {
        let _timer = Clock::Lowering.start();
        for (group, [even, odd]) in variables.quarters().iter_mut().enumerate() {
            let even = (task.table_group(group) == 1).then_some(even);
            MergedSeries { even, odd }.merge(self.kernels, direction, &self.tables(task).merge);
        }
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
        let mut variables = wide_panel(recipe, &mut scratch.variables, self.variable_rows);
        for (orders, panels) in groups.iter().zip(&mut variables.quarters()) {
            if orders.count > 0 {
                Clock::Lowering
                    .time(|| self.lowering(task, orders).lower(self.kernels, series, panels, spare));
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
        for (program, shape, group) in self.patches(task) {
            let mut patched = wide_panel(recipe, &mut scratch.patches, shape.rows());
            let (from, to) = (&mut variables.quarters()[group], &mut patched.quarters()[group]);
            let run = Run::new(Direction::Forward);
            program.run(self.kernels, run, &mut from[shape.parity], &mut to[shape.parity], spare);
        }
        self.merge(task, Direction::Forward, &mut variables);
        let run = self.shared_run(task, Direction::Forward);
        let table = self.shared_table(block).expect("the block shares a table");
        table.run(self.kernels, run, &mut variables, &mut values.cells().rows_from(task.first_pair()), spare);
        self.copy_patches(task, Direction::Forward, &mut scratch.patches, values);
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
        let mut variables = wide_panel(recipe, &mut scratch.variables, self.variable_rows);
        self.copy_patches(task, Direction::Transposed, &mut scratch.patches, values);
        let next = self
            .shared_table(block + 1)
            .map(|program| NextProgram { program, shift: cell_len(recipe.block_size) });
        let run = Run { next, ..self.shared_run(task, Direction::Transposed) };
        let table = self.shared_table(block).expect("the block shares a table");
        table.run(self.kernels, run, &mut variables, &mut values.cells().rows_from(task.first_pair()), spare);
        self.merge(task, Direction::Transposed, &mut variables);
        for (program, shape, group) in self.patches(task).rev() {
            let mut patched = wide_panel(recipe, &mut scratch.patches, shape.rows());
            let (to, from) = (&mut variables.quarters()[group], &mut patched.quarters()[group]);
            let run = Run { accumulates: true, ..Run::new(Direction::Transposed) };
            program.run(self.kernels, run, &mut to[shape.parity], &mut from[shape.parity], spare);
        }
        for (orders, panels) in groups.iter().zip(&mut variables.quarters()) {
            if orders.count > 0 {
                Clock::Lowering
                    .time(|| self.lowering(task, orders).raise(self.kernels, panels, series, spare));
            }
        }
    }
}
