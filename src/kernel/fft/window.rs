//! The window that interpolates a band-limited periodic function between equally spaced samples.
//!
//! With ψ̂(ξ) = ∫ ψ(x) cos(ξx) dx, and x counted in samples,
//!
//! ```text
//! exp(iξx) ≈ Σⱼ ψ(x − j) exp(iξj) / ψ̂(ξ)      for |ξ| ≤ π/2.
//! ```
//!
//! So a Fourier series can be had at any x: multiply each coefficient by the **gain** 1/ψ̂, sample the series
//! twice as finely as its band needs, and sum the nearest samples with the weights ψ. The window is
//!
//! ```text
//! ψ(x) = exp(β (√u − 1)) / √(u + c),      u = 1 − (2x/w)² > 0.
//! ```
//!
//! The numerator is the exponential of a semicircle, after Barnett, Magland and af Klinteberg. The
//! denominator lowers the first side lobes of ψ̂. The aliases of the band's edge fall on those, and meet the
//! largest gain. Each sample of the width w gives about one digit: with 16, the root mean square error is 2e-16 at
//! ξ = 0, at most 3e-15 near π/2, and 8e-16 over the band.

use super::unit_root;
use crate::base::real::Scalar;

/// The samples must be at least this many for each period of the highest frequency.
pub const SAMPLES_PER_WAVE: usize = 4;

/// The samples that the widest window covers, which are its **taps**.
pub const MOST_TAPS: usize = 16;
/// The terms of a polynomial that gives a tap to rounding.
pub const EXACT_TERMS: usize = 16;

/// β is `SHAPE · w − SHORTFALL`. That puts the end of ψ̂'s main lobe just short of 3π/2, where the nearest alias of
/// the band begins.
const SHAPE: f64 = 2.36;
const SHORTFALL: f64 = 0.12;

/// c·w². It keeps the window finite at its ends.
const OFFSET: f64 = 6.4;

/// The samples of the width beyond one for each digit.
const SPARE_SAMPLES: f64 = 1.8;

#[derive(Clone, Copy)]
pub struct InterpolationWindow {
    /// The samples that it covers.
    pub width: usize,
}

impl InterpolationWindow {
    /// The one whose error is about that of rounding.
    pub const fn of_precision<T: Scalar>() -> Self {
        Self { width: if T::SINGLE { 8 } else { 16 } }
    }

    /// The narrowest whose error is below `tolerance` even at the edge of the band, as far as rounding allows.
    pub fn of_tolerance<T: Scalar>(tolerance: f64) -> Self {
        let width = (SPARE_SAMPLES - tolerance.log10()).ceil() as usize;
        Self { width: width.min(Self::of_precision::<T>().width) }
    }

    /// ψ at `numerator / denominator` samples from its middle.
    pub fn weight(self, numerator: f64, denominator: f64) -> f64 {
        let width = self.width as f64;
        let (x, edge) = (2.0 * numerator, width * denominator);
        if x.abs() >= edge {
            return 0.0;
        }
        let (square, u) = (x * x / (edge * edge), (edge - x) * (edge + x) / (edge * edge));
        // 1 − √u, with nothing cancelling.
        let drop = square / (1.0 + u.sqrt());
        ((SHORTFALL - SHAPE * width) * drop).exp() / (u + OFFSET / (width * width)).sqrt()
    }

    /// Tap j, which is ψ((w − 1 + t)/2 − j), as a polynomial of so many `terms` in t from −1 to 1. Row k has the
    /// coefficients of tᵏ. They interpolate at Chebyshev's nodes.
    pub fn polynomials(self, terms: usize) -> [[f64; MOST_TAPS]; EXACT_TERMS] {
        let cosine = |n: usize, node: usize| unit_root((n * (2 * node + 1)) as u64, 4 * terms as u64).re;
        let taps = |t: f64| -> [f64; MOST_TAPS] {
            std::array::from_fn(|tap| self.weight(self.width as f64 - (2 * tap + 1) as f64 + t, 2.0))
        };
        // Only the change from the middle is projected, which leaves less rounding.
        let (middle, mut changes) = (taps(0.0), [[0.0; MOST_TAPS]; EXACT_TERMS]);
        for (node, change) in changes[..terms].iter_mut().enumerate() {
            let values = taps(cosine(1, node));
            *change = std::array::from_fn(|tap| values[tap] - middle[tap]);
        }
        // The powers of Chebyshev's polynomials n and n + 1.
        let ([mut this, mut next], mut sums) = ([[0.0; EXACT_TERMS]; 2], [[0.0; MOST_TAPS]; EXACT_TERMS]);
        (this[0], next[1]) = (1.0, 1.0);
        let add = |sums: &mut [f64; MOST_TAPS], factor: f64, values: &[f64; MOST_TAPS]| {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value)
        };
        for n in 0..terms {
            let (mut projections, share) = ([0.0; MOST_TAPS], if n == 0 { 1.0 } else { 2.0 } / terms as f64);
            (0..terms).for_each(|node| add(&mut projections, cosine(n, node), &changes[node]));
            sums.iter_mut().zip(this).for_each(|(sums, power)| add(sums, share * power, &projections));
            let after = std::array::from_fn(|k| if k == 0 { 0.0 } else { 2.0 * next[k - 1] } - this[k]);
            (this, next) = (next, after);
        }
        add(&mut sums[0], 1.0, &middle);
        sums
    }

    /// The function that gives 1/ψ̂(ξ) from j ↦ cos(jξ/2). It is the trapezoidal rule on half samples, which
    /// is exact to rounding since ψ̂ is negligible beyond 3π/2.
    pub fn gain<C: Fn(usize) -> f64>(self) -> impl Fn(C) -> f64 {
        let weights: Vec<f64> = (0..self.width).map(|j| self.weight(j as f64, 2.0)).collect();
        move |cosine| {
            1.0 / ((1..self.width).rev().map(|j| weights[j] * cosine(j)).sum::<f64>() + weights[0] / 2.0)
        }
    }
}
