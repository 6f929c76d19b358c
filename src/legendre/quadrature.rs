//! The Gauss-Jacobi quadratures on the zeros of an associated Legendre function.
//!
//! With P the normalized function of degree l and order m, w(x) = √(1 − x²) · P(x) / √(l + ½) obeys
//!
//! ```text
//! w″ + A(x) w = 0,        A(x) = l(l+1) / (1 − x²) + (1 − m²) / (1 − x²)².
//! ```
//!
//! Its value and slope at x = 0 have closed forms. From there a Taylor series in double-double arithmetic
//! carries it towards x = 1 in steps of just under half a wavelength, so that no step holds two zeros. The
//! Prüfer angle places a zero roughly and Newton's method finishes it. The weight of a zero is 4 / w′².

use crate::base::error::{Result, fail, require};
use crate::base::extended::Extended;
use crate::base::{float, limits, memory};
use crate::kernel::vectorised;
use crate::options::Kernel;

/// Whether l − m is even or odd, and with it the function P(l,m).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// The degrees m, m + 2, m + 4, …
    Even = 0,
    /// The degrees m + 1, m + 3, m + 5, …
    Odd = 1,
}

/// The nodes in (0, 1) and the weights of a Gauss-Jacobi quadrature; see [`legendre_quadrature`].
#[derive(Clone, Debug, PartialEq)]
pub struct Quadrature {
    nodes: Vec<f64>,
    weights: Vec<f64>,
    center_weight: Option<f64>,
}

impl Quadrature {
    /// The positive nodes, ascending.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weight of each positive node and its mirror image together: the paper's ρ or σ.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The weight of the node at 0, which only odd quadratures have.
    pub fn center_weight(&self) -> Option<f64> {
        self.center_weight
    }
}

/// The quadrature on the `n` positive zeros of P(m + 2n, m), or of P(m + 2n + 1, m) for odd parity, in
/// time proportional to `n`.
///
/// It integrates (1 − x²)^m p(x) over (−1, 1) exactly for even polynomials p of degree up to 4n − 2, or up
/// to 4n for odd parity.
///
/// ```
/// use bfsht::{Parity, legendre_quadrature};
///
/// let rule = legendre_quadrature(1, Parity::Even, 5)?;
/// let integral: f64 = rule.nodes().iter().zip(rule.weights()).map(|(x, w)| w * (1.0 - x * x)).sum();
/// assert!((integral - 4.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
pub fn legendre_quadrature(m: usize, parity: Parity, n: usize) -> Result<Quadrature> {
    check_size(m, n)?;
    let (nodes, center_weight) = gauss_jacobi(m, parity, n)?;
    Ok(Quadrature {
        nodes: memory::collect(nodes.iter().map(|node| node.cos.hi))?,
        weights: memory::collect(nodes.iter().map(|node| node.weight.hi))?,
        center_weight: center_weight.map(|weight| weight.hi),
    })
}

/// Checks the order and the size of a quadrature, or of a transform on its nodes.
pub(crate) fn check_size(m: usize, n: usize) -> Result<()> {
    require!(n > 0, "n is 0; it must be at least 1");
    limits::check("m", m, limits::DEGREE)?;
    limits::check("n", n, limits::RINGS)
}

/// A node x = cos θ with its weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub cos: Extended,
    pub sin: Extended,
    pub weight: Extended,
}

/// The Gauss-Legendre nodes with cos θ ≥ 0, pole first. With their mirror images the weights sum to 2.
pub(crate) fn gauss_legendre(nlat: usize) -> Result<Vec<Node>> {
    limits::check("nlat", nlat, limits::RINGS)?;
    let parity = if nlat.is_multiple_of(2) { Parity::Even } else { Parity::Odd };
    let (mut nodes, center_weight) = gauss_jacobi(0, parity, nlat / 2)?;
    nodes.reverse();
    for node in &mut nodes {
        node.weight = node.weight.scaled(0.5);
    }
    memory::reserve(&mut nodes, 1)?;
    nodes.extend(center_weight.map(|weight| Node { cos: Extended::ZERO, sin: Extended::ONE, weight }));
    Ok(nodes)
}

/// The nodes and the center weight of [`legendre_quadrature`], unrounded. `n` may be 0.
pub(crate) fn gauss_jacobi(m: usize, parity: Parity, n: usize) -> Result<(Vec<Node>, Option<Extended>)> {
    let _float = float::Standard::enter();
    let degree = (m + 2 * n + parity as usize) as f64;
    memory::announce::<Extended>(TERMS)?;
    let mut march = March::new(degree, m as f64);
    // w(0)² for even parity; w′(0)² has two more factors for odd.
    let square = central_binomial(m + n) * central_binomial(n);
    let center_weight = match parity {
        Parity::Even => {
            march.value = square.sqrt();
            None
        }
        Parity::Odd => {
            let square = square * ((2 * (m + n) + 1) as f64 * (2 * n + 1) as f64);
            march.slope = square.sqrt();
            Some(Extended::from(2.0) / square)
        }
    };
    let mut nodes = memory::with_capacity(n + 1)?;
    while nodes.len() < n {
        // Every zero lies before the turning point.
        if march.x >= 1.0 || march.coefficient(march.x) <= 0.0 {
            fail!(Internal, "found {} of the {n} positive zeros of P({degree}, {m})", nodes.len());
        }
        // The bits are the same with every instruction set, but without one each exact product is a call.
        nodes.extend(vectorised(
            Kernel::Auto,
            #[inline(always)]
            || march.step(),
        ));
    }
    Ok((nodes, center_weight))
}

/// C(2k, k) / 4^k, which is the product of (2i − 1) / 2i for i from 1 to k.
fn central_binomial(k: usize) -> Extended {
    if k <= 4096 {
        return (1..=k).fold(Extended::ONE, |product, i| product * (2 * i - 1) as f64 / (2 * i) as f64);
    }
    // Stirling's series for the square, in z = k + ¼. The next term is below 1e-31.
    let z = k as f64 + 0.25;
    let y = Extended::ONE / Extended::product(z, z);
    let series = ((y * (-173.0 / 65536.0) + 11.0 / 2048.0) * y - 1.0 / 32.0) * y + 1.0;
    (series / (Extended::PI * z)).sqrt()
}

/// The most terms of one series. A step covers at most a quarter of the radius of convergence, so about
/// 55 reach double-double precision.
const TERMS: usize = 80;
/// The most radians of phase in one step. The margin below π covers the curvature of A.
const PHASE: f64 = 3.0;

/// The solution w on its way from x = 0 to its last zero.
struct March {
    /// l(l+1).
    eigenvalue: f64,
    /// 1 − m².
    barrier: f64,
    /// A double, so that 1 − x keeps its relative precision next to the pole.
    x: f64,
    value: Extended,
    slope: Extended,
    /// The sign of w just beyond x.
    sign: f64,
    /// 1 / ((k+1)(k+2)).
    reciprocals: [Extended; TERMS],
    /// The Taylor coefficients of w(x + h·t) in t, for the current step h.
    series: Vec<Extended>,
}

impl March {
    fn new(degree: f64, order: f64) -> Self {
        Self {
            eigenvalue: degree * (degree + 1.0),
            barrier: 1.0 - order * order,
            x: 0.0,
            value: Extended::ZERO,
            slope: Extended::ZERO,
            sign: 1.0,
            reciprocals: std::array::from_fn(|k| Extended::ONE / ((k + 1) * (k + 2)) as f64),
            series: Vec::with_capacity(TERMS),
        }
    }

    /// A(x), the square of the local wavenumber.
    fn coefficient(&self, x: f64) -> f64 {
        let sin2 = (1.0 - x) * (1.0 + x);
        (self.eigenvalue + self.barrier / sin2) / sin2
    }

    /// Takes one step, and returns the zero that it passed, if any.
    #[inline(always)]
    fn step(&mut self) -> Option<Node> {
        let x = self.x;
        let here = self.coefficient(x);
        let trial = (PHASE / here.sqrt()).min(0.25 * (1.0 - x));
        let end = x + trial.min(PHASE / here.max(self.coefficient(x + trial)).sqrt());
        let h = Extended::sum(end, -x);
        self.expand(h);

        let (mut value, mut slope) = (Extended::ZERO, Extended::ZERO);
        for &term in self.series.iter().rev() {
            slope = slope + value;
            value = value + term;
        }
        (self.x, self.value, self.slope) = (end, value, slope / h);
        if value.hi * self.sign > 0.0 {
            return None;
        }
        let (t, slope) = self.zero(here.sqrt() * h.hi);
        self.sign = -self.sign;
        let (offset, inverse_slope) = (h * t, h / slope);
        Some(Node {
            cos: offset + x,
            sin: ((Extended::sum(1.0, -x) - offset) * (Extended::sum(1.0, x) + offset)).sqrt(),
            weight: (inverse_slope * inverse_slope).scaled(4.0),
        })
    }

    /// Fills `series`. With 1 − (x + ht)² = (1 − x²) · s(t) and s = 1 − at − bt², the equation reads
    /// w_tt = (αw + βw/s) / s, and a division by s is a recurrence on the coefficients.
    #[inline(always)]
    fn expand(&mut self, h: Extended) {
        let sin2 = Extended::sum(1.0, -self.x) * Extended::sum(1.0, self.x);
        let ratio = h / sin2;
        let (a, b) = (ratio * (2.0 * self.x), ratio * h);
        let (alpha, beta) = (b * -self.eigenvalue, ratio * ratio * -self.barrier);
        let divide = |last: &mut [Extended; 2], term: Extended| {
            *last = [term + b * last[1] + a * last[0], last[0]];
            last[0]
        };

        let w = &mut self.series;
        w.clear();
        w.extend([self.value, self.slope * h]);
        let negligible = 1e-32 * (w[0].hi.abs() + w[1].hi.abs());
        let (mut quotient, mut curvature) = ([Extended::ZERO; 2], [Extended::ZERO; 2]);
        for k in 0..TERMS - 2 {
            let numerator = alpha * w[k] + beta * divide(&mut quotient, w[k]);
            w.push(divide(&mut curvature, numerator) * self.reciprocals[k]);
            if w[k..].iter().all(|term| term.hi.abs() < negligible) {
                break;
            }
        }
    }

    /// The one zero of `series` in [0, 1] and the derivative there. The step covers `phase` radians.
    #[inline(always)]
    fn zero(&self, phase: f64) -> (Extended, Extended) {
        let w = &self.series;
        let (mut low, mut high) = (0.0, 1.0);
        let mut t = ((phase * w[0].hi.abs()).atan2(-self.sign * w[1].hi) / phase).clamp(low, high);
        for _ in 0..f64::MANTISSA_DIGITS {
            let (value, slope) = w
                .iter()
                .rev()
                .fold((0.0, 0.0), |(value, slope), term| (value * t + term.hi, slope * t + value));
            if value * self.sign > 0.0 {
                low = t;
            } else {
                high = t;
            }
            // Newton's method converges cubically, as w″ vanishes with w.
            if value.abs() < 1e-9 * slope.abs() {
                t -= value / slope;
                break;
            }
            let newton = if value.abs() < slope.abs() { t - value / slope } else { low };
            t = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
        }
        // For the same reason the slope at t is the slope at the zero, to second order.
        let (mut value, mut slope) = (Extended::ZERO, Extended::ZERO);
        for &term in w.iter().rev() {
            slope = slope * t + value;
            value = value * t + term;
        }
        (-(value / slope) + t, slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// P_l(x) and P_(l−1)(x), unnormalized, by Bonnet's recurrence.
    fn bonnet(degree: usize, x: Extended) -> (Extended, Extended) {
        (0..degree).fold((Extended::ONE, Extended::ZERO), |(p, previous), l| {
            ((x * p * (2 * l + 1) as f64 - previous * l as f64) / (l + 1) as f64, p)
        })
    }

    #[test]
    fn gauss_legendre_agrees_with_the_recurrence_to_25_digits() {
        for nlat in (1..=24).chain([255, 2048, 8195]) {
            let nodes = gauss_legendre(nlat).unwrap();
            assert_eq!(nodes.len(), nlat.div_ceil(2));
            assert!(nodes.is_sorted_by(|a, b| a.cos > b.cos));
            for node in nodes.iter().step_by(1 + nlat / 64) {
                let (p, previous) = bonnet(nlat, node.cos);
                // sin θ · dP/dx, which is −dP/dθ.
                let slope = (previous - node.cos * p) * nlat as f64 / node.sin;
                assert!((p / slope).hi.abs() < 1e-27, "{nlat}: {node:?}");
                assert!((node.weight * slope * slope - 2.0).hi.abs() < 1e-24, "{nlat}: {node:?}");
                assert!((node.cos * node.cos + node.sin * node.sin - 1.0).hi.abs() < 1e-30);
            }
            let copies = |node: &Node| if node.cos.hi == 0.0 { 1.0 } else { 2.0 };
            let total = nodes.iter().fold(Extended::ZERO, |sum, node| sum + node.weight * copies(node));
            assert!((total - 2.0).hi.abs() < 1e-25, "{nlat}: {total:?}");
        }
    }

    #[test]
    fn stirlings_series_continues_the_product() {
        let product = central_binomial(4096) * 8193.0 / 8194.0;
        assert!((central_binomial(4097) / product - 1.0).hi.abs() < 1e-28);
    }
}
