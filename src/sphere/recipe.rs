//! What a plan will be, as plain data: how the orders are divided, and the method for each part.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::legendre::recurrence::first_ring_pair;
use crate::options::Method;

/// The most orders in a block.
pub const WIDEST: usize = 256;

/// Consecutive orders. The even ones are one group and the odd ones another, each with one pair of tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Before this row every order of the block is negligible.
    pub first_row: usize,
    /// Never `Auto`.
    pub method: Method,
}

/// The division of the orders into blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub lmax: usize,
    pub mmax: usize,
    pub rows: usize,
    /// The orders in a block, and so the scalars in a row of a group's panel: a whole number of cache lines.
    pub width: usize,
    /// What the tables leave out, which is no less than the precision can hold.
    pub tolerance: f64,
    pub blocks: Vec<Block>,
}

impl Recipe {
    /// Blocks of `width` orders that all use the recurrence.
    pub fn new(
        angles: &[[Extended; 2]],
        [lmax, mmax]: [usize; 2],
        width: usize,
        tolerance: f64,
    ) -> Result<Self> {
        let mut recipe = Self { lmax, mmax, rows: angles.len(), width, tolerance, blocks: Vec::new() };
        let mut least = 0;
        recipe.blocks = memory::collect((0..mmax / width + 1).map(|block| {
            least += first_ring_pair(&angles[least..], lmax, recipe.base(block, 0), tolerance);
            Block { first_row: least, method: Method::Recurrence }
        }))?;
        Ok(recipe)
    }

    pub fn orders(&self, block: usize) -> Range<usize> {
        block * self.width..(self.mmax + 1).min((block + 1) * self.width)
    }

    /// The order that a block's tables for even (0) or odd (1) orders are of. It is one step below the
    /// block's own, so that the block also holds all that spins 1 and 2 need.
    pub fn base(&self, block: usize, group: usize) -> usize {
        (block * self.width).saturating_sub(2) + group
    }

    /// The columns of a table: the degrees of one parity from its base order on.
    pub fn columns(&self, block: usize, group: usize, parity: usize) -> usize {
        (self.lmax + 2).saturating_sub(self.base(block, group) + parity) / 2
    }

    /// The block whose tables serve a block at some spin: the nearest one with no higher orders than it needs.
    pub fn server(&self, block: usize, spin: usize) -> usize {
        (block * self.width + 2).saturating_sub(spin) / self.width
    }

    /// The first row on which a block is stored.
    pub fn first_row(&self, block: usize, spin: usize) -> usize {
        self.blocks[self.server(block, spin)].first_row
    }

    /// The orders that are stored on a row.
    pub fn live_orders(&self, row: usize, spin: usize) -> usize {
        let servers = self.blocks.partition_point(|block| block.first_row <= row);
        let served = (servers * self.width + spin).saturating_sub(2).next_multiple_of(self.width);
        served.min(self.mmax + 1)
    }
}
