//! The Wigner matrices of one degree l.
//!
//! With s = sin(β/2), c = cos(β/2) and A(m)² = (l + m)(l − m + 1), the entries with m ≥ |n| are
//!
//! ```text
//! d(m, n) = (−s)^(m−n) c^(m+n) p(m)          p(l)² = (2l)! / ((l + n)! (l − n)!)
//! A(m) p(m−1) = (m cos β − n) p(m) − A(m+1) (s c)² p(m+1)
//! ```
//!
//! and the others follow by symmetry. The recurrence divides by no function of β, and it runs towards the large
//! entries, which is the stable way. It works in double-double arithmetic with a separate exponent.

use std::f64::consts::FRAC_1_SQRT_2;

use ndarray::Array2;
use num_complex::Complex64;

use super::angles::turn_factor;
use crate::base::error::{Result, fail, require};
use crate::base::extended::Extended;
use crate::base::{float, limits, memory};
use crate::kernel::wide::power_of_two;

/// `mantissa` times 2 to the `exponent`.
#[derive(Clone, Copy)]
struct Scaled {
    mantissa: Extended,
    exponent: i64,
}

/// The exponent of a number, such that 2 to its negative is a normal number too.
pub fn exponent_of(x: f64) -> i64 {
    ((x.abs().to_bits() >> 52) as i64 - 1023).clamp(-1022, 1022)
}

impl Scaled {
    const ONE: Self = Self { mantissa: Extended::ONE, exponent: 0 };

    fn times(self, factor: Extended) -> Self {
        let product = self.mantissa * factor;
        let shift = exponent_of(product.hi);
        Self { mantissa: product.scaled(power_of_two(-shift)), exponent: self.exponent + shift }
    }
}

fn powers(base: Extended, top: usize) -> Result<Vec<Scaled>> {
    let mut powers = memory::filled(top + 1, Scaled::ONE)?;
    for n in 1..=top {
        powers[n] = powers[n - 1].times(base);
    }
    Ok(powers)
}

/// d(m, n) at the index (m + l, n + l), from the sine and the cosine of β/2.
pub fn small_d(l: usize, sin: Extended, cos: Extended) -> Result<Array2<f64>> {
    let side = 2 * l + 1;
    let Some(len) = side.checked_mul(side) else {
        fail!(TooLarge, "the degree is {l}; its matrix cannot be addressed on this machine")
    };
    let mut d = Array2::from_shape_vec((side, side), memory::filled(len, 0.0)?)
        .expect("the length is that of the shape");
    let (sines, cosines) = (powers(-sin, 2 * l)?, powers(cos, 2 * l)?);
    let (cos_beta, square) = (cos * cos - sin * sin, sin * sin * (cos * cos));
    let root = |m: usize| Extended::product((l + m) as f64, (l + 1 - m) as f64).sqrt();
    // 1 / A(m), and the factor of p(m+1). Those of m = 0 lead to an entry that is not kept.
    let steps = memory::collect((0..l + 1).map(|m| [Extended::ONE / root(m.max(1)), root(m + 1) * square]))?;

    let mut top = Scaled::ONE;
    for column in 0..side {
        let n = column as isize - l as isize;
        let (mut p, mut above) = (top, Extended::ZERO);
        for m in (n.unsigned_abs()..l + 1).rev() {
            let (s, c) = (sines[m + l - column], cosines[m + column - l]);
            let half = (p.exponent + s.exponent + c.exponent).clamp(-2044, 2044);
            let value = (p.mantissa * s.mantissa * c.mantissa).hi
                * power_of_two(half / 2)
                * power_of_two(half - half / 2);
            let (row, last) = (m + l, side - 1);
            let signed = if (row + column).is_multiple_of(2) { value } else { -value };
            (d[(row, column)], d[(last - column, last - row)]) = (value, value);
            (d[(column, row)], d[(last - row, last - column)]) = (signed, signed);

            let [inverse, coupling] = steps[m];
            let below = ((cos_beta * m as f64 - n as f64) * p.mantissa - coupling * above) * inverse;
            let shift = exponent_of(below.hi.abs().max(p.mantissa.hi.abs()));
            above = p.mantissa.scaled(power_of_two(-shift));
            p = Scaled { mantissa: below.scaled(power_of_two(-shift)), exponent: p.exponent + shift };
        }
        top = top.times((Extended::from((2 * l - column) as f64) / (column + 1) as f64).sqrt());
    }
    Ok(d)
}

/// Wigner's matrix d(m, n)(β) of one degree l, with m + l as the row and n + l as the column.
///
/// With the Condon-Shortley phase, a [`Rotation`](crate::Rotation) takes the complex coefficients a(n) of that degree
/// to Σ exp(−imα) d(m, n)(β) exp(−inγ) a(n).
///
/// ```
/// let d = bfsht::wigner_d(1, 0.3)?;
/// assert!((d[(1, 1)] - 0.3f64.cos()).abs() < 1e-15);
/// assert!((d[(2, 1)] + 0.3f64.sin() / 2f64.sqrt()).abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
///
/// # Errors
/// - `InvalidArgument` if β is not finite.
/// - `TooLarge` if the degree is beyond the library's limit, and `OutOfMemory` if the system refuses memory.
pub fn wigner_d(degree: usize, beta: f64) -> Result<Array2<f64>> {
    let _float = float::Standard::enter();
    limits::check("the degree", degree, limits::DEGREE)?;
    require!(beta.is_finite(), "the angle beta is {beta}; it must be finite");
    let (sin, cos) = Extended::from(0.5 * beta).sin_cos();
    small_d(degree, sin, cos)
}

/// The orthogonal matrix by which a [`Rotation`](crate::Rotation) multiplies the coefficients of one degree l in the
/// real layout, with or without the Condon-Shortley phase. Order m has the row and the column m + l.
///
/// ```
/// // The p orbitals are y, z and x, and a quarter turn about z takes x to y.
/// let matrix = bfsht::real_rotation_matrix(1, [std::f64::consts::FRAC_PI_2, 0.0, 0.0], false)?;
/// assert!((matrix[(0, 2)] - 1.0).abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
///
/// # Errors
/// Those of [`wigner_d`], for any of the angles.
pub fn real_rotation_matrix(degree: usize, angles: [f64; 3], condon_shortley: bool) -> Result<Array2<f64>> {
    let _float = float::Standard::enter();
    require!(angles.iter().all(|angle| angle.is_finite()), "the angles are {angles:?}; they must be finite");
    let (l, [alpha, beta, gamma]) = (degree, angles);
    // The phase is half a turn about z, which reverses the y axis.
    let mut matrix = wigner_d(l, if condon_shortley { beta } else { -beta })?;
    let factor = |angle: f64, m: usize| if m == 0 { FRAC_1_SQRT_2.into() } else { turn_factor(angle, m) };
    let firsts = memory::collect((0..l + 1).map(|n| factor(gamma, n)))?;
    for m in 0..=l {
        let last = factor(alpha, m);
        for (n, first) in firsts.iter().enumerate() {
            let (east, west) = (matrix[(l + m, l + n)], matrix[(l + m, l - n)]);
            let west = if n.is_multiple_of(2) { west } else { -west };
            // The coefficients c and s of the orders n and −n stand for c − i s. Order 0 has only c, which comes last.
            for (column, a) in [(l - n, first * -Complex64::I), (l + n, *first)] {
                let b = last * Complex64::new((east + west) * a.re, (east - west) * a.im);
                matrix[(l - m, column)] = -b.im;
                matrix[(l + m, column)] = b.re;
            }
        }
    }
    Ok(matrix)
}
