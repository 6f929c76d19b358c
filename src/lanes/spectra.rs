//! Between the terms or the parts and the caller's Fourier coefficients, for a call that has no FFTs.
#![allow(unsafe_code)]

use std::ops::Range;

use super::pass::LanePass;
use super::{LaneWorkspace, Lanes};
use crate::arrays::{RingSpectra, Spacing, Stages};
use crate::call::Call;
use crate::kernel::lanes::project::RingUnpacking;
use crate::kernel::lanes::rings::WaveMove;
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::lanes::table::{FACTORS, PARTS};
use crate::kernel::{Direction, Real};

/// Where an array has one wave of one field: a value for each ring, of two scalars or only of its real part.
#[derive(Clone, Copy)]
struct WavePlace {
    first: usize,
    step: usize,
    len: usize,
}

impl<T: Real> Lanes<T> {
    /// What the caller has in place of rings, if the call needs no FFTs. A ring of one point is its own spectrum.
    pub(super) fn spectra<'a>(&self, call: &Call<'a, T>) -> Option<RingSpectra<'a>> {
        let ring_count = self.ring_places.len();
        if let Stages::Legendre(spectra) | Stages::Order(spectra) = call.stages {
            return Some(spectra);
        }
        let is_meridian = self.fft.points == 1
            && call.route.arrays.len() == call.route.components
            && call.points.value_len == 1
            && !matches!(call.points.spacing, Spacing::Blocks(_));
        is_meridian.then_some(RingSpectra { orders: &[0], ring_count, rings: None })
    }
}

impl<T: Real> LanePass<'_, T> {
    /// The place of the wave that the spectra have at an `index`.
    fn place(&self, spectra: &RingSpectra, field: usize, index: usize) -> WavePlace {
        if let Stages::Both = self.call.stages {
            let points = self.call.points.field(field);
            let [first, second] = [0, 1.min(spectra.ring_count - 1)].map(|ring| points.index(ring, 0));
            return WavePlace { first, step: second - first, len: 1 };
        }
        let first = spectra.of_ring(self.call.first_field + field, 0).start + 2 * index;
        WavePlace { first, step: 2 * spectra.orders.len(), len: 2 }
    }

    /// What multiplies all the rings besides their ring factors.
    fn spectra_factor(&self) -> f64 {
        if self.call.stages.has_weights() && self.call.route.operation.integrates() {
            self.lanes.fft.points as f64
        } else {
            1.0
        }
    }

    /// Between the values of the mirrored strips and a wave that starts at `base`, if its rings are contiguous. The result
    /// is the rings that are left.
    ///
    /// # Safety
    /// The wave must be valid on all rings, and no other thread may write it meanwhile.
    unsafe fn move_strips(
        &self,
        values: &mut [T],
        base: *mut T,
        place: WavePlace,
        factor: T,
    ) -> Range<usize> {
        let (lanes, count) = (self.lanes, self.lanes.ring_places.len());
        if place.step != place.len {
            return 0..count;
        }
        let (strips, width) = (lanes.mirrored_strips, lanes.kernels.lanes);
        let direction = if self.call.makes_grid() { Direction::Forward } else { Direction::Transposed };
        // SAFETY: the caller's, and the values were checked.
        unsafe {
            lanes.kernels.wave.get(direction)(&WaveMove {
                values: values[..4 * strips * width].as_mut_ptr(),
                strips,
                ends: [base, base.add(count * place.len)],
                is_complex: place.len == 2,
                factor,
            });
        }
        strips * width..count - strips * width
    }

    /// From the terms of a wave to the caller's spectra, which have it at an `index`.
    ///
    /// # Safety
    /// No other thread may touch that wave of the outputs meanwhile.
    pub unsafe fn write_order(
        &self,
        spectra: &RingSpectra,
        index: usize,
        wave: usize,
        workspace: &mut LaneWorkspace<T>,
    ) {
        let (Self { lanes, call, .. }, width) = (self, self.lanes.kernels.lanes);
        let (tiles, len) = (lanes.shape.tiles, lanes.shape.tiles * PARTS * width);
        let values = &mut workspace.spectra[..call.slots() * len];
        let is_live = |spin: usize| wave < self.live_waves(tiles - 1, spin);
        let (jobs, terms) =
            (self.jobs.of_waves(wave..self.waves.end.min(wave + 1)), self.between.pointer(0, 0));
        // SAFETY: the jobs were listed for these terms and values.
        unsafe { lanes.kernels.sum[1](&lanes.sums(call, jobs, 0..tiles, [terms, values.as_mut_ptr()])) };
        for ((field, component), values) in call.each_slot().zip(values.chunks_exact_mut(len)) {
            let (spin, factor, output) =
                (call.route.spin_of(component), self.spectra_factor(), call.output(component));
            let place @ WavePlace { first, step, len } = self.place(spectra, field, index);
            let base = output.pointer(first, (lanes.ring_places.len() - 1) * step + len);
            // SAFETY: `pointer` has checked the last ring, and the wave is the caller's.
            let put = |ring: usize, value: [T; 2]| unsafe {
                let target = base.add(ring * step);
                if len == 1 { target.write(value[0]) } else { target.cast::<[T; 2]>().write(value) }
            };
            if !is_live(spin) {
                values.fill(T::zero());
            }
            if wave == 0 && lanes.zonal(spin).is_some() {
                // SAFETY: only this wave has the means.
                unsafe { self.means(field) }
                    .iter()
                    .enumerate()
                    .for_each(|(ring, mean)| put(ring, call.stages.of_order_zero(factor * mean)));
            } else {
                let factor = T::narrow(factor);
                // SAFETY: as for `put`.
                for ring in unsafe { self.move_strips(values, base, place, factor) } {
                    let at = lanes.ring_places[ring];
                    put(ring, [factor * values[at], factor * values[at + width]]);
                }
            }
        }
    }

    /// From the caller's spectra to the parts of a block. Its orders that the caller lacks are zero.
    ///
    /// # Safety
    /// No other thread may touch those parts meanwhile.
    pub unsafe fn read_orders(&self, spectra: &RingSpectra, block: usize, workspace: &mut LaneWorkspace<T>) {
        let (Self { lanes, call, .. }, width) = (self, self.lanes.kernels.lanes);
        let (tiles, tile_len) = (lanes.shape.tiles, PARTS * width);
        let values = &mut workspace.spectra[..tiles * tile_len];
        for wave in self.live(block) {
            for (slot, (field, component)) in call.each_slot().enumerate() {
                let (spin, factor) = (call.route.spin_of(component), self.spectra_factor());
                let index = spectra.orders.binary_search(&wave).ok();
                let place @ WavePlace { first, step, len } = self.place(spectra, field, index.unwrap_or(0));
                let rings = if index.is_some() { lanes.ring_places.len() } else { 0 };
                let all = if rings > 0 {
                    call.input(component).get(first..first + (rings - 1) * step + len)
                } else {
                    &[]
                };
                let order_zero = |ring: usize| call.stages.order_zero(&all[ring * step..]);
                if wave == 0 && lanes.zonal(spin).is_some() {
                    // SAFETY: only this block has the means.
                    let means = unsafe { self.means(field) };
                    for (ring, mean) in means.iter_mut().enumerate() {
                        *mean = if ring < rings { factor * order_zero(ring) } else { 0.0 };
                    }
                    continue;
                }
                // Projections count on twice the parts.
                let factor = T::narrow(2.0 * factor);
                // Order 0 is real. A caller's second scalar does not count, or has what rounding took from the first.
                let left = if rings == 0 || (wave == 0 && len == 2) {
                    0..rings
                } else {
                    // SAFETY: `all` has the wave, and is only read.
                    unsafe { self.move_strips(values, all.as_ptr().cast_mut(), place, factor) }
                };
                values[4 * left.start..].fill(T::zero());
                for ring in left {
                    let at = lanes.ring_places[ring];
                    if wave == 0 {
                        values[at] = factor * T::narrow(order_zero(ring));
                    } else {
                        (values[at], values[at + width]) =
                            (factor * all[ring * step], factor * all[ring * step + 1]);
                    }
                }
                let order = scalar_order(wave * call.recipe.order_step, spin);
                let factors = lanes.ring_factors_start(
                    call.route,
                    call.route.arrays[component],
                    call.stages.has_weights(),
                );
                let start = slot * tiles * lanes.tile_distance + wave * tile_len;
                // SAFETY: the values and the parts were checked, and those are the caller's.
                unsafe {
                    (lanes.kernels.unpack_rings)(&RingUnpacking {
                        values: values.as_mut_ptr(),
                        factors: lanes.ring_factors[factors + order % 2 * FACTORS / 2 * width..].as_ptr(),
                        parts: self.between.pointer(start, (tiles - 1) * lanes.tile_distance + tile_len),
                        tiles: lanes.shape.live_couples.partition_point(|&live| live <= order / 2)..tiles,
                        tile_distance: lanes.tile_distance,
                    });
                }
            }
        }
    }
}
