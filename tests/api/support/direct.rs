//! The transforms as plain sums, written from the definitions, with double-double Legendre functions.
//!
//! Only the double-double arithmetic is shared with the library. The sums hold up to degree 3500.

use std::f64::consts::{PI, SQRT_2};

use bfsht::{Grid, Layout, Normalization, Spectrum};
use npyz::num_complex::Complex64;

use super::extended::Extended;

/// Keeps sinᵐ θ from underflowing.
const LIFT: f64 = f64::from_bits((1023 + 900) << 52);

#[derive(Clone, Copy)]
struct Ring {
    sin: Extended,
    cos: Extended,
    len: usize,
    first_longitude: f64,
    weight: f64,
    highest_order: usize,
}

impl Ring {
    fn new(colatitude: f64, len: usize, first_longitude: f64) -> Self {
        let (sin, cos) = Extended::from(colatitude).sin_cos();
        Self { sin, cos, len, first_longitude, weight: f64::NAN, highest_order: usize::MAX }
    }

    /// exp(2πik/len) for each k.
    fn circle(&self) -> Vec<Complex64> {
        (0..self.len).map(|k| Complex64::cis(2.0 * PI * k as f64 / self.len as f64)).collect()
    }

    /// exp(imφ) at each point, from the ring's [`Ring::circle`].
    fn waves(&self, m: usize, circle: &[Complex64]) -> Vec<Complex64> {
        let (sin, cos) = Extended::product(m as f64, self.first_longitude).sin_cos();
        let first = Complex64::new(cos.hi, sin.hi);
        (0..self.len).map(|j| first * circle[m * j % self.len]).collect()
    }
}

/// A scalar whose basis function is P(l,m) · (east · exp(imφ) + west · exp(−imφ)).
struct Term {
    l: usize,
    index: usize,
    east: Complex64,
    west: Complex64,
}

/// The basis functions of one order on one ring.
struct Harmonics<'a> {
    m: usize,
    ring: &'a Ring,
    /// The index of the ring's first point.
    offset: usize,
    terms: &'a [Term],
    /// P(l,m) for l = m, m + 1, ...
    legendre: &'a [f64],
    /// exp(imφ) at each point.
    waves: &'a [Complex64],
}

/// The points on which the sums are taken.
pub struct Direct(Vec<Ring>);

impl Direct {
    /// The rings at the colatitudes that the grid reports. Their rounding costs about lmax · 10⁻¹⁶.
    pub fn new(grid: &Grid) -> Self {
        let (theta, len, first) = (grid.colatitudes(), grid.ring_lengths(), grid.first_longitudes());
        let weights = grid.weights().unwrap_or(vec![f64::NAN; theta.len()]);
        Self(
            (0..theta.len())
                .map(|i| Ring { weight: weights[i], ..Ring::new(theta[i], len[i], first[i]) })
                .collect(),
        )
    }

    /// The rings of a Gauss grid, moved by a Newton step to the zeros of the Legendre polynomial.
    pub fn gauss(grid: &Grid) -> Self {
        let mut direct = Self::new(grid);
        let n = direct.0.len() as f64;
        for ring in &mut direct.0 {
            let (mut before, mut last) = (Extended::ZERO, Extended::ONE);
            for k in (0..grid.ring_count()).map(|k| k as f64) {
                (before, last) = (last, (ring.cos * last * (2.0 * k + 1.0) - before * k) / (k + 1.0));
            }
            ring.cos = ring.cos - last * ring.sin * ring.sin / ((before - ring.cos * last) * n);
            ring.sin = (Extended::ONE - ring.cos * ring.cos).sqrt();
        }
        direct
    }

    /// Scattered points.
    pub fn points(colatitude: &[f64], longitude: &[f64]) -> Self {
        Self(colatitude.iter().zip(longitude).map(|(&theta, &phi)| Ring::new(theta, 1, phi)).collect())
    }

    /// Only the rings with these numbers.
    pub fn select(&self, rings: &[usize]) -> Self {
        Self(rings.iter().map(|&i| self.0[i]).collect())
    }

    /// Drops on each ring the orders above its limit.
    pub fn truncated(self, limits: &[usize]) -> Self {
        assert_eq!(limits.len(), self.0.len());
        Self(
            self.0.iter().zip(limits).map(|(ring, &highest_order)| Ring { highest_order, ..*ring }).collect(),
        )
    }

    /// Visits each order on each ring that carries it.
    fn sweep(&self, spectrum: &Spectrum, mut visit: impl FnMut(Harmonics)) {
        let ratio = |above: usize, below: usize| (Extended::from(above as f64) / below as f64).sqrt();
        let circles: Vec<_> = self.0.iter().map(Ring::circle).collect();
        let mut sectoral = vec![ratio(1, 2).scaled(LIFT); self.0.len()];
        for m in 0..=spectrum.mmax() {
            // x P(l−1) = c(l) P(l) + c(l−1) P(l−2). These are c(l) and its inverse.
            let couplings: Vec<_> = (m + 1..=spectrum.lmax())
                .map(|l| (ratio(l * l - m * m, 4 * l * l - 1), ratio(4 * l * l - 1, l * l - m * m)))
                .collect();
            let (terms, rise) = (&terms(spectrum, m), ratio(2 * m + 3, 2 * m + 2));
            let (mut offset, mut legendre) = (0, vec![0.0; couplings.len() + 1]);
            for ((ring, circle), sectoral) in self.0.iter().zip(&circles).zip(&mut sectoral) {
                let (mut carried, mut last) = (Extended::ZERO, *sectoral);
                legendre[0] = last.hi / LIFT;
                for (p, &(coupling, inverse)) in legendre[1..].iter_mut().zip(&couplings) {
                    (carried, last) = (coupling * last, (ring.cos * last - carried) * inverse);
                    *p = last.hi / LIFT;
                }
                if m <= ring.highest_order {
                    let (legendre, waves) = (&legendre, &ring.waves(m, circle));
                    visit(Harmonics { m, ring, offset, terms, legendre, waves });
                }
                offset += ring.len;
                *sectoral = *sectoral * ring.sin * rise;
            }
        }
    }

    /// The values of one field.
    pub fn synthesis(&self, spectrum: &Spectrum, coefficients: &[f64]) -> Vec<f64> {
        assert_eq!(coefficients.len(), spectrum.len());
        let mut values = vec![Complex64::ZERO; self.0.iter().map(|ring| ring.len).sum()];
        self.sweep(spectrum, |Harmonics { m, offset, terms, legendre, waves, .. }| {
            let (east, west) = terms.iter().fold((Complex64::ZERO, Complex64::ZERO), |(east, west), term| {
                let scale = legendre[term.l - m] * coefficients[term.index];
                (east + term.east * scale, west + term.west * scale)
            });
            for (value, wave) in values[offset..].iter_mut().zip(waves) {
                *value += east * wave + west * wave.conj();
            }
        });
        match spectrum.layout() {
            Layout::Complex => values.iter().flat_map(|z| [z.re, z.im]).collect(),
            _ => values.iter().map(|z| z.re).collect(),
        }
    }

    /// Σ f conj(Y) for one field.
    pub fn adjoint_synthesis(&self, spectrum: &Spectrum, values: &[f64]) -> Vec<f64> {
        self.project(spectrum, values, |_, _| 1.0)
    }

    /// The quadrature sum for one field: Σ w f conj(Y) over ∫ |Y|².
    pub fn analysis(&self, spectrum: &Spectrum, values: &[f64]) -> Vec<f64> {
        self.project(spectrum, values, |ring, l| ring.weight / (2.0 * PI * norm_factor(spectrum, l).powi(2)))
    }

    fn project(&self, spectrum: &Spectrum, values: &[f64], weight: impl Fn(&Ring, usize) -> f64) -> Vec<f64> {
        let values: Vec<Complex64> = match spectrum.layout() {
            Layout::Complex => values.chunks(2).map(|z| Complex64::new(z[0], z[1])).collect(),
            _ => values.iter().map(Complex64::from).collect(),
        };
        let mut coefficients = vec![0.0; spectrum.len()];
        self.sweep(spectrum, |Harmonics { m, ring, offset, terms, legendre, waves }| {
            let (mut east, mut west) = (Complex64::ZERO, Complex64::ZERO);
            for (value, wave) in values[offset..].iter().zip(waves) {
                (east, west) = (east + value * wave.conj(), west + value * wave);
            }
            let counted = if spectrum.layout() == Layout::Packed && m > 0 { 2.0 } else { 1.0 };
            for term in terms {
                let product = (east * term.east.conj() + west * term.west.conj()).re;
                coefficients[term.index] += weight(ring, term.l) * legendre[term.l - m] * product / counted;
            }
        });
        coefficients
    }
}

/// N in Y(l,m) = N · phase · P(l,|m|) · exp(imφ).
pub fn norm_factor(spectrum: &Spectrum, l: usize) -> f64 {
    match spectrum.normalization() {
        Normalization::Orthonormal => 1.0 / (2.0 * PI).sqrt(),
        Normalization::FourPi => SQRT_2,
        Normalization::Schmidt => (l as f64 + 0.5).sqrt().recip(),
        Normalization::Legendre => 1.0,
        other => panic!("no definition of {other:?}"),
    }
}

/// Calls `visit(index, a, b)` for each scalar whose basis function is P(l,m) · (a exp(imφ) + b exp(−imφ)).
fn for_each_scalar(
    spectrum: &Spectrum,
    l: usize,
    m: usize,
    mut visit: impl FnMut(usize, Complex64, Complex64),
) {
    let (n, i, zero) = (Complex64::from(norm_factor(spectrum, l)), Complex64::I, Complex64::ZERO);
    let y = if spectrum.condon_shortley() && m % 2 == 1 { -n } else { n };
    let (packed, zonal) = (m * (2 * spectrum.lmax() + 1 - m) / 2 + l, l * (l + 1));
    match spectrum.layout() {
        Layout::Packed if m == 0 => visit(2 * packed, y, zero),
        Layout::Packed => {
            visit(2 * packed, y, y);
            visit(2 * packed + 1, i * y, -i * y);
        }
        Layout::Real if m == 0 => visit(zonal, y, zero),
        Layout::Real => {
            visit(zonal + m, y / SQRT_2, y / SQRT_2);
            visit(zonal - m, y / (i * SQRT_2), -y / (i * SQRT_2));
        }
        _ => {
            for (part, unit) in [Complex64::ONE, i].into_iter().enumerate() {
                visit(2 * (zonal + m) + part, unit * y, zero);
                if m > 0 {
                    visit(2 * (zonal - m) + part, zero, unit * n);
                }
            }
        }
    }
}

fn terms(spectrum: &Spectrum, m: usize) -> Vec<Term> {
    let mut terms = Vec::new();
    for l in m..=spectrum.lmax() {
        for_each_scalar(spectrum, l, m, |index, east, west| terms.push(Term { l, index, east, west }));
    }
    terms
}

/// Whether each scalar of a field counts; the others are ignored on input and 0 on output.
pub fn used_scalars(spectrum: &Spectrum) -> Vec<bool> {
    let mut used = vec![false; spectrum.len()];
    for m in 0..=spectrum.mmax() {
        terms(spectrum, m).iter().for_each(|term| used[term.index] = true);
    }
    used
}
