//! Sine and cosine in double-double arithmetic.

use super::extended::Extended;

/// Above this angle a double-double π no longer reduces the argument better than the system's library does.
const REDUCIBLE: f64 = (1u64 << 48) as f64;

/// Terms of the sine's series after the first: (π/4)²⁹/29! is below 2⁻¹¹⁰.
const TERMS: u32 = 13;

impl Extended {
    /// The sine and the cosine of a finite angle, each within about 10⁻³¹ · max(1, |angle|). The sine of a
    /// small angle has that relative error. Beyond 2⁴⁸ only `hi` counts, and the results have 16 digits.
    pub fn sin_cos(self) -> (Self, Self) {
        if self.hi.abs() > REDUCIBLE {
            let (sin, cos) = self.hi.sin_cos();
            return (sin.into(), cos.into());
        }
        let quarters = (self.hi * std::f64::consts::FRAC_2_PI).round();
        let rest = self - Self::PI.scaled(0.5) * quarters;
        let square = rest * rest;
        let series = (1..=TERMS)
            .rev()
            .fold(Self::ONE, |tail, k| Self::ONE - square * tail / f64::from(2 * k * (2 * k + 1)));
        let sin = rest * series;
        // sin² is at most about ½, so nothing cancels.
        let cos = (Self::ONE - sin * sin).sqrt();
        match (quarters as i64).rem_euclid(4) {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The angle of the unit vector (`cos`, `sin`), from −π to π, rounded once.
    pub fn angle(sin: Self, cos: Self) -> f64 {
        let guess = sin.hi.atan2(cos.hi);
        let (guess_sin, guess_cos) = Self::from(guess).sin_cos();
        guess + (sin * guess_cos - cos * guess_sin).hi
    }
}

/// exp(imφ), with no error from rounding mφ.
#[allow(dead_code, reason = "the tests compile this file too")]
pub fn phase(m: usize, longitude: f64) -> num_complex::Complex64 {
    let angle = Extended::product(m as f64, longitude);
    num_complex::Complex64::cis(angle.hi) * num_complex::Complex64::cis(angle.lo)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_of_thirty_degrees_have_their_closed_forms() {
        let (half, root) = (Extended::from(0.5), Extended::from(0.75).sqrt());
        let quarter_wave = [Extended::ZERO, half, root, Extended::ONE, root, half];
        let sine =
            |k: i32| quarter_wave[k.rem_euclid(6) as usize] * if k.rem_euclid(12) < 6 { 1.0 } else { -1.0 };
        for k in -30..30 {
            let (sin, cos) = (Extended::PI * f64::from(k) / 6.0).sin_cos();
            assert!((sin - sine(k)).hi.abs() < 1e-30, "sine of {k}π/6");
            assert!((cos - sine(k + 3)).hi.abs() < 1e-30, "cosine of {k}π/6");
        }
    }

    #[test]
    fn angles_add_and_come_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let (a, b) = (6.0 * random.f64() - 3.0, random.f64());
            let (sin_a, cos_a) = Extended::from(a).sin_cos();
            let (sin_b, cos_b) = Extended::from(b).sin_cos();
            let (sin, cos) = Extended::sum(a, b).sin_cos();
            assert!((sin - (sin_a * cos_b + cos_a * sin_b)).hi.abs() < 1e-30);
            assert!((cos - (cos_a * cos_b - sin_a * sin_b)).hi.abs() < 1e-30);
            assert_eq!(Extended::angle(sin_a, cos_a), a);
        }
    }
}
