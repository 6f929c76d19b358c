//! The factors of the recurrence's steps, for all orders, from tables of one index.
//!
//! With l = m + 2k + 1, ε(l) is r(k) r(m+k) / √(4l² − 1), where r(i) = √(2i+1). The condition on α separates in the
//! same way, so α(k) = A(k) A(m+k) C(l) meets it if
//!
//! ```text
//! A(i)² A(i+1)² = 1 / ((2i+2)(2i+3))          C(l)² C(l+2)² = (2l+1)(2l+3)²(2l+5)
//! ```
//!
//! Each factor of a step is then a product of three numbers that are right to rounding, with no chain of errors.

use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::recurrence::series::{STEP_MULTIPLE, Separated, StepFactors};

/// A function of the degree, with the even and the odd degrees apart.
struct ByDegree([Vec<f64>; 2]);

impl ByDegree {
    fn new(len: usize, value: impl Fn(usize) -> f64) -> Result<Self> {
        let half = |parity: usize| memory::collect((0..len / 2).map(|i| value(2 * i + parity)));
        Ok(Self([half(0)?, half(1)?]))
    }

    fn of_order(&self, order: usize, steps: usize) -> &[f64] {
        &self.0[(order + 1) % 2][order.div_ceil(2)..][..steps]
    }
}

/// f(k) f(m+k) g(l).
struct Separable(Vec<f64>, ByDegree);

impl Separable {
    fn of_order(&self, order: usize, steps: usize) -> Separated<'_> {
        [&self.0[..steps], &self.0[order..][..steps], self.1.of_order(order, steps)]
    }
}

/// The tables behind [`StepFactors`].
pub struct Steps {
    square: Separable,
    norm: Separable,
    couplings: [Separable; 2],
    numerator: ByDegree,
    reciprocal: ByDegree,
}

impl Steps {
    pub fn new(lmax: usize) -> Result<Self> {
        let len = lmax + 2 * STEP_MULTIPLE + 4;
        // Any positive first values would do. These keep A and C smooth.
        let mut a_squares = memory::filled(len, Extended::from(0.6))?;
        let mut c_squares = memory::filled(len, Extended::from(1.75))?;
        c_squares[1] = Extended::from(10.5);
        for i in 0..len - 2 {
            let twice = 2.0 * i as f64;
            a_squares[i + 1] = Extended::ONE / (a_squares[i] * ((twice + 2.0) * (twice + 3.0)));
            c_squares[i + 2] =
                Extended::product((twice + 1.0) * (twice + 5.0), (twice + 3.0) * (twice + 3.0))
                    / c_squares[i];
        }
        // The square root of α² times f(k) f(m+k) / g(l).
        let root = |f: fn(f64) -> f64, g: fn(f64) -> f64| -> Result<Separable> {
            Ok(Separable(
                memory::collect((0..len - 1).map(|i| (a_squares[i].hi * f(i as f64)).sqrt()))?,
                ByDegree::new(len, |l| (c_squares[l].hi / g(l as f64).abs()).sqrt())?,
            ))
        };
        Ok(Self {
            square: Separable(
                memory::collect(a_squares[..len - 1].iter().map(|square| square.hi))?,
                ByDegree::new(len, |l| c_squares[l].hi)?,
            ),
            norm: root(|_| 1.0, |_| 1.0)?,
            couplings: [
                root(|i| 2.0 * i + 1.0, |l| (2.0 * l - 1.0) * (2.0 * l + 1.0))?,
                root(|i| 2.0 * i + 2.0, |l| (2.0 * l + 1.0) * (2.0 * l + 3.0))?,
            ],
            numerator: ByDegree::new(len, |l| 2.0 * l as f64 * (l as f64 + 1.0))?,
            reciprocal: ByDegree::new(len, |l| 1.0 / ((2.0 * l as f64 - 1.0) * (2.0 * l as f64 + 3.0)))?,
        })
    }

    /// The factors for a multiple of [`STEP_MULTIPLE`] steps. `scale` is by degree, from 0.
    pub fn factors<'a>(&'a self, order: usize, steps: usize, scale: &'a [f64], sign: f64) -> StepFactors<'a> {
        StepFactors {
            order,
            square: self.square.of_order(order, steps),
            norm: self.norm.of_order(order, steps),
            couplings: self.couplings.each_ref().map(|coupling| coupling.of_order(order, steps)),
            numerator: self.numerator.of_order(order, steps),
            reciprocal: self.reciprocal.of_order(order, steps),
            scale: &scale[order..],
            sign,
        }
    }
}
