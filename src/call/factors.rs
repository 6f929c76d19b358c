//! The factors of the degrees.

use std::f64::consts::TAU;

use super::route::Route;
use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::Real;
use crate::kernel::lowering::OVERRUN;
use crate::legendre::roots::Roots;
use crate::spectrum::Spectrum;

/// A factor for each degree, in double precision and in that of the fields.
pub struct Scale<T> {
    pub wide: Vec<f64>,
    narrow: Vec<T>,
    negated: Vec<T>,
}

impl<T: Real> Scale<T> {
    fn new(lmax: usize, factor: impl Fn(usize) -> f64) -> Result<Self> {
        let wide = memory::collect((0..lmax + OVERRUN + 1).map(|l| if l <= lmax { factor(l) } else { 0.0 }))?;
        let narrow = |sign: f64| memory::collect(wide.iter().map(|&factor| T::narrow(sign * factor)));
        Ok(Self { narrow: narrow(1.0)?, negated: narrow(-1.0)?, wide })
    }

    /// The factors times a sign of ±1.
    pub fn narrow(&self, sign: f64) -> &[T] {
        if sign < 0.0 { &self.negated } else { &self.narrow }
    }
}

/// Those of one plan.
pub struct Factors<T> {
    synthesis: Scale<T>,
    analysis: Scale<T>,
    /// For the scalar series of a spin, which have their factors already.
    pub ones: Scale<T>,
    /// √(l(l+1)) and its inverse, or 0.
    gradients: [Vec<f64>; 2],
    pub roots: Roots,
}

impl<T: Real> Factors<T> {
    pub fn new(spectrum: &Spectrum) -> Result<Self> {
        let lmax = spectrum.lmax;
        let root = |l: usize| (l as f64 * (l as f64 + 1.0)).sqrt();
        let inverse = |l: usize| if l == 0 { 0.0 } else { 1.0 / root(l.max(1)) };
        Ok(Self {
            gradients: [
                memory::collect((0..lmax + 1).map(root))?,
                memory::collect((0..lmax + 1).map(inverse))?,
            ],
            synthesis: Scale::new(lmax, |l| spectrum.norm(l))?,
            analysis: Scale::new(lmax, |l| 1.0 / (TAU * spectrum.norm(l)))?,
            ones: Scale::new(lmax, |_| 1.0)?,
            roots: Roots::new(lmax, spectrum.order_step)?,
        })
    }

    /// The normalization's.
    pub fn norms(&self, route: &Route) -> &Scale<T> {
        if route.operation.integrates() { &self.analysis } else { &self.synthesis }
    }

    /// The factor of each degree from the spin on: the normalization's, and that from the quantity to E and B.
    pub fn of_spin(&self, route: &Route) -> impl Iterator<Item = f64> {
        let (constant, power) = route.quantity.factor_form();
        let (constant, power) =
            if route.operation.integrates() { (1.0 / constant, -power) } else { (constant, power) };
        let own = if power == 0 { &self.ones.wide } else { &self.gradients[usize::from(power < 0)] };
        self.norms(route).wide.iter().zip(own).map(move |(norm, own)| norm * own * constant)
    }
}
