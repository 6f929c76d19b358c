//! The buffer between the stages on one rank, and the all-to-all that fills it.
//!
//! The buffer is a list of stacks, each with one block on one ring pair for all the slots. First come the
//! rank's own blocks, each on all the ring pairs, and then the others', each on the rank's band. So what one
//! rank needs of a block is one stretch on both sides, which MPI moves with no packing, and the rank's own
//! part stays where it is. The Fourier stage puts each ring pair together in its cache.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::agreement::{Argument, Collective};
use super::communicator::{Communicator, Message};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::engine::Engine;
use crate::engine::call::{Call, Pass, Slot};
use crate::engine::exchange::Exchange;
use crate::kernel::Real;
use crate::recipe::partition::Partition;
use crate::stage::buffer::{Buffer, BufferLayout, PairValues, cell_len};

/// Fields are exchanged together until a typical message has this many bytes,
const MESSAGE_BYTES: usize = 1 << 16;
/// or a typical buffer has this many.
const BUFFER_BYTES: usize = 1 << 26;

/// Where one rank has each block in its buffer.
pub struct Routes {
    pub partition: Partition,
    band: Range<usize>,
    /// For each block, its stack on the band's first ring pair.
    origins: Vec<usize>,
    /// The stacks of the rank's own blocks, and of all.
    own_stacks: usize,
    stacks: usize,
}

impl Routes {
    pub fn new(partition: Partition, rank: usize) -> Result<Self> {
        let (pairs, band) = (partition.recipe.pairs, partition.band(rank));
        let own_stacks = partition.blocks(rank).count() * pairs;
        let (mut own_end, mut stacks) = (0, own_stacks);
        let origins = memory::collect(partition.owners.iter().map(|&owner| {
            if owner == rank {
                own_end += pairs;
                own_end - pairs + band.start
            } else {
                stacks += band.len();
                stacks - band.len()
            }
        }))?;
        Ok(Self { partition, band, origins, own_stacks, stacks })
    }
}

/// The exchange of one collective call.
pub struct AllToAll<'a> {
    routes: &'a Routes,
    comm: &'a Communicator,
    /// What the ranks must agree on before it begins.
    collective: Collective,
    arguments: &'a [Argument],
    has_begun: AtomicBool,
}

impl<'a> AllToAll<'a> {
    pub fn new(
        routes: &'a Routes,
        comm: &'a Communicator,
        collective: Collective,
        arguments: &'a [Argument],
    ) -> Self {
        Self { routes, comm, collective, arguments, has_begun: AtomicBool::new(false) }
    }

    /// The fields of one pass. Their number is the same on all ranks.
    fn fields_at_once<T>(&self, components: usize) -> usize {
        let (recipe, parts) = (&self.routes.partition.recipe, self.comm.size);
        let block_bytes = components * recipe.pairs * cell_len(recipe.block_size) * size_of::<T>();
        let buffer_bytes = 2 * recipe.blocks.len().div_ceil(parts) * block_bytes;
        MESSAGE_BYTES.div_ceil(block_bytes.div_ceil(parts)).min(BUFFER_BYTES / buffer_bytes).max(1)
    }

    /// Whether this rank has entered the agreement.
    pub fn has_begun(&self) -> bool {
        self.has_begun.load(Ordering::Relaxed)
    }
}

impl<T: Real> Exchange<T> for AllToAll<'_> {
    fn layout(&self, engine: &Engine<T>, slots: usize) -> BufferLayout {
        BufferLayout::by_blocks::<T>(&engine.recipe, self.routes.stacks, slots)
    }

    fn begin(
        &self,
        engine: &Engine<T>,
        components: usize,
        nfields: usize,
        _has_blocks: bool,
        buffer: &mut Aligned<T>,
    ) -> Result<usize> {
        let at_once = self.fields_at_once::<T>(components);
        let layout = self.layout(engine, components * at_once.min(nfields));
        buffer.ensure(layout.len)?;
        let partition = &self.routes.partition;
        let messages = partition.blocks(self.comm.rank).count() * self.comm.size + partition.owners.len();
        self.comm.reserve(messages, layout.len * size_of::<T>())?;
        self.has_begun.store(true, Ordering::Relaxed);
        self.comm.agree(self.collective, self.arguments).map(|()| at_once)
    }

    /// Moves the stored cells of every block from its owner to the owners of their rings, or back.
    fn carry(&self, call: &Call<T>, _: &Pass, buffer: &mut Buffer<T>) -> Result<()> {
        let Routes { partition, band, origins, own_stacks, .. } = self.routes;
        let (recipe, layout, rank) = (&partition.recipe, buffer.layout, self.comm.rank);
        // A block's stacks on a band, given its stack on the band's first ring pair.
        let stretch = |block: usize, band: &Range<usize>, origin: usize| {
            let first = if call.stores_all { 0 } else { recipe.first_pair(block, call.route.spin) };
            layout.stretch(origin + first.saturating_sub(band.start)..origin + band.len())
        };
        // Each rank starts with the next, so that they do not all turn to the same one.
        let peers = (1..self.comm.size).map(|step| (rank + step) % self.comm.size);
        let of_own_blocks = partition.blocks(rank).enumerate().flat_map(|(position, block)| {
            peers.clone().map(move |peer| -> Message {
                let band = partition.band(peer);
                (peer, stretch(block, &band, position * recipe.pairs + band.start))
            })
        });
        let foreign_blocks = partition.owners.iter().enumerate().filter(|(_, owner)| **owner != rank);
        let of_own_pairs =
            foreign_blocks.map(|(block, &owner)| (owner, stretch(block, band, origins[block] - own_stacks)));
        let (own, foreign) = buffer.scalars().split_at_mut(layout.stretch(0..*own_stacks).end);
        if call.operation.makes_grid() {
            self.comm.exchange((own, of_own_blocks), (foreign, of_own_pairs))
        } else {
            self.comm.exchange((foreign, of_own_pairs), (own, of_own_blocks))
        }
    }

    unsafe fn lend_pair(
        &self,
        call: &Call<T>,
        buffer: &Buffer<T>,
        slot: Slot,
        pair: usize,
        stand_in: &mut PairValues<T>,
        work: &mut dyn FnMut(&mut PairValues<T>),
    ) {
        let Routes { partition, band, origins, .. } = self.routes;
        let (live, len) = (call.live_waves(pair, slot.component), cell_len(partition.recipe.block_size));
        // SAFETY: the cells are of the caller's ring pair.
        let cells =
            origins.iter().map(|origin| unsafe { buffer.cell(slot.index, origin + pair - band.start) });
        if call.operation.makes_grid() {
            stand_in
                .cells(live)
                .chunks_exact_mut(len)
                .zip(cells)
                .for_each(|(copy, cell)| copy.copy_from_slice(cell));
            work(stand_in);
        } else {
            work(stand_in);
            stand_in
                .cells(live)
                .chunks_exact(len)
                .zip(cells)
                .for_each(|(copy, cell)| cell.copy_from_slice(copy));
        }
    }
}

// SAFETY: other threads reach only `lend_pair`, which does not touch the communicator.
unsafe impl Sync for AllToAll<'_> {}
