//! Gaunt coefficients. For complex harmonics with the Condon-Shortley phase and ∫ |Y|² = 4π / (2l+1),
//!
//! ```text
//! ∫ Y(l₁,m₁) Y(l₂,m₂) Y(l₃,m₃) = 4π (l₁ l₂ l₃; 0 0 0) (l₁ l₂ l₃; m₁ m₂ m₃)
//! ```
//!
//! Real harmonics have the same integral in latitude, times the mean of their three cosines or sines.

use super::three_j::{check_degrees, symbol};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::float;
use crate::options::{Layout, Normalization};
use crate::spectrum::Spectrum;

impl Spectrum {
    /// The Gaunt coefficient: the integral over the sphere of the product of three harmonics, none of them conjugated.
    /// It is right to rounding.
    ///
    /// The harmonics have this spectrum's normalization and phase. They are real in the real layout, and complex in the
    /// others. Its `lmax` and `mmax` play no part, and an order above its degree gives 0.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Options, Spectrum};
    ///
    /// let real = Spectrum::new(2, &Options::new().layout(Layout::Real).normalization(Normalization::Schmidt))?;
    /// // The harmonics are x, y and √3 xy.
    /// let expected = 3f64.sqrt() * 4.0 * std::f64::consts::PI / 15.0;
    /// assert!((real.gaunt([1, 1, 2], [1, -1, -2])? - expected).abs() < 1e-15);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `TooLarge` if a degree is beyond the library's limit.
    pub fn gaunt(&self, degrees: [usize; 3], orders: [isize; 3]) -> Result<f64> {
        let _float = float::Standard::enter();
        check_degrees(degrees)?;
        let vanishes = (0..3).any(|i| orders[i].unsigned_abs() > degrees[i]);
        if vanishes || degrees.iter().sum::<usize>() % 2 == 1 {
            return Ok(0.0);
        }
        let (orders, factor) = match self.layout {
            Layout::Real => real_to_complex(orders),
            _ if self.condon_shortley => (orders, Extended::ONE),
            _ => (orders, alternating(orders.iter().map(|&m| m.max(0)).sum()).into()),
        };
        let sphere = Extended::PI * 4.0;
        // The square of a harmonic over that of the formula's.
        let square = |l: usize| match self.normalization {
            Normalization::Orthonormal => Extended::from((2 * l + 1) as f64) / sphere,
            Normalization::FourPi => Extended::from((2 * l + 1) as f64),
            Normalization::Schmidt => Extended::ONE,
            Normalization::Legendre => Extended::from(l as f64 + 0.5),
        };
        let coupling = symbol(degrees, orders);
        if coupling.is_zero() {
            return Ok(0.0);
        }
        let norms = (square(degrees[0]) * square(degrees[1]) * square(degrees[2])).sqrt();
        Ok(coupling.product(symbol(degrees, [0; 3])).times(sphere * norms * factor).rounded())
    }
}

/// (−1)ⁿ.
fn alternating(n: isize) -> f64 {
    if n % 2 == 0 { 1.0 } else { -1.0 }
}

/// The orders of complex harmonics with the phase, and the factor that takes their integral to that of real ones.
///
/// The phases of the real ones cancel, since the largest |m| must be the sum of the other two.
fn real_to_complex(orders: [isize; 3]) -> ([isize; 3], Extended) {
    let mut sizes = orders.map(isize::abs);
    let largest = (0..3).max_by_key(|&i| sizes[i]).unwrap_or(0);
    let sines = orders.iter().filter(|&&m| m < 0).count();
    let mean = match sines {
        1 | 3 => Extended::ZERO,
        _ if orders.contains(&0) => Extended::ONE,
        2 if orders[largest] > 0 => -Extended::from(0.5).sqrt(),
        _ => Extended::from(0.5).sqrt(),
    };
    let phase = alternating(sizes[largest]);
    sizes[largest] *= -1;
    (sizes, mean * phase)
}
