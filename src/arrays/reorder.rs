//! The points of a ring, on a grid that has them in another order than that of its FFT.

use crate::grid::{Grid, PointOrder};
use crate::options::Operation;

#[derive(Clone, Copy)]
pub struct Reordering<'a> {
    grid: &'a Grid,
    /// Whether the columns that repeat earlier ones take part. In analysis they have no weight.
    has_repeats: bool,
}

impl<'a> Reordering<'a> {
    /// `None` if each ring holds just its circle.
    pub fn new(grid: &'a Grid, operation: Operation) -> Option<Self> {
        (grid.point_order() != PointOrder::Eastward)
            .then_some(Self { grid, has_repeats: !operation.integrates() })
    }

    /// Calls `visit` with each point of a ring: its index on the circle, or none if it is ignored, and the ring and
    /// the point at which the array has it.
    pub fn for_each_point(&self, ring: usize, mut visit: impl FnMut(Option<usize>, usize, usize)) {
        let PointOrder::Columns { circle, step } = self.grid.point_order() else {
            // In NESTED order there are no gaps between the rings, so all points count from the first.
            return self.grid.for_each_nested(ring, |index, point| visit(Some(index), 0, point));
        };
        let mut index = 0;
        for point in 0..self.grid.ring_list()[ring].len {
            visit((point < circle || self.has_repeats).then_some(index), ring, point);
            index = if index + step < circle { index + step } else { index + step - circle };
        }
    }
}
