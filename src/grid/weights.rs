//! Quadrature weights for rings at any latitudes.
//!
//! Of the weights w that integrate the polynomials in cos θ up to some degree, these have the least Σ w²/a, where
//! a is the area that each ring stands for. With the matrix A = Q R of √a · cos(kθ), and b the integrals of
//! cos(kθ), they are √a · Q y for Rᵀ y = b. A lower degree only cuts y short, and ‖y‖ measures how much the weights
//! magnify noise. So one factorization gives the highest degree at which they are still tame.

use super::Ring;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::lapack::Qr;

/// The weights may magnify noise this many times as much as the areas would.
const MOST_GAIN: f64 = 10.0;

/// The weight of each ring in a rule for ∫ d(cos θ). The rings run from north to south.
pub(super) fn computed_weights(rings: &[Ring]) -> Result<Vec<f64>> {
    let nlat = rings.len();
    let roots = memory::collect((0..nlat).map(|i| area(rings, i).sqrt()))?;
    let qr = Qr::new(nlat, nlat, |matrix| {
        for (i, ring) in rings.iter().enumerate() {
            let (mut previous, mut cosine) = (ring.cos, Extended::ONE);
            for entry in matrix[i..].iter_mut().step_by(nlat) {
                *entry = roots[i] * cosine.hi;
                (previous, cosine) = (cosine, (ring.cos * cosine).scaled(2.0) - previous);
            }
        }
    })?;

    // The areas themselves have ‖y‖² = 2.
    let (mut weights, mut squares) = (memory::filled(nlat, 0.0)?, 0.0);
    for k in 0..nlat {
        let integral = if k % 2 == 0 { 2.0 / (1.0 - (k as f64).powi(2)) } else { 0.0 };
        let column = qr.column_of_r(k);
        let known: f64 = column[..k].iter().zip(&weights).map(|(r, y)| r * y).sum();
        let y = (integral - known) / column[k];
        squares += y * y;
        if squares.is_nan() || squares > 2.0 * MOST_GAIN * MOST_GAIN {
            break;
        }
        weights[k] = y;
    }
    qr.multiply_by_q(&mut weights);
    weights.iter_mut().zip(&roots).for_each(|(weight, root)| *weight *= root);

    // Mirror rings differ only by rounding.
    if rings.iter().zip(rings.iter().rev()).all(|(north, south)| north.cos == -south.cos) {
        for i in 0..nlat / 2 {
            let mean = 0.5 * (weights[i] + weights[nlat - 1 - i]);
            (weights[i], weights[nlat - 1 - i]) = (mean, mean);
        }
    }
    Ok(weights)
}

/// ∫ d(cos θ) over the colatitudes that are nearer to ring `i` than to any other.
fn area(rings: &[Ring], i: usize) -> f64 {
    let theta = |i: usize| rings[i].sin.hi.atan2(rings[i].cos.hi);
    let north = if i == 0 { 0.0 } else { 0.5 * (theta(i - 1) + theta(i)) };
    let south = if i + 1 == rings.len() { std::f64::consts::PI } else { 0.5 * (theta(i) + theta(i + 1)) };
    2.0 * (0.5 * (north + south)).sin() * (0.5 * (south - north)).sin()
}
