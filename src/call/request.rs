//! The arguments of a call.

use super::quantity::Quantity;
use crate::arrays::{Footprint, Stages};
use crate::base::error::{Result, require};
use crate::base::shared::{Shared, Source};
use crate::options::Operation;

/// The most inputs or outputs of a call.
pub const MOST_ARRAYS: usize = 4;

/// The caller's arrays, in the order in which their [`Quantity`] names them.
#[derive(Clone, Copy)]
pub struct Data<'a, T> {
    pub inputs: [Option<Source<'a, T>>; MOST_ARRAYS],
    pub outputs: [Option<Shared<'a, T>>; MOST_ARRAYS],
}

impl<'a, T> Data<'a, T> {
    pub const NONE: Self = Self { inputs: [const { None }; _], outputs: [const { None }; _] };

    /// For at most [`MOST_ARRAYS`] of each.
    pub fn new(
        inputs: impl IntoIterator<Item = &'a [T]>,
        outputs: impl IntoIterator<Item = &'a mut [T]>,
    ) -> Self {
        let mut data = Self::NONE;
        data.inputs.iter_mut().zip(inputs).for_each(|(array, input)| *array = Some(Source::new(input)));
        data.outputs.iter_mut().zip(outputs).for_each(|(array, output)| *array = Some(Shared::new(output)));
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
        for (index, input) in inputs.iter().enumerate() {
            let (len, needed) = (input.len(), read.extent);
            require!(len >= needed, "input {index} has {len} scalars; it must have at least {needed}");
        }
        let mut data = Self::new(inputs.iter().copied(), []);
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
}

/// How much of a transform a call does.
#[derive(Clone, Copy)]
pub struct Extent<'a> {
    pub stages: Stages<'a>,
    /// Higher degrees count as 0, and are set to 0.
    pub top_degree: usize,
}

impl Extent<'_> {
    pub const WHOLE: Self = Self { stages: Stages::Both, top_degree: usize::MAX };
}

/// What a caller asks for.
#[derive(Clone, Copy)]
pub struct Request<'a, T> {
    pub operation: Operation,
    pub quantity: Quantity,
    pub nfields: usize,
    pub data: Data<'a, T>,
}

impl<'a, T> Request<'a, T> {
    /// The request on lists of arrays, if the quantity has so many.
    pub fn of_lists(
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        inputs: &[&'a [T]],
        outputs: &'a mut [&mut [T]],
    ) -> Result<Self> {
        quantity.check_counts(operation, [inputs.len(), outputs.len()])?;
        let data = Data::new(inputs.iter().copied(), outputs.iter_mut().map(|output| &mut **output));
        Ok(Self { operation, quantity, nfields, data })
    }

    /// Checks the quantity, and each array against the length of an input or an output.
    pub fn check(&self, lmax: usize, [from, to]: [usize; 2], stages: &Stages) -> Result<()> {
        self.quantity.check(self.operation, lmax)?;
        let [read, written] = match stages {
            Stages::Both => self.operation.ordered("coefficients", "grid values"),
            Stages::Legendre(_) | Stages::Order(_) => {
                self.operation.ordered("coefficients", "Fourier coefficients")
            }
            Stages::Fourier(_) => self.operation.ordered("Fourier coefficients", "grid values"),
        };
        let nfields = self.nfields;
        let inputs = self.data.inputs.iter().flatten().map(|input| ("input", read, input.len(), from));
        let outputs = self.data.outputs.iter().flatten().map(|output| ("output", written, output.len(), to));
        let fields = if nfields == 1 { "field" } else { "fields" };
        for (side, what, len, needed) in inputs.chain(outputs) {
            require!(
                len == needed,
                "the {side} length is {len}; the {what} of {nfields} {fields} are {needed} scalars"
            );
        }
        Ok(())
    }
}
