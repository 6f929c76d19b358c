//! Between the caller's coefficients and the series of each component of a field, one block at a time.
#![allow(unsafe_code)]

use std::ops::Range;

use super::call::{Call, Pass};
use super::route::EASTWARD;
use crate::kernel::{MemoryRange, Real};
use crate::spectrum::series::RealField;
use crate::stage::legendre::series::{BlockSeries, SeriesWorkspace};
use crate::stage::legendre::task::BlockTask;

impl<T: Real> Call<'_, T> {
    /// The task of one component of a block.
    pub(super) fn task(&self, block: usize, component: usize) -> BlockTask<'_, T> {
        let (engine, spin) = (self.engine, self.route.spin_of(component));
        BlockTask {
            recipe: &engine.recipe,
            block,
            spin,
            // The factors of a spin are applied as it becomes scalar series.
            scale: if spin == 0 { self.scale } else { &engine.scales.ones },
            condon_shortley: engine.spectrum.condon_shortley,
            upcoming: MemoryRange::default(),
        }
    }

    fn real_field(&self, pass: &Pass, field: usize) -> RealField<'_> {
        RealField {
            layout: self.coefficients.field(&self.engine.spectrum, field, self.nfields),
            part: pass.part,
        }
    }

    /// The component that the first (0) or second (1) series of a block's spin is, unless it is not needed.
    fn spin_component(&self, block: usize, series: usize) -> Option<usize> {
        let is_beyond = self.engine.recipe.first_pair(block, self.route.spin) >= self.route.gradient_pairs;
        self.route.spin_component(series).filter(|&component| !(component == EASTWARD && is_beyond))
    }

    /// The two arrays of coefficients of a spin. With only one, it is the velocity potential of a gradient.
    fn of_spin<A>(first: Option<A>, second: Option<A>) -> [Option<A>; 2] {
        if second.is_some() { [first, second] } else { [None, first] }
    }

    /// The memory with some waves of a component's coefficients, if that is a stretch of the array.
    pub(super) fn memory(&self, waves: Range<usize>, field: usize, component: usize) -> Option<MemoryRange> {
        let stretch = self.coefficients.field(&self.engine.spectrum, field, self.nfields).stretch(waves)?;
        let has_two = if self.operation.makes_grid() {
            self.data.inputs[1].is_some()
        } else {
            self.data.outputs[1].is_some()
        };
        let address = self.address(false, if has_two { component } else { 0 });
        Some(MemoryRange {
            address: address + stretch.start * size_of::<T>(),
            bytes: stretch.len() * size_of::<T>(),
        })
    }

    /// Calls `sum(component, series)` for each component of a block of a field.
    pub(super) fn read_series(
        &self,
        pass: &Pass,
        (block, field): (usize, usize),
        scratch: &mut SeriesWorkspace<T>,
        sum: &mut dyn FnMut(usize, &[T]),
    ) {
        let (route, [first, second, ..]) = (self.route, self.data.inputs);
        let (field, spin_factors) = (self.real_field(pass, field), self.spin_factors);
        if route.has_scalar {
            BlockSeries { task: &self.task(block, 0), field, spin_factors }.read([first, None], scratch, sum);
        }
        if route.spin > 0 {
            let series = BlockSeries { task: &self.task(block, route.components - 1), field, spin_factors };
            series.read(Self::of_spin(first, second), scratch, &mut |index, series| {
                if let Some(component) = self.spin_component(block, index) {
                    sum(component, series);
                }
            });
        }
    }

    /// The adjoint of [`Self::read_series`]: `project(component, series)` fills the series of each component. A field
    /// with both a scalar and a spin needs room for the `scalar`.
    ///
    /// # Safety
    /// No other thread may touch that block of that field meanwhile.
    pub(super) unsafe fn write_series(
        &self,
        pass: &Pass,
        (block, field): (usize, usize),
        (scratch, scalar): (&mut SeriesWorkspace<T>, &mut [T]),
        project: &mut dyn FnMut(usize, &mut [T]),
    ) {
        let (route, [first, second, ..]) = (self.route, &self.data.outputs);
        let task = &self.task(block, route.components - 1);
        let series =
            BlockSeries { task, field: self.real_field(pass, field), spin_factors: self.spin_factors };
        if route.spin == 0 {
            // SAFETY: the caller's.
            return unsafe { series.write([first.as_ref(), None], None, scratch, project) };
        }
        if route.has_scalar {
            project(0, scalar);
        }
        let mut project = |index: usize, series: &mut [T]| match self.spin_component(block, index) {
            Some(component) => project(component, series),
            None => series[..task.series().last().map_or(0, |(_, last)| last.end)].fill(T::zero()),
        };
        let outputs = Self::of_spin(first.as_ref(), second.as_ref());
        // SAFETY: the caller's.
        unsafe { series.write(outputs, route.has_scalar.then_some(scalar), scratch, &mut project) };
    }

    /// Zeroes the orders that do not exist in the outputs, before the threads start.
    pub(super) fn clear_missing_orders(&self, pass: &Pass) {
        for field in pass.fields.clone() {
            for output in self.data.outputs.iter().flatten() {
                // SAFETY: no other thread is at work.
                unsafe { self.real_field(pass, field).clear_missing_orders(output) };
            }
        }
    }
}
