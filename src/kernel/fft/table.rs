//! The FFT's compiled loops for one instruction set.

use std::ops::Range;

use super::interpolation::InterpolationArgs;
use super::prefetch::Lines;
use super::{Ahead, FftArgs, Means, ModulateArrays, Parts, VerticalFft};
use crate::kernel::{Directed, Direction};

/// Where the points of an FFT lie: the real and the imaginary parts of the first, and the scalars to the next.
#[derive(Clone, Copy)]
pub struct Points<T> {
    pub parts: Parts<T>,
    pub step: usize,
}

impl<T: Copy> Points<T> {
    /// One in so many, from `first` on.
    #[cfg_attr(optimised, inline(always))]
    pub fn every(self, count: usize, first: usize) -> Self {
        let ([re, im], at) = (self.parts, first * self.step);
        Self { parts: [re.wrapping_add(at), im.wrapping_add(at)], step: count * self.step }
    }
}

/// An FFT of whole points.
#[derive(Clone, Copy)]
pub struct Interleaved<'a, T: 'static> {
    pub fft: &'a VerticalFft<T>,
    pub work: *mut T,
    /// If the points in their natural order lie outside `work`: the first, and the scalars to the next. The FFT must
    /// have an outer pass.
    pub outer: Option<(*mut T, usize)>,
    pub scratch: *mut T,
    pub ahead: Lines,
}

impl<T> Interleaved<'_, T> {
    /// # Safety
    /// [`VerticalFft::interleaved`] must have made the FFT. The arrays must be valid for its points, and the scratch for
    /// its `scratch_len`.
    pub unsafe fn run(&self, direction: Direction) {
        self.fft.kernels.interleaved.get(direction)(self)
    }
}

/// The loops of one instruction set, which the processor is known to have.
pub struct FftKernels<T: 'static> {
    pub(in crate::kernel) lanes: usize,
    pub(in crate::kernel) registers: usize,
    pub(in crate::kernel) interleaved: Directed<unsafe fn(&Interleaved<T>)>,
    pub(in crate::kernel) vertical: Directed<Vertical<T>>,
    pub(in crate::kernel) across: Directed<Across<T>>,
    pub(in crate::kernel) interpolate: Directed<unsafe fn(&InterpolationArgs<T>)>,
    pub(in crate::kernel) filter: unsafe fn(&FftArgs<T>, *const T, T),
    pub(in crate::kernel) modulate: Modulate<T>,
}

type Vertical<T> = unsafe fn(&VerticalFft<T>, Parts<T>, &Ahead, Range<usize>);
type Across<T> = unsafe fn(&FftArgs<T>, Parts<T>, Means<T>, &Ahead, Range<usize>);
type Modulate<T> = unsafe fn(ModulateArrays<T>, usize, [T; 2], Means<T>);
