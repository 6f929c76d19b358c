//! Lengths with large prime factors that have too little symmetry to be interpolated, after Bluestein.

use std::sync::Arc;

use num_complex::Complex;
use rustfft::Fft;

use super::prefetch::WHOLE;
use super::{Ahead, Means, ModulateArrays, Parts, RangePair, Transform, parts, read_parts, unit_root};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::panel::padded;

/// A table of `count` complex vectors, from the number in each lane of each.
fn vector_table<T: Scalar>(
    count: usize,
    lanes: usize,
    value: impl Fn(usize, usize) -> Complex<f64>,
) -> Result<Aligned<T>> {
    let mut table = Aligned::zeroed(2 * count * lanes)?;
    for (index, vector) in table.chunks_exact_mut(2 * lanes).enumerate() {
        for lane in 0..lanes {
            let Complex { re, im } = value(index, lane);
            (vector[lane], vector[lanes + lane]) = (T::narrow(re), T::narrow(im));
        }
    }
    Ok(table)
}

/// A DFT of any length n as a convolution. With c(k) = exp(πi k²/n), exp(2πi kt/n) = c(k) c(t) conj c(t−k).
///
/// The frequencies are k ≥ 0 at the start of the work array and k < 0 at the end of the inner transform's
/// length. Only those that the ring carries count, so on a cubic grid the convolution is about 1.5 n long.
pub struct Chirp<T: 'static> {
    inner: Arc<Transform<T>>,
    len: usize,
    /// How many frequencies there are from 0 up, and below 0.
    above: usize,
    below: usize,
    /// The real parts of c and then, after some padding, the imaginary parts.
    chirp: Aligned<T>,
    /// The spectrum of conj c, in the order of the squares.
    spectrum: Aligned<T>,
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
    pub fn new(inner: Arc<Transform<T>>, exact: &dyn Fft<f64>, len: usize, orders: usize) -> Result<Self> {
        let (circle, lanes) = (inner.len(), inner.fft.kernels.lanes);
        assert_eq!(circle, inner.fft.kernels.convolution_len(len, orders));
        let (above, below) = Self::frequencies(len, orders);
        // For odd n, ½ is taken modulo n, so that c has the period n in either case.
        let n = len as u64;
        let square = |k: u64| if n.is_multiple_of(2) { k * k } else { k * k % n * (n + 1) };
        let half = memory::collect((0..len / 2 + 1).map(|k| unit_root(square(k as u64), 2 * n)))?;
        let c = |k: usize| half[(k % len).min(len - k % len)];

        let mut chirp = Aligned::zeroed(2 * padded::<T>(len))?;
        let (re, im) = chirp.split_at_mut(padded::<T>(len));
        (0..len).for_each(|k| (re[k], im[k]) = (T::narrow(c(k).re), T::narrow(c(k).im)));
        let mut series = memory::filled(circle + exact.get_inplace_scratch_len(), Complex::default())?;
        let (series, scratch) = series.split_at_mut(circle);
        (0..len + below).for_each(|k| series[k] = c(k).conj());
        (1..above).for_each(|k| series[circle - k] = c(k).conj());
        exact.process_with_scratch(series, scratch);
        let spectrum = vector_table(circle / lanes, lanes, |index, lane| {
            series[index / lanes * lanes + lane + circle / lanes * (index % lanes)] / circle as f64
        })?;
        Ok(Self { inner, len, above, below, chirp, spectrum })
    }

    /// The length of the work array.
    pub fn circle(&self) -> usize {
        self.inner.len()
    }

    /// c from index `first` on.
    fn factors(&self, first: usize) -> Parts<T> {
        let (re, im) = self.chirp.split_at(self.chirp.len() / 2);
        read_parts([&re[first..], &im[first..]], self.len - first)
    }

    /// Multiplies the frequencies by c. `work` must have the circle's length.
    unsafe fn modulate_frequencies(&self, work: Parts<T>) {
        let (modulate, none) = (self.inner.fft.kernels.modulate, [T::zero(); 2]);
        let end = work.map(|part| part.add(self.circle() - self.below));
        modulate(
            ModulateArrays { from: work, factors: self.factors(0), to: work },
            self.above,
            none,
            Means::default(),
        );
        modulate(
            ModulateArrays { from: end, factors: self.factors(self.len - self.below), to: end },
            self.below,
            none,
            Means::default(),
        );
    }

    /// The convolution or, with `sign` −1 and the parts of `work` exchanged, its transpose.
    unsafe fn convolve(&self, work: Parts<T>, sign: f64, ahead: &Ahead) {
        let kernels = self.inner.fft.kernels;
        let tables = Ahead {
            cells: RangePair::halves(&self.spectrum),
            tables: RangePair::halves(&self.chirp),
            ..Ahead::default()
        };
        (kernels.vertical.forward)(&self.inner.fft, work, &tables, 0..WHOLE);
        (kernels.filter)(&self.inner.args(work), self.spectrum.as_ptr(), T::narrow(sign));
        (kernels.vertical.transposed)(&self.inner.fft, [work[1], work[0]], ahead, 0..WHOLE);
    }

    /// Transforms `work`, which is zero between the frequencies and is overwritten, into `rings`.
    pub fn synthesize(&self, work: [&mut [T]; 2], means: Means<T>, rings: [&mut [T]; 2], ahead: &Ahead) {
        let (work, rings) = (parts(work, self.circle()), parts(rings, self.len));
        // SAFETY: the arrays have the lengths that `new` made the tables for, and the processor has the
        // kernels.
        unsafe {
            self.modulate_frequencies(work);
            self.convolve(work, 1.0, ahead);
            (self.inner.fft.kernels.modulate)(
                ModulateArrays { from: work, factors: self.factors(0), to: rings },
                self.len,
                [T::zero(); 2],
                means,
            );
        }
    }

    /// Transforms `rings`, each with a constant added, into the frequencies of `work`.
    pub fn project(&self, rings: [&[T]; 2], added: [T; 2], mut work: [&mut [T]; 2], ahead: &Ahead) {
        work.iter_mut().for_each(|part| part[self.len..self.circle()].fill(T::zero()));
        let (work, rings) = (parts(work, self.circle()), read_parts(rings, self.len));
        // SAFETY: as in `synthesize`; the rings are only read.
        unsafe {
            (self.inner.fft.kernels.modulate)(
                ModulateArrays { from: rings, factors: self.factors(0), to: work },
                self.len,
                added,
                Means::default(),
            );
            self.convolve([work[1], work[0]], -1.0, ahead);
            self.modulate_frequencies(work);
        }
    }
}
