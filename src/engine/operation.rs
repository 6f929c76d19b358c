//! What a call transforms, and which way.

use crate::base::error::{Result, require};
use crate::spectrum::degrees::check_radius;

/// Which way a transform goes.
///
/// Adjoints are for the plain sum over grid points and the plain sum over coefficients, in which the packed
/// layout counts each m > 0 twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// From coefficients to grid values.
    Synthesis,
    /// From grid values to coefficients.
    Analysis,
    /// From grid values to coefficients: a(l,m) = Σ f conj(Y(l,m)).
    AdjointSynthesis,
    /// From coefficients to grid values.
    AdjointAnalysis,
}

impl Operation {
    pub(crate) fn makes_grid(self) -> bool {
        matches!(self, Self::Synthesis | Self::AdjointAnalysis)
    }

    /// Whether it is analysis or its adjoint.
    pub(crate) fn integrates(self) -> bool {
        matches!(self, Self::Analysis | Self::AdjointAnalysis)
    }
}

/// What the coefficients stand for.
///
/// Eastward and northward wind are the Q and U of spin 1 whose E and B are √(l(l+1)) / radius times the
/// stream function and minus the velocity potential.
#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    Scalar,
    Spin(usize),
    Potentials { radius: f64 },
    VorticityDivergence { radius: f64 },
}

impl Quantity {
    pub fn components(self) -> usize {
        if self.spin() == 0 { 1 } else { 2 }
    }

    pub fn spin(self) -> usize {
        match self {
            Self::Scalar => 0,
            Self::Spin(spin) => spin,
            Self::Potentials { .. } | Self::VorticityDivergence { .. } => 1,
        }
    }

    /// From the coefficients of degree `l` ≥ 1 to E and B, apart from the signs.
    pub fn factor(self, l: usize) -> f64 {
        let root = (l as f64 * (l as f64 + 1.0)).sqrt();
        match self {
            Self::Scalar | Self::Spin(_) => 1.0,
            Self::Potentials { radius } => root / radius,
            Self::VorticityDivergence { radius } => -radius / root,
        }
    }

    pub fn signs(self) -> [f64; 2] {
        if matches!(self, Self::Scalar | Self::Spin(_)) { [1.0, 1.0] } else { [1.0, -1.0] }
    }

    /// Refuses a spin or a radius that is out of range.
    pub fn check(self, lmax: usize) -> Result<()> {
        match self {
            Self::Scalar => Ok(()),
            Self::Spin(spin) => {
                require!(
                    (1..=lmax).contains(&spin),
                    "spin is {spin}; it must be at least 1 and at most lmax, {lmax}"
                );
                Ok(())
            }
            Self::Potentials { radius } | Self::VorticityDivergence { radius } => check_radius(radius),
        }
    }
}
