//! The sums over degrees through tables: a group of orders is lowered to its base order, which makes it a panel
//! for each parity of the degree, and a table takes each panel to the ring pairs.

use super::task::{BlockTask, GroupOrders};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::timers::{Clock, timed};
use crate::kernel::lowering::{Group, LoweringFactors, OVERRUN};
use crate::kernel::panel::{Panel, padded};
use crate::kernel::program::{NextProgram, Program};
use crate::kernel::{Direction, Kernels, Real};
use crate::recipe::Recipe;
use crate::stage::buffer::BlockValues;

/// The tables of a block, at `2 · group + parity`, from its first ring pair on. A block without tables has none.
pub type Tables<T> = Vec<Program<T>>;

pub fn table_bytes<T: Real>(tables: &[Tables<T>]) -> usize {
    tables.iter().flatten().map(|program| program.bytes()).sum()
}

/// The scratch of one thread.
#[derive(Default)]
pub struct TableWorkspace<T> {
    /// The slots of the tables for the two parities of the degree.
    panels: [Aligned<T>; 2],
    spare: Aligned<T>,
}

pub struct TableSums<T: 'static> {
    /// For each block.
    pub blocks: Vec<Tables<T>>,
    factors: LoweringFactors,
    kernels: &'static Kernels<T>,
    /// The most rows and scalars in a row of a panel, and the scalars of other scratch.
    panel_rows: usize,
    panel_width: usize,
    spare_len: usize,
}

impl<T: Real> TableSums<T> {
    pub fn new(kernels: &'static Kernels<T>, recipe: &Recipe, blocks: Vec<Tables<T>>) -> Result<Self> {
        let (lmax, panel_width) = (recipe.lmax, recipe.group_width::<T>(0));
        let programs = || blocks.iter().flatten();
        let slots = programs().map(|program| program.code().slots.max((lmax + OVERRUN).div_ceil(2)));
        let spare = programs().map(|program| program.scratch_len(kernels, panel_width));
        let lowering = Group::<T>::scratch_len(2 * recipe.block_size, panel_width);
        Ok(Self {
            factors: LoweringFactors::new(lmax)?,
            kernels,
            panel_rows: slots.max().unwrap_or(0),
            panel_width,
            spare_len: spare.max().map_or(0, |len| len.max(lowering)),
            blocks,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut TableWorkspace<T>) -> Result<()> {
        for panel in &mut scratch.panels {
            panel.ensure(self.panel_rows * padded::<T>(self.panel_width))?;
        }
        scratch.spare.ensure(self.spare_len)
    }

    /// Whether there are tables for a group, and it has any orders.
    pub fn serves(&self, task: &BlockTask<T>, orders: &GroupOrders) -> bool {
        orders.count > 0 && !self.blocks[task.recipe.table_block(task.block, task.spin)].is_empty()
    }

    /// The two tables of a group that is served, and how to lower it to them.
    fn group<'a>(
        &'a self,
        task: &BlockTask<'a, T>,
        orders: &'a GroupOrders,
    ) -> (&'a [Program<T>], Group<'a, T>) {
        // An odd spin turns even orders into odd ones.
        let (block, group) = (task.recipe.table_block(task.block, task.spin), (orders.group + task.spin) % 2);
        let lowering = Group {
            factors: &self.factors,
            base: task.recipe.base(block, group),
            first: orders.first as isize - task.spin as isize,
            starts: &orders.starts[..orders.count],
            scale: task.scale.narrow(orders.sign),
        };
        (&self.blocks[block][2 * group..][..2], lowering)
    }

    fn panels<'a>(&self, task: &BlockTask<T>, panels: &'a mut [Aligned<T>; 2]) -> [Panel<'a, T>; 2] {
        let width = task.recipe.group_width::<T>(task.block);
        panels.each_mut().map(|slots| Panel::new(slots, self.panel_rows, width, padded::<T>(width)))
    }

    /// Writes the segments of a group that is served.
    pub fn synthesize(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        series: &[T],
        values: &mut BlockValues<T>,
        scratch: &mut TableWorkspace<T>,
    ) {
        let (programs, lowering) = self.group(task, orders);
        let (mut panels, spare) = (self.panels(task, &mut scratch.panels), &mut scratch.spare);
        timed(Clock::Lowering, || 0, || lowering.lower(self.kernels, series, &mut panels, spare));
        for (parity, (program, slots)) in programs.iter().zip(&mut panels).enumerate() {
            let mut segment = values.segment(orders.group, parity);
            program.run(
                self.kernels,
                Direction::Forward,
                slots,
                &mut segment.rows_from(task.first_pair()),
                None,
                spare,
            );
        }
    }

    /// The transpose of [`Self::synthesize`].
    pub fn project(
        &self,
        task: &BlockTask<T>,
        orders: &GroupOrders,
        values: &mut BlockValues<T>,
        series: &mut [T],
        scratch: &mut TableWorkspace<T>,
    ) {
        let (programs, lowering) = self.group(task, orders);
        let (mut panels, spare) = (self.panels(task, &mut scratch.panels), &mut scratch.spare);
        // The tables of a scalar run in their order, on segments that follow one another.
        let following = self.blocks[task.block..].iter().take(2).flatten().skip(2 * orders.group + 1);
        let mut following = following.map(|program| NextProgram { program, shift: task.recipe.block_size });
        for (parity, (program, slots)) in programs.iter().zip(&mut panels).enumerate() {
            let mut segment = values.segment(orders.group, parity);
            let outer = &mut segment.rows_from(task.first_pair());
            program.run(self.kernels, Direction::Transposed, slots, outer, following.next(), spare);
        }
        timed(Clock::Lowering, || 0, || lowering.raise(self.kernels, &mut panels, series, spare));
    }
}
