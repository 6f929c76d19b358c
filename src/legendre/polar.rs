//! Where the Legendre functions of an order are too small to matter.

/// Whether P(l, order)(cos θ) is below `tolerance` for every l up to `lmax`.
///
/// Poleward of its turning point, sin θ = m / ν with ν = l + ½, the function is of order one times exp(−F),
/// where F is the WKB integral of √(m² / sin²θ − ν²). With w = √(m² − ν² sin²θ) and x = cos θ,
/// F = m · atanh(w / (m x)) − ν · atanh(w / (ν x)). It is least at the highest degree.
pub fn is_negligible(lmax: usize, order: usize, [cos, sin]: [f64; 2], tolerance: f64) -> bool {
    let (m, nu) = (order as f64, lmax as f64 + 0.5);
    if nu * sin >= m {
        return false;
    }
    if sin < 1e-100 {
        return true;
    }
    let (w, x) = (((m - nu * sin) * (m + nu * sin)).sqrt(), cos.abs());
    // Both atanh are written as logarithms with no difference of nearly equal numbers.
    let gap = ((nu - m) * (nu + m)).sqrt();
    let decay = m * ((m * x + w) / (sin * gap)).ln() - nu * ((nu * x + w) / gap).ln();
    decay > (4.0 / tolerance).ln()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::extended::Extended;
    use crate::legendre::columns::{Columns, Point};

    #[test]
    fn what_is_dropped_is_below_the_tolerance_and_little_else_is_kept() {
        for (lmax, order) in [(3, 1), (40, 2), (40, 40), (500, 30), (500, 250), (3000, 2998)] {
            let angles = (1..400).map(|i| (Extended::PI * (f64::from(i) / 800.0).powi(2) * 2.0).sin_cos());
            let points: Vec<Point> =
                angles.map(|(sin, cos)| Point { cos, sin, scale: Extended::ONE }).collect();
            let mut values = vec![0.0; points.len() * ((lmax - order) / 2 + 1)];
            let kernels = crate::kernel::Kernels::<f64>::select(crate::Kernel::Auto).unwrap().double();
            Columns::new(kernels, order, crate::Parity::Even, &points).unwrap().fill(&mut values);
            for (i, point) in points.iter().enumerate() {
                let largest =
                    values[i..].iter().step_by(points.len()).fold(0.0, |most, value| value.abs().max(most));
                for tolerance in [1e-3, 1e-14] {
                    let dropped = is_negligible(lmax, order, [point.cos.hi, point.sin.hi], tolerance);
                    let right = if dropped { largest < 2.0 * tolerance } else { largest > 1e-3 * tolerance };
                    assert!(right, "degree {lmax}, order {order}, point {i}: {largest:e} at {tolerance:e}");
                }
            }
        }
    }
}
