//! Wigner's 3j symbols of whole degrees.
//!
//! As a function of its first degree j, the symbol f(j) = (j a b; m p q) obeys Schulten and Gordon's recurrence
//!
//! ```text
//! (j+1) A(j) f(j−1) = B(j) f(j) − j A(j+1) f(j+1)
//! A(j)² = (j² − (a−b)²) ((a+b+1)² − j²) (j² − m²)        B(j) = (2j+1) ((a(a+1) − b(b+1)) m + j(j+1)(p − q))
//! ```
//!
//! At J = a + b it is (−1)^(a−b−m) times the root of C(2a, a+p) C(2b, b+q) / (C(2J, J+m) (2J+1)). From there down, f
//! grows, oscillates, and decays once sqrt(j(j+1) − m²) is less than the difference of the other two such lengths. With
//! the longest one first, the recurrence never gets that far, and so is stable. The roots are taken out of it, and it
//! works in double-double arithmetic with separate exponents.

use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::{float, limits};
use crate::kernel::wide::{normalized, power_of_two};

/// A step that cancels to less than this share of its terms gives one of the symbols that are exactly 0.
const CANCELLED: f64 = 1e-26;

/// `mantissa` times 2 to the `exponent`.
#[derive(Clone, Copy)]
pub struct Ranged {
    mantissa: Extended,
    exponent: i64,
}

impl Ranged {
    const ZERO: Self = Self { mantissa: Extended::ZERO, exponent: 0 };
    const ONE: Self = Self { mantissa: Extended::ONE, exponent: 0 };

    pub fn is_zero(self) -> bool {
        self.mantissa.hi == 0.0
    }

    pub fn times(self, factor: Extended) -> Self {
        let (mantissa, shift) = normalized(self.mantissa * factor);
        Self { mantissa, exponent: self.exponent + shift }
    }

    pub fn product(self, other: Self) -> Self {
        Self { exponent: self.exponent + other.exponent, ..self }.times(other.mantissa)
    }

    fn inverse(self) -> Self {
        Self { mantissa: Extended::ONE / self.mantissa, exponent: -self.exponent }
    }

    fn sqrt(self) -> Self {
        let mantissa = self.mantissa.scaled(power_of_two(self.exponent & 1)).sqrt();
        Self { mantissa, exponent: self.exponent >> 1 }
    }

    pub fn rounded(self) -> f64 {
        let exponent = self.exponent.clamp(-2044, 2044);
        // Adding 0 takes the sign from a zero.
        self.mantissa.hi * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2) + 0.0
    }
}

/// The binomial coefficient C(2l, l + m).
fn binomial(l: f64, m: f64) -> Ranged {
    let (mut above, mut below) = (Ranged::ONE, Ranged::ONE);
    for i in (1..=(l - m.abs()) as u32).map(f64::from) {
        (above, below) = (above.times((l + m.abs() + i).into()), below.times(i.into()));
    }
    above.product(below.inverse())
}

/// Refuses degrees beyond the library's limit.
pub fn check_degrees(degrees: [usize; 3]) -> Result<()> {
    degrees.into_iter().try_for_each(|degree| limits::check("the degree", degree, limits::DEGREE))
}

/// The symbol of degrees that were checked.
pub fn symbol(degrees: [usize; 3], orders: [isize; 3]) -> Ranged {
    let total = degrees.iter().sum::<usize>();
    let allowed = |i: usize| orders[i].unsigned_abs() <= degrees[i] && 2 * degrees[i] <= total;
    if !(0..3).all(allowed) || orders.iter().sum::<isize>() != 0 {
        return Ranged::ZERO;
    }
    // A cyclic change of the columns keeps the symbol.
    let mut columns = [0, 1, 2].map(|i| (degrees[i] as f64, orders[i] as f64));
    let length = |(l, m): (f64, f64)| l * (l + 1.0) - m * m;
    while length(columns[0]) < length(columns[1]).max(length(columns[2])) {
        columns.rotate_left(1);
    }
    let [(degree, m), (a, p), (b, q)] = columns;
    let (top, exact) = (a + b, Extended::product);

    // f(j) is `current` times the root of `start` / `divisor`, and `above` is the same for j + 1 times A(j+1)² (j+2).
    let start = binomial(a, p).product(binomial(b, q));
    let mut divisor = binomial(top, m).times((2.0 * top + 1.0).into());
    let sign = if (a - b - m) % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let (mut current, mut above, mut exponent) = (Extended::from(sign), Extended::ZERO, 0);
    for j in (degree as u32 + 1..=top as u32).rev().map(f64::from) {
        let square = exact(j * j - (a - b) * (a - b), (top + 1.0 - j) * (top + 1.0 + j)) * (j * j - m * m);
        let slope = exact(a * (a + 1.0) - b * (b + 1.0), m) + exact(j * (j + 1.0), p - q);
        let (kept, lost) = (slope * (2.0 * j + 1.0) * current, above * j);
        let below =
            if (kept - lost).hi.abs() < CANCELLED * kept.hi.abs() { Extended::ZERO } else { kept - lost };
        above = current * square * (j + 1.0);
        let (_, shift) = normalized(below.hi.abs().max(above.hi.abs()).into());
        (current, above) = (below.scaled(power_of_two(-shift)), above.scaled(power_of_two(-shift)));
        exponent += shift;
        divisor = divisor.times(square * ((j + 1.0) * (j + 1.0)));
    }
    start.product(divisor.inverse()).sqrt().product(Ranged { mantissa: current, exponent })
}

/// Wigner's 3j symbol (l₁ l₂ l₃; m₁ m₂ m₃), right to rounding however small it is.
///
/// It is 0 unless the orders sum to 0, none exceeds its degree, and the degrees can be the sides of a triangle. The
/// time grows in proportion to the degrees.
///
/// ```
/// let symbol = bfsht::wigner_3j([1, 1, 2], [1, -1, 0])?;
/// assert!((symbol - (1.0f64 / 30.0).sqrt()).abs() < 1e-16);
/// # Ok::<(), bfsht::Error>(())
/// ```
///
/// # Errors
/// `TooLarge` if a degree is beyond the library's limit.
pub fn wigner_3j(degrees: [usize; 3], orders: [isize; 3]) -> Result<f64> {
    let _float = float::Standard::enter();
    check_degrees(degrees)?;
    Ok(symbol(degrees, orders).rounded())
}
