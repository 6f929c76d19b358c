//! Between the terms or the parts and the caller's Fourier coefficients, for a call that has no FFTs.
#![allow(unsafe_code)]

use super::pass::LanePass;
use super::{LaneWorkspace, MOST_SLOTS};
use crate::arrays::{RingSpectra, Stages};
use crate::kernel::Real;
use crate::kernel::lanes::project::Unpacking;
use crate::kernel::lanes::sums::{Sums, Target, Targets};
use crate::kernel::lanes::table::{FACTORS, PARTS, STRIPS};

impl<T: Real> LanePass<'_, T> {
    /// The ring factors of a component, and what multiplies all its rings besides. A partial plan leaves the weights to
    /// its Fourier stage.
    fn spectra_factors(&self, component: usize) -> (&[T], f64) {
        let (route, has_weights) = (self.call.route, matches!(self.call.stages, Stages::Order(_)));
        let points = if has_weights && route.operation.integrates() { self.lanes.fft.points } else { 1 };
        (self.lanes.ring_factors(route, route.arrays[component], has_weights), points as f64)
    }

    /// Calls `visit` with each ring, and with the index of its real part among the vectors of single rings.
    fn for_each_ring(&self, mut visit: impl FnMut(usize, usize)) {
        let lanes = self.lanes.kernels.lanes;
        for (strip, pairs) in self.lanes.pairs.chunks(lanes).enumerate() {
            for (first, &[one, other]) in (strip * PARTS / STRIPS * lanes..).zip(pairs) {
                if let Some(ring) = one {
                    visit(ring, first);
                }
                if let Some(ring) = other {
                    visit(ring, first + 2 * lanes);
                }
            }
        }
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
        let none = Target { factors: std::ptr::null(), spectra: values.as_mut_ptr() };
        let mut slots = [Targets { own: none, derivative: None }; MOST_SLOTS];
        for (slot, (_, component)) in call.each_slot().enumerate() {
            let factors = self.spectra_factors(component).0.as_ptr();
            slots[slot].own = Target { factors, spectra: none.spectra.wrapping_add(slot * len) };
        }
        self.list_jobs(wave..self.waves.end.min(wave + 1), 0, self.schedule.terms_len, &mut workspace.jobs);
        let (jobs, terms) = (&workspace.jobs, self.between.pointer(0, 0));
        // SAFETY: the jobs were listed for these terms and slots.
        unsafe {
            lanes.kernels.sum[1](&Sums {
                table: lanes.table(),
                jobs,
                band: 0..tiles,
                terms,
                slots: &slots,
                spectrum_len: 0,
            })
        };
        for ((field, component), values) in call.each_slot().zip(values.chunks_exact_mut(len)) {
            let (spin, factor, output) =
                (call.route.spin_of(component), self.spectra_factors(component).1, call.output(component));
            let (first, step) =
                (spectra.of_ring(call.first_field + field, 0).start + 2 * index, 2 * spectra.orders.len());
            let base = output.pointer(first, (lanes.ring_count - 1) * step + 2);
            // SAFETY: `pointer` has checked the last ring, and the wave is the caller's.
            let put =
                |ring: usize, value: [T; 2]| unsafe { base.add(ring * step).cast::<[T; 2]>().write(value) };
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
                self.for_each_ring(|ring, at| put(ring, [factor * values[at], factor * values[at + width]]));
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
                let (spin, (factors, factor)) =
                    (call.route.spin_of(component), self.spectra_factors(component));
                let index = spectra.orders.binary_search(&wave).ok();
                let (first, step) =
                    (spectra.of_ring(call.first_field + field, 0).start, 2 * spectra.orders.len());
                let all = call.input(component).get(first..first + lanes.ring_count * step);
                let value = |ring: usize| {
                    index.map_or([T::zero(); 2], |index| all[ring * step + 2 * index..].as_chunks::<2>().0[0])
                };
                if wave == 0 && lanes.zonal(spin).is_some() {
                    // SAFETY: only this block has the means.
                    let means = unsafe { self.means(field) };
                    means
                        .iter_mut()
                        .enumerate()
                        .for_each(|(ring, mean)| *mean = factor * call.stages.order_zero(&value(ring)));
                    continue;
                }
                // Projections count on twice the parts.
                let factor = T::narrow(2.0 * factor);
                values.fill(T::zero());
                self.for_each_ring(|ring, at| {
                    let [re, im] = if wave == 0 {
                        [T::narrow(call.stages.order_zero(&value(ring))), T::zero()]
                    } else {
                        value(ring)
                    };
                    (values[at], values[at + width]) = (factor * re, factor * im);
                });
                for tile in 0..tiles {
                    let unpacking = Unpacking {
                        spectra: [values[tile * tile_len..].as_mut_ptr(); 2],
                        is_whole: true,
                        places: &[],
                        factors: factors[tile * FACTORS * width..].as_ptr(),
                        waves: 1,
                        halves: [spin + wave * call.recipe.order_step, 0],
                        derivative: None,
                        parts: self
                            .between
                            .pointer((slot * tiles + tile) * lanes.tile_distance + wave * tile_len, tile_len),
                    };
                    // SAFETY: the values and the parts were checked, and those are the caller's.
                    unsafe { lanes.kernels.unpack[1](&unpacking) };
                }
            }
        }
    }
}
