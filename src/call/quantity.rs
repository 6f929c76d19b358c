//! What a call transforms.

use crate::base::error::{Result, fail, require};
use crate::options::Operation;
use crate::spectrum::degrees::check_radius;

/// What a call transforms, for [`Plan::apply_to`](crate::Plan::apply_to). Each names its arrays of coefficients, and
/// then its arrays of grid values.
///
/// Derivatives are by distance on a sphere of the given radius. The quantities with derivatives have only synthesis
/// and its adjoint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are all the radius of the sphere")]
pub enum Quantity {
    /// A scalar; its values.
    Scalar,
    /// Vorticity and divergence; the eastward and the northward wind.
    Winds { radius: f64 },
    /// Stream function and velocity potential; the eastward and the northward wind.
    Potentials { radius: f64 },
    /// E and B of this spin; Q and U.
    Spin(usize),
    /// A scalar; its eastward and its northward derivative.
    Gradient { radius: f64 },
    /// A scalar; its values, and its eastward and its northward derivative.
    ScalarDerivatives { radius: f64 },
    /// Vorticity and divergence; the eastward and the northward wind, and the eastward derivative of each.
    WindDerivatives { radius: f64 },
    /// A scalar, vorticity and divergence; the scalar's values, and the eastward and the northward wind.
    ScalarWinds { radius: f64 },
    /// A scalar, stream function and velocity potential; the scalar's values, and the eastward and the northward wind.
    ScalarPotentials { radius: f64 },
}

// Eastward and northward wind are the Q and U of spin 1 whose E and B are √(l(l+1)) / radius times the stream function
// and minus the velocity potential. A gradient is the wind of a velocity potential.
impl Quantity {
    pub(crate) fn radius(self) -> Option<f64> {
        match self {
            Self::Scalar | Self::Spin(_) => None,
            Self::Winds { radius }
            | Self::Potentials { radius }
            | Self::Gradient { radius }
            | Self::ScalarDerivatives { radius }
            | Self::WindDerivatives { radius }
            | Self::ScalarWinds { radius }
            | Self::ScalarPotentials { radius } => Some(radius),
        }
    }

    /// The number of arrays of coefficients, and of grid values.
    pub(crate) fn arrays(self) -> [usize; 2] {
        match self {
            Self::Scalar => [1, 1],
            Self::Winds { .. } | Self::Potentials { .. } | Self::Spin(_) => [2, 2],
            Self::Gradient { .. } => [1, 2],
            Self::ScalarDerivatives { .. } => [1, 3],
            Self::WindDerivatives { .. } => [2, 4],
            Self::ScalarWinds { .. } | Self::ScalarPotentials { .. } => [3, 3],
        }
    }

    /// The spin of what is not a scalar in it, or 0.
    pub(crate) fn spin(self) -> usize {
        match self {
            Self::Scalar => 0,
            Self::Spin(spin) => spin,
            _ => 1,
        }
    }

    /// Whether its first array of grid values is a scalar.
    pub(crate) fn has_scalar(self) -> bool {
        self.arrays()[1] % 2 == 1
    }

    /// [`Self::factor`] as a constant and a power of √(l(l+1)).
    pub(crate) fn factor_form(self) -> (f64, i32) {
        match self {
            Self::Winds { radius } | Self::WindDerivatives { radius } | Self::ScalarWinds { radius } => {
                (-radius, -1)
            }
            _ => self.radius().map_or((1.0, 0), |radius| (1.0 / radius, 1)),
        }
    }

    /// From the coefficients of degree `l` ≥ 1 to E and B, apart from the signs.
    pub(crate) fn factor(self, l: usize) -> f64 {
        let (constant, power) = self.factor_form();
        constant * (l as f64 * (l as f64 + 1.0)).sqrt().powi(power)
    }

    pub(crate) fn signs(self) -> [f64; 2] {
        if self.radius().is_some() { [1.0, -1.0] } else { [1.0, 1.0] }
    }

    /// Checks the numbers of inputs and of outputs.
    pub(crate) fn check_counts(self, operation: Operation, given: [usize; 2]) -> Result<()> {
        let [coefficients, values] = self.arrays();
        for ((side, given), needed) in
            ["inputs", "outputs"].into_iter().zip(given).zip(operation.ordered(coefficients, values))
        {
            require!(given == needed, "there are {given} {side}; {operation:?} of {self:?} has {needed}");
        }
        Ok(())
    }

    /// Refuses what has no value on a grid with a pole. `kind` and `index` name the ring or the point that lies on it.
    pub(crate) fn check_pole(
        self,
        operation: Operation,
        cos_latitude: bool,
        kind: &str,
        index: usize,
    ) -> Result<()> {
        if cos_latitude && self.radius().is_some() && operation.integrates() {
            fail!(
                Unsupported,
                "{kind} {index} is on a pole, where winds times cos(latitude) say nothing of the wind; \
                 analyse the winds themselves"
            );
        }
        if !cos_latitude && matches!(self, Self::WindDerivatives { .. }) {
            fail!(
                Unsupported,
                "{kind} {index} is on a pole, where the eastward derivative of a wind is infinite; \
                 take the winds and their derivatives times cos(latitude)"
            );
        }
        Ok(())
    }

    /// Refuses a spin or a radius that is out of range, and an operation that it does not have.
    pub(crate) fn check(self, operation: Operation, lmax: usize) -> Result<()> {
        if let Self::Spin(spin) = self {
            require!(
                (1..=lmax).contains(&spin),
                "spin is {spin}; it must be at least 1 and at most lmax, {lmax}"
            );
        }
        let [coefficients, values] = self.arrays();
        if values > coefficients && operation.integrates() {
            fail!(
                Unsupported,
                "the operation is {operation:?}; derivatives have only synthesis and its adjoint"
            );
        }
        self.radius().map_or(Ok(()), check_radius)
    }
}
