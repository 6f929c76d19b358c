//! Up to what degree a quadrature sum inverts synthesis.
//!
//! It errs in two ways, and each is estimated from the rings alone, in about nlat · lmax operations.
//!
//! In latitude, the weights integrate a polynomial of degree 2L as ∫ (1 + ε) does, where ε is the series of
//! degree 2L whose coefficients are their errors on the Legendre polynomials. So a round trip multiplies a
//! field of degree L by 1 + ε, and the root mean square of ε is the error of a field with a flat spectrum.
//!
//! In longitude, a ring of n points confuses the orders m and n − m, and a ring that drops an order loses it.
//! With m the lowest such order and W the ring's weight in ∫ d(cos θ), that costs at most about
//! W · Σ P(l,m)², summed over l ≤ L. This is tiny while the ring lies poleward of the functions' turning points.
//! If n is odd, the two orders that are confused differ, and the cost is the geometric mean of their two sums.

use std::f64::consts::{PI, TAU};

use super::{Analysis, Grid, Kind, Resolution};
use crate::base::error::{ErrorKind, Result};
use crate::base::memory;
use crate::options::RingTruncation;

/// A recurrence that passes this size is scaled back to 1.
const LARGE: f64 = 1e100;

impl Grid {
    /// The highest degree, up to `lmax`, at which analysis inverts the synthesis of a scalar field to within
    /// `error`. `None` if there is no analysis, or if even a constant is not right.
    pub(crate) fn trusted_degree(
        &self,
        resolution: Resolution,
        truncation: RingTruncation,
        plain_quadrature: bool,
        error: f64,
    ) -> Result<Option<usize>> {
        let Resolution { lmax, mmax, order_step } = resolution;
        match self.analysis(resolution, plain_quadrature) {
            Err(refusal) if refusal.kind() == ErrorKind::Unsupported => return Ok(None),
            Err(failure) => return Err(failure),
            Ok(Analysis::Resampled) => return Ok(Some(lmax)),
            Ok(Analysis::Quadrature) if self.kind.is_exact() && !plain_quadrature => return Ok(Some(lmax)),
            Ok(Analysis::Quadrature) => {}
        }
        let Some(top) = self.latitude_degree(lmax, error)? else { return Ok(None) };
        self.announce_copy()?;
        let mut errors = memory::filled(top + 1, 0.0)?;
        let mut squares = [memory::filled(top + 1, 0.0)?, memory::filled(top + 1, 0.0)?];
        for (ring, limit) in self.order_limits(lmax, truncation).into_iter().enumerate() {
            let (circle, kept) = (self.circle(ring), limit.map_or(0, |limit| limit + 1));
            let waves = if kept <= circle.div_ceil(2) { [kept; 2] } else { [circle / 2, circle.div_ceil(2)] };
            let orders = waves.map(|wave| wave * order_step);
            if orders[1] > mmax.min(top) {
                continue;
            }
            for (order, squares) in orders.into_iter().zip(&mut squares) {
                squares.fill(0.0);
                self.add_squares(ring, order, &mut squares[order..]);
            }
            let (mut lower, mut higher) = (0.0, 0.0);
            for (l, error) in errors.iter_mut().enumerate() {
                (lower, higher) = (lower + squares[0][l], higher + squares[1][l]);
                *error += (lower * higher).sqrt();
            }
        }
        Ok(errors.iter().take_while(|&&sum| sum <= error).count().checked_sub(1))
    }

    /// The sum of the weights of all points over 4π, if there are weights.
    pub(crate) fn weight_ratio(&self) -> Option<f64> {
        if let Some(points) = self.as_scattered() {
            return points.has_weights().then(|| points.lists()[2].iter().sum::<f64>() / (2.0 * TAU));
        }
        self.rings[0].weight?;
        Some((0..self.rings.len()).map(|ring| self.ring_weight(ring)).sum::<f64>() / 2.0)
    }

    /// The highest degree, up to `lmax`, at which the error in latitude is at most `error`.
    pub(super) fn latitude_degree(&self, lmax: usize, error: f64) -> Result<Option<usize>> {
        // No rule on nlat nodes integrates the square of the polynomial that vanishes on them.
        let top = lmax.min(self.rings.len() - 1);
        if matches!(self.kind, Kind::Gauss | Kind::ReducedGauss) {
            return Ok(Some(top));
        }
        // The errors of the means of the Legendre polynomials.
        let mut means = memory::filled(2 * top + 1, 0.0)?;
        for (i, ring) in self.rings.iter().enumerate() {
            let (mut previous, mut value) = (0.0, self.ring_weight(i) / 2.0);
            for (k, mean) in means.iter_mut().enumerate() {
                *mean += value;
                let product = ring.cos.hi * value;
                (previous, value) = (value, product + (product - previous) * (k as f64 / (k + 1) as f64));
            }
        }
        means[0] -= 1.0;
        let square = |k: usize| (2 * k + 1) as f64 * means[k].powi(2);
        let squares = (0..=top).map(|l| if l == 0 { square(0) } else { square(2 * l - 1) + square(2 * l) });
        Ok(last_within(squares, error * error))
    }

    /// A ring's weight in a rule for ∫ d(cos θ).
    fn ring_weight(&self, ring: usize) -> f64 {
        self.rings[ring].weight.unwrap_or(0.0) * self.circle(ring) as f64 / TAU
    }

    /// Adds |W| · P(l, `order`)² on a ring to the entry of each degree l from `order` on.
    fn add_squares(&self, ring: usize, order: usize, sums: &mut [f64]) {
        let (cos, sin, m) = (self.rings[ring].cos.hi, self.rings[ring].sin.hi, order as f64);
        // P(m,m)² is (m + ½) sin²ᵐθ / √(π (m + ¼)) to within 13%, and may be far below the range of a double.
        let log_sines = if order == 0 { 0.0 } else { 2.0 * m * sin.ln() };
        let mut log_scale =
            (self.ring_weight(ring).abs() * (m + 0.5) / (PI * (m + 0.25)).sqrt()).ln() + log_sines;
        let (mut scale, mut previous, mut value, mut coupling) = (log_scale.exp(), 0.0, 1.0, 0.0);
        for (next, sum) in (order + 1..).zip(sums) {
            *sum += scale * value * value;
            let l = next as f64;
            let next_coupling = ((l * l - m * m) / (4.0 * l * l - 1.0)).sqrt();
            (previous, value) = (value, (cos * value - coupling * previous) / next_coupling);
            coupling = next_coupling;
            if value.abs() > LARGE {
                log_scale += 2.0 * LARGE.ln();
                (scale, previous, value) = (log_scale.exp(), previous / LARGE, value / LARGE);
            }
        }
    }
}

/// The last index at which the running sum of the terms is at most `limit`.
pub(crate) fn last_within(terms: impl Iterator<Item = f64>, limit: f64) -> Option<usize> {
    let sums = terms.scan(0.0, |sum, term| {
        *sum += term;
        Some(*sum)
    });
    sums.take_while(|&sum| sum <= limit).count().checked_sub(1)
}
