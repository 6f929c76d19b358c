//! Copying between the circle of a ring and the caller's array, on a grid whose points are in another order.
#![allow(unsafe_code)]

use super::Points;
use crate::base::shared::{Shared, Source};
use crate::grid::{Grid, PointOrder};
use crate::kernel::Real;
use crate::spectrum::series::ComplexPart;

/// Whether the columns that repeat earlier ones take part in a transform. In analysis they have no weight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    Count,
    Ignored,
}

#[derive(Clone, Copy)]
pub struct Reordering<'a> {
    grid: &'a Grid,
    repeats: Repeats,
}

impl<'a> Reordering<'a> {
    /// `None` if each ring holds just its circle.
    pub fn new(grid: &'a Grid, repeats: Repeats) -> Option<Self> {
        (grid.point_order() != PointOrder::Eastward).then_some(Self { grid, repeats })
    }

    /// Calls `visit` with each point of a ring: its index on the circle, or none if it is ignored, and its first
    /// scalar in the array.
    #[inline(always)]
    fn for_each_point(&self, points: &Points, ring: usize, mut visit: impl FnMut(Option<usize>, usize)) {
        let PointOrder::Columns { circle, step } = self.grid.point_order() else {
            // In NESTED order there are no gaps between the rings, so all points count from the first.
            return self
                .grid
                .for_each_nested(ring, |index, point| visit(Some(index), points.index(0, point)));
        };
        let mut index = 0;
        for point in 0..self.grid.ring_list()[ring].len {
            let counts = point < circle || self.repeats == Repeats::Count;
            visit(counts.then_some(index), points.index(ring, point));
            index = if index + step < circle { index + step } else { index + step - circle };
        }
    }

    /// The transpose of [`Self::scatter`].
    pub fn gather<T: Real>(
        &self,
        points: &Points,
        input: Source<T>,
        ring: usize,
        part: ComplexPart,
        circle: &mut [T],
    ) {
        circle.fill(T::zero());
        self.for_each_point(points, ring, |index, first| {
            if let Some(index) = index {
                circle[index] += input.at(first + part as usize);
            }
        });
    }

    /// Writes one part of every point of a ring.
    ///
    /// # Safety
    /// Nothing else may touch those points of the array meanwhile.
    pub unsafe fn scatter<T: Real>(
        &self,
        points: &Points,
        output: &Shared<T>,
        ring: usize,
        part: ComplexPart,
        circle: &[T],
    ) {
        self.for_each_point(points, ring, |index, first| {
            // SAFETY: the point is the caller's.
            unsafe {
                output.part(first + part as usize, 1)[0] = index.map_or(T::zero(), |index| circle[index])
            };
        });
    }
}
