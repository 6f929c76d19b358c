//! Exact integration in θ on equally spaced rings.
//!
//! The Fourier coefficient of an order, continued over the poles as an even or odd function g, is a trigonometric
//! polynomial that the rings determine. Its product with a Legendre function P has a higher degree than their
//! weights integrate. So the weights give way to a symmetric operator, from g on the rings to values whose plain
//! sum against P is ∫ g P d(cos θ). There are two forms of it: [`meridian`], by FFTs, and [`matrix`] for rings whose
//! spacing does not go on over the poles.

mod matrix;
mod meridian;

use std::f64::consts::PI;

use num_complex::Complex64;

use self::matrix::Barycentric;
use self::meridian::Meridian;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::blocks::buffer::BlockValues;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::series::BlockTask;

/// The values on one ring of a function that is even about the poles, and of one that is odd.
type Couple = [Complex64; 2];

enum Operator {
    Meridian(Meridian),
    Matrix(Barycentric),
}

pub struct Resampler {
    rings: usize,
    /// The northern and the southern ring of each ring pair, counted from the north.
    pairs: Vec<[Option<usize>; 2]>,
    operator: Operator,
}

impl Resampler {
    /// `pairs` has the rings of every pair.
    pub fn new(grid: &Grid, lmax: usize, pairs: &[[Option<usize>; 2]]) -> Result<Self> {
        // Half the weight of a point in longitude: going from E and O to the rings and back doubles the values.
        let (rings, factor) = (grid.ring_count(), PI / grid.circle(0) as f64);
        let operator = match grid.gaps() {
            Some(gaps) => Operator::Meridian(Meridian::new(rings, gaps, lmax, factor)?),
            None => Operator::Matrix(Barycentric::new(grid, factor)?),
        };
        let pairs = pairs.iter().map(|rings| rings.map(|ring| ring.map(|ring| grid.northern_rank(ring))));
        Ok(Self { rings, pairs: memory::collect(pairs)?, operator })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut Aligned<Complex64>) -> Result<()> {
        let own = match &self.operator {
            Operator::Meridian(meridian) => meridian.scratch_len(),
            Operator::Matrix(_) => 2 * self.rings,
        };
        scratch.ensure(2 * self.rings + own)
    }

    /// Applies the operator to a block, on all its ring pairs. Those before `first_pair` count as zero.
    pub fn apply<T: Real>(
        &self,
        task: &BlockTask<T>,
        values: &mut BlockValues<T>,
        first_pair: usize,
        scratch: &mut [Complex64],
    ) {
        let (couples, scratch) = scratch.split_at_mut(2 * self.rings);
        let couples = couples.as_chunks_mut::<2>().0;
        let parity = |wave: usize| (task.order(wave) + task.spin) % 2;
        // With an even order step, all the functions have one parity.
        let together = 1 + task.recipe.order_step % 2;
        for first in task.waves().step_by(together) {
            let waves = first..task.waves().end.min(first + together);
            couples.fill(Couple::default());
            for wave in waves.clone() {
                let (column, parity) = (values.column(wave, task.waves().start), parity(wave));
                for (pair, rings) in self.pairs.iter().enumerate().skip(first_pair) {
                    let [even, odd] = values.get(pair, column);
                    if let Some(north) = rings[0] {
                        couples[north][parity] = even + odd;
                    }
                    if let Some(south) = rings[1] {
                        couples[south][parity] = even - odd;
                    }
                }
            }
            match &self.operator {
                // Only the order that equals the spin is not 0 on the poles.
                Operator::Meridian(meridian) => {
                    meridian.apply(couples, waves.clone().any(|wave| task.order(wave) == task.spin), scratch)
                }
                Operator::Matrix(matrix) => matrix.apply(couples, scratch.as_chunks_mut().0),
            }
            for wave in first..first + together {
                let (column, parity) = (values.column(wave, task.waves().start), parity(wave));
                for (pair, rings) in self.pairs.iter().enumerate() {
                    let [north, south] =
                        rings.map(|ring| ring.map_or(Complex64::ZERO, |ring| couples[ring][parity]));
                    values.set(pair, column, [north + south, north - south]);
                }
            }
        }
    }
}
