//! The Legendre stage of a pass, with the blocks divided among the threads.
//!
//! A thread writes only the cells and the coefficients of its own block. That is what the `unsafe` here
//! asserts.
#![allow(unsafe_code)]

use super::buffer::Buffer;
use super::{BlockTeam, BlockWorkspace, Blocks};
use crate::base::timers::Clock;
use crate::call::{Call, EASTWARD};
use crate::kernel::Real;
use crate::series::{self, BlockTask};

/// The task of a component of the block at `position`, which prefetches the block and the field of `upcoming`.
fn task<'a, T: Real>(
    call: &Call<'a, T>,
    position: usize,
    component: usize,
    upcoming: [usize; 2],
) -> BlockTask<'a, T> {
    let memory =
        call.blocks.get(upcoming[0]).and_then(|&block| series::memory(call, block, upcoming[1], component));
    let task = BlockTask::new(call, call.blocks[position], call.route.spin_of(component));
    BlockTask { upcoming: memory.unwrap_or_default(), ..task }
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
            for field in 0..call.fields {
                // SAFETY: each block goes to one thread.
                unsafe {
                    if call.makes_grid() {
                        // The threads take the blocks in turn.
                        let next = if field + 1 < call.fields {
                            [position, field + 1]
                        } else {
                            [position + threads, 0]
                        };
                        self.synthesize_block(call, [position, field], next, buffer, workspace);
                    } else {
                        self.project_block(call, [position, field], buffer, workspace);
                    }
                }
            }
        });
    }

    /// From the coefficients of one field to the cells of the block at `position`.
    ///
    /// # Safety
    /// No other thread may touch that block meanwhile.
    unsafe fn synthesize_block(
        &self,
        call: &Call<T>,
        [position, field]: [usize; 2],
        next: [usize; 2],
        buffer: &Buffer<T>,
        workspace: &mut BlockWorkspace<T>,
    ) {
        let (block, BlockWorkspace { series, legendre, resample, .. }) = (call.blocks[position], workspace);
        for (component, series) in series.read(call, block, field).into_iter().enumerate() {
            let Some(series) = series else { continue };
            let (task, slot) = (&task(call, position, component, next), call.slot(field, component));
            // SAFETY: the caller's.
            let mut values = unsafe { buffer.block(slot, position, call.recipe.group_width::<T>(block)) };
            self.legendre.synthesize(task, series, &mut values, legendre);
            if let Some(resampler) = self.resampler(call.route) {
                resampler.apply(task, &mut values, task.first_pair(), resample);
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
        [position, field]: [usize; 2],
        buffer: &Buffer<T>,
        workspace: &mut BlockWorkspace<T>,
    ) {
        let (block, BlockWorkspace { series, legendre, resample, .. }) = (call.blocks[position], workspace);
        // SAFETY: the caller's.
        for (component, target) in unsafe { series.targets(call, block, field) }.into_iter().enumerate() {
            let Some(target) = target else { continue };
            let (task, slot) =
                (&task(call, position, component, [position, field]), call.slot(field, component));
            // SAFETY: the caller's.
            let mut values = unsafe { buffer.block(slot, position, call.recipe.group_width::<T>(block)) };
            if component == EASTWARD {
                let mut cells = values.cells();
                (call.route.gradient_pairs..call.recipe.pairs)
                    .for_each(|pair| cells.row(pair).fill(T::zero()));
            }
            if let Some(resampler) = self.resampler(call.route) {
                resampler.apply(task, &mut values, 0, resample);
            }
            self.legendre.project(task, &mut values, target, legendre);
        }
        // SAFETY: the caller's.
        unsafe { series.write(call, block, field) };
    }
}
