//! A block with a table for each group and each parity of the degree.

use super::{TableSums, TableWorkspace};
use crate::base::timers::Clock;
use crate::blocks::buffer::BlockValues;
use crate::blocks::legendre::group::GroupOrders;
use crate::kernel::MemoryRange;
use crate::kernel::panel::{Panel, padded};
use crate::kernel::program::{NextProgram, Program, Run};
use crate::kernel::{Direction, Real};
use crate::series::BlockTask;

/// Each of the four tables fetches a quarter of the coefficients that the next block reads.
fn quarter(memory: MemoryRange, index: usize) -> MemoryRange {
    MemoryRange { address: memory.address + index * (memory.bytes / 4), bytes: memory.bytes / 4 }
}

impl<T: Real> TableSums<T> {
    /// The tables of a group, for each parity.
    fn programs(&self, task: &BlockTask<T>, orders: &GroupOrders) -> &[Program<T>] {
        &self.tables(task).programs[2 * task.table_group(orders.group)..][..2]
    }

    fn group_panels<'a>(&self, task: &BlockTask<T>, variables: &'a mut [T]) -> [Panel<'a, T>; 2] {
        let width = task.recipe.group_width::<T>(task.block);
        let (even, odd) = variables.split_at_mut(self.variable_rows * padded::<T>(width));
        [even, odd].map(|variables| Panel::new(variables, self.variable_rows, width, padded::<T>(width)))
    }

    pub(super) fn synthesize_group(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        series: &[T],
        values: &mut BlockValues<T>,
        scratch: &mut TableWorkspace<T>,
    ) {
        let (mut panels, spare) = (self.group_panels(task, &mut scratch.variables), &mut scratch.spare);
        Clock::Lowering.time(|| self.lowering(task, orders).lower(self.kernels, series, &mut panels, spare));
        for (parity, (program, variables)) in self.programs(task, orders).iter().zip(&mut panels).enumerate()
        {
            let mut segment = values.segment(orders.group, parity);
            let outer = &mut segment.rows_from(task.first_pair());
            let fetch = quarter(task.upcoming, 2 * orders.group + parity);
            program.run(self.kernels, Run { fetch, ..Run::new(Direction::Forward) }, variables, outer, spare);
        }
    }

    pub(super) fn project_group(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        values: &mut BlockValues<T>,
        series: &mut [T],
        scratch: &mut TableWorkspace<T>,
    ) {
        let (mut panels, spare) = (self.group_panels(task, &mut scratch.variables), &mut scratch.spare);
        // The tables of a scalar run in their order, on segments that follow one another.
        let nearby = self.blocks[task.block..].iter().take(2).flat_map(|tables| &tables.programs);
        let mut following = nearby.skip(2 * orders.group + 1);
        for (parity, (program, variables)) in self.programs(task, orders).iter().zip(&mut panels).enumerate()
        {
            let next = following.next().map(|program| NextProgram { program, shift: task.recipe.block_size });
            let mut segment = values.segment(orders.group, parity);
            let outer = &mut segment.rows_from(task.first_pair());
            program.run(
                self.kernels,
                Run { next, ..Run::new(Direction::Transposed) },
                variables,
                outer,
                spare,
            );
        }
        Clock::Lowering.time(|| self.lowering(task, orders).raise(self.kernels, &mut panels, series, spare));
    }
}
