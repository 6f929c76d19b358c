//! Some waves of one array of coefficients, in the packed layout: where they lie, or else in a copy.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::base::aligned::Aligned;
use crate::call::Call;
use crate::kernel::Real;

/// Some waves of one field.
pub struct Packed<'a, T: Real> {
    pub call: &'a Call<'a, T>,
    pub field: usize,
    pub waves: Range<usize>,
}

pub fn drop_imaginary_parts<T: Real>(series: &mut [T]) {
    series.as_chunks_mut::<2>().0.iter_mut().for_each(|value| value[1] = T::zero());
}

impl<'a, T: Real> Packed<'a, T> {
    pub fn len(&self) -> usize {
        self.call.coefficients.spectrum.packed_range(self.waves.clone()).len()
    }

    /// Where the caller has them just so, if it does.
    fn own(&self) -> Option<Range<usize>> {
        match self.call.order() {
            Some(_) => {
                Some((self.call.first_field + self.field) * self.len()).map(|start| start..start + self.len())
            }
            None => self.call.coefficients.field(self.field).stretch(self.waves.clone()),
        }
    }

    /// Each wave, with its stretch of the packed series.
    fn each(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let before = |wave: usize| self.call.coefficients.spectrum.packed_range(self.waves.start..wave).len();
        self.waves.clone().map(move |wave| (wave, before(wave)..before(wave + 1)))
    }

    /// Zeroes what does not count: the imaginary parts of order 0, and the degrees above the call's top.
    pub fn clean(&self, series: &mut [T]) {
        let recipe = self.call.recipe;
        if self.waves.start == 0 {
            drop_imaginary_parts(&mut series[..2 * (recipe.lmax + 1)]);
        }
        if self.call.top_degree < recipe.lmax {
            for (wave, stretch) in self.each() {
                let kept = 2 * (self.call.top_degree + 1).saturating_sub(wave * recipe.order_step);
                series[stretch][kept..].fill(T::zero());
            }
        }
    }

    /// Those of an input. A missing one is zero. If it `cleans` them, they are always copied.
    pub fn read<'b>(&self, array: Option<usize>, cleans: bool, copy: &'b mut Aligned<T>) -> &'b [T]
    where
        'a: 'b,
    {
        let (call, own) = (self.call, self.own());
        if let (Some(array), Some(own), false) = (array, own.clone(), cleans) {
            return call.input(array).get(own);
        }
        let copy = &mut copy[..self.len()];
        match (array, own) {
            (None, _) => copy.fill(T::zero()),
            (Some(array), Some(own)) => copy.copy_from_slice(call.input(array).get(own)),
            (Some(array), None) => self.each().for_each(|(wave, stretch)| {
                call.real_field(self.field).read(call.input(array), wave, &mut copy[stretch])
            }),
        }
        if cleans {
            self.clean(copy);
        }
        copy
    }

    /// Where to put those of an output. [`Self::write`] must follow.
    ///
    /// # Safety
    /// No other thread may touch those waves of that field until then.
    pub unsafe fn target<'b>(&self, array: Option<usize>, copy: &'b mut Aligned<T>) -> &'b mut [T]
    where
        'a: 'b,
    {
        match (array, self.own()) {
            // SAFETY: the stretch holds only those waves.
            (Some(array), Some(own)) => unsafe { self.call.output(array).part(own) },
            _ => &mut copy[..self.len()],
        }
    }

    /// From the copy to the output, if the target was the copy.
    ///
    /// # Safety
    /// As for [`Self::target`].
    pub unsafe fn write(&self, array: Option<usize>, copy: &[T]) {
        let (Some(array), None) = (array, self.own()) else { return };
        for (wave, stretch) in self.each() {
            // SAFETY: the caller's.
            unsafe { self.call.real_field(self.field).write(&self.call.output(array), wave, &copy[stretch]) };
        }
    }
}
