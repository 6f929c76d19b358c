//! The Fourier stage for one strip of one slot. Only this file knows how the caller's rings lie.
//!
//! A strip touches only its own cells and rings. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::values::StripValues;
use super::{LaneStages, LaneWorkspace};
use crate::base::both::Both;
use crate::base::shared::Shared;
use crate::kernel::lanes::fft::StripAhead;
use crate::kernel::lanes::rings::{ByRing, RingMeans, StripRings};
use crate::kernel::lanes::{CELL, MOST_LANES};
use crate::kernel::panel::padded;
use crate::kernel::{Real, Stores};
use crate::recipe::pairs::RingPair;
use crate::stage::buffer::split_order_zero;

/// What is known of a strip before a call.
pub struct Strip {
    /// The lanes that have a ring pair.
    pairs: usize,
    /// The index in the grid of each ring, or 0 if it is missing.
    rings: ByRing<u32>,
    is_present: ByRing<bool>,
    /// Whether every lane has both rings.
    is_full: bool,
    /// The lowest index on each side.
    lowest: [usize; 2],
    /// The couples that matter on it.
    couples: usize,
}

impl Strip {
    /// Its lanes take the ring pairs from the last to the first.
    pub fn new(pairs: &[RingPair], lanes: usize, couples: usize) -> Self {
        let ring = |side: usize, lane: usize| pairs.iter().nth_back(lane)?.rings[side];
        let lowest = [0, 1].both(|side| pairs.iter().filter_map(|pair| pair.rings[side]).min());
        Self {
            pairs: pairs.len(),
            rings: [0, 1].both(|side| std::array::from_fn(|lane| ring(side, lane).unwrap_or(0) as u32)),
            is_present: [0, 1].both(|side| std::array::from_fn(|lane| ring(side, lane).is_some())),
            is_full: (0..lanes).all(|lane| ring(0, lane).and(ring(1, lane)).is_some()),
            lowest: [0, 1].both(|side| lowest[side].or(lowest[1 - side]).unwrap_or(0)),
            couples,
        }
    }

    /// The northern and the southern ring in each lane.
    pub(super) fn lane_rings(&self) -> impl Iterator<Item = [Option<usize>; 2]> + use<> {
        let (rings, is_present) = (self.rings, self.is_present);
        (0..MOST_LANES)
            .map(move |lane| [0, 1].both(|side| is_present[side][lane].then_some(rings[side][lane] as usize)))
    }
}

/// Where the caller's array has the rings of a field. Distances count scalars.
#[derive(Clone, Copy)]
pub struct FieldRings {
    pub start: usize,
    pub ring_distance: usize,
    pub field_distance: usize,
    /// The scalars of a point, and the one in use.
    pub value_len: usize,
    pub part: usize,
    /// The bytes of the grid values of the whole batch, which tell what the caches hold.
    pub batch_bytes: usize,
}

/// One strip of one slot.
pub struct LaneStrip<'a, T: 'static> {
    pub stages: &'a LaneStages<T>,
    pub strip: usize,
    pub slot: usize,
    pub spin: usize,
    pub spectra: &'a Shared<'a, T>,
    pub field: FieldRings,
}

impl<T: Real> LaneStrip<'_, T> {
    /// The scalars in the cells of the orders that matter on a strip.
    fn live_len(&self, strip: usize) -> usize {
        let stages = self.stages;
        stages.orders.min(2 * stages.strips[strip].couples + self.spin) * CELL * stages.kernels.lanes
    }

    /// Its cells, with the spare one.
    ///
    /// # Safety
    /// Nothing else may touch them while the result lives.
    #[allow(clippy::mut_from_ref)]
    unsafe fn cells(&self) -> &mut [T] {
        let stages = self.stages;
        let start = self.slot * stages.slot_len() + self.strip * stages.strip_distance;
        // SAFETY: the caller's.
        unsafe { self.spectra.part(start, self.live_len(self.strip) + CELL * stages.kernels.lanes) }
    }

    /// Its cells, for a call that has no Fourier stage.
    ///
    /// # Safety
    /// Nothing else may touch them while the result lives.
    pub unsafe fn values(&self) -> StripValues<'_, T> {
        StripValues {
            strip: &self.stages.strips[self.strip],
            // SAFETY: the caller's.
            cells: &mut unsafe { self.cells() }[..self.live_len(self.strip)],
            lanes: self.stages.kernels.lanes,
            is_zonal: self.stages.zonal(self.spin).is_some(),
        }
    }

    /// Prefetches the cells of a strip, unless the spectra stay in the cache. After the last strip comes the
    /// next slot.
    fn cells_ahead(&self, strip: usize) -> StripAhead {
        let stages = self.stages;
        if !stages.is_large {
            return StripAhead::default();
        }
        let start = self.slot * stages.slot_len() + strip * stages.strip_distance;
        StripAhead {
            cells: self.spectra.pointer(start, 0).addr(),
            cell_bytes: self.live_len(strip % stages.strips()) * size_of::<T>(),
            ..StripAhead::default()
        }
    }

    /// Also prefetches the rings of a strip, as if they had no gaps. After the last strip comes the next
    /// field.
    fn with_rings(&self, ahead: StripAhead, field_start: *const T, strip: usize) -> StripAhead {
        let (stages, field) = (self.stages, self.field);
        if field.batch_bytes <= stages.outer.tuning.caches.small_field_bytes {
            return ahead;
        }
        let (start, strip) = match stages.strips.get(strip) {
            Some(strip) => (field_start, strip),
            None => (field_start.wrapping_add(field.field_distance), &stages.strips[0]),
        };
        StripAhead {
            rings: strip.lowest.both(|ring| start.wrapping_add(ring * field.ring_distance).addr()),
            ring_bytes: strip.pairs * stages.ring_len * field.value_len * size_of::<T>(),
            ..ahead
        }
    }

    /// The scalars from the field's first to its last.
    fn field_len(&self) -> usize {
        (self.stages.ring_count - 1) * self.field.ring_distance + self.stages.ring_len * self.field.value_len
    }

    /// Where the strip's rings are in a field. Each lies within [`Self::field_len`].
    #[inline(always)]
    fn starts(&self, field_start: *mut T) -> ByRing<*mut T> {
        let (rings, mut starts) = (&self.stages.strips[self.strip].rings, [[field_start; MOST_LANES]; 2]);
        for (starts, rings) in starts.iter_mut().zip(rings) {
            for (start, &ring) in starts.iter_mut().zip(rings).take(self.stages.kernels.lanes) {
                *start = field_start.wrapping_add(ring as usize * self.field.ring_distance);
            }
        }
        starts
    }

    /// Calls `visit(side, lane, start in the field, stand-in)` for each ring that is missing or not
    /// contiguous.
    #[inline(always)]
    fn for_each_stand_in(
        &self,
        scratch: &mut [T],
        mut visit: impl FnMut(usize, usize, Option<usize>, &mut [T]),
    ) {
        let (stages, strip) = (self.stages, &self.stages.strips[self.strip]);
        if strip.is_full && self.field.value_len == 1 {
            return;
        }
        let stand_ins = scratch.chunks_exact_mut(padded::<T>(stages.ring_len)).take(2 * stages.kernels.lanes);
        for (index, stand_in) in stand_ins.enumerate() {
            let (side, lane) = (index % 2, index / 2);
            let start = strip.is_present[side][lane]
                .then(|| strip.rings[side][lane] as usize * self.field.ring_distance);
            if start.is_none() || self.field.value_len == 2 {
                visit(side, lane, start, &mut stand_in[..stages.ring_len]);
            }
        }
    }

    /// Takes order 0 out of the cells. It is added after the FFT, which then rounds only what varies along
    /// the ring.
    fn take_means(&self, cells: &mut [T]) -> RingMeans<T> {
        let (lanes, pairs) = (self.stages.kernels.lanes, self.stages.strips[self.strip].pairs);
        let mut means = RingMeans::default();
        for side in 0..2 {
            means.large[side][..pairs].copy_from_slice(&cells[side * lanes..][..pairs]);
            means.small[side][..pairs].copy_from_slice(&cells[(side + 2) * lanes..][..pairs]);
        }
        cells[..2 * lanes].fill(T::zero());
        means
    }

    /// From the cells to the rings.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells and rings meanwhile.
    pub unsafe fn synthesize(&self, output: &Shared<T>, scratch: &mut LaneWorkspace<T>) {
        let (stages, field) = (self.stages, self.field);
        let (field_start, work) = (output.pointer(field.start, self.field_len()), &mut scratch.work[..]);
        let stores =
            if field.value_len == 1 { stages.outer.tuning.stores(field.batch_bytes) } else { Stores::Cached };
        // SAFETY: the strip is the caller's.
        let cells = unsafe { self.cells() };
        let means = stages.zonal(self.spin).map(|_| self.take_means(cells));
        let mut ahead = self.cells_ahead(self.strip + 1);
        if stores == Stores::Cached {
            ahead = self.with_rings(ahead, field_start, self.strip);
        }
        stages.kernels.fft(&stages.fft, cells, work, &ahead);
        let mut starts = self.starts(field_start);
        self.for_each_stand_in(&mut scratch.rings, |side, lane, _, stand_in| {
            starts[side][lane] = stand_in.as_mut_ptr()
        });
        // SAFETY: each ring lies in the field, which was checked to lie in the array, or is a stand-in.
        unsafe {
            stages.kernels.store_rings(
                &stages.fft,
                work,
                &StripRings { starts: &starts, means: means.as_ref(), stores },
            )
        };
        self.for_each_stand_in(&mut scratch.rings, |_, _, start, stand_in| {
            let Some(start) = start else { return };
            // SAFETY: the ring is of the strip.
            let points =
                unsafe { output.part(field.start + start, 2 * stand_in.len()) }.as_chunks_mut::<2>().0;
            points.iter_mut().zip(stand_in).for_each(|(point, value)| point[field.part] = *value);
        });
    }

    /// From the rings to the cells.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells meanwhile.
    pub unsafe fn project(&self, input: &[T], scratch: &mut LaneWorkspace<T>) {
        let (stages, field, lanes) = (self.stages, self.field, self.stages.kernels.lanes);
        let (input, work) = (&input[field.start..][..self.field_len()], &mut scratch.work[..]);
        let mut starts = self.starts(input.as_ptr().cast_mut());
        self.for_each_stand_in(&mut scratch.rings, |side, lane, start, stand_in| {
            if let Some(start) = start {
                let points = input[start..].as_chunks::<2>().0;
                stand_in.iter_mut().zip(points).for_each(|(value, point)| *value = point[field.part]);
            } else {
                stand_in.fill(T::zero());
            }
            starts[side][lane] = stand_in.as_mut_ptr();
        });
        // In single precision the means are found in double precision, and kept out of the FFT.
        let order_zero = stages.zonal(self.spin).map(|_| {
            let (mut sums, mut means) = (RingMeans::default(), RingMeans::default());
            for (side, lane) in (0..2).flat_map(|side| (0..lanes).map(move |lane| (side, lane))) {
                // SAFETY: each ring lies in the field or is a stand-in.
                let sum = stages
                    .outer
                    .ring_sum(unsafe { std::slice::from_raw_parts(starts[side][lane], stages.ring_len) });
                [sums.large[side][lane], sums.small[side][lane]] = split_order_zero(sum);
                means.large[side][lane] = T::narrow(-sum / stages.ring_len as f64);
            }
            (sums, means)
        });
        let means = order_zero.as_ref().map(|(_, means)| means);
        // SAFETY: as above.
        unsafe {
            stages.kernels.load_rings(
                &stages.fft,
                work,
                &StripRings { starts: &starts, means, stores: Stores::Cached },
            )
        };
        let ahead = self.with_rings(self.cells_ahead(self.strip), input.as_ptr(), self.strip + 1);
        // SAFETY: the strip is the caller's.
        let cells = unsafe { self.cells() };
        stages.kernels.fft_transposed(&stages.fft, cells, work, &ahead);
        if let Some((RingMeans { small, large }, _)) = &order_zero {
            for (vector, sums) in cells.chunks_exact_mut(lanes).zip(large.iter().chain(small)) {
                vector.copy_from_slice(&sums[..lanes]);
            }
        }
    }
}
