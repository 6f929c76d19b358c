//! The Fourier stage for one strip of one slot.
//!
//! A strip touches only its own cells and rings. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use bytemuck::fill_zeroes;

use super::points::StripPoints;
use super::values::StripValues;
use super::{LaneWorkspace, Lanes};
use crate::arrays::ComplexPart;
use crate::arrays::Points;
use crate::arrays::split_order_zero;
use crate::base::shared::{Shared, Source};
use crate::kernel::lanes::fft::StripAhead;
use crate::kernel::lanes::rings::RingMeans;
use crate::kernel::lanes::{CELL, MOST_LANES};
use crate::kernel::{Real, Stores};

/// One strip of one slot.
pub struct LaneStrip<'a, T: 'static> {
    pub stages: &'a Lanes<T>,
    pub strip: usize,
    pub slot: usize,
    pub spin: usize,
    pub spectra: &'a Shared<'a, T>,
    /// Those of the batch from the slot's field on.
    pub points: Points<'a>,
    pub part: ComplexPart,
    /// The bytes of the grid values of the whole batch, which tell what the caches hold.
    pub batch_bytes: usize,
}

/// For a derivative by the angle along the rings: its factor on a ring with some sin θ.
pub type Derivative<'a> = Option<&'a dyn Fn(f64) -> f64>;

impl<T: Real> LaneStrip<'_, T> {
    /// The scalars in the cells of the orders that matter on a strip.
    fn live_len(&self, strip: usize) -> usize {
        let stages = self.stages;
        let orders = 2 * stages.strips[strip].couples + self.spin;
        let waves = if stages.order_step == 1 { orders } else { orders.div_ceil(stages.order_step) };
        stages.waves.min(waves) * CELL * stages.kernels.lanes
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
        unsafe { self.spectra.part(start..start + self.live_len(self.strip) + CELL * stages.kernels.lanes) }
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

    /// The rings of a strip. After the last strip comes the next field.
    fn rings(&self, strip: usize) -> StripPoints<'_, T> {
        let (stages, part) = (self.stages, self.part);
        match stages.strips.get(strip) {
            Some(strip) => StripPoints { stages, strip, points: self.points, part },
            None => StripPoints { stages, strip: &stages.strips[0], points: self.points.field(1), part },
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

    /// Also prefetches the rings of a strip in the array at `address`, unless the batch stays in the cache.
    fn with_rings(&self, ahead: StripAhead, address: usize, strip: usize) -> StripAhead {
        let is_small = self.batch_bytes <= self.stages.outer.tuning.caches.small_field_bytes;
        if is_small { ahead } else { self.rings(strip).ahead(ahead, address) }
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
        fill_zeroes(&mut cells[..2 * lanes]);
        means
    }

    /// Differentiates the live cells, or adds the derivative of others to them.
    fn differentiate(&self, cells: &mut [T], added: Option<&[T]>, factor: &dyn Fn(f64) -> f64) {
        let (strip, mut factors) = (&self.stages.strips[self.strip], [T::zero(); MOST_LANES]);
        for (lane, &sin) in strip.sines[..strip.pairs].iter().enumerate() {
            factors[lane] = T::narrow(factor(sin));
        }
        self.stages.kernels.differentiate(&mut cells[..self.live_len(self.strip)], added, &factors);
    }

    /// From the cells to the rings. A derivative overwrites the cells, so it comes after the values.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells and rings meanwhile.
    pub unsafe fn synthesize(
        &self,
        output: &Shared<T>,
        derivative: Derivative,
        scratch: &mut LaneWorkspace<T>,
    ) {
        let (stages, rings, address) = (self.stages, self.rings(self.strip), output.pointer(0, 0).addr());
        let stores = if rings.can_stream(address) {
            stages.outer.tuning.stores(self.batch_bytes)
        } else {
            Stores::Cached
        };
        // SAFETY: the strip is the caller's.
        let cells = unsafe { self.cells() };
        let (mut means, mut ahead) = (None, StripAhead::default());
        if let Some(factor) = derivative {
            self.differentiate(cells, None, factor);
        } else {
            means = stages.zonal(self.spin).map(|_| self.take_means(cells));
            ahead = self.cells_ahead(self.strip + 1);
        }
        if stores == Stores::Cached {
            ahead = self.with_rings(ahead, address, self.strip);
        }
        stages.kernels.fft(&stages.fft, cells, &mut scratch.work, &ahead);
        // SAFETY: the strip is the caller's.
        unsafe { rings.store(&scratch.work, means.as_ref(), stores, output, &mut scratch.rings) };
    }

    /// From the rings to the cells. A derivative is added to them, so it comes after the values.
    ///
    /// # Safety
    /// Nothing else may touch the strip's cells meanwhile.
    pub unsafe fn project(&self, input: Source<T>, derivative: Derivative, scratch: &mut LaneWorkspace<T>) {
        let (stages, lanes, work) = (self.stages, self.stages.kernels.lanes, &mut scratch.work[..]);
        self.rings(self.strip).load(input, work, &mut scratch.rings);
        let ahead = self.with_rings(self.cells_ahead(self.strip), input.pointer(0, 0).addr(), self.strip + 1);
        // SAFETY: the strip is the caller's.
        let cells = unsafe { self.cells() };
        if let Some(factor) = derivative {
            let added = &mut scratch.derivative[..cells.len()];
            stages.kernels.fft_transposed(&stages.fft, added, work, &ahead);
            return self.differentiate(cells, Some(added), factor);
        }
        // In single precision the means are found in double precision, and kept out of the FFT.
        let sums = stages.zonal(self.spin).map(|_| stages.kernels.center(&stages.fft, work));
        stages.kernels.fft_transposed(&stages.fft, cells, work, &ahead);
        for (side, sums) in sums.iter().flatten().enumerate() {
            for (lane, &sum) in sums[..lanes].iter().enumerate() {
                [cells[side * lanes + lane], cells[(side + 2) * lanes + lane]] = split_order_zero(sum);
            }
        }
    }
}
