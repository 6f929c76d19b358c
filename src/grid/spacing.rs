//! Equally spaced rings that go on over both poles with the same spacing.

use std::f64::consts::PI;

use super::{Equiangular, Grid, Kind};

/// How far a ring may lie from its place, in radians.
pub(super) const PLACED: f64 = 1e-12;

/// The distance from a pole to the nearest ring. Its value counts halves of the spacing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    None = 0,
    Half = 1,
    Whole = 2,
}

impl Gap {
    /// The northern and the southern gap in every combination.
    pub(super) fn pairs() -> impl Iterator<Item = [Self; 2]> {
        const ALL: [Gap; 3] = [Gap::None, Gap::Half, Gap::Whole];
        ALL.into_iter().flat_map(|north| ALL.map(|south| [north, south]))
    }

    /// The number of spacings round a great circle through the poles. Ring i, counted from the north, lies at
    /// θ = π (2i + northern gap) over this.
    pub fn meridian(nlat: usize, [north, south]: [Self; 2]) -> usize {
        2 * (nlat - 1) + north as usize + south as usize
    }

    /// The colatitude of ring `i`, counted from the north.
    pub(super) fn colatitude(nlat: usize, gaps: [Self; 2], i: usize) -> f64 {
        PI * (2 * i + gaps[0] as usize) as f64 / Self::meridian(nlat, gaps) as f64
    }
}

impl Grid {
    /// The northern and the southern gap, if the rings are equally spaced and both are one of the three.
    pub(crate) fn gaps(&self) -> Option<[Gap; 2]> {
        let nlat = self.rings.len();
        match self.kind {
            Kind::Equiangular(Equiangular::Poles) => Some([Gap::None, Gap::None]),
            Kind::Equiangular(Equiangular::Midpoints) => Some([Gap::Half, Gap::Half]),
            Kind::Equiangular(Equiangular::DriscollHealy) => Some([Gap::None, Gap::Whole]),
            Kind::EquallySpaced => Gap::pairs().find(|&gaps| {
                [0, nlat - 1].into_iter().all(|i| {
                    (self.rings[self.northern_rank(i)].colatitude() - Gap::colatitude(nlat, gaps, i)).abs()
                        < PLACED
                })
            }),
            _ => None,
        }
    }

    /// The bytes of the matrix that analysis needs on equally spaced rings with other gaps.
    pub(crate) fn resampling_bytes(&self) -> usize {
        let has_matrix = self.kind == Kind::EquallySpaced && self.gaps().is_none();
        if has_matrix { self.rings.len().saturating_pow(2).saturating_mul(size_of::<f64>()) } else { 0 }
    }

    /// The number of rings north of a ring, in a grid that was made from north to south. It is its own inverse.
    pub(crate) fn northern_rank(&self, ring: usize) -> usize {
        if self.reversed { self.rings.len() - 1 - ring } else { ring }
    }
}
