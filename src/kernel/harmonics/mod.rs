//! Real harmonics at Cartesian points, with a point in each lane: their [`values`], and [`sums`] of them over the
//! harmonics or over the points. All work in double precision, and check their own bounds.

mod drain;
mod radial;
pub mod sums;
pub mod values;
mod walk;

use std::mem::MaybeUninit;

pub use self::walk::HarmonicStep;
use self::walk::row_vectors;
use super::isa::simd::Simd;
use crate::base::real::Scalar;
use crate::options::Radial;

/// The doubles of the widest vector.
pub const MOST_LANES: usize = 8;

/// The harmonics up to one degree, at some points.
pub struct PointHarmonics<'a, T> {
    pub lmax: usize,
    pub radial: Radial,
    /// Degree after degree, with the orders from 0.
    pub steps: &'a [HarmonicStep],
    pub points: &'a [[T; 3]],
    /// [`rows_len`] doubles, from the start of a cache line, unless the kernel says that it needs none.
    pub rows: &'a mut [f64],
}

/// The scratch of the recurrence, and as much again for each component of the gradients.
pub fn rows_len(lmax: usize) -> usize {
    4 * row_vectors(lmax) * MOST_LANES
}

impl<T> PointHarmonics<'_, T> {
    fn count(&self) -> usize {
        (self.lmax + 1) * (self.lmax + 1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn checked_steps(&self) -> *const HarmonicStep {
        assert!(2 * self.steps.len() == self.count() + self.lmax + 1);
        self.steps.as_ptr()
    }

    #[cfg_attr(optimised, inline(always))]
    fn checked_rows<D>(&mut self) -> *mut D {
        let rows = self.rows.as_mut_ptr().cast::<D>();
        assert!(self.rows.len() >= rows_len(self.lmax) && rows.is_aligned());
        rows
    }
}

/// Each of the `N` scalars of `count` items, with an item in each lane. Spare lanes repeat the last.
#[cfg_attr(optimised, inline(always))]
unsafe fn gather<D: Simd<Scalar = f64>, T: Scalar, const N: usize>(
    items: *const [T; N],
    count: usize,
) -> [D; N] {
    let mut vectors = [D::zero(); N];
    if count == 1 {
        for axis in 0..N {
            vectors[axis] = D::splat((*items)[axis].widen());
        }
        return vectors;
    }
    let (mut items, mut padded) = (items, [MaybeUninit::<[T; N]>::uninit(); MOST_LANES]);
    if count < D::LANES {
        for lane in 0..D::LANES {
            padded[lane].write(*items.add(lane.min(count - 1)));
        }
        items = padded.as_ptr().cast();
    }
    for axis in 0..N {
        let mut lanes = [0.0; MOST_LANES];
        for lane in 0..D::LANES {
            lanes[lane] = (*items.add(lane))[axis].widen();
        }
        vectors[axis] = D::load(lanes.as_ptr());
    }
    vectors
}

/// Writes the first `count` lanes, `stride` scalars apart.
#[cfg_attr(optimised, inline(always))]
unsafe fn scatter<D: Simd<Scalar = f64>, T: Scalar>(vector: D, count: usize, to: *mut T, stride: usize) {
    let mut lanes = [0.0; MOST_LANES];
    vector.store(lanes.as_mut_ptr());
    for lane in 0..D::LANES {
        if lane < count {
            *to.add(lane.wrapping_mul(stride)) = T::narrow(lanes[lane]);
        }
    }
}
