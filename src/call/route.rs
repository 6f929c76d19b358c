//! How a quantity goes through the stages: its components, and the arrays of grid values that come of them.
//!
//! An eastward derivative needs no component of its own, since the Fourier stage can multiply order m by im.

use super::quantity::Quantity;
use crate::base::error::{ErrorKind, Result};
use crate::grid::{Analysis, Ring};
use crate::kernel::Real;
use crate::options::Operation;
use crate::recipe::outline::Outline;
use crate::recipe::{Path, Recipe};

/// The eastward component of a gradient that follows its scalar.
pub const EASTWARD: usize = 1;

/// The errors of lowering do not vanish towards the poles as the orders do, and dividing by sin θ would magnify them.
/// So on the path of blocks, rings with a smaller sin θ than this take a scalar's eastward derivative from its gradient.
const POLAR_SINE: f64 = 0.125;
/// The errors of the path of lanes do vanish. It divides if sin θ, times lmax + 1, is at least this on every ring.
const LEAST_DIVISOR: f64 = 0.05;

/// One array of grid values.
#[derive(Clone, Copy, Debug)]
pub struct GridArray {
    /// Its index among the caller's arrays.
    pub index: usize,
    pub component: usize,
    /// Whether it is the eastward derivative of that component. It then follows the component's own array.
    pub is_derivative: bool,
}

const fn own(index: usize, component: usize) -> GridArray {
    GridArray { index, component, is_derivative: false }
}

const fn derivative(index: usize, component: usize) -> GridArray {
    GridArray { index, component, is_derivative: true }
}

const SEPARATE: [GridArray; 3] = [own(0, 0), own(1, 1), own(2, 2)];
/// A scalar, and the northward component of its gradient.
const SCALAR_DERIVATIVES: [GridArray; 3] = [own(0, 0), derivative(1, 0), own(2, 1)];
const WIND_DERIVATIVES: [GridArray; 4] = [own(0, 0), derivative(2, 0), own(1, 1), derivative(3, 1)];

/// What a route depends on, of a plan.
pub struct Geometry {
    /// How the rings are integrated, or why the grid does not allow it.
    pub analysis: Result<Analysis>,
    /// The first ring that lies on a pole.
    pole: Option<usize>,
    /// The ring pairs on which a scalar's eastward derivative is not found by dividing by sin θ.
    polar_pairs: usize,
    order_step: usize,
}

impl Geometry {
    pub fn new<T: Real>(outline: &Outline<T>, recipe: &Recipe) -> Result<Self> {
        let analysis = match outline.analysis() {
            Err(failure) if failure.kind() != ErrorKind::Unsupported => return Err(failure),
            analysis => analysis,
        };
        let angles = &outline.pairs.angles;
        let polar_pairs = match recipe.path {
            Path::Blocks => angles.partition_point(|[_, sin]| sin.hi < POLAR_SINE),
            Path::Lanes if angles[0][1].hi * (recipe.lmax + 1) as f64 >= LEAST_DIVISOR => 0,
            Path::Lanes => angles.len(),
        };
        let pole = outline.grid.ring_list().iter().position(|ring| ring.sin.hi == 0.0);
        Ok(Self { analysis, pole, polar_pairs, order_step: recipe.order_step })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub operation: Operation,
    pub quantity: Quantity,
    /// `None` unless the operation integrates.
    pub analysis: Option<Analysis>,
    /// Whether the first component is a scalar. Its coefficients are the first array.
    pub has_scalar: bool,
    /// The spin of the others, or 0, and the arrays of coefficients of their E and B. A missing one is zero.
    pub spin: usize,
    pub spin_arrays: [Option<usize>; 2],
    pub components: usize,
    /// In the order in which the Fourier stage takes them.
    pub arrays: &'static [GridArray],
    /// Whether the components with a spin, and the derivatives, are times the cosine of the latitude.
    pub cos_latitude: bool,
    /// A scalar's gradient has its eastward component only on the ring pairs before this one.
    pub gradient_pairs: usize,
    /// What takes the derivative by a ring's angle to that by distance, on the equator.
    derivative_factor: f64,
}

impl Route {
    /// The route of a quantity that was checked, or why the grid allows none.
    pub fn new(
        geometry: &Geometry,
        operation: Operation,
        quantity: Quantity,
        cos_latitude: bool,
    ) -> Result<Self> {
        let analysis = if operation.integrates() { Some(geometry.analysis.clone()?) } else { None };
        let cos_latitude = cos_latitude && quantity.radius().is_some();
        if let Some(ring) = geometry.pole {
            quantity.check_pole(operation, cos_latitude, "ring", ring)?;
        }
        let can_divide = cos_latitude || geometry.polar_pairs == 0;
        let (components, arrays): (_, &[GridArray]) = match quantity {
            Quantity::ScalarDerivatives { .. } if can_divide => (2, &SCALAR_DERIVATIVES),
            Quantity::WindDerivatives { .. } => (2, &WIND_DERIVATIVES),
            _ => (quantity.arrays()[1], &SEPARATE[..quantity.arrays()[1]]),
        };
        // The spin has the last arrays of coefficients. A gradient is the wind of a velocity potential.
        let last = quantity.arrays()[0] - 1;
        Ok(Self {
            operation,
            quantity,
            analysis,
            has_scalar: quantity.has_scalar(),
            spin: quantity.spin(),
            spin_arrays: [last.checked_sub(1), Some(last)],
            components,
            arrays,
            cos_latitude,
            gradient_pairs: if components == 3 && last == 0 { geometry.polar_pairs } else { usize::MAX },
            derivative_factor: geometry.order_step as f64 / quantity.radius().unwrap_or(1.0),
        })
    }

    /// How an array comes of the components on one ring pair.
    pub fn array_on(&self, array: GridArray, pair: usize) -> GridArray {
        if array.component == EASTWARD && pair >= self.gradient_pairs {
            derivative(array.index, 0)
        } else {
            array
        }
    }

    pub fn spin_of(&self, component: usize) -> usize {
        if self.has_scalar && component == 0 { 0 } else { self.spin }
    }

    /// Which series of a field a component is: that of the scalar (0), or the first (1) or second (2) of the spin.
    pub fn series_of(&self, component: usize) -> usize {
        if self.spin_of(component) == 0 { 0 } else { 3 - self.components + component }
    }

    /// Whether a component's grid values are times the cosine of the latitude.
    pub fn is_scaled(&self, component: usize) -> bool {
        self.cos_latitude && self.spin_of(component) > 0
    }

    /// What takes the derivative of a component's grid values by the angle along a ring to that which is wanted.
    pub fn derivative_factor(&self, sin: f64) -> f64 {
        if self.cos_latitude { self.derivative_factor } else { self.derivative_factor / sin }
    }

    /// What multiplies a ring of an array.
    pub fn ring_factor(&self, ring: &Ring, array: GridArray) -> f64 {
        let mut factor =
            if self.analysis == Some(Analysis::Quadrature) { ring.weight.unwrap_or(0.0) } else { 1.0 };
        if self.is_scaled(array.component) {
            factor = if self.operation.integrates() { factor / ring.sin.hi } else { factor * ring.sin.hi };
        }
        if array.is_derivative { factor * self.derivative_factor(ring.sin.hi) } else { factor }
    }
}
