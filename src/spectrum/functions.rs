//! The associated Legendre functions of one order at one colatitude, with their derivatives.
//!
//! The recurrence is Reinsch's, in u = 1 − cos θ, which keeps the digits of θ next to a pole. Let P(l) = s q(l), where s
//! is sin θ, or 1 for order 0. With g = sqrt((2l+3) / ((2l+1)(l−m+1)(l+m+1))) and f(m) = 0,
//!
//! ```text
//! f(l+1) = g · ((l−m) f(l) − (2l+1) q(l))          q(l+1) = g (l+m+1) q(l) + u f(l+1)
//! dP(l)/dθ = m q(l) + s tan(θ/2) ((l−m) f(l) − l q(l))
//! ```
//!
//! Nothing is divided by sin θ, so the poles need no care. A southern colatitude is mirrored.

use std::f64::consts::FRAC_PI_2;

use super::Spectrum;
use crate::base::error::{Result, require};
use crate::grid::{check_colatitudes, within_poles};
use crate::kernel::wide::power_of_two;

const SHIFT: f64 = power_of_two(600);
const SMALL: f64 = power_of_two(-500);

/// The recurrence's terms. sinᵐθ underflows long before the highest degree is negligible, so they are held times
/// [`SHIFT`] to the power `shifts`.
struct Terms {
    q: f64,
    f: f64,
    shifts: usize,
}

impl Terms {
    /// Those of degree m.
    fn first(m: usize, sin: f64) -> Self {
        let (mut square, mut power, mut shifts) = (0.5, 1.0, 0);
        for k in 1..=m {
            square *= (2 * k + 1) as f64 / (2 * k) as f64;
            if k > 1 {
                power *= sin;
            }
            if power < SMALL {
                power *= SHIFT;
                shifts += 1;
            }
        }
        Self { q: square.sqrt() * power, f: 0.0, shifts }
    }

    /// From degree l to the next.
    fn advance(&mut self, l: f64, m: f64, u: f64) {
        let g = ((2.0 * l + 3.0) / ((2.0 * l + 1.0) * (l - m + 1.0) * (l + m + 1.0))).sqrt();
        self.f = g * (l - m) * self.f - g * (2.0 * l + 1.0) * self.q;
        self.q = g * (l + m + 1.0) * self.q + u * self.f;
        if self.shifts > 0 && self.q.abs() > SMALL * SHIFT {
            *self = Self { q: self.q / SHIFT, f: self.f / SHIFT, shifts: self.shifts - 1 };
        }
    }

    /// The factor that undoes the shifts.
    fn scale(&self) -> f64 {
        match self.shifts {
            0 => 1.0,
            1 => 1.0 / SHIFT,
            _ => 0.0,
        }
    }
}

impl Spectrum {
    /// The harmonics Y(l,m) of one order at longitude 0, which are the associated Legendre functions in this
    /// spectrum's normalization and phase. `values` gets the degrees from `m` on, as many as it has room for.
    ///
    /// Where they are given, `derivatives` gets ∂Y/∂θ and `eastward` gets m Y / sin θ, which is finite on the poles too.
    ///
    /// ```
    /// use bfsht::{Normalization, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(10, &Options::new().normalization(Normalization::Schmidt))?;
    /// let (mut values, mut derivatives) = ([0.0; 2], [0.0; 2]);
    /// spectrum.legendre_into(0, 0.5, &mut values, Some(&mut derivatives), None)?;
    /// assert!((values[1] - 0.5f64.cos()).abs() < 1e-15 && (derivatives[1] + 0.5f64.sin()).abs() < 1e-15);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if the spectrum lacks the order or a degree, the slices differ in length, or the colatitude is
    /// not from 0 to π.
    pub fn legendre_into(
        &self,
        m: usize,
        colatitude: f64,
        values: &mut [f64],
        mut derivatives: Option<&mut [f64]>,
        mut eastward: Option<&mut [f64]>,
    ) -> Result<()> {
        let count = values.len();
        self.check_degrees_of_order(m, count)?;
        check_colatitudes(&[colatitude])?;
        for (name, slice) in [("derivatives", &derivatives), ("eastward", &eastward)] {
            let len = slice.as_ref().map_or(count, |slice| slice.len());
            require!(len == count, "{name} has length {len}; it must be {count}, as that of values");
        }

        let (sin_half, cos_half) = (0.5 * within_poles(colatitude)).sin_cos();
        let (sin_half, cos_half, mirror) =
            if colatitude > FRAC_PI_2 { (cos_half, sin_half, -1.0) } else { (sin_half, cos_half, 1.0) };
        let (sin, u) = (2.0 * sin_half * cos_half, 2.0 * sin_half * sin_half);
        let s = if m == 0 { 1.0 } else { sin };
        let slope = s * sin_half / cos_half;

        let mut terms = Terms::first(m, sin);
        let mut sign = if self.condon_shortley && m % 2 == 1 { -1.0 } else { 1.0 };
        let order = m as f64;
        for (i, value) in values.iter_mut().enumerate() {
            let (l, factor) = ((m + i) as f64, sign * self.norm(m + i) * terms.scale());
            let Terms { q, f, .. } = terms;
            *value = factor * s * q;
            if let Some(derivatives) = &mut derivatives {
                derivatives[i] = mirror * factor * (order * q + slope * ((l - order) * f - l * q));
            }
            if let Some(eastward) = &mut eastward {
                eastward[i] = factor * order * q;
            }
            terms.advance(l, order, u);
            sign *= mirror;
        }
        Ok(())
    }

    /// Checks that there is an order `m`, with at least `count` degrees.
    pub(crate) fn check_degrees_of_order(&self, m: usize, count: usize) -> Result<()> {
        let (mmax, step) = (self.mmax, self.order_step);
        require!(
            self.has_order(m),
            "the order m is {m}; it must be a multiple of {step} up to mmax, which is {mmax}"
        );
        let most = self.lmax + 1 - m;
        require!(count <= most, "values has length {count}; order {m} has only {most} degrees up to lmax");
        Ok(())
    }
}
