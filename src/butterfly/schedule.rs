//! Turns the graph of a compressed matrix into a program.
//!
//! The nodes run depth-first down the tree of rows, so that the deep levels stay in cache. Values then get
//! variables as a compiler gives out registers: a variable is free after its value's last use, and a node whose
//! skeleton is not needed again works in place.

use std::cmp::Reverse;

use super::compress::GraphNode;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::kernel::FRESH;
use crate::kernel::program::{Code, Step};

const NEVER: usize = usize::MAX;

/// Orders the nodes of a `rows` x `cols` matrix that has `values` values in all, and gives them variables.
pub fn schedule(rows: usize, cols: usize, values: usize, mut nodes: Vec<GraphNode>) -> Result<Code> {
    // A node's inputs come from nodes on the same rows that were made earlier, or on rows around its own.
    nodes.sort_unstable_by_key(|node| (node.rows.start, Reverse(node.rows.end), node.entries));
    let mut last_use = memory::filled(values, NEVER)?;
    for (position, node) in nodes.iter().enumerate() {
        let skeleton = node.skeleton.iter().flat_map(|(skeleton, _)| skeleton);
        node.rest.iter().chain(skeleton).for_each(|&value| last_use[value as usize] = position);
    }
    let mut scheduler = Scheduler {
        code: Code {
            rows,
            cols,
            variables: cols,
            steps: memory::with_capacity(nodes.len() + 1)?,
            indices: Vec::new(),
        },
        variable_of: memory::collect((0..values).map(|value| value as u32))?,
        free: Vec::new(),
        last_use,
    };
    scheduler.discard_unused(0..cols)?;
    for (position, node) in nodes.iter().enumerate() {
        scheduler.emit(position, node)?;
    }
    scheduler.code.indices.shrink_to_fit();
    scheduler.code.steps.shrink_to_fit();
    Ok(scheduler.code)
}

struct Scheduler {
    code: Code,
    last_use: Vec<usize>,
    variable_of: Vec<u32>,
    /// The variable freed last is taken first, since it is the most likely to be in cache.
    free: Vec<u32>,
}

impl Scheduler {
    /// Stores a list of indices, unless it is the same as the one at `like`.
    fn list(&mut self, list: &[u32], like: Option<u32>) -> Result<u32> {
        let indices = &mut self.code.indices;
        if let Some(like) = like.filter(|&like| indices[like as usize..].starts_with(list)) {
            return Ok(like);
        }
        let Ok(end) = u32::try_from(indices.len() + list.len()) else {
            fail!(TooLarge, "the butterfly needs more than 2^32 indices");
        };
        memory::reserve(indices, list.len())?;
        indices.extend_from_slice(list);
        Ok(end - list.len() as u32)
    }

    /// Stores the list of a step's sources, and frees the variables of those that are read for the last time.
    fn sources(&mut self, values: &[u32], position: usize) -> Result<u32> {
        memory::reserve(&mut self.free, values.len())?;
        let list = memory::collect(values.iter().map(|&value| {
            let variable = self.variable_of[value as usize];
            if self.last_use[value as usize] != position {
                return variable;
            }
            self.free.push(variable);
            variable | FRESH
        }))?;
        self.list(&list, self.code.steps.last().map(|step| step.source))
    }

    /// A step of no rows reads the values that nothing else does, so that its transpose zeroes them.
    fn discard_unused(&mut self, values: std::ops::Range<usize>) -> Result<()> {
        let unused = values.filter(|&value| self.last_use[value] == NEVER);
        let unused = memory::collect(unused.map(|value| value as u32))?;
        if unused.is_empty() {
            return Ok(());
        }
        let source = self.sources(&unused, NEVER)?;
        memory::push(
            &mut self.code.steps,
            Step { entries: 0, rows: 0, inner: unused.len() as u32, source, target: 0, start: None },
        )
    }

    fn emit(&mut self, position: usize, node: &GraphNode) -> Result<()> {
        let (start, targets, made) = match &node.skeleton {
            None => (None, memory::collect(node.rows.clone().map(|row| row as u32))?, 0..0),
            Some((skeleton, first)) => {
                let starts = memory::collect(skeleton.iter().map(|&value| self.variable_of[value as usize]))?;
                let made = *first as usize..*first as usize + skeleton.len();
                for ((&old, &variable), new) in skeleton.iter().zip(&starts).zip(made.clone()) {
                    self.variable_of[new] = if self.last_use[old as usize] == position {
                        variable
                    } else {
                        self.free.pop().unwrap_or_else(|| {
                            self.code.variables += 1;
                            self.code.variables as u32 - 1
                        })
                    };
                }
                let targets = memory::collect(self.variable_of[made.clone()].iter().copied())?;
                (Some(self.list(&starts, None)?), targets, made)
            }
        };
        let target = self.list(&targets, start)?;
        let source = self.sources(&node.rest, position)?;
        let (rows, inner) = (targets.len() as u32, node.rest.len() as u32);
        memory::push(
            &mut self.code.steps,
            Step { entries: node.entries, rows, inner, source, target, start },
        )?;
        self.discard_unused(made)
    }
}
