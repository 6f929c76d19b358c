//! The arguments of a call, and what stays the same over its fields.

use std::ops::Range;

use super::arrays::Arrays;
use super::team::Team;
use super::{Engine, Operation, Quantity};
use crate::base::error::{Result, fail};
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::spectrum::Spectrum;
use crate::spectrum::series::ComplexPart;
use crate::stage::legendre::resample::Resampler;
use crate::stage::legendre::series::SpinFactors;
use crate::stage::legendre::task::Scale;

/// What a caller asks for. There is an input and an output for each component; a missing component of the
/// coefficients is zero, or is not wanted.
pub struct Request<'a, T> {
    pub operation: Operation,
    pub quantity: Quantity,
    pub nfields: usize,
    pub inputs: [Option<&'a [T]>; 2],
    pub outputs: [Option<&'a mut [T]>; 2],
}

impl<T> Request<'_, T> {
    /// Checks a request for both stages.
    pub fn check(&self, spectrum: &Spectrum, arrays: &Arrays) -> Result<()> {
        self.quantity.check(spectrum.lmax)?;
        let nfields = self.nfields;
        if let Some(WrongLength { side, len, needed }) =
            self.wrong_length(arrays.lengths(self.operation, nfields)?)
        {
            let is_grid = (side == "output") == self.operation.makes_grid();
            let what = if is_grid { "grid values" } else { "coefficients" };
            let fields = if nfields == 1 { "field" } else { "fields" };
            fail!(
                InvalidArgument,
                "the {side} length is {len}; the {what} of {nfields} {fields} are {needed} scalars"
            );
        }
        Ok(())
    }

    /// The first array that has not the length of an input or an output.
    pub fn wrong_length(&self, [from, to]: [usize; 2]) -> Option<WrongLength> {
        let inputs = self.inputs.iter().flatten().map(|input| WrongLength {
            side: "input",
            len: input.len(),
            needed: from,
        });
        let outputs = self.outputs.iter().flatten().map(|output| WrongLength {
            side: "output",
            len: output.len(),
            needed: to,
        });
        inputs.chain(outputs).find(|array| array.len != array.needed)
    }
}

pub struct WrongLength {
    /// "input" or "output".
    pub side: &'static str,
    pub len: usize,
    pub needed: usize,
}

/// How the rings are weighted.
#[derive(Clone, Copy)]
pub enum Weighting<'a> {
    None,
    Quadrature,
    /// What takes the place of quadrature weights on a small equiangular grid.
    Resampled(&'a Resampler),
}

/// A request that was checked, with all that it needs. Nothing in it can fail but the exchange.
pub struct Call<'a, T: Real> {
    pub engine: &'a Engine<T>,
    pub arrays: &'a Arrays,
    pub team: Team<'a, T>,
    pub operation: Operation,
    pub nfields: usize,
    pub inputs: [Option<&'a [T]>; 2],
    pub outputs: [Option<Shared<'a, T>>; 2],
    /// 0 for scalars, which have one component; otherwise there are two.
    pub spin: usize,
    /// For scalars, the factor for each degree. Otherwise ones.
    pub(super) scale: &'a Scale<T>,
    pub(super) spin_factors: SpinFactors<'a>,
    pub(super) weighting: Weighting<'a>,
    /// Whether even the cells on which a block is negligible are stored.
    pub stores_all: bool,
}

impl<T: Real> Call<'_, T> {
    /// The number of orders that are stored on a ring pair between the stages.
    #[inline]
    pub fn live_orders(&self, pair: usize) -> usize {
        let recipe = &self.engine.recipe;
        if self.stores_all { recipe.mmax + 1 } else { recipe.live_orders(pair, self.spin) }
    }
}

/// The fields that go through the stages together.
#[derive(Clone)]
pub struct Pass {
    pub fields: Range<usize>,
    pub components: usize,
    pub part: ComplexPart,
}

/// One component of one field.
#[derive(Clone, Copy)]
pub struct Slot {
    /// Its index in the buffer between the stages.
    pub index: usize,
    pub field: usize,
    pub component: usize,
}

impl Pass {
    #[inline]
    pub fn slot(&self, field: usize, component: usize) -> Slot {
        Slot { index: (field - self.fields.start) * self.components + component, field, component }
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + Send {
        self.fields
            .clone()
            .flat_map(move |field| (0..self.components).map(move |component| self.slot(field, component)))
    }
}
