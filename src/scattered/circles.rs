//! From the rings of the equiangular grid to finely sampled great circles, and the transpose.
//!
//! A meridian and its opposite make a great circle, on which a field of degree L is a trigonometric polynomial of
//! degree L. Beyond the south pole, the components of a field with an odd spin change sign. An FFT gives the
//! polynomial, the window's gains scale it, and an FFT of twice the length samples it. Two circles go through the
//! FFTs together, as the real and the imaginary part.
#![allow(unsafe_code)]

use std::sync::Arc;

use num_complex::Complex;
use rustfft::{Fft, FftDirection};

use super::sampling::{CIRCLES_AT_ONCE, Sampling};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::shared::Shared;
use crate::kernel::Real;

pub struct Circles<T> {
    sampling: Sampling,
    /// The forward and the inverse FFT of each length.
    coarse: [Arc<dyn Fft<T>>; 2],
    fine: [Arc<dyn Fft<T>>; 2],
    /// For the frequencies from 0 to lmax, with the factor of the FFTs.
    gains: Vec<T>,
}

#[derive(Default)]
pub struct CircleWorkspace<T> {
    /// All the circles that are taken at once, and two of them.
    coarse: Aligned<Complex<T>>,
    fine: Aligned<Complex<T>>,
    fft: Aligned<Complex<T>>,
}

/// The circles from `first` on, of a field whose sign beyond the pole is `far_sign`.
#[derive(Clone, Copy)]
pub struct CircleSet<T> {
    pub first: usize,
    pub far_sign: T,
}

impl<T: Real> Circles<T> {
    pub fn bytes(sampling: &Sampling) -> usize {
        4 * (sampling.coarse_len() + sampling.fine_len()) * size_of::<Complex<T>>()
    }

    pub fn new(sampling: Sampling) -> Result<Self> {
        let mut make = T::fft_maker();
        let mut both =
            |len| Result::Ok([make(len, FftDirection::Forward)?, make(len, FftDirection::Inverse)?]);
        let gains = sampling.gains(sampling.fine_len(), sampling.lmax + 1);
        Ok(Self {
            sampling,
            coarse: both(sampling.coarse_len())?,
            fine: both(sampling.fine_len())?,
            gains: memory::collect(gains.map(|gain| T::narrow(gain / sampling.coarse_len() as f64)))?,
        })
    }

    pub fn prepare(&self, workspace: &mut CircleWorkspace<T>) -> Result<()> {
        workspace.coarse.ensure(CIRCLES_AT_ONCE / 2 * self.sampling.coarse_len())?;
        workspace.fine.ensure(self.sampling.fine_len())?;
        let lengths = self.coarse.iter().chain(&self.fine).map(|fft| fft.get_inplace_scratch_len());
        workspace.fft.ensure(lengths.fold(0, usize::max))
    }

    /// Where the grid has a coarse sample of the set's first circle, and its sign.
    fn sample(&self, set: CircleSet<T>, sample: usize) -> (usize, T) {
        let Sampling { rings, circles, .. } = self.sampling;
        let stride = self.sampling.ring_stride::<T>();
        if sample < rings {
            (sample * stride + set.first, T::one())
        } else {
            let opposite = if set.first < circles { set.first + circles } else { set.first - circles };
            ((2 * rings - 1 - sample) * stride + opposite, set.far_sign)
        }
    }

    /// Copies a spectrum to one of another length, with the gains.
    fn resize(&self, from: &[Complex<T>], to: &mut [Complex<T>]) {
        let lmax = self.sampling.lmax;
        let (positive, rest) = to.split_at_mut(lmax + 1);
        for ((to, from), &gain) in positive.iter_mut().zip(from).zip(&self.gains) {
            *to = from * gain;
        }
        let (middle, negative) = rest.split_at_mut(rest.len() - lmax);
        middle.fill(Complex::default());
        for ((to, from), &gain) in negative.iter_mut().rev().zip(from.iter().rev()).zip(&self.gains[1..]) {
            *to = from * gain;
        }
    }

    /// Fills a row with each circle of the set.
    pub fn refine(&self, set: CircleSet<T>, grid: &[T], rows: &mut [T], workspace: &mut CircleWorkspace<T>) {
        let (len, stride) = (self.sampling.coarse_len(), self.sampling.row_stride::<T>());
        let (coarse, fine) = (&mut workspace.coarse[..], &mut workspace.fine[..]);
        for sample in 0..len {
            let (start, sign) = self.sample(set, sample);
            for (pair, &[re, im]) in grid[start..][..CIRCLES_AT_ONCE].as_chunks().0.iter().enumerate() {
                coarse[pair * len + sample] = Complex::new(re, im) * sign;
            }
        }
        for (coarse, rows) in coarse.chunks_exact_mut(len).zip(rows.chunks_exact_mut(2 * stride)) {
            self.coarse[0].process_with_scratch(coarse, &mut workspace.fft);
            self.resize(coarse, fine);
            self.fine[1].process_with_scratch(fine, &mut workspace.fft);
            let (first, second) = rows.split_at_mut(stride);
            for start in (0..self.sampling.row_len()).step_by(fine.len()) {
                let samples = start..self.sampling.row_len();
                for ((re, im), value) in
                    first[samples.clone()].iter_mut().zip(&mut second[samples]).zip(&*fine)
                {
                    (*re, *im) = (value.re, value.im);
                }
            }
        }
    }

    /// The transpose of [`Self::refine`], which adds to the grid.
    ///
    /// # Safety
    /// No other thread may touch the meridians of the set's circles meanwhile.
    pub unsafe fn coarsen(
        &self,
        set: CircleSet<T>,
        rows: &[T],
        grid: &Shared<T>,
        workspace: &mut CircleWorkspace<T>,
    ) {
        let (len, stride) = (self.sampling.coarse_len(), self.sampling.row_stride::<T>());
        let (coarse, fine) = (&mut workspace.coarse[..], &mut workspace.fine[..]);
        for (coarse, rows) in coarse.chunks_exact_mut(len).zip(rows.chunks_exact(2 * stride)) {
            let (first, second) = rows.split_at(stride);
            fine.fill(Complex::default());
            for start in (0..self.sampling.row_len()).step_by(fine.len()) {
                let samples = start..self.sampling.row_len();
                for ((&re, &im), value) in first[samples.clone()].iter().zip(&second[samples]).zip(&mut *fine)
                {
                    *value = Complex::new(value.re + re, value.im + im);
                }
            }
            self.fine[0].process_with_scratch(fine, &mut workspace.fft);
            self.resize(fine, coarse);
            self.coarse[1].process_with_scratch(coarse, &mut workspace.fft);
        }
        for sample in 0..len {
            let (start, sign) = self.sample(set, sample);
            // SAFETY: these points lie on the set's circles.
            let points = unsafe { grid.part(start..start + CIRCLES_AT_ONCE) };
            for (pair, [re, im]) in points.as_chunks_mut().0.iter_mut().enumerate() {
                let value = coarse[pair * len + sample] * sign;
                (*re, *im) = (*re + value.re, *im + value.im);
            }
        }
    }
}
