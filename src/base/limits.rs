//! The largest sizes accepted. They keep every index product inside 63 bits and every LAPACK
//! dimension inside 31, and they are checked before anything large is allocated.

use super::error::{Result, fail};

/// Degree or order.
pub const DEGREE: usize = 1 << 18;
/// Degree of harmonics at Cartesian points. Their sums form P(l,m) / P(m,m), which reaches 10²⁰⁹ here.
pub const CARTESIAN_DEGREE: usize = 1000;
/// Rings of a grid.
pub const RINGS: usize = 1 << 20;
/// Points of one ring.
pub const RING_POINTS: usize = 1 << 24;
/// Points of a grid.
pub const GRID_POINTS: u64 = 1 << 38;
/// Points of a scattered grid.
pub const SCATTERED_POINTS: usize = (1 << 31) - 1;
/// Rows or columns of a matrix.
pub const MATRIX_SIDE: usize = 1 << 24;
/// Parts of a partition, and so ranks of a communicator.
pub const PARTS: usize = 1 << 24;
/// Threads of one plan.
pub const THREADS: usize = 4096;

/// Refuses a `value` above `limit`, naming the argument.
pub fn check(name: impl std::fmt::Display, value: usize, limit: usize) -> Result<()> {
    if value > limit {
        fail!(TooLarge, "{name} is {value}; it must be at most {limit}");
    }
    Ok(())
}
