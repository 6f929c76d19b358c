//! The terms of one order: the coefficients of its recurrence, and its series as multiples of the q(k).

use super::{Terms, all_have_len};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::prefetch_lines;
use crate::kernel::isa::simd::Simd;
use crate::kernel::panel::line;

/// Steps are worked out in whole multiples of this.
pub const STEP_MULTIPLE: usize = 8;

/// A function of the step, as the product of three stretches of tables.
pub type Separated<'a> = [&'a [f64]; 3];

/// What the terms are made from. The slices hold a multiple of [`STEP_MULTIPLE`] steps, and l is m + 2k + 1.
pub struct StepFactors<'a> {
    pub order: usize,
    /// α(k)², α(k), α(k) ε(l) and α(k) ε(l+1).
    pub square: Separated<'a>,
    pub norm: Separated<'a>,
    pub couplings: [Separated<'a>; 2],
    /// 2l(l+1), and 1 / ((2l−1)(2l+3)).
    pub numerator: &'a [f64],
    pub reciprocal: &'a [f64],
    /// The factor for each degree from the order on, two for each step, and one for all of them.
    pub scale: &'a [f64],
    pub sign: f64,
}

impl StepFactors<'_> {
    /// The number of steps, after checking that every slice has them.
    #[cfg_attr(optimised, inline(always))]
    fn steps(&self, terms: &Terms) -> usize {
        let steps = self.numerator.len();
        assert!(steps.is_multiple_of(STEP_MULTIPLE) && self.scale.len() >= 2 * steps);
        for parts in [&self.square, &self.norm, &self.couplings[0], &self.couplings[1]] {
            assert!(all_have_len(parts, steps));
        }
        assert!(self.reciprocal.len() == steps && terms.capacity() == steps);
        steps
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn at<V: Simd<Scalar = f64>>(values: &[f64], k: usize) -> V {
    V::load(values.as_ptr().add(k))
}

#[cfg_attr(optimised, inline(always))]
unsafe fn product<V: Simd<Scalar = f64>>([a, b, c]: &Separated, k: usize) -> V {
    at::<V>(a, k).mul(at(b, k)).mul(at(c, k))
}

/// Fills in `a` and `b`.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn coefficients<V: Simd<Scalar = f64>>(factors: &StepFactors, terms: &mut Terms) {
    let twice_square = 2.0 * (factors.order as f64).powi(2);
    let (equatorial, polar) = (V::splat(twice_square + 1.0), V::splat(twice_square - 2.0));
    for vector in 0..factors.steps(terms) / V::LANES {
        let k = vector * V::LANES;
        let (a, numerator) = (product::<V>(&factors.square, k), at::<V>(factors.numerator, k));
        let share = a.mul(at(factors.reciprocal, k));
        a.store(terms.a.as_mut_ptr().add(k));
        // −a d and a (1 − d), whose numerators are exact.
        equatorial.sub(numerator).mul(share).store(terms.b[0].as_mut_ptr().add(k));
        polar.add(numerator).mul(share).store(terms.b[1].as_mut_ptr().add(k));
    }
}

/// Fetches the same stretch of the series two orders on, which is the next to be used.
#[cfg_attr(optimised, inline(always))]
fn fetch_next<T>(series: &[T], first: usize, len: usize) {
    prefetch_lines(series.as_ptr().wrapping_add(2 * series.len() + first), len.div_ceil(line::<T>()));
}

/// Sets the `coefficients` of one slot from the complex coefficients of the degrees from the order on.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn mix<V: Simd<Scalar = f64>, T: Scalar>(
    factors: &StepFactors,
    series: &[T],
    terms: &mut Terms,
    slot: usize,
) {
    assert!(slot < terms.coefficients.slots);
    let (sign, span) = (V::splat(factors.sign), 4 * V::LANES);
    // The even degrees of the steps that follow.
    let mut later = [V::zero(); 2];
    for vector in (0..factors.steps(terms) / V::LANES).rev() {
        let (k, rest) = (vector * V::LANES, series.get(vector * span..).unwrap_or(&[]));
        fetch_next(series, 4 * k, span);
        let (mut padded, mut wide) = ([T::zero(); 4 * STEP_MULTIPLE], [0.0; 4 * STEP_MULTIPLE]);
        let values = rest.get(..span).unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded[..span]
        });
        for i in 0..span {
            wide[i] = values[i].widen();
        }
        let low = at::<V>(&wide, 0).unzip::<2>(at(&wide, V::LANES));
        let high = at::<V>(&wide, 2 * V::LANES).unzip::<2>(at(&wide, 3 * V::LANES));
        let (even, odd) = (low.0.unzip::<1>(high.0), low.1.unzip::<1>(high.1));
        let scales = at::<V>(factors.scale, 2 * k).unzip::<1>(at(factors.scale, 2 * k + V::LANES));
        let (even_scale, odd_scale) = (scales.0.mul(sign), scales.1.mul(sign).mul(product(&factors.norm, k)));
        let (own, next) = (product::<V>(&factors.couplings[0], k), product::<V>(&factors.couplings[1], k));
        let (even, odd) = ([even.0.mul(even_scale), even.1.mul(even_scale)], [odd.0, odd.1]);
        for part in 0..2 {
            let mixed = next.mul_add(even[part].permute(later[part], |i| i + 1), own.mul(even[part]));
            mixed.store(terms.coefficients.at(slot, part, k));
            odd[part].mul(odd_scale).store(terms.coefficients.at(slot, 2 + part, k));
        }
        later = even;
    }
}

/// The transpose of [`mix`].
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn unmix<V: Simd<Scalar = f64>, T: Scalar>(
    factors: &StepFactors,
    terms: &mut Terms,
    slot: usize,
    series: &mut [T],
) {
    assert!(slot < terms.coefficients.slots);
    let (sign, span) = (V::splat(factors.sign), 4 * V::LANES);
    // What the steps before give to the even degree after their own.
    let mut earlier = [V::zero(); 2];
    for vector in 0..(factors.steps(terms) / V::LANES).min(series.len().div_ceil(span)) {
        let k = vector * V::LANES;
        fetch_next(series, 4 * k, span);
        let scales = at::<V>(factors.scale, 2 * k).unzip::<1>(at(factors.scale, 2 * k + V::LANES));
        let (even_scale, odd_scale) = (scales.0.mul(sign), scales.1.mul(sign).mul(product(&factors.norm, k)));
        let (own, next) = (product::<V>(&factors.couplings[0], k), product::<V>(&factors.couplings[1], k));
        let (mut even, mut odd) = ([V::zero(); 2], [V::zero(); 2]);
        for part in 0..2 {
            let mixed = V::load(terms.coefficients.at(slot, part, k));
            let given = next.mul(mixed);
            even[part] =
                own.mul_add(mixed, earlier[part].permute(given, |i| i + V::LANES - 1)).mul(even_scale);
            odd[part] = V::load(terms.coefficients.at(slot, 2 + part, k)).mul(odd_scale);
            earlier[part] = given;
        }
        let (even, odd) = (even[0].zip::<1>(even[1]), odd[0].zip::<1>(odd[1]));
        let (low, high) = (even.0.zip::<2>(odd.0), even.1.zip::<2>(odd.1));
        let (values, mut wide) = ([low.0, low.1, high.0, high.1], [0.0; 4 * STEP_MULTIPLE]);
        for i in 0..4 {
            values[i].store(wide.as_mut_ptr().add(i * V::LANES));
        }
        match &mut series[4 * k..] {
            rest if rest.len() >= span => narrow(&wide, &mut rest[..span]),
            rest => narrow(&{ wide }, rest),
        }
    }
}

#[cfg_attr(optimised, inline(always))]
fn narrow<T: Scalar>(wide: &[f64], values: &mut [T]) {
    for i in 0..values.len() {
        values[i] = T::narrow(wide[i]);
    }
}
