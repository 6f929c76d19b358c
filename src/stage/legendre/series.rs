//! Between the caller's coefficients and the scalar series of a block, which the sums take.
//!
//! A scalar in the packed layout is used where it lies. Other layouts are copied, and a field with a spin becomes
//! two scalar series.
#![allow(unsafe_code)]

use std::ops::Range;

use super::task::BlockTask;
use crate::base::aligned::Aligned;
use crate::base::both::Both;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::kernel::winds::WindOrders;
use crate::legendre::roots::Roots;
use crate::legendre::spin::{SpinOrder, SpinPair};
use crate::options::Kernel;
use crate::recipe::Recipe;
use crate::spectrum::layout::packed_range;
use crate::spectrum::series::RealField;

/// The orders of spin 1 that are converted together.
const WIND_ORDERS: usize = 8;

/// The scratch of one thread.
#[derive(Default)]
pub struct SeriesWorkspace<T> {
    /// The series of a block for each component, when the caller's array cannot serve as it is.
    series: [Aligned<T>; 2],
    /// One order of a spin field, and a copy of each component of the orders that are converted together.
    pairs: Aligned<SpinPair>,
    components: [Aligned<T>; 2],
}

impl<T: Real> SeriesWorkspace<T> {
    /// Makes the scratch large enough to copy the series of `copies` components.
    pub fn prepare(&mut self, recipe: &Recipe, copies: usize) -> Result<()> {
        let degrees = recipe.lmax + 1;
        for series in &mut self.series[..copies] {
            series.ensure(recipe.orders(0).len() * 2 * degrees)?;
        }
        if copies == 2 {
            self.pairs.ensure(degrees)?;
            self.components
                .iter_mut()
                .try_for_each(|component| component.ensure(WIND_ORDERS * 2 * degrees))?;
        }
        Ok(())
    }
}

/// What takes the two components of the caller's coefficients to the E and B of a spin.
#[derive(Clone, Copy)]
pub struct SpinFactors<'a> {
    pub kernel: Kernel,
    pub roots: &'a Roots,
    pub degrees: &'a [f64],
    pub components: [f64; 2],
}

/// One block of one field.
pub struct BlockSeries<'a, T> {
    pub task: &'a BlockTask<'a, T>,
    pub field: RealField<'a>,
    pub spin_factors: SpinFactors<'a>,
}

/// Orders of a spin field that are converted together.
struct SpinPart {
    orders: Range<usize>,
    /// Their scalars in each component, and where the caller's arrays have them just so, if they do.
    len: usize,
    own: Option<Range<usize>>,
    /// Their stretch of the block's scalar series.
    series: Range<usize>,
}

fn drop_imaginary_parts<T: Real>(series: &mut [T]) {
    series.as_chunks_mut::<2>().0.iter_mut().for_each(|value| value[1] = T::zero());
}

impl<T: Real> BlockSeries<'_, T> {
    fn spin_order<'b>(&'b self, m: usize, pairs: &'b mut [SpinPair]) -> SpinOrder<'b> {
        let SpinFactors { kernel, roots, degrees, components } = self.spin_factors;
        let pairs = &mut pairs[..self.task.recipe.lmax + 1];
        SpinOrder { kernel, roots, m, spin: self.task.spin, factors: degrees, signs: components, pairs }
    }

    /// The kernel's view of some orders, if they are of spin 1 and above order 0.
    fn winds(&self, orders: &Range<usize>) -> Option<WindOrders<'_>> {
        let SpinFactors { roots, degrees: scale, components: signs, .. } = self.spin_factors;
        let is_served = self.task.spin == 1 && orders.start > 0;
        is_served.then(|| WindOrders { factors: &roots.winds, orders: orders.clone(), scale, signs })
    }

    /// The orders of a spin field, as they are converted together.
    fn spin_parts(&self) -> impl Iterator<Item = SpinPart> {
        let (mut rest, mut series_end) = (self.task.orders(), 0);
        std::iter::from_fn(move || {
            let first = rest.clone().next()?;
            let end = if self.winds(&rest).is_some() {
                (first + 1).next_multiple_of(WIND_ORDERS)
            } else {
                first + 1
            };
            let orders = first..rest.end.min(end);
            let series =
                series_end..series_end + orders.clone().map(|m| self.task.series_len(m)).sum::<usize>();
            (rest.start, series_end) = (orders.end, series.end);
            // Order 0 is always copied, since its imaginary parts must be ignored.
            let own = if first == 0 { None } else { self.field.layout.stretch(orders.clone()) };
            Some(SpinPart {
                len: packed_range(self.task.recipe.lmax, orders.clone()).len(),
                orders,
                series,
                own,
            })
        })
    }

    /// Each order of a part, with its stretch of a copy.
    fn copied_orders(&self, part: &SpinPart) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (lmax, first) = (self.task.recipe.lmax, part.orders.start);
        part.orders
            .clone()
            .map(move |m| (m, packed_range(lmax, first..m).len()..packed_range(lmax, first..m + 1).len()))
    }

    /// Calls `sum(component, series)` for each component. A missing input is zero.
    pub fn read(
        &self,
        inputs: [Option<&[T]>; 2],
        scratch: &mut SeriesWorkspace<T>,
        mut sum: impl FnMut(usize, &[T]),
    ) {
        if self.task.spin > 0 {
            self.read_spin(inputs, scratch);
            return scratch.series.iter().enumerate().for_each(|(component, series)| sum(component, series));
        }
        let input = inputs[0].expect("a scalar has its first component");
        if let Some(stretch) = self.field.layout.stretch(self.task.orders()) {
            return sum(0, &input[stretch]);
        }
        for (m, stretch) in self.task.series() {
            self.field.read(input, m, &mut scratch.series[0][stretch]);
        }
        sum(0, &scratch.series[0]);
    }

    fn read_spin(&self, inputs: [Option<&[T]>; 2], scratch: &mut SeriesWorkspace<T>) {
        for part in self.spin_parts().filter(|part| !part.series.is_empty()) {
            let [first, second] = &mut scratch.components;
            let components = [(inputs[0], first), (inputs[1], second)].both(|(input, copy)| {
                match (input, part.own.clone()) {
                    (Some(input), Some(own)) => return &input[own],
                    (Some(input), None) => self
                        .copied_orders(&part)
                        .for_each(|(m, stretch)| self.field.read(input, m, &mut copy[stretch])),
                    (None, _) => copy[..part.len].fill(T::zero()),
                }
                &copy[..part.len]
            });
            let series = scratch.series.both_mut(|series| &mut series[part.series.clone()]);
            match self.winds(&part.orders) {
                Some(winds) => winds.lower(T::kernels(self.spin_factors.kernel), components, series),
                None => {
                    self.spin_order(part.orders.start, &mut scratch.pairs).into_scalar(components, series)
                }
            }
        }
    }

    /// The adjoint of [`Self::read`]: `project(component, series)` fills the series of each component. A missing
    /// output is not wanted.
    ///
    /// # Safety
    /// No other thread may touch the block's orders of this field in the outputs meanwhile.
    pub unsafe fn write(
        &self,
        outputs: &[Option<Shared<T>>; 2],
        scratch: &mut SeriesWorkspace<T>,
        mut project: impl FnMut(usize, &mut [T]),
    ) {
        if self.task.spin > 0 {
            scratch.series.iter_mut().enumerate().for_each(|(component, series)| project(component, series));
            // SAFETY: the caller's.
            return unsafe { self.write_spin(outputs, scratch) };
        }
        let output = outputs[0].as_ref().expect("a scalar has its first component");
        if let Some(stretch) = self.field.layout.stretch(self.task.orders()) {
            // SAFETY: the stretch holds only the block's orders.
            let series = unsafe { output.part(stretch.start, stretch.len()) };
            project(0, series);
            if self.task.block == 0 {
                drop_imaginary_parts(&mut series[..self.task.series_len(0)]);
            }
            return;
        }
        project(0, &mut scratch.series[0]);
        for (m, stretch) in self.task.series() {
            // SAFETY: the order is of the block.
            unsafe { self.field.write(output, m, &scratch.series[0][stretch]) };
        }
    }

    /// # Safety
    /// As for [`Self::write`].
    unsafe fn write_spin(&self, outputs: &[Option<Shared<T>>; 2], scratch: &mut SeriesWorkspace<T>) {
        for part in self.spin_parts() {
            let [first, second] = &mut scratch.components;
            let components = [(&outputs[0], first), (&outputs[1], second)].both(|(output, copy)| {
                match (output, &part.own) {
                    // SAFETY: the orders are of the block.
                    (Some(output), Some(own)) => unsafe { output.part(own.start, part.len) },
                    _ => &mut copy[..part.len],
                }
            });
            if part.orders.start == 0 {
                scratch
                    .series
                    .iter_mut()
                    .for_each(|series| drop_imaginary_parts(&mut series[part.series.clone()]));
            }
            let series = scratch.series.both_ref(|series| &series[part.series.clone()]);
            match self.winds(&part.orders) {
                _ if part.series.is_empty() => {
                    components.into_iter().for_each(|component| component.fill(T::zero()))
                }
                Some(winds) => winds.raise(T::kernels(self.spin_factors.kernel), series, components),
                None => self.spin_order(part.orders.start, &mut scratch.pairs).into_spin(series, components),
            }
            for (output, copy) in outputs.iter().zip(&scratch.components) {
                if let (Some(output), None) = (output, &part.own) {
                    for (m, stretch) in self.copied_orders(&part) {
                        // SAFETY: the order is of the block.
                        unsafe { self.field.write(output, m, &copy[stretch]) };
                    }
                }
            }
        }
    }
}
