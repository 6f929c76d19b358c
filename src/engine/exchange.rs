//! What happens to the fields between the two stages.
#![allow(unsafe_code)]

use super::Engine;
use super::call::{Call, Pass, Slot};
use crate::base::error::Result;
use crate::kernel::Real;
use crate::stage::buffer::{Buffer, BufferLayout, PairValues};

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

    /// How many fields make one pass. It is at least 1.
    fn fields_at_once(&self, _engine: &Engine<T>, _components: usize) -> usize {
        1
    }

    /// How many fields the buffer gets room for, in a call on `nfields` whose passes take `at_once`.
    fn buffered_fields(&self, at_once: usize, nfields: usize) -> usize {
        at_once.min(nfields)
    }

    /// The buffer of a pass.
    fn layout(&self, engine: &Engine<T>, slots: usize) -> BufferLayout {
        BufferLayout::by_pairs::<T>(&engine.recipe, engine.blocks.len(), slots)
    }

    /// The last step that can refuse a call: all else is ready, and no output has been touched. No pass has a
    /// buffer that is longer than `layout`.
    fn begin(&self, _layout: BufferLayout) -> Result<()> {
        Ok(())
    }

    /// Runs between the stages of a pass.
    fn carry(&self, _call: &Call<T>, _pass: &Pass, _buffer: &mut Buffer<T>) -> Result<()> {
        Ok(())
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
    fn fields_at_once(&self, engine: &Engine<T>, components: usize) -> usize {
        let field_bytes = self.layout(engine, components).len * size_of::<T>();
        // A field that stays in the second-level cache between the stages is better left alone there.
        if field_bytes <= engine.kernels.tuning.caches.small_field_bytes {
            return 1;
        }
        (Self::MOST_SLOTS / components).min(Self::BUFFER_BYTES / field_bytes).max(1)
    }

    /// A call on one field warms the plan for any batch. The room that it leaves untouched takes no memory.
    fn buffered_fields(&self, at_once: usize, _nfields: usize) -> usize {
        at_once
    }
}
