//! The FFT that each ring gets, against direct sums.

use num_complex::Complex;

use super::fft::{circle_points, fourier_sum};
use super::{Tested, every, random};
use crate::kernel::Kernels;
use crate::kernel::fft::ring::{Algorithm, FftWorkspace, RingFft, designer};
use crate::kernel::fft::{Ahead, Means};

/// Scalars on either side of a ring, which must stay as they are.
const GUARD: usize = 19;

/// Random values on a ring or in its spectrum, with both of their transforms.
struct RingCase<T> {
    len: usize,
    orders: usize,
    values: [Vec<T>; 2],
    /// The frequencies that the ring carries.
    carried: Vec<usize>,
    /// Points with the sum over those frequencies, and frequencies with the sum over all points.
    points: Vec<(usize, Complex<f64>)>,
    frequencies: Vec<(usize, Complex<f64>)>,
}

impl<T: Tested> RingCase<T> {
    fn new(len: usize, orders: usize) -> Self {
        let (values, circle) = ([1, 2].map(|seed| random::<T>(seed * len + orders, len)), circle_points(len));
        let entry = |k: usize| (k, Complex::new(values[0][k].widen(), values[1][k].widen()));
        let carried: Vec<_> = (0..len).filter(|&k| k.min(len - k) < orders).collect();
        // Long rings are sampled, with an odd step so that every lane has its turn.
        let step = (len / 200) | 1;
        let point = |t| (t, fourier_sum(carried.iter().copied().map(entry), t, &circle));
        let frequency = |&k: &usize| (k, fourier_sum((0..len).map(entry), k, &circle));
        let points = (0..len).step_by(step).map(point).collect();
        let frequencies = carried.iter().step_by(step).map(frequency).collect();
        Self { len, orders, values, carried, points, frequencies }
    }

    /// The index of a frequency in the work array, and its gain.
    fn place(&self, fft: &RingFft<T>, k: usize) -> (usize, T) {
        let gain = fft.gains().map_or(T::one(), |gains| gains[k.min(self.len - k)]);
        (if k <= self.len / 2 { k } else { k + fft.circle() - self.len }, gain)
    }

    fn synthesis_error(&self, kernels: &Kernels<T>, fft: &RingFft<T>) -> f64 {
        let mut work = [0, 1].map(|_| vec![T::zero(); fft.circle()]);
        for &k in &self.carried {
            let (at, gain) = self.place(fft, k);
            (work[0][at], work[1][at]) = (self.values[0][k] * gain, self.values[1][k] * gain);
        }
        let (mut rings, mean) =
            ([0, 1].map(|_| vec![T::nan(); self.len + 2 * GUARD]), Complex::new(0.25, -0.125));
        fft.synthesize(
            kernels,
            work.each_mut().map(|part| &mut part[..]),
            Means { large: [mean.re, mean.im].map(T::narrow), ..Means::default() },
            rings.each_mut().map(|ring| &mut ring[GUARD..][..self.len]),
            &mut FftWorkspace::of_garbage(fft.scratch_lens()),
            &Ahead::default(),
        );
        for (at, value) in rings.iter().flat_map(|ring| ring.iter().enumerate()) {
            assert_eq!(value.is_nan(), at < GUARD || at >= GUARD + self.len, "{at} of {}", self.len);
        }
        let value = |t: usize| Complex::new(rings[0][GUARD + t].widen(), rings[1][GUARD + t].widen());
        error(self.points.iter().map(|&(t, sum)| value(t) - mean - sum), self.carried.len())
    }

    fn analysis_error(&self, kernels: &Kernels<T>, fft: &RingFft<T>) -> f64 {
        let (mut work, added) =
            ([0, 1].map(|_| vec![T::nan(); fft.circle()]), Complex::new(0.5, -0.25) / 64.0);
        let guard = [T::nan(); GUARD];
        let rings = self.values.each_ref().map(|ring| [&guard, &ring[..], &guard].concat());
        fft.project(
            kernels,
            rings.each_ref().map(|ring| &ring[GUARD..][..self.len]),
            [added.re, added.im].map(T::narrow),
            work.each_mut().map(|part| &mut part[..]),
            &mut FftWorkspace::of_garbage(fft.scratch_lens()),
            &Ahead::default(),
        );
        let difference = |&(k, sum): &(usize, Complex<f64>)| {
            let ((at, gain), constant) = (self.place(fft, k), if k == 0 { self.len as f64 } else { 0.0 });
            Complex::new(work[0][at].widen(), work[1][at].widen()) * gain.widen() - added * constant - sum
        };
        error(self.frequencies.iter().map(difference), self.len)
    }
}

/// The root mean square of some differences, over that of a sum of so many random `terms`.
fn error(differences: impl ExactSizeIterator<Item = Complex<f64>>, terms: usize) -> f64 {
    let variance = (differences.len() * terms) as f64 / 6.0;
    (differences.map(|difference| difference.norm_sqr()).sum::<f64>() / variance).sqrt()
}

fn ring_ffts<T: Tested>(limit: f64) {
    // Every remainder of the rows by a square, each radix, and lengths for RustFFT and for convolutions.
    let short = (88..288).step_by(4).chain([1, 7, 66, 202, 211, 254]);
    let mut cases = Vec::new();
    for (index, len) in short.enumerate() {
        let narrow = [1, 2, len / 8, len / 4, len / 4 + 1, len / 3, len / 2][index % 7];
        cases.extend([RingCase::<T>::new(len, narrow.max(1)), RingCase::new(len, len)]);
    }
    let long = [(800, 400), (1284, 321), (1440, 480), (1600, 400), (2044, 1024), (5132, 1281), (5132, 5)];
    // Each prime radix, and some that have twiddle factors.
    let primes = [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 7 * 7, 7 * 11, 11 * 13];
    cases.extend(primes.map(|factor| RingCase::new(16 * factor, 16 * factor)));
    cases.extend(long.map(|(len, orders)| RingCase::new(len, orders)));

    for ((name, kernels), is_stored) in
        every::<T>().flat_map(|kernels| [(kernels.clone(), true), (kernels, false)])
    {
        let mut design = designer(kernels);
        let designs: Vec<_> = cases.iter().map(|case| design(case.len, case.orders, is_stored)).collect();
        let ffts = RingFft::all(kernels, designs.iter().copied()).unwrap();
        for ((case, fft), design) in cases.iter().zip(&ffts).zip(designs) {
            let errors = [case.synthesis_error(kernels, fft), case.analysis_error(kernels, fft)];
            let context = (&name, design);
            assert!(errors.iter().all(|&error| error < limit), "{context:?}: {errors:?}");
            if kernels.fft.is_some() && case.len == 4 * 1283 {
                assert!(matches!(design.algorithm, Algorithm::Interpolation(_)), "{context:?}");
            }
        }
    }
}

#[test]
fn rings_of_any_length_and_band_match_direct_sums() {
    ring_ffts::<f64>(2e-15);
    ring_ffts::<f32>(3e-7);
}
