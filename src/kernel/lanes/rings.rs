//! Between the FFT's work array, whose lanes are rings, and rings whose points follow one another.

use super::fft::LaneFft;
use super::{LaneKernels, MOST_LANES};
use crate::base::real::Scalar;
use crate::kernel::Stores;
use crate::kernel::isa::hints::fence;
use crate::kernel::isa::simd::Simd;

/// Something for each northern ring of a strip, and for each southern one.
pub type ByRing<T> = [[T; MOST_LANES]; 2];

/// The rings of a strip.
pub struct StripRings<T> {
    pub starts: ByRing<*mut T>,
    /// In single precision, what is added to all points of a ring as they are moved: first `small`, then `large`.
    pub small: ByRing<T>,
    pub large: ByRing<T>,
    pub stores: Stores,
}

impl<T: Scalar> LaneKernels<T> {
    /// Writes the rings from the work array.
    ///
    /// # Safety
    /// The ring of each lane must be valid for the FFT's length, and nothing else may touch it meanwhile. Several
    /// lanes may have the same one.
    pub unsafe fn store_rings(&self, fft: &LaneFft<T>, work: &[T], rings: &StripRings<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.rings.forward)(fft, work.as_ptr().cast_mut(), rings)
    }

    /// Writes the work array from the rings, which it only reads. It ignores `small`.
    ///
    /// # Safety
    /// The ring of each lane must be valid for the FFT's length.
    pub unsafe fn load_rings(&self, fft: &LaneFft<T>, work: &mut [T], rings: &StripRings<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.rings.transposed)(fft, work.as_mut_ptr(), rings)
    }
}

/// Transposes the square in the first `LANES` vectors.
#[inline(always)]
unsafe fn transpose<V: Simd>(square: &mut [V; MOST_LANES]) {
    // Each round exchanges one bit of the row with the same bit of the lane.
    macro_rules! rounds {
        ($($bit:literal)*) => {$(
            if $bit < V::LANES {
                for pair in 0..V::LANES / 2 {
                    let row = 2 * pair - (pair & ($bit - 1));
                    let low = |i: usize| if i & $bit == 0 { i } else { i - $bit + V::LANES };
                    let (a, b) = (square[row], square[row + $bit]);
                    (square[row], square[row + $bit]) = (a.permute(b, low), a.permute(b, |i| low(i) + $bit));
                }
            }
        )*};
    }
    rounds!(1 2 4 8);
}

/// Moves `LANES` points from `first` on, of the northern (0) or southern (1) rings.
#[inline(always)]
unsafe fn move_square<V: Simd, const LOADS: bool>(
    points: *const u32,
    work: *mut V::Scalar,
    rings: &StripRings<V::Scalar>,
    side: usize,
    first: usize,
    stores: Stores,
) {
    let point = |i: usize| work.add(*points.add(first + i) as usize + side * V::LANES);
    let (small, large) = (V::load(rings.small[side].as_ptr()), V::load(rings.large[side].as_ptr()));
    let mut square = [V::zero(); MOST_LANES];
    for i in 0..V::LANES {
        square[i] = V::load(if LOADS { rings.starts[side][i].add(first) } else { point(i) });
        if V::Scalar::SINGLE && !LOADS {
            square[i] = square[i].add(small).add(large);
        }
    }
    transpose(&mut square);
    if LOADS {
        for i in 0..V::LANES {
            (if V::Scalar::SINGLE { square[i].add(large) } else { square[i] }).store(point(i));
        }
    } else if stores == Stores::Streamed {
        for i in 0..V::LANES {
            square[i].stream(rings.starts[side][i].add(first));
        }
    } else {
        for i in 0..V::LANES {
            square[i].store(rings.starts[side][i].add(first));
        }
    }
}

/// See [`LaneKernels::store_rings`] and, with `LOADS`, [`LaneKernels::load_rings`].
///
/// The squares are aligned as vectors in the first ring, and so in most grids in all. Those at the ends overlap their
/// neighbours.
#[inline(always)]
pub(in crate::kernel) unsafe fn exchange<V: Simd, const LOADS: bool>(
    fft: &LaneFft<V::Scalar>,
    work: *mut V::Scalar,
    rings: &StripRings<V::Scalar>,
) {
    let (points, last) = (fft.points.as_ptr(), fft.len - V::LANES);
    let misalignment = |ring: *mut V::Scalar| ring.addr() % size_of::<V>();
    let offset = misalignment(rings.starts[0][0]);
    let streams = !LOADS
        && rings.stores == Stores::Streamed
        && rings.starts.iter().all(|side| side[..V::LANES].iter().all(|&ring| misalignment(ring) == offset));
    let skew = offset / size_of::<V::Scalar>();
    let mut end = V::LANES;
    while end < fft.len + skew + V::LANES {
        let first = end.saturating_sub(V::LANES + skew).min(last);
        let is_aligned = (first + skew).is_multiple_of(V::LANES);
        let stores = if streams && is_aligned { Stores::Streamed } else { Stores::Cached };
        for side in 0..2 {
            move_square::<V, LOADS>(points, work, rings, side, first, stores);
        }
        end += V::LANES;
    }
    if streams {
        fence();
    }
}
