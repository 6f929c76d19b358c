//! Loops in double-double arithmetic with explicit exponents, written so that the compiler vectorises them.
//! They give the same bits with every instruction set.

use crate::base::extended::Extended;

/// Double-double numbers, with their high and low parts in separate arrays.
#[derive(Clone, Default)]
pub struct Split {
    pub hi: Vec<f64>,
    pub lo: Vec<f64>,
}

/// 2 to a power from −1022 to 1023.
#[cfg_attr(optimised, inline(always))]
pub const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// A non-negative `x` as a mantissa in [1, 2) and an exponent. Zero stays zero.
#[cfg_attr(optimised, inline(always))]
pub fn normalized(x: Extended) -> (Extended, i64) {
    let exponent = ((x.hi.to_bits() >> 52) & 0x7ff).max(1) as i64 - 1023;
    (x.scaled(power_of_two(-exponent)), exponent)
}

/// `base` to the `power`, for bases in [0, 1], as `(hi + lo) · 2^exponents`.
#[cfg_attr(optimised, inline(always))]
pub fn power(base: [&[f64]; 2], power: usize, [hi, lo]: [&mut [f64]; 2], exponents: &mut [i64]) {
    let len = exponents.len();
    let (base_hi, base_lo, hi, lo) = (&base[0][..len], &base[1][..len], &mut hi[..len], &mut lo[..len]);
    hi.fill(1.0);
    lo.fill(0.0);
    exponents.fill(0);
    for bit in (0..usize::BITS - power.leading_zeros()).rev() {
        let set = (power >> bit) & 1 == 1;
        for i in 0..len {
            let value = Extended { hi: hi[i], lo: lo[i] };
            let factor = if set { Extended { hi: base_hi[i], lo: base_lo[i] } } else { Extended::ONE };
            let (next, shift) = normalized(value * value * factor);
            (hi[i], lo[i], exponents[i]) = (next.hi, next.lo, 2 * exponents[i] + shift);
        }
    }
}

/// Two consecutive terms of a three-term recurrence at many points, with one exponent for each point.
#[derive(Clone, Default)]
pub struct ExtendedTerms {
    /// The recurrence's variable.
    pub x: Split,
    pub before: Split,
    pub current: Split,
    pub exponents: Vec<i64>,
}

/// Rounds the current term into `out`, and moves on to `(x − shift) · gain · current − drag · before`.
/// Values below 2⁻⁵⁰⁰ or so come out as zero, which keeps subnormal numbers from what follows.
#[cfg_attr(optimised, inline(always))]
pub fn advance(terms: &mut ExtendedTerms, [shift, gain, drag]: [Extended; 3], out: &mut [f64]) {
    const RESCALE: i64 = 100;
    let len = out.len();
    let ExtendedTerms { x, before, current, exponents } = terms;
    let (x_hi, x_lo, exponents) = (&x.hi[..len], &x.lo[..len], &mut exponents[..len]);
    let (before_hi, before_lo) = (&mut before.hi[..len], &mut before.lo[..len]);
    let (hi, lo) = (&mut current.hi[..len], &mut current.lo[..len]);
    for i in 0..len {
        let (value, exponent) = (Extended { hi: hi[i], lo: lo[i] }, exponents[i]);
        out[i] = value.hi * if exponent > -600 { power_of_two(exponent) } else { 0.0 };
        let earlier = Extended { hi: before_hi[i], lo: before_lo[i] };
        let next = (Extended { hi: x_hi[i], lo: x_lo[i] } - shift) * gain * value - drag * earlier;
        let drop = if next.hi.abs() > power_of_two(RESCALE) { RESCALE } else { 0 };
        let (value, next) = (value.scaled(power_of_two(-drop)), next.scaled(power_of_two(-drop)));
        (before_hi[i], before_lo[i], hi[i], lo[i]) = (value.hi, value.lo, next.hi, next.lo);
        exponents[i] = exponent + drop;
    }
}
