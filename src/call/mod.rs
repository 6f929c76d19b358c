//! What a caller asks for, and the form in which both paths get it.
//!
//! A [`Request`] is a whole batch, as the caller gave it. The engine cuts it into **passes** of a few fields, and hands
//! each to a path as a [`Call`].

mod factors;
mod quantity;
mod request;
mod route;

use std::ops::Range;

pub use self::factors::{Factors, Scale};
pub use self::quantity::Quantity;
pub use self::request::{Data, Extent, MOST_ARRAYS, Request};
pub use self::route::{EASTWARD, Geometry, GridArray, Route};
use crate::arrays::{ComplexPart, FieldLayout, Points, RealField, Stages};
use crate::base::shared::{Shared, Source};
use crate::grid::{Analysis, Grid};
use crate::kernel::{Kernels, Real};
use crate::recipe::Recipe;

/// One pass of a request that was checked. Nothing in it can fail.
#[derive(Clone, Copy)]
pub struct Call<'a, T: Real> {
    pub grid: &'a Grid,
    pub kernels: &'static Kernels<T>,
    pub recipe: &'a Recipe,
    /// The blocks of its Legendre stage, ascending.
    pub blocks: &'a [usize],
    pub factors: &'a Factors<T>,
    /// For each degree, what takes the caller's coefficients of a spin to its E and B. They are set only where the
    /// spin becomes scalar series.
    pub spin_factors: &'a [f64],
    pub route: &'a Route,
    pub stages: Stages<'a>,
    /// At most `lmax`.
    pub top_degree: usize,
    pub data: &'a Data<'a, T>,
    /// Where the arrays have the pass's first field, from which its fields count.
    pub coefficients: FieldLayout<'a>,
    pub points: Points<'a>,
    pub first_field: usize,
    pub fields: usize,
    /// The fields of the whole batch, which tell what the caches hold.
    pub batch: usize,
    pub part: ComplexPart,
}

impl<'a, T: Real> Call<'a, T> {
    /// The call on some of its fields.
    pub fn of_fields(&self, fields: Range<usize>) -> Self {
        Self {
            coefficients: self.coefficients.field(fields.start),
            points: self.points.field(fields.start),
            first_field: self.first_field + fields.start,
            fields: fields.len(),
            ..*self
        }
    }

    pub fn makes_grid(&self) -> bool {
        self.route.operation.makes_grid()
    }

    /// The wave of a call on one order.
    pub fn order(&self) -> Option<usize> {
        if let Stages::Order(spectra) = self.stages { Some(spectra.orders[0]) } else { None }
    }

    /// The waves of a block that the arrays have.
    pub fn waves_of(&self, block: usize) -> Range<usize> {
        self.order().map_or_else(|| self.recipe.waves_of(block), |wave| wave..wave + 1)
    }

    /// The waves that are not above the top degree.
    pub fn waves(&self) -> Range<usize> {
        let Recipe { lmax, waves, order_step, .. } = *self.recipe;
        0..if self.top_degree == lmax { waves } else { waves.min(self.top_degree / order_step + 1) }
    }

    /// A **slot** is one component of one field.
    pub fn slot(&self, field: usize, component: usize) -> usize {
        field * self.route.components + component
    }

    pub fn slots(&self) -> usize {
        self.fields * self.route.components
    }

    /// The field and the component of each slot.
    pub fn each_slot(&self) -> impl Iterator<Item = (usize, usize)> + Send + use<T> {
        let components = self.route.components;
        (0..self.fields).flat_map(move |field| (0..components).map(move |component| (field, component)))
    }

    /// The number of waves of a component that are stored on a ring pair between the stages. Resampling fills every
    /// cell, and a caller's own values need not be negligible near the poles.
    pub fn live_waves(&self, pair: usize, component: usize) -> usize {
        let has_all =
            self.route.analysis == Some(Analysis::Resampled) || matches!(self.stages, Stages::Fourier(_));
        let live = if has_all {
            self.recipe.waves
        } else {
            self.recipe.live_waves(pair, self.route.spin_of(component))
        };
        // A block that has the top degree among its orders is stored whole.
        if self.top_degree < self.recipe.lmax {
            live.min(self.waves().end.next_multiple_of(self.recipe.block_size))
        } else {
            live
        }
    }

    pub fn real_field(&self, field: usize) -> RealField<'a> {
        RealField { layout: self.coefficients.field(field), part: self.part }
    }

    pub fn input(&self, array: usize) -> Source<'a, T> {
        self.data.inputs[array].expect("the call has all its inputs")
    }

    pub fn output(&self, array: usize) -> Shared<'a, T> {
        self.data.outputs[array].expect("the call has all its outputs")
    }

    /// The address of an array of grid values.
    pub fn grid_address(&self, array: usize) -> usize {
        if self.makes_grid() { self.output(array).address() } else { self.input(array).address() }
    }

    /// The address of an array of coefficients.
    pub fn coefficient_address(&self, array: usize) -> usize {
        if self.makes_grid() { self.input(array).address() } else { self.output(array).address() }
    }
}
