//! The Fourier stage for one strip of one slot. Only this file knows how the caller's rings lie.
//!
//! A strip touches only its own cells and rings. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::{LaneStages, LaneWorkspace};
use crate::base::shared::Shared;
use crate::kernel::lanes::fft::StripAhead;
use crate::kernel::lanes::rings::StripRings;
use crate::kernel::lanes::{CELL, MOST_LANES};
use crate::kernel::panel::padded;
use crate::kernel::{Real, Stores};
use crate::stage::buffer::split_order_zero;

/// Where the caller's array has the rings of a field. A point has `value_len` scalars, and `part` is the one in use.
#[derive(Clone, Copy)]
pub struct FieldRings<'a> {
    pub start: usize,
    pub ring_starts: &'a [usize],
    pub value_len: usize,
    pub part: usize,
    /// The scalars to the next field.
    pub distance: usize,
}

/// One strip of one slot.
pub struct LaneStrip<'a, T: 'static> {
    pub stages: &'a LaneStages<T>,
    pub strip: usize,
    pub slot: usize,
    pub spin: usize,
    pub spectra: &'a Shared<'a, T>,
    pub field: FieldRings<'a>,
}

impl<T: Real> LaneStrip<'_, T> {
    /// The scalars in the cells of the orders that matter on a strip.
    fn live_len(&self, strip: usize) -> usize {
        let stages = self.stages;
        stages.orders.min(2 * stages.strips[strip].groups + self.spin) * CELL * stages.kernels.lanes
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

    /// Prefetches the cells of a strip, unless the spectra stay in the cache.
    fn upcoming_cells(&self, strip: usize) -> StripAhead {
        let stages = self.stages;
        let start = self.slot * stages.slot_len() + strip * stages.strip_distance;
        let len = if stages.is_large { self.live_len(strip % stages.strips()) } else { 0 };
        let cells = self.spectra.pointer(0, 0).wrapping_add(start).addr();
        StripAhead { cells, cell_bytes: len * size_of::<T>(), ..StripAhead::default() }
    }

    /// Also prefetches the rings of a strip, as if they had no gaps. After the last strip comes the next field.
    fn with_rings(&self, upcoming: StripAhead, values: *const T, strip: usize) -> StripAhead {
        let (stages, field) = (self.stages, self.field);
        let (start, strip) =
            if strip < stages.strips() { (field.start, strip) } else { (field.start + field.distance, 0) };
        let strip = &stages.strips[strip];
        let address = |side: usize| {
            let lowest = strip.lowest[side].or(strip.lowest[1 - side]).unwrap_or(0);
            values.wrapping_add(start + field.ring_starts[lowest]).addr()
        };
        let ring_bytes = strip.rings.len() * stages.ring_len * field.value_len * size_of::<T>();
        StripAhead { rings: [address(0), address(1)], ring_bytes, ..upcoming }
    }

    /// Calls `visit(side, lane, scalars in the caller's array, scalars among the stand-ins)` for each lane's rings.
    #[inline(always)]
    fn for_each_ring(&self, mut visit: impl FnMut(usize, usize, Option<Stretch>, Stretch)) {
        let (stages, field) = (self.stages, self.field);
        let (rings, len) = (&stages.strips[self.strip].rings, stages.ring_len);
        for lane in 0..stages.kernels.lanes {
            for side in 0..2 {
                let start = rings
                    .get(lane)
                    .and_then(|pair| pair[side])
                    .map(|ring| field.start + field.ring_starts[ring]);
                let stand_in = (2 * lane + side) * padded::<T>(len);
                visit(
                    side,
                    lane,
                    start.map(|start| start..start + len * field.value_len),
                    stand_in..stand_in + len,
                );
            }
        }
    }

    /// From the cells to the rings.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells and rings meanwhile.
    pub unsafe fn synthesize(&self, output: &Shared<T>, stores: Stores, scratch: &mut LaneWorkspace<T>) {
        let (stages, field, lanes) = (self.stages, self.field, self.stages.kernels.lanes);
        let stores = if field.value_len == 1 { stores } else { Stores::Cached };
        // SAFETY: the strip is the caller's.
        let (cells, mut rings) = (unsafe { self.cells() }, no_rings(stores));
        if stages.zonal(self.spin).is_some() {
            // The means are added after the FFT, which then rounds only what varies along the ring.
            let pairs = stages.strips[self.strip].rings.len();
            for side in 0..2 {
                rings.large[side][..pairs].copy_from_slice(&cells[side * lanes..][..pairs]);
                rings.small[side][..pairs].copy_from_slice(&cells[(side + 2) * lanes..][..pairs]);
            }
            cells[..2 * lanes].fill(T::zero());
        }
        let mut upcoming = self.upcoming_cells(self.strip + 1);
        if stores == Stores::Cached {
            upcoming = self.with_rings(upcoming, output.pointer(0, 0), self.strip);
        }
        stages.kernels.fft(&stages.fft, cells, &mut scratch.work, &upcoming);
        let stand_ins = Shared::new(&mut scratch.rings);
        self.for_each_ring(|side, lane, own, stand_in| {
            rings.starts[side][lane] = match own {
                Some(own) if field.value_len == 1 => output.pointer(own.start, own.len()),
                _ => stand_ins.pointer(stand_in.start, stand_in.len()),
            };
        });
        // SAFETY: each ring was checked to lie in its array, and is the caller's or scratch.
        unsafe { stages.kernels.store_rings(&stages.fft, &scratch.work, &rings) };
        if field.value_len == 2 {
            self.for_each_ring(|_, _, own, stand_in| {
                let Some(own) = own else { return };
                // SAFETY: the ring is of the strip.
                let points = unsafe { output.part(own.start, own.len()) }.as_chunks_mut::<2>().0;
                points
                    .iter_mut()
                    .zip(&scratch.rings[stand_in])
                    .for_each(|(point, &value)| point[field.part] = value);
            });
        }
    }

    /// From the rings to the cells.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells meanwhile.
    pub unsafe fn project(&self, input: &[T], scratch: &mut LaneWorkspace<T>) {
        let (stages, field, lanes) = (self.stages, self.field, self.stages.kernels.lanes);
        let (keeps_means, stand_ins) = (stages.zonal(self.spin).is_some(), Shared::new(&mut scratch.rings));
        let (mut rings, mut sums) = (no_rings(Stores::Cached), [[0.0; MOST_LANES]; 2]);
        let mut zeros = None;
        self.for_each_ring(|side, lane, own, stand_in| {
            // SAFETY: each ring has a stand-in of its own.
            let stand_in = || unsafe { stand_ins.part(stand_in.start, stand_in.len()) };
            let ring: &[T] = match own {
                Some(own) if field.value_len == 1 => &input[own],
                Some(own) => {
                    let (ring, points) = (stand_in(), input[own].as_chunks::<2>().0);
                    ring.iter_mut().zip(points).for_each(|(value, point)| *value = point[field.part]);
                    ring
                }
                None => zeros.get_or_insert_with(|| {
                    let ring = stand_in();
                    ring.fill(T::zero());
                    &*ring
                }),
            };
            rings.starts[side][lane] = ring.as_ptr().cast_mut();
            if keeps_means {
                // The means are found in double precision, and kept out of the FFT.
                sums[side][lane] = stages.outer.ring_sum(ring);
                rings.large[side][lane] = T::narrow(-sums[side][lane] / ring.len() as f64);
            }
        });
        // SAFETY: each ring is a slice of the FFT's length.
        unsafe { stages.kernels.load_rings(&stages.fft, &mut scratch.work, &rings) };
        let upcoming = self.with_rings(self.upcoming_cells(self.strip), input.as_ptr(), self.strip + 1);
        // SAFETY: the strip is the caller's.
        let cells = unsafe { self.cells() };
        stages.kernels.fft_transposed(&stages.fft, cells, &mut scratch.work, &upcoming);
        if keeps_means {
            for (side, sums) in sums.iter().enumerate() {
                for (lane, &sum) in sums[..lanes].iter().enumerate() {
                    [cells[side * lanes + lane], cells[(side + 2) * lanes + lane]] = split_order_zero(sum);
                }
            }
        }
    }
}

type Stretch = std::ops::Range<usize>;

fn no_rings<T: Real>(stores: Stores) -> StripRings<T> {
    let zeros = [[T::zero(); MOST_LANES]; 2];
    StripRings { starts: [[std::ptr::null_mut(); MOST_LANES]; 2], small: zeros, large: zeros, stores }
}
