//! A matrix as a straight-line program of small products, and the loops that run it.
//!
//! The program works on numbered variables, each a row of a panel. The input is in the first variables. A step
//! either interpolates, `variable[target[i]] = variable[start[i]] + Σ entry(i, j) · variable[source[j]]`, or writes
//! rows of the result, `out[target[i]] = Σ entry(i, j) · variable[source[j]]`. Run backwards with each step
//! transposed, the same program applies the transposed matrix.

mod code;
mod prefetch;
mod run;
mod store;

use std::ops::Deref;

pub use self::code::{Code, Step};
pub use self::prefetch::NextProgram;
pub use self::run::Run;
pub use self::store::{Entries, Store, StoredEntries};
use super::Direction;
use crate::base::error::{Result, fail};
use crate::base::real::Scalar;

/// Code whose every index is known to be in bounds, with its entries.
pub struct Program<T> {
    code: Code,
    entries: Entries<T>,
    /// The largest `rows + inner` of a step.
    widest: usize,
    /// The most rows of the result that a step with any entries writes.
    tallest: usize,
    /// Whether the entries lie in the order of the steps.
    in_order: bool,
}

impl<T: Scalar> Program<T> {
    /// Checks the bounds that the kernels rely on.
    pub fn new(code: Code, entries: Entries<T>) -> Result<Self> {
        if !code.is_in_bounds(entries.deref().as_ref().len()) {
            fail!(Internal, "a table has an index that is out of bounds");
        }
        let widest =
            code.steps.iter().map(|step| step.rows as usize + step.inner as usize).max().unwrap_or(0);
        let in_order = code.steps.iter().filter(|step| step.size() > 0).is_sorted_by_key(|step| step.entries);
        let results = code.steps.iter().filter(|step| step.start.is_none() && step.size() > 0);
        let tallest = results.map(|step| step.rows as usize).max().unwrap_or(0);
        Ok(Self { code, entries, widest, tallest, in_order })
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn entries(&self) -> &[T] {
        self.entries.deref().as_ref()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.entries()) + size_of_val(&self.code.steps[..]) + size_of_val(&self.code.indices[..])
    }

    /// The step to run at position `position`, if there is one.
    fn step(&self, position: usize, direction: Direction) -> Option<&Step> {
        let steps = &self.code.steps;
        match direction {
            Direction::Forward => steps.get(position),
            Direction::Transposed => steps.get(steps.len().wrapping_sub(position + 1)),
        }
    }
}
