//! Euler angles: from a matrix, and as the factors of the three turns.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::base::error::{Result, require};
use crate::base::float;
use crate::base::trig::phase;
use crate::grid::moderate;

/// How far the products of a rotation's columns may be from 0 or 1. Six decimals or single precision pass.
const ORTHOGONAL: f64 = 1e-5;
/// Orders after which a turn's factor is computed afresh. Quarter turns cancel in a multiple of 4.
const RESEED: usize = 16;

/// The Euler angles (α, β, γ) of a rotation matrix R = Rz(α) Ry(β) Rz(γ), given by its rows.
///
/// β is from 0 to π, and the others are from −π to π. Where β is 0 or π, only α + γ or α − γ is determined.
///
/// ```
/// // A quarter turn about z, which takes x to y.
/// let [alpha, beta, gamma] = bfsht::euler_angles(&[[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])?;
/// assert_eq!((alpha + gamma, beta), (std::f64::consts::FRAC_PI_2, 0.0));
/// # Ok::<(), bfsht::Error>(())
/// ```
///
/// # Errors
/// `InvalidArgument` if an entry is not finite, if the matrix is not orthogonal to within 1e-5, or if it reflects.
pub fn euler_angles(matrix: &[[f64; 3]; 3]) -> Result<[f64; 3]> {
    let _float = float::Standard::enter();
    check_rotation(matrix)?;
    let [[xx, xy, xz], [yx, yy, yz], [_, _, zz]] = *matrix;
    let (alpha, beta) = (yz.atan2(xz), xz.hypot(yz).atan2(zz));
    // Near β = 0 or π, α is uncertain. Taking γ from their sum or difference, which is not, makes up for that.
    let gamma = if zz >= 0.0 { (yx - xy).atan2(xx + yy) - alpha } else { alpha + (yx + xy).atan2(yy - xx) };
    Ok([alpha, beta, if gamma.abs() > PI { gamma - TAU.copysign(gamma) } else { gamma }])
}

fn check_rotation(matrix: &[[f64; 3]; 3]) -> Result<()> {
    require!(
        matrix.as_flattened().iter().all(|entry| entry.is_finite()),
        "the matrix is no rotation: it has an entry that is not finite"
    );
    for (i, j) in [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)] {
        let product: f64 = matrix.iter().map(|row| row[i] * row[j]).sum();
        let expected = if i == j { 1.0 } else { 0.0 };
        require!(
            (product - expected).abs() <= ORTHOGONAL,
            "the matrix is no rotation: it must be orthogonal, but the product of two columns is {product} and not \
             {expected}"
        );
    }
    let [x, y, z] = matrix;
    let determinant: f64 =
        (0..3).map(|i| x[i] * (y[(i + 1) % 3] * z[(i + 2) % 3] - y[(i + 2) % 3] * z[(i + 1) % 3])).sum();
    require!(determinant > 0.0, "the matrix is no rotation: its determinant is -1, so it reflects");
    Ok(())
}

/// exp(−imθ).
pub fn turn_factor(angle: f64, m: usize) -> Complex64 {
    phase(m, -moderate(angle))
}

/// Calls `put(turn, m, factor)` for each of the three turns of a rotation, in the order in which they are made, and
/// each order up to `top`.
#[inline]
pub fn turn_factors(
    [alpha, beta, gamma]: [f64; 3],
    top: usize,
    mut put: impl FnMut(usize, usize, Complex64),
) {
    let angles = [gamma, beta, alpha];
    let first = |angle: f64| Complex64::cis(-moderate(angle));
    let steps = [first(gamma) * -Complex64::I, first(beta), first(alpha) * Complex64::I];
    let mut factors = [Complex64::ONE; 3];
    for m in 0..top + 1 {
        for (turn, factor) in factors.iter_mut().enumerate() {
            if m > 0 && m.is_multiple_of(RESEED) {
                *factor = turn_factor(angles[turn], m);
            }
            put(turn, m, *factor);
            *factor *= steps[turn];
        }
    }
}
