//! Between the FFT's work array and an array with the latitude fastest, whose columns need no transposition.

use super::LaneKernels;
use super::fft::LaneFft;
use super::rings::RingMeans;
use crate::base::real::Scalar;
use crate::kernel::Stores;
use crate::kernel::isa::hints::fence;
use crate::kernel::isa::simd::Simd;

/// The two sides take turns, since a column's northern and southern rings share a page of memory.
const COLUMNS_OF_A_TURN: usize = 16;

/// The northern or the southern rings of a strip, which are neighbours in each column.
#[derive(Clone, Copy)]
pub struct ColumnSide<T> {
    /// Where a whole vector would start in the first column.
    pub origin: *mut T,
    /// The scalars of that vector which are rings of the strip.
    pub from: usize,
    pub to: usize,
    /// Whether they are in the reverse of the order of the lanes.
    pub is_reversed: bool,
}

/// The rings of a strip.
pub struct StripColumns<'a, T> {
    pub sides: [ColumnSide<T>; 2],
    /// The scalars from one column to the next.
    pub distance: usize,
    /// Only for writing. Double precision ignores them.
    pub means: Option<&'a RingMeans<T>>,
    pub stores: Stores,
}

impl<T: Scalar> LaneKernels<T> {
    /// Writes the rings from the work array.
    ///
    /// # Safety
    /// The rings must be valid in as many columns as the FFT has points, and nothing else may touch them meanwhile.
    pub unsafe fn store_columns(&self, fft: &LaneFft<T>, work: &[T], columns: &StripColumns<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.columns.forward)(fft, work.as_ptr().cast_mut(), columns)
    }

    /// Writes the work array from the rings, which it only reads. Lanes with no ring are zero.
    ///
    /// # Safety
    /// The rings must be valid in as many columns as the FFT has points.
    pub unsafe fn load_columns(&self, fft: &LaneFft<T>, work: &mut [T], columns: &StripColumns<T>) {
        assert!(fft.lanes == self.lanes && work.len() >= fft.work_len());
        (self.columns.transposed)(fft, work.as_mut_ptr(), columns)
    }
}

/// See [`LaneKernels::store_columns`] and, with `LOADS`, [`LaneKernels::load_columns`].
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through
/// `LaneKernels::store_columns` or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn exchange<V: Simd, const LOADS: bool>(
    fft: &LaneFft<V::Scalar>,
    work: *mut V::Scalar,
    columns: &StripColumns<V::Scalar>,
) {
    let distance = columns.distance;
    for turn in 0..2 * fft.len.div_ceil(COLUMNS_OF_A_TURN) {
        let (index, first) = (turn % 2, turn / 2 * COLUMNS_OF_A_TURN);
        let ColumnSide { origin, from, to, is_reversed } = columns.sides[index];
        let (present, is_whole) = (V::lanes(from, to), to - from == V::LANES);
        // Part of a line would have to wait for the rest, which comes with another strip.
        let is_line =
            size_of::<V>() == 64 && (origin.addr() | (distance * size_of::<V::Scalar>())).is_multiple_of(64);
        let streams = columns.stores == Stores::Streamed && is_whole && is_line;
        let (mut small, mut large) = (V::zero(), V::zero());
        if let Some(means) = columns.means {
            (small, large) = (V::load(means.small[index].as_ptr()), V::load(means.large[index].as_ptr()));
        }
        for j in first..fft.len.min(first + COLUMNS_OF_A_TURN) {
            let point = work.add(index * V::LANES + *fft.points.get_unchecked(j) as usize);
            let column = origin.wrapping_add(j * distance);
            let mut values = match (LOADS, is_whole) {
                (true, true) => V::load(column),
                (true, false) => V::load_masked(column, present),
                (false, _) if V::Scalar::SINGLE => V::load(point).add(small).add(large),
                (false, _) => V::load(point),
            };
            if is_reversed {
                values = values.permute(values, |lane| V::LANES - 1 - lane);
            }
            if LOADS {
                values.store(point);
            } else if streams {
                values.stream(column);
            } else if is_whole {
                values.store(column);
            } else {
                values.store_masked(column, present);
            }
        }
    }
    if !LOADS && columns.stores == Stores::Streamed {
        fence();
    }
}
