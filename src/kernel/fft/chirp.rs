//! Lengths with large prime factors that have too little symmetry to be interpolated, after Bluestein.

use std::sync::Arc;

use bytemuck::cast_slice_mut;
use num_complex::Complex;
use rustfft::Fft;

use super::prefetch::WHOLE;
use super::{Ahead, Means, ModulateArrays, Parts, RangePair, Transform, parts, read_parts, unit_root};
use crate::base::real::Scalar;
use crate::kernel::panel::padded;

/// A DFT of any length n as a convolution. With c(k) = exp(πi k²/n), exp(2πi kt/n) = c(k) c(t) conj c(t−k).
///
/// The frequencies are k ≥ 0 at the start of the work array and k < 0 at the end of the inner transform's
/// length. Only those that the ring carries count, so on a cubic grid the convolution is about 1.5 n long.
///
/// Its **tables** are the caller's to keep: the real and the imaginary parts of c, each padded, and then the spectrum
/// of conj c in the order of the squares.
pub struct Chirp<T: 'static> {
    inner: Arc<Transform<T>>,
    exact: Arc<dyn Fft<f64>>,
    len: usize,
    /// How many frequencies there are from 0 up, and below 0.
    above: usize,
    below: usize,
}

impl<T> Chirp<T> {
    pub(super) fn frequencies(len: usize, orders: usize) -> (usize, usize) {
        let above = orders.clamp(1, len / 2 + 1);
        (above, (above - 1).min(len - above))
    }
}

impl<T: Scalar> Chirp<T> {
    /// `inner` has the length [`super::FftKernels::convolution_len`], and so has `exact`, the same DFT in
    /// double precision.
    pub fn new(inner: Arc<Transform<T>>, exact: Arc<dyn Fft<f64>>, len: usize, orders: usize) -> Self {
        assert_eq!(inner.len(), inner.fft.kernels.convolution_len(len, orders));
        let (above, below) = Self::frequencies(len, orders);
        Self { inner, exact, len, above, below }
    }

    /// The scalars of its tables.
    pub fn tables_len(&self) -> usize {
        2 * (padded::<T>(self.len) + self.circle())
    }

    /// The scalars of scratch that [`Self::make_tables`] needs.
    pub fn scratch_len(&self) -> usize {
        (self.circle() + self.exact.get_inplace_scratch_len()) * size_of::<Complex<f64>>() / size_of::<T>()
    }

    /// The scratch must be aligned for double precision.
    pub fn make_tables(&self, tables: &mut [T], scratch: &mut [T]) {
        let (len, circle, lanes) = (self.len, self.circle(), self.inner.fft.kernels.lanes);
        let scratch: &mut [Complex<f64>] = cast_slice_mut(&mut scratch[..self.scratch_len()]);
        let (series, scratch) = scratch.split_at_mut(circle);
        // For odd n, ½ is taken modulo n, so that c has the period n in either case.
        let n = len as u64;
        let square = |k: u64| if n.is_multiple_of(2) { k * k } else { k * k % n * (n + 1) };
        (0..=len / 2).for_each(|k| series[k] = unit_root(square(k as u64), 2 * n).conj());
        (len / 2 + 1..len).for_each(|k| series[k] = series[len - k]);
        series.copy_within(..self.below, len);
        series[len + self.below..].fill(Complex::ZERO);
        (1..self.above).for_each(|k| series[circle - k] = series[k]);

        let (chirp, spectrum) = tables[..self.tables_len()].split_at_mut(2 * padded::<T>(len));
        let (re, im) = chirp.split_at_mut(padded::<T>(len));
        (0..len).for_each(|k| (re[k], im[k]) = (T::narrow(series[k].re), T::narrow(-series[k].im)));
        self.exact.process_with_scratch(series, scratch);
        for (index, vector) in spectrum.chunks_exact_mut(2 * lanes).enumerate() {
            let first = index / lanes * lanes + circle / lanes * (index % lanes);
            for lane in 0..lanes {
                let Complex { re, im } = series[first + lane] / circle as f64;
                (vector[lane], vector[lanes + lane]) = (T::narrow(re), T::narrow(im));
            }
        }
    }

    /// c and the spectrum.
    fn split<'a>(&self, tables: &'a [T]) -> (&'a [T], &'a [T]) {
        tables[..self.tables_len()].split_at(2 * padded::<T>(self.len))
    }

    /// The length of the work array.
    pub fn circle(&self) -> usize {
        self.inner.len()
    }

    /// c from index `first` on.
    fn factors(&self, tables: &[T], first: usize) -> Parts<T> {
        let (re, im) = self.split(tables).0.split_at(padded::<T>(self.len));
        read_parts([&re[first..], &im[first..]], self.len - first)
    }

    /// Multiplies the frequencies by c. `work` must have the circle's length.
    unsafe fn modulate_frequencies(&self, tables: &[T], work: Parts<T>) {
        let (modulate, none) = (self.inner.fft.kernels.modulate, [T::zero(); 2]);
        let end = work.map(|part| part.add(self.circle() - self.below));
        modulate(
            ModulateArrays { from: work, factors: self.factors(tables, 0), to: work },
            self.above,
            none,
            Means::default(),
        );
        modulate(
            ModulateArrays { from: end, factors: self.factors(tables, self.len - self.below), to: end },
            self.below,
            none,
            Means::default(),
        );
    }

    /// The convolution or, with `sign` −1 and the parts of `work` exchanged, its transpose.
    unsafe fn convolve(&self, tables: &[T], work: Parts<T>, sign: f64, ahead: &Ahead) {
        let (kernels, (chirp, spectrum)) = (self.inner.fft.kernels, self.split(tables));
        let tables = Ahead {
            cells: RangePair::halves(spectrum),
            tables: RangePair::halves(chirp),
            ..Ahead::default()
        };
        (kernels.vertical.forward)(&self.inner.fft, work, &tables, 0..WHOLE);
        (kernels.filter)(&self.inner.args(work), spectrum.as_ptr(), T::narrow(sign));
        (kernels.vertical.transposed)(&self.inner.fft, [work[1], work[0]], ahead, 0..WHOLE);
    }

    /// Transforms `work`, which is zero between the frequencies and is overwritten, into `rings`.
    pub fn synthesize(
        &self,
        work: [&mut [T]; 2],
        means: Means<T>,
        rings: [&mut [T]; 2],
        tables: &[T],
        ahead: &Ahead,
    ) {
        let (work, rings) = (parts(work, self.circle()), parts(rings, self.len));
        // SAFETY: the arrays have the lengths that `new` made the tables for, and the processor has the
        // kernels.
        unsafe {
            self.modulate_frequencies(tables, work);
            self.convolve(tables, work, 1.0, ahead);
            (self.inner.fft.kernels.modulate)(
                ModulateArrays { from: work, factors: self.factors(tables, 0), to: rings },
                self.len,
                [T::zero(); 2],
                means,
            );
        }
    }

    /// Transforms `rings`, each with a constant added, into the frequencies of `work`.
    pub fn project(
        &self,
        rings: [&[T]; 2],
        added: [T; 2],
        mut work: [&mut [T]; 2],
        tables: &[T],
        ahead: &Ahead,
    ) {
        work.iter_mut().for_each(|part| part[self.len..self.circle()].fill(T::zero()));
        let (work, rings) = (parts(work, self.circle()), read_parts(rings, self.len));
        // SAFETY: as in `synthesize`; the rings are only read.
        unsafe {
            (self.inner.fft.kernels.modulate)(
                ModulateArrays { from: rings, factors: self.factors(tables, 0), to: work },
                self.len,
                added,
                Means::default(),
            );
            self.convolve(tables, [work[1], work[0]], -1.0, ahead);
            self.modulate_frequencies(tables, work);
        }
    }
}
