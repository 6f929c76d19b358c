//! The Legendre stage of a pass, with the blocks divided among the threads.
//!
//! A thread writes only the cells and the coefficients of its own block. That is what the `unsafe` here
//! asserts.
#![allow(unsafe_code)]

use super::buffer::Buffer;
use super::{BlockTeam, BlockWorkspace, Blocks};
use crate::base::timers::Clock;
use crate::call::{Call, EASTWARD};
use crate::kernel::{MemoryRange, Real};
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
        if !is_needed(call, block, 0) {
            return;
        }
        let all = series.read(call, block, field);
        for component in (0..call.route.components).filter(|&component| is_needed(call, block, component)) {
            let series = all[call.route.series_of(component)];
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
        let targets = unsafe { series.targets(call, block, field) };
        for (index, target) in targets.into_iter().enumerate() {
            let component =
                (0..call.route.components).find(|&component| call.route.series_of(component) == index);
            let Some(component) = component.filter(|&component| is_needed(call, block, component)) else {
                let len = 2 * call.waves_of(block).len() * (call.recipe.lmax + 1);
                target.iter_mut().take(len).for_each(|scalar| *scalar = T::zero());
                continue;
            };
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
