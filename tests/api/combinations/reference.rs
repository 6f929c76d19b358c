//! The synthesis of every quantity, point by point from Wigner's d functions.

use std::collections::HashMap;
use std::f64::consts::TAU;

use bfsht::{Layout, Quantity, Spectrum};
use npyz::num_complex::Complex64;

use crate::spin_sums::{at_longitude, fourier_sums};
use crate::support::direct::norm_factor;
use crate::support::spectra::value_len;

/// A batch with no gaps for each array of a quantity.
pub type Batches = Vec<Vec<f64>>;

pub struct Reference<'a> {
    pub points: &'a [[f64; 2]],
    pub spectrum: Spectrum,
    pub quantity: Quantity,
    pub cos_latitude: bool,
}

impl Reference<'_> {
    /// The coefficients times a factor for each degree.
    fn filtered(&self, coefficients: &[f64], factor: impl Fn(usize) -> f64) -> Vec<f64> {
        let (len, width) = (self.spectrum.len(), if self.spectrum.layout() == Layout::Real { 1 } else { 2 });
        let degree = |i: usize| match self.spectrum.layout() {
            Layout::Packed => self.spectrum.degree_order(i).unwrap().0,
            _ => i.isqrt(),
        };
        coefficients.iter().enumerate().map(|(i, a)| a * factor(degree(i % len / width))).collect()
    }

    /// The spin of the quantity's pair of components, and what turns its coefficients into their E and B.
    fn spin_and_factor(&self, l: usize) -> (usize, f64) {
        let root = ((l * (l + 1)).max(1) as f64).sqrt();
        match self.quantity {
            Quantity::Scalar => (0, 1.0),
            Quantity::Spin(spin) => (spin, 1.0),
            Quantity::Winds { radius } | Quantity::WindDerivatives { radius } => (1, -radius / root),
            Quantity::Potentials { radius }
            | Quantity::Gradient { radius }
            | Quantity::ScalarDerivatives { radius } => (1, root / radius),
            other => panic!("no definition of {other:?}"),
        }
    }

    /// What multiplies the values at a colatitude.
    pub fn ring_factor(&self, theta: f64) -> f64 {
        let is_vector = !matches!(self.quantity, Quantity::Scalar | Quantity::Spin(_));
        if self.cos_latitude && is_vector { theta.sin() } else { 1.0 }
    }

    /// Each coefficient times a power of the integral of its harmonic's square, or 0 below the spin.
    pub fn times_squared_norms(&self, coefficients: &Batches, power: i32) -> Batches {
        let factor = |l: usize| match self.spin_and_factor(l) {
            (spin, _) if l < spin => 0.0,
            (_, factor) => (TAU * (factor * norm_factor(&self.spectrum, l)).powi(2)).powi(power),
        };
        coefficients.iter().map(|array| self.filtered(array, factor)).collect()
    }

    /// The coefficients with 0 wherever the layout or the quantity has none.
    pub fn used(&self, coefficients: &Batches) -> Batches {
        let spectrum = &self.spectrum;
        let is_used = |scalar: usize| {
            if spectrum.layout() == Layout::Packed {
                return scalar.is_multiple_of(2) || scalar / 2 > spectrum.lmax();
            }
            let index = scalar / value_len(spectrum);
            let order = index.abs_diff(index.isqrt() * (index.isqrt() + 1));
            order <= spectrum.mmax() && order.is_multiple_of(spectrum.order_step())
        };
        let mut arrays = self.times_squared_norms(coefficients, 0);
        for (i, a) in arrays.iter_mut().flatten().enumerate() {
            *a *= f64::from(is_used(i % spectrum.len()));
        }
        arrays
    }

    pub fn synthesis(&self, coefficients: &Batches) -> Batches {
        let (len, mut batches) = (self.spectrum.len(), Batches::new());
        for start in (0..coefficients[0].len()).step_by(len) {
            let field: Vec<&[f64]> = coefficients.iter().map(|array| &array[start..start + len]).collect();
            for values in self.one_field(&field) {
                batches.resize(values.len(), Vec::new());
                for (batch, z) in batches.iter_mut().zip(values) {
                    batch.extend(&[z.re, z.im][..value_len(&self.spectrum)]);
                }
            }
        }
        batches
    }

    /// The values of each point. With E and B from χ and ψ, the wind is (u, v) = (U, −Q). A scalar is −Q of spin 0.
    fn one_field(&self, field: &[&[f64]]) -> Vec<Vec<Complex64>> {
        let (spin, zeros) = (self.spin_and_factor(0).0, vec![0.0; field[0].len()]);
        let [e, b] = match (self.quantity, field) {
            (Quantity::Spin(_), &[e, b]) | (_, &[b, e]) => [e, b],
            _ => [field[0], &zeros],
        }
        .map(|array| self.filtered(array, |l| self.spin_and_factor(l).1));
        let mut rings = HashMap::new();
        let at_point = |&[theta, phi]: &[f64; 2]| {
            let (sums, scalar_sums) = rings.entry(theta.to_bits()).or_insert_with(|| {
                let has_scalar = matches!(self.quantity, Quantity::ScalarDerivatives { .. });
                let scalar = has_scalar.then(|| fourier_sums(theta, &self.spectrum, 0, [field[0], &zeros]));
                (fourier_sums(theta, &self.spectrum, spin, [&e, &b]), scalar.unwrap_or_default())
            });
            let (wave, factor) = (|m: isize| Complex64::cis(m as f64 * phi), self.ring_factor(theta));
            let [q, u] = at_longitude(sums, wave).map(|z| z * factor);
            match self.quantity {
                Quantity::Scalar => vec![-q],
                Quantity::Spin(_) => vec![q, u],
                Quantity::ScalarDerivatives { .. } => vec![-at_longitude(scalar_sums, wave)[0], u, -q],
                Quantity::WindDerivatives { radius } => {
                    let factor = if self.cos_latitude { theta.sin() } else { theta.sin().recip() } / radius;
                    let [dq, du] = at_longitude(sums, |m| Complex64::I * m as f64 * factor * wave(m));
                    vec![u, -q, du, -dq]
                }
                _ => vec![u, -q],
            }
        };
        self.points.iter().map(at_point).collect()
    }
}
