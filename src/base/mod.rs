//! What every layer needs: errors, size limits, fallible allocation and extended precision.

pub mod access;
pub mod aligned;
pub mod error;
pub mod extended;
pub mod float;
mod launcher;
pub mod limits;
pub mod machine;
pub mod memory;
mod openmp;
pub mod real;
pub mod reuse;
pub mod shared;
mod spawn;
pub mod team;
#[cfg(test)]
pub mod test_allocator;
pub mod threads;
pub mod timers;
pub mod trig;
