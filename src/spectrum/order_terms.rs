//! The coefficients of one order, and the factors of its recurrence, as [`super::evaluate`] takes them.

use std::ops::Range;

use num_complex::Complex64;

use super::Spectrum;
use super::layout::Stored;
use crate::kernel::Real;
use crate::kernel::wide::power_of_two;
use crate::options::{Layout, Normalization};

/// The degrees whose factors are in tables.
pub const TABLE_DEGREES: usize = 32;

/// What all points need of one order.
pub struct OrderTerms<'a> {
    pub m: usize,
    /// From degree m on: the factors of E and of u·P in the next E, and r.
    pub steps: &'a [[f64; 3]],
    /// For each real field, from degree m on: c in the term P · Re(c · exp(imφ)).
    pub coefficients: &'a [Complex64],
}

impl<'a> OrderTerms<'a> {
    /// `unit` is that of the order at degree 0. The last two arguments are room for the result, of which the degrees
    /// with tables need only `terms`.
    #[inline(always)]
    pub fn load<T: Real>(
        spectrum: &Spectrum,
        (m, unit): (usize, f64),
        coefficients: &[T],
        parts: Range<usize>,
        steps: &'a mut [[f64; 3]],
        terms: &'a mut [Complex64],
    ) -> Self {
        let (len, nparts) = (spectrum.lmax + 1 - m, parts.len());
        let steps: &[_] = if spectrum.lmax < TABLE_DEGREES {
            &LOW_STEPS[m][..len]
        } else {
            for (n, step) in steps[..len].iter_mut().enumerate() {
                *step = step_factors(m, n, ratio_square(m, n).sqrt());
            }
            &steps[..len]
        };
        let terms = &mut terms[..nparts * len];
        for (index, part) in parts.enumerate() {
            let terms = &mut terms[index * len..][..len];
            match spectrum.layout {
                _ if !spectrum.has_order(m) => terms.fill(Complex64::ZERO),
                Layout::Packed => read_order(spectrum, Layout::Packed, (m, unit), coefficients, part, terms),
                Layout::Real => read_order(spectrum, Layout::Real, (m, unit), coefficients, part, terms),
                Layout::Complex => {
                    read_order(spectrum, Layout::Complex, (m, unit), coefficients, part, terms)
                }
            }
        }
        Self { m, steps, coefficients: terms }
    }

    /// P(m,m) / (P(m−1,m−1) sin θ).
    #[inline(always)]
    pub fn growth(&self) -> f64 {
        if self.m < TABLE_DEGREES { LOW_GROWTH[self.m] } else { growth_square(self.m).sqrt() }
    }
}

/// The coefficients of [`OrderTerms`] for one real field. As a constant, `layout` takes the choice out of the loop.
#[inline(always)]
fn read_order<T: Real>(
    spectrum: &Spectrum,
    layout: Layout,
    (m, unit): (usize, f64),
    coefficients: &[T],
    part: usize,
    terms: &mut [Complex64],
) {
    let spectrum = Spectrum { layout, ..*spectrum };
    let (stored, phase, width) = (spectrum.order_layout(m), spectrum.phase(m), spectrum.value_len());
    let field = &coefficients[part / width * spectrum.len()..];
    let scale = phase * if m == 0 || width == 2 { 1.0 } else { 2.0 } * unit;
    for (l, term) in (m..).zip(&mut *terms) {
        let Stored { east, west } = stored.read(l, |index| field[index].widen());
        *term = scale
            * match (width, part % 2) {
                (1, _) => east,
                (_, 0) => east + phase * west.conj(),
                // Im f = Re(−i f).
                _ => Complex64::new(east.im + phase * west.im, phase * west.re - east.re),
            };
    }
    if spectrum.normalization == Normalization::Schmidt {
        (m..).zip(terms).for_each(|(l, term)| *term /= ((2 * l + 1) as f64).sqrt());
    }
}

/// r² for the step from degree m + n.
#[inline(always)]
const fn ratio_square(m: usize, n: usize) -> f64 {
    let (below, above) = (n as i32 as f64, (2 * m + n + 1) as i32 as f64);
    (above + below + 2.0) * above / ((above + below) * (below + 1.0))
}

/// The factors of that step, given r.
#[inline(always)]
const fn step_factors(m: usize, n: usize, ratio: f64) -> [f64; 3] {
    let (below, above) = (n as i32 as f64, (2 * m + n + 1) as i32 as f64);
    [ratio / above * below, ratio / above * (above + below), ratio]
}

#[inline(always)]
const fn growth_square(m: usize) -> f64 {
    (2 * m + 1) as f64 / (2 * m) as f64
}

/// The root of a number from 1 to 255 at compile time, when only integers have one.
const fn root(square: f64) -> f64 {
    ((square * power_of_two(120)) as u128).isqrt() as f64 * power_of_two(-60)
}

/// The factors of the first steps of the low orders, whose roots would take longer than the sum at one point.
static LOW_STEPS: [[[f64; 3]; TABLE_DEGREES]; TABLE_DEGREES] = {
    let (mut table, mut index) = ([[[0.0; 3]; TABLE_DEGREES]; TABLE_DEGREES], 0);
    while index < TABLE_DEGREES * TABLE_DEGREES {
        let (m, n) = (index / TABLE_DEGREES, index % TABLE_DEGREES);
        table[m][n] = step_factors(m, n, root(ratio_square(m, n)));
        index += 1;
    }
    table
};

/// The same for the steps from order to order.
static LOW_GROWTH: [f64; TABLE_DEGREES] = {
    let (mut table, mut m) = ([0.0; TABLE_DEGREES], 1);
    while m < TABLE_DEGREES {
        table[m] = root(growth_square(m));
        m += 1;
    }
    table
};
