//! Checks that code from a file is a matrix, and run backwards its transpose.
//!
//! `Program::new` checks only bounds. Code within bounds could still read what an earlier call left in the scratch,
//! leave rows of the result unwritten, or give results that depend on the order of a kernel's loops.

use crate::base::error::{Result, require};
use crate::base::memory;
use crate::kernel::FRESH;
use crate::kernel::program::{Code, Step};

/// For each variable, twice the number of the last step that named it, plus 1 if it holds a value.
struct Variables(Vec<usize>);

impl Variables {
    /// Notes that step `number`, counted from 1, finds a variable full or empty and leaves it so. No step may name a
    /// variable twice.
    fn visit(&mut self, variable: u32, number: usize, finds_full: bool, leaves_full: bool) -> bool {
        self.0.get_mut(variable as usize).is_some_and(|state| {
            let before = std::mem::replace(state, 2 * number + usize::from(leaves_full));
            before / 2 != number && (before % 2 == 1) == finds_full
        })
    }
}

/// Follows one step, or gives up at its first fault.
fn follow(
    code: &Code,
    step: &Step,
    number: usize,
    variables: &mut Variables,
    written: &mut [bool],
) -> Option<()> {
    let list = |offset: u32, len: u32| code.indices.get(offset as usize..)?.get(..len as usize);
    let (sources, targets) = (list(step.source, step.inner)?, list(step.target, step.rows)?);
    let reads =
        sources.iter().all(|&source| variables.visit(source & !FRESH, number, true, source & FRESH == 0));
    let writes = match step.start {
        Some(start) => list(start, step.rows)?.iter().zip(targets).all(|(&start, &target)| {
            variables.visit(start, number, true, true)
                && (target == start || variables.visit(target, number, false, true))
        }),
        None => targets.iter().enumerate().all(|(i, &row)| {
            row.checked_sub(targets[0]) == Some(i as u32)
                && written.get_mut(row as usize).is_some_and(|done| !std::mem::replace(done, true))
        }),
    };
    (reads && writes).then_some(())
}

/// `code.rows` and `code.cols` are those of the recipe; all else may be anything.
pub fn check(code: &Code) -> Result<()> {
    // Each variable after the input is some step's target, so the file's length bounds the scratch.
    let (count, most) = (code.variables, (code.cols + code.indices.len()).min(FRESH as usize));
    require!(
        (code.cols..=most).contains(&count),
        "a table has {count} variables; it can have {} to {most}",
        code.cols
    );
    let mut variables =
        Variables(memory::collect((0..count).map(|variable| usize::from(variable < code.cols)))?);
    let mut written = memory::filled(code.rows, false)?;
    for (position, step) in code.steps.iter().enumerate() {
        require!(
            follow(code, step, position + 1, &mut variables, &mut written).is_some(),
            "step {position} of a table has an index that is out of bounds or out of order"
        );
    }
    require!(
        variables.0.iter().all(|state| state % 2 == 0),
        "a table has a value whose last use is not marked"
    );
    require!(written.iter().all(|&done| done), "a table leaves a row of its result unwritten");
    Ok(())
}
