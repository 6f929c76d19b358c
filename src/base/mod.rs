//! What every layer needs: errors, size limits, fallible allocation and extended precision.

pub mod access;
pub mod aligned;
pub mod cis;
pub mod error;
pub mod extended;
pub mod float;
mod launcher;
pub mod limits;
pub mod machine;
pub mod memory;
pub mod per_thread;
pub mod real;
pub mod reuse;
pub mod shared;
mod spawn;
#[cfg(test)]
pub mod test_allocator;
pub mod threads;
pub mod timers;
pub mod trig;
