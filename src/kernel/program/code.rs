//! The steps of a program, as plain data.

use crate::kernel::FRESH;

/// One product of a program. The lists are offsets into [`Code::indices`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The offset of the row-major `rows` x `inner` entries.
    pub entries: usize,
    pub rows: u32,
    pub inner: u32,
    /// `inner` variables. [`FRESH`] marks those that no later step reads.
    pub source: u32,
    /// `rows` variables, or consecutive rows of the result if there is no `start`.
    pub target: u32,
    /// `rows` variables. One that no later step reads is also the target.
    pub start: Option<u32>,
}

impl Step {
    pub(super) fn size(&self) -> usize {
        self.rows as usize * self.inner as usize
    }
}

/// All of a program but its entries, as plain data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub rows: usize,
    pub cols: usize,
    pub variables: usize,
    pub steps: Vec<Step>,
    pub indices: Vec<u32>,
}

impl Code {
    /// Whether every index is in bounds, given the number of entries. The kernels rely on it.
    pub(super) fn is_in_bounds(&self, entry_count: usize) -> bool {
        let within = |offset: u32, len: u32, bound: usize| {
            let list = self.indices.get(offset as usize..).and_then(|rest| rest.get(..len as usize));
            list.is_some_and(|list| list.iter().all(|index| ((index & !FRESH) as usize) < bound))
        };
        let is_sound = |step: &Step| {
            let size = (step.rows as usize).checked_mul(step.inner as usize);
            size.and_then(|size| size.checked_add(step.entries)).is_some_and(|end| end <= entry_count)
                && within(step.source, step.inner, self.variables)
                && within(
                    step.target,
                    step.rows,
                    if step.start.is_some() { self.variables } else { self.rows },
                )
                && step.start.is_none_or(|start| within(start, step.rows, self.variables))
        };
        self.cols <= self.variables && self.steps.iter().all(is_sound)
    }
}
