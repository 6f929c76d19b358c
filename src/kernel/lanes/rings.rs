//! Between the FFT's work array, whose lanes are rings, and rings whose points follow one another.

use super::fft::LaneFft;
use super::{LaneKernels, MOST_LANES};
use crate::base::real::Scalar;
use crate::kernel::Stores;
use crate::kernel::isa::hints::{align_stack, fence};
use crate::kernel::isa::simd::Simd;
use crate::kernel::runs::Runs;

/// Something for each northern ring of a strip, and for each southern one.
pub type ByRing<T> = [[T; MOST_LANES]; 2];

/// What is added to all points of each ring as they are moved: first `small`, then `large`.
#[derive(Default)]
pub struct RingMeans<T> {
    pub small: ByRing<T>,
    pub large: ByRing<T>,
}

/// The rings of a strip.
pub struct StripRings<'a, T> {
    pub starts: &'a ByRing<*mut T>,
    /// If the rings lie in runs of whole vectors: those, and the scalars from each start to the end of its run.
    pub runs: Option<(Runs, &'a ByRing<usize>)>,
    /// Only for writing. Double precision ignores them.
    pub means: Option<&'a RingMeans<T>>,
    pub stores: Stores,
}

impl<T: Scalar> LaneKernels<T> {
    /// Writes the rings from the work array.
    ///
    /// # Safety
    /// The ring of each lane must be valid for the FFT's length, and nothing else may touch it meanwhile.
    /// Several lanes may have the same one.
    pub unsafe fn store_rings(&self, fft: &LaneFft<T>, work: &[T], rings: &StripRings<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.rings.forward)(fft, work.as_ptr().cast_mut(), rings)
    }

    /// Writes the work array from the rings, which it only reads.
    ///
    /// # Safety
    /// The ring of each lane must be valid for the FFT's length.
    pub unsafe fn load_rings(&self, fft: &LaneFft<T>, work: &mut [T], rings: &StripRings<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.rings.transposed)(fft, work.as_mut_ptr(), rings)
    }

    /// Subtracts its mean from each ring in the work array, and returns the sums, which it takes in double precision.
    pub fn center(&self, fft: &LaneFft<T>, work: &mut [T]) -> ByRing<f64> {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        // SAFETY: the length was checked, and the processor can run the kernel.
        unsafe { (self.center)(fft, work) }
    }
}

/// See [`LaneKernels::center`].
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through `LaneKernels::center`
/// or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn center<V: Simd>(
    fft: &LaneFft<V::Scalar>,
    work: &mut [V::Scalar],
) -> ByRing<f64> {
    let (first, work) = (fft.passes[0], work.as_mut_ptr());
    let point = |branch: usize, i: usize| work.add(branch * fft.branch_distance + 2 * V::LANES * i);
    let mut sums = [[0.0; MOST_LANES]; 2];
    for branch in 0..first.radix {
        for i in 0..first.stride {
            for side in 0..2 {
                for lane in 0..V::LANES {
                    sums[side][lane] += (*point(branch, i).add(side * V::LANES + lane)).widen();
                }
            }
        }
    }
    let mut means = [V::zero(); 2];
    for side in 0..2 {
        let mut lanes = [V::Scalar::default(); MOST_LANES];
        for lane in 0..V::LANES {
            lanes[lane] = V::Scalar::narrow(sums[side][lane] / fft.len as f64);
        }
        means[side] = V::load(lanes.as_ptr());
    }
    for branch in 0..first.radix {
        for i in 0..first.stride {
            for side in 0..2 {
                let at = point(branch, i).add(side * V::LANES);
                V::load(at).sub(means[side]).store(at);
            }
        }
    }
    sums
}

/// The northern or the southern rings of a strip.
struct StripSide<V: Simd> {
    starts: [*mut V::Scalar; MOST_LANES],
    /// Where the work array has their part of its first point.
    work: *mut V::Scalar,
    small: V,
    large: V,
}

/// Moves `LANES` points from `first` on.
#[cfg_attr(optimised, inline(always))]
unsafe fn move_square<V: Simd, const LOADS: bool>(
    points: *const u32,
    side: &StripSide<V>,
    first: usize,
    stores: Stores,
) {
    let point = |i: usize| side.work.add(*points.add(first + i) as usize);
    let mut square = [V::zero(); MOST_LANES];
    for i in 0..V::LANES {
        square[i] = V::load(if LOADS { side.starts[i].wrapping_add(first) } else { point(i) });
        if V::Scalar::SINGLE && !LOADS {
            square[i] = square[i].add(side.small).add(side.large);
        }
    }
    V::transpose(&mut square);
    for i in 0..V::LANES {
        if LOADS {
            square[i].store(point(i));
        } else if stores == Stores::Streamed {
            square[i].stream(side.starts[i].wrapping_add(first));
        } else {
            square[i].store(side.starts[i].wrapping_add(first));
        }
    }
}

/// See [`LaneKernels::store_rings`] and, with `LOADS`, [`LaneKernels::load_rings`].
///
/// The squares are aligned as vectors in a side's first ring, and so in most grids in all. Those at the ends
/// overlap their neighbours. One side follows the other, since rings of 4096 bytes would all share one set of
/// the cache.
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through
/// `LaneKernels::store_rings` or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn exchange<V: Simd, const LOADS: bool>(
    fft: &LaneFft<V::Scalar>,
    work: *mut V::Scalar,
    rings: &StripRings<V::Scalar>,
) {
    align_stack();
    let (points, last) = (fft.points.as_ptr(), fft.len - V::LANES);
    for index in 0..2 {
        let mut side = StripSide {
            starts: rings.starts[index],
            work: work.add(index * V::LANES),
            small: V::zero(),
            large: V::zero(),
        };
        if let Some(means) = rings.means {
            (side.small, side.large) =
                (V::load(means.small[index].as_ptr()), V::load(means.large[index].as_ptr()));
        }
        let lead =
            |ring: *mut V::Scalar| ring.addr().wrapping_neg() % size_of::<V>() / size_of::<V::Scalar>();
        let mut first = lead(side.starts[0]);
        let streams = !LOADS
            && rings.stores == Stores::Streamed
            && (0..V::LANES).all(|i| lead(side.starts[i]) == first);
        if let Some((runs, left)) = rings.runs {
            let is_aligned = first == 0 && runs.gap.is_multiple_of(V::LANES);
            let stores = if streams && is_aligned { Stores::Streamed } else { Stores::Cached };
            let mut left = left[index];
            for square in 0..fft.len / V::LANES {
                move_square::<V, LOADS>(points, &side, square * V::LANES, stores);
                for i in 0..V::LANES {
                    let ends = left[i] == V::LANES;
                    left[i] = if ends { runs.len } else { left[i] - V::LANES };
                    side.starts[i] = side.starts[i].wrapping_add(if ends { runs.gap } else { 0 });
                }
            }
            continue;
        }
        if first > 0 {
            move_square::<V, LOADS>(points, &side, 0, Stores::Cached);
        }
        if streams {
            while first <= last {
                move_square::<V, LOADS>(points, &side, first, Stores::Streamed);
                first += V::LANES;
            }
        }
        while first < fft.len {
            move_square::<V, LOADS>(points, &side, first.min(last), Stores::Cached);
            first += V::LANES;
        }
    }
    if !LOADS && rings.stores == Stores::Streamed {
        fence();
    }
}
