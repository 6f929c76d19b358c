//! The operator for rings that lie equally spaced round a great circle through the poles.
//!
//! ∫ g P d(cos θ) is ½ ∫ g |sin θ| P dθ round that circle. Only the low frequencies h of g |sin θ| count in that,
//! and for h P the plain sum is exact. From g to h is an FFT, a convolution with the series of |sin θ| (two longer
//! FFTs), and an FFT back. An even and an odd function share each circle, and part again by their symmetry.
//!
//! Where a pole has a place on the circle but no ring, it gets the value that takes the highest frequency out of g.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftDirection};

use super::Couple;
use crate::base::error::Result;
use crate::base::memory;
use crate::grid::Gap;
use crate::kernel::Compiled;

pub struct Meridian {
    /// The two places of each ring on the circle, which are one for a pole.
    places: Vec<[usize; 2]>,
    missing_poles: Vec<MissingPole>,
    /// Forward and inverse FFTs round the circle, and on the finer circle of the convolution.
    coarse: [Arc<dyn Fft<f64>>; 2],
    fine: [Arc<dyn Fft<f64>>; 2],
    /// The truncated series of |sin θ| on the finer circle, with all constant factors.
    sine: Vec<f64>,
}

struct MissingPole {
    place: usize,
    /// An even function's value there is the sum of its values on the rings times these.
    factors: Vec<f64>,
}

/// The least number from `least` on with no prime factor above 3.
fn smooth(least: usize) -> usize {
    let candidates =
        (0..4).map(|threes| 3usize.pow(threes)).map(|odd| odd * least.div_ceil(odd).next_power_of_two());
    candidates.min().unwrap_or(least)
}

impl Meridian {
    /// The operator, times `factor`, for Legendre functions up to degree `lmax`.
    pub fn new(rings: usize, gaps: [Gap; 2], lmax: usize, factor: f64) -> Result<Self> {
        // Place j of the circle lies at θ = π (2j + shift) / len.
        let (len, north) = (Gap::meridian(rings, gaps), gaps[0] as usize);
        let shift = north % 2;
        let places = (0..rings).map(|ring| [ring + north / 2, (len - ring - north / 2 - shift) % len]);
        // No higher frequency of |sin θ| takes one of g to one of P.
        let reach = len / 2 + lmax;
        let fine_len = smooth(2 * reach + 1);
        let mut make = f64::fft_maker();
        let mut both =
            |len| Result::Ok([make(len, FftDirection::Forward)?, make(len, FftDirection::Inverse)?]);
        let (coarse, fine) = (both(len)?, both(fine_len)?);

        // |sin θ| = Σ 2 / (π (1 − k²)) exp(ikθ) over even k, with θ counted from place 0.
        let first_place = PI * shift as f64 / len as f64;
        let mut series = memory::filled(fine_len, Complex64::ZERO)?;
        for k in (0..=reach).step_by(2) {
            let term = Complex64::from_polar(2.0 / (PI * (1.0 - (k as f64).powi(2))), k as f64 * first_place);
            (series[k], series[(fine_len - k) % fine_len]) = (term, term.conj());
        }
        fine[1].process_with_scratch(
            &mut series,
            &mut memory::filled(fine[1].get_inplace_scratch_len(), Complex64::ZERO)?,
        );
        let factor = factor * 2.0 * PI / (len as f64).powi(2) / fine_len as f64;
        Ok(Self {
            places: memory::collect(places)?,
            missing_poles: missing_poles(rings, gaps)?,
            coarse,
            fine,
            sine: memory::collect(series.iter().map(|value| value.re * factor))?,
        })
    }

    pub fn scratch_len(&self) -> usize {
        let ffts = self.coarse.iter().chain(&self.fine).map(|fft| fft.get_inplace_scratch_len());
        self.coarse[0].len() + self.sine.len() + ffts.max().unwrap_or(0)
    }

    /// `reaches_poles` says whether the even function can be other than 0 there.
    pub fn apply(&self, couples: &mut [Couple], reaches_poles: bool, scratch: &mut [Complex64]) {
        let (circle, scratch) = scratch.split_at_mut(self.coarse[0].len());
        for (&[even, odd], &[place, beyond]) in couples.iter().zip(&self.places) {
            if place == beyond {
                circle[place] = even;
            } else {
                (circle[place], circle[beyond]) = (even + odd, even - odd);
            }
        }
        for MissingPole { place, factors } in &self.missing_poles {
            circle[*place] = if reaches_poles {
                couples.iter().zip(factors).map(|([even, _], factor)| even * factor).sum()
            } else {
                Complex64::ZERO
            };
        }
        self.multiply_by_sine(circle, scratch);

        // The transpose of the steps above, halved.
        for (couple, &[place, beyond]) in couples.iter_mut().zip(&self.places) {
            let (here, there) = (circle[place] * 0.5, circle[beyond] * 0.5);
            *couple = if place == beyond { [here, Complex64::ZERO] } else { [here + there, here - there] };
        }
        if reaches_poles {
            for MissingPole { place, factors } in &self.missing_poles {
                for ([even, _], factor) in couples.iter_mut().zip(factors) {
                    *even += circle[*place] * (0.5 * factor);
                }
            }
        }
    }

    /// Takes g round the circle to h. A circle of even length shares its highest frequency between the two signs.
    fn multiply_by_sine(&self, circle: &mut [Complex64], scratch: &mut [Complex64]) {
        let (fine, scratch) = scratch.split_at_mut(self.sine.len());
        let (len, top) = (circle.len(), circle.len() / 2);
        let negative = fine.len() - top;
        self.coarse[0].process_with_scratch(circle, scratch);
        if len == 2 * top {
            circle[top] *= 0.5;
        }
        fine[..=top].copy_from_slice(&circle[..=top]);
        fine[top + 1..negative].fill(Complex64::ZERO);
        fine[negative..].copy_from_slice(&circle[len - top..]);
        self.fine[1].process_with_scratch(fine, scratch);
        fine.iter_mut().zip(&self.sine).for_each(|(value, sine)| *value *= sine);
        self.fine[0].process_with_scratch(fine, scratch);
        circle[..=top].copy_from_slice(&fine[..=top]);
        circle[len - top..].copy_from_slice(&fine[negative..]);
        if len == 2 * top {
            circle[top] = (fine[top] + fine[negative]) * 0.5;
        }
        self.coarse[1].process_with_scratch(circle, scratch);
    }
}

/// With one pole missing, Σ g cos(kθ) round the circle must vanish for the highest k. With both, it must for the two
/// highest, and their sum and their difference each leave one of the poles out.
fn missing_poles(rings: usize, gaps: [Gap; 2]) -> Result<Vec<MissingPole>> {
    let len = Gap::meridian(rings, gaps);
    let frequencies = len / 2 - usize::from(gaps == [Gap::Whole; 2])..=len / 2;
    // cos(kθ) at θ = π · halves / len.
    let cosine = |k: usize, halves: usize| {
        (PI * (k as u64 * halves as u64 % (2 * len as u64)) as f64 / len as f64).cos()
    };
    let mut poles = memory::with_capacity(2)?;
    for (gap, pole) in gaps.into_iter().zip([0, len]) {
        if gap == Gap::Whole {
            let factor = |ring: usize| {
                let halves = 2 * ring + gaps[0] as usize;
                let places = if halves.is_multiple_of(len) { 1.0 } else { 2.0 };
                let sum: f64 = frequencies.clone().map(|k| cosine(k, halves) * cosine(k, pole)).sum();
                -places * sum / frequencies.clone().count() as f64
            };
            poles.push(MissingPole { place: pole / 2, factors: memory::collect((0..rings).map(factor))? });
        }
    }
    Ok(poles)
}
