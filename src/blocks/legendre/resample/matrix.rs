//! The operator for equally spaced rings at any distance from the poles, in about nlat² operations.
//!
//! An even function is a polynomial in x = cos θ, and an odd one is a polynomial times a fixed function s. The
//! barycentric formula gives the matrix B that takes a polynomial from the rings to as many Gauss nodes, whose weights
//! w integrate the product of two. So the operator is Bᵀ w B, with s divided out on the rings and put back on the nodes.
//!
//! s is sin θ. If a pole has a ring, s is sin θ / (1 ∓ x) instead, so that the polynomial is known to be 0 there.

use std::f64::consts::TAU;

use super::Couple;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::{Grid, Ring};

/// A product is kept between this power of two and its inverse.
const LARGE: f64 = (1u128 << 100) as f64;

pub struct Barycentric {
    /// B, with a row for each node.
    entries: Vec<f64>,
    /// For each node, w and w s², with the constant factor.
    weights: Vec<[f64; 2]>,
    /// 1/s on each ring.
    divisors: Vec<f64>,
}

impl Barycentric {
    /// The operator times `factor`, for a grid with a ring on at most one pole.
    pub fn new(grid: &Grid, factor: f64) -> Result<Self> {
        let nlat = grid.ring_count();
        let rings = memory::collect((0..nlat).map(|i| grid.ring_list()[grid.northern_rank(i)]))?;
        let (nodes, barycentric) = (Grid::gauss(nlat, 1)?, barycentric_factors(&rings)?);
        let mut entries = memory::filled(nlat.saturating_mul(nlat), 0.0)?;
        for (row, node) in entries.chunks_exact_mut(nlat).zip(nodes.ring_list()) {
            if let Some(same) = rings.iter().position(|ring| ring.cos == node.cos) {
                row[same] = 1.0;
                continue;
            }
            for ((entry, ring), own) in row.iter_mut().zip(&rings).zip(&barycentric) {
                *entry = own / (node.cos - ring.cos).hi;
            }
            let sum = row.iter().fold(Extended::ZERO, |sum, &entry| sum + entry).hi;
            row.iter_mut().for_each(|entry| *entry /= sum);
        }

        let pole = rings.iter().find(|ring| ring.sin.hi == 0.0).map_or(0.0, |ring| ring.cos.hi);
        let s = |ring: &Ring| (ring.sin / (Extended::ONE - ring.cos * pole)).hi;
        let weights = nodes.ring_list().iter().map(|node| {
            let weight = factor * node.weight.unwrap_or(0.0) / TAU;
            [weight, weight * s(node).powi(2)]
        });
        let divisors = rings.iter().map(|ring| if ring.sin.hi == 0.0 { 0.0 } else { s(ring).recip() });
        Ok(Self { entries, weights: memory::collect(weights)?, divisors: memory::collect(divisors)? })
    }

    /// The scratch has a couple for each ring.
    pub fn apply(&self, couples: &mut [Couple], scratch: &mut [Couple]) {
        let polynomials = &mut scratch[..couples.len()];
        for ((polynomial, couple), divisor) in polynomials.iter_mut().zip(&mut *couples).zip(&self.divisors) {
            let [even, odd] = std::mem::take(couple);
            *polynomial = [even, odd * divisor];
        }
        for (row, weights) in self.entries.chunks_exact(couples.len()).zip(&self.weights) {
            let mut on_node = Couple::default();
            for (entry, [even, odd]) in row.iter().zip(&*polynomials) {
                on_node = [on_node[0] + even * entry, on_node[1] + odd * entry];
            }
            let weighted = [on_node[0] * weights[0], on_node[1] * weights[1]];
            for (entry, [even, odd]) in row.iter().zip(&mut *couples) {
                *even += weighted[0] * entry;
                *odd += weighted[1] * entry;
            }
        }
        couples.iter_mut().zip(&self.divisors).for_each(|([_, odd], divisor)| *odd *= divisor);
    }
}

/// For each ring i, 1 / Π 2 (x(i) − x(j)) over the others. The factors of 2 keep the whole product near 1 for rings
/// that are equally spaced in θ, though a part of it may be far beyond the range of a double.
fn barycentric_factors(rings: &[Ring]) -> Result<Vec<f64>> {
    memory::collect(rings.iter().enumerate().map(|(i, ring)| {
        let (mut product, mut exponent) = (Extended::ONE, 0);
        for other in rings[..i].iter().chain(&rings[i + 1..]) {
            product = product * (ring.cos - other.cos).scaled(2.0);
            if product.hi.abs() > LARGE {
                (product, exponent) = (product.scaled(LARGE.recip()), exponent + 1);
            } else if product.hi.abs() < LARGE.recip() {
                (product, exponent) = (product.scaled(LARGE), exponent - 1);
            }
        }
        (product.hi * LARGE.powi(exponent)).recip()
    }))
}
