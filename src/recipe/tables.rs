//! The tables that a recipe gives each block.

use std::ops::Range;

use super::Recipe;
use crate::base::extended::Extended;
use crate::base::real::Scalar;
use crate::options::Method;

/// The results of a shared table are divided by cos θ and by sin θ only where they are at least this. Rounding errors
/// grow by the inverse, and next to a pole the functions of low order are large as well.
const LEAST_COSINE: f64 = 1.0 / 36.0;
const LEAST_SINE: f64 = 1.0 / 14.0;
/// Below this tolerance those errors would be most of the whole.
const LEAST_SHARED_TOLERANCE: f64 = 5e-15;

/// How the four panels of a block, one for each group and each parity of the degree, reach the ring pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Each has a table of its own, or the block has no tables.
    Separate,
    /// All use the first one's table. The other three have patches of their own next to the equator or the pole.
    Shared,
}

/// One table: P(base + parity + 2j, base) for the base order of a group, with a column for each j.
#[derive(Clone, Debug)]
pub struct TableShape {
    pub group: usize,
    pub parity: usize,
    /// Its rows are the ring pairs of the first range and then of the second.
    pub ranges: [Range<usize>; 2],
    pub columns: usize,
    /// Whether it stands in for a shared table where that cannot serve. A patch is always dense.
    pub is_patch: bool,
}

impl TableShape {
    pub fn rows(&self) -> usize {
        self.ranges[0].len() + self.ranges[1].len()
    }

    pub fn ring_pairs(&self) -> impl Iterator<Item = usize> + use<> {
        self.ranges.clone().into_iter().flatten()
    }
}

/// The ring pairs that need no patch.
pub fn unpatched(angles: &[[Extended; 2]]) -> Range<usize> {
    angles.partition_point(|[_, sin]| sin.hi < LEAST_SINE)
        ..angles.partition_point(|[cos, _]| cos.hi >= LEAST_COSINE)
}

impl Recipe {
    /// Whether a shared table would be accurate enough. In single precision it never is: rounding already sets the
    /// error there, and patches wide enough to keep it from growing cost all that sharing saves.
    pub fn allows_sharing<T: Scalar>(&self) -> bool {
        !T::SINGLE && self.tolerance >= LEAST_SHARED_TOLERANCE
    }

    /// The degrees of one parity from a group's base order on.
    pub fn columns(&self, block: usize, group: usize, parity: usize) -> usize {
        (self.lmax + 2).saturating_sub(self.base(block, group) + parity) / 2
    }

    /// The columns of a block's shared table, which reaches two degrees above `lmax`; 0 if it has none.
    pub fn merged_rows(&self, block: usize) -> usize {
        if self.blocks[block].sharing == Sharing::Shared { self.columns(block, 0, 0) + 1 } else { 0 }
    }

    /// The tables of a block, in the order in which synthesis runs them.
    pub fn tables(&self, block: usize) -> impl Iterator<Item = TableShape> + use<> {
        let count = if self.blocks[block].method == Method::Recurrence { 0 } else { 4 };
        self.shapes(block, self.blocks[block].sharing).into_iter().take(count)
    }

    /// The tables that a block would have.
    pub fn shapes(&self, block: usize, sharing: Sharing) -> [TableShape; 4] {
        let first = self.blocks[block].first_pair;
        let whole = |group: usize, parity: usize| {
            let (ranges, columns) = ([first..self.pairs, 0..0], self.columns(block, group, parity));
            TableShape { group, parity, ranges, columns, is_patch: false }
        };
        let (polar, equatorial) =
            (first..self.unpatched.start.max(first), self.unpatched.end.max(first)..self.pairs);
        let patch = |group, parity, ranges| TableShape { ranges, is_patch: true, ..whole(group, parity) };
        match sharing {
            Sharing::Separate => [whole(0, 0), whole(0, 1), whole(1, 0), whole(1, 1)],
            Sharing::Shared => [
                patch(0, 1, [0..0, equatorial.clone()]),
                patch(1, 0, [polar.clone(), 0..0]),
                patch(1, 1, [polar, equatorial]),
                TableShape { columns: self.columns(block, 0, 0) + 1, ..whole(0, 0) },
            ],
        }
    }
}
