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

/// What undoes the merging, for each ring pair and segment. It is 0 where a patch gives the value.
pub struct Divisions<T> {
    /// For an even and for an odd spin, which changes the parity of the orders.
    by_spin: [Vec<QuarterFactors<T>>; 2],
}

impl<T: Real> Divisions<T> {
    pub fn new(recipe: &Recipe, angles: &[[Extended; 2]]) -> Result<Self> {
        let is_needed = recipe.blocks.iter().any(|block| block.sharing == Sharing::Shared);
        let angles = if is_needed { angles } else { &[] };
        let panels = memory::collect(angles.iter().enumerate().map(|(pair, &[cos, sin])| {
            let secant = if pair < recipe.unpatched.end { Extended::ONE / cos } else { Extended::ZERO };
            let cosecant = if pair >= recipe.unpatched.start { Extended::ONE / sin } else { Extended::ZERO };
            [Extended::ONE, secant, cosecant, secant * cosecant].map(|factor| T::narrow(factor.hi))
        }))?;
        let of_spin = |spin: usize| {
            let [first, second] = [spin, recipe.order_step + spin].map(|order| 2 * (order % 2));
            memory::collect(
                panels.iter().map(|all| [all[first], all[first + 1], all[second], all[second + 1]]),
            )
        };
        Ok(Self { by_spin: [of_spin(0)?, of_spin(1)?] })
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

/// A patch at work for one group.
struct Patch<'a, 'b, T> {
    shape: &'a TableShape,
    program: &'a Program<T>,
    group: usize,
    values: &'a mut Panel<'b, T>,
}

impl<T: Real> Patch<'_, '_, T> {
    /// From its values to the block's or, transposed, back.
    fn copy(self, block: &mut BlockValues<T>, direction: Direction) {
        let mut cells = block.cells();
        let segment = &mut cells.quarters()[self.group][self.shape.parity];
        for (row, pair) in self.shape.ring_pairs().enumerate() {
            match direction {
                Direction::Forward => segment.row(pair).copy_from_slice(self.values.row(row)),
                Direction::Transposed => self.values.row(row).copy_from_slice(segment.row(pair)),
            }
        }
    }
}

impl<T: Real> TableSums<T> {
    /// Calls `visit` with each patch that has any rows, a group that it serves, and the panel for that group's values
    /// on its rows. Forwards the patches come in the order of their entries.
    fn for_each_patch(
        &self,
        task: &BlockTask<T>,
        direction: Direction,
        scratch: &mut [T],
        visit: &mut dyn FnMut(Patch<T>),
    ) {
        let Tables { programs, patches, .. } = self.tables(task);
        for step in 0..patches.len() {
            let (index, shape) =
                &patches[if direction == Direction::Forward { step } else { patches.len() - 1 - step }];
            for group in (0..2).filter(|&group| task.table_group(group) == shape.group) {
                let mut all = wide_panel(task.recipe, scratch, shape.rows());
                let values = &mut all.quarters()[group][shape.parity];
                visit(Patch { shape, program: &programs[*index], group, values });
            }
        }
    }

    fn shared_table(&self, block: usize) -> Option<&Program<T>> {
        self.blocks.get(block)?.programs.last()
    }

    /// Merges the panels of the variables, or does the transpose.
    fn merge(&self, task: &BlockTask<T>, direction: Direction, variables: &mut Panel<T>) {
        let merge = || {
            for (group, [even, odd]) in variables.quarters().iter_mut().enumerate() {
                let even = (task.table_group(group) == 1).then_some(even);
                MergedSeries { even, odd }.merge(self.kernels, direction, &self.tables(task).merge);
            }
        };
        Clock::Lowering.time(merge);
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
        self.for_each_patch(task, Direction::Forward, &mut scratch.patches, &mut |patch| {
            let variables = &mut variables.quarters()[patch.group][patch.shape.parity];
            patch.program.run(self.kernels, Run::new(Direction::Forward), variables, patch.values, spare);
        });
        self.merge(task, Direction::Forward, &mut variables);
        let run = Run {
            row_factors: Some(self.divisions.of(task)),
            fetch: task.upcoming,
            ..Run::new(Direction::Forward)
        };
        let table = self.shared_table(block).expect("the block shares a table");
        table.run(self.kernels, run, &mut variables, &mut values.cells().rows_from(task.first_pair()), spare);
        self.for_each_patch(task, Direction::Forward, &mut scratch.patches, &mut |patch| {
            patch.copy(values, Direction::Forward)
        });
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
        self.for_each_patch(task, Direction::Forward, &mut scratch.patches, &mut |patch| {
            patch.copy(values, Direction::Transposed)
        });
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
        table.run(self.kernels, run, &mut variables, &mut values.cells().rows_from(task.first_pair()), spare);
        self.merge(task, Direction::Transposed, &mut variables);
        self.for_each_patch(task, Direction::Transposed, &mut scratch.patches, &mut |patch| {
            let variables = &mut variables.quarters()[patch.group][patch.shape.parity];
            let run = Run { accumulates: true, ..Run::new(Direction::Transposed) };
            patch.program.run(self.kernels, run, variables, patch.values, spare);
        });
        for (orders, panels) in groups.iter().zip(&mut variables.quarters()) {
            if orders.count > 0 {
                Clock::Lowering
                    .time(|| self.lowering(task, orders).raise(self.kernels, panels, series, spare));
            }
        }
    }
}
