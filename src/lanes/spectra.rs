//! Between the terms or the parts and the caller's Fourier coefficients, for a call that has no FFTs.
#![allow(unsafe_code)]

use super::pass::LanePass;
use super::{LaneWorkspace, MOST_SLOTS, jobs};
use crate::arrays::{RingSpectra, Spacing, Stages};
use crate::kernel::Real;
use crate::kernel::lanes::project::Unpacking;
use crate::kernel::lanes::sums::{Sums, Target, Targets};
use crate::kernel::lanes::table::{FACTORS, PARTS};

/// Where an array has one wave of one field: a value for each ring, of two scalars or only of its real part.
#[derive(Clone, Copy)]
struct WavePlace {
    first: usize,
    step: usize,
    len: usize,
}

impl<'a, T: Real> LanePass<'a, T> {
    /// What the caller has in place of rings, if the call needs no FFTs. A ring of one point is its own spectrum.
    pub fn spectra(&self) -> Option<RingSpectra<'a>> {
        let (call, ring_count) = (self.call, self.lanes.ring_places.len());
        if let Stages::Legendre(spectra) | Stages::Order(spectra) = call.stages {
            return Some(spectra);
        }
        let is_meridian = self.lanes.fft.points == 1
            && call.route.arrays.len() == call.route.components
            && call.points.value_len == 1
            && !matches!(call.points.spacing, Spacing::Blocks(_));
        is_meridian.then_some(RingSpectra { orders: &[0], ring_count, rings: None })
    }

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

    /// The ring factors of a component, and what multiplies all its rings besides. A partial plan leaves the weights to
    /// its Fourier stage.
    fn spectra_factors(&self, component: usize) -> (&[T], f64) {
        let (route, has_weights) = (self.call.route, !matches!(self.call.stages, Stages::Legendre(_)));
        let points = if has_weights && route.operation.integrates() { self.lanes.fft.points } else { 1 };
        (self.lanes.ring_factors(route, route.arrays[component], has_weights), points as f64)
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
        let (jobs, terms) = (jobs::of_waves(self.jobs, wave..wave + 1), self.between.pointer(0, 0));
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
            let WavePlace { first, step, len } = self.place(spectra, field, index);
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
                for (ring, &at) in lanes.ring_places.iter().enumerate() {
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
                let (spin, (factors, factor)) =
                    (call.route.spin_of(component), self.spectra_factors(component));
                let index = spectra.orders.binary_search(&wave).ok();
                let WavePlace { first, step, len } = self.place(spectra, field, index.unwrap_or(0));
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
                values.fill(T::zero());
                for (ring, &at) in lanes.ring_places[..rings].iter().enumerate() {
                    if wave == 0 {
                        values[at] = factor * T::narrow(order_zero(ring));
                    } else {
                        (values[at], values[at + width]) =
                            (factor * all[ring * step], factor * all[ring * step + 1]);
                    }
                }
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
