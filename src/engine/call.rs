//! The arguments of a call, and what stays the same over its fields.

use std::ops::Range;

use super::arrays::{Arrays, CoefficientArrays, Footprint};
use super::route::Route;
use super::team::Team;
use super::{Engine, Operation, Quantity};
use crate::base::error::{Result, fail, require};
use crate::base::shared::{Shared, Source};
use crate::kernel::Real;
use crate::spectrum::Spectrum;
use crate::spectrum::series::ComplexPart;
use crate::stage::legendre::resample::Resampler;
use crate::stage::legendre::series::SpinFactors;
use crate::stage::legendre::task::Scale;
use crate::stage::points::Points;

/// The most inputs or outputs of a call.
pub const MOST_ARRAYS: usize = 4;

/// The caller's arrays, in the order in which their [`Quantity`] names them.
pub struct Data<'a, T> {
    pub inputs: [Option<Source<'a, T>>; MOST_ARRAYS],
    pub outputs: [Option<Shared<'a, T>>; MOST_ARRAYS],
}

impl<'a, T> Data<'a, T> {
    pub const NONE: Self = Self { inputs: [const { None }; _], outputs: [const { None }; _] };

    pub fn of_slices([a, b]: [Option<&'a [T]>; 2], [c, d]: [Option<&'a mut [T]>; 2]) -> Self {
        Self {
            inputs: [a.map(Source::new), b.map(Source::new), None, None],
            outputs: [c.map(Shared::new), d.map(Shared::new), None, None],
        }
    }

    /// For at most [`MOST_ARRAYS`] of each.
    pub fn of_lists(inputs: &[&'a [T]], outputs: &'a mut [&mut [T]]) -> Self {
        let mut data = Self::NONE;
        for (index, input) in inputs.iter().enumerate() {
            data.inputs[index] = Some(Source::new(input));
        }
        for (index, output) in outputs.iter_mut().enumerate() {
            data.outputs[index] = Some(Shared::new(output));
        }
        data
    }

    /// For outputs that lie between each other, from the scalars `starts` of one slice on.
    #[allow(unsafe_code)]
    pub fn within(
        [read, written]: [Footprint; 2],
        inputs: &[&'a [T]],
        output: &'a mut [T],
        starts: &[usize],
    ) -> Result<Self> {
        let mut data = Self::NONE;
        for (index, input) in inputs.iter().enumerate() {
            let (len, needed) = (input.len(), read.extent);
            require!(len >= needed, "input {index} has {len} scalars; it must have at least {needed}");
            data.inputs[index] = Some(Source::new(input));
        }
        let (base, len, needed) = (output.as_mut_ptr(), output.len(), written.extent);
        for (index, &start) in starts.iter().enumerate() {
            require!(
                start <= len && needed <= len - start,
                "output {index} starts at scalar {start} of {len}; it needs {needed} from there on"
            );
            for (other, &other_start) in starts[..index].iter().enumerate() {
                let is_apart = written.is_apart(&written, start.abs_diff(other_start));
                require!(is_apart, "output {index} overlaps output {other}; they must be apart");
            }
            // SAFETY: it lies in the slice, which is borrowed exclusively, and shares no scalar with another output.
            data.outputs[index] = Some(unsafe { Shared::from_raw(base.add(start), needed) });
        }
        Ok(data)
    }

    /// The same arrays, for a shorter time.
    ///
    /// # Safety
    /// As for [`Shared::lend`].
    #[allow(unsafe_code)]
    pub unsafe fn lend(&self) -> Data<'_, T>
    where
        T: Copy,
    {
        Data {
            inputs: self.inputs,
            // SAFETY: the caller's.
            outputs: self
                .outputs
                .each_ref()
                .map(|output| output.as_ref().map(|output| unsafe { output.lend() })),
        }
    }
}

/// What a caller asks for.
pub struct Request<'a, T> {
    pub operation: Operation,
    pub quantity: Quantity,
    pub nfields: usize,
    pub data: Data<'a, T>,
}

impl<T> Request<'_, T> {
    /// Checks a request for both stages.
    pub fn check(&self, spectrum: &Spectrum, arrays: &Arrays) -> Result<()> {
        self.quantity.check(self.operation, spectrum.lmax)?;
        self.check_lengths(arrays.lengths(self.operation, self.nfields)?)
    }

    /// Checks each array against the length of an input or an output.
    pub fn check_lengths(&self, lengths: [usize; 2]) -> Result<()> {
        let nfields = self.nfields;
        if let Some(WrongLength { side, len, needed }) = self.wrong_length(lengths) {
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
        let inputs = self.data.inputs.iter().flatten().map(|input| WrongLength {
            side: "input",
            len: input.len(),
            needed: from,
        });
        let outputs = self.data.outputs.iter().flatten().map(|output| WrongLength {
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
    /// What takes the place of quadrature weights on equally spaced rings.
    Resampled(&'a Resampler),
}

/// A request that was checked, with all that it needs. Nothing in it can fail but the exchange.
pub struct Call<'a, T: Real> {
    pub engine: &'a Engine<T>,
    pub coefficients: &'a CoefficientArrays,
    pub points: Points<'a>,
    pub team: Team<'a, T>,
    pub operation: Operation,
    pub route: Route,
    pub nfields: usize,
    pub data: &'a Data<'a, T>,
    /// The factor for each degree of a scalar.
    pub(super) scale: &'a Scale<T>,
    pub(super) spin_factors: SpinFactors<'a>,
    pub(super) weighting: Weighting<'a>,
    /// Whether even the cells on which a block is negligible are stored.
    pub stores_all: bool,
}

impl<'a, T: Real> Call<'a, T> {
    /// The number of waves of a component that are stored on a ring pair between the stages.
    pub fn live_waves(&self, pair: usize, component: usize) -> usize {
        let recipe = &self.engine.recipe;
        if self.stores_all { recipe.waves } else { recipe.live_waves(pair, self.route.spin_of(component)) }
    }

    pub fn input(&self, array: usize) -> Source<'a, T> {
        self.data.inputs[array].expect("the call has all its inputs")
    }

    pub fn output(&self, array: usize) -> &'a Shared<'a, T> {
        self.data.outputs[array].as_ref().expect("the call has all its outputs")
    }

    /// The address of an array of grid values, or of coefficients.
    pub(super) fn address(&self, is_grid: bool, array: usize) -> usize {
        if is_grid == self.operation.makes_grid() {
            self.output(array).pointer(0, 0).addr()
        } else {
            self.input(array).pointer(0, 0).addr()
        }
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
    pub fn slot(&self, field: usize, component: usize) -> Slot {
        Slot { index: (field - self.fields.start) * self.components + component, field, component }
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + Send {
        self.fields
            .clone()
            .flat_map(move |field| (0..self.components).map(move |component| self.slot(field, component)))
    }
}
