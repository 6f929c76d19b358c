//! The list of what a pass multiplies with the table. A thread keeps it for its next pass, which is mostly alike.

use std::ops::Range;

use super::{Lanes, MOST_SLOTS, Schedule};
use crate::base::error::Result;
use crate::base::memory;
use crate::call::Call;
use crate::kernel::Real;
use crate::kernel::lanes::factors::rows;
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::lanes::table::{Job, PARTS};

/// All that the jobs of one plan depend on.
#[derive(PartialEq)]
struct Purpose {
    waves: Range<usize>,
    top_degree: usize,
    fields: usize,
    components: usize,
    spin: usize,
    has_scalar: bool,
}

#[derive(Default)]
pub struct JobList {
    jobs: Vec<Job>,
    purpose: Option<Purpose>,
}

impl JobList {
    pub fn ensure(&mut self, capacity: usize) -> Result<()> {
        if self.jobs.capacity() < capacity {
            *self = Self { jobs: memory::with_capacity(capacity)?, purpose: None };
        }
        Ok(())
    }

    /// The jobs of a call, in the order of their waves. A list serves only one direction. In analysis the terms of each
    /// block start afresh.
    pub fn of<T: Real>(&mut self, lanes: &Lanes<T>, call: &Call<T>, schedule: &Schedule) -> &[Job] {
        let (route, all) = (call.route, call.waves());
        let waves = call.order().map_or(all.clone(), |wave| wave..all.end.min(wave + 1));
        let purpose = Some(Purpose {
            waves: waves.clone(),
            top_degree: call.top_degree,
            fields: call.fields,
            components: route.components,
            spin: route.spin,
            has_scalar: route.has_scalar,
        });
        if self.purpose != purpose {
            self.purpose = purpose;
            self.fill(lanes, call, schedule, waves);
        }
        &self.jobs
    }

    fn fill<T: Real>(&mut self, lanes: &Lanes<T>, call: &Call<T>, schedule: &Schedule, waves: Range<usize>) {
        let route = call.route;
        // The series of a spin have lower orders than a scalar's, so they go first.
        let (mut slots, mut count) = ([[0; 3]; MOST_SLOTS], 0);
        for component in (0..route.components).rev() {
            let series = route.series_of(component) - usize::from(!route.has_scalar);
            for field in 0..call.fields {
                let terms = (field * schedule.series + series) * schedule.terms_len;
                (slots[count], count) =
                    ([call.slot(field, component), route.spin_of(component), terms], count + 1);
            }
        }
        let (places, tiles) = (&lanes.fft.places[..=lanes.fft.points], lanes.shape.tiles);
        self.jobs.clear();
        for wave in waves.clone() {
            let first =
                if call.makes_grid() { 0 } else { waves.start.max(wave - wave % call.recipe.block_size) };
            let start = lanes.terms_start(schedule, wave) - lanes.terms_start(schedule, first);
            for &[slot, spin, terms] in &slots[..count] {
                if wave == 0 && lanes.zonal(spin).is_some() {
                    continue;
                }
                let order = scalar_order(wave * call.recipe.order_step, spin);
                self.jobs.push(Job {
                    pieces: order / 2 * tiles,
                    rows: rows(order, call.top_degree),
                    terms: terms + start,
                    places: if call.makes_grid() {
                        [places[wave] as usize, places[places.len() - 1 - wave] as usize]
                    } else {
                        [slot * tiles * lanes.tile_distance + wave * PARTS * lanes.kernels.lanes, 0]
                    },
                    wave,
                    slot,
                    half: order % 2,
                });
            }
        }
    }
}

/// Those of a list that have some waves.
pub fn of_waves(jobs: &[Job], waves: Range<usize>) -> &[Job] {
    let [start, end] = [waves.start, waves.end].map(|wave| jobs.partition_point(|job| job.wave < wave));
    &jobs[start..end]
}
