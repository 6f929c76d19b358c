//! Between the caller's coefficients and the scalar series of a block, which the sums of both paths take.
//!
//! A scalar in the packed layout is used where it lies. Other layouts are copied, and a field with a [`spin`] becomes
//! two scalar series.
#![allow(unsafe_code)]

mod spin;
mod task;

use self::spin::SpinSeries;
pub use self::task::BlockTask;
use crate::arrays::FieldLayout;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::call::{Call, EASTWARD, MOST_COMPONENTS, Route};
use crate::kernel::{MemoryRange, Real};
use crate::recipe::Recipe;

/// The series of one block of one field, in one thread's scratch.
#[derive(Default)]
pub struct BlockSeries<T> {
    /// A scalar's, when the caller's array cannot serve as it is.
    scalar: Aligned<T>,
    spin: SpinSeries<T>,
}

/// The component that the first (0) or second (1) series of a block's spin is, unless it is not needed.
fn spin_component<T: Real>(call: &Call<T>, block: usize, series: usize) -> Option<usize> {
    let is_beyond = call.recipe.first_pair(block, call.route.spin) >= call.route.gradient_pairs;
    call.route.spin_component(series).filter(|&component| !(component == EASTWARD && is_beyond))
}

/// Whether the scalar has the same coefficients as the spin, so that an adjoint adds the two.
fn is_added(route: &Route) -> bool {
    route.has_scalar && route.spin > 0 && route.spin_arrays[1] == Some(0)
}

fn drop_imaginary_parts<T: Real>(series: &mut [T]) {
    series.as_chunks_mut::<2>().0.iter_mut().for_each(|value| value[1] = T::zero());
}

/// The memory with a block of a component's coefficients, if that is a stretch of the array.
pub fn memory<T: Real>(call: &Call<T>, block: usize, field: usize, component: usize) -> Option<MemoryRange> {
    let stretch = call.coefficients.field(field).stretch(call.recipe.waves_of(block))?;
    let array = if call.route.quantity.arrays()[0] > 1 { component } else { 0 };
    Some(MemoryRange {
        address: call.coefficient_address(array) + stretch.start * size_of::<T>(),
        bytes: stretch.len() * size_of::<T>(),
    })
}

/// Zeroes the orders that do not exist in the outputs.
///
/// # Safety
/// No other thread may touch those fields meanwhile.
pub unsafe fn clear_missing_orders<T: Real>(call: &Call<T>) {
    for field in 0..call.fields {
        for output in call.data.outputs.iter().flatten() {
            // SAFETY: the caller's.
            unsafe { call.real_field(field).clear_missing_orders(output) };
        }
    }
}

impl<T: Real> BlockSeries<T> {
    /// Makes the scratch large enough.
    pub fn prepare(&mut self, recipe: &Recipe, route: &Route, layout: FieldLayout) -> Result<()> {
        let len = recipe.waves_of(0).len() * 2 * (recipe.lmax + 1);
        if is_added(route) || (route.has_scalar && layout.stretch(0..recipe.waves).is_none()) {
            self.scalar.ensure(len)?;
        }
        if route.spin > 0 { self.spin.prepare(recipe.lmax, len) } else { Ok(()) }
    }

    /// The series of each component that a block needs.
    pub fn read<'a>(
        &'a mut self,
        call: &Call<'a, T>,
        block: usize,
        field: usize,
    ) -> [Option<&'a [T]>; MOST_COMPONENTS] {
        let (mut all, coefficients) = ([None; MOST_COMPONENTS], call.real_field(field));
        if call.route.has_scalar {
            let task = BlockTask::new(call, block, 0);
            all[0] = Some(if let Some(stretch) = coefficients.layout.stretch(task.waves()) {
                call.input(0).get(stretch)
            } else {
                for (wave, stretch) in task.series() {
                    coefficients.read(call.input(0), wave, &mut self.scalar[stretch]);
                }
                &self.scalar[..]
            });
        }
        if call.route.spin > 0 {
            self.spin.read(call, block, field);
            for (index, series) in self.spin.series.iter().enumerate() {
                if let Some(component) = spin_component(call, block, index) {
                    all[component] = Some(series);
                }
            }
        }
        all
    }

    /// The adjoint of [`Self::read`], first half: where to put the series of each component. [`Self::write`] must
    /// follow.
    ///
    /// # Safety
    /// No other thread may touch that block of that field until then.
    pub unsafe fn targets<'a>(
        &'a mut self,
        call: &Call<'a, T>,
        block: usize,
        field: usize,
    ) -> [Option<&'a mut [T]>; MOST_COMPONENTS] {
        let mut all = [const { None }; MOST_COMPONENTS];
        if call.route.has_scalar {
            all[0] = Some(match call.coefficients.field(field).stretch(call.recipe.waves_of(block)) {
                // SAFETY: the stretch holds only the block's orders.
                Some(stretch) if !is_added(call.route) => unsafe { call.output(0).part(stretch) },
                _ => &mut self.scalar[..],
            });
        }
        if call.route.spin > 0 {
            for (index, series) in self.spin.series.iter_mut().enumerate() {
                match spin_component(call, block, index) {
                    Some(component) => all[component] = Some(&mut series[..]),
                    None => series.fill(T::zero()),
                }
            }
        }
        all
    }

    /// The second half: from the targets to the caller's arrays.
    ///
    /// # Safety
    /// As for [`Self::targets`].
    pub unsafe fn write(&mut self, call: &Call<T>, block: usize, field: usize) {
        if call.route.spin > 0 {
            // SAFETY: the caller's.
            unsafe { self.spin.write(call, block, field, is_added(call.route).then_some(&self.scalar)) };
        }
        if !call.route.has_scalar || is_added(call.route) {
            return;
        }
        let (task, coefficients) = (BlockTask::new(call, block, 0), call.real_field(field));
        match coefficients.layout.stretch(task.waves()) {
            Some(stretch) if block == 0 => {
                // SAFETY: order 0 is of the block.
                drop_imaginary_parts(&mut unsafe { call.output(0).part(stretch) }[..task.series_len(0)]);
            }
            Some(_) => {}
            None => {
                for (wave, stretch) in task.series() {
                    // SAFETY: the order is of the block.
                    unsafe { coefficients.write(&call.output(0), wave, &self.scalar[stretch]) };
                }
            }
        }
    }
}
