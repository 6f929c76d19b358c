//! Turning a ring's spectrum to the longitude of its first point.

use num_complex::Complex;

use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::Real;

/// exp(imφ) for a first longitude φ, as the product of two short tables.
pub struct Phases {
    fine: Vec<Complex<f64>>,
    coarse: Vec<Complex<f64>>,
}

impl Phases {
    const FINE: usize = 32;

    pub fn new(longitude: f64, orders: usize) -> Result<Self> {
        let at = |m: usize| {
            let angle = Extended::product(m as f64, longitude);
            Complex::cis(angle.hi) * Complex::cis(angle.lo)
        };
        Ok(Self {
            fine: memory::collect((0..Self::FINE).map(at))?,
            coarse: memory::collect((0..orders.div_ceil(Self::FINE)).map(|step| at(step * Self::FINE)))?,
        })
    }

    /// Multiplies z(k) by exp(ikφ) for 0 < |k| < `orders`, where z(0) is at `center`.
    pub fn turn<T: Real>(&self, [re, im]: [&mut [T]; 2], center: usize, orders: usize) {
        for m in 1..orders {
            let phase = self.coarse[m / Self::FINE] * self.fine[m % Self::FINE];
            let phase = Complex::new(T::narrow(phase.re), T::narrow(phase.im));
            for (at, phase) in [(center + m, phase), (center - m, phase.conj())] {
                Complex { re: re[at], im: im[at] } = Complex::new(re[at], im[at]) * phase;
            }
        }
    }
}
