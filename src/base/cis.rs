//! The factor of an order at a longitude.

use num_complex::Complex64;

use super::extended::Extended;

/// exp(imφ), to the last place even where mφ is large.
pub fn cis_multiple(m: usize, longitude: f64) -> Complex64 {
    let product = Extended::product(m as f64, longitude);
    Complex64::cis(product.hi) * Complex64::cis(product.lo)
}
