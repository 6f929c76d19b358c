//! Where a field holds the points of a ring.

use super::Grid;

/// The order of the points in a field. The *circle* of a ring is the points that its FFT has: they run eastward
/// from its first longitude, once round the globe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PointOrder {
    /// Each ring holds its circle.
    Eastward,
    /// Point j of each ring is point j · `step` mod `circle` of its circle. So a ring can run westward, repeat its
    /// first points, or hold only some.
    Columns { circle: usize, step: usize },
    /// The NESTED order of HEALPix, which spreads each ring over the field.
    Nested,
}

impl Grid {
    pub(crate) fn point_order(&self) -> PointOrder {
        self.order
    }

    /// The number of points on a ring's circle.
    pub(crate) fn circle(&self, ring: usize) -> usize {
        match self.order {
            PointOrder::Columns { circle, .. } => circle,
            PointOrder::Eastward | PointOrder::Nested => self.rings[ring].len,
        }
    }
}
