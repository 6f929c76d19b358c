//! Quadrature weights for rings at any latitudes, in about nlat² operations.
//!
//! Of the weights w that integrate the polynomials in cos θ up to some degree, these have the least Σ w²/a, where
//! a is the area that each ring stands for. Let the polynomials p(k) be orthonormal in the sum over the rings with
//! the weights a, and let y(k) be their integrals. Then w = a Σ y(k) p(k). A lower degree only cuts y short, and ‖y‖
//! measures how much the weights magnify noise. So one run of the polynomials' recurrence, which Stieltjes's method
//! finds as it goes, gives the highest degree at which the weights are still tame.

use std::f64::consts::PI;

use super::{Grid, Ring};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::{limits, memory};

/// The weights may magnify noise this many times as much as the areas would.
const MOST_GAIN: f64 = 10.0;
/// So many rings take most of a minute.
const MOST_RINGS: usize = 1 << 16;

/// A node of a rule, with the last two polynomials there.
struct Node {
    cos: Extended,
    weight: f64,
    previous: f64,
    value: f64,
}

impl Node {
    /// The constant polynomial has the norm 1 in a rule whose weights sum to 2.
    fn new(ring: &Ring, weight: f64) -> Self {
        Self { cos: ring.cos, weight, previous: 0.0, value: 0.5f64.sqrt() }
    }

    /// The next polynomial, before it is normalized.
    fn advance(&mut self, centre: f64, coupling: f64) {
        let next = (self.cos.hi - centre) * self.value - coupling * self.previous + self.cos.lo * self.value;
        (self.previous, self.value) = (self.value, next);
    }
}

/// The weight of each ring in a rule for ∫ d(cos θ). The rings run from north to south.
pub(super) fn computed_weights(rings: &[Ring]) -> Result<Vec<f64>> {
    let nlat = rings.len();
    limits::check("nlat, for latitudes whose weights must be computed,", nlat, MOST_RINGS)?;
    // These integrate every degree below nlat.
    let gauss = Grid::gauss(nlat.div_ceil(2), 1)?.rings;
    let mut weights = memory::filled(nlat, 0.0)?;
    // Rounding leaves the polynomials not quite orthogonal, and the second run takes out what that costs.
    for _ in 0..2 {
        correct(rings, &gauss, &mut weights)?;
    }

    // Mirror rings differ only by rounding.
    if rings.iter().zip(rings.iter().rev()).all(|(north, south)| north.cos == -south.cos) {
        for i in 0..nlat / 2 {
            let mean = 0.5 * (weights[i] + weights[nlat - 1 - i]);
            (weights[i], weights[nlat - 1 - i]) = (mean, mean);
        }
    }
    Ok(weights)
}

/// Adds to the weights what they lack to integrate each polynomial in turn.
fn correct(rings: &[Ring], gauss: &[Ring], weights: &mut [f64]) -> Result<()> {
    let nlat = rings.len();
    let mut nodes = memory::collect((0..nlat).map(|i| Node::new(&rings[i], area(rings, i))))?;
    let mut exact =
        memory::collect(gauss.iter().map(|ring| Node::new(ring, ring.weight.unwrap_or(0.0) / (2.0 * PI))))?;

    let (mut squares, mut coupling) = (0.0, 0.0);
    for _ in 0..nlat {
        let integral: f64 = exact.iter().map(|node| node.weight * node.value).sum();
        squares += integral * integral;
        // The areas themselves have ‖y‖² = 2.
        if squares.is_nan() || squares > 2.0 * MOST_GAIN * MOST_GAIN {
            break;
        }
        let (mut missing, mut centre, mut norm) = (integral, 0.0, 0.0);
        for (node, weight) in nodes.iter().zip(&*weights) {
            missing -= weight * node.value;
            centre += node.weight * node.cos.hi * node.value * node.value;
        }
        for (node, weight) in nodes.iter_mut().zip(&mut *weights) {
            *weight += missing * node.weight * node.value;
            node.advance(centre, coupling);
            norm += node.weight * node.value * node.value;
        }
        exact.iter_mut().for_each(|node| node.advance(centre, coupling));
        coupling = norm.sqrt();
        let scale = coupling.recip();
        nodes.iter_mut().chain(&mut exact).for_each(|node| node.value *= scale);
    }
    Ok(())
}

/// ∫ d(cos θ) over the colatitudes that are nearer to ring `i` than to any other.
fn area(rings: &[Ring], i: usize) -> f64 {
    let theta = |i: usize| rings[i].sin.hi.atan2(rings[i].cos.hi);
    let north = if i == 0 { 0.0 } else { 0.5 * (theta(i - 1) + theta(i)) };
    let south = if i + 1 == rings.len() { PI } else { 0.5 * (theta(i) + theta(i + 1)) };
    2.0 * (0.5 * (north + south)).sin() * (0.5 * (south - north)).sin()
}
