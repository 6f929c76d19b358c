//! The buffer between the stages on one rank, and the messages that fill it.
//!
//! The buffer is a list of stacks, each with one block on one ring pair for all the slots. First come the
//! rank's own blocks, each on all the ring pairs, and then the others', each on the rank's band. So what one
//! rank needs of a block is one stretch on both sides, which MPI moves with no packing, and the rank's own
//! part stays where it is. The Fourier stage puts each ring pair together in its cache.

use std::ops::Range;

use super::communicator::Message;
use crate::base::error::Result;
use crate::base::memory;
use crate::blocks::buffer::{Buffer, BufferLayout};
use crate::recipe::partition::Partition;

/// Where one rank has each block in its buffer.
pub struct CellRoutes {
    /// That of each field group.
    pub partition: Partition,
    /// Rank `part · groups + group` has that part in that group. The ranks that are left over have no part.
    pub groups: usize,
    pub group: usize,
    pub part: usize,
    band: Range<usize>,
    /// For each block, the stack that it would have on ring pair 0.
    origins: Vec<usize>,
    stacks: usize,
}

impl CellRoutes {
    pub fn new(partition: Partition, rank: usize, groups: usize) -> Result<Self> {
        let (part, group) = (rank / groups, rank % groups);
        let (pairs, band) = (partition.recipe.pairs, partition.band(part));
        let own_stacks = partition.blocks(part).count() * pairs;
        let (mut own_end, mut stacks) = (0, own_stacks);
        let origins = memory::collect(partition.owners.iter().map(|&owner| {
            if owner == part {
                own_end += pairs;
                own_end - pairs
            } else {
                stacks += band.len();
                (stacks - band.len()).wrapping_sub(band.start)
            }
        }))?;
        Ok(Self { partition, groups, group, part, band, origins, stacks })
    }

    pub fn has_part(&self) -> bool {
        self.part < self.partition.parts()
    }

    /// Whether it has all the blocks on all the ring pairs, which then lie as in a whole plan.
    fn is_whole(&self) -> bool {
        self.partition.parts() == 1 && self.has_part()
    }

    /// The most messages of one pass.
    pub fn messages(&self) -> usize {
        self.partition.blocks(self.part).count() * self.partition.parts() + self.partition.owners.len()
    }

    /// The stacks on a band at which a block is stored, given its stack on the band's first ring pair. `spin` is
    /// `None` if all are.
    fn stored(&self, block: usize, spin: Option<usize>, band: &Range<usize>, origin: usize) -> Range<usize> {
        let first = spin.map_or(0, |spin| self.partition.recipe.first_pair(block, spin));
        origin + first.saturating_sub(band.start)..origin + band.len()
    }

    /// The cells of this rank's blocks on the others' ring pairs.
    pub fn of_own_blocks(&self, layout: BufferLayout, spin: Option<usize>) -> impl Iterator<Item = Message> {
        let (partition, parts) = (&self.partition, self.partition.parts());
        partition.blocks(self.part).enumerate().flat_map(move |(position, block)| {
            // Each rank starts with the next, so that they do not all turn to the same one.
            (1..parts).map(move |step| {
                let peer = (self.part + step) % parts;
                let band = partition.band(peer);
                let stacks = self.stored(block, spin, &band, position * partition.recipe.pairs + band.start);
                (peer * self.groups + self.group, layout.stretch(stacks))
            })
        })
    }

    /// The cells of the others' blocks on this rank's ring pairs. They follow its own.
    pub fn of_own_pairs(&self, layout: BufferLayout, spin: Option<usize>) -> impl Iterator<Item = Message> {
        let foreign = self.partition.owners.iter().enumerate().filter(|(_, owner)| **owner != self.part);
        foreign.map(move |(block, &owner)| {
            let stacks =
                self.stored(block, spin, &self.band, self.origins[block].wrapping_add(self.band.start));
            (owner * self.groups + self.group, layout.stretch(stacks))
        })
    }

    /// That of a buffer with so many slots.
    pub fn layout<T>(&self, slots: usize) -> BufferLayout {
        let recipe = &self.partition.recipe;
        if self.is_whole() {
            BufferLayout::by_pairs::<T>(recipe.block_size, recipe.pairs, recipe.blocks.len(), slots)
        } else {
            BufferLayout::by_blocks::<T>(recipe, self.stacks, slots)
        }
    }

    pub fn buffer<'a, T>(&'a self, values: &'a mut [T], layout: BufferLayout) -> Buffer<'a, T> {
        Buffer::new(values, layout).with_origins(if self.is_whole() { &[] } else { &self.origins })
    }
}
