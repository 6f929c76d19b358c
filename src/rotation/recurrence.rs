//! The swap of one degree l with no table.
//!
//! Let w(0) = 1 and w(n) w(n−1) = 1/n, which gives Wallis's products, and let s(m)² = w(l + m) w(l − m). Column k
//! of the swap is H(m, k) = s(m) y(m), where
//!
//! ```text
//! y(m−1) = 2 s(m)² k y(m) − y(m+1)
//! |y(0)| = s(k) / s(0)   if l − k is even,          |y(1) − y(−1)| = 2 s(0) / s(k)   if it is odd
//! ```
//!
//! H is negligible a little outside the circle m² + k² = l². Coming from there y grows, so the recurrence is stable
//! and forgets how it started, as in Miller's algorithm. It starts from any positive number, and its sums are divided
//! at the end by what it should have reached. Nothing underflows, at any degree.
//!
//! The kernel holds u = y where l − m is even and v = y / k where it is odd, which saves every other product with k.

use num_complex::Complex64;

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::DoubleKernels;
use crate::kernel::rotation::ColumnSums;

pub struct SwapRecurrence {
    kernels: &'static DoubleKernels,
    /// w(n) and its root.
    wallis: Vec<[f64; 2]>,
    /// Entries of H are negligible once they have fallen by e to this power.
    decay: f64,
}

/// The steps of one degree, which each take two orders, from the top down.
#[derive(Default)]
pub struct SwapSteps {
    factors: Aligned<[f64; 2]>,
    terms: Aligned<[f64; 2]>,
}

impl SwapSteps {
    pub fn prepare(&mut self, lmax: usize) -> Result<()> {
        self.factors.ensure(lmax / 2 + 1)?;
        self.terms.ensure(lmax / 2 + 1)
    }
}

impl SwapRecurrence {
    pub fn bytes(lmax: usize) -> usize {
        2 * (lmax + 1) * size_of::<[f64; 2]>()
    }

    pub fn new(kernels: &'static DoubleKernels, lmax: usize, tolerance: f64) -> Result<Self> {
        let mut w = Extended::ONE;
        let wallis = memory::collect((1..2 * lmax + 3).map(|next| {
            let entry = [w.hi, w.sqrt().hi];
            w = Extended::ONE / (w * next as f64);
            entry
        }))?;
        Ok(Self { kernels, wallis, decay: 2.0 - tolerance.ln() })
    }

    /// s(m).
    #[inline]
    fn scale(&self, l: usize, m: usize) -> f64 {
        self.wallis[l + m][1] * self.wallis[l - m][1]
    }

    /// 2 s(m)².
    #[inline]
    fn factor(&self, l: usize, m: usize) -> f64 {
        2.0 * self.wallis[l + m][0] * self.wallis[l - m][0]
    }

    /// The first step that matters to the columns from `k` on.
    ///
    /// Beyond the circle's t = √(l² − k²), a column falls at a rate of at least √(m² − t²) / k. Both √(2t(m − t)) and
    /// m − t are below that root, and each gives a distance from t that is far enough.
    fn first_step(&self, l: usize, k: usize) -> usize {
        let (turning, fall) = ((((l + 1 - k) * (l + 1 + k)) as f64).sqrt(), self.decay * k as f64);
        let distance = (1.125 * fall * fall / turning).cbrt().min((2.0 * fall).sqrt());
        l.saturating_sub((turning + distance) as usize + 1) / 2
    }

    /// From the orders 0 to l of a real field to those of the swapped one.
    pub fn swap(&self, from: &[Complex64], to: &mut [Complex64], steps: &mut SwapSteps) {
        let l = from.len() - 1;
        let (factors, terms) = (&mut steps.factors[..l / 2 + 1], &mut steps.terms[..l / 2 + 1]);
        for (step, factors) in factors.iter_mut().enumerate() {
            let m = l - 2 * step;
            *factors = [if step == 0 { 0.0 } else { self.factor(l, m + 1) }, self.factor(l, m)];
        }
        let mut sums = ColumnSums::default();
        for top in l.saturating_sub(1)..=l {
            // The orders of u have the parity of l, so they give the real parts to the even columns.
            let u_is_real = top.is_multiple_of(2);
            let term = |m: usize, is_real: bool| {
                let value = if is_real { from[m].re } else { from[m].im };
                value * self.scale(l, m) * if m == 0 { 1.0 } else { 2.0 }
            };
            for (step, terms) in terms.iter_mut().enumerate() {
                let m = l - 2 * step;
                *terms = [term(m, u_is_real), if m == 0 { 0.0 } else { term(m - 1, !u_is_real) }];
            }
            for first in (0..=top).rev().step_by(2 * self.kernels.rotation_columns) {
                let count = self.kernels.rotation_columns.min(first / 2 + 1);
                let start = self.first_step(l, first - 2 * (count - 1));
                self.kernels.sum_columns(first, &factors[start..], &terms[start..], &mut sums);
                for i in 0..count {
                    let k = first - 2 * i;
                    let norm = self.norm(l, k, sums.u[i], sums.v[i]);
                    let (u, v) = (sums.u_sum[i] * norm, sums.v_sum[i] * norm * k as f64);
                    to[k] = if u_is_real { Complex64::new(u, v) } else { Complex64::new(v, u) };
                }
            }
        }
    }

    /// What column k must be multiplied by, given its last u and v. Those are of the orders 0 and −1 if l is even,
    /// and of 1 and 0 if it is odd.
    #[inline]
    fn norm(&self, l: usize, k: usize, u: f64, v: f64) -> f64 {
        let (own, zonal, column) = (self.scale(l, k), self.scale(l, 0), k as f64);
        let (wanted, reached) = match (l.is_multiple_of(2), k.is_multiple_of(2)) {
            (true, true) => (own, zonal * u),
            (false, false) => (own, zonal * column * v),
            (true, false) => (zonal, own * column * (zonal * zonal * u - v)),
            (false, true) => (zonal, own * (u - zonal * zonal * column * column * v)),
        };
        wanted / reached.abs()
    }
}
