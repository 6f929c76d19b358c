//! What a pass multiplies with the table, and by which factors. A thread keeps that for its last few kinds of call.

use std::ops::Range;

use super::{Lanes, MOST_PASS_SLOTS, Schedule};
use crate::base::error::Result;
use crate::base::memory;
use crate::call::{Call, Quantity};
use crate::kernel::Real;
use crate::kernel::lanes::HIGHEST_SPIN;
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::lanes::sums::Derivative;
use crate::kernel::lanes::table::{FACTORS, Job, PARTS, STRIPS, alike};
use crate::options::Operation;

/// A time step of a model has about this many kinds of call.
const KEPT: usize = 8;

/// All that the jobs of one plan depend on.
#[derive(PartialEq)]
struct Purpose {
    operation: Operation,
    quantity: Quantity,
    cos_latitude: bool,
    fields: usize,
    has_ffts: bool,
    has_weights: bool,
}

/// The jobs of all the waves, in their order. In analysis the terms of each block start afresh.
pub struct JobList {
    purpose: Option<Purpose>,
    jobs: Vec<Job>,
    /// Those of wave 0 and of each other wave.
    counts: [usize; 2],
    /// Two factors for each degree, for the scalar and for the two series of the spin.
    scales: Vec<f64>,
    pub derivative: Derivative,
}

#[derive(Default)]
pub struct JobLists {
    lists: Vec<JobList>,
    oldest: usize,
}

impl JobLists {
    pub fn ensure(&mut self, waves: usize, lmax: usize) -> Result<()> {
        if self.lists.is_empty() {
            let mut lists = memory::with_capacity(KEPT)?;
            for _ in 0..KEPT {
                lists.push(JobList {
                    purpose: None,
                    jobs: memory::with_capacity(MOST_PASS_SLOTS * waves)?,
                    counts: [0; 2],
                    scales: memory::filled(3 * 2 * (lmax + 3), 0.0)?,
                    derivative: Derivative::default(),
                });
            }
            self.lists = lists;
        }
        Ok(())
    }

    pub fn of<T: Real>(
        &mut self,
        lanes: &Lanes<T>,
        call: &Call<T>,
        schedule: &Schedule,
        has_ffts: bool,
    ) -> &JobList {
        let purpose = Purpose {
            operation: call.route.operation,
            quantity: call.route.quantity,
            cos_latitude: call.route.cos_latitude,
            fields: call.fields,
            has_ffts,
            has_weights: call.stages.has_weights(),
        };
        if let Some(index) = self.lists.iter().position(|list| list.purpose.as_ref() == Some(&purpose)) {
            return &self.lists[index];
        }
        let list = &mut self.lists[self.oldest];
        self.oldest = (self.oldest + 1) % KEPT;
        list.fill_jobs(lanes, call, schedule, &purpose);
        list.share_prefetches(STRIPS * lanes.kernels.lanes * size_of::<T>());
        list.fill_scales(call);
        list.purpose = Some(purpose);
        list
    }
}

impl JobList {
    pub fn of_waves(&self, waves: Range<usize>) -> &[Job] {
        let before = |wave: usize| if wave == 0 { 0 } else { self.counts[0] + (wave - 1) * self.counts[1] };
        if waves.is_empty() { &[] } else { &self.jobs[before(waves.start)..before(waves.end)] }
    }

    /// The factors of the degrees, as [`crate::kernel::lanes::series::RunningSums`] takes them: for a scalar (0), or for
    /// one of the two series of a spin.
    pub fn scales(&self, series: usize) -> &[f64] {
        let len = self.scales.len() / 3;
        &self.scales[series * len..][..len]
    }

    fn fill_jobs<T: Real>(
        &mut self,
        lanes: &Lanes<T>,
        call: &Call<T>,
        schedule: &Schedule,
        purpose: &Purpose,
    ) {
        let (route, width, tiles) = (call.route, lanes.kernels.lanes, lanes.shape.tiles);
        let array_len = 2 * schedule.band * lanes.spectrum_len;
        // For each slot its spin, and what all its jobs have in common.
        let (mut slots, mut count) = ([(0, Job::default()); MOST_PASS_SLOTS], 0);
        // The series of a spin have lower orders than a scalar's, so they go first.
        for (index, &array) in route.arrays.iter().enumerate().rev().filter(|(_, array)| !array.is_derivative)
        {
            let series = route.series_of(array.component) - usize::from(!route.has_scalar);
            let factors = lanes.ring_factors_start(route, array, purpose.has_weights);
            let derivative = route.arrays.get(index + 1).filter(|next| next.is_derivative);
            if let Some(&derivative) = derivative {
                self.derivative = Derivative {
                    factor: route.derivative_factor(1.0),
                    spectra: array_len,
                    factors: lanes.ring_factors_start(route, derivative, true) as isize - factors as isize,
                };
            }
            for field in 0..call.fields {
                let slot = call.slot(field, array.component);
                let place = match (call.makes_grid(), purpose.has_ffts) {
                    (true, true) => (field * route.arrays.len() + index) * array_len,
                    (true, false) => slot * tiles * PARTS * width,
                    (false, _) => slot * tiles * lanes.tile_distance,
                };
                let job = Job {
                    terms: ((field * schedule.series + series) * schedule.terms_len) as u32,
                    places: [place as u32; 2],
                    factors: factors as u32,
                    has_derivative: derivative.is_some(),
                    ..Job::default()
                };
                (slots[count], count) = ((route.spin_of(array.component), job), count + 1);
            }
        }
        let (slots, places) = (&slots[..count], &lanes.fft.places[..=lanes.fft.points]);
        self.counts = [slots.iter().filter(|(spin, _)| lanes.zonal(*spin).is_none()).count(), count];
        self.jobs.clear();
        for wave in 0..call.recipe.waves {
            let first = if call.makes_grid() { 0 } else { wave - wave % call.recipe.block_size };
            let terms = lanes.terms_start(schedule, wave) - lanes.terms_start(schedule, first);
            let [up, down] = match (call.makes_grid(), purpose.has_ffts) {
                (true, true) => [places[wave], places[places.len() - 1 - wave]],
                (true, false) => [0; 2],
                (false, _) => [(wave * PARTS * width) as u32; 2],
            };
            for &(spin, job) in slots.iter().filter(|(spin, _)| wave > 0 || lanes.zonal(*spin).is_none()) {
                let order = scalar_order(wave * call.recipe.order_step, spin);
                self.jobs.push(Job {
                    couple: (order / 2) as u32,
                    terms: job.terms + terms as u32,
                    places: [job.places[0] + up, job.places[1] + down],
                    factors: job.factors + (order % 2 * FACTORS / 2 * width) as u32,
                    wave: wave as u16,
                    ..job
                });
            }
        }
    }

    /// Divides the prefetching of the next couple's rows, of so many bytes, among the jobs of each couple.
    fn share_prefetches(&mut self, row_bytes: usize) {
        let mut rest = &mut self.jobs[..];
        while !rest.is_empty() {
            let run = rest.split_off_mut(..alike(rest)).expect("the list has those jobs");
            let (next_couple, step) =
                (rest.first().map_or(0, |job| job.couple), row_bytes.div_ceil(run.len()));
            for (index, job) in run.iter_mut().enumerate() {
                (job.next_couple, job.ahead_step, job.ahead_start) =
                    (next_couple, step as u16, (index * step) as u16);
            }
        }
    }

    fn fill_scales<T: Real>(&mut self, call: &Call<T>) {
        let (route, len) = (call.route, call.recipe.lmax + 3);
        let (scalar, spin) = self.scales.as_chunks_mut::<2>().0.split_at_mut(len);
        let (first, second) = spin.split_at_mut(len);
        // A projection gives twice the sums.
        let factor = if call.makes_grid() { 1.0 } else { 0.5 };
        if route.has_scalar {
            for (scale, norm) in scalar.iter_mut().zip(&call.factors.norms(route).wide) {
                *scale = [factor * norm; 2];
            }
        }
        // The ring factors have the phase of the scalar series' order, which differs from m by the spin.
        let factor =
            if call.coefficients.spectrum.condon_shortley && route.spin % 2 == 1 { -factor } else { factor };
        if route.spin > HIGHEST_SPIN {
            first.fill([factor; 2]);
        } else if route.spin > 0 {
            let [for_e, for_b] = route.quantity.signs().map(|sign| -sign * factor);
            for ((first, second), own) in first.iter_mut().zip(second).zip(call.factors.of_spin(route)) {
                (*first, *second) = ([for_e * own; 2], [for_b * own, -for_b * own]);
            }
        }
    }
}
