//! The Legendre stage of a pass, with the blocks divided among the threads.
//!
//! A thread writes only the cells and the coefficients of its own block. That is what the `unsafe` here
//! asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::buffer::Buffer;
use super::legendre::{Slot, Slots};
use super::{BlockTeam, BlockWorkspace, Blocks};
use crate::base::timers::Clock;
use crate::call::{Call, EASTWARD};
use crate::kernel::recurrence::MOST_SLOTS;
use crate::kernel::{MemoryRange, Real};
use crate::options::Method;
use crate::series::{self, BlockTask};

/// The memory with a block of a component's coefficients, if that is a stretch of the array.
fn memory<T: Real>(call: &Call<T>, block: usize, field: usize, component: usize) -> Option<MemoryRange> {
    let stretch = call.coefficients.field(field).stretch(call.recipe.waves_of(block))?;
    let array = if call.route.quantity.arrays()[0] > 1 { component } else { 0 };
    Some(MemoryRange {
        address: call.coefficient_address(array) + stretch.start * size_of::<T>(),
        bytes: stretch.len() * size_of::<T>(),
    })
}

/// Whether the Fourier stage has any use for a component of a block.
fn is_needed<T: Real>(call: &Call<T>, block: usize, component: usize) -> bool {
    let is_beyond = call.recipe.first_pair(block, call.route.spin) >= call.route.gradient_pairs;
    call.recipe.waves_of(block).start < call.waves().end && !(component == EASTWARD && is_beyond)
}

/// The task of a component of the block at `position`, which prefetches the block and the field of `upcoming`.
fn task<'a, T: Real>(
    call: &Call<'a, T>,
    position: usize,
    component: usize,
    upcoming: [usize; 2],
) -> BlockTask<'a, T> {
    let memory = call.blocks.get(upcoming[0]).and_then(|&block| memory(call, block, upcoming[1], component));
    let task = BlockTask::new(call, call.blocks[position], call.route.spin_of(component));
    BlockTask { upcoming: memory.unwrap_or_default(), ..task }
}

/// The components of a block that go through the stage together: those of one spin if they `share` the recurrence, and
/// otherwise each alone.
fn together<T: Real>(call: &Call<T>, block: usize, share: bool) -> impl Iterator<Item = Range<usize>> {
    let mut needed =
        (0..call.route.components).filter(move |&component| is_needed(call, block, component)).peekable();
    std::iter::from_fn(move || {
        let first = needed.next()?;
        let last = needed.next_if(|&next| share && call.route.spin_of(next) == call.route.spin_of(first));
        Some(first..last.unwrap_or(first) + 1)
    })
}

/// Each of some components of some fields.
fn each_of(fields: &Range<usize>, components: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    fields.clone().flat_map(move |field| components.clone().map(move |component| (field, component)))
}

/// The block at `position`, for some fields that go through the stage together.
struct BlockWork {
    position: usize,
    fields: Range<usize>,
    /// Whether their slots share the recurrence.
    share: bool,
}

impl<T: Real> Blocks<T> {
    /// Between the coefficients and the buffer.
    pub fn legendre(&self, call: &Call<T>, team: &mut BlockTeam<T>, buffer: &mut Buffer<T>) {
        let (_timer, threads, buffer) = (Clock::Legendre.start(), team.size(), &*buffer);
        if !call.makes_grid() {
            // SAFETY: no other thread is at work.
            unsafe { series::clear_missing_orders(call) };
        }
        team.spread(threads, 0..call.blocks.len(), |workspace, position| {
            let share = call.recipe.blocks[call.blocks[position]].method == Method::Recurrence;
            let at_once = if share { self.sharing_fields(call.route) } else { 1 };
            for first in (0..call.fields).step_by(at_once) {
                let work = BlockWork { position, fields: first..call.fields.min(first + at_once), share };
                // SAFETY: each block goes to one thread.
                unsafe {
                    if call.makes_grid() {
                        // The threads take the blocks in turn.
                        let end = work.fields.end;
                        let next = if end < call.fields { [position, end] } else { [position + threads, 0] };
                        self.synthesize_block(call, work, next, buffer, workspace);
                    } else {
                        self.project_block(call, work, buffer, workspace);
                    }
                }
            }
        });
    }

    /// From the coefficients to the cells.
    ///
    /// # Safety
    /// No other thread may touch that block meanwhile.
    unsafe fn synthesize_block(
        &self,
        call: &Call<T>,
        BlockWork { position, fields, share }: BlockWork,
        next: [usize; 2],
        buffer: &Buffer<T>,
        workspace: &mut BlockWorkspace<T>,
    ) {
        let (block, BlockWorkspace { series, legendre, resample, .. }) = (call.blocks[position], workspace);
        if !is_needed(call, block, 0) {
            return;
        }
        let (mut all, width) = ([[&[][..]; 3]; MOST_SLOTS], call.recipe.group_width::<T>(block));
        for ((all, series), field) in all.iter_mut().zip(series).zip(fields.clone()) {
            *all = series.read(call, block, field);
        }
        for components in together(call, block, share) {
            let task = &task(call, position, components.start, next);
            let mut slots = Slots::new(each_of(&fields, components).map(|(field, component)| Slot {
                series: all[field - fields.start][call.route.series_of(component)],
                // SAFETY: the caller's.
                values: unsafe { buffer.block(call.slot(field, component), position, width) },
            }));
            self.legendre.synthesize(task, &mut slots, legendre);
            if let Some(resampler) = self.resampler(call.route) {
                slots
                    .iter()
                    .for_each(|slot| resampler.apply(task, &mut slot.values, task.first_pair(), resample));
            }
        }
    }

    /// The adjoint of [`Self::synthesize_block`].
    ///
    /// # Safety
    /// As there.
    unsafe fn project_block(
        &self,
        call: &Call<T>,
        BlockWork { position, fields, share }: BlockWork,
        buffer: &Buffer<T>,
        workspace: &mut BlockWorkspace<T>,
    ) {
        let (block, BlockWorkspace { series, legendre, resample, .. }) = (call.blocks[position], workspace);
        let (mut targets, width) =
            (<[[&mut [T]; 3]; MOST_SLOTS]>::default(), call.recipe.group_width::<T>(block));
        for ((targets, series), field) in targets.iter_mut().zip(&mut *series).zip(fields.clone()) {
            // SAFETY: the caller's.
            *targets = unsafe { series.targets(call, block, field) };
        }
        for components in together(call, block, share) {
            let task = &task(call, position, components.start, [position, fields.start]);
            let mut slots = Slots::new(each_of(&fields, components).map(|(field, component)| {
                // SAFETY: the caller's.
                let mut values = unsafe { buffer.block(call.slot(field, component), position, width) };
                if component == EASTWARD {
                    let mut cells = values.cells();
                    (call.route.gradient_pairs..call.recipe.pairs)
                        .for_each(|pair| cells.row(pair).fill(T::zero()));
                }
                if let Some(resampler) = self.resampler(call.route) {
                    resampler.apply(task, &mut values, 0, resample);
                }
                let target = &mut targets[field - fields.start][call.route.series_of(component)];
                Slot { series: std::mem::take(target), values }
            }));
            self.legendre.project(task, &mut slots, legendre);
        }
        // The targets that are left have no component.
        let len = 2 * call.waves_of(block).len() * (call.recipe.lmax + 1);
        for target in targets.into_iter().flatten() {
            target.iter_mut().take(len).for_each(|scalar| *scalar = T::zero());
        }
        for (series, field) in series.iter_mut().zip(fields) {
            // SAFETY: the caller's.
            unsafe { series.write(call, block, field) };
        }
    }
}
