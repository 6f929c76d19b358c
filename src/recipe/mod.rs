//! What a plan will be, as plain data: how the orders are divided, and the method for each part.
//!
//! Nothing here builds a table or times anything, so a recipe is found at once and can be tested alone.

pub mod choose;
pub mod estimate;
pub mod lanes;
pub mod model;
pub mod outline;
pub mod pairs;
pub mod partition;
mod shape;
pub mod tables;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::tables::{Sharing, TableShape};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::panel::line;
use crate::legendre::recurrence::first_ring_pair;
use crate::options::Method;
use crate::spectrum::Spectrum;

/// The most orders in a block.
pub const LARGEST_BLOCK: usize = 256;

/// Consecutive orders that share their tables. Its even waves are one group, and its odd waves another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// On the ring pairs before this one, every order of the block is negligible.
    pub first_pair: usize,
    /// Never `Auto`.
    pub method: Method,
    pub sharing: Sharing,
}

impl Block {
    /// Gives up its tables.
    pub fn use_recurrence(&mut self) {
        (self.method, self.sharing) = (Method::Recurrence, Sharing::Separate);
    }
}

/// The way through the stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Each block by its own method, with orders in the vector lanes.
    Blocks,
    /// One dense table for all blocks, with ring pairs in the vector lanes: see [`lanes`]. The blocks have no
    /// tables of their own, so their method is the recurrence.
    Lanes,
}

/// The division of the orders into blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub lmax: usize,
    /// The orders are this many multiples of `order_step`. The index of one among them is its **wave**.
    pub waves: usize,
    pub order_step: usize,
    /// The number of ring pairs.
    pub pairs: usize,
    /// The waves in each block but the last: a multiple of the scalars in a cache line.
    pub block_size: usize,
    /// What the tables leave out, which is no less than the precision can hold.
    pub tolerance: f64,
    /// The ring pairs that are far enough from both the pole and the equator for a shared table to serve all.
    pub unpatched: Range<usize>,
    pub blocks: Vec<Block>,
    pub path: Path,
}

impl Recipe {
    /// Blocks that all use the recurrence. `angles` holds cos θ and sin θ of each ring pair.
    pub fn new(
        angles: &[[Extended; 2]],
        spectrum: &Spectrum,
        block_size: usize,
        tolerance: f64,
    ) -> Result<Self> {
        let (lmax, waves, order_step) = (spectrum.lmax, spectrum.waves(), spectrum.order_step);
        let (pairs, unpatched) = (angles.len(), tables::unpatched(angles));
        let mut recipe = Self {
            lmax,
            waves,
            order_step,
            pairs,
            block_size,
            tolerance,
            unpatched,
            blocks: Vec::new(),
            path: Path::Blocks,
        };
        let mut least = 0;
        recipe.blocks = memory::collect((0..waves.div_ceil(block_size)).map(|block| {
            least += first_ring_pair(&angles[least..], lmax, recipe.base(block, 0), tolerance);
            Block { first_pair: least, method: Method::Recurrence, sharing: Sharing::Separate }
        }))?;
        Ok(recipe)
    }

    pub fn waves_of(&self, block: usize) -> Range<usize> {
        block * self.block_size..self.waves.min((block + 1) * self.block_size)
    }

    /// The orders from the first of one block to the first of the next.
    pub fn block_span(&self) -> usize {
        self.block_size * self.order_step
    }

    /// The scalars in a row of a group's panel: a complex number for each of its orders, in whole cache lines.
    pub fn group_width<T>(&self, block: usize) -> usize {
        self.waves_of(block).len().next_multiple_of(line::<T>())
    }

    /// The order that a block's series of even (0) or odd (1) order are lowered to. It is one step below their own,
    /// so that the block's tables also hold all that spins 1 and 2 need.
    pub fn base(&self, block: usize, group: usize) -> usize {
        (block * self.block_span()).saturating_sub(2) + group
    }

    /// The block whose tables a block uses at some spin: the nearest one with no higher orders than it needs.
    pub fn table_block(&self, block: usize, spin: usize) -> usize {
        (block * self.block_span() + 2).saturating_sub(spin) / self.block_span()
    }

    /// The first ring pair on which a block is stored.
    pub fn first_pair(&self, block: usize, spin: usize) -> usize {
        self.blocks[self.table_block(block, spin)].first_pair
    }

    /// The number of waves that are stored on a ring pair.
    pub fn live_waves(&self, pair: usize, spin: usize) -> usize {
        let table_blocks = self.blocks.partition_point(|block| block.first_pair <= pair);
        let reached = (table_blocks * self.block_span() + spin).saturating_sub(2);
        (reached.div_ceil(self.block_span()) * self.block_size).min(self.waves)
    }
}
