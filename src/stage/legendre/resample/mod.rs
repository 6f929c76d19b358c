//! Exact integration in θ on equiangular grids with too few rings for their own weights.
//!
//! The Fourier coefficient of an order, continued over the poles as an even or odd function g, is a
//! trigonometric polynomial that the rings determine. Its integral against a Legendre function P is
//! ½ ∫ g |sin θ| P dθ round the whole circle. Only the low frequencies h of g |sin θ| count in that, and for
//! h P the plain sum over the rings is exact. So the ring weights give way to a symmetric operator from g to
//! h: an FFT, a convolution with the series of |sin θ| (two FFTs of twice the length), and an FFT back.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex;
use rustfft::{Fft, FftDirection};

use super::task::BlockTask;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::grid::Equiangular;
use crate::kernel::{Compiled, Real};
use crate::stage::buffer::BlockValues;

pub struct Resampler {
    rings: usize,
    has_poles: bool,
    /// Forward and inverse FFTs round the circle, and on the finer circle of the convolution.
    coarse: [Arc<dyn Fft<f64>>; 2],
    fine: [Arc<dyn Fft<f64>>; 2],
    /// The truncated series of |sin θ| on the finer circle, with all constant factors.
    sine: Vec<f64>,
}

/// The least number from `least` on with no prime factor above 3.
fn smooth(least: usize) -> usize {
    let candidates =
        (0..4).map(|threes| 3usize.pow(threes)).map(|odd| odd * least.div_ceil(odd).next_power_of_two());
    candidates.min().unwrap_or(least)
}

impl Resampler {
    /// For `rings` rings of `points` points, of the kind `Poles` or `Midpoints`.
    pub fn new(kind: Equiangular, rings: usize, points: usize) -> Result<Self> {
        let has_poles = kind == Equiangular::Poles;
        let circle = 2 * (rings - usize::from(has_poles));
        let fine_len = smooth(2 * circle + 1);
        let mut make = f64::fft_maker();
        let mut both =
            |len| Result::Ok([make(len, FftDirection::Forward)?, make(len, FftDirection::Inverse)?]);
        let (coarse, fine) = (both(circle)?, both(fine_len)?);

        // |sin θ| = Σ 2 / (π (1 − k²)) exp(ikθ) over even k, with θ counted from the first ring.
        let first_ring = if has_poles { 0.0 } else { PI / circle as f64 };
        let mut series = memory::filled(fine_len, Complex::default())?;
        for k in (0..=circle).step_by(2) {
            let term = Complex::from_polar(2.0 / (PI * (1.0 - (k as f64).powi(2))), k as f64 * first_ring);
            (series[k], series[(fine_len - k) % fine_len]) = (term, term.conj());
        }
        fine[1].process_with_scratch(
            &mut series,
            &mut memory::filled(fine[1].get_inplace_scratch_len(), Complex::default())?,
        );
        let factor = 2.0 * PI / points as f64 * PI / (circle as f64).powi(2) / fine_len as f64;
        Ok(Self {
            rings,
            has_poles,
            coarse,
            fine,
            sine: memory::collect(series.iter().map(|value| value.re * factor))?,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut Aligned<Complex<f64>>) -> Result<()> {
        let ffts = self.coarse.iter().chain(&self.fine).map(|fft| fft.get_inplace_scratch_len());
        scratch.ensure(self.coarse[0].len() + self.sine.len() + ffts.max().unwrap_or(0))
    }

    /// Takes g round the circle to h. The highest frequency is shared between its two signs.
    fn multiply_by_sine(&self, circle: &mut [Complex<f64>], scratch: &mut [Complex<f64>]) {
        let (fine, scratch) = scratch.split_at_mut(self.sine.len());
        let half = circle.len() / 2;
        let negative = fine.len() - half;
        self.coarse[0].process_with_scratch(circle, scratch);
        circle[half] *= 0.5;
        fine[..=half].copy_from_slice(&circle[..=half]);
        fine[half + 1..negative].fill(Complex::default());
        fine[negative..].copy_from_slice(&circle[half..]);
        self.fine[1].process_with_scratch(fine, scratch);
        fine.iter_mut().zip(&self.sine).for_each(|(value, sine)| *value *= sine);
        self.fine[0].process_with_scratch(fine, scratch);
        circle[..half].copy_from_slice(&fine[..half]);
        circle[half..].copy_from_slice(&fine[negative..]);
        circle[half] = (fine[half] + fine[negative]) * 0.5;
        self.coarse[1].process_with_scratch(circle, scratch);
    }

    /// Applies the operator to a block, on all its ring pairs. Those before `first_pair` count as zero. An even and
    /// an odd function share each circle, and part again by their symmetry.
    pub fn apply<T: Real>(
        &self,
        task: &BlockTask<T>,
        values: &mut BlockValues<T>,
        first_pair: usize,
        scratch: &mut [Complex<f64>],
    ) {
        let (circle, scratch) = scratch.split_at_mut(self.coarse[0].len());
        let (pairs, len) = (self.rings.div_ceil(2), circle.len());
        let beyond_pole = |ring: usize| if self.has_poles { (len - ring) % len } else { len - 1 - ring };
        // Adding at a pole twice would double an even function there, so each time adds half.
        let share = |ring: usize| if beyond_pole(ring) == ring { 0.5 } else { 1.0 };
        let symmetry =
            |wave: usize| if (task.order(wave) + task.spin).is_multiple_of(2) { 1.0 } else { -1.0 };
        let together = 1 + task.recipe.order_step % 2;
        for first in task.waves().step_by(together) {
            circle.fill(Complex::default());
            for m in first..task.waves().end.min(first + together) {
                let column = values.column(m);
                for pair in first_pair..pairs {
                    let [even, odd] = values.get(pair, column);
                    let mut add = |ring: usize, value: Complex<f64>| {
                        circle[ring] += value * share(ring);
                        circle[beyond_pole(ring)] += value * (share(ring) * symmetry(m));
                    };
                    add(pair, even + odd);
                    if self.mirror(pair) != pair {
                        add(self.mirror(pair), even - odd);
                    }
                }
            }
            self.multiply_by_sine(circle, scratch);
            for m in first..first + together {
                let column = values.column(m);
                let on_ring = |ring: usize| {
                    (circle[ring] + circle[beyond_pole(ring)] * symmetry(m)) * (0.5 * share(ring))
                };
                for pair in 0..pairs {
                    let north = on_ring(pair);
                    let south = if self.mirror(pair) == pair {
                        Complex::default()
                    } else {
                        on_ring(self.mirror(pair))
                    };
                    values.set(pair, column, [north + south, north - south]);
                }
            }
        }
    }

    fn mirror(&self, ring: usize) -> usize {
        self.rings - 1 - ring
    }
}
