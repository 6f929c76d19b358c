//! The Legendre sums of an order by a recurrence, with nothing stored that grows faster than the degree.
//!
//! With x = cos θ and x P(l) = ε(l+1) P(l+1) + ε(l) P(l−1), the functions p(k) = P(m+2k+1) / x are polynomials
//! in x² times sinᵐθ, and they give both parities:
//!
//! ```text
//! P(m+2k) = ε(m+2k+1) p(k) + ε(m+2k) p(k−1)          P(m+2k+1) = x p(k)
//! c(k) p(k+1) = (x² − d(k)) p(k) − c(k−1) p(k−1)     c = ε(l+1) ε(l+2),  d = ε(l)² + ε(l+1)²,  l = m+2k+1
//! ```
//!
//! Writing p(k) = α(k) q(k) with α(k+1) = 1 / (c(k) α(k)) leaves q(k+1) = α(k)² (x² − d(k)) q(k) − q(k−1), which
//! is Ishioka's form. It runs in double precision whatever the type of the fields.

use super::columns::{sectoral_squares, split};
use super::polar::is_negligible;
use super::steps::Steps;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::panel::padded;
use crate::kernel::recurrence::batch::BATCH;
use crate::kernel::recurrence::series::{STEP_MULTIPLE, StepFactors};
use crate::kernel::recurrence::{KEPT_VALUES, PARTIAL_SUMS, Parts, Rings, TILE, Terms};
use crate::kernel::wide::Split;
use crate::kernel::{Kernels, Real};

/// The recurrence on a list of colatitudes that runs from the pole to the equator.
pub struct Recurrence<T: 'static> {
    kernels: &'static Kernels<T>,
    lmax: usize,
    pairs: usize,
    steps: Steps,
    /// P(m+1, m) / (x sinᵐθ) for each order.
    starts: Vec<f64>,
    /// The first ring pair that matters for each order.
    first_ring_pairs: Vec<usize>,
    /// Tiles skip the steps on which all their values are below this. The two directions have tiles of different
    /// sizes, so it is below rounding whatever the tolerance, and each stays the other's transpose.
    negligible: f64,
    /// The ring pairs before this one use −sin²θ as their variable.
    polar: usize,
    /// For each ring pair, and for copies of the last up to a whole tile.
    cos: Vec<f64>,
    sin: Split,
    sin_squared: Vec<f64>,
    variable: Vec<f64>,
}

/// Arrays over the ring pairs before those of the batch, and those over the steps before the coefficients.
const PAIR_ARRAYS: usize = 5;
const STEP_ARRAYS: usize = 3;

/// The scratch of one thread.
#[derive(Default)]
pub struct RecurrenceWorkspace {
    /// The powers of sin θ and the kernel's state, and then four arrays for each slot of each order of a batch.
    pairs: Aligned<f64>,
    integers: Aligned<i64>,
    steps: Aligned<f64>,
    /// The partial sums of a projection, and then the values that a sum keeps.
    cached: Aligned<f64>,
    /// The order whose powers are held.
    order: Option<usize>,
}

/// The series of one order, of which there are one or more.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub order: usize,
    /// The factor for each degree from 0 to `lmax + 2 · STEP_MULTIPLE`, and one for all of them.
    pub scale: &'a [f64],
    pub sign: f64,
    /// Its place in the batch.
    pub position: usize,
    pub slots: usize,
}

/// The first of the ring pairs, which run from the pole to the equator, at which an order matters.
pub fn first_ring_pair(pairs: &[[Extended; 2]], lmax: usize, order: usize, tolerance: f64) -> usize {
    pairs.partition_point(|[cos, sin]| is_negligible(lmax, order, [cos.hi, sin.hi], tolerance))
}

impl<T: Real> Recurrence<T> {
    /// `pairs` holds cos θ ≥ 0 and sin θ. Orders go up to `mmax`, or 1 if that is more.
    pub fn new(
        kernels: &'static Kernels<T>,
        pairs: &[[Extended; 2]],
        [lmax, mmax]: [usize; 2],
        tolerance: f64,
    ) -> Result<Self> {
        let orders = mmax.max(1).min(lmax) + 1;
        let start = |(m, square): (usize, Extended)| (square * (2.0 * m as f64 + 3.0)).sqrt().hi;
        let starts = memory::collect(sectoral_squares().take(orders).enumerate().map(start))?;
        let mut least = 0;
        let first_ring_pairs = memory::collect((0..orders).map(|order| {
            // It moves by a pair or two, so a search by halves would take longer.
            while pairs
                .get(least)
                .is_some_and(|[cos, sin]| is_negligible(lmax, order, [cos.hi, sin.hi], tolerance))
            {
                least += 1;
            }
            least
        }))?;
        let filled = || (0..pairs.len().next_multiple_of(TILE)).map(|i| pairs[i.min(pairs.len() - 1)]);
        let polar = (pairs.partition_point(|[cos, sin]| sin < cos) + TILE / 2) / TILE * TILE;
        let variable = |(i, [cos, sin]): (usize, [Extended; 2])| {
            if i < polar { -(sin * sin).hi } else { (cos * cos).hi }
        };
        Ok(Self {
            kernels,
            lmax,
            pairs: pairs.len(),
            steps: Steps::new(lmax)?,
            starts,
            first_ring_pairs,
            negligible: if T::SINGLE { 1e-12 } else { 1e-17 },
            polar,
            cos: memory::collect(filled().map(|[cos, _]| cos.hi))?,
            sin: split(filled().map(|[_, sin]| sin))?,
            sin_squared: memory::collect(filled().map(|[_, sin]| (sin * sin).hi))?,
            variable: memory::collect(filled().enumerate().map(variable))?,
        })
    }

    /// The distances between the arrays over the ring pairs, and between those over the steps.
    fn strides(&self) -> (usize, usize) {
        (padded::<f64>(self.cos.len()), padded::<f64>(self.lmax / 2 + STEP_MULTIPLE))
    }

    /// Makes the scratch large enough for so many slots.
    pub fn prepare(&self, scratch: &mut RecurrenceWorkspace, slots: usize) -> Result<()> {
        scratch.pairs.ensure((PAIR_ARRAYS + 4 * slots * BATCH) * self.strides().0)?;
        scratch.integers.ensure(2 * self.cos.len())?;
        scratch.steps.ensure((STEP_ARRAYS + 4 * slots) * self.strides().1)?;
        scratch.cached.ensure(PARTIAL_SUMS + KEPT_VALUES)
    }

    /// Begins a sequence of orders that mostly rise by 2, so that the result does not depend on what came
    /// before.
    pub fn restart(&self, scratch: &mut RecurrenceWorkspace) {
        scratch.order = None;
    }

    /// The values on the ring pairs, for each slot of each order of the batch: the real and imaginary parts of what is
    /// symmetric about the equator, and then of what is antisymmetric. The arrays are this far apart.
    pub fn batch<'a>(&self, scratch: &'a mut RecurrenceWorkspace) -> (&'a mut [f64], usize) {
        let stride = self.strides().0;
        (&mut scratch.pairs[PAIR_ARRAYS * stride..], stride)
    }

    /// Fills in the recurrence's coefficients, and finds the places for the rest. The last is the scratch of the kernels.
    fn begin<'a>(
        &'a self,
        series: Series<'a>,
        scratch: &'a mut RecurrenceWorkspace,
    ) -> (StepFactors<'a>, Terms<'a>, Rings<'a>, &'a mut [f64]) {
        let (order, (pair_stride, step_stride)) = (series.order, self.strides());
        let count = ((self.lmax - order) / 2 + 1).next_multiple_of(2);
        let steps = count.next_multiple_of(STEP_MULTIPLE);
        let factors = self.steps.factors(order, steps, series.scale, series.sign);
        let (arrays, values) = scratch.steps.split_at_mut(STEP_ARRAYS * step_stride);
        let mut arrays = arrays.chunks_exact_mut(step_stride);
        let mut array = || &mut arrays.next().expect("`prepare` made room")[..steps];
        let coefficients = Parts { values, stride: step_stride, slots: series.slots };
        let mut terms = Terms { count, a: array(), b: [array(), array()], coefficients };
        self.kernels.double().coefficients(&factors, &mut terms);
        let first_norm: f64 = factors.norm.iter().map(|factor| factor[0]).product();

        let len = self.cos.len();
        let (arrays, batch) = scratch.pairs.split_at_mut(PAIR_ARRAYS * pair_stride);
        let mut arrays = arrays.chunks_exact_mut(pair_stride);
        let mut array = || &mut arrays.next().expect("`prepare` made room")[..len];
        let (mantissas, low_parts) = (array(), array());
        let values = &mut batch[4 * series.slots * series.position * pair_stride..];
        let (exponents, marks) = scratch.integers[..2 * len].split_at_mut(len);
        let first_ring_pair = self.first_ring_pairs[order];
        if scratch.order != Some(order) {
            let from = first_ring_pair / TILE * TILE;
            let base = [&self.sin.hi[from..], &self.sin.lo[from..]];
            self.kernels.double().power(
                base,
                order,
                [&mut mantissas[from..], &mut low_parts[from..]],
                &mut exponents[from..],
            );
        }
        scratch.order = Some(order + 2);
        let rings = Rings {
            y: &self.variable,
            cos: &self.cos,
            polar: self.polar,
            first: first_ring_pair,
            start: self.starts[order] / first_norm,
            mantissas,
            exponents,
            step: &self.sin_squared,
            state: [array(), array(), array()],
            marks,
            sums: Parts { values, stride: pair_stride, slots: series.slots },
            negligible: self.negligible / first_norm,
        };
        (factors, terms, rings, &mut scratch.cached)
    }

    /// Sums each slot's complex coefficients of the degrees from the order on, into the batch's ring pairs from `from`.
    pub fn sum<'a>(
        &self,
        series: Series,
        coefficients: impl Iterator<Item = &'a [T]>,
        from: usize,
        scratch: &mut RecurrenceWorkspace,
    ) {
        let (factors, mut terms, mut rings, cached) = self.begin(series, scratch);
        for (slot, coefficients) in coefficients.enumerate() {
            self.kernels.mix(&factors, coefficients, &mut terms, slot);
        }
        self.kernels.double().sum(&mut rings, &mut terms, &mut cached[PARTIAL_SUMS..]);
        rings.sums.clear(from..rings.first);
    }

    /// The transpose of [`Recurrence::sum`]. It overwrites the order's part of the batch.
    pub fn project<'a>(
        &self,
        series: Series,
        coefficients: impl Iterator<Item = &'a mut [T]>,
        from: usize,
        scratch: &mut RecurrenceWorkspace,
    ) {
        let (factors, mut terms, mut rings, cached) = self.begin(series, scratch);
        rings.sums.clear(rings.first / TILE * TILE..from.max(rings.first));
        rings.sums.clear(self.pairs..self.cos.len());
        self.kernels.double().project(&mut rings, &mut terms, cached);
        for (slot, coefficients) in coefficients.enumerate() {
            self.kernels.unmix(&factors, &mut terms, slot, coefficients);
        }
    }
}
