//! Copying a ring to and from an array in which its scalars lie in runs with gaps between them.

use super::isa::hints::{opaque, prefetch_all};
use super::isa::simd::Simd;
use super::{Direction, Kernels};
use crate::base::real::Scalar;

/// A ring is prefetched during the FFT before it. A copy of this many scalars, such as a rank's points, prefetches for
/// itself,
const LONG_COPY: usize = 1 << 13;
/// unless its runs have more than this many, which the processor follows unaided.
const LONG_RUN: usize = 1 << 9;

/// Runs of `len` scalars, each followed by a gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Runs {
    pub len: usize,
    pub gap: usize,
}

/// A ring, and its place in an array.
pub struct RunCopy<T> {
    pub ring: *mut T,
    pub len: usize,
    /// The ring's first scalar in the array, and the scalars from there to the end of its run.
    pub start: *mut T,
    pub left: usize,
    pub runs: Runs,
}

impl<T: Scalar> RunCopy<T> {
    /// Copies the ring to the array or, transposed, back. The gaps are not touched.
    ///
    /// # Safety
    /// The ring and its scalars in the array must be valid, and nothing else may touch those that are written.
    pub unsafe fn copy(&self, kernels: &Kernels<T>, direction: Direction) {
        kernels.runs.get(direction)(self)
    }
}

/// See [`RunCopy::copy`].
///
/// # Safety
/// The processor must have the instruction set of `V`, and the memory must be as [`RunCopy::copy`] requires.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn copy<V: Simd, const BACK: bool>(copy: &RunCopy<V::Scalar>) {
    let RunCopy { mut ring, mut len, start: mut array, mut left, runs } = *copy;
    let prefetches = len >= LONG_COPY && runs.gap > 0 && runs.len <= LONG_RUN;
    while len > 0 {
        if prefetches {
            let blocks = const { V::TUNING.prefetch.point_blocks };
            prefetch_all(array.wrapping_add(blocks * (runs.len + runs.gap)), runs.len);
        }
        let count = left.min(len);
        let (from, to) = if BACK { (array, ring) } else { (ring, array) };
        let mut done = 0;
        while done + V::LANES <= count {
            // Hiding the address keeps the compiler from calling `memcpy` for each short run.
            V::load(opaque(from.add(done))).store(to.add(done));
            done += V::LANES;
        }
        if done < count {
            let rest = V::lanes(0, count - done);
            V::load_masked(from.add(done), rest).store_masked(to.add(done), rest);
        }
        (ring, array) = (ring.add(count), array.wrapping_add(count + runs.gap));
        (len, left) = (len - count, runs.len);
    }
}
