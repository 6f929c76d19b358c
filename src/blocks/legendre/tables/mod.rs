//! The sums over degrees through tables. Each group of a block's orders is lowered to its base order, which makes it
//! a panel for each parity of the degree. Those four panels reach the ring pairs through a table each
//! ([`separate`]), or side by side through one ([`shared`]).

pub mod build;
mod separate;
mod shared;

use super::group::GroupOrders;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::blocks::buffer::BlockValues;
use crate::kernel::lowering::{Group, LoweringFactors, OVERRUN};
use crate::kernel::merge::{self, MergeRow};
use crate::kernel::panel::padded;
use crate::kernel::program::Program;
use crate::kernel::{Kernels, QuarterFactors, Real};
use crate::recipe::{Recipe, Sharing, TableShape};
use crate::series::BlockTask;

/// The tables of a block. One that takes the recurrence has none.
#[derive(Default)]
pub struct Tables<T> {
    /// In the order of [`Recipe::tables`].
    pub programs: Vec<Program<T>>,
    /// For a shared table: the patches that have any rows, each with its index among the programs, and the factors.
    patches: Vec<(usize, TableShape)>,
    merge: Vec<MergeRow<T>>,
}

impl<T: Real> Tables<T> {
    /// Takes the block's tables from the front of `programs`.
    pub fn new(
        recipe: &Recipe,
        block: usize,
        programs: &mut impl Iterator<Item = Program<T>>,
    ) -> Result<Self> {
        let patches =
            recipe.tables(block).enumerate().filter(|(_, shape)| shape.is_patch && shape.rows() > 0);
        Ok(Self {
            programs: memory::collect(programs.take(recipe.tables(block).count()))?,
            patches: memory::collect(patches)?,
            merge: merge::factors(recipe.base(block, 0), recipe.merged_rows(block))?,
        })
    }

    pub fn bytes(&self) -> usize {
        self.programs.iter().map(Program::bytes).sum::<usize>() + size_of_val(&self.merge[..])
    }
}

pub fn table_bytes<T: Real>(tables: &[Tables<T>]) -> usize {
    tables.iter().map(Tables::bytes).sum()
}

/// The scratch of one thread.
#[derive(Default)]
pub struct TableWorkspace<T> {
    /// The variables of the tables that are at work.
    variables: Aligned<T>,
    /// The values that a block's patches give or take.
    patches: Aligned<T>,
    spare: Aligned<T>,
}

pub struct TableSums<T: 'static> {
    /// For each block.
    pub blocks: Vec<Tables<T>>,
    factors: LoweringFactors,
    divisions: [Vec<QuarterFactors<T>>; 2],
    kernels: &'static Kernels<T>,
    /// The most rows of a panel of variables, and the scalars of each kind of scratch.
    variable_rows: usize,
    variables_len: usize,
    patches_len: usize,
    spare_len: usize,
}

impl<T: Real> TableSums<T> {
    pub fn new(
        kernels: &'static Kernels<T>,
        recipe: &Recipe,
        angles: &[[Extended; 2]],
        blocks: Vec<Tables<T>>,
    ) -> Result<Self> {
        let size = recipe.block_size;
        let (mut variable_rows, mut variables_width, mut patch_rows, mut spare_len) = (0, 0, 0, 0);
        for (block, tables) in blocks.iter().enumerate() {
            for (table, program) in recipe.tables(block).zip(&tables.programs) {
                let is_shared = recipe.blocks[block].sharing == Sharing::Shared;
                let (width, all_panels) =
                    if is_shared { (4 * size, padded::<T>(4 * size)) } else { (size, 2 * padded::<T>(size)) };
                variable_rows =
                    variable_rows.max(program.code().variables).max((recipe.lmax + OVERRUN).div_ceil(2));
                variables_width = variables_width.max(all_panels);
                patch_rows = patch_rows.max(if table.is_patch { table.rows() } else { 0 });
                let lowering = Group::<T>::scratch_len((2 * recipe.block_span()).min(recipe.lmax + 1), size);
                spare_len = spare_len.max(program.scratch_len(kernels, width)).max(lowering);
            }
        }
        Ok(Self {
            factors: LoweringFactors::new(recipe.lmax)?,
            divisions: shared::divisions(recipe, angles)?,
            kernels,
            variable_rows,
            variables_len: variable_rows * variables_width,
            patches_len: patch_rows * padded::<T>(4 * size),
            spare_len,
            blocks,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut TableWorkspace<T>) -> Result<()> {
        scratch.variables.ensure(self.variables_len)?;
        scratch.patches.ensure(self.patches_len)?;
        scratch.spare.ensure(self.spare_len)
    }

    /// The tables that a task uses.
    fn tables(&self, task: &BlockTask<T>) -> &Tables<T> {
        &self.blocks[task.table_block()]
    }

    /// Whether there are tables for a group, and it has any orders.
    pub fn serves(&self, task: &BlockTask<T>, orders: &GroupOrders) -> bool {
        orders.count > 0 && !self.tables(task).programs.is_empty()
    }

    /// How to lower a group to its tables.
    fn lowering<'a>(&'a self, task: &BlockTask<'a, T>, orders: &'a GroupOrders) -> Group<'a, T> {
        Group {
            factors: &self.factors,
            base: task.recipe.base(task.table_block(), task.table_group(orders.group)),
            first: orders.first as isize - task.spin as isize,
            order_step: task.recipe.order_step,
            starts: &orders.starts[..orders.count],
            scale: task.scale.narrow(orders.sign),
        }
    }

    /// Writes the segments of the groups that are served.
    pub fn synthesize(
        &self,
        task: &BlockTask<T>,
        groups: &[GroupOrders; 2],
        series: &[T],
        values: &mut BlockValues<T>,
        scratch: &mut TableWorkspace<T>,
    ) {
        if task.recipe.blocks[task.table_block()].sharing == Sharing::Shared {
            return self.synthesize_shared(task, groups, series, values, scratch);
        }
        for orders in groups.iter().filter(|orders| self.serves(task, orders)) {
            self.synthesize_group(task, orders, series, values, scratch);
        }
    }

    /// The transpose of [`Self::synthesize`].
    pub fn project(
        &self,
        task: &BlockTask<T>,
        groups: &[GroupOrders; 2],
        values: &mut BlockValues<T>,
        series: &mut [T],
        scratch: &mut TableWorkspace<T>,
    ) {
        if task.recipe.blocks[task.table_block()].sharing == Sharing::Shared {
            return self.project_shared(task, groups, values, series, scratch);
        }
        for orders in groups.iter().filter(|orders| self.serves(task, orders)) {
            self.project_group(task, orders, values, series, scratch);
        }
    }
}
