//! How a quantity goes through the stages: its components, and the arrays of grid values that come of them.
//!
//! An eastward derivative needs no component of its own, since the Fourier stage can multiply order m by im.

use super::{Operation, Quantity};
use crate::base::error::{Result, fail};
use crate::base::extended::Extended;
use crate::grid::Grid;
use crate::recipe::{Path, Recipe};

/// The errors of lowering do not vanish towards the poles as the orders do, and dividing by sin θ would magnify them.
/// So on the path of blocks, rings with a smaller sin θ than this take a scalar's eastward derivative from its gradient.
const POLAR_SINE: f64 = 0.125;
/// The errors of the path of lanes do vanish. It divides if sin θ, times lmax + 1, is at least this on every ring.
const LEAST_DIVISOR: f64 = 0.05;

/// One array of grid values.
#[derive(Clone, Copy, Debug)]
pub struct GridPart {
    /// Its index among the caller's arrays.
    pub array: usize,
    pub component: usize,
    /// Whether it is the eastward derivative of that component. It then follows the component's own array.
    pub is_derivative: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Route {
    /// Whether the first component is a scalar.
    pub has_scalar: bool,
    /// The spin of the others, or 0.
    pub spin: usize,
    pub components: usize,
    /// In the order in which the Fourier stage takes them.
    pub parts: &'static [GridPart],
    /// Whether the components with a spin, and the derivatives, are times the cosine of the latitude.
    pub cos_latitude: bool,
    /// A scalar's gradient has its eastward component only on the ring pairs before this one.
    pub gradient_pairs: usize,
    /// What takes the derivative by a ring's angle to that by distance, on the equator.
    derivative_factor: f64,
}

const fn own(array: usize, component: usize) -> GridPart {
    GridPart { array, component, is_derivative: false }
}

const fn derivative(array: usize, component: usize) -> GridPart {
    GridPart { array, component, is_derivative: true }
}

/// The eastward component of a gradient that follows its scalar.
pub const EASTWARD: usize = 1;

const SEPARATE: [GridPart; 3] = [own(0, 0), own(1, 1), own(2, 2)];
/// A scalar, and the northward component of its gradient.
const SCALAR_DERIVATIVES: [GridPart; 3] = [own(0, 0), derivative(1, 0), own(2, 1)];
const WIND_DERIVATIVES: [GridPart; 4] = [own(0, 0), derivative(2, 0), own(1, 1), derivative(3, 1)];

/// What a route depends on, of a plan.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// The ring that is nearest to a pole, and its sin θ.
    polar_ring: usize,
    least_sine: f64,
    /// The ring pairs on which a scalar's eastward derivative is not found by dividing by sin θ.
    polar_pairs: usize,
    order_step: usize,
}

impl Geometry {
    pub fn new(grid: &Grid, angles: &[[Extended; 2]], recipe: &Recipe) -> Self {
        let sines = grid.ring_list().iter().map(|ring| ring.sin.hi).enumerate();
        let (polar_ring, least_sine) = sines.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a grid has a ring");
        let polar_pairs = match recipe.path {
            Path::Blocks => angles.partition_point(|[_, sin]| sin.hi < POLAR_SINE),
            Path::Lanes if least_sine * (recipe.lmax + 1) as f64 >= LEAST_DIVISOR => 0,
            Path::Lanes => angles.len(),
        };
        Self { polar_ring, least_sine, polar_pairs, order_step: recipe.order_step }
    }
}

impl Route {
    /// The route of a quantity that was checked, or why the grid allows none.
    pub fn new(
        geometry: Geometry,
        operation: Operation,
        quantity: Quantity,
        cos_latitude: bool,
    ) -> Result<Self> {
        let Geometry { polar_ring, least_sine, polar_pairs, order_step } = geometry;
        let cos_latitude = cos_latitude && quantity.radius().is_some();
        if least_sine == 0.0 && cos_latitude && operation.integrates() {
            fail!(
                Unsupported,
                "ring {polar_ring} is on a pole, where winds times cos(latitude) say nothing of the wind; \
                 analyse the winds themselves"
            );
        }
        let can_divide = cos_latitude || polar_pairs == 0;
        let (has_scalar, components, parts): (_, _, &[GridPart]) = match quantity {
            Quantity::Scalar => (true, 1, &SEPARATE[..1]),
            Quantity::ScalarDerivatives { .. } if can_divide => (true, 2, &SCALAR_DERIVATIVES),
            Quantity::ScalarDerivatives { .. } => (true, 3, &SEPARATE),
            Quantity::WindDerivatives { .. } if least_sine == 0.0 && !cos_latitude => fail!(
                Unsupported,
                "ring {polar_ring} is on a pole, where the eastward derivative of a wind is infinite; \
                 take the winds and their derivatives times cos(latitude)"
            ),
            Quantity::WindDerivatives { .. } => (false, 2, &WIND_DERIVATIVES),
            _ => (false, 2, &SEPARATE[..2]),
        };
        let derivative_factor = order_step as f64 / quantity.radius().unwrap_or(1.0);
        let (spin, gradient_pairs) =
            (quantity.spin(), if components == 3 { polar_pairs } else { usize::MAX });
        Ok(Self { has_scalar, spin, components, parts, cos_latitude, gradient_pairs, derivative_factor })
    }

    /// How an array comes of the components on one ring pair.
    pub fn part_on(&self, part: GridPart, pair: usize) -> GridPart {
        if part.component == EASTWARD && pair >= self.gradient_pairs {
            derivative(part.array, 0)
        } else {
            part
        }
    }

    pub fn spin_of(&self, component: usize) -> usize {
        if self.has_scalar && component == 0 { 0 } else { self.spin }
    }

    /// The component that the first (0) or second (1) series of the spin is, unless it is not needed.
    pub fn spin_component(&self, series: usize) -> Option<usize> {
        (self.components + series).checked_sub(2).filter(|&component| self.spin_of(component) > 0)
    }

    /// Whether a component's grid values are times the cosine of the latitude.
    pub fn is_scaled(&self, component: usize) -> bool {
        self.cos_latitude && self.spin_of(component) > 0
    }

    /// What takes the derivative of a component's grid values by the angle along a ring to that which is wanted.
    pub fn derivative_factor(&self, sin: f64) -> f64 {
        if self.cos_latitude { self.derivative_factor } else { self.derivative_factor / sin }
    }
}
