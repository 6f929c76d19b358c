//! The factors of the recurrence, with a spectrum's normalization and phase in them.
//!
//! They come from those of R(l,m) = sqrt((l−m)! / (l+m)!) rˡ P(l,m)(cos θ) exp(imφ), with Ferrers's P and no phase:
//!
//! ```text
//! sqrt(l² − m²) R(l,m) = (2l − 1) z R(l−1,m) − sqrt((l−1)² − m²) r² R(l−2,m)
//! R(l,l) = sqrt((2l − 1) / 2l) (x + iy) R(l−1,l−1)            ∂z R(l,m) = sqrt(l² − m²) R(l−1,m)
//! (∂x ∓ i ∂y) R(l,m) = ± sqrt((l ± m)(l ± m − 1)) R(l−1,m∓1)
//! ```
//!
//! Each is the root of a ratio of integers that a double holds exactly.

use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::harmonics::HarmonicStep;
use crate::options::Normalization;
use crate::spectrum::Spectrum;

/// The number of steps up to a degree.
pub fn count(lmax: usize) -> usize {
    (lmax + 1) * (lmax + 2) / 2
}

/// Degree after degree, with the orders from 0.
pub fn build(spectrum: &Spectrum) -> Result<Vec<HarmonicStep>> {
    // The square of a real harmonic over that of R, apart from a constant.
    let weight = |l: f64, m: f64| {
        let by_degree = if spectrum.normalization == Normalization::Schmidt { 1.0 } else { 2.0 * l + 1.0 };
        if m == 0.0 { by_degree } else { 2.0 * by_degree }
    };
    let phase = spectrum.phase(1);
    let mut steps = memory::with_capacity(count(spectrum.lmax))?;
    let constant = spectrum.norm(0) / 2f64.sqrt();
    steps.push(HarmonicStep { rise: constant, fall: 0.0, lower: 0.0, along: 0.0, upper: 0.0 });
    for l in 1..=spectrum.lmax {
        for m in 0..=l {
            let (l, m) = (l as f64, m as f64);
            // The factor sqrt(above / below) of R(degree, order), for the real harmonics. It is 0 if there is no such
            // R.
            let factor = |degree: f64, order: f64, above: f64, below: f64| {
                if !(0.0..=degree).contains(&order) {
                    return 0.0;
                }
                (above * weight(l, m) / (below * weight(degree, order))).sqrt()
            };
            let (square, odd) = (l * l - m * m, 2.0 * l - 1.0);
            steps.push(HarmonicStep {
                rise: if m < l {
                    factor(l - 1.0, m, odd * odd, square)
                } else {
                    phase * factor(l - 1.0, m - 1.0, odd, 2.0 * l)
                },
                fall: -factor(l - 2.0, m, square - odd, square),
                lower: phase * factor(l - 1.0, m - 1.0, (l + m) * (l + m - 1.0), 4.0),
                along: factor(l - 1.0, m, square, 1.0),
                upper: -phase * factor(l - 1.0, m + 1.0, (l - m) * (l - m - 1.0), 4.0),
            });
        }
    }
    Ok(steps)
}
