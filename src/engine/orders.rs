//! The Legendre stage of a pass, with the blocks divided among the threads.
//!
//! A thread writes only the cells and the coefficients of its own block. That is what the `unsafe` here
//! asserts.
#![allow(unsafe_code)]

use super::call::{Call, Pass, Weighting};
use super::team::Workspace;
use crate::kernel::MemoryRange;
use crate::kernel::Real;
use crate::spectrum::series::{ComplexPart, RealField};
use crate::stage::buffer::Buffer;
use crate::stage::legendre::series::BlockSeries;
use crate::stage::legendre::task::BlockTask;

impl<T: Real> Call<'_, T> {
    pub(super) fn task(&self, block: usize) -> BlockTask<'_, T> {
        let (recipe, condon_shortley) = (&self.engine.recipe, self.engine.spectrum.condon_shortley);
        BlockTask {
            recipe,
            block,
            spin: self.spin,
            scale: self.scale,
            condon_shortley,
            upcoming: MemoryRange::default(),
        }
    }

    /// Where the caller has the block at `position`, if there is one and it is a stretch of the array.
    fn memory(&self, position: usize, field: usize, component: usize) -> Option<MemoryRange> {
        let orders = self.engine.recipe.orders(*self.engine.blocks.get(position)?);
        let stretch = self.arrays.coefficients(&self.engine.spectrum, field, self.nfields).stretch(orders)?;
        let start = if self.operation.makes_grid() {
            self.inputs[component]?[stretch.clone()].as_ptr()
        } else {
            self.outputs[component].as_ref()?.pointer(stretch.start, stretch.len())
        };
        Some(MemoryRange { address: start.addr(), bytes: stretch.len() * size_of::<T>() })
    }

    pub(super) fn real_field(&self, field: usize, part: ComplexPart) -> RealField<'_> {
        RealField { layout: self.arrays.coefficients(&self.engine.spectrum, field, self.nfields), part }
    }

    /// From the coefficients to the buffer.
    pub(super) fn synthesize_orders(&self, pass: &Pass, buffer: &mut Buffer<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        self.team.spread(engine.blocks.iter().enumerate(), |workspace, (position, &block)| {
            let Workspace { series: scratch, legendre, resample, .. } = workspace;
            let (task, width) = (&self.task(block), engine.recipe.group_width::<T>(block));
            for field in pass.fields.clone() {
                let series = BlockSeries {
                    task,
                    field: self.real_field(field, pass.part),
                    spin_factors: self.spin_factors,
                };
                series.read(self.inputs, scratch, |component, series| {
                    // SAFETY: each block goes to one thread.
                    let mut values =
                        unsafe { buffer.block(pass.slot(field, component).index, position, width) };
                    // The threads take the blocks in turn.
                    let upcoming = if field + 1 < pass.fields.end {
                        self.memory(position, field + 1, component)
                    } else {
                        self.memory(position + self.team.size(), pass.fields.start, component)
                    };
                    let task = &BlockTask { upcoming: upcoming.unwrap_or_default(), ..*task };
                    engine.legendre.synthesize(task, series, &mut values, legendre);
                    if let Weighting::Resampled(resampler) = self.weighting {
                        resampler.apply(task, &mut values, task.first_pair(), resample);
                    }
                });
            }
        });
    }

    /// Zeroes the orders above `mmax` in the outputs, before the threads start.
    pub(super) fn clear_high_orders(&self, pass: &Pass) {
        for field in pass.fields.clone() {
            for output in self.outputs.iter().flatten() {
                // SAFETY: no other thread is at work.
                unsafe { self.real_field(field, pass.part).clear_high_orders(output) };
            }
        }
    }

    /// The adjoint of [`Self::synthesize_orders`].
    pub(super) fn project_orders(&self, pass: &Pass, buffer: &mut Buffer<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        self.clear_high_orders(pass);
        self.team.spread(engine.blocks.iter().enumerate(), |workspace, (position, &block)| {
            let Workspace { series: scratch, legendre, resample, .. } = workspace;
            let (task, width) = (&self.task(block), engine.recipe.group_width::<T>(block));
            for field in pass.fields.clone() {
                let project = |component: usize, series: &mut [T]| {
                    // SAFETY: each block goes to one thread.
                    let mut values =
                        unsafe { buffer.block(pass.slot(field, component).index, position, width) };
                    if let Weighting::Resampled(resampler) = self.weighting {
                        resampler.apply(task, &mut values, 0, resample);
                    }
                    let task = &BlockTask {
                        upcoming: self.memory(position, field, component).unwrap_or_default(),
                        ..*task
                    };
                    engine.legendre.project(task, &mut values, series, legendre);
                };
                let series = BlockSeries {
                    task,
                    field: self.real_field(field, pass.part),
                    spin_factors: self.spin_factors,
                };
                // SAFETY: each block goes to one thread.
                unsafe { series.write(&self.outputs, scratch, project) };
            }
        });
    }
}
