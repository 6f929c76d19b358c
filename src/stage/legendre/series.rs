//! Between the caller's coefficients and the scalar series of a block, which the sums take.
//!
//! A scalar in the packed layout is used where it lies. Other layouts are copied, and a field with a spin becomes
//! two scalar series.
#![allow(unsafe_code)]

use std::ops::Range;

use super::task::BlockTask;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::shared::{Shared, Source};
use crate::kernel::Real;
use crate::kernel::winds::WindOrders;
use crate::legendre::roots::Roots;
use crate::legendre::spin::{SpinOrder, SpinPair};
use crate::options::Kernel;
use crate::recipe::Recipe;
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
            series.ensure(recipe.waves_of(0).len() * 2 * degrees)?;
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

/// Waves of a spin field that are converted together.
struct SpinPart {
    waves: Range<usize>,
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
    fn spin_order<'b>(&'b self, wave: usize, pairs: &'b mut [SpinPair]) -> SpinOrder<'b> {
        let SpinFactors { kernel, roots, degrees, components } = self.spin_factors;
        let pairs = &mut pairs[..self.task.recipe.lmax + 1];
        SpinOrder {
            kernel,
            roots,
            m: self.task.order(wave),
            spin: self.task.spin,
            factors: degrees,
            signs: components,
            pairs,
        }
    }

    /// The kernel's view of some waves, if they are of spin 1 and above order 0.
    fn winds(&self, waves: &Range<usize>) -> Option<WindOrders<'_>> {
        let SpinFactors { roots, degrees: scale, components: signs, .. } = self.spin_factors;
        let is_served = self.task.spin == 1 && waves.start > 0;
        is_served.then(|| WindOrders { factors: &roots.winds, waves: waves.clone(), scale, signs })
    }

    /// The waves of a spin field, as they are converted together.
    fn spin_parts(&self) -> impl Iterator<Item = SpinPart> {
        let (mut rest, mut series_end) = (self.task.waves(), 0);
        std::iter::from_fn(move || {
            let first = rest.clone().next()?;
            let end = if self.winds(&rest).is_some() {
                (first + 1).next_multiple_of(WIND_ORDERS)
            } else {
                first + 1
            };
            let waves = first..rest.end.min(end);
            let series = series_end
                ..series_end
                    + waves.clone().map(|wave| self.task.series_len(self.task.order(wave))).sum::<usize>();
            (rest.start, series_end) = (waves.end, series.end);
            // Order 0 is always copied, since its imaginary parts must be ignored.
            let own = if first == 0 { None } else { self.field.layout.stretch(waves.clone()) };
            Some(SpinPart {
                len: self.field.layout.spectrum.packed_range(waves.clone()).len(),
                waves,
                series,
                own,
            })
        })
    }

    /// Each wave of a part, with its stretch of a copy.
    fn copied_waves(&self, part: &SpinPart) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (spectrum, first) = (self.field.layout.spectrum, part.waves.start);
        let before = move |wave: usize| spectrum.packed_range(first..wave).len();
        part.waves.clone().map(move |wave| (wave, before(wave)..before(wave + 1)))
    }

    /// Calls `sum(component, series)` for each component. A missing input is zero.
    pub fn read(
        &self,
        inputs: [Option<Source<T>>; 2],
        scratch: &mut SeriesWorkspace<T>,
        sum: &mut dyn FnMut(usize, &[T]),
    ) {
        if self.task.spin > 0 {
            self.read_spin(inputs, scratch);
            return scratch.series.iter().enumerate().for_each(|(component, series)| sum(component, series));
        }
        let input = inputs[0].expect("a scalar has its first component");
        if let Some(stretch) = self.field.layout.stretch(self.task.waves()) {
            return sum(0, input.get(stretch));
        }
        for (wave, stretch) in self.task.series() {
            self.field.read(input, wave, &mut scratch.series[0][stretch]);
        }
        sum(0, &scratch.series[0]);
    }

    fn read_spin(&self, inputs: [Option<Source<T>>; 2], scratch: &mut SeriesWorkspace<T>) {
        for part in self.spin_parts().filter(|part| !part.series.is_empty()) {
            let [first, second] = &mut scratch.components;
            let components = [(inputs[0], first), (inputs[1], second)].map(|(input, copy)| {
                match (input, part.own.clone()) {
                    (Some(input), Some(own)) => return input.get(own),
                    (Some(input), None) => self
                        .copied_waves(&part)
                        .for_each(|(wave, stretch)| self.field.read(input, wave, &mut copy[stretch])),
                    (None, _) => copy[..part.len].fill(T::zero()),
                }
                &copy[..part.len]
            });
            let series = scratch.series.each_mut().map(|series| &mut series[part.series.clone()]);
            match self.winds(&part.waves) {
                Some(winds) => winds.lower(T::kernels(self.spin_factors.kernel), components, series),
                None => self.spin_order(part.waves.start, &mut scratch.pairs).into_scalar(components, series),
            }
        }
    }

    /// The adjoint of [`Self::read`]: `project(component, series)` fills the series of each component. A missing
    /// output is not wanted. With a spin, the block's series of a scalar can be `added` to the second output.
    ///
    /// # Safety
    /// No other thread may touch the block's orders of this field in the outputs meanwhile.
    pub unsafe fn write(
        &self,
        outputs: [Option<&Shared<T>>; 2],
        added: Option<&[T]>,
        scratch: &mut SeriesWorkspace<T>,
        project: &mut dyn FnMut(usize, &mut [T]),
    ) {
        if self.task.spin > 0 {
            scratch.series.iter_mut().enumerate().for_each(|(component, series)| project(component, series));
            // SAFETY: the caller's.
            return unsafe { self.write_spin(outputs, added, scratch) };
        }
        let output = outputs[0].expect("a scalar has its first component");
        if let Some(stretch) = self.field.layout.stretch(self.task.waves()) {
            // SAFETY: the stretch holds only the block's orders.
            let series = unsafe { output.part(stretch.start, stretch.len()) };
            project(0, series);
            if self.task.block == 0 {
                drop_imaginary_parts(&mut series[..self.task.series_len(0)]);
            }
            return;
        }
        project(0, &mut scratch.series[0]);
        for (wave, stretch) in self.task.series() {
            // SAFETY: the order is of the block.
            unsafe { self.field.write(output, wave, &scratch.series[0][stretch]) };
        }
    }

    /// # Safety
    /// As for [`Self::write`].
    unsafe fn write_spin(
        &self,
        outputs: [Option<&Shared<T>>; 2],
        mut added: Option<&[T]>,
        scratch: &mut SeriesWorkspace<T>,
    ) {
        for part in self.spin_parts() {
            let [first, second] = &mut scratch.components;
            let mut components = [(outputs[0], first), (outputs[1], second)].map(|(output, copy)| {
                match (output, &part.own) {
                    // SAFETY: the orders are of the block.
                    (Some(output), Some(own)) => unsafe { output.part(own.start, part.len) },
                    _ => &mut copy[..part.len],
                }
            });
            if part.waves.start == 0 {
                scratch
                    .series
                    .iter_mut()
                    .for_each(|series| drop_imaginary_parts(&mut series[part.series.clone()]));
            }
            let series = scratch.series.each_ref().map(|series| &series[part.series.clone()]);
            let results = components.each_mut().map(|component| &mut **component);
            match self.winds(&part.waves) {
                _ if part.series.is_empty() => results.into_iter().for_each(|result| result.fill(T::zero())),
                Some(winds) => winds.raise(T::kernels(self.spin_factors.kernel), series, results),
                None => self.spin_order(part.waves.start, &mut scratch.pairs).into_spin(series, results),
            }
            if let Some(added) = added.as_mut().and_then(|added| added.split_off(..part.len)) {
                components[1].iter_mut().zip(added).for_each(|(sum, &term)| *sum += term);
            }
            for (output, copy) in outputs.iter().zip(&scratch.components) {
                if let (Some(output), None) = (output, &part.own) {
                    for (wave, stretch) in self.copied_waves(&part) {
                        // SAFETY: the order is of the block.
                        unsafe { self.field.write(output, wave, &copy[stretch]) };
                    }
                }
            }
        }
    }
}
