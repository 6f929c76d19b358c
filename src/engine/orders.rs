//! The Legendre stage of a pass, with the blocks divided among the threads.
//!
//! A thread writes only the cells and the coefficients of its own block. That is what the `unsafe` here
//! asserts.
#![allow(unsafe_code)]

use super::call::{Call, Pass, Weighting};
use super::route::EASTWARD;
use super::team::Workspace;
use crate::kernel::{MemoryRange, Real};
use crate::stage::buffer::Buffer;
use crate::stage::legendre::task::BlockTask;

impl<T: Real> Call<'_, T> {
    /// Where the caller has the block at `position`, if there is one and it is a stretch of the array.
    fn block_memory(&self, position: usize, field: usize, component: usize) -> MemoryRange {
        let waves = self.engine.blocks.get(position).map(|&block| self.engine.recipe.waves_of(block));
        waves.and_then(|waves| self.memory(waves, field, component)).unwrap_or_default()
    }

    /// From the coefficients to the buffer.
    pub(super) fn synthesize_orders(&self, pass: &Pass, buffer: &mut Buffer<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        self.team.spread(engine.blocks.iter().enumerate(), |workspace, (position, &block)| {
            let Workspace { series: scratch, legendre, resample, .. } = workspace;
            let width = engine.recipe.group_width::<T>(block);
            for field in pass.fields.clone() {
                self.read_series(pass, (block, field), scratch, &mut |component, series| {
                    // SAFETY: each block goes to one thread.
                    let mut values =
                        unsafe { buffer.block(pass.slot(field, component).index, position, width) };
                    // The threads take the blocks in turn.
                    let upcoming = if field + 1 < pass.fields.end {
                        self.block_memory(position, field + 1, component)
                    } else {
                        self.block_memory(position + self.team.size(), pass.fields.start, component)
                    };
                    let task = &BlockTask { upcoming, ..self.task(block, component) };
                    engine.legendre.synthesize(task, series, &mut values, legendre);
                    if let Weighting::Resampled(resampler) = self.weighting {
                        resampler.apply(task, &mut values, task.first_pair(), resample);
                    }
                });
            }
        });
    }

    /// The adjoint of [`Self::synthesize_orders`].
    pub(super) fn project_orders(&self, pass: &Pass, buffer: &mut Buffer<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        self.clear_missing_orders(pass);
        self.team.spread(engine.blocks.iter().enumerate(), |workspace, (position, &block)| {
            let Workspace { series: scratch, scalar, legendre, resample, .. } = workspace;
            let width = engine.recipe.group_width::<T>(block);
            for field in pass.fields.clone() {
                let mut project = |component: usize, series: &mut [T]| {
                    // SAFETY: each block goes to one thread.
                    let mut values =
                        unsafe { buffer.block(pass.slot(field, component).index, position, width) };
                    let upcoming = self.block_memory(position, field, component);
                    let task = &BlockTask { upcoming, ..self.task(block, component) };
                    if component == EASTWARD {
                        let mut cells = values.cells();
                        (self.route.gradient_pairs..engine.recipe.pairs)
                            .for_each(|pair| cells.row(pair).fill(T::zero()));
                    }
                    if let Weighting::Resampled(resampler) = self.weighting {
                        resampler.apply(task, &mut values, 0, resample);
                    }
                    engine.legendre.project(task, &mut values, series, legendre);
                };
                // SAFETY: each block goes to one thread.
                unsafe { self.write_series(pass, (block, field), (scratch, scalar), &mut project) };
            }
        });
    }
}
