//! Exact integration in θ on equally spaced rings.
//!
//! The Fourier coefficient of an order, continued over the poles as an even or odd function g, is a trigonometric
//! polynomial that the rings determine. Its product with a Legendre function P has a higher degree than their
//! weights integrate. So the weights give way to a symmetric operator, from g on the rings to values whose plain
//! sum against P is ∫ g P d(cos θ). There are two forms of it: [`meridian`], by FFTs, and [`matrix`] for rings whose
//! spacing does not go on over the poles.
//!
//! Where it does go on, only the lowest orders need the operator. The integral is ½ ∫ g P |sin θ| dθ round a great
//! circle, and its plain sum errs only by the kinks of |sin θ| at the poles, where P vanishes to its order μ. With rings
//! π/n apart, that error is the spectrum of P |sin θ| from the frequency n on, which is below ρ^μ for
//!
//! ```text
//! ρ = ν / (n + √(n² − ν²)),      ν = lmax + ½.
//! ```

mod matrix;
mod meridian;

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

use self::matrix::Barycentric;
use self::meridian::Meridian;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::blocks::buffer::BlockValues;
use crate::grid::{Gap, Grid};
use crate::kernel::Real;
use crate::recipe::Recipe;
use crate::series::BlockTask;

/// The plain sum may have this much of the tolerance as its error.
const PLAIN_SUM_TOLERANCE: f64 = 0.1;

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
    /// From this order on, the operator gives way to a factor for each ring pair.
    plain_order: usize,
    plain_factors: Vec<f64>,
}

/// The least order μ whose ρ^μ is within a tolerance, for so many spacings round the great circle.
fn plain_order(meridian: usize, lmax: usize, tolerance: f64) -> usize {
    let (n, nu) = (meridian as f64 / 2.0, lmax as f64 + 0.5);
    if nu >= n {
        return usize::MAX;
    }
    tolerance.log(nu / (n + ((n - nu) * (n + nu)).sqrt())).ceil() as usize
}

impl Resampler {
    /// `pairs` has the rings of every pair.
    pub fn new(grid: &Grid, recipe: &Recipe, pairs: &[[Option<usize>; 2]]) -> Result<Self> {
        // Half the weight of a point in longitude: going from E and O to the rings and back doubles the values.
        let (rings, factor) = (grid.ring_count(), PI / grid.circle(0) as f64);
        let (operator, plain_order, plain_factors) = match grid.gaps() {
            Some(gaps) => {
                let meridian = Gap::meridian(rings, gaps);
                let weight = |&[north, south]: &[Option<usize>; 2]| {
                    let sin = north.or(south).map_or(0.0, |ring| grid.ring_list()[ring].sin.hi);
                    2.0 * factor * sin * 2.0 * PI / meridian as f64
                };
                (
                    Operator::Meridian(Meridian::new(rings, gaps, recipe.lmax, factor)?),
                    plain_order(meridian, recipe.lmax, PLAIN_SUM_TOLERANCE * recipe.tolerance),
                    memory::collect(pairs.iter().map(weight))?,
                )
            }
            None => (Operator::Matrix(Barycentric::new(grid, factor)?), usize::MAX, Vec::new()),
        };
        let pairs = pairs.iter().map(|rings| rings.map(|ring| ring.map(|ring| grid.northern_rank(ring))));
        Ok(Self { rings, pairs: memory::collect(pairs)?, operator, plain_order, plain_factors })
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
        // The series of a spin have the order m − spin. Whole columns of both groups go the same way.
        let (waves, plain_order) = (task.waves(), self.plain_order.saturating_add(task.spin));
        let plain_wave = plain_order.div_ceil(task.recipe.order_step).clamp(waves.start, waves.end);
        let resampled = waves.len().min((plain_wave - waves.start).next_multiple_of(2));
        self.resample(task, waves.start..waves.start + resampled, values, first_pair, scratch);
        if resampled == waves.len() {
            return;
        }
        for (pair, &factor) in self.plain_factors.iter().enumerate() {
            for segment in values.segments_from(pair, resampled) {
                if pair < first_pair {
                    segment.fill(T::zero());
                } else {
                    segment.iter_mut().for_each(|value| *value = T::narrow(value.widen() * factor));
                }
            }
        }
    }

    /// The operator itself, on some of the block's waves.
    fn resample<T: Real>(
        &self,
        task: &BlockTask<T>,
        waves: Range<usize>,
        values: &mut BlockValues<T>,
        first_pair: usize,
        scratch: &mut [Complex64],
    ) {
        let (couples, scratch) = scratch.split_at_mut(2 * self.rings);
        let couples = couples.as_chunks_mut::<2>().0;
        let parity = |wave: usize| (task.order(wave) + task.spin) % 2;
        // With an even order step, all the functions have one parity.
        let together = 1 + task.recipe.order_step % 2;
        for first in waves.clone().step_by(together) {
            let waves = first..waves.end.min(first + together);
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
