//! What happens to the fields between the two stages.
#![allow(unsafe_code)]

use super::Engine;
use super::call::{Call, Pass, Slot};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::kernel::Real;
use crate::stage::buffer::{Buffer, BufferLayout, PairValues};
use crate::stage::lanes::values::StripValues;

/// The stages that a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stages {
    Both,
    Legendre,
    Fourier,
}

/// Carries fields from the first stage of a call to the second. If the call has only one stage, it carries
/// them between that stage and the caller's array.
///
/// The provided methods are those of a whole plan, whose stages meet in the buffer.
pub trait Exchange<T: Real>: Sync {
    fn stages(&self) -> Stages {
        Stages::Both
    }

    /// The buffer of a pass.
    fn layout(&self, engine: &Engine<T>, slots: usize) -> BufferLayout {
        BufferLayout::by_pairs::<T>(&engine.recipe, engine.blocks.len(), slots)
    }

    /// Makes the buffer large enough, and returns how many fields make one pass.
    fn begin(
        &self,
        engine: &Engine<T>,
        components: usize,
        _has_blocks: bool,
        buffer: &mut Aligned<T>,
    ) -> Result<usize> {
        buffer.ensure(self.layout(engine, components).len).map(|()| 1)
    }

    /// Runs between the stages of a pass.
    fn carry(&self, _call: &Call<T>, _pass: &Pass, _buffer: &mut Buffer<T>) -> Result<()> {
        Ok(())
    }

    /// On the path for small degrees, carries one strip between a Legendre stage that runs alone and the caller.
    fn carry_strip(&self, _call: &Call<T>, _slot: Slot, _values: &mut StripValues<T>) {}

    /// Whether [`Self::lend_pair`] uses its stand-in, whose values should then stay in the caches.
    fn lends_copies(&self) -> bool {
        false
    }

    /// Lends all the blocks of a ring pair to the Fourier stage, which reads or writes its live orders. If
    /// they do not lie together, `stand_in` can hold them meanwhile.
    ///
    /// # Safety
    /// No other thread may touch that ring pair of that slot meanwhile.
    unsafe fn lend_pair(
        &self,
        _call: &Call<T>,
        buffer: &Buffer<T>,
        slot: Slot,
        pair: usize,
        _stand_in: &mut PairValues<T>,
        work: &mut dyn FnMut(&mut PairValues<T>),
    ) {
        // SAFETY: the ring pair is the caller's.
        work(&mut unsafe { buffer.pair(slot.index, pair) })
    }
}

/// The exchange of a whole plan, which has nothing to move.
pub struct InPlace;

impl InPlace {
    /// The slots of a pass share each table of either stage. More than this many gain little more.
    const MOST_SLOTS: usize = 4;
    /// The most bytes of the buffer, unless one field needs more.
    const BUFFER_BYTES: usize = 256 << 20;
}

impl<T: Real> Exchange<T> for InPlace {
    /// The buffer gets room for a full pass, so that a call on one field warms the plan for any batch. What it leaves
    /// untouched takes no memory.
    fn begin(
        &self,
        engine: &Engine<T>,
        components: usize,
        has_blocks: bool,
        buffer: &mut Aligned<T>,
    ) -> Result<usize> {
        let field_len = self.layout(engine, components).len;
        let field_bytes = field_len * size_of::<T>();
        // While the tables stay in the caches, more fields would only push each other out. But in point blocks
        // neighbouring fields share their pages of memory.
        if has_blocks || engine.bytes() > engine.kernels.tuning.caches.plan_bytes {
            let at_once = Self::MOST_SLOTS.div_ceil(components).min(Self::BUFFER_BYTES / field_bytes);
            // Longer passes only save time, so a call does without them if their memory cannot be had.
            if at_once > 1 && buffer.ensure(at_once * field_len).is_ok() {
                return Ok(at_once);
            }
        }
        buffer.ensure(field_len).map(|()| 1)
    }
}
